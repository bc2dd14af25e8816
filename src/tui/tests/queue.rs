//! Many contacts at once, leftovers, and two people in one contact.

use super::*;

fn clean(number: usize) -> Draft {
    stated(&format!("{{company|Firm {number}}}\n{{email|ann@firm{number}.example}}"))
}

fn two_people(between: &str) -> Draft {
    stated(&format!(
        "{{first_name|Ann}} {{last_name|Lee}} {{email|ann@a.example}}{between}\
         {{first_name|Robert}} {{last_name|Miller}} {{email|robert@b.example}}"
    ))
}

#[test]
fn two_hundred_clean_rows_take_two_keys_and_the_doubtful_stay() {
    let mut form = Harness::with((0..200).map(clean).chain([two_people("\n")]));
    insta::assert_snapshot!("queue", form.press("=G").screen());
    assert_eq!((form.press("S").book().len(), form.texts().len()), (200, 1));
    assert_eq!((form.press("u").book().len(), form.texts().len()), (0, 201));
    assert_eq!((form.press("X").texts().len(), form.app.context()), (0, Context::Ready));
    assert_eq!(form.press("u").texts().len(), 201);
}

#[test]
fn saving_all_leaves_whoever_may_be_in_the_book() {
    let ann =
        |company| stated(&format!("{{first_name|Ann}} {{last_name|Lee}}\n{{company|{company}}}"));
    let mut form = Harness::with([ann("Alder"), ann("Birch"), clean(1)]);
    assert_eq!(form.press("s=S").in_book(Label::Company), ["Alder", "Firm 1"]);
    assert!(form.press("=").screen().contains("may be in the"));
}

#[test]
fn tags_and_notes_go_on_one_contact_or_on_all_and_survive_a_crash() {
    let mut form = Harness::with([1, 2].map(clean));
    form.press("#vip\r;Met in Oslo\r=#fair\r;Ask for prices\r");
    let mut form = form.restart();
    let screen = form.screen();
    assert!(screen.contains("vip, fair") && screen.contains("Met in Oslo"), "{screen}");
    let saved = &form.press("=S").app.queue.saved;
    let notes: Vec<_> =
        saved.iter().map(|it| (it.card.draft.tags.join(","), &*it.card.draft.notes)).collect();
    assert_eq!(
        notes,
        [("vip,fair".into(), "Met in Oslo\nAsk for prices"), ("fair".into(), "Ask for prices")]
    );
}

#[test]
fn a_second_name_is_a_doubt_that_one_key_splits_also_within_a_line() {
    for between in ["\n", "; "] {
        let mut form = Harness::with([two_people(between)]);
        assert!(form.screen().contains("Is \"Robert\" another person?"), "{}", form.screen());
        assert_eq!(form.press("|").values(Label::Email), ["ann@a.example"]);
        assert_eq!(form.press("]").texts()[1], "Robert Miller robert@b.example");
        assert!(form.app.review.is_sure() && form.app.review.draft.pins.is_empty());
        assert!(form.press("un ").app.review.is_sure() && form.texts().len() == 1);
    }
}

#[test]
fn a_doubtful_cut_is_a_doubt_and_follows_an_edit() {
    let draft = Draft { doubtful_cuts: vec![6], ..stated("{company|Alder}\n{company|Birch}") };
    let mut form = Harness::with([draft]);
    assert_eq!(form.press("i↑\x05s\x1b|").texts(), ["Alders", "Birch"]);
    assert!(form.press("]").app.review.is_sure());
}

#[test]
fn a_leftover_is_shown_kept_and_added_to_a_contact_or_made_one() {
    let mut form = Harness::with([clean(1)]);
    form.app.queue.leftovers = ["555-0101", "555-0102", "555-0103"].map(leftover).into();
    form.press("\t");
    let mut form = form.restart();
    assert!(form.screen().contains("3 left over"));
    // They come up by themselves after the last contact.
    insta::assert_snapshot!("leftovers", form.press("s").screen());
    assert_eq!(form.press("\r").values(Label::Fax), ["555-0101"]);
    assert_eq!(form.press("n").values(Label::Fax), ["555-0102"]);
    assert_eq!(form.press("ss").in_book(Label::Fax), ["555-0101", "555-0102"]);
    assert_eq!(form.press("d").app.context(), Context::Ready);
    assert_eq!(form.press("u").app.queue.leftovers.len(), 1);
}

#[test]
fn leftovers_come_up_with_their_own_paste_though_older_contacts_wait() {
    let mut form = Harness::with([clean(1)]);
    let items = form.app.new_items(vec![clean(2)], Some("Firm 2. Orders by fax: 555-0101"));
    form.app.enqueue(items);
    form.app.queue.leftovers.push(leftover("555-0101"));
    assert_eq!(form.press("s\rs").in_book(Label::Fax), ["555-0101"]);
    assert_eq!(form.values(Label::Company), ["Firm 1"]);
}
