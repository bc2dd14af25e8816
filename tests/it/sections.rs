//! Headed pages, through the library and through the program.

use crate::program::{Outcome, run_in};
use cardfill::unstable::sections::{MAX_DEPTH, MAX_LINES, SectionModel, documents_from_jsonl};
use cardfill::unstable::segment::Finder;
use cardfill::unstable::synth::sections::{invent_page, invent_record};
use cardfill::unstable::text::slice;
use serde_json::{Value, json};

const PAGE: &str = include_str!("../../assets/samples/contact-page.txt");
const HTML: &str = include_str!("../fixtures/sections/page.html");
const WHOIS: &str = include_str!("../fixtures/sections/whois.txt");
/// Pages in labels that the shipped model does not have, and a model that was trained on them.
const CLUBS: &str = "tests/fixtures/sections/clubs.jsonl";
const CLUBS_MODEL: &str = "tests/fixtures/sections-v1.model";

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    run_in(".", arguments, input)
}

/// The given columns of each contact that `parse` finds, joined by `|`.
fn contacts(page: &str, columns: &[&str]) -> Vec<String> {
    let out = run(&["parse"], page).out;
    let rows = csv::Reader::from_reader(out.as_bytes()).into_deserialize();
    let cells = |row: std::collections::HashMap<String, String>| {
        columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join("|")
    };
    rows.map(|row| cells(row.unwrap())).collect()
}

#[test]
fn each_owner_of_a_text_is_a_contact_and_inherits_what_it_lacks() {
    assert_eq!(
        contacts(PAGE, &["department", "last_name", "company", "city", "work_phone", "email"]),
        [
            "Press office|Hartnell|Kelp & Copper Ltd|Whitby|01632 960201|press@kelpandcopper.example",
            "Sales||Kelp & Copper Ltd|Whitby|01632 960202|sales@kelpandcopper.example",
            "Registered office||Kelp & Copper Ltd|York||legal@kelpandcopper.example",
        ]
    );
}

#[test]
fn nested_headings_of_html_are_kept_and_its_footer_is_inherited() {
    assert_eq!(
        contacts(HTML, &["department", "last_name", "company", "city", "email"]),
        [
            "Sales; Europe||Larkspur Instruments Inc.|Salem|europe@larkspur.example",
            "Sales; Americas||Larkspur Instruments Inc.|Salem|americas@larkspur.example",
            "Support|Barraclough|Larkspur Instruments Inc.|Salem|ines@larkspur.example",
            "Support|Lindqvist|Larkspur Instruments Inc.|Salem|kofi@larkspur.example",
        ]
    );
}

#[test]
fn the_headings_of_a_record_are_roles_and_its_registrar_is_nobody() {
    assert_eq!(
        contacts(WHOIS, &["job_title", "last_name", "email"]),
        [
            "Registrant|Oyelaran|marit@kelpandcopper.example",
            "Administrative Contact|Wrenfield|tobias@kelpandcopper.example",
            "Technical Contact|Castellan|noc@lanternhost.example",
        ]
    );
}

#[test]
fn dashes_and_country_codes_in_a_record_are_no_sign_off() {
    let record = WHOIS.replace(" GB\n", " BR\n") + "--\n";
    assert_eq!(contacts(&record, &["last_name"]), ["Oyelaran", "Wrenfield", "Castellan"]);
}

#[test]
fn a_record_without_headings_is_split_by_its_keys() {
    let record = "Domain Name: KELP.EXAMPLE\nRegistrant Name: Marit Oyelaran\n\
                  Registrant Email: marit@kelp.example\nTech Name: Priya Castellan\n\
                  Tech Email: noc@lantern.example\n";
    assert_eq!(
        contacts(record, &["job_title", "email"]),
        ["Registrant|marit@kelp.example", "Tech|noc@lantern.example"]
    );
}

#[test]
fn every_way_to_write_a_heading_gives_the_same_owners() {
    for layout in [
        "TITLE\nTel: PHONE\n\n",
        "TITLE\nTel: PHONE\n",
        "TITLE:\n    Tel: PHONE\n",
        "## TITLE\n\nPHONE\n\n",
        "TITLE\n-----\nPHONE\n\n",
        "NUMBER. TITLE\nPhone: PHONE\n",
        "TITLE: PHONE\n",
        "TITLE ...... PHONE\n",
        "<h3>TITLE</h3><hr><p>Tel: PHONE</p>",
    ] {
        let section = |(title, number): (&str, &str)| {
            let phone = format!("020 7946 000{number}");
            layout.replace("TITLE", title).replace("NUMBER", number).replace("PHONE", &phone)
        };
        let page = [("Sales", "1"), ("Returns", "2")].map(section).concat();
        let found = contacts(&page, &["department", "work_phone"]);
        assert_eq!(found, ["Sales|020 7946 0001", "Returns|020 7946 0002"], "{page}");
    }
}

#[test]
fn captions_name_no_owner_and_a_number_amid_a_sentence_is_kept() {
    let page = "<h1>Kelp Ltd</h1><h2>Repairs</h2><h3>Phone</h3><p>020 7946 0001</p>\
                <h3>Email</h3><p>fix@kelp.example</p>\
                <h2>Claims</h2><p>To report a loss, call 020 7946 0002, day or night.</p>";
    assert_eq!(
        contacts(page, &["department", "work_phone", "email"]),
        ["Repairs|020 7946 0001|fix@kelp.example", "Claims|020 7946 0002|"]
    );
}

#[test]
fn a_draft_has_its_heading_first_and_then_whole_lines() {
    let drafts = Finder::default().in_text(PAGE).unwrap().drafts;
    let text = "Sales\nTel: 01632 960202\nEmail: sales@kelpandcopper.example\n\
                Kelp & Copper Ltd\n14 Chandlers Walk\nWhitby YO21 3QT";
    assert_eq!(drafts[1].text, text);
}

#[test]
fn signatures_and_messages_get_no_headings() {
    let offices = "Maria Okonkwo\nPartner\nOkonkwo & Hale LLP\n\nLondon office\n30 Cannon Street\n\
                   T: +44 20 7946 0500\n\nLeeds office\n14 Park Row\nT: +44 113 496 0100";
    let message = format!("Hi Bo,\n\nHere they are.\n\n{PAGE}\nBest regards,\nAnn");
    for text in [
        include_str!("../../assets/samples/signature.txt"),
        include_str!("../../assets/samples/business.txt"),
        include_str!("../../assets/samples/several.txt"),
        include_str!("../../assets/samples/message.txt"),
        offices,
        &message,
    ] {
        let drafts = Finder::default().in_text(text).unwrap().drafts;
        assert!(!drafts.is_empty() && drafts.iter().all(|it| it.stated.is_empty()), "{drafts:?}");
    }
}

#[test]
fn sections_prints_each_owner_and_leaves_out_an_empty_section() {
    let out = run(&["sections"], PAGE).out;
    let titles: Vec<_> = out.split("\n\n").filter_map(|block| block.lines().next()).collect();
    assert_eq!(titles, ["(no heading)", "Press office", "Sales", "Registered office"]);
    let sales = "Sales\n  phone         01632 960202\n  email         sales@kelpandcopper.example\n  \
                 organization  Kelp & Copper Ltd  (inherited)\n";
    assert!(out.contains(sales), "{out}");
    let out = run(&["sections"], HTML).out;
    assert!(out.contains("Sales > Americas\n") && !out.contains("Internships"), "{out}");
}

#[test]
fn a_page_without_headings_has_one_owner() {
    let text = "Kelp & Copper Ltd\nTel: 01632 960200\nhello@kelp.example";
    for page in [text.to_string(), format!("<html><p>{}</p>", text.replace('\n', "<br>"))] {
        let expected = "(no heading)\n  organization  Kelp & Copper Ltd\n  \
                        phone         01632 960200\n  email         hello@kelp.example\n";
        assert_eq!(run(&["sections"], &page).out, expected);
        assert_eq!(contacts(&page, &["email"]), ["hello@kelp.example"]);
    }
}

#[test]
fn pages_past_the_limits_are_refused() {
    let nested = |line: fn(usize) -> String| (1..MAX_DEPTH + 3).map(line).collect::<String>();
    for (page, cause) in [
        (nested(|depth| " ".repeat(depth) + "Desk:\n"), "limit of 32 levels"),
        (nested(|depth| "#".repeat(depth) + " Desk\n"), "limit of 32 levels"),
        (nested(|depth| "1.".repeat(depth) + " Desk\n"), "limit of 32 levels"),
        ("x\n".repeat(MAX_LINES + 1), "limit of 20000 lines"),
        (" \n".into(), "standard input is empty"),
    ] {
        let outcome = run(&["sections"], page);
        assert!(outcome.status == 1 && outcome.messages.contains(cause), "{}", outcome.messages);
    }
}

#[test]
fn escapes_in_a_page_do_not_reach_the_terminal() {
    let out = run(&["sections"], PAGE.replace("Sales", "Sales\x1b]0;x\x07")).out;
    assert!(out.contains("960202") && !out.contains(['\x1b', '\x07']), "{out}");
}

#[test]
fn each_line_of_json_is_answered_in_the_whois_labels() {
    let text = format!("% Zoë\n{WHOIS}");
    let input = format!(
        "{}\n{{\"id\":2}}\n{}\n",
        json!({"id": "a", "text": text}),
        json!({"id": 3, "text": ""})
    );
    let outcome = run(&["sections", "--from", "jsonl"], input);
    let answers: Vec<Value> = outcome.out.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!((answers.len(), outcome.status), (3, 1));
    assert!(answers[1]["error"].is_string() && answers[2]["spans"] == json!([]));
    let first = &documents_from_jsonl("out", &answers[0].to_string()).unwrap()[0];
    let emails = first.spans.iter().filter(|span| span.label.ends_with(".email"));
    assert_eq!(
        emails.map(|span| (&*span.label, slice(&text, span.start, span.end))).collect::<Vec<_>>(),
        [
            ("registrant.email", "marit@kelpandcopper.example"),
            ("admin.email", "tobias@kelpandcopper.example"),
            ("tech.email", "noc@lanternhost.example"),
        ]
    );
}

#[test]
fn any_labels_can_be_trained_and_measured_and_an_old_model_still_works() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("clubs.model");
    let model = model.to_str().unwrap();
    assert_eq!(run(&["train", "sections", CLUBS, "-o", model], "").status, 0);
    for model in [model, CLUBS_MODEL] {
        let figures = run(&["eval", "sections", CLUBS, "--model", model], "").out;
        assert!(figures.lines().last().unwrap().contains(" f1=100.00"), "{figures}");
        let page = "Captain:\n  Name: Ivo Brandt\n  Email: ivo@example.org\n";
        let expected =
            "Captain [captain]\n  name          Ivo Brandt\n  email         ivo@example.org\n";
        assert_eq!(run(&["sections", "--model", model], page).out, expected);
    }
}

#[test]
fn bad_training_data_is_named_and_leaves_the_old_model() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("kept.model");
    std::fs::copy(CLUBS_MODEL, &model).unwrap();
    for (data, cause) in [
        (r#"{"text":"ab","spans":[{"start":1,"end":9,"label":"x"}]}"#, ":1: the span 1..9"),
        (r#"{"text":"ab","spans":[{"start":0,"end":2,"label":"x"}]}"#, "at least 3 pages"),
        ("Sales", "must be JSON"),
    ] {
        let outcome = run(&["train", "sections", "-", "-o", model.to_str().unwrap()], data);
        assert!(outcome.status == 1 && outcome.messages.contains(cause), "{}", outcome.messages);
        assert_eq!(std::fs::read(&model).unwrap(), std::fs::read(CLUBS_MODEL).unwrap());
    }
}

#[test]
fn scrambled_pages_give_ordered_spans_and_readable_drafts() {
    let (mut rng, finder) = (fastrand::Rng::with_seed(7), Finder::default());
    let scraps =
        ["\n", "\n\n", ":", "# ", "1.", "é", "（一）", "\t", "---", " - ", "[", "@", "\u{301}"];
    for round in 0..60 {
        let mut text = [invent_page, invent_record][round % 2](&mut rng).text;
        for _ in 0..rng.usize(..30).min(text.len()) {
            let at = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.floor_char_boundary(at + rng.usize(..12));
            text.replace_range(at..end, scraps[rng.usize(..scraps.len())]);
        }
        let spans = SectionModel::shipped().label(&text).unwrap().spans();
        assert!(spans.iter().all(|span| span.start < span.end), "{text}");
        assert!(spans.is_sorted_by(|a, b| a.end <= b.start), "{text}");
        for draft in finder.in_text(&text).unwrap().drafts {
            let length = draft.text.chars().count();
            assert!(draft.stated.iter().chain(&draft.hints).all(|pin| pin.end <= length), "{text}");
        }
    }
}
