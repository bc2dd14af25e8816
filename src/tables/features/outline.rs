//! Follows the section headers above a row, to tell whether one of them governs it.
//!
//! A chain remembers one line, and a section header may be thirty lines up. This reads the
//! indentation as a person would, and leaves it to the weights how far to trust that.

use super::look::Look;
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

/// How a row stands to the headings above it, from outside them all to right under one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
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
    pub fn add_heading(&mut self, look: &Look, is_centred: bool) {
        let is_emphatic = look.closing == 1 || look.case == 1;
        self.open.retain(|open| match open.indents {
            None => true,
            Some(_) if is_centred || open.is_wrapped => false,
            Some(indents) => {
                let outranks = open.is_emphatic && !is_emphatic && !indents;
                open.is_centred || look.indent > open.indent || outranks
            }
        });
        if self.open.len() == DEEPEST {
            self.open.remove(0);
        }
        // A heading in capitals over a plain one goes on when the plain one's rows end.
        let is_outer =
            |open: &&mut Heading| open.indents.is_none() && open.is_emphatic && !is_emphatic;
        if let Some(outer) = self.open.last_mut().filter(is_outer) {
            outer.indents = Some(look.indent > outer.indent);
        }
        self.has_sections = true;
        self.open.push(Heading {
            indent: look.indent,
            is_centred,
            is_emphatic,
            indents: None,
            is_wrapped: false,
            saw_space: false,
            saw_total: false,
        });
    }

    /// Notes a row. Returns its standing, and the circumstances of that as bits.
    pub fn add_row(&mut self, look: &Look, follows_space: bool) -> (Standing, usize) {
        let depth = self.open.len();
        self.open.retain(|open| match open.indents {
            Some(indents) if !open.is_centred => {
                !open.is_wrapped && look.indent >= open.indent + usize::from(indents)
            }
            _ => true,
        });
        self.open
            .iter_mut()
            .for_each(|open| open.saw_space |= follows_space && open.indents.is_some());
        let is_total = look.opening == Opening::Total;
        let standing = |open: &Heading| match open.indents {
            None => Standing::First,
            Some(_) if open.is_centred => Standing::UnderCentred,
            Some(true) => Standing::Indented,
            Some(false) if open.saw_space || open.saw_total => Standing::Adrift,
            Some(false) => Standing::Level,
        };
        let (standing, facts) = match self.open.iter().max_by_key(|open| standing(open)) {
            Some(open) => (standing(open), [open.is_emphatic, open.saw_space, open.saw_total]),
            None if self.has_sections => (Standing::AfterSections, [depth > 0, false, false]),
            None => (Standing::NoHeading, [false; 3]),
        };
        let innermost = self.open.len().saturating_sub(1);
        for (at, open) in self.open.iter_mut().enumerate() {
            if open.indents.is_none() {
                open.is_wrapped = at == innermost && look.opening == Opening::Lower;
                open.indents = Some(look.indent > open.indent);
            }
            open.saw_total |= is_total;
        }
        (
            standing,
            facts.iter().fold(usize::from(is_total), |all, &fact| all * 2 + usize::from(fact)),
        )
    }
}
