//! Measures parses against labelled examples, and simulates a person who corrects them.
//!
//! A word is a run of non-space text that holds a letter or digit, cut at the edges of the true
//! spans, so no figure depends on the tokeniser. `docs/figures.md` defines each figure.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use unicode_normalization::char::is_combining_mark;

use crate::Result;
use crate::contact::{Example, Label, Pin, Span};
use crate::learn::percent;
use crate::parallel::ParallelMap;
use crate::text::slice;

/// The confidence from which a span counts as sure.
const SURE: f32 = 0.95;
/// The simulated person gives up after this many pins.
const PATIENCE: usize = 12;

/// How good first parses are. Shares are percentages.
#[derive(Debug, Clone, Default, serde::Serialize)]
pub struct Figures {
    pub blocks: usize,
    pub words: f64,
    pub records: f64,
    pub field_f1: f64,
    pub by_hand: f64,
    pub missed: f64,
    pub sure_share: f64,
    pub sure_right: f64,
    pub by_field: BTreeMap<Label, f64>,
}

/// How well corrections spread.
#[derive(Debug, Clone, Default, serde::Serialize)]
pub struct Corrections {
    pub one_word_fix: f64,
    pub corrections: f64,
    pub work_saved: f64,
    pub harmed: f64,
    pub never_right: usize,
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Figures {
            blocks,
            words,
            records,
            field_f1,
            by_hand,
            missed,
            sure_share,
            sure_right,
            ..
        } = self;
        write!(f, "blocks={blocks} words={words:.2} records={records:.2} field_f1={field_f1:.2} ")?;
        write!(
            f,
            "by_hand={by_hand:.2} missed={missed:.2} sure_share={sure_share:.2} sure_right={sure_right:.2}"
        )
    }
}

impl fmt::Display for Corrections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Corrections { one_word_fix, corrections, work_saved, harmed, never_right } = self;
        write!(
            f,
            "one_word_fix={one_word_fix:.2} corrections={corrections:.3} work_saved={work_saved:.2} harmed={harmed:.2} never_right={never_right}"
        )
    }
}

fn is_letter_or_digit(c: char) -> bool {
    c.is_alphanumeric() && !is_combining_mark(c)
}

fn paint(length: usize, spans: &[Span]) -> Vec<Label> {
    let mut labels = vec![Label::None; length];
    spans
        .iter()
        .for_each(|span| labels[span.start.min(length)..span.end.min(length)].fill(span.label));
    labels
}

/// The offsets of the letters and digits of each word.
fn words(gold: &Example) -> Vec<Vec<usize>> {
    let mut words = vec![Vec::new()];
    for (at, c) in gold.text.chars().enumerate() {
        if c.is_whitespace() || gold.spans.iter().any(|span| span.start == at || span.end == at) {
            words.push(Vec::new());
        }
        if let Some(word) = words.last_mut().filter(|_| is_letter_or_digit(c)) {
            word.push(at);
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// A pin with the true label for each wrong word.
pub fn wrong_words(gold: &Example, found: &[Span]) -> Vec<Pin> {
    let length = gold.text.chars().count();
    let (truth, found) = (paint(length, &gold.spans), paint(length, found));
    let wrong =
        words(gold).into_iter().filter(|word| word.iter().any(|&at| truth[at] != found[at]));
    wrong
        .map(|word| Pin { start: word[0], end: word[word.len() - 1] + 1, label: truth[word[0]] })
        .collect()
}

/// The pins that would mend each wrong field, in the order of the text.
pub fn wrong_fields(gold: &Example, found: &[Span]) -> Vec<Pin> {
    let mut pins: Vec<Pin> = Vec::new();
    for word in wrong_words(gold, found) {
        let field = gold.spans.iter().find(|span| (span.start..span.end).contains(&word.start));
        let pin =
            field.map_or(word, |span| Pin { start: span.start, end: span.end, label: span.label });
        let adjoins = |last: &Pin| {
            !slice(&gold.text, last.end, pin.start)
                .contains(|c| is_letter_or_digit(c) || c == '_' || c == '\n')
        };
        match pins.last_mut() {
            Some(last) if field.is_none() && last.label == Label::None && adjoins(last) => {
                last.end = pin.end
            }
            Some(last) if *last == pin => {}
            _ => pins.push(pin),
        }
    }
    pins
}

/// The distinct values of a parse. Neighbouring spans of one text field are one value.
fn values(text: &str, spans: &[Span]) -> BTreeSet<(Label, String)> {
    let mut merged: Vec<Span> = Vec::new();
    for &span in spans {
        let adjoins = |last: &Span| !slice(text, last.end, span.start).contains(is_letter_or_digit);
        match merged.last_mut() {
            Some(last)
                if last.label == span.label && span.label < Label::WorkPhone && adjoins(last) =>
            {
                last.end = span.end
            }
            _ => merged.push(span),
        }
    }
    let letters = |span: &Span| {
        slice(text, span.start, span.end).chars().filter(|&c| is_letter_or_digit(c)).collect()
    };
    merged.iter().map(|span| (span.label, letters(span))).collect()
}

/// Scores the spans found for each example.
pub fn score(gold: &[Example], found: &[Vec<Span>]) -> Figures {
    let (mut all_words, mut bad_words, mut right_blocks, mut bad_fields, mut sure, mut sure_right) =
        (0, 0, 0, 0, 0, 0);
    let mut missed = 0;
    // For each label: twice the values that match, and the values on both sides.
    let mut counts = BTreeMap::<Label, (usize, usize)>::new();
    for (example, spans) in gold.iter().zip(found) {
        let wrong = wrong_words(example, spans);
        all_words += words(example).len();
        bad_words += wrong.len();
        right_blocks += usize::from(wrong.is_empty());
        missed +=
            usize::from(!wrong.is_empty() && spans.iter().all(|span| span.confidence >= SURE));
        bad_fields += wrong_fields(example, spans).len();
        for span in spans.iter().filter(|span| span.confidence >= SURE) {
            sure += 1;
            sure_right += usize::from(
                wrong.iter().all(|word| word.end <= span.start || span.end <= word.start),
            );
        }
        let (truth, guess) = (values(&example.text, &example.spans), values(&example.text, spans));
        for value in truth.iter().chain(&guess) {
            let count = counts.entry(value.0).or_default();
            *count = (
                count.0 + usize::from(truth.contains(value) && guess.contains(value)),
                count.1 + 1,
            );
        }
    }
    Figures {
        blocks: gold.len(),
        words: 100.0 - percent(bad_words, all_words),
        records: percent(right_blocks, gold.len()),
        field_f1: percent(
            counts.values().map(|count| count.0).sum(),
            counts.values().map(|count| count.1).sum(),
        ),
        by_hand: bad_fields as f64 / gold.len().max(1) as f64,
        missed: percent(missed, gold.len()),
        sure_share: percent(sure, found.iter().map(Vec::len).sum()),
        sure_right: percent(sure_right, sure),
        by_field: counts
            .into_iter()
            .map(|(label, count)| (label, percent(count.0, count.1)))
            .collect(),
    }
}

/// What happened when one example was corrected.
#[derive(Default)]
struct Outcome {
    /// Whether pinning the first wrong word mended it, if it had several.
    is_one_word_fix: Option<bool>,
    /// Whether the first correction spoilt a word, if there was one.
    is_harmed: Option<bool>,
    by_hand: usize,
    pins: usize,
    is_never_right: bool,
}

/// Pins each example's first wrong field until it is right. `parse` is given an example's index.
pub fn simulate_corrections(
    gold: &[Example],
    parse: impl Fn(usize, &[Pin]) -> Result<Vec<Span>> + Sync,
) -> Result<Corrections> {
    let correct = |(at, example): (usize, &Example)| {
        let mut spans = parse(at, &[])?;
        let wrong = wrong_words(example, &spans);
        let mut outcome =
            Outcome { by_hand: wrong_fields(example, &spans).len(), ..Outcome::default() };
        if wrong.len() >= 2 {
            outcome.is_one_word_fix =
                Some(wrong_words(example, &parse(at, &wrong[..1])?).is_empty());
        }
        let mut pins = Vec::new();
        while let Some(&pin) =
            wrong_fields(example, &spans).first().filter(|_| pins.len() < PATIENCE)
        {
            pins.push(pin);
            spans = parse(at, &pins)?;
            let is_harmed =
                || wrong_words(example, &spans).iter().any(|word| !wrong.contains(word));
            outcome.is_harmed.get_or_insert_with(is_harmed);
        }
        Ok(Outcome {
            pins: pins.len(),
            is_never_right: !wrong_words(example, &spans).is_empty(),
            ..outcome
        })
    };
    let outcomes: Vec<Outcome> = gold.iter().enumerate().par_map(correct).collect::<Result<_>>()?;
    let sum = |count: fn(&Outcome) -> usize| outcomes.iter().map(count).sum::<usize>();
    let share = |answer: fn(&Outcome) -> Option<bool>| {
        let answers: Vec<bool> = outcomes.iter().filter_map(answer).collect();
        (!answers.is_empty())
            .then(|| percent(answers.iter().filter(|&&yes| yes).count(), answers.len()))
    };
    let (pins, by_hand) = (sum(|it| it.pins), sum(|it| it.by_hand));
    Ok(Corrections {
        one_word_fix: share(|it| it.is_one_word_fix).unwrap_or(100.0),
        corrections: pins as f64 / gold.len().max(1) as f64,
        work_saved: percent(by_hand, by_hand) - percent(pins, by_hand),
        harmed: share(|it| it.is_harmed).unwrap_or(0.0),
        never_right: sum(|it| usize::from(it.is_never_right)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_follow_their_definitions() {
        let gold =
            Example::from_markup("Yours truly\n{company|Mavis Wood} Tel:{work_phone|555-0100}")
                .unwrap();
        let found = Example::from_markup(
            "{city|Yours truly}\n{company|Mavis} {last_name|Wood} Tel:{work_phone|555-0100}",
        )
        .unwrap();
        let pin = |start, end, label| Pin { start, end, label };
        assert_eq!(
            wrong_fields(&gold, &found.spans),
            [pin(0, 11, Label::None), pin(12, 22, Label::Company)]
        );
        let figures = score(&[gold], &[found.spans]);
        assert_eq!(
            (figures.words, figures.records, figures.by_hand, figures.sure_right),
            (50.0, 0.0, 2.0, 50.0)
        );
        assert!((figures.field_f1 - 100.0 / 3.0).abs() < 1e-9);
    }
}
