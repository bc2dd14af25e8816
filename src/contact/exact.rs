//! Drafts whose every token has a stated label, such as those of a vCard. They need no grammar.
//!
//! The text of such a draft has a value on each line, except that the parts of a name share one.
//! A blank line comes before each address but the first.

use super::{Draft, Field, LABELS, Label, Pin, Reading, Record, Span, Tree, fields_of};
use crate::text::{Gap, Token, tidy};

impl Draft {
    /// A draft that reads back as exactly this record.
    pub fn of_record(record: &Record) -> Draft {
        Draft::of_fields(&fields_of(record))
    }

    /// A draft with one `stated` range for each field, in the same order. The values must not be
    /// empty, and the parts of each address must be next to each other.
    pub(crate) fn of_fields(fields: &[Field]) -> Draft {
        let (mut draft, mut length) = (Draft::default(), 0);
        let (mut previous, mut address) = (None::<Label>, None);
        for field in fields {
            let label = field.label;
            let starts_address = label.is_address()
                && address.replace(field.address).is_some_and(|last| last != field.address);
            let separator = match previous.replace(label) {
                None => "",
                Some(_) if starts_address => "\n\n",
                Some(last) if last.is_name() && label.is_name() && last != label => " ",
                Some(_) => "\n",
            };
            let (value, start) = (tidy(&field.value), length + separator.len());
            length = start + value.chars().count();
            draft.stated.push(Pin { start, end: length, label });
            draft.text.extend([separator, &value]);
        }
        draft
    }
}

/// Whether the source states a label for every token.
pub fn is_exact(draft: &Draft, tokens: &[Token]) -> bool {
    let is_stated = |token: &Token| draft.stated.iter().any(|it| token.overlaps(it.start, it.end));
    !draft.stated.is_empty() && tokens.iter().all(is_stated)
}

/// The reading in which each run of one label on one line is a field. The form is left empty.
pub fn reading(tokens: Vec<Token>, labels: Vec<Label>) -> Reading {
    let mut spans = Vec::new();
    let labelled: Vec<(&Token, Label)> = tokens.iter().zip(labels.iter().copied()).collect();
    for run in labelled.chunk_by(|a, b| (a.0.line, a.1) == (b.0.line, b.1)) {
        let ((first, label), (last, _)) = (run[0], run[run.len() - 1]);
        spans.extend((label != Label::None).then(|| Span::new(first.start, last.end, label)));
    }
    let node = |name: &str, start, end, children| Tree { name: name.into(), start, end, children };
    let leaves = spans.iter().map(|span| node(span.label.name(), span.start, span.end, Vec::new()));
    let tree = node("Contact", 0, tokens.last().map_or(0, |last| last.end), leaves.collect());
    let certain = |&label: &Label| -> [f32; LABELS] {
        std::array::from_fn(|index| f32::from(index == label as usize))
    };
    let marginals = labels.iter().map(certain).collect();
    Reading { tokens, labels, spans, tree, marginals, ..Reading::default() }
}

/// Where each address starts: at the first part of one in each paragraph.
pub fn address_starts(reading: &Reading) -> Vec<usize> {
    let (mut starts, mut is_open) = (Vec::new(), false);
    for (token, label) in reading.tokens.iter().zip(&reading.labels) {
        is_open &= token.gap != Gap::Paragraph;
        if label.is_address() && !is_open {
            starts.push(token.start);
            is_open = true;
        }
    }
    starts
}
