//! Which line stands under which.
//!
//! Marked headings, numbering and indentation leave little doubt. Plain text does not say where a
//! section ends, or whether a short line amid others is a heading, so there are several
//! [`Interpretation`]s. The model labels each distinct [`Hierarchy`], and keeps the likeliest.

use super::layout::{Line, PageLayout, Style};
use crate::{Error, Result};

/// The most sections that a line may lie within.
pub const MAX_DEPTH: usize = 32;

const MOST_TERSE_PARAGRAPHS: usize = 2;

/// The parent of each line. A parent comes before its children.
pub type Hierarchy = Vec<Option<usize>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Interpretation {
    /// A blank line ends a section.
    Paragraphs,
    /// Only the next heading ends a section.
    RunOn,
    /// A heading needs no blank line before it.
    Dense,
    /// The page has lost its blank lines, and any short line over a number is a heading too.
    Terse,
}

/// A line that later lines may still stand under.
struct Open {
    line: usize,
    indent: usize,
    style: Option<Style>,
    /// The indentation of its first child, and whether that is a heading.
    first_child: Option<(usize, bool)>,
}

impl Open {
    fn is_marked(&self) -> bool {
        matches!(self.style, Some(Style::Level(_) | Style::Numbered(_)))
    }

    fn holds(&self, line: &Line, is_heading: bool, interpretation: Interpretation) -> bool {
        let is_deeper = line.indent > self.indent;
        match self.first_child {
            _ if self.is_marked() => true,
            _ if self.style.is_none() => is_deeper && !line.starts_paragraph,
            None => line.indent >= self.indent,
            Some((indent, _)) if indent > self.indent && !is_deeper => false,
            _ if line.indent < self.indent => false,
            Some((_, true)) => true,
            _ if is_heading && !is_deeper => false,
            _ => !line.starts_paragraph || interpretation == Interpretation::RunOn,
        }
    }
}

/// The distinct hierarchies that the lines may have, the plainest first.
pub fn candidates(lines: &[Line]) -> Result<Vec<Hierarchy>> {
    let mut candidates = Vec::new();
    let is_terse =
        lines.iter().filter(|line| line.starts_paragraph).count() <= MOST_TERSE_PARAGRAPHS;
    let readings = [Interpretation::Paragraphs, Interpretation::RunOn, Interpretation::Dense];
    for interpretation in readings.into_iter().chain(is_terse.then_some(Interpretation::Terse)) {
        let hierarchy = read(lines, interpretation)?;
        if !candidates.contains(&hierarchy) {
            candidates.push(hierarchy);
        }
    }
    Ok(candidates)
}

/// Whether enough lines could head a section for the page to have several owners. It is a cheap
/// test, which spares most signatures the model.
pub fn may_be_headed(text: &str) -> bool {
    let Ok(PageLayout { lines, .. }) = PageLayout::new(text) else { return false };
    let may_head = |&at: &usize| {
        let line = &lines[at];
        let names_owner = !line.key.is_empty() && (line.cue.is_none() || line.key.len() > 1);
        heading(&lines, at, Interpretation::Dense).is_some() || line.has_channel && names_owner
    };
    (0..lines.len()).filter(may_head).nth(1).is_some()
}

/// The style of a line, if this reading takes it for a heading.
fn heading(lines: &[Line], at: usize, interpretation: Interpretation) -> Option<Style> {
    let (line, above) = (&lines[at], lines[..at].last());
    let is_announced = above.is_some_and(|above| {
        matches!(above.style, Some(Style::Colon | Style::Bracketed)) && above.starts_paragraph
    });
    let is_dense = matches!(interpretation, Interpretation::Dense | Interpretation::Terse);
    let is_by_channel = is_dense && above.is_some_and(|above| above.has_channel)
        || interpretation == Interpretation::Terse
            && lines.get(at + 1).is_some_and(|next| next.has_channel);
    let has_indented = lines.get(at + 1).is_some_and(|next| next.indent > line.indent);
    line.style.filter(|style| match style {
        Style::Bare { .. } => line.starts_paragraph && !is_announced || is_by_channel,
        Style::Colon => line.starts_paragraph || has_indented || is_dense && line.cue.is_none(),
        _ => true,
    })
}

fn read(lines: &[Line], interpretation: Interpretation) -> Result<Hierarchy> {
    let (mut parents, mut open) = (Vec::with_capacity(lines.len()), Vec::<Open>::new());
    for (at, line) in lines.iter().enumerate() {
        let style = heading(lines, at, interpretation);
        let peer = match style {
            Some(Style::Level(level)) => open
                .iter()
                .position(|open| !matches!(open.style, Some(Style::Level(above)) if above < level)),
            Some(Style::Numbered(_)) => open.iter().rposition(|open| open.style == style),
            Some(_) => {
                let inner = open.iter().rposition(Open::is_marked).map_or(0, |marked| marked + 1);
                (inner..open.len())
                    .find(|&at| open[at].style == style && open[at].indent >= line.indent)
            }
            None => None,
        };
        // What follows a rule without a marked heading of its own is a footer.
        let is_marked = matches!(style, Some(Style::Level(_) | Style::Numbered(_)));
        open.truncate(if line.follows_rule && !is_marked { 0 } else { peer.unwrap_or(open.len()) });
        while open.pop_if(|last| !last.holds(line, style.is_some(), interpretation)).is_some() {}
        if open.len() > MAX_DEPTH {
            return Err(Error::new(format!(
                "the page nests its sections deeper than the limit of {MAX_DEPTH} levels. Flatten its headings and indentation, or give just one part of it."
            )));
        }
        parents.push(open.last_mut().map(|parent| {
            parent.first_child.get_or_insert((line.indent, style.is_some()));
            parent.line
        }));
        open.push(Open { line: at, indent: line.indent, style, first_child: None });
    }
    Ok(parents)
}

/// The vertices above `vertex`, the nearest first.
pub fn ancestors(parents: &[Option<usize>], vertex: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(parents[vertex], |&above| parents[above])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each candidate, as the depth of each line.
    fn depths(text: &str) -> Vec<String> {
        let depths = |parents: &Hierarchy| {
            (0..parents.len()).map(|at| ancestors(parents, at).count().to_string()).collect()
        };
        candidates(&PageLayout::new(text).unwrap().lines).unwrap().iter().map(depths).collect()
    }

    #[test]
    fn levels_numbers_and_indentation_nest() {
        assert_eq!(depths("# A\n## B\nx\n### G\nx\n\n## D\nx"), ["0122312"]);
        assert_eq!(depths("Top\n===\n\nSales\n-----\nx\n\nPress\n-----\nx"), ["01212"]);
        assert_eq!(depths("1. Sales\n1.1 East\nx\n1.2 West\nx\n2. Press\nx"), ["0121201"]);
        assert_eq!(depths("1. Sales\n1.1 East\n1.1.1 Hull\nx"), ["0123"]);
        assert_eq!(depths("一、公司\n（一）地址\nx\n（二）电话\n二、联系"), ["01210"]);
        assert_eq!(depths("Owner:\n  Address: x\n     y\n  Fax: z\nStatus: ok"), ["01210"]);
    }

    #[test]
    fn a_lone_number_is_no_numbering_and_a_rule_ends_the_sections() {
        assert_eq!(depths("x\n3. Stock\nx"), ["000"]);
        assert_eq!(depths("## Sales\nx\n\n---\nx"), ["010"]);
        assert_eq!(depths("### Sales\n\n---\nx"), ["01"]);
    }

    #[test]
    fn unclear_text_has_several_candidates() {
        let text = "Sales\na@example.org\nPress\nb@example.org\n\nc@example.org";
        assert_eq!(depths(text), ["01110", "01111", "01010"]);
    }

    #[test]
    fn a_caption_heads_nothing_and_a_terse_page_may_start_anywhere() {
        assert_eq!(depths("# Sales\n## Phone\n555-0100"), ["011"]);
        assert_eq!(depths("Acme\nSales\n555-0100\nPress\n555-0101"), ["01111", "01101", "00101"]);
    }

    #[test]
    fn a_plain_signature_needs_no_model() {
        assert!(!may_be_headed("Ann Lee\nBuyer\nTel: 555-0100\nFax: 555-0101"));
        assert!(may_be_headed("Sales: 555-0100\nPress - 555-0101"));
    }

    #[test]
    fn nesting_is_refused_just_past_the_limit() {
        let is_read = |depth: usize| {
            let text: String = (0..=depth).map(|at| " ".repeat(at) + "Desk:\n").collect();
            candidates(&PageLayout::new(&text).unwrap().lines).is_ok()
        };
        assert!(is_read(MAX_DEPTH) && !is_read(MAX_DEPTH + 1));
    }
}
