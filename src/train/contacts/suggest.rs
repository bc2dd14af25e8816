//! Finds frequent label patterns that a grammar has no group for.
//!
//! Each example's labels are parsed into its training tree. Where fields of one kind stand together
//! (the parts of an address, say) and the tree needs several groups for them, or where different
//! groups share a line, the grammar lacks an idiom. A person decides which deserve a rule.

use std::collections::BTreeMap;

use super::instance::simplicity;
use crate::Result;
use crate::chart::{Chart, Lattice, Leaf, Node};
use crate::contact::scoring::family;
use crate::contact::{Example, Label, contact_grammar};
use crate::grammar::Grammar;
use crate::text::slice;

/// A pattern that the grammar cuts into several groups.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Suggestion {
    /// The right-hand side of a rule that would hold it.
    pub pattern: String,
    /// The groups that it falls into now.
    pub groups: String,
    pub examples: usize,
}

/// The patterns of `examples` that the rule file `source` lacks, the commonest first.
pub fn suggest_rules(source: &str, examples: &[Example]) -> Result<Vec<Suggestion>> {
    let grammar = contact_grammar(source)?;
    let mut counts = BTreeMap::<(String, String), usize>::new();
    for example in examples {
        let groups = top_groups(&grammar, example);
        let kind = |group: &Node| family(example.spans[group.start].label);
        let share_a_line = |a: &Node, b: &Node| {
            !slice(&example.text, example.spans[a.end - 1].end, example.spans[b.start].start)
                .contains('\n')
        };
        let runs = groups.chunk_by(|a, b| kind(a) == kind(b)).chain(groups.chunk_by(share_a_line));
        let mut found: Vec<(String, String)> =
            runs.filter(|run| run.len() > 1).map(|run| describe(&grammar, example, run)).collect();
        found.sort();
        found.dedup();
        found.into_iter().for_each(|key| *counts.entry(key).or_default() += 1);
    }
    let mut suggestions: Vec<_> = counts
        .into_iter()
        .map(|((pattern, groups), examples)| Suggestion { pattern, groups, examples })
        .collect();
    suggestions.sort_by_key(|suggestion| std::cmp::Reverse(suggestion.examples));
    Ok(suggestions)
}

/// The children of the highest node that has several, with a position for each span.
fn top_groups(grammar: &Grammar, example: &Example) -> Vec<Node> {
    let leaves = example.spans.iter().zip(0..).map(|(span, start)| Leaf {
        start,
        end: start + 1,
        terminal: span.label as usize,
        score: 0.0,
    });
    let lattice = Lattice {
        leaves: leaves.collect(),
        skippable: vec![false; example.spans.len()],
        reach: 100,
    };
    let best = Chart::fill(grammar, &lattice, false, |used| simplicity(grammar, used.rule)).best();
    let mut groups: Vec<Node> = best.and_then(|best| best.tree).into_iter().collect();
    while groups.len() == 1
        && grammar.uses()[groups[0].symbol].only_first
        && !groups[0].children.is_empty()
    {
        groups = groups.remove(0).children;
    }
    groups
}

fn describe(grammar: &Grammar, example: &Example, run: &[Node]) -> (String, String) {
    let labels: Vec<Label> =
        example.spans[run[0].start..run[run.len() - 1].end].iter().map(|span| span.label).collect();
    let pattern: Vec<String> = labels
        .chunk_by(|a, b| a == b)
        .map(|same| format!("{}{}", same[0], if same.len() > 1 { "+" } else { "" }))
        .collect();
    let groups: Vec<&str> =
        run.iter().map(|group| grammar.names()[group.symbol].as_str()).collect();
    (pattern.join(" "), groups.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contact::SHIPPED_GRAMMAR;

    #[test]
    fn a_pattern_is_suggested_until_the_grammar_has_it() {
        let examples = [
            "{city|Lund}\n{country|Sweden}\n{state|Skåne}",
            "{street|1 Elm St}\n{city|Salem} {state|OR}",
        ]
        .map(|markup| Example::from_markup(markup).unwrap());
        let suggestion = Suggestion {
            pattern: "city country state".into(),
            groups: "Address Address".into(),
            examples: 1,
        };
        assert_eq!(suggest_rules(SHIPPED_GRAMMAR, &examples).unwrap(), [suggestion]);
        let extended = SHIPPED_GRAMMAR.replace("Address = \"", "Address = \"city country state | ");
        assert_eq!(suggest_rules(&extended, &examples).unwrap(), []);
    }
}
