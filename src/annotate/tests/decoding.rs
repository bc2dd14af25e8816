use super::super::document::Document;
use super::super::search::Pcfg;
use super::*;
use crate::chart::{Chart, Derivation, Lattice};
use crate::eval::annotate::baselines::{likeliest, likeliest_sequences, sequential};
use crate::grammar::{Grammar, Step};

/// Every sequence of `length` numbers below `base`.
fn sequences(length: usize, base: usize) -> impl Iterator<Item = Vec<usize>> {
    let digits =
        move |number: usize| (0..length as u32).map(move |at| number / base.pow(at) % base);
    (0..base.pow(length as u32)).map(move |number| digits(number).collect())
}

/// The paper's section 5. Each rule is a head, a body and a probability.
const PAPER_RULES: [(&str, &[&str], f32); 12] = [
    ("Book", &["AU", "Section"], 0.3),
    ("Book", &["AU", "SE"], 0.7),
    ("SE", &["Section", "Section"], 0.4),
    ("SE", &["Section", "SE"], 0.6),
    ("Section", &["TI", "ELS"], 0.8),
    ("Section", &["TI", "EL"], 0.2),
    ("ELS", &["EL", "EL"], 0.4),
    ("ELS", &["EL", "ELS"], 0.6),
    ("AU", &["author"], 1.0),
    ("TI", &["title"], 1.0),
    ("EL", &["para"], 0.8),
    ("EL", &["footnote"], 0.2),
];
const PAPER_LABELS: [&str; 5] = ["end", "author", "title", "para", "footnote"];
/// The paper has no label for leaving a leaf out, so that is all but impossible here.
const PAPER_LEAVES: [[f32; 5]; 5] = [
    [1e-9, 0.3, 0.4, 0.1, 0.2],
    [1e-9, 0.2, 0.4, 0.2, 0.2],
    [1e-9, 0.1, 0.3, 0.5, 0.1],
    [1e-9, 0.1, 0.3, 0.2, 0.4],
    [1e-9, 0.2, 0.3, 0.2, 0.2],
];

/// The probability of the best derivation of `labels` from `symbol`, by trying every one.
fn paper_derivation(symbol: &str, labels: &[usize]) -> f32 {
    if PAPER_LABELS.contains(&symbol) {
        return f32::from(labels.len() == 1 && PAPER_LABELS[labels[0]] == symbol);
    }
    let body = |body: &[&str]| match body {
        [left, right] => (1..labels.len())
            .map(|at| {
                paper_derivation(left, &labels[..at]) * paper_derivation(right, &labels[at..])
            })
            .fold(0.0, f32::max),
        _ => paper_derivation(body[0], labels),
    };
    let rules = PAPER_RULES.iter().filter(|rule| rule.0 == symbol);
    rules.map(|rule| rule.2 * body(rule.1)).fold(0.0, f32::max)
}

fn paper_pcfg() -> Pcfg {
    let mut rules = String::from("version = 1\nstart = 'Page'\n[rules]\nPage = 'Book end'\n");
    for group in PAPER_RULES.chunk_by(|a, b| a.0 == b.0) {
        let bodies: Vec<String> = group.iter().map(|rule| rule.1.join(" ")).collect();
        rules += &format!("{} = '{}'\n", group[0].0, bodies.join(" | "));
    }
    let grammar = Grammar::from_toml(&rules, &PAPER_LABELS).unwrap();
    // A head's rules differ in their last symbol, so the closing step carries the probability.
    let score = |step: &crate::grammar::Rule| {
        let (head, last) = (&grammar.names()[step.owner], &grammar.names()[step.child]);
        let rule = PAPER_RULES.iter().find(|rule| rule.0 == head && rule.1.ends_with(&[last]));
        rule.filter(|_| matches!(step.step, Step::Close { .. })).map_or(0.0, |rule| rule.2.ln())
    };
    Pcfg { scores: grammar.rules().iter().map(score).collect(), grammar }
}

/// The labels of a parse of five leaves, each with four candidates.
fn paper_labels(parse: &Derivation) -> Vec<usize> {
    parse.leaves[..parse.leaves.len() - 1].iter().map(|leaf| leaf % 4 + 1).collect()
}

#[test]
fn the_papers_example_has_a_better_tree_than_the_one_it_prints() {
    let joint = |labels: &[usize]| {
        let leaves: f32 = labels.iter().zip(PAPER_LEAVES).map(|(&at, leaf)| leaf[at]).product();
        leaves * paper_derivation("Book", labels)
    };
    let best = sequences(5, 5).max_by(|a, b| joint(a).total_cmp(&joint(b))).unwrap();
    let is_near = |found: f32, wanted: f32| (found / wanted - 1.0).abs() < 1e-3;
    // The paper's winner is author title para title para.
    assert!(is_near(joint(&[1, 2, 3, 2, 3]), 2.58e-5));
    assert!(best == [1, 2, 3, 3, 3] && is_near(joint(&best), 7.078e-5));

    let (pcfg, leaves) = (paper_pcfg(), PAPER_LEAVES.map(Vec::from));
    let parse = pcfg.best(&leaves, &Pins::new()).unwrap();
    assert_eq!(paper_labels(&parse), best);
    assert!(is_near((parse.score + 5.0 * 1e-9_f32.ln()).exp(), joint(&best)));

    assert_eq!(leaves.each_ref().map(|leaf| likeliest(leaf)), [2, 2, 3, 4, 2]);
    assert_eq!(sequential(&pcfg, &leaves, likeliest_sequences(&leaves, 1)), None);
    assert_eq!(
        paper_labels(&sequential(&pcfg, &leaves, likeliest_sequences(&leaves, 200)).unwrap()),
        best
    );
}

fn random_leaves(rng: &mut fastrand::Rng, leaves: usize, labels: usize) -> Vec<Vec<f32>> {
    (0..leaves).map(|_| (0..labels).map(|_| (-9.0 * rng.f32()).exp()).collect()).collect()
}

#[test]
fn the_likeliest_sequences_are_those_of_enumeration() {
    let leaves = random_leaves(&mut fastrand::Rng::with_seed(1), 4, 3);
    let product = |labels: &[usize]| -> f32 { (0..4).map(|at| leaves[at][labels[at]]).product() };
    let mut all: Vec<Vec<usize>> = sequences(4, 3).collect();
    all.sort_by(|a, b| product(b).total_cmp(&product(a)));
    assert_eq!(likeliest_sequences(&leaves, 10), all[..10]);
}

/// DTDs with shared, recursive, mixed, empty and unwritable elements, and an example of each.
const FORMS: [(&str, &str); 4] = [
    (BOOK, "<Book><author>x</author><Section><title>y</title><para/></Section></Book>"),
    (
        "<!ELEMENT r (g, br, g?, (a | u)+)><!ELEMENT g (a, b?)+><!ELEMENT br EMPTY>
         <!ELEMENT a (#PCDATA)><!ELEMENT b (#PCDATA)><!ELEMENT u (#PCDATA)>
         <!ATTLIST u kind (p | q) #REQUIRED>",
        "<r><g><a>x</a></g><br/><a>y</a></r>",
    ),
    (
        "<!ELEMENT s (a, (s | loop)*)><!ELEMENT a (#PCDATA)><!ELEMENT loop (a, loop)>",
        "<s><a>x</a><s><a>y</a></s></s>",
    ),
    ("<!ELEMENT p (#PCDATA | p | l)*><!ELEMENT l (p+)>", "<p>x<l><p>y</p></l></p>"),
];

/// The best parse by the chart without a beam, which the chart's tests hold to enumeration.
fn unthinned(pcfg: &Pcfg, leaves: &[Vec<f32>], pins: &Pins) -> (Option<f32>, Vec<f32>) {
    let lattice: Lattice = super::super::search::lattice(leaves, pins);
    let chart = Chart::fill(&pcfg.grammar, &lattice, true, |used| pcfg.scores[used.rule]);
    (chart.best().map(|best| best.score), chart.leaf_probabilities(1.0))
}

#[test]
fn the_best_tree_is_exact_valid_and_obeys_the_pins() {
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(4), 0);
    for (dtd, example) in FORMS {
        let annotator = trained(dtd, &[("x|y", example)]).unwrap();
        let (pcfg, labels) = (&annotator.unfolded.pcfg, annotator.labels().len());
        assert!(pcfg.scores.iter().all(|score| *score <= 0.0));
        for round in 0..16 {
            let length = rng.usize(1..=if pcfg.scores.len() > 500 { 4 } else { 9 });
            let leaves = random_leaves(&mut rng, length, labels);
            let pins: Pins =
                (0..round % 4).map(|_| (rng.usize(..length), rng.usize(..labels))).collect();
            let (found, wanted) = (pcfg.best(&leaves, &pins), unthinned(pcfg, &leaves, &pins).0);
            assert_eq!(found.is_some(), wanted.is_some());
            let Some(found) = found else {
                refused += 1;
                continue;
            };
            assert!((found.score - wanted.unwrap()).abs() < 1e-3, "{dtd}");

            let tree = annotator.unfolded.tree(&found.tree.unwrap());
            let labels = annotator.numbered(&tree.labels(length));
            let element = |label: usize| annotator.labels()[label].element();
            assert!(pins.iter().all(|(&leaf, &pin)| element(labels[leaf]) == element(pin)));
            let xml = annotator.xml(
                &page(&"<&>|".repeat(length)),
                &Annotation { tree, labels, disputed: Vec::new() },
                "",
            );
            Document::read(&xml, annotator.dtd()).expect(&xml);
        }
    }
    assert!(refused < 16);
}

#[test]
fn posteriors_are_close_to_those_of_the_whole_chart() {
    let annotator = trained(BOOK, &[("x|y", FORMS[0].1)]).unwrap();
    let (pcfg, labels) = (&annotator.unfolded.pcfg, annotator.labels().len());
    let leaves = random_leaves(&mut fastrand::Rng::with_seed(6), 7, labels);
    let wanted = unthinned(pcfg, &leaves, &Pins::new()).1;
    let found = pcfg.posteriors(&leaves, &Pins::new());
    let found = found.iter().flat_map(|leaf| &leaf[1..]);
    assert!(found.zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 0.02));
}

#[test]
fn rule_probabilities_are_smoothed_relative_frequencies() {
    let dtd = "<!ELEMENT r (a+)><!ELEMENT a (#PCDATA)>";
    let annotator =
        trained(dtd, &[("w|x|y|z", "<r><a>w</a><a>x</a><a>y</a><a>z</a></r>")]).unwrap();
    let score = |leaves| {
        annotator
            .unfolded
            .pcfg
            .best(&vec![vec![1.0; 3]; leaves], &pins(&annotator, &vec!["a"; leaves].join("|")))
            .unwrap()
            .score
    };
    // One more `a`: r goes on in 3 of 4 cases, a starts with its text, and a ends after it.
    let wanted = (3.5 / 5.0) * (4.5 / 4.51) * (4.5 / 5.0_f32);
    assert!(((score(3) - score(2)).exp() - wanted).abs() < 1e-4);
}
