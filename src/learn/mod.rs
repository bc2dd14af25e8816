//! Learning algorithms and model files. Nothing here knows a label or a feature by name.

mod adagrad;
mod bags;
mod boosted;
mod chain_crf;
mod feature;
mod lbfgs;
mod model_file;
mod network;
mod progress;
mod simd;
mod tally;
mod tree_crf;

pub use adagrad::AveragedAdaGrad;
pub use bags::Bags;
pub use boosted::BoostedTrees;
pub use chain_crf::{
    ChainCrf, ChainExample, ChainTraining, DropoutTraining, Items, LabelSet, Pairs, Scores,
};
pub(crate) use feature::named;
pub use feature::{Feature, FeatureCounts, MIN_RECORDS, Vocabulary};
pub use lbfgs::Lbfgs;
pub use model_file::{MODEL_MAGIC, ModelReader, ModelWriter, append_rows, read_model_file};
pub use network::{Dimensions, Network, Sequence};
pub use progress::Progress;
pub use simd::softmax;
pub use tally::{Tally, percent};
pub use tree_crf::{Graph, State, TreeCrf, TreeExample, TreeShape, TreeTraining};
