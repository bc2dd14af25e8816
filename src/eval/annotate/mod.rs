//! How many leaves and sub-trees a method gets right.
//!
//! A sub-tree is an element that holds elements. It is right if the output has that element with
//! the same structure over the same leaves, all the way down. Elements without text do not count.

pub(crate) mod baselines;

use rustc_hash::FxHashSet;

use crate::annotate::{
    Annotator, Child, Dtd, Evidence, Example, Features, Label, Model, Node, Pins,
};
use crate::{Error, Result};
use baselines::{Memm, likeliest, likeliest_sequences, sequential};

/// How many label sequences the sequential method tries.
const SEQUENCES: usize = 100;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Tally {
    pub pages: usize,
    /// The pages that got a tree.
    pub trees: usize,
    /// The pages whose tree is wholly right.
    pub right_pages: usize,
    /// The other pages, where joint decoding shows no doubt.
    pub silent_pages: usize,
    pub leaves: usize,
    pub right_leaves: usize,
    pub subtrees: usize,
    pub right_subtrees: usize,
}

impl Tally {
    pub fn add(&mut self, gold: &Example, labels: &[Label], tree: Option<&Node>) {
        self.pages += 1;
        self.trees += usize::from(tree.is_some());
        self.leaves += labels.len();
        self.right_leaves += gold.labels().iter().zip(labels).filter(|(a, b)| a == b).count();
        let (wanted, found) = (without_blanks(&gold.tree), tree.map(without_blanks));
        self.right_pages += usize::from(found.as_ref() == Some(&wanted));
        let found: FxHashSet<&Node> = found.iter().flat_map(Node::descendants).collect();
        for node in wanted.descendants().into_iter().filter(|it| it.elements().next().is_some()) {
            self.subtrees += 1;
            self.right_subtrees += usize::from(found.contains(node));
        }
    }

    fn add_tree(&mut self, gold: &Example, tree: &Node) {
        self.add(gold, &tree.labels(gold.page.leaves.len()), Some(tree));
    }

    fn add_joint(
        &mut self,
        gold: &Example,
        annotator: &Annotator,
        evidence: &Evidence,
    ) -> Result<()> {
        let (pins, right_before) = (Pins::new(), self.right_pages);
        let annotation = annotator.annotate(evidence, &pins)?;
        self.add_tree(gold, &annotation.tree);
        let doubts = || annotation.doubts(&annotator.probabilities(evidence, &pins), &pins);
        self.silent_pages += usize::from(self.right_pages == right_before && doubts().is_empty());
        Ok(())
    }
}

fn without_blanks(node: &Node) -> Node {
    let kept = node.children.iter().filter(|child| child.extent().is_some());
    let children = kept.map(|child| match child {
        Child::Element(inner) => Child::Element(without_blanks(inner)),
        leaf => leaf.clone(),
    });
    Node { element: node.element, children: children.collect() }
}

/// Measures joint decoding with a trained model.
pub fn measure(annotator: &Annotator, examples: &[Example]) -> Result<Tally> {
    let mut tally = Tally::default();
    for example in examples {
        tally.add_joint(example, annotator, &annotator.weigh(&example.page)?)?;
    }
    Ok(tally)
}

/// Cross-validates each method; `folds` has the fold of each example. Joint decoding comes last.
pub fn compare_methods(
    examples: &[Example],
    folds: &[usize],
    dtd: &Dtd,
    features: Features,
) -> Result<[(&'static str, Tally); 5]> {
    let [mut alone, mut markov, mut in_turn, mut markov_joint, mut joint] = [Tally::default(); 5];
    for fold in std::collections::BTreeSet::from_iter(folds) {
        let part = |is_held_out: bool| -> Vec<&Example> {
            let chosen = examples.iter().zip(folds).filter(|it| (it.1 == fold) == is_held_out);
            chosen.map(|(example, _)| example).collect()
        };
        let training = part(false);
        if training.is_empty() {
            return Err(Error::new(
                "cross-validation needs two folds. Give more pages, or --model.",
            ));
        }
        let model = Model::train(&training, dtd, features)?;
        let (classes, memm) = (model.labels(dtd)?, Memm::train(&training, dtd, features)?);
        let annotator = Annotator::new(dtd.clone(), model)?;
        for example in part(true) {
            let evidence = annotator.weigh(&example.page)?;
            let best = evidence.leaves.iter().map(|leaf| annotator.labels()[likeliest(leaf)]);
            let best: Vec<Label> = best.collect();
            alone.add(example, &best, None);
            joint.add_joint(example, &annotator, &evidence)?;
            // Where it finds no parse, the sequential method keeps the classifier's labels.
            let sequences = likeliest_sequences(&evidence.leaves, SEQUENCES);
            let parse = sequential(
                &annotator.unfolded.pcfg,
                &annotator.likelihoods(&evidence, &Pins::new()),
                sequences,
            );
            match parse.and_then(|parse| parse.tree) {
                Some(parse) => in_turn.add_tree(example, &annotator.unfolded.tree(&parse)),
                None => in_turn.add(example, &best, None),
            }
            let (path, marginals) = memm.decode(&example.page);
            markov.add(example, &Vec::from_iter(path.iter().map(|&class| classes[class])), None);
            markov_joint.add_joint(example, &annotator, &annotator.evidence(marginals))?;
        }
    }
    Ok([
        ("classifier", alone),
        ("memm", markov),
        ("sequential", in_turn),
        ("memm-joint", markov_joint),
        ("joint", joint),
    ])
}
