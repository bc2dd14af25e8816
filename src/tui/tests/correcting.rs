//! Corrections from the text and from the form.

use cardfill::unstable::contact::{Doubt, mended_case};

use super::*;
use crate::tui::review::caption;
use crate::tui::state::Mode;

const ANN_MARKED: &str = "{first_name|Ann} {last_name|Lee}\n{email|ann.lee@example.org}";

#[test]
fn enter_twice_changes_no_label_and_the_arrow_gives_the_best_other() {
    for (keys, rank) in [("n\r\r", 0), ("n\r↓\r", 1)] {
        let mut form = Harness::with([Draft::new(ANN)]);
        form.app.review.doubts = std::iter::once(4..7).collect();
        let ranked = form.app.review.reading.ranked_labels(1..2);
        assert_eq!(ranked[0].0, Label::LastName);
        form.press(keys);
        assert_eq!(form.app.review.draft.pins, [Pin { start: 4, end: 7, label: ranked[rank].0 }]);
    }
}

#[test]
fn a_doubt_from_the_source_shows_its_reason_and_the_keys_that_settle_it() {
    let doubt =
        Doubt { value: "ann.lee@example.org".into(), reason: "The scan had no dot.".into() };
    let mut form = Harness::with([Draft { doubts: vec![doubt], ..stated(ANN_MARKED) }]);
    let screen = form.press("n").screen();
    assert!(
        ["The scan had no dot.", "space right", "d no field"].iter().all(|it| screen.contains(it)),
        "{screen}"
    );
    assert!(form.press(" ").app.review.is_sure());
}

#[test]
fn stated_labels_are_not_shown_as_pins_and_follow_an_edit() {
    let mut form = Harness::with([stated("{title|Dr.} {pager|Ann}")]);
    assert!(form.screen().contains("Prefix") && !form.screen().contains('●'));
    assert_eq!(form.press("i\x01Hi \x1b").values(Label::Pager), ["Ann"]);
    assert!(
        form.press("s").book().len() == 1 && form.app.queue.saved[0].card.draft.pins.is_empty()
    );
}

#[test]
fn one_key_mends_the_case_and_a_setting_does_it_always() {
    let mut form =
        Harness::with([pinned("{first_name|MARCUS} {last_name|O'DONNELL}\n{company|IBM}")]);
    assert!(form.screen().contains("C mend case"));
    assert_eq!(form.press("C").values(Label::LastName), ["O'Donnell"]);
    assert_eq!(form.press("\tc\x15MARC\r").values(Label::FirstName), ["MARC"]);
    assert_eq!(form.press("C").values(Label::LastName), ["O'DONNELL"]);
    form.app.mends_case = true;
    assert_eq!(form.paste(&ANN.to_uppercase()).values(Label::Email), ["ann.lee@example.org"]);
}

#[test]
fn each_label_has_its_usual_case() {
    use Label::*;
    for (label, usual) in [
        (
            LastName,
            "McAllister, O'Donnell, van der Berg, Smith-Jones, MacDonald, Machado, Ng, Le, Müller, Петров",
        ),
        (FirstName, "Dave, TJ, Jean-Luc, José, J."),
        (Suffix, "PhD, Jr., III, CPA"),
        (JobTitle, "VP of Sales, CEO, Head of IT"),
        (Company, "IBM, BBC, SAP, Bank of Salem, Oak & Ash Ltd, Acme GmbH, Ann's Bakery, AT&T"),
        (Street, "18 Mill Lane, 5th Ave NW, PO Box 4B, 1 Main St"),
        (City, "Bend, Stoke-on-Trent"),
        (State, "OR, Oregon"),
        (PostalCode, "SW1A 1AA"),
        (Email, "ann@example.org"),
    ] {
        for usual in usual.split(", ") {
            for written in [usual.to_uppercase(), usual.to_lowercase(), usual.into()] {
                assert_eq!(mended_case(label, &written), usual, "from {written}");
            }
        }
    }
    for (label, kept) in
        [(Company, "NASA"), (Company, "eBay UK"), (LastName, "deVries"), (Web, "A.EXAMPLE/XY")]
    {
        assert_eq!(mended_case(label, kept), kept);
    }
}

#[test]
fn a_correction_spreads_as_previewed_and_can_be_undone_and_unpinned() {
    let mut form =
        Harness::with([Draft::new("Mavis Wood\n18 Mill Lane, Salem, OR 97301\n(503) 555-0100")]);
    let first = form.app.review.reading.record.clone();
    assert!(form.press("→»\rcomp").screen().contains("Would also change"));
    assert_eq!(form.app.review.reading.record, first);
    assert!(form.press("\r").notice().contains("home phone → work phone"), "{}", form.notice());
    assert!(form.screen().contains('↻'));
    assert_eq!(form.press("u").app.review.reading.record, first);
    assert_eq!(form.press("U").values(Label::Company), ["Mavis Wood"]);
    assert_eq!(form.press("p").app.review.reading.record, first);
}

#[test]
fn a_number_takes_that_label_at_once_and_enter_alone_changes_none() {
    let mut form = Harness::with([Draft::new(ANN)]);
    let first = form.app.review.reading.record.clone();
    assert_eq!(form.press("\t\r\r").app.review.reading.record, first);
    let Mode::Picker(picking) = &form.press("u\r").app.mode else { panic!("no picker") };
    let second = picking.picker.matches()[1].value;
    let pinned =
        |form: &Harness| Vec::from_iter(form.app.review.draft.pins.iter().map(|it| it.label));
    assert!(form.screen().contains(&format!("2 {}", caption(second))));
    assert_eq!(pinned(form.press("2")), [second]);
    assert_eq!(pinned(form.press("u").burst("\r2")), [second]);
    // After a letter it is part of the filter.
    assert!(form.press("u\rc2").screen().contains("Nothing fits"));
}

#[test]
fn the_selection_moves_by_word_field_and_line() {
    let mut form = Harness::with([pinned(PRIYA)]);
    for (keys, selected) in [
        ("\t", "Priya"),
        ("j", "Senior Product Manager"),
        ("«", "Senior Product"),
        ("l", "Product"),
        ("↓↓\t", "Salem"),
        ("»L", "Salem, OR 97301"),
        ("j", "(503) 555-0100"),
        ("hh", "Tel"),
        ("gV", "Best regards"),
    ] {
        assert_eq!(form.press(keys).selected(), selected, "after {keys}");
    }
}

#[test]
fn the_mouse_selects_and_picks() {
    let mut form = Harness::with([pinned(PRIYA)]);
    form.mouse(MouseEventKind::Down, "Lane").mouse(MouseEventKind::Drag, "Salem,");
    assert_eq!(form.selected(), "Lane, Salem");
    form.mouse(MouseEventKind::Down, "╰job").mouse(MouseEventKind::Down, "╰job");
    form.press("dep").mouse(MouseEventKind::Down, "Department");
    assert_eq!(form.values(Label::Department), ["Senior Product Manager"]);
    assert_eq!(form.mouse(MouseEventKind::Down, "s save").book().len(), 1);
}

#[test]
fn a_field_of_the_form_is_given_words() {
    let mut form = Harness::with([pinned("{first_name|Ann} {last_name|Lee} Kelp")]);
    form.press("f↓\rG\r");
    assert_eq!(form.values(Label::FirstName), ["Kelp"]);
    assert_eq!(form.app.context(), Context::Form);
}

#[test]
fn values_are_respelt_added_and_removed() {
    let mut form = Harness::with([Draft::new(ANN)]);
    assert_eq!(form.press("\tce\r").values(Label::FirstName), ["Anne"]);
    assert_eq!(form.press("acell\r555-0100\r").values(Label::Mobile), ["555-0100"]);
    assert!(form.press("Gd").values(Label::Email).is_empty());
    form.mouse(MouseEventKind::Down, "555-0100").press("d");
    assert!(form.values(Label::Mobile).is_empty());
    assert_eq!(form.app.review.draft.text, ANN);
}

#[test]
fn a_glued_word_is_split() {
    let mut form = Harness::with([Draft::new("AnnLee")]);
    assert_eq!(form.press("→/\r").selected(), "Lee");
    form.press("\rlast\r←\rfirst\r");
    assert_eq!([form.values(Label::FirstName), form.values(Label::LastName)], [["Ann"], ["Lee"]]);
}

#[test]
fn editing_the_text_keeps_the_pins() {
    let mut form = Harness::with([pinned("{pager|Ann} {fax|Lee}")]);
    form.press("ids\x01Hello\r\x1b");
    assert_eq!(form.app.review.draft.text, "Hello\nAnn Leeds");
    assert_eq!([form.values(Label::Pager), form.values(Label::Fax)], [["Ann"], ["Leeds"]]);
    assert_eq!(form.press("u").app.review.draft.text, "Ann Lee");
}
