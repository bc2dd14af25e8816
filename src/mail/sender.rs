//! Who wrote a message or a quoted part of one, and whether a contact is theirs.

use super::header::{attributed_writer, from_value, is_webmail_sender};
use crate::contact::Sender;
use crate::text::{Kind, Line, fold, tidy, tokenize};

/// Words in the local part of an address that is a machine's or a list's.
const IMPERSONAL: [&str; 7] =
    ["noreply", "donotreply", "bounce", "mailerdaemon", "notification", "postmaster", "imcea"];
/// What parts a person's name from their unit or firm in a display name.
const AFTER_NAME: [&str; 7] = [" (", " [", " at ", " from ", " | ", " - ", " @ "];
/// The most bytes in a display name, and in an address (RFC 5321).
const LONGEST_NAME: usize = 200;
const LONGEST_ADDRESS: usize = 254;
/// Only the first lines of a header are searched for its sender.
const HEADER_LINES: usize = 20;

/// The sender for a From header's parts. An address that is not the person's own is left out, and
/// so is the unit or firm after their name.
pub fn sender_of(name: &str, email: &str) -> Option<Sender> {
    let (name, is_relayed) = name.split_once(" via ").map_or((name, false), |(own, _)| (own, true));
    let is_around = |c: char| c.is_whitespace() || "\"',:<[(".contains(c);
    let name = name.trim_matches(is_around);
    let end = AFTER_NAME.iter().filter_map(|mark| name.find(mark)).min().unwrap_or(name.len());
    // In `Robert (Bob) Tanaka` the name goes on after the brackets.
    let is_inside =
        name[end..].starts_with(" (") && name[end..].contains(") ") && !name[..end].contains(' ');
    let name = tidy(if is_inside { name } else { name[..end].trim_matches(is_around) });
    let local = fold(email.split('@').next().unwrap_or_default());
    let is_own =
        email.contains('@') && !is_relayed && !IMPERSONAL.iter().any(|word| local.contains(word));
    let sender = Sender {
        name: if name.contains('@') || name.len() > LONGEST_NAME { String::new() } else { name },
        email: if is_own && email.len() <= LONGEST_ADDRESS { tidy(email) } else { String::new() },
    };
    Some(sender).filter(|sender| *sender != Sender::default())
}

/// The sender in the value of a From header as people see it, which need not obey RFC 5322:
/// `Lee, Ann <ann@example.org>`, `Ann Lee [mailto:ann@example.org]`, `ann at example.org (Ann Lee)`.
pub fn sender_in_header(value: &str) -> Option<Sender> {
    let is_archived = value.split(' ').nth(1) == Some("at") && !value.contains('@');
    let value = if is_archived { value.replacen(" at ", "@", 1) } else { value.into() };
    let tokens = tokenize(&value);
    let mut emails = tokens.iter().filter(|token| token.kind == Kind::Email);
    let first = emails.clone().next();
    // A display name may itself be an address, and then the one in brackets counts.
    let email = emails
        .find(|it| value[..it.bytes.start].ends_with('<'))
        .filter(|_| value.starts_with('"'))
        .or(first);
    let (before, after) =
        first.map_or((&*value, ""), |it| (&value[..it.bytes.start], &value[it.bytes.end..]));
    let comment = after.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let name = comment.filter(|_| before.trim().is_empty()).unwrap_or(before);
    let name = name.split(['<', '[', '/', '\t']).next().unwrap_or_default();
    let name = name.split(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
    let email = email.map(|token| token.text(&value)).filter(|email| email.contains('.'));
    sender_of(name, email.unwrap_or_default())
}

/// The sender that some header lines of a thread name.
pub fn sender_in(header: &[Line]) -> Option<Sender> {
    let header = &header[..header.len().min(HEADER_LINES)];
    let named = |at: usize| {
        from_value(&header[at].text).or(is_webmail_sender(header, at).then_some(&header[at].text))
    };
    if let Some(value) = (0..header.len()).find_map(named) {
        return sender_in_header(value);
    }
    // An attribution may be wrapped.
    let last_two = header[header.len().saturating_sub(2)..].iter().map(|line| line.text.trim());
    sender_in_header(&attributed_writer(&last_two.collect::<Vec<_>>().join(" "))?)
}

/// Whether `text` holds the sender's address, or a word of their name.
pub fn is_mentioned(sender: &Sender, text: &str) -> bool {
    let local = sender.email.split('@').next().unwrap_or_default();
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| c.is_whitespace() || c.is_ascii_punctuation());
        words.map(fold).filter(|word| word.len() > 1).collect()
    };
    let (name, local) = (words(&sender.name), fold(local));
    let is_theirs = |word: &String| {
        // Chris signs for Christine, and Lee is in `alee@`.
        let is_short_form = word.len() > 2 && name.iter().any(|part| part.starts_with(word));
        let is_in_address = word.len() > 2 && (local.starts_with(word) || local.ends_with(word));
        name.contains(word) || is_short_form || is_in_address || *word == name.concat()
    };
    let opening =
        text.lines().filter(|line| !line.is_empty()).take(3).collect::<Vec<_>>().join(" ");
    let unlinked = opening.split(' ').filter(|word| !word.contains(['@', '/'])).collect::<Vec<_>>();
    !sender.email.is_empty() && text.to_lowercase().contains(&sender.email.to_lowercase())
        || words(&unlinked.join(" ")).iter().any(is_theirs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::lines_of;

    #[test]
    fn the_headers_of_common_mail_programs_name_their_sender() {
        for header in [
            "-----Original Message-----\nFrom: Ann Lee [mailto:ann@example.org]\nSent: Monday",
            "Von: \"Ann Lee\" <ann@example.org>\nBetreff: Termin",
            "On Tue, 3 May 2022 at 10:02 AM Ann Lee <\nann@example.org> wrote:",
            "Am 03.05.2022 um 10:02 schrieb Ann Lee <ann@example.org>:",
            "Le 3 mai 2022 à 10:02, Ann Lee <ann@example.org> a écrit :",
            "Den 2022-05-03 10:02 skrev \"Ann Lee\" <ann@example.org> följande:",
            "W dniu 3.05.2022 o 10:02, Ann Lee <ann@example.org> pisze:",
            "Temat: Termin\nNadawca: Ann Lee (Finance) <ann@example.org>",
            "Ann Lee <ann@example.org>\n10:02 AM (2 hours ago)\nto me",
            "----- Forwarded Message ----- From: Ann Lee <ann@example.org>To: <bo@example.org>",
        ] {
            let ann = Sender { name: "Ann Lee".into(), email: "ann@example.org".into() };
            assert_eq!(sender_in(&lines_of(header)), Some(ann), "{header}");
        }
    }

    #[test]
    fn the_address_of_a_list_or_a_machine_is_not_the_senders() {
        let ann = Some(Sender { name: "Ann Lee".into(), email: String::new() });
        assert_eq!(sender_of("'Ann Lee' via Birders", "birders@example.org"), ann);
        assert_eq!(sender_of("Ann Lee", "no-reply@example.org"), ann);
    }
}
