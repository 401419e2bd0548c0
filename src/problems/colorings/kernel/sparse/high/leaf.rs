//! The search for the survivors of one leaf, in no particular order.

use fearless_simd::Simd;

use super::{High, LEAF_MARKS, key};
use crate::base::bits;
use crate::base::mix::scramble;
use crate::problems::colorings::kernel::sparse::marks::Mark;

/// How many of the images that are not yet hit to look at for each mark.
const LOOKED_AT: usize = 12;

/// After so many survivors in a row, the last winner is not worth asking first.
const STREAK: usize = 2;

impl High<'_> {
    /// Chooses the marks of a leaf from the `done`-th on, so that they hit every image. Each of `endings`
    /// has a color for all of them. `WORDS` is the length of a set of sites, or 0 if that is not known.
    fn choose<S: Simd, const WORDS: usize>(
        &mut self,
        simd: S,
        done: usize,
        endings: &[Vec<u16>],
        first_within: Option<usize>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.try_sites::<S, WORDS>(simd, done, endings, first_within),
        );
    }

    /// The body of [`choose`](Self::choose), which recurses and so has to ask for the processor's features itself.
    #[inline(always)]
    fn try_sites<S: Simd, const WORDS: usize>(
        &mut self,
        simd: S,
        done: usize,
        endings: &[Vec<u16>],
        first_within: Option<usize>,
    ) {
        let words = if WORDS > 0 { WORDS } else { self.pivot.site_words };
        let (before, is_last) = (self.placed.marks.len() + done, done + 1 == endings[0].len());
        self.list_choices(done, endings[0].len() - done, words, first_within);
        for word in 0..words {
            for bit in bits::ones(self.open[(2 * done + 1) * words + word]) {
                self.chosen[done] = 64 * word + bit;
                if is_last {
                    self.examine(before, Some(64 * word + bit), endings);
                    continue;
                }
                // Whatever has this site is found now, so the later choices leave it out.
                let (open, later) = self.open[2 * done * words..].split_at_mut(2 * words);
                open[word] ^= 1 << bit;
                later[..words].copy_from_slice(&open[..words]);
                self.narrow(before, 64 * word + bit);
                self.choose::<S, WORDS>(simd, done + 1, endings, None);
            }
        }
    }

    /// Sets the sites that the `done`-th mark of a leaf has to try, with `left` marks to choose.
    #[inline(always)]
    fn list_choices(&mut self, done: usize, left: usize, words: usize, end: Option<usize>) {
        let (before, group_words) = (self.placed.marks.len() + done, self.pivot.group_words);
        let (open, untried) = self.open[2 * done * words..][..2 * words].split_at_mut(words);
        untried.copy_from_slice(open);
        self.work += 24 + group_words;
        if let Some(end) = end {
            bits::keep_between(untried, 0, end);
        }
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
        if smallest.0 != u32::MAX && (end.is_none() || smallest.0 == 0) {
            untried
                .iter_mut()
                .zip(self.pivot.sites_past(smallest.1, words))
                .for_each(|(sites, past)| *sites &= !past);
        }
    }

    /// Notes the survivors among the `endings` on the chosen sites. The sets of symmetries stand after
    /// `before` marks, and only the `last` is not in them.
    #[inline(always)]
    fn examine(&mut self, before: usize, last: Option<usize>, endings: &[Vec<u16>]) {
        let (length, head, words) =
            (endings[0].len(), self.placed.marks.len(), self.pivot.group_words);
        let mut sites: [usize; LEAF_MARKS] =
            std::array::from_fn(|at| if at < length { self.chosen[at] } else { usize::MAX });
        for (a, b) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
            (sites[a], sites[b]) = (sites[a].min(sites[b]), sites[a].max(sites[b]));
        }
        let (shared, window, marks) = (&*self.shared, &self.window, &mut self.placed.marks);
        let reaching = last.map_or(&self.pivot.others[..], |site| self.pivot.reaching(site));
        let (earlier, mut suspects) = (&self.reaching[before * words..][..words], None);
        'endings: for colors in endings {
            marks.truncate(head);
            for (&site, &color) in sites.iter().zip(colors) {
                marks.push(Mark::new(site, color));
            }
            self.work += 24;
            // Neighboring candidates mostly lose to the same symmetry, where many lose at all.
            let mut own = None;
            if self.streak < STREAK
                && window.part(self.winner, marks) < *own.insert(window.part(0, marks))
            {
                self.streak = 0;
                continue;
            }
            let count = match suspects {
                Some(count) => count,
                None => *suspects.insert(bits::list_both(earlier, reaching, &mut self.suspects)),
            };
            self.work += words / 2 + count * marks.len();
            let mut is_fixed = false;
            for &suspect in &self.suspects[..count] {
                let ours = match own {
                    Some(own) => own,
                    None => *own.insert(window.part(0, marks)),
                };
                let order = window.compare(
                    suspect as usize,
                    marks,
                    window.part(suspect as usize, marks),
                    ours,
                );
                if order.is_lt() {
                    (self.winner, self.streak) = (suspect as usize, 0);
                    continue 'endings;
                }
                is_fixed |= order.is_eq();
            }
            self.streak += 1;
            if shared.set.allows_all()
                || marks[head..].iter().all(|&mark| mark.is_allowed(shared.set))
            {
                self.found.push(
                    key(shared, self.leaf_marks, marks[head..].iter().copied())
                        | u64::from(is_fixed),
                );
            }
        }
        marks.truncate(head);
    }

    /// Finds the survivors of the leaf whose next mark is on one of the sites from `start` and before `end`.
    pub(super) fn search<S: Simd>(&mut self, simd: S, start: usize, end: Option<usize>) {
        let hash = self
            .placed
            .marks
            .iter()
            .fold(0u64, |hash, mark| hash.wrapping_add(scramble(mark.color().into())));
        let all = self
            .endings
            .entry(hash)
            .or_insert_with(|| self.shared.marks.endings(&self.placed.marks).into())
            .clone();
        self.found.clear();
        for endings in all.chunk_by(|a, b| a.len() == b.len()) {
            let open = &mut self.open[..self.pivot.site_words];
            open.copy_from_slice(&self.shared.marks.free);
            bits::keep_between(open, start, self.shared.marks.sites);
            match self.pivot.site_words {
                _ if endings[0].is_empty() => self.examine(self.placed.marks.len(), None, endings),
                1 => self.choose::<S, 1>(simd, 0, endings, end),
                2 => self.choose::<S, 2>(simd, 0, endings, end),
                _ => self.choose::<S, 0>(simd, 0, endings, end),
            }
        }
    }
}
