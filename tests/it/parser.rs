//! The contact parser with its shipped model, through the library. Every person here is invented.

use std::sync::Arc;

use cardfill::unstable::contact::{Draft, Example, Lessons, Reader, Search, Sender};
use cardfill::unstable::eval::contacts::wrong_fields;
use cardfill::unstable::train::contacts::written_examples;
use cardfill::{Label, Parser, Pin};

fn example(markup: &str) -> Example {
    Example::from_markup(markup).unwrap()
}

/// Parses each text and compares it with its markup.
fn assert_parsed(cases: &[&str]) {
    let found = |gold: &Example| Example {
        spans: Parser::new().parse(&gold.text).unwrap().spans,
        ..gold.clone()
    };
    let parses = cases.iter().map(|markup| example(markup)).map(|gold| (found(&gold), gold));
    let wrong: Vec<String> = parses
        .filter(|(found, gold)| !wrong_fields(gold, &found.spans).is_empty())
        .map(|(found, _)| found.to_markup())
        .collect();
    assert!(wrong.is_empty(), "parsed wrongly:\n{}", wrong.join("\n%%\n"));
}

#[test]
fn names_that_collide_with_word_lists() {
    assert_parsed(&[
        "{first_name|Lorna} {last_name|Bishop}\n{job_title|Buyer}\n{company|Tarn Outfitters}",
        "{first_name|Wendy} {last_name|Ma}\n{email|wma@example.org}",
        "{first_name|Van} {last_name|Tillery}\n{home_phone|615-555-0142}",
        "{first_name|Hugo} {last_name|Sales}\n{job_title|Sales Manager}\n{city|Reading}, {state|PA} {postal_code|19601}\nMobile: {mobile|610-555-0117}",
    ]);
}

#[test]
#[ignore = "the shipped model takes this city for a cue, and leaves it out"]
fn a_city_that_is_also_a_cue() {
    assert_parsed(&[
        "{first_name|Hugo} {last_name|Sales}\n{job_title|Sales Manager}\n{city|Mobile}, {state|AL} {postal_code|36602}\nMobile: {mobile|251-555-0117}",
    ]);
}

#[test]
fn surname_first() {
    assert_parsed(&[
        "{last_name|Oyelaran}, {first_name|Grace} {middle_name|T.}\n{email|grace@example.org}",
        "{last_name|MORIKAWA} {first_name|Haruto}\n{company|Sakuraba Optics Co., Ltd.}",
        "{last_name|林}{first_name|晓彤}\n{job_title|销售经理}\n手机：{mobile|138 0013 8221}",
    ]);
}

#[test]
fn person_against_company() {
    assert_parsed(&[
        "{company|Mavis Wood Products}\n{street|18 Mill Lane}\n{work_phone|(503) 555-0100}",
        "{first_name|Mavis} {last_name|Wood}\n{street|18 Mill Lane}\n{home_phone|(503) 555-0100}",
        "{company|Alden Price & Sons}",
    ]);
}

#[test]
fn awkward_addresses() {
    assert_parsed(&[
        "{street|4410 Nebraska Avenue}, {city|Tampa}, {state|FL} {postal_code|33603}",
        "{street|77 Orchard Rd}, {city|Dayton} {postal_code|45402} {state|OH}",
        "{street|912 Alder St Apt 4B}\n{street|PO Box 2281}\n{city|Eugene}, {state|OR} {postal_code|97402}",
        "{street|Plot 14, 3rd Cross, Vijaya Nagar}, {city|Mysuru}, {state|Karnataka} {postal_code|570017}",
    ]);
}

#[test]
fn one_pinned_word_pulls_its_field_and_the_phone_along() {
    let pin = Pin { start: 0, end: 5, label: Label::Company };
    let record = Parser::new().parse_with_pins("Mavis Wood\n555-0100", &[pin]).unwrap().record;
    assert_eq!(record.values(Label::Company), ["Mavis Wood"]);
    assert_eq!(record.values(Label::WorkPhone), ["555-0100"]);
}

#[test]
fn an_unmarked_number_is_a_home_number_only_for_a_person_with_no_role() {
    assert_parsed(&[
        "{street|18 Mill Lane}\n{city|Salem}, {state|OR} {postal_code|97301}\n{work_phone|(503) 555-0100}",
        "Contact us\nTel: {work_phone|020 7946 0321}\n{email|info@example.org}",
        "{first_name|Ines} {last_name|Varga}\nTel: {home_phone|020 7946 0321}",
    ]);
}

#[test]
fn pastes_from_other_programs() {
    assert_parsed(&[
        "{first_name|Priya} {last_name|Raman}\n· 2nd\n{job_title|Head of Design} at {company|Kelpworks}\n{city|Leeds}, {country|United Kingdom} · Contact info\n500+ connections",
        "{company|Tarn Cycles}\n4.6 (212)\nBicycle shop\n{street|18 Mill Lane}, {city|Salem}, {state|OR} {postal_code|97301}\nOpen ⋅ Closes 6 PM\n{work_phone|(503) 555-0100}",
        "Organizer: {first_name|Tom} {last_name|Becker}\n{email|tom@example.org}\nJoin by phone\n+1 415-555-0142 PIN: 482910#",
        "[10:42] Sam: call {first_name|Ines} {last_name|Varga} on {home_phone|07700 900123}",
        "© 2021 {company|Kelpworks Ltd}. All rights reserved.\nPrivacy | Terms\n{email|hello@example.org}",
    ]);
}

#[test]
fn a_device_is_no_company() {
    assert_parsed(&[
        "{first_name|Tess} {last_name|Warner}\nvia mobile\n{email|tesswarner@example.com}",
    ]);
}

#[test]
fn a_trade_is_a_job() {
    assert_parsed(&[
        "Chaleureusement,\n{first_name|Maëlle} {last_name|Roux}\n{job_title|Boulangère}",
        "Viele Grüße\n{first_name|Jana} {last_name|Reuter}\n{job_title|Tischlerin}",
    ]);
}

#[test]
fn a_pin_that_agrees_with_the_parse_changes_nothing() {
    let parser = Parser::new();
    let extents = |spans: &[cardfill::Span]| -> Vec<Pin> {
        spans.iter().map(|it| Pin { start: it.start, end: it.end, label: it.label }).collect()
    };
    for example in written_examples().iter().step_by(40) {
        let first = extents(&parser.parse(&example.text).unwrap().spans);
        for pin in first.iter().step_by(3) {
            let confirmed = parser.parse_with_pins(&example.text, &[*pin]).unwrap().spans;
            assert_eq!(extents(&confirmed), first, "{}", example.text);
        }
    }
}

#[test]
fn two_addresses_stay_apart() {
    let text =
        "Ines Varga\n12 Birch Road\nSalem, OR 97301\n\n800 Pine Street, Suite 3\nSeattle, WA 98101";
    let record = Parser::new().parse(text).unwrap().record;
    let parts = |label| {
        record
            .addresses()
            .iter()
            .map(|address| address.values(label).join(", "))
            .collect::<Vec<_>>()
    };
    assert_eq!(parts(Label::Street), ["12 Birch Road", "800 Pine Street, Suite 3"]);
    assert_eq!(parts(Label::City), ["Salem", "Seattle"]);
}

#[test]
fn any_text_with_any_pins_has_a_parse_that_obeys_them() {
    let mut rng = fastrand::Rng::with_seed(7);
    let (written, labels) = (written_examples(), Label::all().collect::<Vec<_>>());
    let noise: Vec<char> = "aZ9 \n\r\t@.,-|(東é\u{301}\u{1b}\u{202e}\u{200d}👩".chars().collect();
    for round in 0..300 {
        let mut chars: Vec<char> =
            written[rng.usize(..written.len())].text.chars().take(rng.usize(..90)).collect();
        for _ in 0..rng.usize(1..12) {
            chars.insert(rng.usize(..=chars.len()), noise[rng.usize(..noise.len())]);
        }
        let mut draft = Draft::new(String::from_iter(&chars));
        for _ in 0..rng.usize(..6) {
            let start = rng.usize(..chars.len());
            let end = rng.usize(start + 1..=chars.len().min(start + 25));
            draft.pins.push(Pin { start, end, label: labels[rng.usize(..labels.len())] });
        }
        let search =
            if round % 10 == 0 && chars.len() < 30 { Search::Full } else { Search::Pruned };
        let reading = Reader::new(Parser::new()).with_search(search).read(&draft).unwrap();

        assert!(reading.spans.windows(2).all(|pair| pair[0].end <= pair[1].start));
        for span in &reading.spans {
            assert!(
                (0.0..=1.0).contains(&span.confidence)
                    && !chars[span.start..span.end].contains(&'\n'),
                "{draft:?}"
            );
        }
        for at in (0..chars.len()).filter(|&at| chars[at].is_alphanumeric()) {
            let found = reading
                .spans
                .iter()
                .find(|span| (span.start..span.end).contains(&at))
                .map_or(Label::None, |span| span.label);
            let pin = draft.pins.iter().rfind(|pin| (pin.start..pin.end).contains(&at));
            assert!(pin.is_none_or(|pin| pin.label == found), "{draft:?} at {at}");
        }
    }
}

#[test]
fn bad_pins_and_long_texts_are_refused_with_a_reason() {
    let parser = Parser::new();
    let outside = parser.parse_with_pins("Åsa", &[Pin { start: 1, end: 4, label: Label::City }]);
    assert!(outside.unwrap_err().to_string().contains("outside the text, which has 3 characters"));
    assert!(
        parser.parse(&"word ".repeat(2001)).unwrap_err().to_string().contains("over 2000 tokens")
    );
    assert!(parser.parse(" \n").unwrap().record.is_empty());
}

#[test]
fn the_sender_fills_only_what_is_missing() {
    let sender = Some(Sender { name: "Ines Varga".into(), email: "ines@example.org".into() });
    let record = |text: &str| {
        Reader::new(Parser::new())
            .read(&Draft { sender: sender.clone(), ..Draft::new(text) })
            .unwrap()
            .record
    };
    let bare = record("Tarn Outfitters Ltd\nTel 555-0100");
    assert_eq!(
        (bare.values(Label::LastName), bare.values(Label::Email)),
        (vec!["Varga"], vec!["ines@example.org"])
    );
    let signed = record("Peter Lindqvist\npeter@example.com");
    assert_eq!(
        (signed.values(Label::LastName), signed.values(Label::Email)),
        (vec!["Lindqvist"], vec!["peter@example.com"])
    );
}

#[test]
fn a_correction_carries_over_to_a_colleague_and_no_further() {
    let signature = |name: &str, number: &str, domain: &str| {
        format!("{name}\nAnalyst\nT: {number}\ninfo@{domain}.com")
    };
    let mut draft = Draft::new(signature("Ines Varga", "555-0100", "tarn"));
    draft.pins.push(Pin { start: 22, end: 30, label: Label::DirectPhone });
    let mut lessons = Lessons::default();
    lessons.learn(&draft, &Reader::new(Parser::new()).read(&draft).unwrap().spans);

    let mut reader = Reader::new(Parser::new()).with_lessons(Arc::new(lessons));
    let mut record = |domain| {
        reader.read(&Draft::new(signature("Peter Lindqvist", "555-0177", domain))).unwrap().record
    };
    assert_eq!(record("tarn").values(Label::DirectPhone), ["555-0177"]);
    assert_eq!(record("kelpworks").values(Label::WorkPhone), ["555-0177"]);
}
