//! What the tree CRF proposes: an owner for each section of a contact page or role in a WHOIS
//! record, with the headings above it and what it inherits.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cut::Analysis;
use super::names::{Likeness, Name, entry_of};
use crate::contact::Label;
use crate::lexicon::List;
use crate::sections::{Owner, SectionModel, Value, may_be_headed};

/// The band from which a word counts as a common name of a department.
const COMMON_DEPARTMENT: usize = 5;

/// An owner, in terms of the text's pieces.
pub struct Section {
    /// From its first value to its last.
    pub pieces: Range<usize>,
    /// The outermost first.
    pub headings: Vec<(String, Label)>,
    /// The piece of each value, its text, and its label where the page leaves no choice.
    pub values: Vec<(usize, String, Option<Label>)>,
    pub inherited: Vec<(String, Option<Label>)>,
    /// Whether it is a role in a record, whose other lines are dates and handles.
    pub is_record: bool,
}

/// The owners under a text's headings, in order. The shipped `model` is loaded only if it is needed.
pub fn sections_of(text: &Analysis, model: Option<&SectionModel>) -> Vec<Section> {
    let details = text.pieces.iter().flat_map(|piece| &piece.details).filter(|it| it.is_main());
    if details.map(|detail| &detail.key).collect::<FxHashSet<_>>().len() < 2 {
        return Vec::new();
    }
    let (outline, starts) = outline_of(text);
    let model = || model.unwrap_or_else(|| SectionModel::shipped());
    let labelled = may_be_headed(&outline).then(|| model().label(&outline).ok());
    let owners = labelled.flatten().map(|labelled| labelled.owners()).unwrap_or_default();
    let piece_of =
        |value: &Value| starts[starts.partition_point(|it| it.0 <= value.bytes.start) - 1].1;
    let section = |owner: &Owner| {
        // The tree may take a person's name for a heading, and the grammar must be free to read it.
        let headings = owner.headings.iter().filter(|it| Name::of(it).likeness() < Likeness::Known);
        Some(Section {
            pieces: piece_of(owner.values.first()?)..piece_of(owner.values.last()?) + 1,
            headings: headings.map(|it| (it.clone(), heading_label(owner, it))).collect(),
            values: owner
                .values
                .iter()
                .map(|it| (piece_of(it), it.text.into(), label_of(it)))
                .collect(),
            inherited: owner.inherited.iter().map(|it| (it.text.into(), label_of(it))).collect(),
            is_record: !owner.is_section(),
        })
    };
    let mut sections: Vec<Section> =
        owners.iter().filter(|it| !it.is_page()).filter_map(section).collect();
    sections.sort_by_key(|section| section.pieces.start);
    sections.dedup_by(|next, last| next.pieces.start < last.pieces.end);
    sections
}

/// The pieces near a detail, with a page's headings in Markdown, and the byte at which each starts.
fn outline_of(text: &Analysis) -> (String, Vec<(usize, usize)>) {
    let (mut outline, mut starts) = (String::new(), Vec::<(usize, usize)>::new());
    let mut was_in_footer = false;
    for (at, piece) in text.pieces.iter().enumerate().filter(|it| text.is_near[it.0]) {
        let (style, follows) = (text.style(at), starts.last().is_some_and(|last| last.1 + 1 == at));
        if piece.offset == 0 || !follows {
            outline += if follows && text.line_of(at).blanks_before == 0 { "\n" } else { "\n\n" };
            if style.is_in_footer() && !was_in_footer {
                outline += "---\n";
            }
            if style.heading > 0 && text.page().is_some() {
                outline += &format!("{} ", "#".repeat(style.heading));
            }
        }
        was_in_footer = style.is_in_footer();
        starts.push((outline.len(), at));
        outline += piece.text;
    }
    starts.first_mut().into_iter().for_each(|first| first.0 = 0);
    (outline, starts)
}

/// The heading of a record is a role, and so is `Technical contact` or `Company secretary`.
fn heading_label(owner: &Owner, heading: &str) -> Label {
    let (entry, last) =
        (entry_of(heading), entry_of(heading.rsplit(' ').next().unwrap_or_default()));
    let is_job = entry.band(List::JobTitles) > entry.band(List::Subjects).max(3)
        && (last.band(List::DepartmentWords) == 0 || heading.contains(" of "));
    let is_desk =
        entry.band(List::Subjects).max(last.band(List::DepartmentWords)) >= COMMON_DEPARTMENT;
    let is_role =
        is_job || heading.to_lowercase().ends_with(" contact") || !owner.is_section() && !is_desk;
    if is_role { Label::JobTitle } else { Label::Department }
}

fn label_of(value: &Value) -> Option<Label> {
    match value.field {
        "organization" => Some(Label::Company),
        "fax" => Some(Label::Fax),
        _ => None,
    }
}
