//! Learning algorithms and model files. Nothing here knows a label or a feature by name.

mod feature;
mod model_file;

pub use feature::{Census, Feature, Vocabulary};
pub use model_file::{ModelReader, ModelWriter, read_model_file};
