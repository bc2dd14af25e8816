//! Learning algorithms and model files. Nothing here knows a label or a feature by name.

mod bags;
mod boosted;
mod chain_crf;
mod feature;
mod lbfgs;
mod model_file;
mod network;
mod perceptron;
mod simd;

pub use bags::Bags;
pub use boosted::BoostedTrees;
pub use chain_crf::{ChainCrf, ChainExample, ChainTraining, Items, LabelSet, Pairs};
pub use feature::{Census, Feature, Vocabulary};
pub use lbfgs::Lbfgs;
pub use model_file::{ModelReader, ModelWriter, read_model_file};
pub use network::{Dimensions, Network, Passage};
pub use perceptron::Perceptron;
pub use simd::softmax;

/// A setting that an experiment may override from the environment.
pub fn tune(name: &str, default: f32) -> f32 {
    static SET: std::sync::LazyLock<Vec<(String, f32)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(name, value)| {
                Some((name.strip_prefix("T_")?.into(), value.parse().ok()?))
            })
            .collect()
    });
    SET.iter().find(|set| set.0 == name).map_or(default, |set| set.1)
}
