//! The clipboard, through the system's own commands, or through the terminal (OSC 52) over ssh.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use crossterm::clipboard::CopyToClipboard;

/// A command that waits on a dead display must not freeze the form.
const TIMEOUT: Duration = Duration::from_secs(3);

const POWERSHELL_READ: &str = "[Console]::OutputEncoding=[Text.Encoding]::UTF8;Get-Clipboard -Raw";
const POWERSHELL_WRITE: &str =
    "[Console]::InputEncoding=[Text.Encoding]::UTF8;Set-Clipboard([Console]::In.ReadToEnd())";

/// The commands that read and write a clipboard, in the order in which they are tried.
const TOOLS: [(&[&str], &[&str]); 5] = [
    (&["pbpaste"], &["pbcopy"]),
    (&["wl-paste", "--no-newline", "--type", "text"], &["wl-copy"]),
    (&["xclip", "-selection", "clipboard", "-out"], &["xclip", "-selection", "clipboard"]),
    (&["xsel", "--clipboard", "--output"], &["xsel", "--clipboard", "--input"]),
    (
        &["powershell.exe", "-NoProfile", "-Command", POWERSHELL_READ],
        &["powershell.exe", "-NoProfile", "-Command", POWERSHELL_WRITE],
    ),
];

pub trait Clipboard {
    fn read(&mut self) -> Result<String>;
    /// Returns whether the text is known to have arrived: a terminal does not answer OSC 52.
    fn write(&mut self, text: &str) -> Result<bool>;
}

pub struct SystemClipboard;

impl Clipboard for SystemClipboard {
    fn read(&mut self) -> Result<String> {
        match TOOLS.iter().find_map(|(command, _)| run(command, None)) {
            Some(text) => Ok(text),
            None if is_remote() => {
                bail!("The clipboard cannot be read over ssh. Use your terminal's paste key.")
            }
            None => bail!(
                "The clipboard gave no text. Use your terminal's paste key, or install wl-clipboard, xclip or xsel."
            ),
        }
    }

    fn write(&mut self, text: &str) -> Result<bool> {
        if !is_remote() && TOOLS.iter().any(|(_, command)| run(command, Some(text)).is_some()) {
            return Ok(true);
        }
        crossterm::execute!(super::terminal::output(), CopyToClipboard::to_clipboard_from(text))
            .context("cannot reach the terminal's clipboard")?;
        Ok(false)
    }
}

fn is_remote() -> bool {
    ["SSH_CONNECTION", "SSH_TTY"].iter().any(|name| std::env::var_os(name).is_some())
}

/// Feeds `input` to a command, or else returns what it prints. A failure gives nothing.
fn run(command: &[&str], input: Option<&str>) -> Option<String> {
    // A writer leaves a child behind to serve the clipboard, which would hold a pipe open.
    let pipe_if = |wanted| if wanted { Stdio::piped() } else { Stdio::null() };
    // In any other locale, pbpaste and pbcopy use Mac OS Roman.
    let locale = command[0].starts_with("pb").then_some(("LC_ALL", "en_US.UTF-8"));
    let mut child = Command::new(command[0])
        .args(&command[1..])
        .envs(locale.into_iter().flat_map(|(name, value)| [(name, value), ("LANG", value)]))
        .stdin(pipe_if(input.is_some()))
        .stdout(pipe_if(input.is_none()))
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let input = input.unwrap_or_default().to_owned();
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let written =
            child.stdin.take().map_or(Ok(()), |mut pipe| pipe.write_all(input.as_bytes()));
        let read = child.stdout.take().map_or(Ok(0), |mut pipe| pipe.read_to_end(&mut bytes));
        let ended_well = child.wait().is_ok_and(|status| status.success());
        let text = String::from_utf8_lossy(&bytes).into_owned();
        sender.send((ended_well && written.is_ok() && read.is_ok()).then_some(text))
    });
    receiver.recv_timeout(TIMEOUT).ok().flatten()
}
