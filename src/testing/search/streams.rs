//! Values that resemble each other, from a strategy of any type.
//!
//! A strategy is a function of the random words that it reads, and we can choose those. Streams that repeat a few
//! words give values that are permutations, repeats and near misses of each other. From the words `a` and `b`, a
//! strategy of triples gives `(a, a, b)`, `(a, b, a)` and so on. Hypothesis varies its choices in a like way.
//!
//! A stream that runs out gives zeros, on which some strategies loop for ever. And proptest gives half of what is
//! left to each alternative of a `prop_oneof` that it passes. So we first measure how much a strategy takes, and
//! leave a wide margin. One that halves its stream too often gets no chosen words.

use proptest::prelude::Rng;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::base::mix::Random;

/// The values of one family.
pub(crate) const FAMILY: usize = 64;
/// The most words that are chosen, and the most bytes of a stream.
const MAX_CHOSEN: usize = 256;
const MAX_STREAM: usize = 1 << 20;

pub(crate) type Tree<'a, T> = Box<dyn ValueTree<Value = T> + 'a>;

/// A strategy. It gives `None` if it rejects too much.
pub(crate) type Draw<'a, T> = dyn Fn(&mut TestRunner) -> Option<Tree<'a, T>> + 'a;

pub(crate) struct Streams {
    config: Config,
    /// How many words are chosen. Random bytes follow them.
    words: usize,
    pub(super) bytes: Vec<u8>,
    /// Whether a value's tree keeps a part of the stream, which shrinking could use up.
    pub(super) is_halved: bool,
}

impl Streams {
    /// Measures the strategy for as long as `goes_on` says.
    pub(super) fn new<T>(
        draw: &Draw<'_, T>,
        config: &Config,
        random: &mut Random,
        goes_on: &dyn Fn(u64) -> bool,
    ) -> Option<Self> {
        let (_, per_halving) = measure(&|runner| drop(runner.new_rng()), config, random);
        let (mut most_bytes, mut halvings) = (4, Vec::new());
        while goes_on(halvings.len() as u64) {
            let (bytes, words) = measure(&|runner| drop(draw(runner)), config, random);
            most_bytes = most_bytes.max(bytes);
            halvings.push(words.div_ceil(per_halving.max(1)) as u32);
        }
        let most = *halvings.iter().max()?;
        // A greatest number that is seldom met is not the greatest that can be.
        let is_bound = 32 * halvings.iter().filter(|&&own| own == most).count() > halvings.len();
        let margin = if is_bound && most > 0 { most + 2 } else { 2 * most };
        let length = (16 * most_bytes).max(1024).checked_mul(1usize.checked_shl(margin)?)?;
        (halvings.len() >= 256 && length <= MAX_STREAM).then(|| Self {
            // A filter that tries again would halve again.
            config: Config { max_local_rejects: if most > 0 { 0 } else { 8 }, ..config.clone() },
            words: (most_bytes / 4).min(MAX_CHOSEN),
            bytes: (0..length / 8).flat_map(|_| random.word().to_le_bytes()).collect(),
            is_halved: most > 0,
        })
    }

    /// A runner whose first words are `chosen`.
    pub(super) fn runner(&mut self, chosen: &[u32]) -> TestRunner {
        for (bytes, word) in self.bytes.chunks_mut(4).zip(chosen) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        let stream = TestRng::from_seed(RngAlgorithm::PassThrough, &self.bytes);
        TestRunner::new_with_rng(self.config.clone(), stream)
    }

    /// The chosen words of the members of one family.
    pub(super) fn family(&self, random: &mut Random) -> Vec<Vec<u32>> {
        let alphabet = alphabet(random);
        let letter = |random: &mut Random| alphabet[random.index(alphabet.len())];
        let is_plain = random.index(2) == 0;
        let mut base = Vec::from_iter(
            (0..self.words).map(|_| if is_plain { letter(random) } else { random.word() as u32 }),
        );
        // The first two words often decide a length, and short values are alike most often.
        if let Some(length) = base.get_mut(1).filter(|_| self.words > 4) {
            *length = random.word() as u32 >> random.index(4);
        }
        let early = |random: &mut Random| {
            let reach = self.words.min(4 << random.index(7));
            random.index(reach)
        };
        let mut family = vec![base; FAMILY];
        let open = match random.index(8) {
            0 => {
                // Two neighboring stretches of words change places, as two entries of a list might.
                for stream in &mut family[1..] {
                    let (start, length) = (early(random), 1 + random.index(6));
                    stream
                        .get_mut(start..start + 2 * length)
                        .into_iter()
                        .for_each(|pair| pair.rotate_left(length));
                }
                Vec::new()
            }
            1 => Vec::from_iter(0..self.words),
            2 | 3 => Vec::from_iter(self.words.min(2)..self.words),
            4 | 5 => Vec::from_iter((0..2 + random.index(4)).map(|_| early(random))),
            _ => {
                // Whatever a tolerance is, two of these are within it of each other, and only one of the first.
                let (place, mut distance) = (early(random), 0u32);
                for stream in &mut family {
                    stream[place] = stream[place].wrapping_add(distance);
                    distance = distance.wrapping_add(1 + distance / 5 * 2);
                }
                Vec::new()
            }
        };
        for stream in &mut family {
            open.iter().for_each(|&place| stream[place] = letter(random));
        }
        family
    }
}

/// A few words: random, near each other, round or small.
fn alphabet(random: &mut Random) -> Vec<u32> {
    let (count, start, shift) = (2 + random.index(3), random.word() as u32, random.index(32));
    let mut words = |count: usize, word: &dyn Fn(u32) -> u32| {
        Vec::from_iter((0..count).map(|_| word(random.word() as u32)))
    };
    match start % 8 {
        0 | 1 => words(count, &|any| any),
        2 => words(count, &|any| start.wrapping_add((any % 4) << shift)),
        3 => words(count, &|any| (any % 4) << shift),
        4 => words(2 * count, &|any| if any % 4 == 0 { 0 } else { 1 << (any >> 27) }),
        5 => words(count, &|any| (any % 8).wrapping_sub(4)),
        6 => words(8 * count, &|any| any % (16 << (shift % 4))),
        _ => Vec::from_iter(0..2 * count as u32),
    }
}

/// The bytes that `draw` takes from a random generator, and the words that it takes in place of halving a stream.
fn measure(draw: &dyn Fn(&mut TestRunner), config: &Config, random: &mut Random) -> (usize, usize) {
    let seed = [(); 4].map(|()| random.word().to_le_bytes()).concat();
    let mut runner =
        TestRunner::new_with_rng(config.clone(), TestRng::from_seed(RngAlgorithm::Recorder, &seed));
    draw(&mut runner);
    let recorded = runner.bytes_used().len();
    // The latter are not recorded, but a twin shows how far the generator has come.
    let next = [runner.rng().next_u32(), runner.rng().next_u32()];
    let mut twin = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
    let (mut pair, mut words) = ([twin.next_u32(), twin.next_u32()], 0usize);
    while pair != next && words < MAX_STREAM {
        pair = [pair[1], twin.next_u32()];
        words += 1;
    }
    (recorded, words.saturating_sub(recorded / 4))
}
