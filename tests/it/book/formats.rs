//! The stored formats: earlier versions, newer ones and damage.

use std::fs;

use cardfill::unstable::book::{Book, Order, Query, Unsaved};
use cardfill::unstable::contact::Draft;
use cardfill::{ErrorKind, Label};

use super::{entries, search};
use crate::cards::{Desk, MAVIS, card, fixture};

pub fn format_of(desk: &Desk) -> i32 {
    let database = rusqlite::Connection::open(desk.path("book")).unwrap();
    database.pragma_query_value(None, "user_version", |row| row.get(0)).unwrap()
}

pub fn with_book(name: &str) -> Desk {
    let desk = Desk::empty();
    fs::write(desk.path("book"), fs::read(fixture(name)).unwrap()).unwrap();
    desk
}

#[test]
fn a_damaged_foreign_or_newer_book_is_refused_and_left_untouched() {
    let sound = fs::read(fixture("book-v1.sqlite")).unwrap();
    let patched =
        |at: usize, bytes: &[u8]| [&sound[..at], bytes, &sound[at + bytes.len()..]].concat();
    for (content, message) in [
        (b"name,phone\nAnn,555 0101\n".to_vec(), "not a cardfill contact book"),
        (b"\n".to_vec(), "not a cardfill contact book"),
        (patched(68, b"Othr"), "not a cardfill contact book"),
        (patched(60, &[0, 0, 0, 9]), "newer cardfill (format 9"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (patched(4096, &[0xff; 4096]), "damaged"),
    ] {
        let desk = Desk::empty();
        fs::write(desk.path("book"), &content).unwrap();
        let error = Book::open(&desk.path("book")).unwrap_err().to_string();
        assert!(error.contains(message) && error.contains("--book"), "{error}");
        assert!(desk.run("export", 1).1.contains(message));
        assert!(fs::read(desk.path("book")).unwrap() == content);
        assert_eq!(desk.files(""), ["book"]);
    }
}

#[test]
fn a_book_that_a_newer_copy_upgrades_meanwhile_is_not_written_to() {
    let desk = Desk::empty();
    let book = desk.book();
    rusqlite::Connection::open(book.path())
        .unwrap()
        .pragma_update(None, "user_version", 3)
        .unwrap();
    assert!(book.save(&card(MAVIS)).unwrap_err().to_string().contains("newer cardfill"));
}

#[test]
fn an_export_rescues_every_readable_contact() {
    let names: Vec<String> =
        (0..400).map(|n| format!("{{last_name|Name{n:03}}}\n{MAVIS}")).collect();
    let desk = Desk::with(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let sound = fs::read(desk.path("book")).unwrap();
    let at = |text: &str| sound.windows(text.len()).position(|it| it == text.as_bytes()).unwrap();
    let (middle, last) = (at("\"Name200") / 4096 * 4096, at("\"Name399") / 4096 * 4096);
    let wiped = [&sound[..middle], &[0xff; 4096], &sound[middle + 4096..]].concat();
    let mut garbled = sound.clone();
    garbled[at("\"Name200")] = b'}';
    // A page holds fewer than 10 of these contacts.
    for (content, least) in [
        (&sound[..sound.len() - 4096], 390),
        (&sound[..last], 390),
        (&sound[..last + 999], 390),
        (&wiped, 390),
        (&garbled, 399),
    ] {
        fs::write(desk.path("book"), content).unwrap();
        let message = desk.run("export -o out.csv", 1).1;
        let rows = fs::read_to_string(desk.path("out.csv")).unwrap().lines().count() - 1;
        assert!(
            rows >= least && message.contains(&format!("the {rows} contacts")),
            "{rows}: {message}"
        );
        fs::write(desk.path("out.csv"), "an earlier export").unwrap();
        desk.run("export -o out.csv --force", 1);
        assert_eq!(fs::read_to_string(desk.path("out.csv")).unwrap(), "an earlier export");
        fs::remove_file(desk.path("out.csv")).unwrap();
        assert!(fs::read(desk.path("book")).unwrap() == content);
    }
}

#[test]
fn a_book_of_format_1_is_read_as_it_is_and_upgraded_whole() {
    let desk = with_book("book-v1.sqlite");
    let exported = desk.run("export --to jsonl", 0).0;
    assert!(desk.run("list mavsi --sort company", 0).0.starts_with("Mavis Wood"));
    fs::write(desk.path("new.txt"), "bo@example.org").unwrap();
    desk.run("import new.txt --dry-run", 0);
    assert!(fs::read(desk.path("book")).unwrap() == fs::read(fixture("book-v1.sqlite")).unwrap());

    let book = desk.book();
    assert_eq!((format_of(&desk), desk.run("export --to jsonl", 0).0), (2, exported));
    let entry = search(&book, "503 555 0100").remove(0);
    assert_eq!(entry.card.record.values(Label::Mobile), ["+1 503 555 0111"]);
    assert_eq!((entry.card.draft.additions.len(), entry.earlier.len()), (1, 1));
    assert_eq!(entry.card.draft.pins, card(MAVIS).draft.pins);
    assert_eq!(book.same_person(&card(MAVIS)).unwrap()[0].entry, entry);
    book.save(&card("{first_name|Cy}")).unwrap();
    assert_eq!(book.count(), Ok(3));
}

#[test]
fn a_book_of_format_2_has_its_tags_notes_keys_and_last_import() {
    let desk = with_book("book-v2.sqlite");
    let book = desk.book();
    let tagged = book.search(&Query::new("oslo").with_tags(&["Trade fair".into()]), Order::Company);
    let entry = book.get(&tagged.unwrap().ids).unwrap().remove(0);
    assert_eq!(
        (entry.uid.as_str(), entry.card.draft.extras.len(), entry.earlier.len()),
        ("card-1", 1, 1)
    );
    // The stored keys are still those that today's code derives.
    for record in entries(&book).into_iter().map(|entry| entry.card.record) {
        let bare = cardfill::unstable::book::Card { record, ..Default::default() };
        assert_eq!(book.same_person(&bare).unwrap().len(), 1);
    }
    assert_eq!(book.undo_import(), Ok((2, 0)));
    assert_eq!(entries(&book)[0].card.record.values(Label::JobTitle), ["Joiner"]);
}

#[test]
fn unsaved_drafts_of_both_formats_come_back() {
    let desk = Desk::empty();
    fs::create_dir(desk.path("book.unsaved")).unwrap();
    for name in ["unsaved-v1.json", "unsaved-v2.json"] {
        fs::copy(fixture(name), desk.path("book.unsaved").join(name)).unwrap();
    }
    let recovered = Unsaved::new(&desk.path("book")).recover();
    let drafts = recovered.drafts;
    assert_eq!(
        drafts.iter().map(|it| &*it.text).collect::<Vec<_>>(),
        ["Mavis Wood", "Bo Birch", "CY ASH", "Di Elm"]
    );
    assert_eq!(
        (drafts[0].pins[0].label, &*drafts[0].respellings[0].value),
        (Label::Company, "Mavis Woods")
    );
    assert!(drafts[2].mends_case && drafts[2].tags == ["fair"] && drafts[2].stated.len() == 1);
    assert_eq!((recovered.leftovers.len(), recovered.problems), (1, vec![]));
}

#[test]
fn a_long_queue_is_appended_to_and_always_reads_back() {
    let (desk, mut random) = (Desk::empty(), fastrand::Rng::with_seed(3));
    let mut unsaved = Unsaved::new(&desk.path("book"));
    let mut drafts: Vec<Draft> = (0..120).map(|n| Draft::new(format!("Contact {n}."))).collect();
    let file = || {
        fs::read_to_string(desk.path("book.unsaved").join(&desk.files("book.unsaved")[0])).unwrap()
    };
    unsaved.keep(&drafts, &[]).unwrap();
    let before = file();
    drafts.remove(7);
    unsaved.keep(&drafts, &[]).unwrap();
    assert!(file().strip_prefix(&before).unwrap().len() < 40);
    unsaved.compact();
    assert!(!file().contains("Contact 7."));
    for round in 0..100 {
        let at = random.usize(..drafts.len() - 2);
        let new = (0..random.usize(..3)).map(|_| Draft::new(format!("Round {round}")));
        drafts.splice(at..at + random.usize(..3), new.collect::<Vec<_>>());
        unsaved.keep(&drafts, &[]).unwrap();
        assert_eq!(unsaved.waiting(), drafts);
    }
}

#[test]
fn an_unreadable_queue_is_reported_and_stays() {
    let desk = Desk::empty();
    fs::create_dir(desk.path("book.unsaved")).unwrap();
    let queues = [r#"{"version":1,"dra"#, r#"{"version":3,"drafts":7}"#];
    let path = |number: usize| desk.path(&format!("book.unsaved/{number}.json"));
    queues.iter().enumerate().for_each(|(number, json)| fs::write(path(number), json).unwrap());
    fs::copy(fixture("unsaved-v1.json"), path(2)).unwrap();
    let recovered = Unsaved::new(&desk.path("book")).recover();
    assert_eq!((recovered.drafts.len(), recovered.problems.len()), (2, 2));
    assert_eq!(recovered.problems[1].kind(), ErrorKind::NewerVersion);
    assert_eq!([0, 1].map(|number| fs::read_to_string(path(number)).unwrap()), queues);
}
