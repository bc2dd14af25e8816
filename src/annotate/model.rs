//! What is learnt from examples, and its file. It knows elements by name, and holds no DTD.

use std::collections::BTreeSet;

use super::augment::augmented;
use super::captions::Captions;
use super::classifier::Classifier;
use super::counts::Counts;
use super::dtd::Dtd;
use super::example::Example;
use super::features::Features;
use super::runs::Runs;
use super::shapes::Shapes;
use super::tree::Label;
use crate::learn::{ModelReader, ModelWriter};
use crate::{Error, Result};

const TASK: &str = "annotate";
/// Version 2 added the shapes, and how many versions of each example were counted.
const VERSION: u32 = 2;

#[derive(Debug, Clone)]
pub struct Model {
    pub(super) root: String,
    /// The classifier's classes: an element's name or nothing, and whether the leaf continues it.
    classes: Vec<(String, bool)>,
    /// How many leaves of the examples have each class.
    pub(super) sizes: Vec<usize>,
    pub(super) classifier: Classifier,
    pub(super) shapes: Shapes,
    pub(super) counts: Counts,
    pub(super) runs: Runs,
    pub(super) captions: Captions,
}

/// The labels that the examples use, in order, and the number among them of each example's leaves.
pub(crate) fn classes_of(examples: &[Example]) -> (Vec<Label>, Vec<Vec<usize>>) {
    let labels: Vec<Vec<Label>> = examples.iter().map(Example::labels).collect();
    let used: BTreeSet<Label> = labels.iter().flatten().copied().collect();
    let classes = Vec::from_iter(used);
    let class = |label: &Label| classes.partition_point(|known| known < label);
    let numbers = labels.iter().map(|labels| labels.iter().map(class).collect()).collect();
    (classes, numbers)
}

impl Model {
    pub fn train(examples: &[&Example], dtd: &Dtd, features: Features) -> Result<Model> {
        let Some(first) = examples.iter().find(|example| example.tree.extent().is_some()) else {
            return Err(Error::new("no example has any text. Give a page with its filled XML."));
        };
        let captions = Captions::learn(examples, dtd);
        let (examples, versions) = augmented(examples, dtd);
        let (root, mut counts) = (dtd.name(first.tree.element), Counts::new(versions));
        for Example { tree, .. } in &examples {
            if tree.element != first.tree.element {
                return Err(Error::new(format!(
                    "some examples have the root <{root}>, and some <{}>. Train a model for each.",
                    dtd.name(tree.element)
                )));
            }
            counts.add(tree, dtd);
        }
        let (classes, truths) = classes_of(&examples);
        let leaves = examples.iter().flat_map(|example| features.of(&example.page));
        let mut runs = Runs::default();
        for truth in &truths {
            runs.add_page(truth.iter().map(|&class| classes[class] != Label::None));
        }
        let mut sizes = vec![0; classes.len()];
        truths.iter().flatten().for_each(|&class| sizes[class] += 1);
        let kept = |&class: &usize| (classes[class] != Label::None).then_some(class);
        let pages = examples.iter().zip(&truths);
        let pages = pages.map(|(example, truth)| (&example.page, truth.iter().map(kept).collect()));
        let pages: Vec<_> = pages.collect();
        let named = |label: &Label| {
            let name = label.element().map_or("", |element| dtd.name(element));
            (name.to_owned(), matches!(label, Label::Continues(_)))
        };
        Ok(Model {
            root: root.into(),
            classifier: Classifier::train(leaves.zip(truths.concat()), classes.len(), versions)?,
            classes: classes.iter().map(named).collect(),
            sizes,
            shapes: Shapes::learn(pages.chunks(versions), classes.len(), features),
            counts,
            runs,
            captions,
        })
    }

    /// The label of each class.
    pub(crate) fn labels(&self, dtd: &Dtd) -> Result<Vec<Label>> {
        let label = |(name, continues): &(String, bool)| match dtd.id(name) {
            _ if name.is_empty() => Ok(Label::None),
            Some(element) if dtd.elements[element].holds_text => {
                Ok(if *continues { Label::Continues(element) } else { Label::Starts(element) })
            }
            _ => Err(other_dtd(name)),
        };
        self.classes.iter().map(label).collect()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = ModelWriter::new(TASK, VERSION);
        file.string(&self.root);
        file.count(self.classes.len());
        for ((name, continues), &size) in self.classes.iter().zip(&self.sizes) {
            file.string(name);
            file.count(usize::from(*continues));
            file.count(size);
        }
        self.classifier.write(&mut file);
        self.counts.write(&mut file);
        self.runs.write(&mut file);
        self.captions.write(&mut file);
        self.shapes.write(&mut file);
        file.finish()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Model> {
        let mut file = ModelReader::new(bytes, TASK, VERSION)?;
        let root = file.string()?.into();
        let classes = (0..file.count()?)
            .map(|_| Ok(((file.string()?.into(), file.count()? > 0), file.count()?)));
        let (classes, sizes): (Vec<(String, bool)>, Vec<usize>) = classes.collect::<Result<_>>()?;
        let classifier = Classifier::read(&mut file)?;
        file.ensure(classifier.classes() == classes.len(), "its labels do not fit its weights")?;
        let (counts, runs) = (Counts::read(&mut file)?, Runs::read(&mut file)?);
        let captions = Captions::read(&mut file)?;
        let shapes = if file.version() == 1 { Shapes::default() } else { Shapes::read(&mut file)? };
        Ok(Model { root, classes, sizes, classifier, shapes, counts, runs, captions })
    }
}

pub(super) fn other_dtd(element: &str) -> Error {
    Error::new(format!(
        "the model was trained to fill <{element}>, which this DTD has no place for. Give the model's DTD, or train a model for this one."
    ))
}
