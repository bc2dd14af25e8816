//! What the screens look like. Their contacts are fully pinned, so retraining changes none.

use insta::assert_snapshot;
use ratatui::style::Color;

use super::*;
use crate::tui::keys::DOCUMENTED;

#[test]
fn the_main_path() {
    let mut form = Harness::new();
    assert_snapshot!("empty", form.screen());
    assert_snapshot!("review", form.add([pinned(PRIYA)]).press("\t").screen());
    assert_snapshot!("form", form.press("f").screen());
    assert_snapshot!("add", form.press("\x1baph").screen());
    assert_snapshot!("editor", form.press("\x1bi").screen());
    assert_snapshot!("help", form.press("\x1b?").screen());
    assert_snapshot!("saved", form.press("\x1bs").screen());
    assert_snapshot!("export", form.press("e").screen());
    assert_snapshot!("book", form.press("\x1bb").screen());
    let moved = PRIYA.replace("Senior Product Manager", "Director").replace("0142", "0177");
    assert_snapshot!("merge", form.press("\x1b").add([pinned(&moved)]).press("s").screen());
}

#[test]
fn a_narrow_screen_stacks_wraps_and_scrolls() {
    let mut form = Harness::with([pinned(PRIYA)]);
    form.area = Rect::new(0, 0, 30, 20);
    assert_snapshot!("narrow", form.press("G").screen());
}

#[test]
fn the_tree_shows_every_field() {
    let screen = Harness::with([pinned("{first_name|Ann} {last_name|Lee}")]).press("t").screen();
    assert!(screen.contains("├ first_name Ann") && screen.contains("╰ last_name Lee"), "{screen}");
}

#[test]
fn labels_stay_under_their_words_in_any_script() {
    // The cells that a terminal gives each: a Bengali vowel sign takes one of its own.
    for (words, cells) in
        [("東京都庁舎", 10), ("👩‍💻 Jose\u{301}phine", 12), ("বাংলা ভাষা", 10), ("श्रीनिवास", 8)]
    {
        let buffer = Harness::with([pinned(&format!("{{city|{words}}} {{state|Z}}"))]).cells();
        let column = |y, symbol| (0..40).rfind(|&x| buffer[(x, y)].symbol() == symbol);
        assert_eq!(column(2, "Z"), Some(2 + cells + 1), "{words}");
        assert_eq!(column(3, "╰"), column(2, "Z"), "{words}");
    }
}

#[test]
fn without_colour_the_selection_still_shows() {
    let mut cells = Harness::with([pinned(PRIYA)]).press("\t").cells();
    crate::tui::draw::remove_colours(&mut cells);
    assert!(cells.content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
    let reversed = cells
        .content
        .iter()
        .filter(|cell| cell.modifier.contains(ratatui::style::Modifier::REVERSED));
    assert_eq!(reversed.map(|cell| cell.symbol()).collect::<String>(), "Priya");
}

#[test]
fn the_manual_lists_the_keys_of_the_table() {
    let mut keys = String::from("## Keys\n\n`^` is Ctrl and `⇧` is Shift.\n");
    for group in DOCUMENTED {
        keys += &format!("\n| {} | |\n| --- | --- |\n", group.title);
        for binding in group.bindings {
            keys += &format!(
                "| `{}` | {} |\n",
                binding.shown.replace('|', "\\|").replace(", ", "`, `"),
                binding.help
            );
        }
    }
    let manual = include_str!("../../../docs/form.md");
    keep_current("docs/form.md", &format!("{}{keys}", manual.split("## Keys\n").next().unwrap()));
}

/// Checks a file that is made from the code, or rewrites it when snapshots are being updated.
pub fn keep_current(name: &str, content: &str) {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(name);
    if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
        std::fs::write(&path, content).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n") == content;
    assert!(is_current, "{name} is out of date. Run `INSTA_UPDATE=always cargo test tui`.");
}
