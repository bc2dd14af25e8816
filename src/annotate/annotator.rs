//! A model joined with its DTD, which turns a page and pins into a valid tree.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::augment::PRIOR_CORRECTION;
use super::dtd::Dtd;
use super::features::Features;
use super::model::{Model, other_dtd};
use super::page::Page;
pub use super::search::Pins;
use super::tree::{Label, Node};
use super::unfold::{MOST_PATHS, Unfolded};
use crate::{Error, Result};

/// No label is less likely than this, so any leaf can be pinned as anything.
const LEAST_PROBABILITY: f32 = 1e-9;
/// The chart's time and memory follow the number of leaves times the number of rules.
const MOST_WORK: usize = 5_000_000;
/// Inside-outside keeps every edge, so beyond this the classifier alone says what is in doubt.
const MOST_WORK_FOR_POSTERIORS: usize = 600_000;
const DOUBTFUL_BELOW: f32 = 0.9;
/// A label that the classifier or the shapes give less than this is a doubt, even if it wins clearly.
const OBJECTION_BELOW: f32 = 0.05;
/// The odds that a text which the examples always leave out is a value this time.
const BOILERPLATE_ODDS: f32 = 0.01;

pub struct Annotator {
    dtd: Dtd,
    pub(crate) model: Model,
    pub(crate) unfolded: Unfolded,
    /// The number of the label of each of the classifier's classes.
    class_labels: Vec<usize>,
    /// Each label's share of the examples' labelled leaves. It is 1 for `none` and for a label that they lack.
    shares: Vec<f32>,
}

/// What the model makes of each leaf on its own. Pins do not change it.
#[derive(Debug, Clone)]
pub struct Evidence {
    /// For each leaf, the probability of each label.
    pub leaves: Vec<Vec<f32>>,
    /// The leaves and labels of which the classifier or the shapes, asked alone, think little.
    objections: FxHashSet<(usize, usize)>,
}

#[derive(Debug, Clone)]
pub struct Annotation {
    pub tree: Node,
    /// For each leaf, an index into [`Annotator::labels`].
    pub labels: Vec<usize>,
    /// The leaves whose label won over an objection, in order.
    pub(super) disputed: Vec<usize>,
}

impl Annotator {
    /// An error about the DTD names its line.
    pub fn new(dtd: Dtd, model: Model) -> Result<Annotator> {
        let root = dtd.id(&model.root).ok_or_else(|| other_dtd(&model.root))?;
        let classes = model.labels(&dtd)?;
        let unfolded = Unfolded::new(&dtd, root, &model.counts)?;
        let number = |class: &Label| {
            let found = unfolded.labels.iter().position(|label| label == class);
            found.ok_or_else(|| {
                Error::new(format!(
                    "the model was trained to fill <{}>, but none of the first {MOST_PATHS} paths from the root leads there. Give the model's DTD, or train a model for a part of the form.",
                    dtd.name(class.element().unwrap_or(root))
                ))
            })
        };
        let class_labels: Vec<usize> = classes.iter().map(number).collect::<Result<_>>()?;
        let sizes =
            class_labels.iter().zip(&model.sizes).filter(|(label, size)| **label > 0 && **size > 0);
        let labelled: f32 = sizes.clone().map(|(_, &size)| size as f32).sum();
        let mut shares = vec![1.0; unfolded.labels.len()];
        sizes.for_each(|(&label, &size)| shares[label] = size as f32 / labelled);
        Ok(Annotator { dtd, model, unfolded, class_labels, shares })
    }

    pub fn dtd(&self) -> &Dtd {
        &self.dtd
    }

    /// The name of the root element.
    pub fn root(&self) -> &str {
        &self.model.root
    }

    /// The labels that a leaf can take. The first is [`Label::None`].
    pub fn labels(&self) -> &[Label] {
        &self.unfolded.labels
    }

    /// A label as people read it.
    pub fn caption(&self, label: usize) -> String {
        match self.labels()[label] {
            Label::None => "none".into(),
            Label::Starts(element) => self.dtd.name(element).into(),
            Label::Continues(element) => format!("more {}", self.dtd.name(element)),
        }
    }

    /// Classifies the leaves. A page that would take too long is refused here, at once.
    pub fn weigh(&self, page: &Page) -> Result<Evidence> {
        let most_leaves = MOST_WORK / self.unfolded.pcfg.scores.len();
        if page.leaves.len() > most_leaves {
            return Err(Error::new(format!(
                "the page has {} pieces of text, and for a DTD this large the limit is {most_leaves}. Split the page, or take unused elements out of the DTD.",
                page.leaves.len()
            )));
        }
        let fits = self.model.shapes.fits(page, self.class_labels.len());
        let (mut leaves, mut objections) = (Vec::new(), FxHashSet::default());
        // A model that was trained without some features has no weight for them.
        for (leaf, (features, fit)) in Features::All.of(page).into_iter().zip(fits).enumerate() {
            let factor = |&label: &usize| {
                if fit.is_boilerplate && label > 0 { BOILERPLATE_ODDS } else { 1.0 }
            };
            let classes = self.model.classifier.probabilities(features);
            let classes = reweighted(&classes, self.class_labels.iter().map(factor));
            for (class, &label) in self.class_labels.iter().enumerate() {
                if classes[class].min(fit.classes[class]) < OBJECTION_BELOW {
                    objections.insert((leaf, label));
                }
            }
            leaves.push(reweighted(&classes, fit.classes.into_iter()));
        }
        Ok(Evidence { objections, ..self.evidence(leaves) })
    }

    /// From the probabilities of the model's classes to those of all labels.
    pub(crate) fn evidence(&self, leaves: Vec<Vec<f32>>) -> Evidence {
        let spread = |classes: Vec<f32>| {
            let mut labels = vec![LEAST_PROBABILITY; self.labels().len()];
            for (&label, probability) in self.class_labels.iter().zip(classes) {
                labels[label] = probability.max(LEAST_PROBABILITY);
            }
            labels
        };
        Evidence {
            leaves: leaves.into_iter().map(spread).collect(),
            objections: FxHashSet::default(),
        }
    }

    /// What the grammar multiplies its own probabilities with. It knows how common each label is, and
    /// counting that twice would drive out the rare ones, so the classifier's share is divided out.
    pub(crate) fn likelihoods(&self, evidence: &Evidence, pins: &Pins) -> Vec<Vec<f32>> {
        let out_or_kept = |(at, leaf): (usize, &Vec<f32>)| match pins.get(&at) {
            Some(0) => [1.0, 0.0],
            Some(_) => [0.0, 1.0],
            None => [leaf[0], leaf[1..].iter().sum()],
        };
        let states: Vec<_> = evidence.leaves.iter().enumerate().map(out_or_kept).collect();
        let correction = if self.model.counts.versions > 1 { PRIOR_CORRECTION } else { 1.0 };
        let scale = |(leaf, [out, kept]): (&Vec<f32>, [f32; 2])| {
            let labels = leaf
                .iter()
                .zip(&self.shares)
                .skip(1)
                .map(|(p, share)| correction * kept * p / share);
            std::iter::once(out * leaf[0]).chain(labels).collect()
        };
        evidence.leaves.iter().zip(self.model.runs.context(&states)).map(scale).collect()
    }

    /// The likeliest valid tree that obeys the pins. Without pins there always is one.
    pub fn annotate(&self, evidence: &Evidence, pins: &Pins) -> Result<Annotation> {
        let parse = self
            .unfolded
            .pcfg
            .best(&self.likelihoods(evidence, pins), pins)
            .and_then(|best| best.tree);
        let tree = self.unfolded.tree(&parse.ok_or_else(|| {
            Error::new("the DTD does not allow the pinned labels in this order or this often.")
        })?);
        let labels = self.numbered(&tree.labels(evidence.leaves.len()));
        let is_disputed = |&leaf: &usize| evidence.objections.contains(&(leaf, labels[leaf]));
        Ok(Annotation { disputed: (0..labels.len()).filter(is_disputed).collect(), labels, tree })
    }

    pub(super) fn numbered(&self, labels: &[Label]) -> Vec<usize> {
        let numbers: BTreeMap<&Label, usize> = self.labels().iter().zip(0..).collect();
        labels.iter().map(|label| numbers.get(label).copied().unwrap_or(usize::MAX)).collect()
    }

    /// The probability of each label for each leaf, given the whole page and the pins.
    pub fn probabilities(&self, evidence: &Evidence, pins: &Pins) -> Vec<Vec<f32>> {
        if evidence.leaves.len() * self.unfolded.pcfg.scores.len() > MOST_WORK_FOR_POSTERIORS {
            return evidence.leaves.clone();
        }
        self.unfolded.pcfg.posteriors(&self.likelihoods(evidence, pins), pins)
    }

    /// Refuses an annotation that has no text although the DTD calls for some.
    pub fn check(&self, annotation: &Annotation) -> Result<()> {
        match self.lacking(annotation).first() {
            Some((element, _)) if annotation.tree.extent().is_none() => Err(Error::new(format!(
                "no valid tree exists: <{}> needs a <{element}>, and nothing on the page is like the examples. Check the page, or add one like it to them.",
                self.dtd.name(annotation.tree.element)
            ))),
            _ => Ok(()),
        }
    }

    /// The elements that are required but got no text, and how often, in the order of the tree.
    pub fn lacking(&self, annotation: &Annotation) -> Vec<(&str, usize)> {
        let mut lacking: Vec<(&str, usize)> = Vec::new();
        for node in annotation.tree.descendants() {
            let element = &self.dtd.elements[node.element];
            match lacking.iter_mut().find(|known| known.0 == element.name) {
                _ if !element.holds_text || !node.children.is_empty() => {}
                Some(known) => known.1 += 1,
                None => lacking.push((&element.name, 1)),
            }
        }
        lacking
    }

    /// The annotation as a document whose DOCTYPE refers to the DTD at `address`, a URI.
    pub fn xml(&self, page: &Page, annotation: &Annotation, address: &str) -> String {
        super::xml::write(&annotation.tree, page, &self.dtd, &self.model.captions, address)
    }
}

/// `probabilities` times `factors`, scaled to add up to 1 again.
fn reweighted(probabilities: &[f32], factors: impl Iterator<Item = f32>) -> Vec<f32> {
    let products: Vec<f32> = probabilities.iter().zip(factors).map(|(p, by)| p * by).collect();
    let total: f32 = products.iter().sum();
    products.iter().map(|product| product / total).collect()
}

impl Annotation {
    /// The leaves without a pin whose label may well be wrong, by these `probabilities`.
    pub fn doubts(&self, probabilities: &[Vec<f32>], pins: &Pins) -> Vec<usize> {
        let is_unsure = |&leaf: &usize| {
            probabilities[leaf][self.labels[leaf]] < DOUBTFUL_BELOW
                || self.disputed.binary_search(&leaf).is_ok()
        };
        (0..self.labels.len()).filter(|leaf| !pins.contains_key(leaf)).filter(is_unsure).collect()
    }
}
