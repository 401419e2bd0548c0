//! A map for a few keys. A `BTreeMap` would do as well, but each type of it adds much to the build.

/// The pairs in ascending order of their keys.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SortedMap<K, V>(Vec<(K, V)>);

impl<K: Ord, V> SortedMap<K, V> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn with(key: K, value: V) -> Self {
        Self(vec![(key, value)])
    }

    /// The value of `key`, which begins as the default.
    pub(crate) fn entry(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        let place = self.place_of(&key).unwrap_or_else(|place| {
            self.0.insert(place, (key, V::default()));
            place
        });
        self.value_at(place)
    }

    pub(crate) fn insert(&mut self, key: K, value: V) {
        match self.place_of(&key) {
            Ok(place) => self.0[place].1 = value,
            Err(place) => self.0.insert(place, (key, value)),
        }
    }

    /// Where `key` is among the pairs, or else where it belongs.
    pub(crate) fn place_of(&self, key: &K) -> Result<usize, usize> {
        self.0.binary_search_by(|(other, _)| other.cmp(key))
    }

    pub(crate) fn value_at(&mut self, place: usize) -> &mut V {
        &mut self.0[place].1
    }

    pub(crate) fn remove_at(&mut self, place: usize) -> V {
        self.0.remove(place).1
    }

    pub(crate) fn pairs(&self) -> &[(K, V)] {
        &self.0
    }

    pub(crate) fn into_pairs(self) -> Vec<(K, V)> {
        self.0
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|(key, _)| key)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &V> {
        self.0.iter().map(|(_, value)| value)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::SortedMap;
    use crate::base::mix::Random;

    #[test]
    fn it_is_the_standard_map() {
        let mut random = Random::new(1);
        let (mut ours, mut standard) = (SortedMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
        for value in 0..200 {
            let key = random.index(60);
            *ours.entry(key) += value;
            *standard.entry(key).or_default() += value;
            let key = random.index(90);
            ours.insert(key, value);
            standard.insert(key, value);
            assert_eq!(ours.pairs(), Vec::from_iter(standard.clone()));
        }
    }
}
