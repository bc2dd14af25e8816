//! The choice of method for a text. A new kind of paste gets its turn in [`Finder::in_text`].

use super::joining::has_sure_detail;
use super::outline::Outline;
use super::people::each_person_once;
use crate::Result;
use crate::contact::{Draft, Label, Parser, Sender};
use crate::input::limits::checked_lines;
use crate::mail::MailModel;
use crate::text::{Line, slice, text_of};

/// A paste with more lines than this is never taken whole.
const LONGEST_CONTACT: usize = 60;
/// A paste with one contact and fewer words of body than this is taken whole.
const LEAST_BODY: usize = 5;
/// A note such as "you can reach my plumber Stan on 555-0100" has at most this many lines.
const LONGEST_NOTE: usize = 4;

/// The models that find the contacts in a text. It is cheap to clone.
#[derive(Debug, Clone)]
pub struct Finder {
    pub mail: MailModel,
    pub parser: Parser,
}

impl Default for Finder {
    fn default() -> Finder {
        Finder { mail: MailModel::shipped(), parser: Parser::new() }
    }
}

impl Finder {
    /// The contacts in a text of unknown kind: one contact, several, or a message.
    pub fn in_text(&self, text: &str) -> Result<Vec<Draft>> {
        let lines = checked_lines(text)?;
        if let Some(drafts) = self.in_directory(text)?.or_else(|| self.in_headed_page(&lines)) {
            return Ok(drafts);
        }
        let outline = Outline::new(&lines, &self.mail);
        let mut drafts = outline.drafts(None, &self.parser);
        if outline.is_thread() {
            // A thread repeats its signatures.
            return Ok(each_person_once(drafts, |draft| draft, |_| 0, &self.parser));
        }
        // The same signature twice is one contact.
        drafts.dedup();
        let is_whole = (1..=LONGEST_CONTACT).contains(&lines.len())
            && match drafts.len() {
                0 => self.reads_as_contact(&lines),
                1 => outline.body_words() < LEAST_BODY,
                _ => false,
            };
        Ok(if is_whole { vec![Draft::new(text_of(&lines))] } else { drafts })
    }

    /// The contacts in the body of a message, its sender's first.
    pub fn in_message(&self, body: &str, sender: Option<&Sender>) -> Result<Vec<Draft>> {
        let lines = checked_lines(body)?;
        let signatures = || Outline::new(&lines, &self.mail).drafts(sender, &self.parser);
        Ok(self.in_directory_from(body, sender).unwrap_or_else(signatures))
    }

    /// The one contact of a spreadsheet's cell: its text, or the signature if that is a message.
    pub(super) fn in_cell(&self, text: &str) -> Result<Draft> {
        let lines = checked_lines(text)?;
        let outline = Outline::new(&lines, &self.mail);
        let is_message = outline.is_thread() || outline.body_words() >= LEAST_BODY;
        let signature =
            is_message.then(|| outline.drafts(None, &self.parser).into_iter().next()).flatten();
        Ok(signature.unwrap_or_else(|| Draft::new(text_of(&lines))))
    }

    /// Whether the parser finds a contact in lines that have no block: they are mostly fields, or
    /// a short note with a way to reach someone.
    fn reads_as_contact(&self, lines: &[Line]) -> bool {
        let text = text_of(lines);
        let Ok(parse) = self.parser.parse(&text) else { return false };
        let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).count();
        let in_fields = parse.spans.iter().map(|span| letters(slice(&text, span.start, span.end)));
        let has = |test: fn(Label) -> bool| parse.spans.iter().any(|span| test(span.label));
        let reaches =
            |label: Label| label.is_phone() || matches!(label, Label::Email | Label::Street);
        let is_reachable = has(reaches);
        let is_sure = has_sure_detail(&parse.spans);
        let is_note = lines.len() <= LONGEST_NOTE
            && lines.iter().all(|line| line.blanks_before == 0)
            && !lines[0].text.ends_with(',');
        let share = in_fields.sum::<usize>() as f32 / letters(&text).max(1) as f32;
        share > 0.7 && (is_sure || lines.len() <= LONGEST_NOTE)
            || is_reachable && is_sure && share > 0.35
            || is_reachable && is_note && has(Label::is_name) && share > 0.12
    }
}
