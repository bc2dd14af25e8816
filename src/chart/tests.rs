//! Checks the chart against an enumeration of every parse of tiny lattices.

use super::*;
use crate::grammar::{Grammar, Step};

const GRAMMARS: [&str; 3] = [
    "S = '(P | Q)+'\nP = 'a b? | b+'\nQ = 'c (a | P)*'\n[remember]\nS = ['P']",
    "S = 'a S b | S S | c'",
    "S = 'T? c'\nT = '(a | b)* a (a | b)'",
];

fn grammar(rules: &str) -> Grammar {
    Grammar::from_toml(&format!("version = 1\nstart = 'S'\n[rules]\n{rules}"), &["a", "b", "c"])
        .unwrap()
}

fn rule_score(Application { rule, start, split, end }: Application) -> f32 {
    fastrand::Rng::with_seed((((rule * 8 + start) * 8 + split) * 8 + end) as u64).f32() * 2.0 - 1.0
}

/// The score of every derivation of `symbol` over exactly these leaves.
fn derivations(grammar: &Grammar, symbol: Symbol, leaves: &[Leaf]) -> Vec<f32> {
    if grammar.is_terminal(symbol) {
        return leaves
            .iter()
            .filter(|leaf| leaves.len() == 1 && leaf.terminal == symbol)
            .map(|leaf| leaf.score)
            .collect();
    }
    let start_of = |symbol: Symbol, at: usize| {
        if grammar.uses()[symbol].only_first && !grammar.is_terminal(symbol) {
            0
        } else {
            leaves[at].start
        }
    };
    let (start, end) = (start_of(symbol, 0), leaves[leaves.len() - 1].end);
    let mut scores = Vec::new();
    for (rule, found) in grammar.rules().iter().enumerate().filter(|(_, rule)| rule.head == symbol)
    {
        let mut add = |lefts: Vec<f32>, last: Symbol, at: usize| {
            let own = rule_score(Application { rule, start, split: start_of(last, at), end });
            for left in lefts {
                scores.extend(
                    derivations(grammar, last, &leaves[at..])
                        .iter()
                        .map(|right| left + right + own),
                );
            }
        };
        match found.step {
            Step::Open => add(vec![0.0], found.child, 0),
            Step::Close { state } => add(vec![0.0], state, 0),
            Step::Extend { state } => (1..leaves.len())
                .for_each(|at| add(derivations(grammar, state, &leaves[..at]), found.child, at)),
        }
    }
    scores
}

/// Every choice of leaves from `position` on.
fn coverings(lattice: &Lattice, position: usize) -> Vec<Vec<usize>> {
    let Some(&skippable) = lattice.skippable.get(position) else { return vec![vec![]] };
    let mut found = if skippable { coverings(lattice, position + 1) } else { vec![] };
    for (index, leaf) in
        lattice.leaves.iter().enumerate().filter(|(_, leaf)| leaf.start == position)
    {
        found.extend(
            coverings(lattice, leaf.end).into_iter().map(|rest| [vec![index], rest].concat()),
        );
    }
    found
}

fn random_lattice(rng: &mut fastrand::Rng) -> Lattice {
    let length = rng.usize(1..=5);
    let spans = (0..length).flat_map(|start| (start + 1..=length).map(move |end| (start, end)));
    let mut leaves: Vec<Leaf> = spans
        .flat_map(|(start, end)| {
            (0..3).map(move |terminal| Leaf { start, end, terminal, score: 0.0 })
        })
        .collect();
    leaves.retain_mut(|leaf| {
        leaf.score = rng.f32() * 4.0 - 2.0;
        rng.f32() < 0.6
    });
    Lattice { leaves, skippable: (0..length).map(|_| rng.bool()).collect(), reach: usize::MAX }
}

#[test]
fn best_parses_and_marginals_equal_exhaustive_search_with_and_without_pins() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut parsed = 0;
    for round in 0..300 {
        let grammar = grammar(GRAMMARS[round % 3]);
        let mut free = random_lattice(&mut rng);
        let pin_rate = if round % 2 == 0 { 0.0 } else { 0.3 };
        let pins: Vec<_> = free
            .skippable
            .iter()
            .map(|_| (rng.f32() < pin_rate).then(|| Some(rng.usize(..4)).filter(|&t| t < 3)))
            .collect();
        (0..pins.len())
            .filter(|&at| pins[at] == Some(None))
            .for_each(|at| free.skippable[at] = true);

        let mut parses = Vec::new();
        for choice in coverings(&free, 0) {
            let leaves: Vec<Leaf> = choice.iter().map(|&index| free.leaves[index]).collect();
            let terminal_at = |at| {
                leaves
                    .iter()
                    .find(|leaf| (leaf.start..leaf.end).contains(&at))
                    .map(|leaf| leaf.terminal)
            };
            if (0..pins.len()).all(|at| pins[at].is_none_or(|pin| pin == terminal_at(at))) {
                let scores = if leaves.is_empty() {
                    vec![0.0]
                } else {
                    derivations(&grammar, grammar.start(), &leaves)
                };
                parses.extend(scores.into_iter().map(|score| (choice.clone(), score)));
            }
        }

        let mut pinned = free.clone();
        pinned.pin(|at| pins[at]);
        let chart = Chart::fill(&grammar, &pinned, true, rule_score);
        let Some((leaves, score)) = parses.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
            assert_eq!(chart.best(), None);
            continue;
        };
        parsed += 1;
        let best = chart.best().unwrap();
        assert_eq!(&best.leaves, leaves);
        let leaf_scores: f32 = leaves.iter().map(|&leaf| free.leaves[leaf].score).sum();
        let replayed = leaf_scores + best.rules.iter().copied().map(rule_score).sum::<f32>();
        assert!((best.score - score).abs() < 1e-4 && (replayed - score).abs() < 1e-4);

        let mass = |keep: &dyn Fn(&[usize]) -> bool| {
            parses
                .iter()
                .filter(|parse| keep(&parse.0))
                .map(|parse| (parse.1 / 2.0).exp())
                .sum::<f32>()
        };
        for (leaf, probability) in chart.leaf_probabilities(2.0).into_iter().enumerate() {
            assert!(
                (probability - mass(&|leaves| leaves.contains(&leaf)) / mass(&|_| true)).abs()
                    < 1e-3
            );
        }
    }
    assert!(parsed > 150, "only {parsed} lattices had a parse");
}

#[test]
fn rule_probabilities_give_the_expected_score_of_exhaustive_search() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..150 {
        let (grammar, lattice) = (grammar(GRAMMARS[round % 3]), random_lattice(&mut rng));
        let scores_of = |choice: Vec<usize>| {
            let leaves: Vec<Leaf> = choice.iter().map(|&index| lattice.leaves[index]).collect();
            if leaves.is_empty() {
                vec![0.0]
            } else {
                derivations(&grammar, grammar.start(), &leaves)
            }
        };
        let scores: Vec<f32> = coverings(&lattice, 0).into_iter().flat_map(scores_of).collect();
        let total: f32 = scores.iter().map(|score| score.exp()).sum();
        let expected: f32 = scores.iter().map(|score| score * score.exp() / total).sum();

        let mut found = 0.0;
        let chart = Chart::fill(&grammar, &lattice, true, rule_score);
        let leaves =
            chart.probabilities(1.0, |used, probability| found += probability * rule_score(used));
        found += leaves.iter().zip(&lattice.leaves).map(|(p, leaf)| p * leaf.score).sum::<f32>();
        assert!((found - expected).abs() < 1e-3, "{found} against {expected}");
    }
}

fn parse_letters(grammar: &Grammar, letters: &str) -> Option<Derivation> {
    let leaves = letters.bytes().zip(0..).map(|(letter, start)| Leaf {
        start,
        end: start + 1,
        terminal: usize::from(letter - b'a'),
        score: 0.0,
    });
    let lattice = Lattice {
        leaves: leaves.collect(),
        skippable: vec![false; letters.len()],
        reach: usize::MAX,
    };
    Chart::fill(grammar, &lattice, false, |_| -1.0).best()
}

#[test]
fn a_binarised_pattern_accepts_what_its_regular_expression_does() {
    for pattern in ["(a | b)* a (a | b)", "a? b* c?", "(a b | a c)+ | c", "((a? b?)+ c)*"] {
        let grammar = grammar(&format!("S = '{pattern}'"));
        let regex = regex::Regex::new(&format!("^({})$", pattern.replace(' ', ""))).unwrap();
        for length in 1..=5 {
            for number in 0..3_u32.pow(length) {
                let letters: String = (0..length)
                    .map(|place| char::from(b'a' + (number / 3_u32.pow(place) % 3) as u8))
                    .collect();
                assert_eq!(
                    parse_letters(&grammar, &letters).is_some(),
                    regex.is_match(&letters),
                    "{pattern} on {letters}"
                );
            }
        }
    }
}

#[test]
fn the_tree_has_the_shape_of_the_rules_as_written() {
    fn outline(grammar: &Grammar, node: &Node) -> String {
        let children: Vec<String> =
            node.children.iter().map(|child| outline(grammar, child)).collect();
        let name = &grammar.names()[node.symbol];
        if children.is_empty() { name.clone() } else { format!("{name}({})", children.join(" ")) }
    }
    let grammar = grammar(GRAMMARS[0]);
    let tree = parse_letters(&grammar, "abcaa").unwrap().tree.unwrap();
    assert_eq!(outline(&grammar, &tree), "S(P(a b) Q(c a a))");
}

#[test]
fn a_beam_of_one_finds_the_best_parse_where_each_symbol_has_one_place() {
    let grammar =
        grammar("S = 'P? (Q | c)+'\nP = 'a+ b?'\nQ = 'R+ T?'\nR = 'a (b | c)*'\nT = 'b+'");
    let mut rng = fastrand::Rng::with_seed(5);
    let mut thinned = 0;
    for _ in 0..100 {
        let length = rng.usize(1..=14);
        let scores: Vec<f32> = grammar.rules().iter().map(|_| -2.0 * rng.f32()).collect();
        let leaves = (0..length * 3).map(|at| Leaf {
            start: at / 3,
            end: at / 3 + 1,
            terminal: at % 3,
            score: rng.f32() * 6.0 - 2.0,
        });
        let leaves = leaves.collect();
        let skippable = (0..length).map(|_| rng.bool()).collect();
        let lattice = Lattice { leaves, skippable, reach: usize::MAX };
        let full = Chart::fill(&grammar, &lattice, false, |used| scores[used.rule]);
        let narrow = Chart::fill_beam(&grammar, &lattice, false, &scores, 1);
        assert!((full.best().unwrap().score - narrow.best().unwrap().score).abs() < 1e-3);
        thinned += usize::from(narrow.items.len() < full.items.len());
    }
    assert!(thinned > 50, "only {thinned} charts were thinned");
}
