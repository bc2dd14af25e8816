//! Second thoughts on a cut between two neighbouring blocks, with the contact parser's help.
//!
//! A company's name and address below a blank line look just like the start of another contact.
//! What tells them apart is whether each side would be a contact by itself.

use crate::contact::{Label, Parser, Span};
use crate::text::{fold, slice};

/// A name that the parser is less sure of than this may be a place or a company.
const SURE_NAME: f32 = 0.6;
/// The parser reads logs and tables of figures as phones and streets too, but less surely than this.
const SURE_DETAIL: f32 = 0.85;

/// Whether the parser is sure of any field but a link.
pub fn has_sure_detail(spans: &[Span]) -> bool {
    spans.iter().any(|it| it.label != Label::Web && it.confidence >= SURE_DETAIL)
}

/// What a block holds.
#[derive(Debug, Clone, Default)]
pub struct BlockSummary {
    /// The folded last name of its person, or their only name.
    person: Option<String>,
    /// The folded name of its company.
    company: Option<String>,
    /// All its text, folded.
    letters: String,
    /// Whether it has a phone number or an e-mail address.
    is_reachable: bool,
    has_address: bool,
    has_sure_detail: bool,
}

impl BlockSummary {
    pub fn of(text: &str, parser: &Parser) -> BlockSummary {
        let spans = parser.parse(text).map(|parse| parse.spans).unwrap_or_default();
        let has = |test: fn(Label) -> bool| spans.iter().any(|span| test(span.label));
        let name = |label| spans.iter().find(|it| it.label == label && it.confidence >= SURE_NAME);
        let name = name(Label::LastName).or_else(|| name(Label::FirstName));
        // A line such as `Leeds office:` only says which of a contact's addresses follows.
        let is_caption = |span: &Span| {
            slice(text, span.end, usize::MAX).lines().next().is_some_and(|rest| rest.ends_with(':'))
        };
        let is_company = |span: &&Span| span.label == Label::Company && !is_caption(span);
        BlockSummary {
            person: name.map(|span| fold(slice(text, span.start, span.end))),
            company: spans
                .iter()
                .find(is_company)
                .map(|span| fold(slice(text, span.start, span.end))),
            letters: fold(text),
            is_reachable: has(|label| label.is_phone() || label == Label::Email),
            has_address: has(Label::is_address),
            has_sure_detail: has_sure_detail(&spans),
        }
    }

    /// Whether it has neither an owner nor a way to reach one.
    pub fn is_empty(&self) -> bool {
        self.person.is_none() && self.company.is_none() && !self.is_reachable && !self.has_address
    }

    /// Whether it could as well be a program's output in the body of a message.
    pub fn is_vague(&self) -> bool {
        self.person.is_none() && !self.has_sure_detail
    }

    /// Whether `next` is more of this contact. Under a message, a company never signs beside a
    /// person; in a list, it may be an entry of its own.
    pub fn goes_on_with(&self, next: &BlockSummary, is_in_message: bool) -> bool {
        let is_business = |summary: &BlockSummary| {
            summary.company.is_some() && (summary.is_reachable || summary.has_address)
        };
        match (&self.person, &next.person) {
            (Some(own), Some(other)) => own == other && !(self.is_reachable && next.is_reachable),
            (Some(_), None) => {
                let is_own_address = !self.has_address && !next.is_reachable;
                let mut own_names = self.person.iter().chain(&self.company);
                let is_named_again =
                    own_names.any(|name| name.len() > 3 && next.letters.contains(name));
                is_in_message
                    || is_own_address
                    || is_named_again
                    || !(is_business(self) && is_business(next))
            }
            (None, Some(_)) => !(self.is_reachable || is_business(self) && next.company.is_some()),
            (None, None) => {
                let repeats =
                    self.is_reachable && next.is_reachable || self.has_address && next.has_address;
                !(repeats || is_business(self) && is_business(next))
            }
        }
    }

    pub fn join(self, next: BlockSummary) -> BlockSummary {
        BlockSummary {
            person: self.person.or(next.person),
            company: self.company.or(next.company),
            letters: self.letters + &next.letters,
            is_reachable: self.is_reachable || next.is_reachable,
            has_address: self.has_address || next.has_address,
            has_sure_detail: self.has_sure_detail || next.has_sure_detail,
        }
    }
}
