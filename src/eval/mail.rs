//! Measures how well contacts are found in labelled messages.

use super::contacts::score;
use crate::Result;
use crate::contact::{Draft, Example, Label, Reader, Span};
use crate::lexicon::{List, look_up};
use crate::mail::{LabelledText, Stretch};
use crate::parallel::ParallelMap;
use crate::segment::Finder;
use crate::text::{fold, lines_of, slice, text_of, with_line_feeds};

/// How a [`Finder`] did. Each group is of the texts that have what it needs.
#[derive(Debug, Clone, Default)]
pub struct MailFigures {
    /// Messages with their sender's block and fields.
    pub signed: usize,
    /// The field F1 of each one's first contact, and of its block parsed alone.
    pub message_f1: f64,
    pub block_f1: f64,
    /// Messages whose zones have neither a signature nor a closing with a name.
    pub unsigned: usize,
    /// How many of them give a contact with a phone or an address.
    pub false_contacts: usize,
    /// Texts that are one contact, and how many come through whole as one draft.
    pub contacts: usize,
    pub whole_contacts: usize,
    /// The id of each text that went wrong, and what it gave.
    pub faults: Vec<(serde_json::Value, Vec<Draft>)>,
}

/// Reads each text as a paste, and compares the outcome with its labels.
pub fn measure_mail(texts: &[LabelledText], finder: &Finder) -> Result<MailFigures> {
    let found: Vec<Vec<Draft>> = texts
        .iter()
        .par_map(|text| Ok(finder.in_text(&text.text)?.drafts))
        .collect::<Result<_>>()?;
    // A draft that is too long to parse has no fields.
    let spans = |draft: &Draft| {
        Reader::new(finder.parser.clone()).read(draft).map(|read| read.spans).unwrap_or_default()
    };
    let mut figures = MailFigures::default();
    let (mut firsts, mut blocks) = (Vec::new(), Vec::new());
    for (text, drafts) in texts.iter().zip(found) {
        let mut is_right = true;
        if let Some(block) = &text.block {
            let first = drafts.first().cloned().unwrap_or_default();
            let block = Draft::new(slice(&text.text, block.start, block.end));
            let [in_message, alone] = [&first, &block].map(|it| side_by_side(text, it, spans(it)));
            is_right = field_f1(vec![in_message.clone()]) >= field_f1(vec![alone.clone()]);
            firsts.push(in_message);
            blocks.push(alone);
        } else if let Some(zones) = &text.zones {
            if !zones.iter().any(|zone| is_signed(&text.text, zone)) {
                let is_detail = |label: Label| label.is_phone() || label.is_address();
                is_right = !drafts.iter().flat_map(spans).any(|span| is_detail(span.label));
                figures.unsigned += 1;
                figures.false_contacts += usize::from(!is_right);
            }
        } else {
            let whole = text_of(&lines_of(&with_line_feeds(&text.text)));
            is_right = matches!(&drafts[..], [draft] if draft.text == whole);
            figures.contacts += 1;
            figures.whole_contacts += usize::from(is_right);
        }
        if !is_right {
            figures.faults.push((text.id.clone(), drafts));
        }
    }
    let signed = firsts.len();
    Ok(MailFigures { signed, message_f1: field_f1(firsts), block_f1: field_f1(blocks), ..figures })
}

fn field_f1(pairs: Vec<(Example, Vec<Span>)>) -> f64 {
    let (gold, found): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    score(&gold, &found).field_f1
}

/// Field F1 compares values and not places, so a draft is scored as if it followed the message.
fn side_by_side(gold: &LabelledText, draft: &Draft, spans: Vec<Span>) -> (Example, Vec<Span>) {
    let offset = gold.text.chars().count() + 1;
    let moved = |span: Span| Span { start: span.start + offset, end: span.end + offset, ..span };
    let text = format!("{}\n{}", gold.text, draft.text);
    let example = Example { text, spans: gold.spans.clone(), ..Example::default() };
    (example, spans.into_iter().map(moved).collect())
}

/// Whether a zone is a signature, or a closing with a word that is neither a sign-off nor ordinary.
fn is_signed(text: &str, zone: &Stretch) -> bool {
    let is_name = |word: &str| {
        let entry = look_up(&fold(word));
        let is_ordinary = entry.band(List::SignOffs) > 0
            || entry.band(List::CommonWords) > 0 && entry.band(List::GivenNames) < 4;
        !word.is_empty() && !is_ordinary
    };
    let is_named = |line: &str| {
        look_up(&fold(line)).band(List::SignOffs) == 0
            && line.split(|c: char| !c.is_alphabetic()).any(is_name)
    };
    zone.label == "personal_signature"
        || zone.label == "closing" && slice(text, zone.start, zone.end).lines().any(is_named)
}
