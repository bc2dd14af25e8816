//! The contact book: its entries, searches and merges. `book/durability.rs` tries to lose them.

#[cfg(unix)]
mod durability;

use std::fs;

use crate::cards::{Desk, MAVIS, card, fixture};
use cardfill::unstable::book::{Book, Card, Entry, Likeness, Merge, Side, Unsaved};
use cardfill::unstable::contact::{Reader, Sender, fields_of};
use cardfill::unstable::export::display_name;
use cardfill::{Label, Parser};

fn entries(book: &Book) -> Vec<Entry> {
    book.entries().map(Result::unwrap).collect()
}

fn found(book: &Book, query: &str) -> Vec<String> {
    let page = book.search(query, 0..100).unwrap();
    page.entries.iter().map(|entry| display_name(&entry.card.record)).collect()
}

fn reopened(card: &Card) -> Card {
    Card::new(&card.draft, &Reader::new(Parser::new()).read(&card.draft).unwrap())
}

#[test]
fn an_entry_comes_back_whole_and_an_update_keeps_its_uid() {
    let desk = Desk::empty();
    let saved = desk.book().save(&card(MAVIS)).unwrap();
    let book = desk.book();
    assert_eq!(book.get(&saved.uid), Ok(Some(saved.clone())));
    let updated =
        book.update(&saved, &card("{last_name|O'Hara'); DROP TABLE contacts;--}")).unwrap();
    assert_eq!(updated.uid, saved.uid);
    assert_eq!(entries(&book), [updated]);
    assert_eq!((found(&book, "mavis").len(), found(&book, "o'hara").len()), (0, 1));
    assert_eq!(book.same_person(&saved.card.record), Ok(vec![]));
}

#[test]
fn a_delete_erases_the_contact_and_undelete_puts_it_back_in_its_place() {
    let desk = Desk::with(&[MAVIS, "{first_name|Bo}"]);
    let book = desk.book();
    let before = entries(&book);
    let deleted = book.delete(&before[0].uid).unwrap().unwrap();
    assert_eq!((book.count(), book.delete(&deleted.uid)), (Ok(1), Ok(None)));
    let file = String::from_utf8_lossy(&fs::read(book.path()).unwrap()).to_lowercase();
    assert!(!file.contains("mavis") && file.contains("\"bo\""));
    book.save(&card("{first_name|Cy}")).unwrap();
    book.undelete(&deleted).unwrap();
    let after = entries(&book);
    assert_eq!((&after[0].uid, &after[0].card, after.len()), (&before[0].uid, &before[0].card, 3));
    assert_eq!(found(&book, "alder"), ["Mavis Wood"]);
}

#[test]
fn search_ignores_case_accents_and_punctuation() {
    let desk = Desk::with(&[
        MAVIS,
        "{first_name|José} {last_name|Núñez} {street|Große Straße 5} {mobile|+49 (0)30 5550 1234}",
        "{last_name|山田}{first_name|花子} {mobile|০১৭১১-৫৫৫০১৯}",
    ]);
    let book = desk.book();
    for query in ["NUNEZ jose", "grosse", "030 55501234", "+493055501234", "5550-12"] {
        assert_eq!(found(&book, query), ["José Núñez"], "{query}");
    }
    for query in ["+1 503 555 0100", "5035550100", "555.0100", "@alder.example", "wood 503"] {
        assert_eq!(found(&book, query), ["Mavis Wood"], "{query}");
    }
    for query in ["山田花子", "01711555019"] {
        assert_eq!(found(&book, query), ["山田花子"], "{query}");
    }
    for query in ["mavis nunez", "541 555 0100", "%", "_"] {
        assert_eq!(found(&book, query), [""; 0], "{query}");
    }
}

#[test]
fn pages_and_batches_cover_the_book_once() {
    let names: Vec<String> = (0..600).rev().map(|n| format!("{{last_name|N{n:03}}}")).collect();
    let desk = Desk::with(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let book = desk.book();
    let pages = [0..250, 250..500, 500..750].map(|rows| book.search("", rows).unwrap());
    assert!(pages.iter().all(|page| page.total == 600));
    let by_name: Vec<Entry> = pages.into_iter().flat_map(|page| page.entries).rev().collect();
    assert_eq!((by_name.len(), by_name), (600, entries(&book)));
}

#[test]
fn saved_corrections_teach_parse_only_when_asked_and_until_forgotten() {
    let desk =
        Desk::with(&["{company|Alder Works}\nT: {pager|555-0100}\n{email|mavis@alder.example}"]);
    fs::write(desk.path("next.txt"), "Alder Works\nT: 555-0177\nbo@alder.example").unwrap();
    let finds_pager =
        |flags| desk.run(&format!("parse next.txt --to tree{flags}"), 0).0.contains("pager");
    assert!(finds_pager(" --personal") && !finds_pager(""));
    desk.run("forget", 0);
    assert!(!finds_pager(" --personal"));
    assert!(!entries(&desk.book())[0].card.draft.pins.is_empty());
}

#[test]
fn the_same_person_shares_an_email_or_a_name_with_a_phone_or_company() {
    let desk = Desk::with(&[MAVIS, "{company|Pine Café} {work_phone|020 7946 0000}"]);
    let book = desk.book();
    let mavis = |rest: &str| format!("{{first_name|MAVIS}} {{last_name|Wóod}} {rest}");
    for (markup, expected) in [
        ("{email|Mavis@Alder.example}".into(), Some(Likeness::Email)),
        (mavis("{middle_name|J.} {mobile|+1 503.555.0100}"), Some(Likeness::NameAndPhone)),
        (mavis("{company|ALDER WORKS}"), Some(Likeness::NameAndCompany)),
        ("{company|Pine Cafe} {fax|+44 20 7946 0000}".into(), Some(Likeness::NameAndPhone)),
        (mavis("{company|Birch} {mobile|541 555 0100}"), None),
        ("{first_name|Ned} {company|Alder Works} {work_phone|(503) 555-0100}".into(), None),
        ("{company|Pine Café} {work_phone|0161 496 0000}".into(), None),
        ("{email|ma.vis@alder.example}".into(), None),
    ] {
        let matches = book.same_person(&card(&markup).record).unwrap();
        let likenesses: Vec<Likeness> = matches.iter().map(|it| it.likeness).collect();
        assert_eq!(likenesses, Vec::from_iter(expected), "{markup}");
    }
}

#[test]
fn a_merge_lists_the_differences_and_keeps_both_texts() {
    let old = "{first_name|Mavis}\n{job_title|Joiner}\n{mobile|+1 503 555 0111}\n\
        {street|18 Mill Lane}, {city|Salem}";
    let new = "{first_name|MAVIS}\n{job_title|Owner}\n{mobile|(503) 555-0111}\n\
        {city|Salem} {postal_code|97301}";
    let desk = Desk::with(&[old]);
    let book = desk.book();
    let mut merge = Merge::new(&entries(&book)[0], &card(new));
    let listed: Vec<_> = merge.differences.iter().map(|it| (it.side, &*it.field.value)).collect();
    let expected = [
        (Side::Saved, "Joiner"),
        (Side::New, "Owner"),
        (Side::Saved, "18 Mill Lane"),
        (Side::New, "97301"),
        (Side::Saved, "+1 503 555 0111"),
    ];
    assert_eq!(listed, expected);
    assert_eq!(merge.card().record.values(Label::JobTitle), ["Owner", "Joiner"]);

    merge.differences[0].keep = false;
    merge.differences[3].keep = false;
    let merged = book.merge(&merge).unwrap();
    assert_eq!(
        serde_json::to_string(&merged.card.record).unwrap(),
        r#"{"first_name":["MAVIS"],"job_title":["Owner"],"mobile":["+1 503 555 0111"],"addresses":[{"street":["18 Mill Lane"],"city":["Salem"]}]}"#
    );
    assert_eq!(reopened(&merged.card).record, merged.card.record);
    assert_eq!(merged.card.draft.text, card(new).draft.text);
    assert_eq!(merged.earlier, [card(old)]);
    assert_eq!(entries(&book), [merged]);
}

#[test]
fn what_the_sender_filled_in_survives_a_merge_and_reopening_unless_it_is_dropped() {
    let desk = Desk::with(&["{company|Alder Works}\n{email|old@alder.example}"]);
    let mut new = card("{company|Alder Works}");
    new.draft.sender = Some(Sender { name: String::new(), email: "new@alder.example".into() });
    let mut merge = Merge::new(&entries(&desk.book())[0], &reopened(&new));
    let emails = |merge: &Merge| reopened(&merge.card()).record.values(Label::Email).join(" ");
    assert_eq!(emails(&merge), "new@alder.example old@alder.example");
    merge.differences.iter_mut().for_each(|difference| difference.keep = false);
    assert_eq!(emails(&merge), "");
}

#[test]
fn any_merge_has_exactly_the_values_that_were_not_given_up() {
    let values = [
        "{first_name|Ann}",
        "{first_name|Anne}",
        "{company|Birch}",
        "{email|ann@birch.example}",
        "{email|ann at pine dot example}",
        "{mobile|555 0101}",
        "{mobile|555 0101 x2}",
        "{fax|555 0101}",
        "{street|1 Elm St}, {city|Salem}\n",
        "{street|2 Oak St}, {city|Salem}\n",
        "{street|3 Ash St}, {city|Bend}\n",
    ];
    let (desk, mut random) = (Desk::empty(), fastrand::Rng::with_seed(1));
    let saved = desk.book().save(&Card::default()).unwrap();
    let pairs = |card: &Card| -> Vec<_> {
        fields_of(&card.record).into_iter().map(|it| (it.label, it.value)).collect()
    };
    for _ in 0..60 {
        let mut any_card = || {
            let some: Vec<&str> = values.into_iter().filter(|_| random.bool()).collect();
            reopened(&card(&format!("Hi\n{}", some.join("\n"))))
        };
        let (mut entry, new) = (saved.clone(), any_card());
        entry.card = any_card();
        let mut merge = Merge::new(&entry, &new);
        let kept = pairs(&merge.card());
        assert!([pairs(&entry.card), pairs(&new)].concat().iter().all(|it| kept.contains(it)));

        merge.differences.iter_mut().for_each(|difference| difference.keep = random.bool());
        let merged = merge.card();
        for difference in merge.differences.iter().filter(|it| it.field.label != Label::City) {
            let pair = (difference.field.label, difference.field.value.clone());
            assert_eq!(pairs(&merged).contains(&pair), difference.keep, "{merge:?}");
        }
        assert_eq!(reopened(&merged).record, merged.record, "{merge:?}");
    }
}

#[test]
fn two_copies_that_edit_one_entry_lose_neither_edit() {
    let desk = Desk::with(&[MAVIS]);
    let (one, other) = (desk.book(), desk.book());
    let seen = entries(&one).remove(0);
    one.update(&seen, &card(&format!("{MAVIS}\n{{mobile|555 0111}}"))).unwrap();
    let last = other.update(&seen, &card(&format!("{MAVIS}\n{{fax|555 0122}}"))).unwrap();
    assert_eq!(last.card.record.values(Label::Mobile), ["555 0111"]);
    assert_eq!(last.card.record.values(Label::Fax), ["555 0122"]);
    one.delete(&seen.uid).unwrap();
    other.update(&last, &last.card).unwrap();
    assert_eq!(one.count(), Ok(1));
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
        assert!(desk.run("export -o out.csv", 1).1.contains(message));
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
        .pragma_update(None, "user_version", 2)
        .unwrap();
    assert!(book.save(&card(MAVIS)).unwrap_err().to_string().contains("newer cardfill"));
}

#[test]
fn an_export_yields_the_contacts_before_a_damaged_one() {
    let desk = Desk::with(&[MAVIS, "{first_name|Bo}"]);
    let database = rusqlite::Connection::open(desk.path("book")).unwrap();
    database.execute("UPDATE contacts SET card = '{' WHERE id = 2", []).unwrap();
    let (out, err) = desk.run("export", 1);
    assert!(out.contains("Mavis") && err.contains("damaged"), "{out}{err}");
}

#[test]
fn the_first_formats_of_the_book_and_of_unsaved_drafts_still_open() {
    let desk = Desk::empty();
    fs::copy(fixture("book-v1.sqlite"), desk.path("book")).unwrap();
    let book = desk.book();
    let entry = book.search("503 555 0100", 0..1).unwrap().entries.remove(0);
    assert_eq!(entry.card.record.values(Label::Mobile), ["+1 503 555 0111"]);
    assert_eq!((entry.card.draft.additions.len(), entry.earlier.len()), (1, 1));
    assert_eq!(entry.card.draft.pins, card(MAVIS).draft.pins);
    assert_eq!(book.same_person(&card(MAVIS).record).unwrap()[0].entry, entry);
    book.save(&card("{first_name|Cy}")).unwrap();
    assert_eq!(book.count(), Ok(3));

    fs::create_dir(desk.path("book.unsaved")).unwrap();
    fs::copy(fixture("unsaved-v1.json"), desk.path("book.unsaved/1.json")).unwrap();
    let drafts = Unsaved::new(book.path()).recover().drafts;
    assert_eq!((&*drafts[0].text, drafts[0].pins[0].label), ("Mavis Wood", Label::Company));
    assert_eq!((&*drafts[0].respellings[0].value, drafts.len()), ("Mavis Woods", 2));
}

#[test]
fn an_unreadable_queue_is_reported_and_stays() {
    let desk = Desk::empty();
    fs::create_dir(desk.path("book.unsaved")).unwrap();
    let queues = [r#"{"version":1,"dra"#, r#"{"version":2,"drafts":7}"#];
    let path = |number: usize| desk.path(&format!("book.unsaved/{number}.json"));
    queues.iter().enumerate().for_each(|(number, json)| fs::write(path(number), json).unwrap());
    fs::copy(fixture("unsaved-v1.json"), path(2)).unwrap();
    let recovered = Unsaved::new(&desk.path("book")).recover();
    assert_eq!((recovered.drafts.len(), recovered.problems.len()), (2, 2));
    assert!(recovered.problems[1].to_string().contains("newer cardfill"));
    assert_eq!([0, 1].map(|number| fs::read_to_string(path(number)).unwrap()), queues);
}

#[test]
fn list_prints_a_safe_line_for_each_match() {
    let desk = Desk::with(&[MAVIS, "{company|Birch\u{1b}[2J \u{202e}Ltd}"]);
    let mavis = "Mavis Wood\tAlder Works\tmavis@alder.example\t(503) 555-0100\n";
    assert_eq!(desk.run("list", 0).0, format!("Birch [2J Ltd\tBirch [2J Ltd\t\t\n{mavis}"));
    assert_eq!(desk.run("list WOOD alder", 0).0, mavis);
    let (out, err) = desk.run("list nobody", 0);
    assert!(out.is_empty() && err.contains("No contact matches"), "{err}");
}

#[test]
fn reading_a_missing_book_creates_nothing() {
    let desk = Desk::empty();
    for (arguments, status) in [("list", 0), ("--book a/b export", 0), ("export -o out.csv", 1)] {
        assert!(desk.run(arguments, status).1.contains("There is no contact book at"));
    }
    assert_eq!(desk.files(""), [""; 0]);
}
