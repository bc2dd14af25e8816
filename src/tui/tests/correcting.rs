//! Corrections from the text and from the form.

use super::*;

#[test]
fn n_enter_enter_gives_a_doubt_its_best_other_label() {
    let mut form = Harness::with([Draft::new(ANN)]);
    form.app.review.doubts = std::iter::once(4..7).collect();
    let ranked = form.app.review.reading.ranked_labels(1..2);
    form.press("n\r\r");
    assert_eq!(form.app.review.draft.pins, [Pin { start: 4, end: 7, label: ranked[1].0 }]);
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
