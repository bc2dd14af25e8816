//! What can be said of a line without its neighbours, and how two lines line up.

use super::wording::{Opening, SENSES, WordClass, opening_of, sense_of};
use crate::tables::content::{Content, cue_of};
use crate::tables::line::{Break, Line};

/// The coarse class of a line's layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Beyond either end of the text.
    Edge,
    /// One piece that reads as part of a sentence.
    Prose,
    /// One long piece that does not.
    Long,
    Short,
    /// Pieces of text.
    Cells,
    /// Pieces of which the figures are all years or dates.
    Dates,
    Figures,
    /// Pieces with a phone number or an address among them.
    Channels,
    /// A page's header or footer.
    Folio,
    /// Mostly punctuation, as in a diagram.
    Drawing,
}

/// The facts about one line that features are made of.
#[derive(Debug, Clone)]
pub struct LineProfile {
    pub shape: Shape,
    pub opening: Opening,
    /// The class of its last character.
    pub closing: usize,
    /// No letters, capitals only, every word capitalised, some, or hardly any.
    pub case: usize,
    pub indent: usize,
    pub end: usize,
    /// Where the first piece ends and the second starts.
    pub stub: (usize, usize),
    pub words: usize,
    /// Its pieces, not counting those that only a space or a pause parts.
    pub cells: usize,
    pub figures: usize,
    pub widest_gap: usize,
    pub has_leader: bool,
    pub bars: usize,
    pub tabs: usize,
    /// How many pieces are headings such as `Name` or `Phone`.
    pub cues: usize,
    pub senses: [usize; SENSES],
    /// The contents of its first pieces, three bits each.
    pub pattern: u32,
    /// A bit for each display column that a piece covers, starts at, or ends at.
    ink: u128,
    starts: u128,
    ends: u128,
}

fn bit(column: usize) -> u128 {
    if column < 128 { 1 << column } else { 0 }
}

/// The bits of all columns before this one.
fn before(column: usize) -> u128 {
    bit(column).wrapping_sub(1)
}

impl LineProfile {
    pub fn of(line: &Line) -> LineProfile {
        let mut senses = [0; SENSES];
        line.words.iter().for_each(|word| senses[sense_of(line.text_of(word)) as usize] += 1);
        let pieces = &line.pieces;
        let later = pieces.get(1..).unwrap_or_default();
        let gaps = line.words.windows(2).map(|pair| pair[1].start - pair[0].end);
        let first_end = pieces.first().map_or(0, |piece| piece.end);
        let mut profile = LineProfile {
            shape: Shape::Edge,
            opening: opening_of(line),
            closing: closing_of(line),
            case: case_of(line),
            indent: line.indent(),
            end: line.end(),
            stub: (first_end, later.first().map_or(first_end, |piece| piece.start)),
            words: line.words.len(),
            cells: 1 + later.iter().filter(|piece| piece.before >= Break::Gap).count(),
            figures: pieces.iter().filter(|piece| piece.content == Content::Number).count(),
            widest_gap: gaps.max().unwrap_or(0),
            has_leader: later.iter().any(|piece| piece.before == Break::Leader)
                || line.text.contains("...."),
            bars: line.bars.len(),
            tabs: line.text.trim_start_matches('\t').bytes().filter(|&byte| byte == b'\t').count(),
            cues: 0,
            senses,
            pattern: pieces.iter().take(10).fold(0, |all, it| all << 3 | (it.content as u32 + 1)),
            ink: pieces.iter().fold(0, |ink, it| ink | before(it.end) & !before(it.start)),
            starts: later.iter().fold(0, |starts, piece| starts | bit(piece.start)),
            ends: later.iter().fold(0, |ends, piece| ends | bit(piece.end)),
        };
        profile.shape = profile.shape_of(line);
        if profile.shape == Shape::Cells {
            let short = pieces.iter().take(8).filter(|piece| line.words_of(piece).len() <= 3);
            profile.cues = short.filter(|piece| cue_of(line.text_of(piece)).is_some()).count();
        }
        profile
    }

    pub fn count(&self, sense: WordClass) -> usize {
        self.senses[sense as usize]
    }

    fn shape_of(&self, line: &Line) -> Shape {
        let holding = |test: fn(Content) -> bool| {
            line.pieces.iter().filter(|piece| test(piece.content)).count()
        };
        let last = line.words.last().map(|word| word.content);
        let (clauses, links) = (self.count(WordClass::Clause), self.count(WordClass::Link));
        let is_wordy = self.case >= 3 && self.words >= 7 || clauses >= 2 && self.words >= 6;
        let is_drawn = |byte: &u8| b"+-|/\\<>^_=".contains(byte);
        let strokes =
            line.words.iter().map(|word| line.text_of(word).bytes().filter(is_drawn).count());
        let inked: usize = line.words.iter().map(|word| word.bytes.len()).sum();
        let has_columns = self.cells > 1 && (self.widest_gap > 3 || self.bars + self.tabs > 0);
        match () {
            _ if line.words.is_empty() => Shape::Edge,
            _ if self.count(WordClass::TextLayout) > 0
                && last == Some(Content::Number)
                && self.cells <= 3 =>
            {
                Shape::Folio
            }
            _ if is_wordy
                && !has_columns
                && self.figures < 2
                && (self.cells == 1 || clauses > 0) =>
            {
                Shape::Prose
            }
            _ if line.pieces.len() > 1 && holding(Content::is_channel) > 0 => Shape::Channels,
            _ if self.figures > 0 && (self.cells > 1 || self.figures > 1) => {
                let only_leads = self.figures == 1 && line.pieces[0].content == Content::Number;
                if only_leads { Shape::Cells } else { Shape::Figures }
            }
            _ if self.figures == 0 && strokes.sum::<usize>() * 2 > inked && self.bars == 0 => {
                if self.case > 0 && self.cells > 1 && self.opening == Opening::Capital {
                    Shape::Figures
                } else {
                    Shape::Drawing
                }
            }
            _ if self.cells > 1
                && holding(Content::is_figure) + self.count(WordClass::Time) > 1 =>
            {
                Shape::Dates
            }
            _ if self.cells > 1
                && last == Some(Content::Mark)
                && holding(|it| it == Content::Text) == 1 =>
            {
                Shape::Figures
            }
            _ if self.cells > 1 => Shape::Cells,
            _ if self.end - self.indent > 50 || links + clauses > 3 => Shape::Long,
            _ => Shape::Short,
        }
    }

    /// From 0 to 3, how many of its later pieces start or end where one of `other`'s does.
    pub fn alignment(&self, other: &LineProfile) -> usize {
        if self.tabs > 0 && self.tabs == other.tabs || self.bars > 1 && self.bars == other.bars {
            return 3;
        }
        let shared =
            (self.starts & other.starts).count_ones() + (self.ends & other.ends).count_ones();
        let fewer = self.starts.count_ones().min(other.starts.count_ones());
        match shared {
            0 => 0,
            _ if shared * 3 < fewer * 2 => 1,
            1 => 2,
            _ => 3,
        }
    }

    /// From 0 to 3, how many of the gaps between `other`'s pieces it covers.
    pub fn crossings(&self, other: &LineProfile) -> usize {
        let bridged = other.starts & self.ink & self.ink << 1 & self.ink << 2;
        match (bridged.count_ones(), other.starts.count_ones()) {
            (0, _) => 0,
            (crossed, all) if crossed == all => 3,
            (crossed, all) => 1 + usize::from(crossed * 2 >= all),
        }
    }
}

fn closing_of(line: &Line) -> usize {
    let last = line.words.last().map_or("", |word| line.text_of(word));
    match last.chars().next_back() {
        Some('.' | '?' | '!') => 0,
        Some(':') => 1,
        Some(',' | ';' | '-' | '&') => 2,
        Some(')' | ']') => 3,
        Some('/' | '*') => 4,
        Some('0'..='9') => 5,
        _ if matches!(sense_of(last), WordClass::Link | WordClass::Clause) => 6,
        _ => 7,
    }
}

fn case_of(line: &Line) -> usize {
    let (mut capitalised, mut lower, mut has_lower) = (0, 0, false);
    let words = line.words.iter().filter(|word| word.content == Content::Text);
    for word in words.map(|word| line.text_of(word)) {
        has_lower |= word.chars().any(char::is_lowercase);
        match word.chars().find(|c| c.is_alphabetic()) {
            Some(first) if first.is_lowercase() => lower += usize::from(word.len() > 3),
            Some(_) => capitalised += 1,
            None => {}
        }
    }
    match (capitalised, lower) {
        (0, 0) if !has_lower => 0,
        _ if !has_lower => 1,
        (_, 0) => 2,
        _ if capitalised > lower => 3,
        _ => 4,
    }
}
