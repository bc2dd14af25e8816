//! Drives the review of a page with real keys.

use std::cell::RefCell;

use cardfill::unstable::annotate::{Dtd, Model};
use cardfill::unstable::export::write_file;
use cardfill::unstable::input::html::leaves_of;

use super::*;
use crate::tui::tests::{key, text_of};

const PAGE: &str = "<h1>What's on in July</h1><h2>Friday 2 July</h2>\
    <p><b>Sea Songs</b><br>19:30<br>Town Hall<br>The Ferryhouse Band<br>Tickets: £6</p>";

const DTD: &str = include_str!("../../../assets/samples/events/events.dtd");
/// Where the pins of [`PAGE`] are kept. If this changed, users would lose theirs.
const PINS: &str = "book.pins/41e92b34719454d4aadd550bc0e185fe.json";

/// Runs `test` with a function that presses keys and gives the screen, and the file to export to.
fn reviewing(test: impl FnOnce(&dyn Fn(&str) -> String, &Path)) {
    reviewing_in(tempfile::tempdir().unwrap().path(), test);
}

/// The screen after `keys`, in a review that then ends as in a crash.
fn after(keys: &str, folder: &Path) -> String {
    let mut screen = String::new();
    reviewing_in(folder, |press, _| screen = press(keys));
    screen
}

fn reviewing_in(folder: &Path, test: impl FnOnce(&dyn Fn(&str) -> String, &Path)) {
    let dtd = Dtd::parse(DTD).unwrap();
    let model = Model::from_bytes(include_bytes!("../../../tests/fixtures/annotate-v1.model"));
    let (annotator, page) =
        (Annotator::new(dtd, model.unwrap()).unwrap(), leaves_of(PAGE).unwrap());
    let export = |annotation: &Annotation, path: &Path, overwrite| {
        write_file(path, overwrite, annotator.xml(&page, annotation, "events.dtd").as_bytes())
    };
    let (book, target) = (folder.join("book"), folder.join("july.xml"));
    let review = RefCell::new(PageReview::new(&annotator, &page, &book, &target, &export).unwrap());
    let press = |keys: &str| {
        let (mut review, mut view) = (review.borrow_mut(), View::default());
        keys.chars().for_each(|c| review.handle(&view, &[key(c)]));
        for (width, height) in [(1, 1), (24, 8), (40, 12)] {
            draw::draw(&review, &mut view, Rect::new(0, 0, width, height));
        }
        let screen = draw::draw(&review, &mut View::default(), Rect::new(0, 0, 80, 24));
        if review.is_done { "done".into() } else { text_of(&screen) }
    };
    test(&press, &target);
}

#[test]
fn a_pin_changes_the_tree_and_can_be_undone() {
    reviewing(|press, _| {
        let first = press("");
        assert!(first.contains("├ performer") && first.contains("╰venue──╯"), "{first}");
        assert!(press("G↑\rname").contains("\"The Ferryhouse Band\" is…"));
        insta::assert_snapshot!(press("\r"));
        let undone = press("u");
        assert!(undone.contains("├ performer") && undone.contains("0 pins"), "{undone}");
        assert!(press("U").contains("name ●"));
        assert!(press("p").contains("├ performer"));
    });
}

#[test]
fn a_pin_that_the_dtd_forbids_is_refused() {
    reviewing(|press, _| {
        assert!(press("g↓ G\rtitle").contains("the DTD allows no such tree"));
        let refused = press("\r");
        assert!(refused.contains("Not pinned") && refused.contains("1 pin\n"), "{refused}");
    });
}

#[test]
fn pins_outlast_the_review_until_they_are_undone() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, fixture) = (folder.path(), include_str!("../../../tests/fixtures/pins-v1.json"));
    assert_eq!(after("G↑\rsp\rGdq", folder), "done");
    assert_eq!(std::fs::read_to_string(folder.join(PINS)).unwrap(), fixture);
    let again = after("", folder);
    assert!(again.contains("speaker ●") && again.contains("Restored 2 pins"), "{again}");
    assert!(after("u", folder).contains("0 pins") && !folder.join(PINS).exists());
}

#[test]
fn kept_pins_that_no_longer_fit_are_reported_and_stay_on_the_disk() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, fixture) = (folder.path(), include_str!("../../../tests/fixtures/pins-v1.json"));
    std::fs::create_dir(folder.join("book.pins")).unwrap();
    let two_titles = fixture.replace("null", "\"title\"").replace("speaker", "title");
    for (stored, keys, message) in [
        (fixture.replace("speaker", "host"), "", "Restored 1 of 2 pins"),
        (fixture.replace("\"leaf\":6", "\"leaf\":7"), "", "Restored 1 of 2 pins"),
        (two_titles, "", "does not allow your 2 pins"),
        (fixture[..20].into(), "", "cannot read the pins"),
        ("{\"version\":2}".into(), "Gd", "Your pins will be lost"),
        ("{\"version\":2}".into(), "Gdq", "could not be kept"),
    ] {
        std::fs::write(folder.join(PINS), &stored).unwrap();
        let screen = after(keys, folder);
        assert!(screen.contains(message), "{screen}");
        assert_eq!(std::fs::read_to_string(folder.join(PINS)).unwrap(), stored);
    }
}

#[test]
fn corrections_and_files_are_not_lost_unasked() {
    reviewing(|press, target| {
        std::fs::write(target, "mine").unwrap();
        std::fs::write(target.with_file_name("book.pins"), "in the way").unwrap();
        assert!(press("Gdq").contains("could not be kept"));
        assert!(press("e\r").contains("overwrite it"));
        assert!(press("\r").contains("Exported"));
        let written = std::fs::read_to_string(target.with_file_name("july-2.xml")).unwrap();
        assert!(written.contains("<name>Sea Songs</name>") && !written.contains("price"));
        assert_eq!(std::fs::read_to_string(target).unwrap(), "mine");
        assert_eq!(press("q"), "done");
    });
}

#[test]
fn the_help_lists_only_keys_that_work_here() {
    reviewing(|press, _| {
        let help = press("?");
        assert!(help.contains("export the XML") && help.contains("unpin"), "{help}");
        assert!(!help.contains("spelling") && !help.contains("book"), "{help}");
    });
}
