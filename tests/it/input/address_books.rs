//! vCard, LDIF and exported JSON are read as they state themselves.

use cardfill::unstable::contact::Reader;
use cardfill::unstable::segment::read_paste;
use cardfill::{Label, Parser, Pin};
use serde_json::json;

use super::{latin_1, parse};
use crate::program::run_in;

fn card(version: &str, properties: &str) -> String {
    format!("BEGIN:VCARD\nVERSION:{version}\n{properties}\nEND:VCARD\n")
}

#[test]
fn each_programs_dialect_is_read() {
    for (version, properties, record) in [
        (
            "2.1",
            "N;QUOTED-PRINTABLE:K=C3=B6h=\nler;Jo\nTEL;WORK;FAX:555-0100",
            "first_name=Jo | last_name=Köhler | fax=555-0100",
        ),
        (
            "2.1",
            "ORG:A\\B, Inc.;Sales\nADR;WORK:;Suite 4;1 Elm St, Rear;Salem",
            "department=Sales | company=A\\B, Inc. | street=1 Elm St, Rear | street=Suite 4 | city=Salem",
        ),
        (
            "3.0",
            "N:Lee;Ann\nitem1.TEL:555-0100\nitem1.X-ABLabel:_$!<Mobile>!$_\nTEL:555-0101",
            "first_name=Ann | last_name=Lee | home_phone=555-0101 | mobile=555-0100",
        ),
        (
            "3.0",
            "FN:Alder\nORG:Alder\nURL:http\\://alder.ex\n ample\nX-SKYPE:alder",
            "company=Alder | web=http://alder.example | im=alder",
        ),
        (
            "4.0",
            "FN:Dr. Mary Smith\nTEL;VALUE=uri;TYPE=\"work,voice\":tel:+1-503-555-0100;ext=12",
            "title=Dr. | first_name=Mary | last_name=Smith | work_phone=+1-503-555-0100 x12",
        ),
        ("3.0", "TEL;TYPE=CELL;X-TEXT=555-0100;X-SUM=0000:555-0199", "mobile=555-0199"),
    ] {
        assert_eq!(parse(&[], card(version, properties)).records(), [record]);
    }
}

#[test]
fn a_card_is_the_same_however_it_was_saved_or_pasted() {
    let clean = card("2.1", "N;CHARSET=Windows-1252:Köhler;Jo\nTITLE:Head of\n  Sales");
    let indented =
        |margin: &str| clean.lines().map(|line| format!("{margin}{line}\n")).collect::<String>();
    let mut folded_in_a_letter = clean.clone().into_bytes();
    let middle = clean.find('ö').unwrap() + 1;
    folded_in_a_letter.splice(middle..middle, *b"\n ");
    for bytes in [
        latin_1(&clean),
        folded_in_a_letter,
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\n\n").into(),
        indented("    ").into(),
        format!("Here is my card:\n\n{}", indented("> ")).into(),
    ] {
        let outcome = parse(&[], &bytes);
        assert_eq!(
            outcome.records(),
            ["first_name=Jo | last_name=Köhler | job_title=Head of Sales"],
            "{bytes:?}"
        );
        assert_eq!(outcome.messages, "");
    }
}

#[test]
fn a_card_that_is_cut_short_or_a_group_is_named_and_joins_no_other() {
    let cards = "BEGIN:VCARD\nN:Lee\n".to_string()
        + &card("4.0", "KIND:group\nFN:Choir")
        + &card("3.0", "N:Chan");
    let outcome = parse(&[], cards);
    assert_eq!(outcome.records(), ["last_name=Lee", "last_name=Chan"]);
    assert!(
        outcome.messages.contains(":1: the card has no END")
            && outcome.messages.contains(":3: the card is a group")
    );
}

#[test]
fn what_has_no_label_is_written_again_where_there_is_a_place() {
    let kept = [
        "UID:urn:uuid:ann-0001",
        "BDAY:1981-04-09",
        "PHOTO;ENCODING=b;TYPE=JPEG:/9j/4AAQ",
        "X-SHOE-SIZE:39",
        "item1.TEL:555-0199",
        "item1.X-ABLabel:_$!<AssistantPhone>!$_",
        "CATEGORIES:Choir,A\\,B",
        "NOTE:Met in May\\nOwes me tea",
    ];
    let source = card("3.0", &format!("N:Lee;Ann\n{}", kept.join("\n")));
    let written = |format: &str, input: &str| run_in(".", &["parse", "--to", format], input).out;
    for again in [written("vcard", &source), written("vcard", &written("json", &source))] {
        assert!(kept.iter().all(|line| again.lines().any(|it| it == *line)), "{again}");
    }
    let contact = &parse(&[], &source).contacts[0];
    assert_eq!(contact["record"], json!({"first_name": ["Ann"], "last_name": ["Lee"]}));
    assert_eq!(
        (&contact["notes"], &contact["tags"]),
        (&json!("Met in May\nOwes me tea"), &json!(["Choir", "A,B"]))
    );
    assert!(
        written("csv", &source)
            .lines()
            .next()
            .unwrap()
            .ends_with(",im,notes,tags,Birthday,Shoe size,Assistant's Phone")
    );
    for format in ["csv", "google", "outlook"] {
        assert!(
            written("vcard", &written(format, &source)).contains("\nBDAY:1981-04-09\r"),
            "{format}"
        );
    }
}

#[test]
fn home_and_work_keep_their_types() {
    let source = card(
        "3.0",
        "ORG:Alder\nEMAIL;TYPE=HOME:a@example.org\nADR;TYPE=WORK:;;;Salem\nADR;TYPE=HOME:;;;Bend",
    );
    let written = |format: &str, input: &str| run_in(".", &["parse", "--to", format], input).out;
    for format in ["vcard", "json", "google", "outlook"] {
        let again = written("vcard", &written(format, &source));
        assert!(again.contains("WORK:;;;Salem") && again.contains("HOME:;;;Bend"), "{again}");
        assert!(again.contains("HOME:a@example.org") || format == "outlook", "{again}");
    }
}

#[test]
fn an_exact_draft_has_no_doubt_and_still_takes_a_pin() {
    let mut draft =
        read_paste(&card("3.0", "N:Fax;Sales\nORG:Mary Smith")).unwrap().drafts.remove(0);
    let mut reader = Reader::new(Parser::new());
    assert!(reader.read(&draft).unwrap().spans.iter().all(|span| span.confidence == 1.0));
    draft.pins.push(Pin { start: 0, end: 5, label: Label::Department });
    let record = reader.read(&draft).unwrap().record;
    assert_eq!(
        [Label::Department, Label::LastName, Label::Company].map(|it| record.values(it)),
        [["Sales"], ["Fax"], ["Mary Smith"]]
    );
}

#[test]
fn ldif_is_unfolded_and_decoded_and_keeps_no_group_or_password() {
    let ldif = "version: 1\n# A comment\ndn: cn=Staff\nobjectClass: groupOfNames\ncn: Staff\n\n\
        dn: uid=jo\nobjectClass: inetOrgPerson\nsn:: S8O2aGxlcg==\ntitle: Head of\n  Sales\nl: Köln\n\
        mozillaHomeLocalityName: Bonn\nuserPassword: hunter2\nroomNumber: 12\ndescription:< file:///notes\n";
    let outcome = parse(&[], ldif);
    assert_eq!(
        outcome.records(),
        ["last_name=Köhler | job_title=Head of Sales | city=Köln | city=Bonn"]
    );
    assert_eq!(outcome.contacts[0]["columns"], json!({"roomNumber": "12"}));
    assert!(outcome.messages.contains("1 of its entries"));
}

#[test]
fn exported_json_is_read_by_its_record_unless_it_is_given_as_requests() {
    let line =
        r#"{"id":"a","record":{"company":["Mary Smith"]},"text":"ann@example.org","spans":[]}"#;
    assert_eq!(parse(&[], line).records(), ["company=Mary Smith"]);
    assert_eq!(parse(&["--from", "jsonl"], line).records(), ["email=ann@example.org"]);
    let outcome = parse(&[], format!("{line}\n{{\"record\":\n{line}\n"));
    assert_eq!((outcome.contacts.len(), outcome.status), (2, 1));
    assert!(outcome.messages.contains("contact 2"));
}
