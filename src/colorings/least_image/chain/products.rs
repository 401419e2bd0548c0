//! Products of the automorphisms that a search has found.
//!
//! A node of the search can use those that keep each set of sites that its path has chosen. Few of the
//! ones found may do so, although many of their products do. So a search that runs long also makes such
//! products at random, level by level, by Schreier's lemma. Missing some only prunes less.

use crate::base::mix::{FastMap, Random};
use crate::groups::points::{Images, follow_by, identity, inverse};

/// The fewest products on a level.
const PRODUCTS: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Products {
    /// The sets of the latest path, each with products that keep it and all before it.
    levels: Vec<(Vec<u32>, Vec<Images>)>,
}

impl Products {
    pub(super) fn clear(&mut self) {
        self.levels.clear();
    }

    /// Some products of those `found` that keep each of `sets`.
    pub(super) fn keeping(
        &mut self,
        found: &[Images],
        sets: impl Iterator<Item = Vec<u32>>,
        work: &mut usize,
    ) -> Vec<Images> {
        let mut depth = 0;
        for mut set in sets {
            set.sort_unstable();
            if self.levels.get(depth).is_none_or(|(known, _)| *known != set) {
                self.levels.truncate(depth);
                let generators = self.levels.last().map_or(found, |(_, products)| products);
                let products = stabilizer(generators, &set, &mut Random::new(*work as u64), work);
                self.levels.push((set, products));
            }
            depth += 1;
        }
        depth.checked_sub(1).map_or(Vec::new(), |last| self.levels[last].1.clone())
    }
}

fn stabilizer(
    generators: &[Images],
    set: &[u32],
    random: &mut Random,
    work: &mut usize,
) -> Vec<Images> {
    let Some(sites) = generators.first().map(Vec::len) else { return Vec::new() };
    let image = |first: &Images, second: &Images| {
        let mut image =
            Vec::from_iter(set.iter().map(|&site| second[first[site as usize] as usize]));
        image.sort_unstable();
        image
    };
    let (mut ways, mut places, mut done) =
        (vec![identity(sites)], FastMap::from_iter([(set.to_vec(), 0)]), 0);
    while done < ways.len() {
        for generator in generators {
            places.entry(image(&ways[done], generator)).or_insert_with(|| {
                let mut way = ways[done].clone();
                follow_by(&mut way, generator);
                ways.push(way);
                ways.len() - 1
            });
        }
        done += 1;
    }
    *work +=
        ways.len() * (sites + generators.len() * (32 + set.len())) + 4 * generators.len() * sites;
    if ways.len() == 1 {
        return generators.to_vec();
    }
    let product = |generator: &Images| {
        let mut product = ways[random.index(ways.len())].clone();
        follow_by(&mut product, generator);
        (0..2).for_each(|_| follow_by(&mut product, &generators[random.index(generators.len())]));
        let back = inverse(&ways[places[&image(&ways[0], &product)]]);
        follow_by(&mut product, &back);
        product
    };
    let products = generators.iter().cycle().take(generators.len().max(PRODUCTS)).map(product);
    products.filter(|product| !product.is_sorted()).collect()
}
