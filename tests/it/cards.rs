//! Invented contacts, and a scratch folder with a book, for the tests of the book and the exports.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use cardfill::unstable::book::{Book, Card};
use cardfill::unstable::contact::{Draft, Example, Field, record_of};
use cardfill::unstable::text::slice;
use cardfill::{Label, Pin};
use tempfile::TempDir;

pub const MAVIS: &str = "{first_name|Mavis} {last_name|Wood}\n{company|Alder Works}\n\
    {work_phone|(503) 555-0100}\n{email|mavis@alder.example}";

/// A card from training markup, with every span pinned. Each paragraph is another address.
pub fn card(markup: &str) -> Card {
    let Example { text, spans, .. } = Example::from_markup(markup).unwrap();
    let record = record_of(spans.iter().map(|span| Field {
        label: span.label,
        value: slice(&text, span.start, span.end).into(),
        address: slice(&text, 0, span.start).matches("\n\n").count(),
    }));
    let unlabelled = Pin { start: 0, end: text.chars().count(), label: Label::None };
    let pins = spans.iter().map(|it| Pin { start: it.start, end: it.end, label: it.label });
    let pins = std::iter::once(unlabelled).chain(pins).collect();
    Card { draft: Draft { pins, ..Draft::new(text) }, spans, record }
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// A temporary folder whose book is `book`.
pub struct Desk(pub TempDir);

impl Desk {
    pub fn empty() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    pub fn with(contacts: &[&str]) -> Desk {
        let desk = Desk::empty();
        desk.book().save_all(&contacts.iter().map(|it| card(it)).collect::<Vec<_>>()).unwrap();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn book(&self) -> Book {
        Book::open(&self.path("book")).unwrap()
    }

    /// The names of the files in a folder of the desk, sorted.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let files = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cardfill"));
        command.current_dir(self.0.path()).env("CARDFILL_BOOK", self.path("book"));
        command.env("CARDFILL_SETTINGS", self.path("settings.toml"));
        command.args(arguments.split(' '));
        command
    }

    /// The standard output and standard error of a run that must end with `status`.
    pub fn run(&self, arguments: &str, status: i32) -> (String, String) {
        texts(self.command(arguments).output().unwrap(), status)
    }
}

pub fn texts(output: Output, status: i32) -> (String, String) {
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(output.status.code(), Some(status), "{out}\n{err}");
    (out, err)
}

/// `command` with a limit of 64 blocks on the size of files, beyond which a write fails as it does
/// on a full disk. The limit binds root too.
#[cfg(unix)]
pub fn with_little_room(command: &Command) -> Command {
    let mut limited = Command::new("sh");
    limited.args(["-c", r#"trap '' XFSZ; ulimit -f 64; exec "$@""#, "sh"]);
    limited.arg(command.get_program()).args(command.get_args());
    limited.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    limited.current_dir(command.get_current_dir().unwrap());
    limited
}

#[cfg(unix)]
pub fn mode(path: &Path) -> u32 {
    std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o777
}
