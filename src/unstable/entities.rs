pub use crate::entities::{
    CorpusFormat, Language, Letters, Model, Prose, Sentence, Tag, Tagged, Tagger, read_corpus,
};
