//! Features named by hashes, and the vocabulary that numbers the ones worth keeping.
//!
//! A [`Feature`] is built by feeding parts to a hash, so no string is made for it and none is
//! stored in a model. [`FeatureCounts`] counts the records that hold each feature, and gives a
//! [`Vocabulary`] of those that enough records share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ModelReader, ModelWriter};
use crate::Result;

/// A feature gets a weight only if this many records have it, so no weight is about one person.
pub const MIN_RECORDS: usize = 3;

/// A feature's name, hashed at compile time.
macro_rules! named {
    ($name:literal) => {
        const { $crate::learn::Feature::named($name) }
    };
}
pub(crate) use named;

/// A feature's name. Model files hold these hashes, so the function must never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Feature(u32);

impl Feature {
    #[inline]
    pub const fn named(name: &str) -> Feature {
        Feature(0x811c_9dc5).with_str(name)
    }

    /// This feature, narrowed to one text.
    #[inline]
    pub const fn with_str(self, text: &str) -> Feature {
        let (bytes, mut hash, mut at) = (text.as_bytes(), self.0, 0);
        while at < bytes.len() {
            hash = (hash ^ bytes[at] as u32).wrapping_mul(0x0100_0193);
            at += 1;
        }
        Feature(hash).with(bytes.len())
    }

    /// This feature, narrowed to one value.
    #[inline]
    pub const fn with(self, value: usize) -> Feature {
        let mixed = (self.0.rotate_left(5) ^ value as u32).wrapping_mul(0x9e37_79b1);
        Feature((mixed ^ (mixed >> 15)).wrapping_mul(0x85eb_ca6b))
    }

    /// This feature together with another.
    #[inline]
    pub const fn and(self, other: Feature) -> Feature {
        self.with(other.0 as usize)
    }
}

/// Counts the records that hold each feature.
#[derive(Default)]
pub struct FeatureCounts {
    records: FxHashMap<Feature, f32>,
}

impl FeatureCounts {
    /// Counts one record, as `weight` records. A feature counts once however often it stands there.
    pub fn add_record(&mut self, features: impl IntoIterator<Item = Feature>, weight: f32) {
        for feature in features.into_iter().collect::<FxHashSet<_>>() {
            *self.records.entry(feature).or_default() += weight;
        }
    }

    /// The features of at least `least_records` records, numbered from the commonest.
    pub fn vocabulary(&self, least_records: usize) -> Vocabulary {
        let mut kept: Vec<_> =
            self.records.iter().filter(|(_, count)| **count >= least_records as f32).collect();
        kept.sort_by(|a, b| b.1.total_cmp(a.1).then(a.0.cmp(b.0)));
        kept.into_iter().map(|(feature, _)| *feature).collect()
    }
}

/// Numbers features from 0.
#[derive(Debug, Clone, Default)]
pub struct Vocabulary {
    features: Vec<Feature>,
    ids: FxHashMap<Feature, u32>,
}

impl Vocabulary {
    #[inline]
    pub fn id(&self, feature: Feature) -> Option<u32> {
        self.ids.get(&feature).copied()
    }

    /// The id of `feature`, which is added if it is new.
    pub fn intern(&mut self, feature: Feature) -> u32 {
        *self.ids.entry(feature).or_insert_with(|| {
            self.features.push(feature);
            self.features.len() as u32 - 1
        })
    }

    /// The features in the order of their ids.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    pub fn len(&self) -> usize {
        self.features.len()
    }

    pub fn write(&self, file: &mut ModelWriter) {
        file.u32s(&self.features.iter().map(|feature| feature.0).collect::<Vec<_>>());
    }

    pub fn read(file: &mut ModelReader) -> Result<Vocabulary> {
        Ok(file.u32s()?.into_iter().map(Feature).collect())
    }
}

impl FromIterator<Feature> for Vocabulary {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Vocabulary {
        let features: Vec<Feature> = features.into_iter().collect();
        Vocabulary { ids: features.iter().copied().zip(0..).collect(), features }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_feature_is_kept_by_records_and_not_by_repeats() {
        let word = |text| Feature::named("word").with_str(text);
        let mut feature_counts = FeatureCounts::default();
        feature_counts.add_record([word("okoro"), word("okoro"), word("okoro"), word("fax")], 1.0);
        feature_counts.add_record([word("fax"), word("okoro")], 1.0);
        feature_counts.add_record([word("fax")], 1.0);
        let vocabulary = feature_counts.vocabulary(3);
        assert_eq!((vocabulary.id(word("fax")), vocabulary.id(word("okoro"))), (Some(0), None));
    }

    #[test]
    fn the_order_and_the_borders_of_parts_matter() {
        let start = Feature::named("pair");
        assert_ne!(start.with(1).with(2), start.with(2).with(1));
        assert_ne!(start.with_str("ab").with_str("c"), start.with_str("a").with_str("bc"));
    }
}
