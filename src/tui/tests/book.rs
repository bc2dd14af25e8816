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
        ("\r", vec![vec!["Director", "Buyer"]]),
        (" \r", vec![vec!["Director"]]),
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
    form.press("\x15").paste(good.to_str().unwrap()).press("↑→→→↓↓↓→↓US\r");
    let card = fs::read_to_string(form.path("out.vcf")).unwrap();
    assert!(card.starts_with("BEGIN:VCARD") && card.contains("+15035550100"), "{card}");
}
