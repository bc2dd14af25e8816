//! The examples that a model learns from: the given ones, the committed ones, and what can be made
//! of them.

use fastrand::Rng;

use crate::contact::features::Block;
use crate::contact::{Example, LABELS, Label, MAX_TOKENS, Sender};
use crate::lexicon::List;
use crate::parallel::ParallelMap;
use crate::synth::contacts::{invent, relayout, remix, written_examples};
use crate::text::{fold, slice, tokenize};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::iter::{repeat_n, repeat_with};

/// The examples are cut into this many parts, so that each can be judged by models that never saw it.
pub const FOLDS: usize = 3;
/// How many new layouts and remixes are made of each example, at full effort.
const LAYOUTS: usize = 3;
const REMIXES: usize = 8;
/// How many contacts are invented for the token scorers, and how many more for the grammar.
const INVENTED: usize = 50_000;
const RESERVED: usize = 3000;
/// The share of generated samples that come with a message's sender.
const SENDER_RATE: f32 = 0.15;

/// Where a sample came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Given,
    /// A given example that is only a name, a company or an address.
    Part,
    Written,
    /// The values of a given or written example in a new layout.
    Relaid,
    /// A given or written example with values from another.
    Remixed,
    Invented,
    /// Invented, and kept from the token scorers for the grammar's sake.
    Reserved,
}

/// An example with its tokens labelled.
pub struct Sample {
    pub example: Example,
    pub origin: Origin,
    pub fold: usize,
    pub block: Block,
    pub labels: Vec<Label>,
    /// Whether each token continues the field of the one before.
    pub joins: Vec<bool>,
}

impl Sample {
    /// Nothing, for an example that is empty or too long to parse.
    pub fn new(
        example: Example,
        sender: Option<&Sender>,
        origin: Origin,
        fold: usize,
    ) -> Option<Sample> {
        let tokens = Some(tokenize(&example.text))
            .filter(|tokens| (1..=MAX_TOKENS).contains(&tokens.len()))?;
        let spans: Vec<_> = tokens
            .iter()
            .map(|token| example.spans.iter().position(|span| token.overlaps(span.start, span.end)))
            .collect();
        let labels = spans
            .iter()
            .map(|span| span.map_or(Label::None, |span| example.spans[span].label))
            .collect();
        let joins = (0..tokens.len())
            .map(|at| {
                at > 0
                    && spans[at].is_some()
                    && spans[at] == spans[at - 1]
                    && tokens[at].line == tokens[at - 1].line
            })
            .collect();
        Some(Sample {
            block: Block::new(&example.text, tokens, sender),
            example,
            origin,
            fold,
            labels,
            joins,
        })
    }

    /// The network's class for each token.
    pub fn classes(&self) -> impl Iterator<Item = usize> {
        self.labels
            .iter()
            .zip(&self.joins)
            .map(|(&label, &joins)| label as usize + usize::from(joins) * LABELS)
    }

    /// The block without the words that name people, wherever they stand. Features are counted
    /// on this, so that none is kept for being a name in the data. Invented names are nobody's.
    pub fn anonymised(&self) -> Cow<'_, Block> {
        if matches!(self.origin, Origin::Invented | Origin::Reserved | Origin::Written) {
            return Cow::Borrowed(&self.block);
        }
        let is_name = |&token: &usize| {
            let word = &self.block.words[token];
            let is_in = |list| word.entry.band(list) > 0;
            match self.labels[token] {
                Label::FirstName
                | Label::MiddleName
                | Label::LastName
                | Label::Nickname
                | Label::Im => true,
                // Bystanders, such as an assistant or a quoted writer, have no label.
                Label::None => {
                    (is_in(List::Surnames) || is_in(List::GivenNames))
                        && !is_in(List::CommonWords)
                        && word.cue.is_none()
                }
                _ => false,
            }
        };
        let names = (0..self.block.len()).filter(is_name);
        Cow::Owned(self.block.without_words_of(names))
    }

    /// How many records it counts as. A new layout or a remix is no new record. Invented contacts
    /// are so many that they would fill the vocabulary with names, but other scripts have little else.
    pub fn records(&self) -> f32 {
        match self.origin {
            Origin::Given | Origin::Part | Origin::Written => 1.0,
            Origin::Invented | Origin::Reserved if is_latin(&self.example) => 0.125,
            Origin::Invented | Origin::Reserved => 0.34,
            Origin::Relaid | Origin::Remixed => 0.0,
        }
    }

    /// Whether someone wrote the sample, so that it shows how a model does on text that it will meet.
    pub fn is_original(&self) -> bool {
        matches!(self.origin, Origin::Given | Origin::Written)
    }
}

/// Prepares `given`, and with `augment` adds the committed and the generated examples. All that is
/// made from an example stays in its fold.
pub fn corpus(given: Vec<Example>, augment: bool, effort: f32, rng: &mut Rng) -> Vec<Sample> {
    let scaled =
        |count: usize| if augment { (count as f32 * effort.min(1.0)).ceil() as usize } else { 0 };
    let origin_of = |example: &Example| if is_part(example) { Origin::Part } else { Origin::Given };
    let mut originals: Vec<_> = given.into_iter().map(|it| (origin_of(&it), it)).collect();
    if augment {
        originals.extend(written_examples().into_iter().map(|example| (Origin::Written, example)));
    }
    rng.shuffle(&mut originals);
    let mut donors = FxHashMap::<_, Vec<&Example>>::default();
    for (at, (origin, example)) in originals.iter().enumerate().filter(|it| it.1.0 != Origin::Part)
    {
        donors.entry((at % FOLDS, *origin, is_latin(example))).or_default().push(example);
    }

    // What to make, from which original, and with which seed.
    let mut plan = Vec::new();
    for (at, &(origin, _)) in originals.iter().enumerate() {
        let (layouts, remixes) = match origin {
            Origin::Given => (scaled(LAYOUTS), scaled(REMIXES)),
            Origin::Written => (scaled(LAYOUTS), scaled(REMIXES / 4)),
            _ => (usize::from(augment && at % 4 == 0), 0),
        };
        let kinds = [(origin, 1), (Origin::Relaid, layouts), (Origin::Remixed, remixes)];
        plan.extend(kinds.into_iter().flat_map(|(kind, count)| repeat_n((kind, at), count)));
    }
    for (origin, count) in [(Origin::Invented, INVENTED), (Origin::Reserved, RESERVED)] {
        plan.extend((0..scaled(count)).map(|at| (origin, at)));
    }
    let make = |((origin, at), seed): ((Origin, usize), u64)| {
        let rng = &mut Rng::with_seed(seed);
        let example = match origin {
            Origin::Given | Origin::Part | Origin::Written => {
                return Sample::new(originals[at].1.clone(), None, origin, at % FOLDS);
            }
            Origin::Relaid => relayout(&originals[at].1, rng),
            Origin::Remixed => {
                let (kind, example) = &originals[at];
                let alike = &donors[&(at % FOLDS, *kind, is_latin(example))];
                remix(example, alike[rng.usize(..alike.len())], rng)
            }
            Origin::Invented | Origin::Reserved => invent(rng),
        };
        let sender = (rng.f32() < SENDER_RATE).then(|| invented_sender(&example, rng));
        Sample::new(example, sender.as_ref(), origin, at % FOLDS)
    };
    plan.into_iter().zip(repeat_with(|| rng.u64(..))).par_map(make).flatten().collect()
}

/// The From header of a message that `example` signs. Now and then it is somebody else's, or a firm's.
fn invented_sender(example: &Example, rng: &mut Rng) -> Sender {
    let other = (rng.f32() < 0.1).then(|| invent(rng));
    let signer = other.as_ref().unwrap_or(example);
    let value = |label| {
        let span = signer.spans.iter().find(|span| span.label == label);
        span.map_or("", |span| slice(&signer.text, span.start, span.end))
    };
    let [first, last, company, email] =
        [Label::FirstName, Label::LastName, Label::Company, Label::Email].map(value);
    let name = match rng.u8(..20) {
        _ if first.is_empty() && last.is_empty() => company.into(),
        0 => company.into(),
        1 => String::new(),
        2 => format!("{first} {last} {company}"),
        _ => format!("{first} {last}"),
    };
    let domain = company.split(' ').next().filter(|_| rng.bool()).unwrap_or("gmail");
    let made_up = || format!("{}.{}@{}.com", fold(first), fold(last), fold(domain));
    Sender { name, email: if email.is_empty() { made_up() } else { email.into() } }
}

fn is_latin(example: &Example) -> bool {
    let others = example.text.chars().filter(|&c| c.is_alphabetic() && c > '\u{24f}');
    others.count() < 5
}

fn is_part(example: &Example) -> bool {
    let all = |test: fn(Label) -> bool| example.spans.iter().all(|span| test(span.label));
    !example.text.contains('\n')
        && (all(Label::is_name) || all(Label::is_address) || all(|label| label == Label::Company))
}

#[cfg(test)]
mod tests {
    use super::super::token_scorers::vocabulary;
    use super::*;
    use crate::learn::Feature;

    #[test]
    fn a_name_gets_no_feature_however_many_records_hold_it() {
        let markup = "Vexmoor\n{first_name|Ottilie} {last_name|Vexmoor}\n{company|Quillby}\n\
                      {web|www.vexmoor.example}\nKowalczyk wrote:";
        let sample =
            |fold| Sample::new(Example::from_markup(markup).unwrap(), None, Origin::Given, fold);
        let vocabulary = vocabulary(&(0..10).filter_map(sample).collect::<Vec<_>>());
        let knows =
            |kind: &str, text: &str| vocabulary.id(Feature::named(kind).with_str(text)).is_some();
        assert!(knows("word", "quillby") && knows("prefix", "quill") && knows("word", "wrote"));
        assert!(
            !knows("word", "vexmoor") && !knows("prefix", "vexmo") && !knows("site", "vexmoor")
        );
        assert!(!knows("word", "ottilie") && !knows("word", "kowalczyk"));
    }
}
