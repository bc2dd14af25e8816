//! The examples that a model learns from: the given ones, the committed ones, and what can be made
//! of them.

use fastrand::Rng;

use crate::contact::features::Block;
use crate::contact::{Example, LABELS, Label, MAX_TOKENS, examples_from_markup};
use crate::parallel::ParallelMap;
use crate::synth::contacts::{invent, relayout};
use crate::text::tokenize;

/// The examples are cut into this many parts, so that each can be judged by models that never saw it.
pub const FOLDS: usize = 3;

macro_rules! written {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../training/written/", $name, ".txt")))),*] };
}
const WRITTEN: [(&str, &str); 13] = written!(
    "modern",
    "press",
    "casual",
    "tricky",
    "europe",
    "americas",
    "asia",
    "africa-middle-east",
    "office",
    "cluttered",
    "research",
    "recent",
    "south-asia"
);

/// The individually written examples that are committed with the project.
pub fn written_examples() -> Vec<Example> {
    WRITTEN
        .iter()
        .flat_map(|(name, markup)| {
            examples_from_markup(name, markup).expect("the committed examples are well formed")
        })
        .collect()
}

/// Where a sample came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Given,
    /// A given example that is only a name, a company or an address.
    Part,
    Written,
    /// The values of a given or written example in a new layout.
    Relaid,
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
    pub fn new(example: Example, origin: Origin, fold: usize) -> Option<Sample> {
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
            block: Block::new(&example.text, tokens, None),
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

    /// Whether someone wrote the sample, so that it shows how a model does on text that it will meet.
    pub fn is_original(&self) -> bool {
        matches!(self.origin, Origin::Given | Origin::Written)
    }
}

/// Prepares `given`, and with `augment` adds the committed and the generated examples.
pub fn corpus(given: Vec<Example>, augment: bool, effort: f32, rng: &mut Rng) -> Vec<Sample> {
    let scaled = |count: f32| (count * effort.min(1.0)).ceil() as usize;
    let mut examples: Vec<_> = given
        .into_iter()
        .map(|example| (if is_part(&example) { Origin::Part } else { Origin::Given }, example))
        .collect();
    if augment {
        examples.extend(written_examples().into_iter().map(|example| (Origin::Written, example)));
    }
    rng.shuffle(&mut examples);
    let mut all = Vec::new();
    for (at, (origin, example)) in examples.into_iter().enumerate() {
        let layouts = match origin {
            Origin::Given if augment => scaled(4.0),
            Origin::Written => scaled(6.0),
            Origin::Part => usize::from(augment && at % 4 == 0),
            _ => 0,
        };
        all.extend((0..layouts).map(|_| (relayout(&example, rng), Origin::Relaid, at % FOLDS)));
        all.push((example, origin, at % FOLDS));
    }
    for (origin, count) in
        [(Origin::Invented, 40_000.0), (Origin::Reserved, 3000.0)].into_iter().filter(|_| augment)
    {
        all.extend((0..scaled(count)).map(|at| (invent(rng), origin, at % FOLDS)));
    }
    all.into_iter()
        .par_map(|(example, origin, fold)| Sample::new(example, origin, fold))
        .flatten()
        .collect()
}

fn is_part(example: &Example) -> bool {
    let all = |test: fn(Label) -> bool| example.spans.iter().all(|span| test(span.label));
    !example.text.contains('\n')
        && (all(Label::is_name) || all(Label::is_address) || all(|label| label == Label::Company))
}
