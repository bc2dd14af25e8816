//! Training, retraining and stored models, on a few of the committed examples.

use cardfill::unstable::chart::{Chart, Lattice, Leaf};
use cardfill::unstable::contact::{Example, Model, SHIPPED_GRAMMAR, contact_grammar};
use cardfill::unstable::eval::contacts::score;
use cardfill::unstable::train::contacts::{Training, retrain_rules, written_examples};
use cardfill::{Label, Parser};

fn parser_of(model: &Model) -> Parser {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, model.to_bytes()).unwrap();
    Parser::from_file(&file).unwrap()
}

fn words_right(parser: &Parser, gold: &[Example]) -> f64 {
    score(
        gold,
        &gold.iter().map(|example| parser.parse(&example.text).unwrap().spans).collect::<Vec<_>>(),
    )
    .words
}

#[test]
fn training_is_repeatable_and_learns() {
    let mut short = written_examples();
    short.retain(|example| example.source == "tricky" && example.text.len() < 70);
    short.truncate(16);
    let train = |effort| {
        let training = Training { effort, augment: false, ..Training::default() };
        training.run(short.clone(), &()).unwrap().0
    };
    assert!(train(0.0001).to_bytes() == train(0.0001).to_bytes());
    assert!(words_right(&parser_of(&train(0.001)), &short) > 75.0);
}

#[test]
fn retraining_chosen_rules_learns_a_new_convention_and_keeps_the_rest() {
    let card = |number: usize| {
        let markup = format!(
            "{{first_name|Ines}} {{last_name|Varga}}\n{{company|Tarn Ltd}}\n{{home_phone|555-01{number:02}}}"
        );
        Example::from_markup(&markup).unwrap()
    };
    let cards: Vec<Example> = (0..60).map(card).collect();
    let retrained = |only: &str| {
        parser_of(&retrain_rules(&Parser::new(), &[only.into()], cards.clone(), 1, &()).unwrap())
    };
    assert_eq!(words_right(&retrained("home_phone"), &[card(99)]), 100.0);
    assert!(words_right(&retrained("Address"), &[card(99)]) < 100.0);
    let unknown = retrain_rules(&Parser::new(), &["Adress".into()], cards, 1, &());
    assert!(unknown.unwrap_err().to_string().contains("no rule or label \"Adress\""));
}

#[test]
fn the_shipped_grammar_derives_every_sequence_of_labels() {
    let (grammar, mut rng) =
        (contact_grammar(SHIPPED_GRAMMAR).unwrap(), fastrand::Rng::with_seed(1));
    let labels = Label::fields().count();
    let pairs = (0..labels * labels).map(|pair| vec![pair / labels, pair % labels]);
    let longer = (0..300).map(|_| (0..rng.usize(1..12)).map(|_| rng.usize(..labels)).collect());
    for sequence in pairs.chain(longer) {
        let leaves = sequence.iter().zip(0..).map(|(&terminal, start)| Leaf {
            start,
            end: start + 1,
            terminal,
            score: 0.0,
        });
        let lattice =
            Lattice { leaves: leaves.collect(), skippable: vec![false; sequence.len()], reach: 3 };
        assert!(Chart::fill(&grammar, &lattice, false, |_| 0.0).best().is_some(), "{sequence:?}");
    }
}

#[test]
fn every_version_of_the_model_and_the_grammar_still_opens() {
    let gold = Example::from_markup(
        "{first_name|Ines} {last_name|Varga}\n{job_title|Sales Manager}\nFax: {fax|503-555-0100}\n{email|ines@example.org}",
    );
    let gold = [gold.unwrap()];
    for version in 1..=2 {
        let parser = Parser::from_file(format!("tests/fixtures/contacts-v{version}.model"));
        assert_eq!(words_right(&parser.unwrap(), &gold), 100.0);
    }
    assert!(
        contact_grammar(include_str!("../fixtures/grammar-v1.toml"))
            .unwrap()
            .symbol("Address")
            .is_some()
    );
}
