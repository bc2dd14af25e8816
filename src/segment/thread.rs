//! Tells whose each contact of a message is: the sender's, a quoted writer's, or somebody else's.

use std::ops::Range;

use super::cut::{Analysis, Cut};
use super::drafts::Block;
use crate::contact::{Draft, Sender};
use crate::mail::Zone;
use crate::mail::sender::{is_mentioned, sender_in};
use crate::mail::traits::{LineKind, Traits, holds};
use crate::text::{Line, text_of};

/// A sign-off stands at most this many lines above its signature.
const LONGEST_CLOSING: usize = 4;
/// A text with more contacts, and with no sender or sign-off, is a directory and keeps its order.
const MOST_UNSIGNED_CONTACTS: usize = 3;
/// A line with a sign-off and a name has at most this many words.
const LONGEST_NAMED_CLOSING: usize = 6;

/// A text with the zone of each line. Every line of a contact is [`Zone::Rest`], and no other is.
pub struct Thread<'a> {
    text: &'a Analysis<'a>,
    lines: &'a [Line],
    zones: Vec<Zone>,
    traits: &'a [Traits],
}

/// The lines that one person wrote: the message itself, or a quoted or forwarded one.
#[derive(Default)]
struct Part {
    sender: Option<Sender>,
    /// The last line of its body, if it has one.
    last_of_body: Option<usize>,
    /// The lines of each contact, and its draft.
    blocks: Vec<(Range<usize>, Draft)>,
    closings: Vec<usize>,
}

impl<'a> Thread<'a> {
    pub fn new(text: &'a Analysis<'a>, cut: &Cut) -> Thread<'a> {
        let (traits, mut zones) = (&text.labelling.traits, text.labelling.zones.clone());
        for (zone, traits) in zones.iter_mut().zip(traits) {
            if matches!(zone, Zone::First | Zone::Rest) {
                *zone =
                    if traits.line_kind == LineKind::Prose { Zone::Footer } else { Zone::Closing };
            }
        }
        cut.contacts
            .iter()
            .cloned()
            .flatten()
            .for_each(|at| zones[text.pieces[at].line] = Zone::Rest);
        Thread { text, lines: text.lines, zones, traits }
    }

    /// Whether the text has a header with something below it, or quotes another.
    pub fn has_several_parts(&self) -> bool {
        let is_header = |at: usize| {
            self.text.labelling.is_header[at]
                || self.zones[at] == Zone::Header && self.traits[at].line_kind == LineKind::Header
        };
        let last_text = self.zones.iter().rposition(|&zone| zone != Zone::Header).unwrap_or(0);
        (0..last_text).any(is_header)
            || self.lines.windows(2).any(|pair| pair[0].depth != pair[1].depth)
    }

    /// How many words the body has.
    pub fn body_words(&self) -> usize {
        let body = self.traits.iter().zip(&self.zones).filter(|(_, zone)| **zone == Zone::Body);
        body.map(|(traits, _)| traits.words).sum()
    }

    /// The contacts, with the signature of `sender` first and then each quoted writer's in turn.
    pub fn drafts(&self, blocks: Vec<Block>, sender: Option<&Sender>) -> Vec<Draft> {
        let (mut parts, part_of_line) = self.parts(sender);
        for (pieces, draft) in blocks.into_iter().filter(|block| !block.0.is_empty()) {
            let lines =
                self.text.pieces[pieces.start].line..self.text.pieces[pieces.end - 1].line + 1;
            parts[part_of_line[lines.start]].blocks.push((lines, draft));
        }
        parts.into_iter().flat_map(|part| self.drafts_of(part)).collect()
    }

    /// The parts, and the part that each line is in.
    fn parts(&self, sender: Option<&Sender>) -> (Vec<Part>, Vec<usize>) {
        let mut part_of_line = vec![0; self.lines.len()];
        let mut parts = vec![Part { sender: sender.cloned(), ..Part::default() }];
        let top = self.lines.iter().map(|line| line.depth).min().unwrap_or(0);
        // The depth and the part of each writer whose text is still open, outermost first.
        let mut open = vec![(top, 0)];
        let mut header = 0..0;
        for (at, line) in self.lines.iter().enumerate() {
            if self.zones[at] == Zone::Header {
                let continues = header.end == at && self.lines[header.start].depth == line.depth;
                header = if continues { header.start } else { at }..at + 1;
                continue;
            }
            open.retain(|&(depth, _)| depth <= line.depth);
            let is_announced = header.end == at
                && !header.is_empty()
                && self.lines[header.start].depth <= line.depth;
            if is_announced && let Some(attribution) = self.attribution_in(&header, line) {
                // The forwarded writer starts by quoting someone, and goes on below that.
                let (depth, sender) = (
                    self.lines[attribution].depth,
                    sender_in(&self.lines[header.start..attribution]),
                );
                if header.start == 0 && depth == top && parts[0].sender.is_none() {
                    parts[0].sender = sender;
                } else {
                    open.retain(|&(outer, _)| outer < depth);
                    open.push((depth, parts.len()));
                    parts.push(Part { sender, ..Part::default() });
                }
                header.start = attribution;
            }
            let announced = || sender_in(&self.lines[header.clone()]).filter(|_| is_announced);
            if is_announced && header.start == 0 && line.depth == top && sender.is_none() {
                parts[0].sender = announced();
            } else if is_announced || open.last().is_none_or(|&(depth, _)| depth < line.depth) {
                // A reply between quotations interrupts the quoted writer, who then goes on.
                let resumed = Some(parts.len() - 1).filter(|&last| {
                    !is_announced && open.last().is_some_and(|&(_, outer)| outer + 1 == last)
                });
                open.retain(|&(depth, _)| depth < line.depth);
                open.push((line.depth, resumed.unwrap_or(parts.len())));
                if resumed.is_none() {
                    parts.push(Part { sender: announced(), ..Part::default() });
                }
            }
            let part = open.last().map_or(0, |&(_, part)| part);
            part_of_line[at] = part;
            if self.zones[at] == Zone::Body {
                parts[part].last_of_body = Some(at);
            }
            parts[part].closings.extend((self.zones[at] == Zone::Closing).then_some(at));
        }
        (parts, part_of_line)
    }

    /// Where `On Monday, Ann wrote:` starts, if it follows a header's fields and announces `next`.
    fn attribution_in(&self, header: &Range<usize>, next: &Line) -> Option<usize> {
        let last = &self.lines[header.end - 1];
        let field = header.clone().rfind(|&at| self.traits[at].line_kind == LineKind::Header)?;
        let is_quoting = last.depth < next.depth && last.text.trim_end().ends_with(':');
        Some(field + 1).filter(|&at| is_quoting && at < header.end)
    }

    fn drafts_of(&self, part: Part) -> Vec<Draft> {
        let names_sender = |draft: &Draft| {
            draft.row.is_none()
                && part.sender.as_ref().is_some_and(|it| is_mentioned(it, &draft.text))
        };
        let own = part.blocks.iter().rposition(|block| names_sender(&block.1));
        let signature = own.or_else(|| self.signature(&part));
        // A signature that names nobody is the sender's. One that names another is not.
        let is_senders = own.is_some()
            || part.sender.as_ref().is_some_and(|sender| sender.name.is_empty())
            || signature.is_some_and(|at| !self.names_somebody(&part.blocks[at].0));
        // A first name alone is no contact, unless the header completes it.
        let closing = part.closings.iter().rfind(|&&at| self.is_named_closing(at));
        let closing =
            closing.map(|&at| Draft::new(text_of(&self.lines[at..=at]))).filter(names_sender);

        let mut drafts: Vec<Draft> = part.blocks.into_iter().map(|block| block.1).collect();
        match signature.map(|at| drafts.remove(at)) {
            Some(draft) => {
                drafts.insert(0, Draft { sender: part.sender.filter(|_| is_senders), ..draft })
            }
            None => drafts
                .splice(..0, closing.map(|it| Draft { sender: part.sender, ..it }))
                .for_each(drop),
        }
        drafts
    }

    fn names_somebody(&self, lines: &Range<usize>) -> bool {
        let pieces = self
            .text
            .pieces_in(self.lines[lines.start].number..self.lines[lines.end - 1].number + 1);
        self.text.pieces[pieces].iter().any(|piece| piece.fields.is_person())
            || self.traits[lines.clone()]
                .iter()
                .any(|it| matches!(it.line_kind, LineKind::Name | LineKind::Entry))
    }

    fn is_named_closing(&self, at: usize) -> bool {
        let traits = &self.traits[at];
        !traits.leading_words.is_empty()
            && traits.words <= LONGEST_NAMED_CLOSING
            && traits.holds & holds::PROSE == 0
    }

    /// Which block signs the part: the only one after a sign-off, or else the last if it is no member
    /// of a list and no sign-off follows it. With no known sender, no more of the body may follow.
    fn signature(&self, part: &Part) -> Option<usize> {
        let is_sign_off =
            |at: usize| matches!(self.traits[at].line_kind, LineKind::SignOff | LineKind::Dashes);
        let follows_sign_off = |&block: &usize| {
            let above = (0..part.blocks[block].0.start).rev().take(LONGEST_CLOSING);
            above
                .take_while(|&at| self.zones[at] == Zone::Closing || is_sign_off(at))
                .any(is_sign_off)
        };
        let last = part.blocks.len().checked_sub(1)?;
        let Some(body_end) = part.last_of_body else {
            return Some(0).filter(|_| part.blocks[0].1.row.is_none());
        };
        let mut signed = (0..=last).filter(follows_sign_off);
        let first = signed.next().filter(|_| part.sender.is_some() || signed.next().is_none());
        first.or_else(|| {
            let lines = &part.blocks[last].0;
            let before = &part.blocks[last.saturating_sub(1)].0;
            // A sentence that names someone is a part of the body, and so is no member of a list.
            let is_listed = last > 0
                && (before.end - 1..lines.start).all(|at| {
                    self.zones[at] != Zone::Body && self.traits[at].line_kind != LineKind::Prose
                })
                && (before.len() > 1 || lines.len() == 1);
            let is_last = !part.closings.iter().any(|&at| at >= lines.end && is_sign_off(at));
            let ends_message = body_end < lines.start
                && last < MOST_UNSIGNED_CONTACTS
                && self.text.page().is_none()
                && !self.text.is_whole_page();
            Some(last).filter(|_| !is_listed && is_last && (part.sender.is_some() || ends_message))
        })
    }
}
