//! Writes the draft of each contact that a cut has chosen.
//!
//! A table or a headed page knows more about a contact than its lines say. Where the cut agrees
//! with its rows or its owners, that method writes the drafts.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cut::{Analysis, Cut, LIKELY, Piece, PieceParser};
use super::directory::{Directory, entries, section_titles};
use super::far_names::far_names;
use super::headed::Section;
use super::names::{Likeness, Name, entry_of};
use crate::contact::{Draft, Label, Pin};
use crate::input::html::Property;
use crate::lexicon::Cue;
use crate::mail::traits::LineKind;
use crate::text::{digit_runs, fold, text_of};

/// A longer sentence inside a contact is left out of its text, unless it has a detail.
const LONGEST_REMARK: usize = 14;
/// The most pieces in a page whose owners take the tree CRF's headings.
const LONGEST_HEADED_PAGE: usize = 70;

/// A draft, and the pieces that it came from.
pub type Block = (Range<usize>, Draft);

/// Builds a draft's text, and labels ranges of its bytes.
#[derive(Default)]
pub struct DraftWriter {
    draft: Draft,
}

impl From<Draft> for DraftWriter {
    fn from(draft: Draft) -> DraftWriter {
        DraftWriter { draft }
    }
}

impl DraftWriter {
    /// Appends `text`, after `separator` unless it is the first, and returns the byte at which it starts.
    pub fn push(&mut self, separator: &str, text: &str) -> usize {
        if !self.draft.text.is_empty() {
            self.draft.text += separator;
        }
        self.draft.text += text;
        self.draft.text.len() - text.len()
    }

    fn pin(&self, bytes: Range<usize>, label: Label) -> Option<Pin> {
        let start = self.draft.text.get(..bytes.start)?.chars().count();
        let length = self.draft.text.get(bytes)?.chars().count();
        (length > 0).then_some(Pin { start, end: start + length, label })
    }

    /// Gives some bytes a label that binds.
    pub fn state(&mut self, bytes: Range<usize>, label: Label) {
        self.draft.stated.extend(self.pin(bytes, label));
    }

    /// Gives some bytes a label that is only evidence.
    fn hint(&mut self, bytes: Range<usize>, label: Label) {
        self.draft.hints.extend(self.pin(bytes, label));
    }

    /// Marks the parts of the whole name at byte `start`. Only a comma states their order.
    pub fn state_name(&mut self, start: usize, name: &str) {
        let parts = Name::of(name);
        let mark = if parts.has_surname_first() { DraftWriter::state } else { DraftWriter::hint };
        for (bytes, label) in parts.parts(false) {
            mark(self, start + bytes.start..start + bytes.end, label);
        }
    }

    /// Marks a value of a page's markup, if it stands at or after byte `from`.
    fn state_property(&mut self, from: usize, Property { label, value }: &Property) {
        let Some(start) = self.draft.text[from..].find(value).map(|at| from + at) else { return };
        match label {
            None => self.state_name(start, value),
            // The markup does not say which kind of phone it is, and may include a caption.
            Some(Label::WorkPhone | Label::Email) => {}
            Some(Label::Fax) => digit_runs(value)
                .into_iter()
                .for_each(|it| self.state(start + it.start..start + it.end, Label::Fax)),
            Some(label) => self.state(start..start + value.len(), *label),
        }
    }

    /// Notes that another contact may begin at a byte.
    fn doubt_cut(&mut self, byte: usize) {
        self.draft.doubtful_cuts.push(self.draft.text[..byte].chars().count());
    }

    /// Whether any of some bytes are marked as no field.
    pub fn rules_out(&self, bytes: Range<usize>) -> bool {
        let mut marks =
            self.draft.stated.iter().chain(&self.draft.hints).filter(|it| it.label == Label::None);
        self.pin(bytes, Label::None)
            .is_some_and(|own| marks.any(|it| it.start < own.end && own.start < it.end))
    }

    pub fn finish(self) -> Draft {
        self.draft
    }
}

/// The drafts of a cut, in the order of the text.
pub fn blocks_of(text: &Analysis, cut: &Cut, parser: &PieceParser) -> Vec<Block> {
    let tables: Vec<&Directory> =
        text.directories.iter().filter(|it| agrees_with_rows(text, cut, it)).collect();
    let mut blocks = Vec::new();
    let mut is_taken = vec![false; text.pieces.len()];
    for (table, section) in tables.iter().zip(section_titles(&tables)) {
        let pieces = text.pieces_in(table.lines());
        is_taken[pieces.clone()].fill(true);
        blocks.extend(
            entries(table, section, &parser.parser)
                .into_iter()
                .map(|entry| (pieces.clone(), entry.0)),
        );
    }
    let contacts = cut.contacts.iter().filter(|it| !is_taken[core_of(text, it).start]);
    let mut owned: Vec<_> = contacts.map(|it| (it, owner_of(text, it))).collect();
    if !agrees_with_owners(text, &owned) {
        owned.iter_mut().for_each(|it| it.1 = None);
    }
    // The firm and the address at the top of a page are in the contacts that inherit them.
    let inherited: FxHashSet<&str> =
        owned.iter().filter_map(|it| it.1).flat_map(|it| &it.inherited).map(|it| &*it.0).collect();
    let names = far_names(text, cut, parser);
    let joined: FxHashSet<&Range<usize>> = names.values().collect();
    for (contact, owner) in owned.iter().copied().filter(|it| !joined.contains(it.0)) {
        let pieces = &text.pieces[contact.clone()];
        if pieces.iter().any(|it| it.has_detail())
            || !pieces.iter().any(|it| inherited.contains(it.text.trim()))
        {
            let name = names.get(&contact.start).cloned().unwrap_or_default();
            blocks.push((contact.clone(), draft_of(text, name, contact, owner, &cut.doubtful)));
        }
    }
    blocks.sort_by_key(|block| block.0.start);
    blocks
}

/// A contact from its first detail to its last, or all of it if it has none.
fn core_of(text: &Analysis, contact: &Range<usize>) -> Range<usize> {
    let mut details = contact.clone().filter(|&at| text.pieces[at].has_detail());
    details.next().map_or(contact.clone(), |first| first..details.next_back().unwrap_or(first) + 1)
}

/// Whether half of a table's rows are contacts of the cut, and it parts or joins few of them.
fn agrees_with_rows(text: &Analysis, cut: &Cut, table: &Directory) -> bool {
    let (mut agreed, mut disputed, mut rows) = (0, 0, 0);
    for row in table.row_lines().map(|lines| text.pieces_in(lines)) {
        let first = cut.contacts.partition_point(|contact| contact.end <= row.start);
        let cores = cut.contacts[first..]
            .iter()
            .take_while(|it| it.start < row.end)
            .map(|it| core_of(text, it));
        let cores: Vec<_> =
            cores.filter(|core| core.start < row.end && row.start < core.end).collect();
        match &cores[..] {
            [] => {}
            [core] if row.start <= core.start && core.end <= row.end => agreed += 1,
            _ => disputed += 1,
        }
        rows += 1;
    }
    table.is_stated() || table.evidence() > 0 && agreed * 2 >= rows && disputed * 4 < agreed
}

/// Whether the text is a headed page, and nearly all its contacts are the tree CRF's owners. On a
/// long page with menus and articles the tree's headings are too often wrong to be used.
fn agrees_with_owners(text: &Analysis, owned: &[(&Range<usize>, Option<&Section>)]) -> bool {
    let opening_heading = |(contact, owner): &(&Range<usize>, Option<&Section>)| {
        let (owner, core) = ((*owner)?, core_of(text, contact));
        let heading = &owner.headings.last()?.0;
        let mut above = contact.start.saturating_sub(2)..=core.start;
        above.any(|at| is_heading(&text.pieces[at], heading, owner)).then(|| heading.clone())
    };
    let is_record =
        text.page().is_none() && owned.iter().all(|it| it.1.is_none_or(|it| it.is_record));
    let is_signed = text.labelling.traits.iter().any(|it| it.line_kind == LineKind::SignOff);
    let with_details =
        || owned.iter().filter(|it| text.pieces[it.0.clone()].iter().any(|it| it.has_detail()));
    owned.iter().filter_map(opening_heading).collect::<FxHashSet<_>>().len() >= 2
        && (is_record || text.pieces.len() <= LONGEST_HEADED_PAGE && !is_signed)
        && with_details().filter(|it| it.1.is_some()).count() * 3 >= with_details().count() * 2
}

/// Whether a piece is a heading, or starts with it as `Sales: 555-0100` and `Admin Name: Ann` do.
fn is_heading(piece: &Piece, heading: &str, owner: &Section) -> bool {
    let Some((_, rest)) = piece.text.split_once(heading) else { return false };
    let goes_on =
        rest.trim_start_matches(' ').starts_with(char::is_alphabetic) && !piece.has_detail();
    owner.is_record || !goes_on && (piece.has_detail() || !piece.fields.is_person())
}

/// The owner that has the same details as a contact.
fn owner_of<'a>(text: &'a Analysis, contact: &Range<usize>) -> Option<&'a Section> {
    let core = core_of(text, contact);
    let section =
        text.sections.get(text.sections.partition_point(|it| it.pieces.end <= core.start))?;
    let has_details = text.pieces[core.start].has_detail();
    let is_same = if has_details {
        core_of(text, &section.pieces) == core
    } else {
        section.pieces.start < core.end
    };
    is_same.then_some(section)
}

/// An owner's headings, the pieces of a far `name`, a contact's own, and then what its owner inherits.
fn draft_of(
    text: &Analysis,
    name: Range<usize>,
    contact: &Range<usize>,
    owner: Option<&Section>,
    doubtful: &[usize],
) -> Draft {
    let is_wanted = |&at: &usize| {
        let piece = &text.pieces[at];
        let is_remark = text.traits(at).line_kind == LineKind::Prose
            && !text.may_be_edge[at]
            && piece.text.split(' ').count() > LONGEST_REMARK;
        let is_stray =
            owner.is_some_and(|it| it.is_record && it.values.iter().all(|value| value.0 != at));
        // A menu, or a button such as `View profile`.
        let is_button = text.style(at).is_link
            && piece.fields.likeness == Likeness::Unlike
            && piece.fields.name_part.max(piece.fields.job).max(piece.fields.address) < LIKELY
            && !piece.text.contains(['.', ':'])
            && at > contact.start;
        !piece.details.is_empty() || !is_remark && !is_stray && !is_button
    };
    let kept: Vec<usize> = name.chain(contact.clone().filter(is_wanted)).collect();
    let indent = |at: &usize| {
        text.pieces[*at].text.len() - text.pieces[*at].text.trim_start_matches([' ', '\t']).len()
    };
    let common =
        kept.iter().filter(|&&at| text.pieces[at].offset == 0).map(indent).min().unwrap_or(0);

    let mut writer = DraftWriter::default();
    let mut headings: Vec<&(String, Label)> = owner.iter().flat_map(|it| &it.headings).collect();
    // The innermost heading may be among the contact's own first lines.
    let holder = |heading: &str| {
        let mut above = kept.iter().copied().take_while(|&at| at <= core_of(text, contact).start);
        above.find(|&at| owner.is_some_and(|owner| is_heading(&text.pieces[at], heading, owner)))
    };
    let own_heading = headings.pop_if(|it| holder(&it.0).is_some());
    for (heading, label) in headings {
        let start = writer.push("\n", heading);
        writer.state(start..start + heading.len(), *label);
    }
    for (place, &at) in kept.iter().enumerate() {
        let piece = &text.pieces[at];
        let separator = match (piece.offset, text.line_of(at).blanks_before) {
            (1.., _) if place > 0 && kept[place - 1] + 1 == at => "",
            // A page's blank lines are the layout's, and say little about the contact.
            (0, 1..) if text.page().is_none() && owner.is_none() => "\n\n",
            _ => "\n",
        };
        let start = writer.push(separator, &piece.text[common.min(indent(&at))..]);
        let find = |writer: &DraftWriter, value: &str| {
            writer.draft.text[start..].find(value).map(|it| start + it..start + it + value.len())
        };
        if let Some((heading, label)) = own_heading.filter(|it| holder(&it.0) == Some(at))
            && let Some(bytes) = find(&writer, heading)
        {
            // Its number or its marks are no part of it.
            writer.state(start..bytes.start, Label::None);
            writer.state(bytes, *label);
        }
        for (_, value, label) in owner.iter().flat_map(|it| &it.values).filter(|it| it.0 == at) {
            find(&writer, value)
                .zip(*label)
                .into_iter()
                .for_each(|(bytes, label)| writer.hint(bytes, label));
        }
        if doubtful.binary_search(&at).is_ok() {
            writer.doubt_cut(start);
        }
        label_piece(text, at, start, &mut writer);
    }
    writer.draft.text.truncate(writer.draft.text.trim_end().len());
    for (value, label) in owner.iter().flat_map(|it| &it.inherited) {
        if !writer.draft.text.lines().any(|line| fold(line) == fold(value)) {
            let start = writer.push("\n", value);
            label.iter().for_each(|&label| writer.hint(start..start + value.len(), label));
        }
    }
    writer.finish()
}

/// The draft of a paste that is one contact: all its lines, with its sign-off and its disclaimer.
pub fn whole_draft(text: &Analysis, cut: &Cut) -> Draft {
    let (whole, mut writer) = (text_of(text.lines), DraftWriter::default());
    let mut rest = whole.as_str();
    for (at, piece) in text.pieces.iter().enumerate() {
        let Some((before, after)) = rest.split_once(piece.text.trim()) else { continue };
        writer.push("", before);
        let start = writer.push("", piece.text.trim());
        if cut.doubtful.binary_search(&at).is_ok() {
            writer.doubt_cut(start);
        }
        label_piece(text, at, start, &mut writer);
        rest = after;
    }
    writer.push("", rest);
    writer.finish()
}

/// Marks what the surroundings say of the piece that was just written from byte `start`.
fn label_piece(text: &Analysis, at: usize, start: usize, writer: &mut DraftWriter) {
    let (piece, number) = (&text.pieces[at], text.line_of(at).number);
    let whole = start..writer.draft.text.trim_end().len().max(start);
    if piece.is_assistant || text.labelling.is_header[piece.line] {
        return writer.state(whole, Label::None);
    }
    let properties = text.page().map_or(&[][..], |page| &page.properties);
    let own = properties[properties.partition_point(|it| it.0 < number)..]
        .iter()
        .take_while(|it| it.0 == number);
    own.for_each(|(_, property)| writer.state_property(start, property));

    // A web form's notice has each caption on the line above its value.
    let caption = |at: usize| {
        Some(text.pieces.get(at)?.text).filter(|it| it.len() < 30).and_then(|it| entry_of(it).cue())
    };
    let label = |cue| match cue {
        Cue::FirstName => Some(Label::FirstName),
        Cue::LastName => Some(Label::LastName),
        Cue::Company => Some(Label::Company),
        Cue::JobTitle => Some(Label::JobTitle),
        _ => None,
    };
    let is_form = |at: usize| {
        [at.wrapping_sub(2), at + 2].iter().any(|&it| caption(it).is_some())
            && caption(at + 1).is_none()
    };
    if caption(at).is_some() && is_form(at) {
        writer.hint(whole, Label::None);
    } else if let Some(label) =
        caption(at.wrapping_sub(1)).and_then(label).filter(|_| is_form(at - 1))
    {
        writer.hint(whole, label);
    }
}

/// The draft of a contact that a page describes in JSON-LD.
pub fn described_draft(properties: &[Property]) -> Draft {
    let mut writer = DraftWriter::default();
    for property in properties {
        let start = writer.push("\n", &property.value);
        writer.state_property(start, property);
    }
    writer.finish()
}
