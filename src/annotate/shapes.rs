//! What the known values of each class have in common, and how much it costs a leaf to differ.
//!
//! The classifier only tells the classes apart, so it gives one of them even to a text that is like
//! none. This is the other half: if every known address has an `@`, a text without one is hardly an
//! address. The chance of a new trait is estimated from how often the examples brought one, as in
//! Witten-Bell smoothing, so a class whose values vary demands little.
//!
//! Models hold the hashes of these traits, so none may change its meaning.

use std::collections::BTreeSet;

use super::features::{Features, LONGEST, style};
use super::lines::{Line, line_of_each_leaf};
use super::page::Page;
use crate::Result;
use crate::learn::{Feature, ModelReader, ModelWriter, Vocabulary};
use crate::text::{Kind, fold, slice, tokenize};

/// More words before a colon are a sentence rather than a caption.
const MOST_CAPTION_WORDS: usize = 3;
/// A number among more letters is part of a sentence, and does not make the text a code.
const MOST_CODE_LETTERS: usize = 29;
const EMAIL: Feature = Feature::named("email");
const LINK: Feature = Feature::named("link");
const NO_CAPTION: Feature = Feature::named("no caption");

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trait {
    /// An e-mail address, a link, a number, a code such as `Room 12`, or words.
    Kind,
    /// Of its line, in doublings.
    Length,
    /// What it starts with, as in `Fax: 555-0100`.
    Caption,
    /// The tags around its line.
    Style,
}

impl Trait {
    const ALL: [Trait; 4] = [Trait::Kind, Trait::Length, Trait::Caption, Trait::Style];

    /// The chance that a second value differs in this from a first that has `known`.
    fn chance_to_vary(self, known: Feature) -> f32 {
        match self {
            // These have a syntax, whereas a room may be `12`, `B12` or `Annex`.
            Trait::Kind if known == EMAIL || known == LINK => 1e-4,
            Trait::Kind => 0.03,
            Trait::Caption | Trait::Style => 0.1,
            Trait::Length => 0.3,
        }
    }

    fn of_class(self, class: usize, value: Feature) -> Feature {
        value.with(self as usize).with(class)
    }

    /// Its index in [`Shapes::escapes`].
    fn slot(self, class: usize) -> usize {
        class * Trait::ALL.len() + self as usize
    }
}

/// A leaf as it is compared with the known values.
struct Shape {
    /// In the order of [`Trait::ALL`].
    traits: [Feature; 4],
    /// Half and twice its length, which count as known once its own is.
    near_lengths: [Feature; 2],
    /// Its text together with its style.
    whole: Feature,
}

/// A version 1 model has none, and then every leaf fits every class.
#[derive(Debug, Clone, Default)]
pub struct Shapes {
    /// Each value of a trait that a class is known to have.
    known: Vocabulary,
    /// For each class and trait, the chance of a value that is not known.
    escapes: Vec<f32>,
    /// The texts that the examples have only outside their elements, such as captions and menus.
    boilerplate: Vocabulary,
}

/// How a leaf compares with the examples.
pub struct Fit {
    pub is_boilerplate: bool,
    /// For each class, the chance that a value differs from the known ones as this does, or 1.
    pub classes: Vec<f32>,
}

/// A page with the class of each leaf. There is none for a leaf that is left out.
pub type Classified<'a> = (&'a Page, Vec<Option<usize>>);

impl Shapes {
    /// Each of the `examples` is all the versions of one page, which count as one observation.
    pub fn learn<'a>(
        examples: impl Iterator<Item = &'a [Classified<'a>]>,
        classes: usize,
        features: Features,
    ) -> Shapes {
        let escapes = vec![1.0; classes * Trait::ALL.len()];
        let mut shapes = Shapes { escapes, ..Shapes::default() };
        let (mut sightings, mut kept, mut left_out) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for (example, versions) in examples.enumerate() {
            let leaves = versions.iter().flat_map(|it| shapes_of(it.0).into_iter().zip(&it.1));
            for (shape, &class) in leaves {
                let Some(class) = class else {
                    left_out.insert(shape.whole);
                    continue;
                };
                kept.insert(shape.whole);
                let near = shape.near_lengths.map(|length| (Trait::Length, length));
                let own = Trait::ALL.into_iter().zip(shape.traits);
                for (which, value) in own.clone().chain(near) {
                    shapes.known.intern(which.of_class(class, value));
                }
                sightings.extend(own.map(|(which, value)| ((class, which), value, example)));
            }
        }
        for own in Vec::from_iter(sightings).chunk_by(|a, b| a.0 == b.0) {
            let (class, which) = own[0].0;
            let is_withheld = which == Trait::Style && features == Features::Content;
            // Among values without a caption, a colon is only a colon.
            if !is_withheld && own.iter().all(|sighting| sighting.1 != NO_CAPTION) {
                let surprises = own.chunk_by(|a, b| a.1 == b.1).count() - 1;
                shapes.escapes[which.slot(class)] =
                    (surprises as f32 + which.chance_to_vary(own[0].1)) / own.len() as f32;
            }
        }
        if features == Features::All {
            shapes.boilerplate = left_out.difference(&kept).copied().collect();
        }
        shapes
    }

    /// The fit of each leaf.
    pub fn fits(&self, page: &Page, classes: usize) -> impl Iterator<Item = Fit> {
        let chance = |shape: &Shape, class: usize| -> f32 {
            let traits = Trait::ALL.into_iter().zip(shape.traits);
            let new = traits.filter(|it| self.known.id(it.0.of_class(class, it.1)).is_none());
            new.filter_map(|(which, _)| self.escapes.get(which.slot(class))).product()
        };
        shapes_of(page).into_iter().map(move |shape| Fit {
            is_boilerplate: self.boilerplate.id(shape.whole).is_some(),
            classes: (0..classes).map(|class| chance(&shape, class)).collect(),
        })
    }

    pub fn write(&self, file: &mut ModelWriter) {
        self.known.write(file);
        file.f32s(&self.escapes);
        self.boilerplate.write(file);
    }

    pub fn read(file: &mut ModelReader) -> Result<Shapes> {
        let (known, escapes) = (Vocabulary::read(file)?, file.f32s()?);
        let are_chances = escapes.iter().all(|&escape| 0.0 < escape && escape <= 1.0);
        file.ensure(are_chances, "a probability in it is out of range")?;
        Ok(Shapes { known, escapes, boilerplate: Vocabulary::read(file)? })
    }
}

fn shapes_of(page: &Page) -> Vec<Shape> {
    let shape = |(leaf, line): (usize, &Line)| {
        let (text, style) = (slice(&page.leaves[leaf].text, 0, LONGEST), style(page, line));
        let (caption, value) = match text.split_once(": ") {
            Some((caption, value)) if caption.split(' ').count() <= MOST_CAPTION_WORDS => {
                (Feature::named("caption").with_str(&fold(caption)), value)
            }
            _ => (NO_CAPTION, text),
        };
        let doublings = line.characters.max(1).ilog2() as usize;
        let [half, length, twice] =
            [0, 1, 2].map(|it| Feature::named("length").with(doublings + it));
        Shape {
            traits: [kind(value), length, caption, style],
            near_lengths: [half, twice],
            whole: style.with_str(text),
        }
    };
    line_of_each_leaf(page).iter().enumerate().map(shape).collect()
}

fn kind(text: &str) -> Feature {
    let tokens = tokenize(text);
    let size = |kind| -> usize {
        tokens.iter().filter(|token| token.kind == kind).map(|token| token.end - token.start).sum()
    };
    let digits = text.chars().filter(|c| c.is_numeric()).count();
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    match () {
        _ if 2 * size(Kind::Email) > letters => EMAIL,
        _ if 2 * size(Kind::Link) > letters => LINK,
        _ if digits > letters => Feature::named("number"),
        _ if digits > 0 && letters <= MOST_CODE_LETTERS => Feature::named("code"),
        _ => Feature::named("words"),
    }
}
