//! Follows the section headers above a row, to tell whether one of them governs it.
//!
//! A chain remembers one line, and a section header may be thirty lines up. This reads the
//! indentation as a person would, and leaves it to the weights how far to trust that.

use super::profile::LineProfile;
use super::wording::Opening;

/// More headings than this in a row are not nested, and the oldest is forgotten.
const DEEPEST: usize = 6;

#[derive(Debug, Clone)]
struct Heading {
    indent: usize,
    /// Whether it stands over the data rather than over the row labels.
    is_centred: bool,
    /// Whether it ends in a colon or is written in capitals.
    is_emphatic: bool,
    /// Whether its first row was indented under it, once there is one.
    indents: Option<bool>,
    /// Whether its first row went on in lower case, so that it is the start of that row's label.
    is_wrapped: bool,
    /// What has been passed since its first row.
    saw_space: bool,
    saw_total: bool,
}

/// How a row nests in the headings above it, from outside them all to right under one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nesting {
    NoHeading,
    AfterSections,
    /// Level with its heading, after a blank line or a total.
    Adrift,
    Level,
    UnderCentred,
    Indented,
    First,
}

/// The headings that are open at some line of a table.
#[derive(Debug, Default)]
pub struct Outline {
    open: Vec<Heading>,
    has_sections: bool,
}

impl Outline {
    pub fn add_heading(&mut self, profile: &LineProfile, is_centred: bool) {
        let is_emphatic = profile.closing == 1 || profile.case == 1;
        self.open.retain(|open| match open.indents {
            None => true,
            Some(_) if is_centred || open.is_wrapped => false,
            Some(indents) => {
                let outranks = open.is_emphatic && !is_emphatic && !indents;
                open.is_centred || profile.indent > open.indent || outranks
            }
        });
        if self.open.len() == DEEPEST {
            self.open.remove(0);
        }
        // A heading in capitals over a plain one goes on when the plain one's rows end.
        let is_outer =
            |open: &&mut Heading| open.indents.is_none() && open.is_emphatic && !is_emphatic;
        if let Some(outer) = self.open.last_mut().filter(is_outer) {
            outer.indents = Some(profile.indent > outer.indent);
        }
        self.has_sections = true;
        self.open.push(Heading {
            indent: profile.indent,
            is_centred,
            is_emphatic,
            indents: None,
            is_wrapped: false,
            saw_space: false,
            saw_total: false,
        });
    }

    /// Notes a row. Returns its nesting, and the circumstances of that as bits.
    pub fn add_row(&mut self, profile: &LineProfile, follows_space: bool) -> (Nesting, usize) {
        let depth = self.open.len();
        self.open.retain(|open| match open.indents {
            Some(indents) if !open.is_centred => {
                !open.is_wrapped && profile.indent >= open.indent + usize::from(indents)
            }
            _ => true,
        });
        self.open
            .iter_mut()
            .for_each(|open| open.saw_space |= follows_space && open.indents.is_some());
        let is_total = profile.opening == Opening::Total;
        let nesting = |open: &Heading| match open.indents {
            None => Nesting::First,
            Some(_) if open.is_centred => Nesting::UnderCentred,
            Some(true) => Nesting::Indented,
            Some(false) if open.saw_space || open.saw_total => Nesting::Adrift,
            Some(false) => Nesting::Level,
        };
        let (nesting, facts) = match self.open.iter().max_by_key(|open| nesting(open)) {
            Some(open) => (nesting(open), [open.is_emphatic, open.saw_space, open.saw_total]),
            None if self.has_sections => (Nesting::AfterSections, [depth > 0, false, false]),
            None => (Nesting::NoHeading, [false; 3]),
        };
        let innermost = self.open.len().saturating_sub(1);
        for (at, open) in self.open.iter_mut().enumerate() {
            if open.indents.is_none() {
                open.is_wrapped = at == innermost && profile.opening == Opening::Lower;
                open.indents = Some(profile.indent > open.indent);
            }
            open.saw_total |= is_total;
        }
        (
            nesting,
            facts.iter().fold(usize::from(is_total), |all, &fact| all * 2 + usize::from(fact)),
        )
    }
}
