//! Files appear whole or not at all, and never replace one without consent.

use std::fs;
use std::io::{ErrorKind, Write};

use cardfill::unstable::export::{Overwrite, Sink};

use super::{FULL, readers};
use crate::cards::{Desk, MAVIS};

#[test]
fn only_files_for_spreadsheets_and_outlook_get_a_byte_order_mark() {
    let desk = Desk::with(&[FULL]);
    for format in ["csv", "outlook", "google", "vcard", "json", "jsonl", "training"] {
        let piped = desk.run(&format!("export --to {format}"), 0).0;
        desk.run(&format!("export --to {format} -o {format}"), 0);
        let expected = match format {
            "csv" => format!("\u{feff}{}", piped.replace('\n', "\r\n")),
            "outlook" => format!("\u{feff}{piped}"),
            _ => piped.clone(),
        };
        assert!(!piped.starts_with('\u{feff}'));
        assert_eq!(fs::read_to_string(desk.path(format)).unwrap(), expected);
    }
}

#[test]
fn a_file_is_replaced_only_with_force_and_the_book_never() {
    let desk = Desk::with(&[MAVIS]);
    fs::write(desk.path("out.vcf"), "mine").unwrap();
    assert!(desk.run("export -o out.vcf", 1).1.contains("add --force"));
    assert_eq!(fs::read_to_string(desk.path("out.vcf")).unwrap(), "mine");
    assert_eq!(desk.run("export -o out.vcf --force", 0).1, "Wrote 1 contact to out.vcf.\n");
    assert!(fs::read_to_string(desk.path("out.vcf")).unwrap().starts_with("BEGIN:VCARD"));
    assert!(desk.run("export -o ./book --force", 1).1.contains("the book itself"));
    assert!(desk.run("export -o no/out.csv", 1).1.contains("folder does not exist"));
    assert_eq!((desk.book().count(), desk.files("").len()), (Ok(1), 2));
}

#[test]
fn a_file_that_appears_during_an_export_is_not_replaced() {
    let desk = Desk::empty();
    let mut sink = Sink::file(&desk.path("out"), Overwrite::No).unwrap();
    sink.write_all(b"ours").unwrap();
    fs::write(desk.path("out"), "theirs").unwrap();
    assert_eq!(sink.finish().unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert_eq!(fs::read_to_string(desk.path("out")).unwrap(), "theirs");
    assert_eq!(desk.files(""), ["out"]);
}

#[test]
fn split_writes_a_card_a_file_or_none_at_all() {
    let desk = Desk::with(&[MAVIS, "{last_name|../../Wood}"]);
    desk.run("export --split -o cards", 0);
    let names = desk.files("cards");
    for name in &names {
        let cards = readers::vcards(&fs::read_to_string(desk.path("cards").join(name)).unwrap());
        assert_eq!(cards.len(), 1);
        assert!(cards[0].contains(&format!("UID {}", name.trim_end_matches(".vcf"))));
    }
    fs::remove_file(desk.path("cards").join(&names[0])).unwrap();
    assert!(desk.run("export --split -o cards", 1).1.contains("add --force"));
    assert_eq!(desk.files("cards"), names[1..]);
    desk.run("export --split -o cards --force", 0);
    assert_eq!((desk.files("cards"), names.len()), (names, 2));
}

#[cfg(unix)]
#[test]
fn an_export_that_runs_out_of_room_leaves_the_old_file() {
    let desk = Desk::with(&[FULL; 300]);
    fs::write(desk.path("out"), "mine").unwrap();
    for format in ["csv", "google", "vcard"] {
        let export = desk.command(&format!("export --to {format} -o out --force"));
        let output = crate::cards::with_little_room(&export).output().unwrap();
        assert!(crate::cards::texts(output, 1).1.contains("Free some space"));
        assert_eq!(fs::read_to_string(desk.path("out")).unwrap(), "mine");
        assert_eq!(desk.files(""), ["book", "out"]);
    }
}

#[cfg(unix)]
#[test]
fn a_new_file_is_private_and_a_replaced_one_keeps_its_mode_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::with(&[MAVIS]);
    desk.run("export -o out", 0);
    assert_eq!(crate::cards::mode(&desk.path("out")), 0o600);
    fs::set_permissions(desk.path("out"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("out", desk.path("link")).unwrap();
    desk.run("export --to json -o link --force", 0);
    assert!(desk.path("link").is_symlink() && fs::read(desk.path("out")).unwrap()[0] == b'[');
    assert_eq!(crate::cards::mode(&desk.path("out")), 0o640);
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_written_to_and_not_replaced() {
    let desk = Desk::with(&[MAVIS]);
    let pipe = desk.path("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(|| fs::read_to_string(pipe).unwrap());
    desk.run("export -o pipe --force", 0);
    assert!(!desk.path("pipe").is_file());
    assert_eq!(reader.join().unwrap(), desk.run("export", 0).0);
}

#[cfg(unix)]
#[test]
fn a_signal_during_an_export_leaves_no_file() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    for options in ["-o out.csv", "--split -o ."] {
        let desk = Desk::empty();
        let mut command = desk.command(&format!("parse --from jsonl {options}"));
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut messages = BufReader::new(child.stderr.take().unwrap()).lines();
        // Each bad line is reported, and the second report shows that the first batch was written.
        for lines in ["{\"text\":\"Ann Lee\"}\n{}\n", "{}\n"] {
            child.stdin.as_ref().unwrap().write_all(lines.as_bytes()).unwrap();
            messages.next().unwrap().unwrap();
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(desk.files(""), [""; 0]);
    }
}
