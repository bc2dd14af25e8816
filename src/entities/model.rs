//! A trained tagger for one language, its file, and the five that are built in.
//!
//! The file holds, in order: the language's code, the tags, the word classes, the glossary, the
//! features and the chain. In version 1 the chain has two labels for each tag, and since then four.

use std::path::Path;
use std::sync::OnceLock;

use super::features::{TokenFeatures, features};
use super::glossary::{Classes, Glossary};
use super::spans::LABELS_OF_TAG;
use super::word::{Word, words};
use super::{Language, Marginals, Tag};
use crate::Result;
use crate::learn::{ChainCrf, Items, ModelReader, ModelWriter, Vocabulary, read_model_file};

const TASK: &str = "entities";
const VERSION: u32 = 2;
/// The value of a general feature. They are far commoner than the particular ones, and would
/// drown them.
const GENERAL_VALUE: f32 = 0.6;
/// Weights are stored as multiples of this. Finer ones make a larger package and tag no better.
const WEIGHT_STEP: f32 = 0.025;

/// In the order of [`Language::ALL`].
static SHIPPED_FILES: [&[u8]; 5] = [
    include_bytes!("../../assets/entities-bn.model"),
    include_bytes!("../../assets/entities-hi.model"),
    include_bytes!("../../assets/entities-or.model"),
    include_bytes!("../../assets/entities-te.model"),
    include_bytes!("../../assets/entities-ur.model"),
];
static SHIPPED: [OnceLock<Model>; 5] = [const { OnceLock::new() }; 5];

/// Everything that training learns.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) language: Language,
    pub(crate) tags: Vec<Tag>,
    pub(crate) classes: Classes,
    pub(crate) glossary: Glossary,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) chain: ChainCrf,
}

impl Model {
    /// The built-in model of a language. It is read when it is first asked for.
    pub fn shipped(language: Language) -> &'static Model {
        SHIPPED[language as usize].get_or_init(|| {
            Model::from_bytes(SHIPPED_FILES[language as usize]).expect("the shipped model is sound")
        })
    }

    pub fn from_file(path: &Path) -> Result<Model> {
        read_model_file(path, Model::from_bytes)
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// What the chain believes of each token of one sentence.
    pub fn beliefs(&self, tokens: &[impl AsRef<str>]) -> Marginals<'_> {
        self.beliefs_about(&words(tokens))
    }

    pub(super) fn beliefs_about(&self, words: &[Word]) -> Marginals<'_> {
        let items = items(&features(words, &self.classes, &self.glossary), &self.vocabulary);
        let labels_of_tag = self.chain.labels().saturating_sub(1) / self.tags.len().max(1);
        Marginals { tags: &self.tags, labels_of_tag, marginals: self.chain.marginals(&items, &[]) }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = ModelWriter::new(TASK, VERSION);
        file.string(self.language.code());
        file.bytes(&self.tags.iter().map(|&tag| tag as u8).collect::<Vec<_>>());
        self.classes.write(&mut file);
        self.glossary.write(&mut file);
        self.vocabulary.write(&mut file);
        self.chain.write_in_steps(&mut file, WEIGHT_STEP);
        file.finish()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Model> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let model = Model {
            language: file.string()?.parse()?,
            tags: file.bytes()?.iter().filter_map(|&tag| Tag::from_index(tag.into())).collect(),
            classes: Classes::read(&mut file)?,
            glossary: Glossary::read(&mut file)?,
            vocabulary: Vocabulary::read(&mut file)?,
            chain: ChainCrf::read(&mut file)?,
        };
        let labels_of_tag = if file.version() == 1 { 2 } else { LABELS_OF_TAG };
        let is_sound = model.chain.labels() == 1 + labels_of_tag * model.tags.len()
            && model.tags.is_sorted_by(|a, b| a < b);
        file.ensure(is_sound, "its chain does not match its tags")?;
        Ok(model)
    }
}

/// The chain's input: the ids of the features that `vocabulary` knows.
pub(crate) fn items(features: &[TokenFeatures], vocabulary: &Vocabulary) -> Items {
    let (mut items, id) = (Items::default(), |&feature| vocabulary.id(feature));
    for TokenFeatures { particular, general } in features {
        let general = general.iter().filter_map(id).map(|id| (id, GENERAL_VALUE));
        items.push(particular.iter().filter_map(id), general);
    }
    items
}
