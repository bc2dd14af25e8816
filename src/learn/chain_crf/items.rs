//! What a chain is given: the features of each item, and the labels that it may take.

use crate::learn::Bags;

/// A sequence of items, each with binary and real-valued features.
#[derive(Debug, Clone, Default)]
pub struct Items {
    binary: Bags,
    real: Vec<(u32, f32)>,
    real_ends: Vec<u32>,
}

impl Items {
    /// Adds an item. Training converges fastest with real values between about -1 and 1.
    pub fn push(
        &mut self,
        binary: impl IntoIterator<Item = u32>,
        real: impl IntoIterator<Item = (u32, f32)>,
    ) {
        self.binary.push(binary);
        self.real.extend(real);
        self.real_ends.push(self.real.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.binary.len()
    }

    pub fn is_empty(&self) -> bool {
        self.binary.is_empty()
    }

    /// An item's binary features, and its real ones with their values.
    #[inline(always)]
    pub(super) fn features(
        &self,
        item: usize,
    ) -> (&[u32], impl Iterator<Item = (usize, f32)> + Clone) {
        let start = if item == 0 { 0 } else { self.real_ends[item - 1] };
        let real = &self.real[start as usize..self.real_ends[item] as usize];
        (self.binary.get(item), real.iter().map(|&(feature, value)| (feature as usize, value)))
    }

    #[inline]
    pub(super) fn for_each_feature(&self, item: usize, mut visit: impl FnMut(u32, f32)) {
        let (binary, real) = self.features(item);
        binary.iter().for_each(|&feature| visit(feature, 1.0));
        real.for_each(|(feature, value)| visit(feature as u32, value));
    }
}

/// The labels that an item may take. A set with none of a model's labels constrains nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct LabelSet([u64; 4]);

impl LabelSet {
    pub const ANY: LabelSet = LabelSet([u64::MAX; 4]);

    pub fn only(label: usize) -> LabelSet {
        LabelSet::from_iter([label])
    }

    #[inline]
    pub fn contains(self, label: usize) -> bool {
        self.0.get(label / 64).is_some_and(|bits| bits >> (label % 64) & 1 == 1)
    }

    pub fn union(self, other: LabelSet) -> LabelSet {
        LabelSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    /// Its label, if it has exactly one.
    pub fn single(self) -> Option<usize> {
        let word = self.0.iter().position(|&bits| bits != 0)?;
        let count: u32 = self.0.iter().map(|bits| bits.count_ones()).sum();
        (count == 1).then(|| word * 64 + self.0[word].trailing_zeros() as usize)
    }
}

impl FromIterator<usize> for LabelSet {
    /// # Panics
    ///
    /// If a label is 256 or more.
    fn from_iter<I: IntoIterator<Item = usize>>(labels: I) -> LabelSet {
        let mut set = LabelSet::default();
        labels.into_iter().for_each(|label| set.0[label / 64] |= 1 << (label % 64));
        set
    }
}
