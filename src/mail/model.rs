//! The chain CRF that gives each line its zone, and its file.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::features::Description;
use super::traits::Traits;
use crate::Result;
use crate::learn::{ChainCrf, ModelReader, ModelWriter, Vocabulary, read_model_file};
use crate::text::Line;

const TASK: &str = "mail";
const VERSION: u32 = 1;

/// What a line is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zone {
    /// What the writer has to say, with its greeting.
    Body,
    /// `From:` and its like, or `On Monday, Ann wrote:`.
    Header,
    /// What leads up to a contact: a sign-off, a first name, a rule, a caption.
    Closing,
    /// The first line of a contact.
    First,
    /// Any later line of a contact.
    Rest,
    /// What trails a contact or a message: a disclaimer, a list footer, `Sent from my phone`.
    Footer,
}

impl Zone {
    pub const ALL: [Zone; 6] =
        [Zone::Body, Zone::Header, Zone::Closing, Zone::First, Zone::Rest, Zone::Footer];
}

/// A line labeller. It is cheap to clone.
#[derive(Debug, Clone)]
pub struct MailModel(Arc<(Vocabulary, ChainCrf)>);

impl MailModel {
    pub(crate) fn new(vocabulary: Vocabulary, chain: ChainCrf) -> MailModel {
        MailModel(Arc::new((vocabulary, chain)))
    }

    /// The model that is built into the library.
    pub fn shipped() -> MailModel {
        static SHIPPED: LazyLock<MailModel> = LazyLock::new(|| {
            MailModel::from_bytes(include_bytes!("../../assets/mail.model"))
                .expect("the shipped model is sound")
        });
        SHIPPED.clone()
    }

    pub fn from_file(path: &Path) -> Result<MailModel> {
        read_model_file(path, MailModel::from_bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<MailModel> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let (vocabulary, chain) = (Vocabulary::read(&mut file)?, ChainCrf::read(&mut file)?);
        file.ensure(chain.labels() == Zone::ALL.len(), "it has the wrong number of zones")?;
        Ok(MailModel::new(vocabulary, chain))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (vocabulary, chain) = &*self.0;
        let mut file = ModelWriter::new(TASK, VERSION);
        vocabulary.write(&mut file);
        chain.write(&mut file);
        file.finish()
    }

    pub(crate) fn label(&self, lines: &[Line]) -> (Vec<Zone>, Vec<Traits>) {
        let ((vocabulary, chain), description) = (&*self.0, Description::of(lines));
        let labels = chain.best_labels(&description.items(vocabulary), &[]);
        (labels.into_iter().map(|label| Zone::ALL[label]).collect(), description.traits)
    }
}
