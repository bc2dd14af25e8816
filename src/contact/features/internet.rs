//! The parts of an e-mail address or a link.

use crate::lexicon::{Cue, look_up};
use crate::text::fold;

/// An e-mail address or a link, in folded parts.
pub struct InternetAddress {
    pub token: Option<usize>,
    /// The parts of the name before the `@`, and all of it.
    pub mailbox_parts: Vec<String>,
    pub mailbox: String,
    pub domain: String,
    pub subdomains: Vec<String>,
    /// With its dot.
    pub ending: String,
    pub path: String,
    pub is_free_mail: bool,
}

impl InternetAddress {
    pub fn new(text: &str, token: Option<usize>) -> InternetAddress {
        let (address, path) = text
            .split_once("://")
            .map_or(text, |parts| parts.1)
            .split_once('/')
            .map_or((text.rsplit("://").next().unwrap_or(text), ""), |parts| parts);
        let (mailbox, host) = address.split_once('@').unwrap_or(("", address));
        let mut labels: Vec<String> =
            host.split('.').map(fold).filter(|label| label != "www").collect();
        let ending = if labels.len() > 1 {
            format!(".{}", labels.pop().unwrap_or_default())
        } else {
            String::new()
        };
        labels.pop_if(|label| {
            ending.len() == 3
                && matches!(
                    label.as_str(),
                    "co" | "com" | "ac" | "edu" | "org" | "gov" | "gob" | "net" | "or" | "ne"
                )
        });
        let domain = labels.pop().unwrap_or_default();
        let mailbox_parts: Vec<String> = mailbox
            .split(|c: char| !c.is_alphabetic())
            .filter(|part| !part.is_empty())
            .map(fold)
            .collect();
        let is_free_mail = look_up(&domain).cue() == Some(Cue::FreeMail);
        InternetAddress {
            token,
            mailbox: mailbox_parts.concat(),
            mailbox_parts,
            domain,
            subdomains: labels,
            ending,
            path: fold(path),
            is_free_mail,
        }
    }
}
