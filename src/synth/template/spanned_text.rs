//! Labelled text under construction.
//!
//! A [`SpannedText`] is cheap to join and to cut back. It also keeps the labelling rules that depend on
//! what stands next to what, so that no layout has to.

use std::ops::Range;

use crate::contact::{Example, Label, Span};
use crate::text::slice;

#[derive(Debug, Clone, Default)]
pub struct SpannedText {
    text: String,
    /// In bytes, sorted and apart.
    spans: Vec<(Range<usize>, Label)>,
}

impl SpannedText {
    pub fn new(label: Label, text: &str) -> SpannedText {
        let mut spanned = SpannedText::default();
        spanned.push(label, text);
        spanned
    }

    pub fn of(example: &Example) -> SpannedText {
        let (mut spanned, mut done) = (SpannedText::default(), 0);
        for span in &example.spans {
            let start = span.start.max(done);
            spanned.plain(slice(&example.text, done, start));
            done = span.end.max(start);
            spanned.push(span.label, slice(&example.text, start, done));
        }
        spanned.plain(slice(&example.text, done, usize::MAX));
        spanned
    }

    /// The passages that are not empty, with `separator` between them.
    pub fn join(texts: impl IntoIterator<Item = SpannedText>, separator: &str) -> SpannedText {
        let mut joined = SpannedText::default();
        texts.into_iter().for_each(|spanned| joined.add(separator, &spanned));
        joined
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn push(&mut self, label: Label, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        if label != Label::None {
            self.label_from(start, label);
        }
    }

    pub fn plain(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn append(&mut self, other: &SpannedText) {
        other.pieces().for_each(|(label, text)| self.push(label, text));
    }

    /// Appends `other`, after `separator` if both passages hold something.
    pub fn add(&mut self, separator: &str, other: &SpannedText) {
        if !self.is_empty() && !other.is_empty() {
            self.plain(separator);
        }
        self.append(other);
    }

    pub fn between(&self, before: &str, after: &str) -> SpannedText {
        let mut spanned = SpannedText::default();
        if !self.is_empty() {
            spanned.plain(before);
            spanned.append(self);
            spanned.plain(after);
        }
        spanned
    }

    /// Makes one span of all that follows byte `start`, less the white space at its ends.
    pub fn label_from(&mut self, start: usize, label: Label) {
        self.drop_spans_from(start);
        let start = self.text.len() - self.text[start..].trim_start().len();
        let end = self.text.trim_end().len();
        if start < end && label != Label::None {
            self.spans.push((start..end, label));
        }
    }

    pub fn truncate(&mut self, length: usize) {
        self.text.truncate(length);
        self.drop_spans_from(length);
    }

    fn drop_spans_from(&mut self, start: usize) {
        self.spans.truncate(self.spans.partition_point(|(bytes, _)| bytes.start < start));
    }

    /// The labelled values, in order.
    pub fn values(&self) -> impl Iterator<Item = (Label, &str)> {
        self.spans.iter().map(|(bytes, label)| (*label, &self.text[bytes.clone()]))
    }

    /// The first value with this label.
    pub fn value(&self, label: Label) -> Option<&str> {
        self.values().find(|value| value.0 == label).map(|value| value.1)
    }

    /// The whole text, as the values and the stretches between them.
    pub fn pieces(&self) -> impl Iterator<Item = (Label, &str)> {
        let mut done = 0;
        let end = (self.text.len()..self.text.len(), Label::None);
        let pairs = self.spans.iter().cloned().chain([end]).flat_map(move |(bytes, label)| {
            let before = &self.text[std::mem::replace(&mut done, bytes.end)..bytes.start];
            [(Label::None, before), (label, &self.text[bytes])]
        });
        pairs.filter(|(_, text)| !text.is_empty())
    }

    /// A copy with each piece rewritten.
    pub fn map(&self, mut rewrite: impl FnMut(Label, &str) -> String) -> SpannedText {
        let mut spanned = SpannedText::default();
        self.pieces().for_each(|(label, text)| spanned.push(label, &rewrite(label, text)));
        spanned
    }

    /// A copy with `to` for each `from` that is outside the values.
    pub fn replace(&self, from: &str, to: &str) -> SpannedText {
        self.map(
            |label, text| if label == Label::None { text.replace(from, to) } else { text.into() },
        )
    }

    /// Joins neighbours that are one value once they share a line: the parts of a street address,
    /// and a job title with a second title or with an area that `is_unit` does not accept.
    pub fn merge_neighbours(&mut self, is_unit: impl Fn(&str) -> bool) {
        let text = &self.text;
        self.spans.dedup_by(|(next, next_label), (last, last_label)| {
            let gap = &text[last.end..next.start];
            let only = |marks: &str| gap.chars().all(|c| c == ' ' || marks.contains(c));
            let in_phrase = only(",-–—/،，") && !gap.contains("  ");
            let merges = match (*last_label, *next_label) {
                (Label::Street, Label::Street) => only(",-–—/،，"),
                (Label::JobTitle, Label::JobTitle) => in_phrase,
                (Label::JobTitle, Label::Department) => in_phrase && !is_unit(&text[next.clone()]),
                (Label::MiddleName, Label::MiddleName) => gap == " ",
                _ => false,
            };
            if merges {
                last.end = next.end;
            }
            merges
        });
    }

    /// The finished example, with a space wherever two pieces would run into one token.
    pub fn into_example(self) -> Example {
        let (mut example, mut length) = (Example::default(), 0);
        for (label, text) in self.pieces() {
            let edge = example.text.chars().next_back().zip(text.chars().next());
            if edge.is_some_and(|(left, right)| run_together(left, right)) {
                example.text.push(' ');
                length += 1;
            }
            let start = length;
            length += text.chars().count();
            example.text.push_str(text);
            if label != Label::None {
                example.spans.push(Span::new(start, length, label));
            }
        }
        example
    }
}

fn run_together(left: char, right: char) -> bool {
    let is_kana = |c| ('\u{3041}'..='\u{30ff}').contains(&c);
    let is_spaced_letter = |c: char| c.is_alphabetic() && c < '\u{2e80}';
    (left == right && !left.is_whitespace() && !left.is_alphabetic())
        || (left.is_numeric() && right.is_numeric())
        || (is_spaced_letter(left) && is_spaced_letter(right))
        || (is_kana(left) && is_kana(right))
}
