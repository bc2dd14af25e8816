use std::collections::BTreeSet;

use fastrand::Rng;

use super::syntax::{Choice, Part, Source};
use super::{SECTIONS, pools};

/// A misspelt reference would only make its alternative give way, unnoticed.
#[test]
fn every_reference_names_a_rule_or_a_list() {
    fn check(parts: &[Part], unknown: &mut BTreeSet<String>) {
        for part in parts {
            let (name, exists) = match part {
                Part::Reference(Source::Rule(name) | Source::Known(name), _) => {
                    (name, SECTIONS.values().any(|section| section.rules.contains_key(name)))
                }
                Part::Reference(Source::Pool(pool, list), _) => (
                    list,
                    pools::draw(pool.unwrap_or("US"), list, &mut Rng::with_seed(0)).is_some(),
                ),
                Part::Labelled(_, inside) => {
                    check(inside, unknown);
                    continue;
                }
                Part::Choice(choice) => {
                    choice.alternatives.iter().for_each(|parts| check(parts, unknown));
                    continue;
                }
                Part::Text(_) | Part::Random(..) => continue,
            };
            unknown.extend((!exists).then(|| name.to_string()));
        }
    }
    let mut unknown = BTreeSet::new();
    for (_, choice) in SECTIONS.values().flat_map(|section| section.rules.values().flatten()) {
        choice.alternatives.iter().for_each(|parts| check(parts, &mut unknown));
    }
    assert_eq!(unknown, BTreeSet::new());
}

#[test]
fn a_malformed_rule_is_refused() {
    for rule in ["<name", "[a|b", "{city|Lund", "{town|Lund}", "a>", "<name:shout>", "a\\"] {
        assert!(Choice::parse(rule).is_err(), "{rule}");
    }
}
