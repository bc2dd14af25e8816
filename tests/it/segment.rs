//! Where contacts begin and end: every person once, and nothing dropped in silence.

use std::collections::BTreeMap;

use cardfill::unstable::contact::{Draft, Reader};
use cardfill::unstable::segment::{CutModel, Finder, Intake, read_paste};
use cardfill::unstable::synth::contacts::invent;
use cardfill::unstable::text::slice;
use cardfill::{Label, Parser, Record};
use serde::Deserialize;

use crate::program::run_in;

const CASES: &str = "tests/fixtures/segment";
const RENEE: &str = "Renée Castellanos\nOperations Manager\nBrightwater Foods, Inc.\n\
                     Tel: (503) 555-0142\nrenee@brightwaterfoods.example";
const OWEN: &str = "Owen Pritchard\nSenior Buyer\nTidewell Marine Ltd\n+44 20 7946 0321\n\
                    owen.pritchard@tidewell.example";

fn record(draft: &Draft) -> Record {
    Reader::new(Parser::new()).read(draft).unwrap().record
}

/// For each contact of a paste, its values of these labels with `|` between them.
fn read(paste: &str, labels: &[Label]) -> Vec<String> {
    let values = |draft: &Draft| {
        assert!(draft.pins.is_empty(), "cutting made a pin in {draft:?}");
        let record = record(draft);
        labels.iter().map(|&label| record.values(label).join("; ")).collect::<Vec<_>>().join("|")
    };
    read_paste(paste).unwrap().drafts.iter().map(values).collect()
}

#[test]
fn each_case_gives_its_contacts() {
    #[derive(Deserialize)]
    struct Case {
        file: String,
        why: String,
        expect: Vec<BTreeMap<Label, Vec<String>>>,
    }
    #[derive(Deserialize)]
    struct Answer {
        record: Record,
    }
    let mut failures = Vec::new();
    for line in std::fs::read_to_string(format!("{CASES}/cases.jsonl")).unwrap().lines() {
        let Case { file, why, expect } = serde_json::from_str(line).unwrap();
        let out = run_in(CASES, &["parse", &file, "--to", "jsonl"], "").out;
        let found: Vec<Answer> =
            out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let agrees = |(wanted, found): (&BTreeMap<Label, Vec<String>>, &Answer)| {
            wanted.iter().all(|(&label, values)| found.record.values(label) == *values)
        };
        if expect.len() != found.len() || !expect.iter().zip(&found).all(agrees) {
            failures.push(format!("{file}: {why}\n{out}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn recipients_are_read_as_each_mail_program_copies_them() {
    for paste in [
        "To: Ann Bell <ann@a.example>; Bo Chan <bo@b.example>",
        "To: Ann Bell <ann@a.example>\nCc: 'Bo Chan' <bo@b.example>;",
        "\"Bell, Ann\" <ann@a.example>,\n\"Chan, Bo (Sales)\" <bo@b.example>",
        "Bell, Ann <ann@a.example>, Chan, Bo <bo@b.example>",
        "Ann Bell (ann@a.example); Bo Chan [mailto:bo@b.example]",
        "Ann Bell <ann@a.example<mailto:ann@a.example>>, Bo Chan <\nbo@b.example>",
    ] {
        let found = read(paste, &[Label::FirstName, Label::LastName, Label::Email]);
        assert_eq!(found, ["Ann|Bell|ann@a.example", "Bo|Chan|bo@b.example"], "{paste}");
    }
    assert_eq!(
        read("ann@a.example, bo@b.example", &[Label::Email]),
        ["ann@a.example", "bo@b.example"]
    );
    for paste in
        ["Bell, Ann; Marsh, Gideon; Ortega, Luis", "Ann Bell, Gideon Marsh and Luis Ortega"]
    {
        assert_eq!(read(paste, &[Label::LastName]), ["Bell", "Marsh", "Ortega"], "{paste}");
    }
    assert_eq!(read("Ann Bell, ann@a.example, abell@b.example", &[Label::LastName]), ["Bell"]);
}

#[test]
fn markup_states_what_a_value_is() {
    let details = "<br>503-555-0142<br>ann@a.example</div>";
    for page in [
        format!(
            "<div class=vcard><b class=fn>Ann Bell</b><br><i class=org>Mavis Wood</i>{details}"
        ),
        format!(
            "<div itemscope itemtype='https://schema.org/Person'><b itemprop=name>Ann Bell</b><br>\
             <i itemprop=worksFor>Mavis Wood</i>{details}"
        ),
        r#"<html><script type="application/ld+json">{"@graph":[{"@type":"Person","name":"Ann Bell",
           "worksFor":{"name":"Mavis Wood"},"email":"mailto:ann@a.example"}]}</script>
           <p>We are closed for the rest of the summer."#
            .into(),
    ] {
        let found = read(&page, &[Label::LastName, Label::Company, Label::Email]);
        assert_eq!(found, ["Bell|Mavis Wood|ann@a.example"], "{page}");
    }
}

#[test]
fn a_detail_that_reaches_no_contact_is_reported() {
    let paste = format!(
        "Hi Owen,\n\nIf the pallets are late, call the depot on 503-555-0199.\n\nBest,\n{RENEE}"
    );
    let leftovers = read_paste(&paste).unwrap().leftovers;
    assert_eq!(leftovers.iter().map(|it| &*it.value).collect::<Vec<_>>(), ["503-555-0199"]);
    let outcome = run_in(".", &["parse"], &paste);
    assert!(outcome.messages.contains("503-555-0199") && !outcome.out.contains("0199"));
    assert!(read_paste(RENEE).unwrap().leftovers.is_empty());
}

#[test]
fn every_address_of_a_scrambled_list_is_in_a_contact_or_left_over() {
    let (mut rng, finder) = (fastrand::Rng::with_seed(3), Finder::default());
    let scraps =
        ["\n", "\n\n", "\t", " é ", "\n> ", "\n-- \n", "\nAssistant: ", "\nTo: ", "; ", " 東"];
    for _ in 0..40 {
        let (mut paste, mut addresses) = (String::new(), Vec::new());
        for line in (0..4).map(|_| invent(&mut rng).text).collect::<Vec<_>>().join("\n").lines() {
            paste += &format!(
                "{line}{}",
                if rng.bool() { "\n" } else { scraps[rng.usize(..scraps.len())] }
            );
            if rng.u8(..6) == 0 {
                addresses.push(format!("desk{}@example.org", addresses.len()));
                paste += &format!(" {} \n", addresses[addresses.len() - 1]);
            }
        }
        let found = finder.in_text(&paste).unwrap();
        let records: Vec<Record> = found.drafts.iter().map(record).collect();
        let values =
            records.iter().flat_map(|it| Label::fields().flat_map(|label| it.values(label)));
        let shown: Vec<&str> = values.chain(found.leftovers.iter().map(|it| &*it.value)).collect();
        assert!(addresses.iter().all(|it| shown.iter().any(|value| value.contains(it))), "{paste}");
    }
}

#[test]
fn a_second_name_within_a_line_is_a_doubt() {
    let drafts = read_paste(
        "Owen Pritchard owen@tidewell.example Renée Castellanos renee@brightwater.example",
    )
    .unwrap()
    .drafts;
    let rest = |draft: &Draft| {
        draft.doubtful_cuts.first().map(|&at| slice(&draft.text, at, at + 5).to_string())
    };
    assert_eq!(drafts.iter().map(rest).collect::<Vec<_>>(), [Some("Renée".into())]);
    assert!(read_paste(OWEN).unwrap().drafts[0].doubtful_cuts.is_empty());
}

#[test]
fn a_thread_keeps_the_newest_job_and_the_older_number() {
    let older = OWEN.replace("Senior Buyer", "Junior Buyer").replace("0321", "0999");
    let message = |signature: &str| {
        format!("The pallets left this morning, as we agreed.\n\nBest,\n{signature}")
    };
    let header = "From: Owen Pritchard\nSent: 4 March 2019\nSubject: Pallets";
    let thread = format!("{}\n\n{header}\n\n{}", message(OWEN), message(&older));
    assert_eq!(
        read(&thread, &[Label::JobTitle, Label::WorkPhone]),
        ["Senior Buyer|+44 20 7946 0321; +44 20 7946 0999"]
    );
    assert!(run_in(".", &["parse"], &thread).messages.contains("1 repeat"));
}

#[test]
fn the_senders_signature_comes_first() {
    let named = format!(
        "Please send the pallets to this buyer, who is expecting them:\n\n{OWEN}\n\n\
                         They should be there by the end of the week.\n\n{RENEE}"
    );
    let forwarded = format!(
        "This is what he said about the pallets.\n\nBest,\n{RENEE}\n\n-----Original Message-----\n\
         From: Owen Pritchard\nSent: 4 March 2019\nSubject: Pallets\n\n\
         On Mon, 4 Mar 2019 at 09:12, Bo Chan wrote:\n> Where are the pallets?\n\n\
         They left this morning, as we agreed.\n\n-- \n{OWEN}"
    );
    for paste in [named, forwarded] {
        assert_eq!(read(&paste, &[Label::LastName]), ["Castellanos", "Pritchard"], "{paste}");
    }
}

#[test]
fn a_profile_gives_the_name_at_its_top_to_the_address_that_spells_it() {
    let biography =
        "<p>She has spent many years on the study of tides, and has written about them.</p>";
    let page = |address| {
        let details = format!("<h2>Contact</h2><p>Tel: 503-555-0142<br>{address}</p>");
        format!("<html><h1>Renée Castellanos</h1>{}{details}", biography.repeat(20))
    };
    let columns = [Label::LastName, Label::Email];
    assert_eq!(
        read(&page("rcastellanos@example.edu"), &columns),
        ["Castellanos|rcastellanos@example.edu"]
    );
    assert!(read(&page("info@example.edu"), &columns).contains(&"|info@example.edu".into()));
}

#[test]
fn a_parse_that_is_passed_on_is_that_of_its_draft() {
    let older = OWEN.replace("0321", "0999");
    let message = |signature| {
        format!("From a@b.example Mon Mar  4 09:12:00 2024\nSubject: x\n\n{signature}\n\n")
    };
    let signatures = [RENEE, OWEN, &older];
    for input in [signatures.join("\n\n"), signatures.map(message).concat()] {
        let events = Intake::default().read_bytes(input.as_bytes()).unwrap();
        let found: Vec<_> = events.iter().filter_map(|event| event.contact()).collect();
        let parses: Vec<_> = found.iter().map(|it| it.parse.clone().map(|it| it.record)).collect();
        // The second has gained a number since it was parsed.
        assert_eq!(parses, [Some(record(&found[0].draft)), None], "{input}");
    }
}

#[test]
fn a_page_gives_its_cards_and_its_repeated_phone_once() {
    let card = |text: &str| {
        format!("<li><h3>{}</p></li>", text.replacen('\n', "</h3><p>", 1).replace('\n', "<br>"))
    };
    let page = format!(
        "<header><a href='tel:5035550100'>(503) 555-0100</a></header><nav><a href=/>Home</a></nav><ul>{}{}</ul>\
         <footer><blockquote>They were a joy to work with.</blockquote><p>Kelp Ltd<br>18 Mill Lane<br>\
         Salem, OR 97301<br>(503) 555-0100<br>info@kelp.example</footer>",
        card(RENEE),
        card(OWEN)
    );
    assert_eq!(
        read(&page, &[Label::LastName, Label::Email]),
        [
            "Castellanos|renee@brightwaterfoods.example",
            "Pritchard|owen.pritchard@tidewell.example",
            "|info@kelp.example"
        ]
    );
}

#[test]
fn pages_and_lists_are_measured() {
    let folder = tempfile::tempdir().unwrap();
    let write =
        |name: &str, content: &str| std::fs::write(folder.path().join(name), content).unwrap();
    write(
        "a.html",
        "<p>Ann Bell<br>Buyer<br>503-555-0142<br><a href='mailto:ann@a.example'>Email</a>",
    );
    let page = |name| {
        format!(
            r#"{{"file":"a.html","contacts":[{{"name":"{name}","emails":["ann@a.example"],"phones":["5550142"]}}]}}"#
        )
    };
    write("gold.jsonl", &[page("Ann Bell"), page("Bo Chan")].join("\n"));
    for flags in [&[][..], &["--copied"], &["--owners"]] {
        let out =
            run_in(folder.path(), &[&["eval", "pages", "gold.jsonl"], flags].concat(), "").out;
        assert!(out.ends_with("f1=50.0 pages_right=50.0 job_title=0.0 bare=0\n"), "{out}");
    }
    let block = |text: &str| {
        let spans = Parser::new().parse(text).unwrap().spans;
        serde_json::json!({"text": text, "spans": spans}).to_string()
    };
    write("blocks.jsonl", &[block(RENEE), block(OWEN)].join("\n"));
    let out = run_in(folder.path(), &["eval", "lists", "blocks.jsonl"], "").out;
    assert_eq!(out, "blocks=2 alone=100.00 in_list=100.00 gap=0.00 extra=0.00 lost=0.00\n");
}

#[test]
fn a_model_of_each_format_opens_and_a_damaged_one_is_refused() {
    for version in 1..=2 {
        let bytes = std::fs::read(format!("tests/fixtures/cuts-v{version}.model")).unwrap();
        let finder = Finder { cuts: CutModel::from_bytes(&bytes).unwrap(), ..Finder::default() };
        assert_eq!(finder.in_text(&format!("{RENEE}\n\n{OWEN}")).unwrap().drafts.len(), 2);
        assert!(CutModel::from_bytes(&bytes[..bytes.len() - 1]).is_err());
    }
}
