pub use crate::learn::{
    ChainExample, ChainTraining, LabelSet, Lbfgs, MODEL_MAGIC, Pairs, Progress, percent,
    read_model_file,
};
