//! Pastes, bursts of keys, the editor and the queue.

use super::*;

#[test]
fn a_paste_parses_at_once_also_after_a_save_and_over_unsaved_work() {
    let mut form = Harness::new();
    assert_eq!(form.paste(ANN).values(Label::Email), ["ann.lee@example.org"]);
    assert_eq!(form.paste(BO).values(Label::FirstName), ["Robert"]);
    assert_eq!(form.press("s").values(Label::FirstName), ["Ann"]);
    assert_eq!(form.press("s").app.context(), Context::Ready);
    assert_eq!(form.paste("cy@example.net").values(Label::Email), ["cy@example.net"]);
    assert_eq!(form.book().len(), 2);
}

#[test]
fn an_empty_paste_says_so_and_loses_nothing() {
    let mut form = Harness::new();
    assert!(form.paste(ANN).paste(" \n").notice().contains("empty"));
    assert_eq!(form.texts(), [ANN]);
}

#[test]
fn a_paste_of_plain_keys_fires_no_command() {
    let pastes = [
        "quinn lee\rq@example.org",
        "sam\r555-0100",
        "sales\tdesk",
        "eve stone",
        "bob\nBob Inc",
        "\rAnn Lee\r",
        "jill xu",
        "qs",
    ];
    for text in pastes {
        for before in ["", "s"] {
            let mut form = Harness::new();
            form.paste(ANN).press(before).burst(text);
            assert_eq!(form.app.context(), Context::Editor, "{text:?} after {before:?}");
            assert_eq!(form.app.review.draft.text, text.replace('\r', "\n"));
            assert_eq!((form.app.is_done, form.book().len()), (false, before.len()));
        }
    }
}

#[test]
fn commands_that_arrive_together_are_still_commands() {
    let mut form = Harness::new();
    form.paste(ANN).burst("\t\rnick\rsq");
    assert!(form.app.is_done);
    assert_eq!(form.book()[0].values(Label::Nickname).len(), 1);
}

#[test]
fn typed_text_is_parsed_when_it_is_done() {
    let mut form = Harness::new();
    form.press("Ann Leq\x7fe\rann.lee@example.org\x1b");
    assert_eq!((form.app.context(), form.texts()), (Context::Text, vec![ANN]));
}

#[test]
fn a_second_s_does_not_spoil_the_next_paste() {
    let mut form = Harness::new();
    assert_eq!(form.paste(ANN).press("ss").paste(BO).texts(), [BO]);
    assert!(form.press("ss\x1bq").app.is_done);
    assert!(form.texts().is_empty());
}

#[test]
fn unsaved_work_comes_back_with_its_pins() {
    let mut form = Harness::new();
    form.paste(ANN).press("\t\rnick\r").burst("Half a na");
    let form = form.restart();
    assert_eq!(form.texts(), [ANN, "Half a na"]);
    assert_eq!(form.app.review.draft.pins.len(), 1);
    assert!(form.notice().contains("2 unsaved contacts"));
}

#[test]
fn skipping_and_going_back() {
    let mut form = Harness::with([ANN, BO].map(Draft::new));
    assert_eq!(form.press("x").texts(), [BO]);
    assert_eq!(form.press("u").texts(), [ANN, BO]);
    form.press("xs[[s");
    assert_eq!(form.book().len(), 2);
}

#[test]
fn cuts_are_mended_by_splitting_joining_and_moving_lines() {
    let mut form = Harness::with(
        ["Ann Lee", "ann.lee@example.org\nRobert Miller\nrobert.miller@example.com"]
            .map(Draft::new),
    );
    assert_eq!(form.press("]↓<").texts(), [ANN, BO]);
    assert_eq!(form.press("+").texts(), [format!("{ANN}\n{BO}")]);
    assert_eq!(form.press("↓↓↓|").texts(), [ANN, BO]);
    assert_eq!(form.press("↑>").texts(), ["Ann Lee".into(), format!("ann.lee@example.org\n{BO}")]);
    assert_eq!(form.press("u").texts(), [ANN, BO]);
}

#[test]
fn the_clipboard_is_read_and_written() {
    let mut form = Harness::new();
    form.clipboard.0.replace(ANN.into());
    form.press("\x16y");
    assert!(form.clipboard.0.borrow().starts_with("\tAnn\t\tLee\t"), "{:?}", form.clipboard.0);
}

#[test]
fn several_contacts_become_a_queue_and_can_be_taken_whole() {
    let (mut form, several) = (Harness::new(), include_str!("../../../assets/samples/several.txt"));
    assert!(form.paste(several).screen().contains("contact 1 of 3"));
    assert_eq!(form.press("]w").texts(), [several.trim_end()]);
    assert_eq!(form.press("usss").book().len(), 3);
}

#[test]
fn a_message_gives_its_signature_and_prose_is_shown_whole() {
    let mut form = Harness::new();
    form.paste(include_str!("../../../assets/samples/message.txt"));
    assert!(form.texts()[0].contains("Solvang") && !form.texts()[0].contains("pallets"));
    let prose = "The pallets left the yard this morning and should reach you soon.\nLet me know if that has to change.";
    assert_eq!(form.press("x").paste(prose).texts(), [prose]);
}

#[test]
fn a_name_that_starts_with_a_command_can_be_typed_between_contacts() {
    for name in ["emma lee", "bob", "ben ash", "yuki", "ursula", "Ursula", "Quentin"] {
        for has_saved in [false, true] {
            let mut form = Harness::new();
            if has_saved {
                form.paste(ANN).press("s");
            }
            assert_eq!(form.press(name).texts(), [name], "after a save: {has_saved}");
            assert_eq!(
                (form.app.context(), form.book().len()),
                (Context::Editor, has_saved.into())
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn a_dropped_path_opens_its_file_and_other_text_with_a_slash_is_a_paste() {
    let folder = tempfile::tempdir().unwrap();
    let [ann, bo] = [("Ann's card.txt", ANN), ("bo.txt", BO)].map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    });
    let escaped = ann.replace(' ', "\\ ").replace('\'', "\\'");
    for dropped in [
        ann.clone(),
        format!("\"{ann}\" "),
        escaped.clone(),
        format!("file://{}\n", ann.replace(' ', "%20")),
    ] {
        assert_eq!(Harness::new().paste(&dropped).texts(), [ANN], "{dropped}");
    }
    assert_eq!(Harness::new().paste(&format!("{escaped} '{bo}'")).texts(), [ANN, BO]);
    assert_eq!(Harness::new().burst(&bo).press("\x1b").texts(), [BO]);
    assert!(Harness::new().paste("/s/ Ann Lee").texts()[0].contains("Ann Lee"));
}
