//! The real binary in a real pseudo-terminal.
#![cfg(unix)]

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

const PROGRAM: &str = env!("CARGO_BIN_EXE_cardfill");
const ANN: &str = "Ann Lee\nann.lee@example.org";
/// Only a failing test waits this long.
const DEADLINE: Duration = Duration::from_secs(60);

struct Terminal {
    master: Box<dyn MasterPty>,
    keyboard: Box<dyn Write>,
    output: Receiver<Vec<u8>>,
    bytes: Vec<u8>,
    emulator: vt100::Parser,
    child: Box<dyn Child + Send + Sync>,
}

impl Terminal {
    /// Runs a shell command in `folder`, in which `$0` is the program.
    fn run(folder: &Path, script: &str) -> Terminal {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script, PROGRAM]);
        command.cwd(folder);
        command.env("CARDFILL_BOOK", folder.join("book"));
        command.env("CARDFILL_SETTINGS", folder.join("settings.toml"));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) =
            (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        let (keyboard, emulator) = (pair.master.take_writer().unwrap(), vt100::Parser::default());
        Terminal { master: pair.master, keyboard, output, bytes: Vec::new(), emulator, child }
    }

    fn open(folder: &Path) -> Terminal {
        let mut terminal = Terminal::run(folder, "exec \"$0\"");
        terminal.expect("? help");
        terminal
    }

    fn send(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn paste(&mut self, text: &str) -> &mut Terminal {
        assert!(self.emulator.screen().bracketed_paste());
        self.send(&format!("\x1b[200~{}\x1b[201~", text.replace('\n', "\r")))
    }

    /// Takes in more output, unless there will be none.
    fn listen(&mut self) -> bool {
        let Ok(bytes) = self.output.recv_timeout(DEADLINE) else { return false };
        self.emulator.process(&bytes);
        self.bytes.extend(bytes);
        true
    }

    fn expect(&mut self, text: &str) -> &mut Terminal {
        while !self.emulator.screen().contents().contains(text) {
            assert!(self.listen(), "no {text:?} in\n{}", self.emulator.screen().contents());
        }
        self
    }

    fn signal(&mut self, name: &str) -> &mut Terminal {
        let command = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
        self
    }

    /// Waits for the end, checks that the terminal is as it was, and returns the exit status.
    fn end(&mut self) -> u32 {
        while self.listen() {}
        let screen = self.emulator.screen();
        assert!(!screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        let modes = format!("{:?}", self.master.get_termios().unwrap().local_flags);
        assert!(modes.contains("ICANON"), "{modes}");
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let _ = self.child.kill();
        }
    }
}

fn exported(folder: &Path) -> String {
    let output = Command::new(PROGRAM)
        .args(["export", "--to", "csv"])
        .env("CARDFILL_BOOK", folder.join("book"))
        .output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}

#[test]
fn paste_correct_save_export_quit() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.paste(ANN).expect("╰e-mail");
    terminal
        .send("\t\r")
        .expect("type to filter")
        .send("nick\r")
        .expect("Pinned \"Ann\" as nickname");
    terminal.send("s").expect("1 in the book");
    terminal.send("e").expect("contacts.csv").send("\r").expect("Exported 1 contact");
    assert_eq!(terminal.send("q").end(), 0);
    let file = std::fs::read_to_string(folder.path().join("contacts.csv")).unwrap();
    for csv in [file, exported(folder.path())] {
        let row: Vec<&str> = csv.lines().nth(1).unwrap().split(',').collect();
        assert!(row[4].starts_with("Ann") && row[20] == "ann.lee@example.org", "{csv}");
    }
}

#[test]
fn labels_stay_under_their_words_in_indic_scripts_and_urdu() {
    // In each, the first name and the last start with letters that no earlier cluster starts with.
    for (name, initials) in [
        ("लक्ष्मी त्रिपाठी", ["ल", "त"]),
        ("সুব্রত চক্রবর্তী", ["স", "চ"]),
        ("ପ୍ରଦୀପ ମହାନ୍ତି", ["ପ", "ମ"]),
        ("వెంకటేశ్వర్లు నాయుడు", ["వ", "న"]),
        ("عبدالرحمٰن قریشی", ["ع", "ق"]),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Terminal::open(folder.path());
        terminal.paste(&format!("{name}\nann@example.org")).expect("╰e-mail");
        let screen = terminal.emulator.screen();
        let cell = |row, column| screen.cell(row, column).unwrap().contents();
        let words = initials.map(|initial| (0..40).find(|&it| cell(2, it).starts_with(initial)));
        let labels: Vec<_> = (0..40).filter(|&it| cell(3, it) == "╰").map(Some).collect();
        assert_eq!(labels, words, "{}", screen.contents());
    }
}

#[test]
fn a_long_paste_of_plain_keys_after_a_save_is_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.paste(ANN).expect("╰e-mail").send("s").expect("Saved Ann Lee");
    // It is longer than one read from the terminal.
    let text = format!("quinn smith{}\rquinn@example.org", " ".repeat(3000));
    terminal.send(&text).expect("Editing the text").expect("│ quinn@example.org");
    assert_eq!(terminal.send("\x04").expect("s save").send("sq").end(), 0);
    assert!(exported(folder.path()).contains("quinn@example.org"));
}

#[test]
fn a_name_that_starts_with_q_does_not_quit_and_q_alone_does() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.send("q").send("uinn").expect("│ quinn").send("\x04").expect("s save");
    assert_eq!(terminal.send("x").expect("Skipped").send("q").end(), 0);
}

#[test]
fn a_file_name_typed_straight_after_e_is_still_a_file_name() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.paste(ANN).expect("╰e-mail").send("s").expect("Saved Ann Lee");
    terminal.send("e").expect("contacts.csv").send("o");
    for key in ["u", "t", ".vcf"] {
        std::thread::sleep(Duration::from_millis(100));
        terminal.send(key);
    }
    terminal.expect("out.vcf").send("\r").expect("Exported 1 contact");
    assert!(std::fs::read_to_string(folder.path().join("out.vcf")).unwrap().contains("FN:Ann Lee"));
}

#[test]
fn the_pins_of_a_page_survive_a_kill_and_follow_the_page_into_a_pipe() {
    let (folder, root) = (tempfile::tempdir().unwrap(), env!("CARGO_MANIFEST_DIR"));
    let events = format!("'{root}/assets/samples/events'");
    let review = format!(
        "exec \"$0\" --dtd {events}/events.dtd --model '{root}/tests/fixtures/annotate-v1.model'"
    );
    let mut terminal = Terminal::run(folder.path(), &format!("{review} {events}/june.html"));
    terminal.expect("0 pins").send("\t").expect("no field").send("d").expect("1 pin");
    terminal.signal("KILL").child.wait().unwrap();
    let mut terminal = Terminal::run(folder.path(), &format!("{review} < {events}/june.html"));
    assert_eq!(terminal.expect("Restored 1 pin").send("q").expect("Kept 1 pin").end(), 0);
}

#[test]
fn with_piped_input_the_keys_come_from_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::run(folder.path(), &format!("echo '{ANN}' | \"$0\""));
    assert_eq!(terminal.expect("╰e-mail").send("sq").end(), 0);
    assert!(exported(folder.path()).contains("Ann,,Lee"));
}

#[test]
fn every_way_out_restores_the_terminal_and_keeps_the_paste() {
    for (signal, status) in [("", 0), ("TERM", 143), ("HUP", 129)] {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Terminal::open(folder.path());
        terminal.paste(ANN).expect("╰e-mail");
        let ending =
            if signal.is_empty() { terminal.send("\x03") } else { terminal.signal(signal) };
        assert_eq!(ending.expect("Kept 1 unsaved contact").end(), status);
        Terminal::open(folder.path()).expect("Brought back 1").expect("ann.lee@example.org");
    }
}

#[test]
fn a_kill_loses_neither_a_save_nor_a_paste() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.paste("bo@example.com").expect("╰e-mail").paste(ANN).expect("╰last");
    terminal.send("s").expect("Saved Ann Lee");
    let (start, unsaved) = (Instant::now(), folder.path().join("book.unsaved"));
    while unsaved.read_dir().map_or(0, Iterator::count) < 2 && start.elapsed() < DEADLINE {
        std::thread::sleep(Duration::from_millis(10));
    }
    terminal.signal("KILL").child.wait().unwrap();
    assert!(exported(folder.path()).contains("Ann,,Lee"));
    Terminal::open(folder.path()).expect("bo@example.com");
}

#[test]
fn escapes_in_a_file_never_reach_the_terminal_and_a_resize_redraws() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("card.txt"), format!("{ANN}\n\x1b]0;title\x07 \u{202e}cba"))
        .unwrap();
    let mut terminal = Terminal::run(folder.path(), "NO_COLOR=1 exec \"$0\" card.txt");
    terminal
        .expect("╰e-mail")
        .emulator
        .screen_mut()
        .set_size(40.try_into().unwrap(), 50.try_into().unwrap());
    terminal.master.resize(PtySize { rows: 40, cols: 50, ..PtySize::default() }).unwrap();
    terminal.expect("╯\n╭ Contact").send("q").end();
    let sent = String::from_utf8_lossy(&terminal.bytes);
    assert!(!sent.contains("\x1b]0;") && !sent.contains('\u{202e}') && !sent.contains("38;5;"));
}

#[test]
fn over_ssh_a_row_is_copied_through_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::run(folder.path(), "SSH_TTY=1 exec \"$0\"");
    terminal
        .expect("? help")
        .paste(ANN)
        .expect("╰e-mail")
        .send("y")
        .expect("your terminal's clipboard");
    // A tab and `An`, in base 64.
    assert!(String::from_utf8_lossy(&terminal.bytes).contains("\x1b]52;c;CUFu"));
}

#[test]
fn with_no_terminal_it_points_to_parse() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(PROGRAM);
    let output = command
        .env("CARDFILL_BOOK", folder.path().join("book"))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cardfill parse"));
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_the_rest_are_opened() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("card.txt"), ANN).unwrap();
    let mut alone = Terminal::run(folder.path(), "exec \"$0\" gone.txt");
    assert_eq!(alone.expect("gone.txt: cannot read").end(), 1);
    let mut both = Terminal::run(folder.path(), "exec \"$0\" gone.txt card.txt");
    both.expect("╰e-mail").expect("gone.txt: cannot read");
}
