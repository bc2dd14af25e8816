use std::collections::BTreeSet;

use fastrand::Rng;

use super::relayout::relayout;
use super::{invent, remix, style, written_examples};
use crate::contact::{Example, Label};
use crate::synth::template::{Expander, SECTIONS};
use crate::text::{slice, tokenize};

fn invented(seed: u64, count: usize) -> Vec<Example> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| invent(&mut rng)).collect()
}

fn laid_out_anew(examples: &[Example], seed: u64) -> Vec<Example> {
    let mut rng = Rng::with_seed(seed);
    examples.iter().map(|example| relayout(example, &mut rng)).collect()
}

fn values(example: &Example) -> impl Iterator<Item = (Label, &str)> {
    example.spans.iter().map(|span| (span.label, slice(&example.text, span.start, span.end)))
}

fn countries() -> impl Iterator<Item = &'static str> {
    SECTIONS.keys().copied().filter(|name| name.starts_with(char::is_uppercase))
}

#[test]
fn a_seed_gives_the_same_contacts() {
    let examples = invented(1, 200);
    assert_eq!(examples, invented(1, 200));
    assert_ne!(examples, invented(2, 200));
    assert_eq!(laid_out_anew(&examples, 3), laid_out_anew(&examples, 3));
}

#[test]
fn spans_are_apart_on_one_line_and_on_token_edges() {
    let mut examples = invented(4, 4000);
    examples.extend(laid_out_anew(&examples[..1500], 5));
    let empty = examples.iter().filter(|example| example.text.trim().is_empty());
    assert!(empty.count() * 2000 < examples.len());
    for example in &examples {
        let (tokens, markup, mut done) = (tokenize(&example.text), example.to_markup(), 0);
        for span in &example.spans {
            let first = tokens.iter().find(|token| token.start == span.start);
            let last = tokens.iter().find(|token| token.end == span.end);
            let on_one_line = first.zip(last).is_some_and(|(first, last)| first.line == last.line);
            assert!(on_one_line && done <= span.start, "{span:?} in\n{markup}");
            done = span.end;
        }
    }
}

#[test]
fn a_number_without_a_cue_is_home_only_for_a_person_with_no_role() {
    let mut examples = invented(6, 4000);
    examples.extend(laid_out_anew(&examples, 7));
    let mut seen = BTreeSet::new();
    for example in &examples {
        let is_role = |label| matches!(label, Label::Company | Label::Department | Label::JobTitle);
        let is_business = values(example).any(|(label, _)| is_role(label))
            || !values(example).any(|(label, _)| label.is_name());
        let expected = if is_business { Label::WorkPhone } else { Label::HomePhone };
        for (label, number) in values(example).filter(|(label, _)| label.is_phone()) {
            let is_plain = |(above, line): (&str, &str)| match line.strip_suffix(number) {
                // A form may put the caption on the line above.
                Some("") => values(example).any(|(_, value)| above.ends_with(value)),
                Some(cue) => ["Tel: ", "Phone: ", "T: "].contains(&cue),
                None => false,
            };
            if example.text.lines().zip(example.text.lines().skip(1)).any(is_plain) {
                assert_eq!(label, expected, "{number} in\n{}", example.to_markup());
                seen.insert(label);
            }
        }
    }
    assert_eq!(seen.len(), 2);
}

#[test]
fn every_label_style_and_country_occurs() {
    let examples = invented(8, 6000);
    let labels: BTreeSet<Label> = examples.iter().flat_map(values).map(|value| value.0).collect();
    assert_eq!(labels, Label::fields().collect());
    let (styles, places): (BTreeSet<&str>, BTreeSet<&str>) =
        examples.iter().filter_map(|example| example.source.split_once('/')).unzip();
    assert_eq!(styles, style::STYLES.iter().map(|style| style.name).collect());
    assert_eq!(places, countries().collect());
}

#[test]
fn every_country_can_write_every_value() {
    let rules = "Name Job Company department unit address locality main_number mobile_number \
                 Email website sentence opening footer";
    let mut rng = Rng::with_seed(9);
    for country in countries() {
        for _ in 0..40 {
            let mut expander = Expander::living_in(country, &mut rng);
            for rule in rules.split(' ') {
                assert!(!expander.write(rule).is_empty(), "{country} wrote no {rule}");
            }
        }
    }
}

#[test]
fn a_new_layout_keeps_the_id_and_gives_real_values_their_labels() {
    let markup = "{first_name|Ottilie} {last_name|Vexmoor}\n{company|Quillby Tiles}\n\
                  {street|7 Kiln Row}\n{city|Harbleton}\nCell: {mobile|555-0142}";
    let original = Example { id: "a".into(), ..Example::from_markup(markup).unwrap() };
    let examples = laid_out_anew(&vec![original.clone(); 300], 10);
    for example in &examples {
        assert_eq!(example.id, original.id);
        for (label, value) in values(example) {
            let real = values(&original).find(|real| real.1.eq_ignore_ascii_case(value));
            // A spreadsheet row has no cue to make a number a mobile.
            let lost_cue = label.is_phone() && !example.text.contains('\n');
            assert!(lost_cue || real.is_none_or(|real| real.0 == label), "{}", example.to_markup());
        }
    }
    let texts: BTreeSet<&str> = examples.iter().map(|example| example.text.as_str()).collect();
    assert!(texts.len() > 250, "only {} layouts", texts.len());
}

#[test]
fn any_example_can_be_laid_out_anew() {
    let fragments =
        ["", "no contact here", "{company|quillby}", "{city|Lund}", "{suffix|Jr.}", "{fax|1}"];
    let mut examples = written_examples();
    for markup in fragments {
        examples.extend(vec![Example::from_markup(markup).unwrap(); 50]);
    }
    for (old, new) in examples.iter().zip(laid_out_anew(&examples, 11)) {
        assert_eq!(old.spans.is_empty(), new.spans.is_empty(), "{}", old.to_markup());
        assert!(values(&new).all(|(_, value)| !value.is_empty() && !value.contains('\n')));
    }
}

#[test]
fn a_remix_moves_a_name_with_its_address_and_a_company_with_its_domain() {
    let [own, donor] = [
        "Ottilie\n{first_name|Ottilie} {last_name|Vexmoor}\n{company|Quillby}\n{email|ottilie@quillby.example}",
        "{company|Tarn Ltd}, {first_name|Ines} {last_name|Varga}, {email|iv@tarn.example}",
    ]
    .map(|markup| Example::from_markup(markup).unwrap());
    let mut rng = Rng::with_seed(1);
    let texts: BTreeSet<String> = (0..200).map(|_| remix(&own, &donor, &mut rng).text).collect();
    for text in &texts {
        assert_eq!(text.starts_with("Ines"), text.contains("ines@"), "{text}");
        assert_eq!(text.contains("Tarn Ltd"), text.contains("@tarn."), "{text}");
    }
    assert!(texts.contains("Ines\nInes Varga\nTarn Ltd\nines@tarn.example"));
}
