//! Names features by numbers, without making a string.

use crate::learn::Feature;

/// How many of the bounds a value reaches.
pub fn bucket(value: usize, bounds: &[usize]) -> usize {
    bounds.iter().take_while(|&&bound| value >= bound).count()
}

/// Compares two values: less, the same, a little more or much more.
pub fn compare(one: usize, other: usize) -> usize {
    bucket((one + 8).saturating_sub(other), &[1, 8, 9, 16])
}

/// The features of one item.
#[derive(Default)]
pub struct Features {
    pub all: Vec<Feature>,
    shape: usize,
}

impl Features {
    /// Starts on an item of some kind.
    pub fn begin(&mut self, shape: usize) {
        self.all.clear();
        self.shape = shape;
    }

    #[inline(always)]
    fn named(name: &str, values: &[usize]) -> Feature {
        values.iter().fold(Feature::named(name), |feature, &value| feature.with(value))
    }

    #[inline(always)]
    pub fn plain(&mut self, name: &str, values: &[usize]) {
        self.all.push(Features::named(name, values));
    }

    /// A feature with the value 3, so that the prior penalises its effect a ninth as much. It is for the few
    /// that carry a fact alone, among the many that repeat each other.
    #[inline(always)]
    pub fn strong(&mut self, name: &str, values: &[usize]) {
        self.all.extend([Features::named(name, values); 3]);
    }

    /// A feature joined with the shape of the line.
    #[inline(always)]
    pub fn shaped(&mut self, name: &str, values: &[usize]) {
        self.all.push(Features::named(name, values).with(self.shape));
    }

    #[inline(always)]
    pub fn both(&mut self, name: &str, values: &[usize]) {
        self.plain(name, values);
        self.shaped(name, values);
    }
}
