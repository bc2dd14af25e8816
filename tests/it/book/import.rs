//! `cardfill import`.

use std::fs;

use cardfill::Label;
use cardfill::unstable::book::Unsaved;

use super::{entries, found};
use crate::cards::{Desk, MAVIS};

/// Writes a file of vCards, each given as its name and its other lines.
fn write_cards(desk: &Desk, cards: &[(&str, &str)]) {
    let card = |(name, rest): &(&str, &str)| {
        format!("BEGIN:VCARD\nVERSION:3.0\nN:{name};;;\n{rest}\nEND:VCARD\n")
    };
    fs::write(desk.path("in.vcf"), cards.iter().map(card).collect::<String>()).unwrap();
}

fn everything(desk: &Desk) -> (Vec<u8>, Vec<String>) {
    (fs::read(desk.path("book")).unwrap(), desk.files("book.unsaved"))
}

#[test]
fn an_import_adds_merges_and_queues_and_a_second_changes_nothing() {
    let desk = Desk::with(&[
        MAVIS,
        "{first_name|Bo} {last_name|Birch}\n{company|Elm}",
        "{first_name|Cy} {last_name|Ash}\n{mobile|555 0133}",
    ]);
    write_cards(
        &desk,
        &[
            ("Wood;Mavis", "EMAIL:mavis@alder.example\nTITLE:Joiner"),
            ("Wood;Mavis", "EMAIL:mavis@alder.example\nTITLE:Owner\nNOTE:Met in Oslo"),
            ("Birch;Bo", "ORG:Fir"),
            ("Ash;Cy", "TEL;TYPE=CELL:555 0133"),
            ("Smith;John", "ORG:Oak\nBDAY:1980-04-01\nUID:card-7"),
            ("Smith;John", "ORG:Yew"),
        ],
    );
    let before = fs::read(desk.path("book")).unwrap();
    let counts = "2 added, 2 merged, 1 already there.\n1 queued for the form";
    assert!(desk.run("import in.vcf --tag fair --dry-run", 0).1.contains(counts));
    assert!(fs::read(desk.path("book")).unwrap() == before && desk.files("") == ["book", "in.vcf"]);

    assert!(desk.run("import in.vcf --tag fair", 0).1.starts_with(counts));
    assert_eq!(found(&desk.book(), "#fair"), ["Cy Ash", "John Smith", "John Smith", "Mavis Wood"]);
    assert_eq!(entries(&desk.book())[0].card.record.values(Label::JobTitle), ["Owner"]);
    assert_eq!(Unsaved::new(&desk.path("book")).waiting()[0].tags, ["fair"]);
    let card = desk.run("export oak --tag FAIR --to vcard", 0).0;
    assert!(
        card.contains("UID:card-7") && card.contains("BDAY") && !card.contains("Yew"),
        "{card}"
    );

    let once = everything(&desk);
    let again = desk.run("import in.vcf --tag fair", 0).1;
    assert!(again.starts_with("0 added, 0 merged, 5 already there.\n1 queued"), "{again}");
    assert!(everything(&desk) == once);
    assert_eq!(desk.run("list --duplicates", 0).0.lines().count(), 2);
}

#[test]
fn imports_are_undone_one_by_one() {
    let desk = Desk::with(&[MAVIS]);
    let mut states = Vec::new();
    for title in ["Joiner", "Owner"] {
        states.push(entries(&desk.book()));
        write_cards(
            &desk,
            &[
                ("Wood;Mavis", &format!("EMAIL:mavis@alder.example\nTITLE:{title}")),
                (title, "ORG:Elm"),
            ],
        );
        desk.run("import in.vcf", 0);
    }
    while let Some(state) = states.pop() {
        assert!(desk.run("import --undo", 0).1.contains("2 contacts"));
        assert_eq!(entries(&desk.book()), state);
    }
    assert!(desk.run("import --undo", 0).1.contains("no import"));
}

#[test]
fn deleting_erases_the_copy_that_an_import_keeps_for_undo() {
    let desk = Desk::with(&[MAVIS]);
    write_cards(&desk, &[("Wood;Mavis", "EMAIL:mavis@alder.example\nTITLE:Owner")]);
    desk.run("import in.vcf", 0);
    desk.book().change(|writer| writer.delete(1)).unwrap();
    assert!(
        !String::from_utf8_lossy(&fs::read(desk.path("book")).unwrap())
            .to_lowercase()
            .contains("mavis")
    );
}

#[test]
fn a_doubtful_parse_waits_for_the_form_and_bad_input_creates_no_book() {
    let desk = Desk::empty();
    desk.run("import gone.vcf", 1);
    assert_eq!(desk.files(""), [""; 0]);
    let two = r#"{"text":"Ann Lee ann.lee@a.example\nRobert Miller robert.miller@b.example"}"#;
    fs::write(desk.path("in.jsonl"), two).unwrap();
    assert!(desk.run("import in.jsonl", 0).1.contains("1 in doubt"));
    assert_eq!((desk.book().count(), Unsaved::new(&desk.path("book")).waiting().len()), (Ok(0), 1));
}

#[test]
fn the_books_own_exports_are_already_there() {
    let desk = Desk::with(&[MAVIS, "{company|Pine Café}\n{work_phone|020 7946 0000}"]);
    for name in ["out.csv", "out.vcf", "out.json", "out.xlsx"] {
        desk.run(&format!("export -o {name}"), 0);
        assert_eq!(
            desk.run(&format!("import {name}"), 0).1,
            "0 added, 0 merged, 2 already there.\n",
            "{name}"
        );
    }
}
