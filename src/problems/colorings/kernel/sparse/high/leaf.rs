//! The search for the survivors of one leaf, in no particular order.

use fearless_simd::Simd;

use super::High;
use super::endings::Endings;
use super::ties::Chosen;
use crate::base::bits;
use crate::problems::colorings::kernel::sparse::marks::Mark;
use crate::sieve::kernel::Detail;

/// How many of the images that are not yet hit to look at for each mark.
const LOOKED_AT: usize = 12;

/// After so many survivors in a row, the last winner is not worth asking first.
const STREAK: usize = 2;

impl High<'_> {
    /// Chooses the marks of a leaf from the `done`-th on, so that they hit every image.
    /// `WORDS` is the length of a set of sites, or 0 if that is not known.
    fn choose<S: Simd, const WORDS: usize>(
        &mut self,
        simd: S,
        done: usize,
        chosen: Chosen,
        endings: &Endings,
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.try_sites::<S, WORDS>(simd, done, chosen, endings),
        );
    }

    /// The body of [`choose`](Self::choose), which recurses and so has to ask for the processor's features itself.
    #[inline(always)]
    fn try_sites<S: Simd, const WORDS: usize>(
        &mut self,
        simd: S,
        done: usize,
        chosen: Chosen,
        endings: &Endings,
    ) {
        let words = if WORDS > 0 { WORDS } else { self.pivot.site_words };
        let (before, is_last) = (self.placed.marks.len() + done, done + 1 == endings.length);
        self.list_choices(done, endings.length - done, words);
        for word in 0..words {
            for bit in bits::ones(self.open[(2 * done + 1) * words + word]) {
                let chosen = self.candidates.with_site(simd, chosen, 64 * word + bit);
                if is_last {
                    self.examine(before, Some(64 * word + bit), chosen, endings);
                    continue;
                }
                // Whatever has this site is found now, so the later choices leave it out.
                let (open, later) = self.open[2 * done * words..].split_at_mut(2 * words);
                open[word] ^= 1 << bit;
                later[..words].copy_from_slice(&open[..words]);
                self.narrow(before, 64 * word + bit);
                self.choose::<S, WORDS>(simd, done + 1, chosen, endings);
            }
        }
    }

    /// Sets the sites that the `done`-th mark of a leaf has to try, with `left` marks to choose.
    #[inline(always)]
    fn list_choices(&mut self, done: usize, left: usize, words: usize) {
        let (before, group_words) = (self.placed.marks.len() + done, self.pivot.group_words);
        let (open, untried) = self.open[2 * done * words..][..2 * words].split_at_mut(words);
        untried.copy_from_slice(open);
        self.work += 24 + group_words;
        let (mut smallest, mut to_see) = ((u32::MAX, 0), LOOKED_AT << left.saturating_sub(2));
        let mut seen = LOOKED_AT;
        'images: for (word, &missed) in
            self.missed[before * group_words..][..group_words].iter().enumerate()
        {
            for element in bits::ones(missed).map(|bit| 64 * word + bit) {
                let past = self.pivot.sites_past(element, words);
                to_see -= 1;
                if left == 1 {
                    // The last mark must hit them all.
                    untried.iter_mut().zip(past).for_each(|(sites, past)| *sites &= !past);
                    to_see *= usize::from(untried.iter().any(|&sites| sites != 0));
                    if to_see == 0 && seen < 4 * bits::count_ones(untried) {
                        // An image is cheap beside the many sites that it may still spare.
                        (to_see, seen) = (LOOKED_AT, seen + LOOKED_AT);
                    }
                } else {
                    smallest = smallest.min((
                        open.iter().zip(past).map(|(open, past)| (open & !past).count_ones()).sum(),
                        element,
                    ));
                }
                if to_see == 0 {
                    break 'images;
                }
            }
        }
        if smallest.0 != u32::MAX {
            untried
                .iter_mut()
                .zip(self.pivot.sites_past(smallest.1, words))
                .for_each(|(sites, past)| *sites &= !past);
        }
    }

    /// Notes the survivors among the `endings` on the `chosen` sites. The sets of symmetries stand after
    /// `before` marks, and only the `last` is not in them.
    #[inline(always)]
    fn examine(&mut self, before: usize, last: Option<usize>, chosen: Chosen, endings: &Endings) {
        let (words, mut alive) = (self.pivot.group_words, u64::MAX >> (64 - endings.keys.len()));
        self.candidates.place(chosen);
        self.work += 24;
        // Neighboring candidates mostly lose to the same symmetry, where many lose at all.
        if self.streak < STREAK && self.candidates.compare(self.winner, alive).0 == alive {
            self.streak = 0;
            return;
        }
        let reaching = last.map_or(&self.pivot.others[..], |site| self.pivot.reaching(site));
        let count = bits::list_both(
            &self.reaching[before * words..][..words],
            reaching,
            &mut self.suspects,
        );
        self.work += words / 2 + count * (before + 1);
        self.fixed.clear();
        for &suspect in &self.suspects[..count] {
            let (less, same) = self.candidates.compare(suspect as usize, alive);
            alive ^= less;
            if alive == 0 {
                (self.winner, self.streak) = (suspect as usize, 0);
                return;
            }
            if same != 0 && self.detail == Detail::ClassSizes {
                self.fixed.push(same);
            }
        }
        self.streak += 1;
        let (set, ending) = (self.shared.set, &chosen.sites[..endings.length]);
        if !self.shared.allows_all {
            for lane in bits::ones(alive) {
                let mut marks = ending.iter().zip(&endings.colors[lane]);
                let is_allowed =
                    marks.all(|(&site, &color)| Mark::new(site.into(), color).is_allowed(set));
                alive ^= u64::from(!is_allowed) << lane;
            }
        }
        let sites = self.keys.of_sites(ending);
        for lanes in std::iter::once(alive).chain(self.fixed.iter().map(|fixed| fixed & alive)) {
            for lane in bits::ones(lanes) {
                self.found.push(sites | endings.keys[lane]);
            }
        }
    }

    /// Finds the survivors of the leaf whose marks are on the sites from `start`.
    pub(super) fn search<S: Simd>(&mut self, simd: S, start: usize) {
        let rest = self.rests[self.placed.marks.len()].clone();
        self.found.clear();
        for endings in rest.iter().flat_map(|rest| &rest.groups) {
            let open = &mut self.open[..self.pivot.site_words];
            open.copy_from_slice(&self.shared.marks.free);
            bits::keep_between(open, start, self.shared.marks.sites);
            let none = self.candidates.begin(&self.placed.marks, endings);
            match self.pivot.site_words {
                _ if endings.length == 0 => {
                    self.examine(self.placed.marks.len(), None, none, endings)
                }
                1 => self.choose::<S, 1>(simd, 0, none, endings),
                2 => self.choose::<S, 2>(simd, 0, none, endings),
                _ => self.choose::<S, 0>(simd, 0, none, endings),
            }
        }
    }
}
