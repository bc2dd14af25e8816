//! Pieces of the messages on the screen.

use cardfill::unstable::text::{slice, tidy};

/// `1 contact`, `2 contacts`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The message for a correction, followed by what else it changed.
pub fn with_changes(done: String, changes: &[String]) -> String {
    match changes {
        [] => done,
        _ => format!("{done} That also changed: {}.", changes.join(", ")),
    }
}

/// `text`, shortened and in quotes.
pub fn quoted(text: &str) -> String {
    /// Short enough for two quotations in one line of 80 columns.
    const LONGEST: usize = 28;
    let words = tidy(text);
    let more = if words.chars().count() > LONGEST { "…" } else { "" };
    format!("\"{}{more}\"", slice(&words, 0, LONGEST).trim_end())
}

/// The first of some messages, and how many more there are.
pub fn first_of(messages: &[String]) -> Option<String> {
    let (first, rest) = messages.split_first()?;
    Some(if rest.is_empty() { first.clone() } else { format!("{first} (and {} more)", rest.len()) })
}
