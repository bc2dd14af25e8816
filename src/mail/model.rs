//! The chain CRF that gives each line its zone, and its file.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::features::{SHARES, describe};
use super::header::certain_headers;
use super::traits::Traits;
use crate::Result;
use crate::learn::{
    ChainCrf, LabelSet, ModelReader, ModelWriter, Scores, Vocabulary, read_model_file,
};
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

    /// Labels each line. What is certainly a header is one.
    pub(crate) fn label(&self, lines: &[Line]) -> Labelling {
        let (vocabulary, chain) = &*self.0;
        let mut scores = Scores::new(chain, lines.len());
        let mut add = |at, feature, value| {
            vocabulary.id(feature).into_iter().for_each(|id| scores.add(at, id, value));
        };
        let traits = describe(lines, |at, feature| add(at, feature, 1.0));
        for (at, own) in traits.iter().enumerate() {
            SHARES.into_iter().zip(own.shares).for_each(|(feature, share)| add(at, feature, share));
        }
        let is_header = certain_headers(lines);
        let allow = |&is_header| {
            if is_header { LabelSet::only(Zone::Header as usize) } else { LabelSet::ANY }
        };
        let allowed: Vec<LabelSet> = is_header.iter().map(allow).collect();
        Labelling {
            zones: scores.best_labels(&allowed).into_iter().map(|it| Zone::ALL[it]).collect(),
            marginals: scores.marginals(&allowed),
            traits,
            is_header,
        }
    }
}

/// What the model makes of each line of a text.
pub(crate) struct Labelling {
    pub zones: Vec<Zone>,
    pub traits: Vec<Traits>,
    /// Whether it is a header for certain, and not only by its zone.
    pub is_header: Vec<bool>,
    marginals: Vec<f32>,
}

impl Labelling {
    pub fn probability(&self, line: usize, zone: Zone) -> f32 {
        self.marginals[line * Zone::ALL.len() + zone as usize]
    }
}
