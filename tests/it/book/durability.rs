//! Real processes that are killed, race each other, run out of room or lack permission.
//!
//! A test's second process is this program again, running only that test with `CHILD` set.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use cardfill::unstable::book::{Book, Unsaved};
use cardfill::unstable::contact::Draft;

use super::formats::{format_of, with_book};
use super::{entries, search};
use crate::cards::{Desk, MAVIS, card, mode, texts, with_little_room};

const CHILD: &str = "CARDFILL_TEST_CHILD";
const NOBODY: u32 = 65534;

fn is_child() -> bool {
    std::env::var_os(CHILD).is_some()
}

/// The current test again, in the desk's folder.
fn child_from(program: PathBuf, desk: &Desk) -> Command {
    let mut command = Command::new(program);
    command.args([std::thread::current().name().unwrap(), "--exact", "--nocapture"]);
    command.env(CHILD, "1").current_dir(desk.0.path());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn child(desk: &Desk) -> Command {
    child_from(std::env::current_exe().unwrap(), desk)
}

/// The lines that a child writes to standard error, which the test harness leaves alone.
fn reports(child: &mut Child) -> impl Iterator<Item = String> + use<> {
    BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap)
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn every_confirmed_save_survives_kill_9() {
    if is_child() {
        let book = Book::open(Path::new("book")).unwrap();
        loop {
            let line = book.save(&card(MAVIS)).unwrap().uid + "\n";
            eprint!("{line}");
        }
    }
    let (desk, mut confirmed) = (Desk::empty(), Vec::new());
    for round in 0..12 {
        let mut saver = child(&desk).spawn().unwrap();
        let mut uids = reports(&mut saver);
        confirmed.push(uids.next().unwrap());
        std::thread::sleep(Duration::from_micros(700 * round));
        kill(saver);
        confirmed.extend(uids);
        let book = desk.book();
        let stored: Vec<String> = entries(&book).into_iter().map(|entry| entry.uid).collect();
        assert!(confirmed.iter().all(|uid| stored.contains(uid)));
        assert_eq!(search(&book, "mavis").len(), book.count().unwrap());
    }
}

#[test]
fn an_upgrade_that_is_killed_at_any_point_loses_nothing() {
    if is_child() {
        eprintln!("starting");
        return drop(Book::open(Path::new("book")).unwrap());
    }
    const CONTACTS: usize = 400;
    let desk = with_book("book-v1.sqlite");
    let copies = format!(
        "WITH RECURSIVE ids(n) AS (SELECT 101 UNION SELECT n + 1 FROM ids WHERE n < {CONTACTS} + 98)
         INSERT INTO contacts SELECT n, n, n, has_pins, card, earlier FROM ids, contacts WHERE id = 1"
    );
    rusqlite::Connection::open(desk.path("book")).unwrap().execute_batch(&copies).unwrap();
    let (old, expected) = (
        fs::read(desk.path("book")).unwrap(),
        entries(&Book::open_existing(&desk.path("book")).unwrap().unwrap()),
    );
    assert_eq!(expected.len(), CONTACTS);
    let mut interrupted = 0;
    for round in 0..6 {
        fs::write(desk.path("book"), &old).unwrap();
        let mut upgrader = child(&desk).spawn().unwrap();
        reports(&mut upgrader).next();
        // The journal exists from the upgrade's first write to its commit.
        while !desk.path("book-journal").exists() && upgrader.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(Duration::from_millis(round * round * round * 3));
        kill(upgrader);
        interrupted += usize::from(format_of(&desk) == 1);
        let book = desk.book();
        assert_eq!((format_of(&desk), search(&book, "").len()), (2, CONTACTS));
        assert!(entries(&book) == expected);
    }
    assert!(interrupted > 0);
}

#[test]
fn copies_that_create_and_fill_one_book_at_once_lose_nothing() {
    if is_child() {
        std::io::stdin().read_line(&mut String::new()).unwrap();
        let book = Book::open(Path::new("book")).unwrap();
        return (0..25).for_each(|_| drop(book.save(&card(MAVIS)).unwrap()));
    }
    let desk = Desk::empty();
    let mut writers = [(); 4].map(|()| child(&desk).spawn().unwrap());
    writers.iter_mut().for_each(|writer| drop(writer.stdin.take()));
    for writer in writers {
        texts(writer.wait_with_output().unwrap(), 0);
    }
    assert_eq!(desk.book().count(), Ok(100));
}

#[test]
fn an_export_that_nobody_reads_holds_up_no_save() {
    let desk = Desk::with(&[MAVIS; 600]);
    let mut export = desk.command("export --to jsonl").stdout(Stdio::piped()).spawn().unwrap();
    let mut out = BufReader::new(export.stdout.take().unwrap());
    out.read_line(&mut String::new()).unwrap();
    desk.book().save(&card(MAVIS)).unwrap();
    assert_eq!(export.try_wait().unwrap(), None);
    drop(out);
    assert!(export.wait().unwrap().success());
}

#[test]
fn a_full_disk_is_reported_and_spoils_nothing() {
    if is_child() {
        let book = Book::open(Path::new("book")).unwrap();
        let error = book.save(&card(&"long ".repeat(40_000))).unwrap_err().to_string();
        assert!(error.contains("disk is full"), "{error}");
        let mut unsaved = Unsaved::new(book.path());
        unsaved.keep([&Draft::new("short")], &[]).unwrap();
        let error = unsaved.keep([&Draft::new("long ".repeat(40_000))], &[]).unwrap_err();
        return assert!(error.to_string().contains("Free some space"), "{error}");
    }
    let desk = Desk::with(&[MAVIS]);
    let before = fs::read(desk.path("book")).unwrap();
    texts(with_little_room(&child(&desk)).output().unwrap(), 0);
    assert_eq!(desk.book().count(), Ok(1));
    assert!(fs::read(desk.path("book")).unwrap() == before);
    assert_eq!(Unsaved::new(&desk.path("book")).recover().drafts, [Draft::new("short")]);
}

#[test]
fn an_old_book_in_a_read_only_folder_can_be_read_and_refuses_a_save_clearly() {
    if is_child() {
        let book = Book::open(Path::new("book")).unwrap();
        assert_eq!(search(&book, "mavis").len(), 1);
        assert_eq!(entries(&book).len(), 2);
        for error in [book.save(&card(MAVIS)).err(), Book::open(Path::new("new")).err()] {
            assert!(error.unwrap().to_string().contains("read-only"));
        }
        assert!(Unsaved::new(book.path()).keep([&Draft::new("Ann")], &[]).is_err());
        return eprintln!("refused");
    }
    let desk = with_book("book-v1.sqlite");
    let before = fs::read(desk.path("book")).unwrap();
    let mut command = child(&desk);
    // Permissions do not bind root, so its child is another user, with a copy of this program.
    if desk.path("book").metadata().unwrap().uid() == 0 {
        let mut copy = Command::new("cp");
        copy.arg(std::env::current_exe().unwrap()).arg(desk.path("tests"));
        assert!(copy.status().unwrap().success());
        for file in ["book", "tests"] {
            std::os::unix::fs::chown(desk.path(file), Some(NOBODY), None).unwrap();
        }
        command = child_from(desk.path("tests"), &desk);
        command.uid(NOBODY).gid(NOBODY);
    }
    fs::set_permissions(desk.0.path(), Permissions::from_mode(0o555)).unwrap();
    let output = command.output().unwrap();
    fs::set_permissions(desk.0.path(), Permissions::from_mode(0o700)).unwrap();
    assert_eq!(texts(output, 0).1, "refused\n");
    assert!(fs::read(desk.path("book")).unwrap() == before);
}

#[test]
fn unsaved_drafts_stay_with_a_running_copy_and_pass_to_one_heir() {
    let drafts = [card(MAVIS).draft, Draft::new("Bo Birch")];
    if is_child() {
        let mut unsaved = Unsaved::new(Path::new("book"));
        unsaved.keep(&drafts, &[]).unwrap();
        eprintln!("kept");
        std::io::stdin().read_line(&mut String::new()).unwrap();
        return;
    }
    let desk = Desk::empty();
    let mut owner = child(&desk).spawn().unwrap();
    assert_eq!(reports(&mut owner).next().unwrap(), "kept");
    let mut copies = [(); 4].map(|()| Unsaved::new(&desk.path("book")));
    assert_eq!(copies[0].recover(), Default::default());
    kill(owner);

    let heirs = std::thread::scope(|scope| {
        copies.each_mut().map(|copy| scope.spawn(|| copy.recover())).map(|it| it.join().unwrap())
    });
    assert!(heirs.iter().all(|heir| heir.problems.is_empty()), "{heirs:?}");
    assert_eq!(heirs.map(|heir| heir.drafts).concat(), drafts);
    assert_eq!(desk.files("book.unsaved").len(), 2, "the heir has a queue and a lock");
    copies.iter_mut().for_each(|copy| copy.keep([], &[]).unwrap());
    assert_eq!(desk.files("book.unsaved"), [""; 0]);
}

#[test]
fn the_book_its_folder_and_unsaved_drafts_are_private() {
    let desk = Desk::empty();
    let book = Book::open(&desk.path("new/book")).unwrap();
    Unsaved::new(book.path()).keep([&Draft::new("Ann")], &[]).unwrap();
    let queue = format!("new/book.unsaved/{}", desk.files("new/book.unsaved")[0]);
    let modes = ["new", "new/book", "new/book.unsaved", &queue].map(|it| mode(&desk.path(it)));
    assert_eq!(modes, [0o700, 0o600, 0o700, 0o600]);

    fs::write(desk.path("book"), "").unwrap();
    assert_eq!((desk.book().count(), mode(&desk.path("book"))), (Ok(0), 0o600));
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_book_is_in_the_data_folder() {
    let desk = Desk::empty();
    Book::open(&desk.path("cardfill/book.sqlite")).unwrap().save(&card(MAVIS)).unwrap();
    let mut list = desk.command("list");
    list.env_remove("CARDFILL_BOOK").env("XDG_DATA_HOME", desk.0.path());
    assert!(texts(list.output().unwrap(), 0).0.starts_with("Mavis Wood"));
}
