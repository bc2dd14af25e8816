//! Learning algorithms and model files. Nothing here knows a label or a feature by name.

mod model_file;

pub use model_file::{ModelReader, ModelWriter, read_model_file};
