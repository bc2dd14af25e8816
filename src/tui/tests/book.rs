//! The book's screens and exports.

use std::fs;

use super::*;

fn ann(title: &str) -> Draft {
    pinned(&format!(
        "{{first_name|Ann}} {{last_name|Lee}}\n{{job_title|{title}}}\n{{email|ann@example.org}}"
    ))
}

#[test]
fn a_contact_is_found_reopened_and_updated() {
    let mut form = Harness::with([ann("Buyer"), Draft::new(BO)]);
    form.press("ssb/buy\r\r");
    assert_eq!(form.app.review.draft, ann("Buyer"));
    form.press("\tce\rs");
    assert_eq!(form.book().len(), 2);
    assert_eq!(form.book()[0].values(Label::FirstName), ["Anne"]);
    assert_eq!((form.app.context(), form.app.browser.query.text.as_str()), (Context::Book, "buy"));
    assert!(form.screen().contains("Anne Lee"));
    assert_eq!(form.press("\r\x1b").app.context(), Context::Book);
}

#[test]
fn a_contact_reopens_as_it_was_saved_whatever_the_model_thinks_now() {
    let mut form = Harness::new();
    let spans = Example::from_markup("{pager|Ann} {fax|Lee}").unwrap().spans;
    let card = cardfill::unstable::book::Card {
        draft: Draft::new("Ann Lee"),
        spans,
        ..Default::default()
    };
    Book::open(&form.path("book")).unwrap().save(&card).unwrap();
    assert_eq!(form.press("b\r").values(Label::Fax), ["Lee"]);
    assert!(form.app.review.draft.pins.is_empty() && !form.screen().contains('●'));
}

#[test]
fn a_deletion_can_be_undone() {
    let mut form = Harness::with([ANN, BO].map(Draft::new));
    let both = form.press("ss").book();
    assert!(form.press("bddd").book().is_empty());
    assert_eq!(form.press("uu").book(), both);
}

#[test]
fn a_long_book_is_paged() {
    let mut form = Harness::new();
    let card = |number| {
        let record =
            serde_json::from_value(serde_json::json!({"company": [format!("Firm {number:03}")]}));
        cardfill::unstable::book::Card { record: record.unwrap(), ..Default::default() }
    };
    Book::open(&form.path("book"))
        .unwrap()
        .save_all(&(0..700).map(card).collect::<Vec<_>>())
        .unwrap();
    assert!(form.press("bG").screen().contains("Firm 690"));
    assert!(form.press("g").screen().contains("Firm 010"));
}

#[test]
fn the_merge_offer_drops_only_what_is_unticked() {
    for (keys, expected) in [
        ("\r", vec![vec!["Director"]]),
        (" \r", vec![vec!["Director", "Buyer"]]),
        ("r", vec![vec!["Director"]]),
        ("b", vec![vec!["Buyer"], vec!["Director"]]),
        ("x", vec![vec!["Buyer"]]),
    ] {
        let mut form = Harness::with([ann("Buyer"), ann("Director")]);
        assert_eq!(form.press("ss").app.context(), Context::Merge);
        let book = form.press(keys).book();
        assert_eq!(
            book.iter().map(|record| record.values(Label::JobTitle)).collect::<Vec<_>>(),
            expected
        );
    }
}

#[test]
fn the_same_contact_twice_is_saved_once() {
    let mut form = Harness::with([ann("Buyer"), ann("Buyer")]);
    assert!(form.press("ss").notice().contains("already had Ann Lee"));
    assert_eq!(form.book().len(), 1);
}

#[test]
fn a_damaged_book_is_left_alone_and_loses_no_work() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("book"), "not a book, but somebody's notes").unwrap();
    let mut form = Harness::in_folder(folder);
    assert!(form.notice().contains("--book"));
    assert!(form.paste(ANN).press("s").notice().starts_with("Not saved"));
    let path = form.path("rescued.csv");
    form.press("e").paste(path.to_str().unwrap()).press("\r");
    assert!(fs::read_to_string(path).unwrap().contains("ann.lee@example.org"));
    assert_eq!(fs::read_to_string(form.path("book")).unwrap(), "not a book, but somebody's notes");

    fs::remove_file(form.path("book")).unwrap();
    assert_eq!(form.restart().press("s").book().len(), 1);
}

#[test]
fn an_export_takes_unsaved_contacts_too_and_overwrites_only_with_consent() {
    let mut form = Harness::with([ANN, BO].map(Draft::new));
    let path = form.path("out.csv");
    fs::write(&path, "mine").unwrap();
    form.press("se").paste(path.to_str().unwrap()).press("\r");
    assert_eq!(form.app.context(), Context::Overwrite);
    form.press("\r");
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    assert_eq!(fs::read_to_string(form.path("out-2.csv")).unwrap().lines().count(), 3);
    form.press("e").paste(path.to_str().unwrap()).press("\ro");
    assert!(fs::read_to_string(&path).unwrap().contains("Miller"));
}

#[test]
fn an_export_follows_its_settings_and_survives_a_bad_path() {
    let mut form = Harness::with([pinned(PRIYA)]);
    let (bad, good) = (form.path("nowhere/out.vcf"), form.path("out.csv"));
    form.press("e").paste(bad.to_str().unwrap()).press("\r");
    assert!(form.notice().contains("folder does not exist"), "{}", form.notice());
    form.press("\x15").paste(good.to_str().unwrap()).press("↑→→→→↓↓↓→↓US\r");
    let card = fs::read_to_string(form.path("out.vcf")).unwrap();
    assert!(card.starts_with("BEGIN:VCARD") && card.contains("+15035550100"), "{card}");
}

#[test]
fn a_typed_ending_never_leads_to_another_kind_of_file() {
    let mut form = Harness::with([pinned(PRIYA)]);
    let [old, examples] = ["out.xls", "out.jsonl"].map(|name| form.path(name));
    form.press("e").paste(old.to_str().unwrap()).press("\r");
    assert!(form.notice().contains(".xlsx") && !old.exists(), "{}", form.notice());
    // On its way to `.jsonl` the name ends in `.json`.
    form.press("↑←↓\x7fl\r");
    assert!(fs::read_to_string(examples).unwrap().contains("\"source\""));
}

fn person(first: &str, last: &str, company: &str, mobile: &str) -> Draft {
    pinned(&format!(
        "{{first_name|{first}}} {{last_name|{last}}}\n{{company|{company}}}\n{{mobile|{mobile}}}"
    ))
}

/// A form whose book has three people, with its screen open.
fn three() -> Harness {
    let mut form = Harness::with([
        person("Robert", "Tanaka", "Birch", "503 555 0101"),
        person("Olga", "Tankard", "Cedar", "503 555 0102"),
        person("Cy", "Young", "Alder", "503 555 0103"),
    ]);
    form.press("sssb");
    form
}

fn listed(form: &Harness) -> Vec<&str> {
    let browser = &form.app.browser;
    let entries = (0..browser.matches.ids.len()).map(|row| browser.entry(row).unwrap());
    entries.map(|entry| entry.card.record.values(Label::LastName)[0]).collect()
}

#[test]
fn a_save_a_merge_and_an_edit_are_undone_and_redone_in_turn() {
    let mut form = Harness::with([
        person("Ann", "Lee", "Alder", "555-0101"),
        person("Ann", "Lee", "Alder", "555-0102"),
    ]);
    assert_eq!(form.press("ssr").in_book(Label::Mobile), ["555-0102"]);
    assert_eq!(form.press("b\rGc9\rs").in_book(Label::Mobile), ["555-01029"]);
    assert_eq!(form.press("u").in_book(Label::Mobile), ["555-0102"]);
    assert_eq!(form.press("uu").in_book(Label::Mobile), ["555-0101"]);
    assert!(form.notice().contains("Merged Ann Lee") && form.texts().len() == 1);
    assert!(form.press("u").book().is_empty() && form.texts().len() == 2);
    assert_eq!(form.press("UUUU").in_book(Label::Mobile), ["555-01029"]);
}

#[test]
fn undo_reaches_past_a_later_paste() {
    let mut form = Harness::new();
    assert_eq!(form.paste(ANN).press("s").paste(BO).press("uu").texts(), [ANN]);
    assert!(form.book().is_empty());
    assert_eq!(form.press("UU").texts(), [BO]);
}

#[test]
fn an_earlier_version_is_restored_after_a_restart() {
    let mut form = Harness::with([ann("Buyer"), ann("Director")]);
    form.press("ss\r");
    let mut form = form.restart();
    insta::assert_snapshot!("versions", form.press("bv").screen());
    assert_eq!(form.press("\r").in_book(Label::JobTitle), ["Buyer"]);
    assert_eq!(form.press("v\r").in_book(Label::JobTitle), ["Director"]);
}

#[test]
fn the_book_is_sorted_and_a_search_puts_near_matches_last() {
    let mut form = three();
    assert_eq!(listed(form.press("s")), ["Young", "Tanaka", "Tankard"]);
    assert_eq!(listed(form.press("s")), ["Young", "Tankard", "Tanaka"]);
    assert_eq!(listed(form.press("s/tanka")), ["Tankard", "Tanaka"]);
    assert!(form.screen().contains("~Robert Tanaka"));
    form.area = Rect::new(0, 0, 120, 8);
    assert!(form.screen().contains("Olga Tankard   Cedar  503 555 0102"), "{}", form.screen());
}

#[test]
fn several_are_selected_to_tag_export_and_delete() {
    let mut form = three();
    assert_eq!(listed(form.press(" j #Trade fair, vip\r/#trade_fair\r")), ["Tanaka", "Young"]);
    assert_eq!(listed(form.press("*#-VIP\r\x1b/vip\r")), [""; 0]);
    let path = form.path("two.csv");
    form.press("\x1bg  e").paste(path.to_str().unwrap()).press("\r");
    let csv = fs::read_to_string(path).unwrap();
    assert!(
        csv.lines().count() == 3 && csv.contains("Trade fair") && !csv.contains("Young"),
        "{csv}"
    );
    assert_eq!(form.press("d").in_book(Label::LastName), ["Young"]);
    assert_eq!(form.press("u").book().len(), 3);
    assert_eq!(listed(form.press("G;Met in Oslo\r/oslo")), ["Young"]);
}

#[test]
fn a_likely_duplicate_is_offered_at_save_and_found_later() {
    let mut form = three();
    form.press("\x1b").add([person("Bob", "Tanaka", "Elm", "+1 503 555 0101")]);
    assert!(form.press("s").screen().contains("The same person?"));
    assert_eq!(listed(form.press("bbD")), ["Tanaka", "Tanaka"]);
    assert_eq!(form.press("m\r").in_book(Label::Company), ["Elm", "Cedar", "Alder"]);
    assert_eq!(form.in_book(Label::FirstName), ["Robert", "Olga", "Cy"]);
    assert_eq!(form.press("u").book().len(), 4);
}

#[test]
fn colleagues_who_share_a_mailbox_stay_apart() {
    let colleague = |name| {
        pinned(&format!("{{first_name|{name}}} {{last_name|Martin}}\n{{email|info@alder.example}}"))
    };
    assert_eq!(Harness::with(["Paul", "Paula"].map(colleague)).press("ss").book().len(), 2);
}
