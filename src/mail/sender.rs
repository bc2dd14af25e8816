//! Who wrote a message or a quoted part of one, and whether a contact is theirs.

use std::sync::LazyLock;

use regex::Regex;

use crate::contact::Sender;
use crate::text::{Kind, Line, fold, tidy, tokenize};

/// Words in the local part of an address that is a machine's or a list's.
const IMPERSONAL: [&str; 7] =
    ["noreply", "donotreply", "bounce", "mailerdaemon", "notification", "postmaster", "imcea"];

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

/// The sender for a From header's parts. An address that is not the person's own is left out.
pub fn sender_of(name: &str, email: &str) -> Option<Sender> {
    let (name, is_relayed) = name.split_once(" via ").map_or((name, false), |(own, _)| (own, true));
    let name = tidy(name.trim_matches(|c: char| c.is_whitespace() || "\"',:<[(".contains(c)));
    let local = fold(email.split('@').next().unwrap_or_default());
    let is_own =
        email.contains('@') && !is_relayed && !IMPERSONAL.iter().any(|word| local.contains(word));
    let sender = Sender {
        name: if name.contains('@') || name.len() > 200 { String::new() } else { name },
        email: if is_own && email.len() <= 254 { tidy(email) } else { String::new() },
    };
    Some(sender).filter(|sender| *sender != Sender::default())
}

/// The sender that some header lines of a thread name.
pub fn sender_in(header: &[Line]) -> Option<Sender> {
    static FROM: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"^\s*(?:From|FROM|Von|De|Da|Van|Från|Fra|Od|Lähettäjä|Kimden|От|Від|发件人|寄件者|差出人|보낸 사람) ?[:：]\s*(.+)",
        )
    });
    // In `On 3 May 2024 at 10:02, Ann Lee <ann@example.org> wrote:` the name follows the last number.
    static WROTE: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"^(?:[^<@]*[0-9](?: ?[AaPp]\.?[Mm]\.?)?,? )?(?:Uhr )?(?:schrieb |schreef |skrev )?([^<@0-9]*(?:<[^>]+>|\S+@\S+)?) ?(?:wrote|writes|a écrit|escribió|escreveu|ha scritto|het volgende geschreven)? ?:$",
        )
    });
    let header = &header[..header.len().min(20)];
    let named = header.iter().find_map(|line| Some(FROM.captures(&line.text)?[1].to_string()));
    let named = named.or_else(|| {
        let last_two = header[header.len().saturating_sub(2)..].iter().map(|line| line.text.trim());
        let joined = last_two.collect::<Vec<_>>().join(" ");
        let is_attribution = joined.contains(['@', '0', '1', '2']) || joined.ends_with("wrote:");
        let named = WROTE.captures(&joined).filter(|_| is_attribution)?[1].to_string();
        Some(named.trim_end_matches("wrote").to_string())
    })?;
    let tokens = tokenize(&named);
    let email = tokens.iter().find(|token| token.kind == Kind::Email);
    let name = &named[..email.map_or(named.len(), |token| token.bytes.start)];
    let name = name.split(['<', '[', '/', '\t']).next().unwrap_or_default();
    let name = name.split(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
    let email = email.map(|token| token.text(&named)).filter(|email| email.contains('.'));
    sender_of(name, email.unwrap_or_default())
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
