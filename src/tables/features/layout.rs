//! A text as the labeller sees it: its lines, what lies between them, and where the rows seem to be.
//!
//! Blank lines, rules and tags are labelled by rule and left out of the chain, so that its
//! transitions join lines of text: a header and its first row are neighbours whatever lies between.
//! What lies between becomes a feature. Every pass over the lines is linear.

use super::bag::bucket;
use super::profile::{LineProfile, Shape};
use super::wording::Opening;
use crate::tables::LineLabel;
use crate::tables::line::{Line, evident_label};

/// How many lines either way are looked at for the width of the page and for aligned lines.
const WINDOW: usize = 6;

/// What was left out between two lines of text.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Between {
    pub blanks: usize,
    /// Rules across a table, rules under some of its columns, and lines with only bars.
    rules: usize,
    underlines: usize,
    pub spacers: usize,
    /// Whether a tag or a form feed was passed.
    has_markup: bool,
    /// Whether the first and the last thing passed were blank lines.
    starts_blank: bool,
    ends_blank: bool,
}

impl Between {
    fn add(&mut self, text: &str, label: LineLabel) {
        let is_blank = label == LineLabel::BlankLine;
        self.starts_blank |= is_blank && self.class() == 0;
        self.ends_blank = is_blank;
        let strokes = text.chars().filter(|c| !c.is_whitespace() && !"|:│".contains(*c)).count();
        match label {
            LineLabel::BlankLine => self.blanks += 1,
            LineLabel::Separator if strokes < 2 => self.spacers += 1,
            LineLabel::Separator
                if strokes >= 24 && strokes * 4 >= text.trim_end().chars().count() * 3 =>
            {
                self.rules += 1;
            }
            LineLabel::Separator => self.underlines += 1,
            _ => self.has_markup = true,
        }
        self.has_markup |= text.contains('\u{c}');
    }

    pub fn class(&self) -> usize {
        match () {
            _ if self.rules > 0 => {
                4 + usize::from(self.starts_blank) + 2 * usize::from(self.ends_blank)
            }
            _ if self.underlines > 0 => 8 + usize::from(self.blanks > 0),
            _ if self.has_markup => 10,
            _ if self.spacers > 0 => 3,
            _ => self.blanks.min(2),
        }
    }

    /// The kind of gap: none, blank lines, or a rule.
    pub fn coarse(&self) -> usize {
        if self.rules + self.underlines > 0 { 2 } else { self.class().min(1) }
    }
}

/// The distance from a line to the nearest row in one direction.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct RowDistance {
    pub row: Option<usize>,
    /// What is passed on the way.
    pub lines: usize,
    pub prose: usize,
    pub rules: usize,
    breaks: usize,
    pub headers: usize,
}

impl RowDistance {
    pub fn distance(&self) -> usize {
        self.row.map_or(9, |_| bucket(self.lines, &[1, 2, 3, 5, 8, 14]))
    }

    pub fn is_near(&self) -> bool {
        self.row.is_some() && self.lines < 8 && self.prose < 2
    }

    pub fn obstacles(&self) -> usize {
        let passed = [self.prose, self.rules, self.breaks].map(|count| count.min(2));
        self.row
            .filter(|_| self.lines < 14)
            .map_or(99, |_| passed[0] * 9 + passed[1] * 3 + passed[2])
    }
}

/// A text's lines with their profiles and the gaps between them.
pub struct TextLayout<'a> {
    /// The label of each line that needs no model.
    pub evident: Vec<Option<LineLabel>>,
    /// The other lines, which are the items of the chain.
    pub(super) texts: Vec<&'a str>,
    pub(super) profiles: Vec<LineProfile>,
    /// What lies before each item, and after the last.
    pub(super) between: Vec<Between>,
    /// Whether each item looks like a row and has another to line up with.
    pub(super) is_row: Vec<bool>,
    pub(super) up: Vec<RowDistance>,
    pub(super) down: Vec<RowDistance>,
    edge: LineProfile,
}

impl<'a> TextLayout<'a> {
    pub fn new(lines: &[&'a str]) -> TextLayout<'a> {
        let evident: Vec<_> = lines.iter().map(|line| evident_label(line)).collect();
        let (mut texts, mut between) = (Vec::new(), vec![Between::default()]);
        for (&text, label) in lines.iter().zip(&evident) {
            match *label {
                Some(label) => between[texts.len()].add(text, label),
                None => {
                    texts.push(text);
                    between.push(Between::default());
                }
            }
        }
        // Blank lines around a text say nothing, and pastes have any number of them.
        for end in [0, texts.len()] {
            between[end] =
                Between { blanks: 0, starts_blank: false, ends_blank: false, ..between[end] };
        }
        let profiles = texts.iter().map(|text| LineProfile::of(&Line::new(text))).collect();
        let edge = LineProfile::of(&Line::new(""));
        let mut page = TextLayout {
            evident,
            texts,
            profiles,
            between,
            edge,
            is_row: vec![],
            up: vec![],
            down: vec![],
        };
        page.is_row = (0..page.profiles.len()).map(|at| page.looks_like_row(at)).collect();
        page.up = page.ways(0..page.profiles.len(), 0);
        page.down = page.ways((0..page.profiles.len()).rev(), 1);
        page.down.reverse();
        page
    }

    pub(super) fn profile(&self, at: usize, offset: isize) -> &LineProfile {
        at.checked_add_signed(offset).and_then(|at| self.profiles.get(at)).unwrap_or(&self.edge)
    }

    pub(super) fn window(&self, at: usize) -> impl Iterator<Item = &LineProfile> {
        let end = self.profiles.len().min(at + 1 + WINDOW);
        self.profiles[at.saturating_sub(WINDOW)..at].iter().chain(&self.profiles[at + 1..end])
    }

    fn looks_like_row(&self, at: usize) -> bool {
        let profile = &self.profiles[at];
        let alike =
            || self.window(at).filter(|it| it.shape == profile.shape && profile.alignment(it) >= 2);
        match profile.shape {
            Shape::Figures => profile.figures > 1 || profile.has_leader || alike().count() > 0,
            Shape::Channels => {
                self.window(at).any(|it| it.pattern == profile.pattern) || alike().count() > 0
            }
            Shape::Cells | Shape::Dates => {
                alike().count() >= 3 && self.window(at).all(|it| it.figures < 2) && profile.cues < 2
            }
            _ => false,
        }
    }

    /// For each item in this order, the way back to the last row. `side` is 1 when going up the page.
    fn ways(&self, order: impl Iterator<Item = usize>, side: usize) -> Vec<RowDistance> {
        let (mut way, mut in_note) = (RowDistance::default(), false);
        let step = |at: usize| {
            let (between, shape) = (&self.between[at + side], self.profiles[at].shape);
            way.rules += between.rules.min(1);
            way.breaks += between.blanks.min(1);
            let arrived = way;
            let is_header = matches!(shape, Shape::Cells | Shape::Dates);
            // Long notes and tall headers do not count towards the distance.
            let is_marked = matches!(
                self.profiles[at].opening,
                Opening::NoteMark | Opening::Digit | Opening::Note
            );
            in_note = side == 0 && way.lines < 4 && (is_marked || in_note && between.class() == 0);
            if in_note {
                way.breaks = 0;
            } else if !is_header || way.headers < 2 {
                way.lines += 1;
                way.prose += usize::from(shape == Shape::Prose);
            }
            way.headers += usize::from(is_header);
            if self.is_row[at] {
                (way, in_note) = (RowDistance { row: Some(at), ..RowDistance::default() }, false);
            }
            arrived
        };
        order.map(step).collect()
    }

    /// Where a line lies over the nearest row: in its label, over its data, or across both.
    pub(super) fn place(&self, at: usize, way: &RowDistance) -> usize {
        let (profile, Some(row)) = (&self.profiles[at], way.row.filter(|_| way.lines < 14)) else {
            return 0;
        };
        let row = &self.profiles[row];
        match () {
            _ if profile.end <= row.stub.1 + 1 => 1,
            _ if profile.indent >= row.stub.0.max(row.indent + 8) => 2,
            _ if profile.indent <= row.indent + 2 => 3,
            _ => 4,
        }
    }

    /// Whether an item is a row of headings such as `Name`, `Phone` and `E-mail`, over another row.
    pub fn heads_contacts(&self, at: usize) -> bool {
        let (profile, next) = (&self.profiles[at], self.profile(at, 1));
        profile.cues >= 3
            && profile.cues * 3 >= profile.cells.min(8) * 2
            && next.cells > 1
            && next.cues < 3
    }

    /// Whether an item is one of three in a row with the same cells, among them a bare phone
    /// number or address. The lines of a signature differ, or have captions.
    pub fn lists_contacts(&self, at: usize) -> bool {
        let is_like = |other: usize| {
            let profile = &self.profiles[other];
            profile.pattern == self.profiles[at].pattern
                && profile.cells > 1
                && !self.texts[other].contains(':')
        };
        let mut triples = at.saturating_sub(2)..(at + 1).min(self.profiles.len().saturating_sub(2));
        self.profiles[at].shape == Shape::Channels
            && triples.any(|first| (first..first + 3).all(is_like))
    }

    /// Whether an item has figures or phones or e-mail addresses, and lines up with others.
    pub fn is_plain_row(&self, at: usize) -> bool {
        self.is_row[at] && matches!(self.profiles[at].shape, Shape::Figures | Shape::Channels)
    }

    /// Whether a line starts too far right to be over the labels of the rows below it.
    pub(super) fn is_centred(&self, at: usize) -> bool {
        matches!(self.place(at, &self.down[at]), 2 | 4)
    }
}
