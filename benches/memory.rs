//! The program's peak memory on the largest pastes that it takes, by `parse` and in the form.
//! Run it with `cargo bench --bench memory`. It reads `/proc`, so it needs Linux.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use portable_pty::{CommandBuilder, PtySize, native_pty_system};

const PROGRAM: &str = env!("CARGO_BIN_EXE_cardfill");
/// Just under the limit on a paste.
const BYTES: usize = (16 << 20) - 64;
const MOST_MEGABYTES: u64 = 300;
const TICK: Duration = Duration::from_millis(10);
/// The form has taken the paste when it has used no processor time for this many ticks.
const IDLE_TICKS: usize = 200;

fn main() -> Result<()> {
    let filled = |unit: &str| unit.repeat(BYTES / unit.len());
    let pastes = [
        ("one-letter words on one line", filled("a ")),
        ("the same, and an address", filled("a ") + "ann@example.org"),
        ("one-letter words, 42 a line", filled(&("a ".repeat(41) + "a\n"))),
        ("one-letter lines", filled("a\n")),
    ];
    println!("{:30} {:>9} {:>9}", "16 MB of", "parse", "the form");
    let mut highest = 0;
    for (name, paste) in &pastes {
        let (parse, form) = (by_parse(paste)?, in_the_form(paste)?);
        println!("{name:30} {parse:6} MB {form:6} MB");
        highest = highest.max(parse).max(form);
    }
    ensure!(highest < MOST_MEGABYTES, "{highest} MB is over the bound of {MOST_MEGABYTES}");
    Ok(())
}

/// The most megabytes that a process has held so far. One that has ended has no figure.
fn peak(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}

fn by_parse(paste: &str) -> Result<u64> {
    let mut command = Command::new(PROGRAM);
    command.arg("parse").stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn()?;
    child.stdin.take().context("no pipe")?.write_all(paste.as_bytes())?;
    let samples = std::iter::from_fn(|| peak(child.id()).inspect(|_| std::thread::sleep(TICK)));
    let highest = samples.max();
    child.wait()?;
    highest.context("/proc does not tell a process's memory")
}

fn in_the_form(paste: &str) -> Result<u64> {
    let (folder, terminal) =
        (tempfile::tempdir()?, native_pty_system().openpty(PtySize::default())?);
    let mut command = CommandBuilder::new(PROGRAM);
    command.env("CARDFILL_BOOK", folder.path().join("book.sqlite"));
    command.env("CARDFILL_SETTINGS", folder.path().join("settings.toml"));
    command.env("TERM", "xterm-256color");
    let mut child = terminal.slave.spawn_command(command)?;
    let process = child.process_id().context("the form has no process")?;
    let mut screen = terminal.master.try_clone_reader()?;
    std::thread::spawn(move || std::io::copy(&mut screen, &mut std::io::sink()));
    wait_until_idle(process);
    let mut keyboard = terminal.master.take_writer()?;
    keyboard.write_all(format!("\x1b[200~{}\x1b[201~", paste.replace('\n', "\r")).as_bytes())?;
    wait_until_idle(process);
    let highest = peak(process).context("the form has ended")?;
    child.kill()?;
    child.wait()?;
    Ok(highest)
}

fn wait_until_idle(process: u32) {
    // The 14th field is the time in user mode.
    let time = || {
        let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        stat.split(' ').nth(13).map(String::from)
    };
    let (mut last, mut idle) = (time(), 0);
    while idle < IDLE_TICKS {
        std::thread::sleep(TICK);
        let earlier = std::mem::replace(&mut last, time());
        idle = if earlier == last { idle + 1 } else { 0 };
    }
}
