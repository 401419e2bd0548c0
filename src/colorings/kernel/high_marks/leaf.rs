//! The search for the survivors of one leaf, in no particular order.

use fearless_simd::Simd;

use super::High;
use super::endings::Endings;
use super::ties::Chosen;
use crate::base::bits;
use crate::colorings::kernel::marks::Mark;
use crate::core::sieve::kernel::Detail;

/// How many of the images that are not yet hit to look at for each mark.
const LOOKED_AT: usize = 12;

/// After so many survivors in a row, the last winner is not worth asking first.
const STREAK: usize = 2;

/// A survey searches one in so many branches, for each mark of a leaf but the last two.
const THINNING: usize = 4;

impl High<'_> {
    /// Chooses the marks of a leaf from the `done`-th on, so that they hit every image.
    fn choose<S: Simd>(&mut self, simd: S, done: usize, chosen: Chosen, endings: &Endings) {
        simd.vectorize(
            #[inline(always)]
            || self.try_sites(simd, done, chosen, endings),
        );
    }

    /// The body of [`choose`](Self::choose), which recurses and so has to ask for the processor's features itself.
    #[inline(always)]
    fn try_sites<S: Simd>(&mut self, simd: S, done: usize, chosen: Chosen, endings: &Endings) {
        let words = self.pivot.site_words;
        let (before, left) = (self.placed.marks.len() + done, endings.length - done);
        let (open, untried) = (2 * done * words, (2 * done + 1) * words);
        self.open.copy_within(open..untried, untried);
        self.work += 24 + self.pivot.group_words;
        if left == 1 {
            let hit_all = self.hit_some(before, untried, words);
            for word in 0..words {
                while let Some(bit) = bits::ones(self.open[untried + word]).next() {
                    let site = 64 * word + bit;
                    self.open[untried + word] ^= 1 << bit;
                    if hit_all || self.hits_all(before, site, untried, words) {
                        let chosen = self.candidates.with_site(simd, chosen, site);
                        self.examine(before, Some(site), chosen, endings);
                    }
                }
            }
            return;
        }
        if let Some(element) = self.smallest_image(before, left, open, words) {
            self.keep_hitting(element, untried, words);
        }
        let mut turn =
            self.thinning.as_mut().filter(|_| left > 2).map(|random| random.index(THINNING));
        for word in 0..words {
            for bit in bits::ones(self.open[untried + word]) {
                // Whatever has this site is found now, so the later choices leave it out.
                self.open[open + word] ^= 1 << bit;
                turn = turn.map(|turn| (turn + 1) % THINNING);
                if turn > Some(0) {
                    continue;
                }
                let work = self.work;
                self.open.copy_within(open..untried, untried + words);
                self.narrow(before, 64 * word + bit);
                let chosen = self.candidates.with_site(simd, chosen, 64 * word + bit);
                self.choose(simd, done + 1, chosen, endings);
                if turn.is_some() {
                    self.work += (THINNING - 1) * (self.work - work);
                }
            }
        }
    }

    /// The symmetries whose images the first `before` marks have not hit.
    #[inline(always)]
    fn missed(&self, before: usize) -> &[u64] {
        &self.missed[before * self.pivot.group_words..][..self.pivot.group_words]
    }

    /// Keeps, in the set of sites at `at`, those that hit the image of `element`. Tells whether any is left.
    #[inline(always)]
    fn keep_hitting(&mut self, element: usize, at: usize, words: usize) -> bool {
        let mut left = 0;
        for (sites, past) in
            self.open[at..][..words].iter_mut().zip(self.pivot.sites_past(element, words))
        {
            *sites &= !past;
            left |= *sites;
        }
        left != 0
    }

    /// The same for the first and the last of the symmetries in one word of a set. Neighbors have much the
    /// same image, so these two tell the most.
    #[inline(always)]
    fn keep_hitting_ends(&mut self, word: usize, missed: u64, at: usize, words: usize) -> bool {
        self.keep_hitting(64 * word + missed.ilog2() as usize, at, words);
        self.keep_hitting(64 * word + missed.trailing_zeros() as usize, at, words)
    }

    /// Of some images that are not yet hit, the one that has the fewest of the sites at `open`.
    #[inline(always)]
    fn smallest_image(
        &self,
        before: usize,
        left: usize,
        open: usize,
        words: usize,
    ) -> Option<usize> {
        let (open, mut smallest, mut to_see) =
            (&self.open[open..][..words], (u32::MAX, 0), LOOKED_AT << (left - 2));
        for (word, &missed) in self.missed(before).iter().enumerate() {
            for element in bits::ones(missed).map(|bit| 64 * word + bit) {
                let sites = open.iter().zip(self.pivot.sites_past(element, words));
                smallest = smallest
                    .min((sites.map(|(open, past)| (open & !past).count_ones()).sum(), element));
                to_see -= 1;
                if to_see == 0 {
                    return Some(smallest.1);
                }
            }
        }
        (smallest.0 != u32::MAX).then_some(smallest.1)
    }

    /// The last mark must hit every image that is left. This keeps the sites at `untried` that hit some of
    /// them, and tells whether no others are to be feared.
    #[inline(always)]
    fn hit_some(&mut self, before: usize, untried: usize, words: usize) -> bool {
        let (mut to_see, mut saw_all) = (LOOKED_AT, true);
        for word in 0..self.pivot.group_words {
            let missed = self.missed(before)[word];
            if missed == 0 {
                continue;
            }
            if to_see == 0 {
                return false;
            }
            if !self.keep_hitting_ends(word, missed, untried, words) {
                return true;
            }
            (to_see, saw_all) = (to_see - 1, saw_all && missed.count_ones() <= 2);
        }
        saw_all
    }

    /// Whether a last mark on `site` hits all the images. Those that it misses rule out other sites too.
    #[inline(always)]
    fn hits_all(&mut self, before: usize, site: usize, untried: usize, words: usize) -> bool {
        let mut both =
            self.missed(before).iter().zip(self.pivot.past(site)).map(|(a, b)| a & b).enumerate();
        if both.clone().fold(0, |any, (_, both)| any | both) == 0 {
            return true;
        }
        if let Some((word, missed)) = both.find(|&(_, both)| both != 0) {
            self.keep_hitting_ends(word, missed, untried, words);
        }
        false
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

    /// The same where all the marks are placed. That is rare, so it is compiled only once.
    #[inline(never)]
    fn examine_placed(&mut self, none: Chosen, endings: &Endings) {
        self.examine(self.placed.marks.len(), None, none, endings);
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
            match endings.length {
                0 => self.examine_placed(none, endings),
                _ => self.choose(simd, 0, none, endings),
            }
        }
    }
}
