//! All that is known of a text before it is cut: its pieces, its layout, and each method's proposal.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::PieceParser;
use super::piece::{Piece, pieces_of};
use crate::input::html::{LineStyle, Rendering};
use crate::mail::traits::{LineKind, Traits};
use crate::mail::{Labelling, MailModel, Zone};
use crate::parallel::ParallelMap;
use crate::sections::SectionModel;
use crate::segment::details::DetailKind;
use crate::segment::directory::{Directory, directories_in_page, directories_in_text};
use crate::segment::headed::{Section, sections_of};
use crate::text::Line;

/// A contact reaches at most this many pieces above and below one of its details.
const REACH_ABOVE: usize = 14;
const REACH_BELOW: usize = 7;
/// In a text of no more pieces, a contact needs no detail.
const SHORT_TEXT: usize = 16;
/// Prose is no contact's first or last line unless the mail CRF gives it this chance of being in one.
const LEAST_CHANCE: f32 = 0.03;
/// In a message, a line is not parsed if it is this unlikely to be in a contact, and has no detail.
const LEAST_PARSED_CHANCE: f32 = 0.002;
/// A repeated element with more phones, or with two e-mail addresses, holds several cards.
const MOST_PHONES_ON_CARD: usize = 3;

/// Where a text came from.
#[derive(Clone, Copy)]
pub enum Medium<'a> {
    /// A paste or a file, as it was written.
    Text(&'a str),
    /// The body of a message, as it was written.
    Message(&'a str),
    Page(&'a Rendering),
}

/// A run of pieces that the layout holds together: an element of a page, or a paragraph.
pub struct Container {
    pub pieces: Range<usize>,
    pub parent: Option<usize>,
    pub depth: usize,
    /// How many elements inside the same tags have a detail.
    pub repeats: usize,
}

/// How many methods propose a cut.
pub const PROPOSERS: usize = 5;

/// A text, ready to be cut.
pub struct Analysis<'a> {
    pub lines: &'a [Line],
    pub medium: Medium<'a>,
    pub(crate) labelling: Labelling,
    pub pieces: Vec<Piece<'a>>,
    /// Whether each piece may be in a contact, and whether it may be the first or last of one.
    pub is_near: Vec<bool>,
    pub may_be_edge: Vec<bool>,
    /// Each after its parent. The first is the whole text.
    pub containers: Vec<Container>,
    /// The contacts of the mail CRF, the table CRF's rows, the tree CRF's owners, a page's repeated
    /// elements, and the elements that markup calls a contact.
    pub proposals: [Vec<Range<usize>>; PROPOSERS],
    pub directories: Vec<Directory>,
    pub sections: Vec<Section>,
}

impl<'a> Analysis<'a> {
    /// Without a model of `sections`, the shipped one is used.
    pub fn new(
        lines: &'a [Line],
        medium: Medium<'a>,
        mail: &MailModel,
        sections: Option<&SectionModel>,
        parser: &PieceParser,
    ) -> Analysis<'a> {
        let directories = match medium {
            Medium::Text(text) | Medium::Message(text) => directories_in_text(text, lines),
            Medium::Page(page) => directories_in_page(page),
        };
        let rows: Vec<Range<usize>> = directories.iter().flat_map(Directory::row_lines).collect();
        let in_rows: FxHashSet<usize> = rows.iter().cloned().flatten().collect();
        let mut analysis = Analysis {
            lines,
            medium,
            labelling: mail.label(lines),
            pieces: pieces_of(lines, |at| in_rows.contains(&lines[at].number)),
            is_near: Vec::new(),
            may_be_edge: Vec::new(),
            containers: Vec::new(),
            proposals: Default::default(),
            directories,
            sections: Vec::new(),
        };
        analysis.choose_pieces(&in_rows);
        analysis.parse_pieces(parser);
        analysis.containers = analysis.nested_containers();
        if !matches!(medium, Medium::Message(_)) {
            analysis.sections = sections_of(&analysis, sections);
        }
        analysis.proposals = [
            analysis.mail_blocks(),
            rows.into_iter().map(|row| analysis.pieces_in(row)).collect(),
            analysis.sections.iter().map(|section| section.pieces.clone()).collect(),
            analysis.cards(),
            analysis.marked_elements(),
        ];
        analysis
    }

    pub fn page(&self) -> Option<&'a Rendering> {
        if let Medium::Page(page) = self.medium { Some(page) } else { None }
    }

    /// Whether the text is long and nearly all in short lines, as a web page with its menus is, and
    /// is no message.
    pub fn is_whole_page(&self) -> bool {
        let (count, is_message) = (self.pieces.len(), matches!(self.medium, Medium::Message(_)));
        let is_mail = |at: usize| {
            self.labelling.is_header[at]
                || self.page().is_none()
                    && (self.lines[at].depth > 0
                        || self.labelling.zones[at] == Zone::Header
                            && self.labelling.traits[at].line_kind == LineKind::Header)
        };
        count > 2 * SHORT_TEXT
            && (0..count).filter(|&at| self.is_short_text(at)).count() * 3 > count * 2
            && !is_message
            && !(0..self.lines.len()).any(is_mail)
    }

    /// The pieces on some lines, which are counted as in [`Line::number`].
    pub fn pieces_in(&self, numbers: Range<usize>) -> Range<usize> {
        let first = |number| self.pieces.partition_point(|it| self.lines[it.line].number < number);
        first(numbers.start)..first(numbers.end)
    }

    /// The elements that markup calls one person's, from the first value that it names. Nobody else
    /// may seem to be in them.
    pub fn stated_contacts(&self) -> impl Iterator<Item = Range<usize>> {
        let all = self.page().map_or(&[][..], |page| &page.properties);
        let properties = move |at: usize| {
            let number = self.line_of(at).number;
            all[all.partition_point(|it| it.0 < number)..]
                .iter()
                .take_while(move |it| it.0 == number)
        };
        let is_stated = move |&at: &usize| properties(at).next().is_some();
        let [.., marked] = &self.proposals;
        marked.iter().filter_map(move |element| {
            let names = element.clone().flat_map(properties).filter(|it| it.1.label.is_none());
            let mut people = element.clone().filter(|&at| self.pieces[at].fields.is_person());
            let start = element.clone().find(is_stated)?;
            (names.count() == 1 && people.all(|at| is_stated(&at))).then_some(start..element.end)
        })
    }

    pub fn line_of(&self, piece: usize) -> &'a Line {
        &self.lines[self.pieces[piece].line]
    }

    pub(crate) fn traits(&self, piece: usize) -> &Traits {
        &self.labelling.traits[self.pieces[piece].line]
    }

    /// Whether a piece has words, and is neither prose nor a sign-off.
    pub fn is_short_text(&self, piece: usize) -> bool {
        !matches!(
            self.traits(piece).line_kind,
            LineKind::Prose | LineKind::SignOff | LineKind::Rule | LineKind::Dashes
        )
    }

    pub fn probability(&self, piece: usize, zone: Zone) -> f32 {
        self.labelling.probability(self.pieces[piece].line, zone)
    }

    /// The mail CRF's probability that a piece's line starts a contact or goes on with one.
    pub fn chance_in_contact(&self, piece: usize) -> f32 {
        self.probability(piece, Zone::First) + self.probability(piece, Zone::Rest)
    }

    /// The style that a page gives a piece's line. Plain text has only Markdown's headings.
    pub fn style(&self, piece: usize) -> LineStyle {
        let line = self.line_of(piece);
        let marked = || {
            let heading = line.text.split_once("# ").filter(|it| it.0.bytes().all(|c| c == b'#'));
            let shared_depth = usize::from(line.blanks_before == 0);
            LineStyle {
                heading: heading.map_or(0, |it| it.0.len() + 1),
                shared_depth,
                ..LineStyle::default()
            }
        };
        self.page().and_then(|page| page.styles.get(line.number).copied()).unwrap_or_else(marked)
    }

    /// Leaves out what is far from any sign of a contact, which is most of a page.
    fn choose_pieces(&mut self, in_rows: &FxHashSet<usize>) {
        let count = self.pieces.len();
        let mut is_near = vec![count <= SHORT_TEXT; count];
        for at in 0..count {
            let chance = self.chance_in_contact(at);
            let is_likely = chance > LEAST_CHANCE || self.traits(at).line_kind == LineKind::Name;
            if !self.pieces[at].details.is_empty() {
                is_near[at.saturating_sub(REACH_ABOVE)..count.min(at + REACH_BELOW + 1)].fill(true);
            }
            is_near[at] |= is_likely && (self.page().is_none() || count <= 4 * SHORT_TEXT)
                || in_rows.contains(&self.line_of(at).number);
            let is_filler =
                matches!(self.traits(at).line_kind, LineKind::Prose | LineKind::SignOff);
            let has_letters = self.pieces[at].text.contains(char::is_alphanumeric);
            let is_field = !self.pieces[at].details.is_empty()
                || !is_filler
                || chance > LEAST_CHANCE
                || count <= 3;
            self.may_be_edge.push(is_field && has_letters && !self.pieces[at].is_assistant);
        }
        for (at, is_near) in is_near.iter_mut().enumerate() {
            *is_near &= !self.labelling.is_header[self.pieces[at].line];
            self.may_be_edge[at] &= *is_near;
        }
        self.is_near = is_near;
    }

    fn parse_pieces(&mut self, parser: &PieceParser) {
        let is_wanted = |&at: &usize| {
            let chance = self.chance_in_contact(at);
            let is_ruled_out = matches!(self.medium, Medium::Message(_))
                && chance < LEAST_PARSED_CHANCE
                && self.pieces[at].details.is_empty();
            self.may_be_edge[at] && !is_ruled_out
        };
        let wanted: Vec<usize> = (0..self.pieces.len()).filter(is_wanted).collect();
        let parse = |&at: &usize| parser.fields(self.pieces[at].text, &self.pieces[at].details);
        // A few pieces are not worth starting threads for.
        let parsed: Vec<_> = match wanted.len() {
            0..=SHORT_TEXT => wanted.iter().map(parse).collect(),
            _ => wanted.iter().par_map(parse).collect(),
        };
        wanted.into_iter().zip(parsed).for_each(|(at, fields)| self.pieces[at].fields = fields);
    }

    fn nested_containers(&self) -> Vec<Container> {
        let count = self.pieces.len();
        let mut extents: Vec<(Range<usize>, usize, usize)> = vec![(0..count, 0, 0)];
        if let Some(page) = self.page() {
            let details = running_totals(self.pieces.iter().map(|it| usize::from(it.has_detail())));
            let all = page.elements.iter().map(|it| (self.pieces_in(it.lines.clone()), it));
            let all: Vec<_> = all.filter(|(pieces, _)| !pieces.is_empty()).collect();
            let mut repeats = FxHashMap::<_, usize>::default();
            for (pieces, element) in &all {
                *repeats.entry(element.path).or_default() +=
                    usize::from(details[pieces.end] > details[pieces.start]);
            }
            extents
                .extend(all.into_iter().map(|(pieces, it)| (pieces, it.depth, repeats[&it.path])));
        } else {
            let starts_paragraph = |&at: &usize| {
                at == 0 || self.pieces[at].offset == 0 && self.line_of(at).blanks_before > 0
            };
            let starts: Vec<usize> = (0..count).filter(starts_paragraph).chain([count]).collect();
            let paragraphs = starts.windows(2).map(|pair| pair[0]..pair[1]);
            let repeats = paragraphs
                .clone()
                .filter(|it| self.pieces[it.clone()].iter().any(Piece::has_detail))
                .count();
            extents.extend(paragraphs.map(|pieces| (pieces, 1, repeats)));
        }
        let (mut containers, mut open) = (Vec::<Container>::new(), Vec::<usize>::new());
        for (pieces, depth, repeats) in extents {
            let is_outside = |it: &Container| it.depth >= depth || it.pieces.end < pieces.end;
            while open.pop_if(|&mut last| last > 0 && is_outside(&containers[last])).is_some() {}
            let parent = open.last().copied();
            open.push(containers.len());
            containers.push(Container { pieces, parent, depth, repeats });
        }
        containers
    }

    fn mail_blocks(&self) -> Vec<Range<usize>> {
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for (at, piece) in self.pieces.iter().enumerate() {
            match (
                self.labelling.zones[piece.line],
                blocks.last_mut().filter(|last| last.end == at),
            ) {
                (Zone::First, Some(last)) if piece.offset > 0 => last.end += 1,
                (Zone::Rest, Some(last)) => last.end += 1,
                (Zone::First | Zone::Rest, _) => blocks.push(at..at + 1),
                _ => {}
            }
        }
        blocks
    }

    /// The outermost elements that are repeated and have the details of one contact.
    fn cards(&self) -> Vec<Range<usize>> {
        let mut cards: Vec<Range<usize>> = Vec::new();
        for Container { pieces, repeats, .. } in
            self.containers.iter().filter(|_| self.page().is_some())
        {
            let is_inside = cards.last().is_some_and(|last| pieces.start < last.end);
            if *repeats < 2 || is_inside || pieces.len() > 2 * (REACH_ABOVE + REACH_BELOW) {
                continue;
            }
            let details = || self.pieces[pieces.clone()].iter().flat_map(|piece| &piece.details);
            let [emails, phones] = [DetailKind::Email, DetailKind::Phone].map(|kind| {
                details()
                    .filter(|it| it.kind == kind)
                    .map(|it| &it.key)
                    .collect::<FxHashSet<_>>()
                    .len()
            });
            if emails + phones > 0 && emails <= 1 && phones <= MOST_PHONES_ON_CARD {
                cards.push(pieces.clone());
            }
        }
        cards
    }

    fn marked_elements(&self) -> Vec<Range<usize>> {
        let elements = self.page().into_iter().flat_map(|page| &page.elements);
        let marked = elements.filter(|it| it.is_marked).map(|it| self.pieces_in(it.lines.clone()));
        marked.filter(|it| it.len() <= REACH_ABOVE + REACH_BELOW).collect()
    }
}

/// The sums of the first 0, 1, 2 and so on of `counts`.
pub fn running_totals(counts: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    let add = |count| {
        total += count;
        total
    };
    [0].into_iter().chain(counts.map(add)).collect()
}
