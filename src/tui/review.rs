//! The parse of the contact on the screen, with all that follows from it: the doubts, the rows of
//! the form, and what a correction changed.

use std::collections::BTreeSet;
use std::ops::Range;

use cardfill::unstable::contact::{DOUBTFUL_BELOW, Draft, Reader, Reading, mended_case};
use cardfill::unstable::export::display_name;
use cardfill::unstable::segment::second_name;
use cardfill::unstable::text::{overlap, slice};
use cardfill::{Label, Record, Span};

use super::queue::Summary;
use super::wording::quoted;
use super::words::{Selectable, Words};

#[derive(Debug, Clone, Default)]
pub struct Review {
    pub draft: Draft,
    pub reading: Reading,
    /// Why there is no parse.
    pub error: Option<String>,
    pub words: Words,
    /// Where a second contact may start, then the fields that may be wrong, then the words that may
    /// have been left out wrongly. Within each kind the worst comes first.
    pub doubts: Vec<Range<usize>>,
    /// The offsets at which a second contact may start. Each is the start of one of `doubts`.
    pub possible_cuts: Vec<usize>,
    /// What the last correction changed, besides the words that it was made on.
    pub changes: Vec<Change>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub range: Range<usize>,
    pub from: Label,
    pub to: Label,
}

/// A row of the form.
#[derive(Debug, Clone, PartialEq)]
pub struct FormRow {
    pub label: Label,
    pub address: usize,
    pub value: String,
    pub source: Source,
}

/// Where a row's value comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Source {
    Text(Span),
    /// The draft's addition of this number.
    Added(usize),
    Sender,
    Empty,
}

/// A span's offsets as a range.
pub fn extent(span: &Span) -> Range<usize> {
    span.start..span.end
}

impl Review {
    pub fn new(reader: &mut Reader, draft: Draft) -> Review {
        let mut review = match reader.read(&draft) {
            Ok(reading) => Review { draft, reading, ..Review::default() },
            Err(error) => Review { draft, error: Some(error.to_string()), ..Review::default() },
        };
        let mut fields: Vec<Range<usize>> = review.reading.spans.iter().map(extent).collect();
        review.words = review.words_around(&fields);
        let cuts = review.find_cuts();
        review.possible_cuts = cuts.iter().map(|cut| cut.start).collect();
        let mut others = review.find_doubts();
        others.retain(|doubt| cuts.iter().all(|cut| !overlap(cut, doubt)));
        review.doubts = [cuts, others].concat();
        // Doubtful words outside any field become stops of their own.
        fields.extend(review.doubts.iter().cloned());
        fields.sort_by_key(|field| field.start);
        fields.dedup();
        review.words = review.words_around(&fields);
        review
    }

    fn words_around(&self, fields: &[Range<usize>]) -> Words {
        Words::new(&self.draft.text, &self.reading.tokens, fields, &self.draft.cuts)
    }

    /// The first piece of each further contact that the text may hold. A pin on it settles that.
    fn find_cuts(&self) -> Vec<Range<usize>> {
        let second = second_name(&self.draft.text, &self.reading);
        let offsets: BTreeSet<usize> =
            self.draft.doubtful_cuts.iter().copied().chain(second).collect();
        let pieces = self.words.pieces.iter().map(|piece| &piece.range);
        let piece_at = |offset| pieces.clone().enumerate().find(|(_, piece)| piece.end > offset);
        let found = offsets
            .into_iter()
            .filter_map(piece_at)
            .filter(|&(at, piece)| at > 0 && !self.is_pinned(piece));
        let mut cuts: Vec<_> = found.map(|(_, piece)| piece.clone()).collect();
        cuts.dedup();
        cuts
    }

    fn find_doubts(&self) -> Vec<Range<usize>> {
        let is_open = |word: &Selectable| !self.is_pinned(&word.range);
        let unsure = self.reading.spans.iter().filter(|span| span.confidence < DOUBTFUL_BELOW);
        let mut doubts: Vec<Range<usize>> =
            unsure.map(extent).filter(|span| self.words.within(span).iter().any(is_open)).collect();
        let may_be_missed = |word: &Selectable| {
            let is_unsure = |token| self.reading.doubt(token) > 1.0 - DOUBTFUL_BELOW;
            word.field.is_none() && is_open(word) && self.tokens(&word.range).any(is_unsure)
        };
        let runs = self
            .words
            .words
            .chunk_by(|a, b| a.line == b.line && may_be_missed(a) == may_be_missed(b));
        let missed = runs.filter(|run| may_be_missed(&run[0]));
        doubts.extend(missed.map(|run| run[0].range.start..run[run.len() - 1].range.end));
        doubts.sort_by(|a, b| self.doubt(b).total_cmp(&self.doubt(a)));
        doubts.sort_by_key(|doubt| self.span_at(doubt).is_none());
        doubts
    }

    /// Whether it can be saved unseen.
    pub fn is_sure(&self) -> bool {
        self.doubts.is_empty() && !self.reading.record.is_empty()
    }

    /// Its row in the queue's list.
    pub fn summary(&self) -> Summary {
        let describe = |doubt: &Range<usize>| match self.span_at(doubt) {
            _ if self.possible_cuts.contains(&doubt.start) => "two people".into(),
            Some(span) => lower_caption(span.label),
            None => "ignored text".into(),
        };
        let mut doubts: Vec<String> = Vec::new();
        for doubt in self
            .doubts
            .iter()
            .map(describe)
            .chain(self.reading.record.is_empty().then(|| "no field".into()))
        {
            if !doubts.contains(&doubt) {
                doubts.push(doubt);
            }
        }
        let record = &self.reading.record;
        let name = if record.is_empty() { quoted(&self.draft.text) } else { name_of(record) };
        let details = [Label::Company, Label::Email].map(|label| record.values(label)).concat();
        let detail = details.into_iter().find(|detail| *detail != name).unwrap_or_default().into();
        Summary { name, detail, doubts: doubts.join(", ") }
    }

    /// Whether a name is in all capitals or all small letters, which mending the case would change.
    pub fn has_case_to_mend(&self) -> bool {
        let mut names = self.reading.fields.iter().filter(|field| field.label.is_name());
        !self.draft.mends_case
            && names.any(|field| mended_case(field.label, &field.value) != field.value)
    }

    /// The probability that the most doubtful token of `range` has the wrong label.
    fn doubt(&self, range: &Range<usize>) -> f32 {
        self.tokens(range).map(|token| self.reading.doubt(token)).fold(0.0, f32::max)
    }

    /// Every label for `range` with its probability, the likeliest first. The present label has the
    /// calibrated figure that the form shows, and the others share the rest.
    pub fn ranked_labels(&self, range: &Range<usize>) -> Vec<(Label, f32)> {
        let mut ranked = self.reading.ranked_labels(self.tokens(range));
        if let Some(current) = self.common_label(range) {
            let others: f32 =
                ranked.iter().filter(|rank| rank.0 != current).map(|rank| rank.1).sum();
            let doubt = self.doubt(range);
            for (label, probability) in &mut ranked {
                *probability = if *label == current {
                    1.0 - doubt
                } else {
                    doubt * *probability / others.max(f32::MIN_POSITIVE)
                };
            }
            ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        ranked
    }

    /// Notes how this parse differs from an `earlier` one of the same text, outside `corrected`.
    pub fn compared_with(mut self, earlier: &Review, corrected: &Range<usize>) -> Review {
        let words = self.words.words.iter().filter(|_| earlier.draft.text == self.draft.text);
        let change = |word: &Selectable| {
            let labels = (earlier.label_of(&word.range), self.label_of(&word.range));
            (labels.0 != labels.1 && !overlap(&word.range, corrected))
                .then_some((word.line, labels))
        };
        let changes: Vec<_> = words.map(|word| (&word.range, change(word))).collect();
        let merged = changes.chunk_by(|a, b| a.1 == b.1).filter_map(|run| {
            let (_, (from, to)) = run[0].1?;
            Some(Change { range: run[0].0.start..run[run.len() - 1].0.end, from, to })
        });
        self.changes = merged.collect();
        self
    }

    /// Each change in words.
    pub fn described_changes(&self) -> Vec<String> {
        let describe = |Change { range, from, to }: &Change| {
            format!("{} {} → {}", self.quote(range), lower_caption(*from), lower_caption(*to))
        };
        self.changes.iter().map(describe).collect()
    }

    /// Some of the text, shortened and in quotes.
    pub fn quote(&self, range: &Range<usize>) -> String {
        quoted(slice(&self.draft.text, range.start, range.end))
    }

    /// The numbers of the tokens that `range` touches.
    pub fn tokens(&self, range: &Range<usize>) -> Range<usize> {
        let tokens = &self.reading.tokens;
        tokens.partition_point(|token| token.end <= range.start)
            ..tokens.partition_point(|token| token.start < range.end)
    }

    pub fn span_at(&self, range: &Range<usize>) -> Option<&Span> {
        self.reading.spans.iter().find(|span| overlap(&extent(span), range))
    }

    pub fn label_of(&self, word: &Range<usize>) -> Label {
        self.span_at(word).map_or(Label::None, |span| span.label)
    }

    /// The label that every word of `range` has, if they agree.
    pub fn common_label(&self, range: &Range<usize>) -> Option<Label> {
        let mut labels = self.words.within(range).iter().map(|word| self.label_of(&word.range));
        labels.next().filter(|&first| labels.all(|label| label == first))
    }

    /// Whether the user has pinned any of `range`. A label that the source states is no pin.
    pub fn is_pinned(&self, range: &Range<usize>) -> bool {
        self.draft.pins.iter().any(|pin| overlap(&(pin.start..pin.end), range))
    }

    pub fn is_changed(&self, range: &Range<usize>) -> bool {
        self.changes.iter().any(|change| overlap(&change.range, range))
    }

    /// The rows of the form, each address together. `with_empty` adds one for each missing label.
    pub fn rows(&self, with_empty: bool) -> Vec<FormRow> {
        let spans = &self.reading.spans;
        let source = |at: usize| match at.checked_sub(spans.len()) {
            None => Source::Text(spans[at]),
            Some(added) if added < self.draft.additions.len() => Source::Added(added),
            Some(_) => Source::Sender,
        };
        let fields = self.reading.fields.iter().enumerate();
        let mut rows: Vec<FormRow> = fields
            .map(|(at, field)| FormRow {
                label: field.label,
                address: field.address,
                value: field.value.clone(),
                source: source(at),
            })
            .collect();
        for label in Label::fields().filter(|_| with_empty) {
            if rows.iter().all(|row| row.label != label) {
                rows.push(FormRow {
                    label,
                    address: 0,
                    value: String::new(),
                    source: Source::Empty,
                });
            }
        }
        rows.sort_by_key(|row| form_order(row.label, row.address));
        rows
    }
}

/// Sorts fields as the CSV's columns do, but with the parts of each address together.
pub fn form_order(label: Label, address: usize) -> impl Ord {
    (if label.is_address() { Label::Street } else { label }, address, label)
}

/// A label's name on the screen. `Title` would be taken for a job title.
pub fn caption(label: Label) -> &'static str {
    if label == Label::Title { "Prefix" } else { label.caption() }
}

/// A label as it stands in a sentence.
pub fn lower_caption(label: Label) -> String {
    caption(label).to_lowercase()
}

/// The number of a label's colour: names, work, addresses, phones or the internet.
pub fn colour_group(label: Label) -> Option<usize> {
    match label {
        Label::None => None,
        _ if label.is_name() => Some(0),
        Label::JobTitle | Label::Department | Label::Company => Some(1),
        _ if label.is_address() => Some(2),
        _ if label.is_phone() => Some(3),
        _ => Some(4),
    }
}

/// What a message calls a contact, which may have no value yet.
pub fn name_of(record: &Record) -> String {
    if record.is_empty() { "this contact".into() } else { display_name(record) }
}
