//! From the zone of each line to the contacts of a text, and whose they are.

use std::ops::Range;

use super::joining::BlockSummary;
use crate::contact::{Draft, Parser, Sender};
use crate::mail::sender::{is_mentioned, sender_in};
use crate::mail::traits::{LineKind, Traits, holds};
use crate::mail::{MailModel, Zone};
use crate::text::{Line, text_of};

/// A contact goes on after at most this many lines that are not part of it.
const LONGEST_INTERRUPTION: usize = 3;
/// Blocks are not joined into one of more lines than this.
const LONGEST_JOINED: usize = 40;

/// A text with the zone of each line.
pub struct Outline<'a> {
    lines: &'a [Line],
    zones: Vec<Zone>,
    traits: Vec<Traits>,
}

/// The lines that one person wrote: the message itself, or a quoted or forwarded one.
#[derive(Default)]
struct Part {
    sender: Option<Sender>,
    has_body: bool,
    blocks: Vec<Range<usize>>,
    closings: Vec<usize>,
}

impl<'a> Outline<'a> {
    pub fn new(lines: &'a [Line], model: &MailModel) -> Outline<'a> {
        let (zones, traits) = model.label(lines);
        Outline { lines, zones, traits }
    }

    /// Whether the text has a header, or quotes another.
    pub fn is_thread(&self) -> bool {
        let is_header = |at: usize| {
            self.zones[at] == Zone::Header
                && (self.traits[at].line_kind == LineKind::Header
                    || self.lines[at].text.ends_with(':'))
        };
        (0..self.lines.len()).any(is_header)
            || self.lines.windows(2).any(|pair| pair[0].depth != pair[1].depth)
    }

    /// How many words the body has.
    pub fn body_words(&self) -> usize {
        let body = self.traits.iter().zip(&self.zones).filter(|(_, zone)| **zone == Zone::Body);
        body.map(|(traits, _)| traits.words).sum()
    }

    /// The contacts, with the signature of `sender` first and then each quoted writer's in turn.
    pub fn drafts(&self, sender: Option<&Sender>, parser: &Parser) -> Vec<Draft> {
        let mut parts = self.parts(sender);
        parts.iter_mut().for_each(|part| self.mend_blocks(part, parser));
        parts.iter().flat_map(|part| self.drafts_of(part)).collect()
    }

    /// Joins the blocks that are halves of one contact, and drops those that hold nothing.
    fn mend_blocks(&self, part: &mut Part, parser: &Parser) {
        let mut floor = 0;
        for block in &mut part.blocks {
            block.start = self.name_above(block, floor).unwrap_or(block.start);
            floor = block.end;
        }
        let is_named = |block: &Range<usize>| self.traits[block.start].line_kind == LineKind::Name;
        // Most messages have one block that starts with a name, and are spared the parse.
        if part.blocks.len() < 2 && (!part.has_body || part.blocks.iter().all(is_named)) {
            return;
        }
        let mut mended: Vec<(Range<usize>, BlockSummary)> = Vec::new();
        for block in part.blocks.drain(..) {
            let summary = BlockSummary::of(&text_of(&self.lines[block.clone()]), parser);
            let goes_on = |(last, own): &mut (Range<usize>, BlockSummary)| {
                self.are_neighbours(last, block.start)
                    && block.end - last.start <= LONGEST_JOINED
                    && !self.traits[last.end..block.start]
                        .iter()
                        .any(|it| it.line_kind == LineKind::SignOff)
                    && own.goes_on_with(&summary, part.has_body)
            };
            match mended.pop_if(goes_on) {
                Some((last, own)) => mended.push((last.start..block.end, own.join(summary))),
                None if summary.is_empty() => {}
                None => mended.push((block, summary)),
            }
        }
        mended.retain(|(block, summary)| !part.has_body || is_named(block) || !summary.is_vague());
        part.blocks = mended.into_iter().map(|(block, _)| block).collect();
    }

    /// The line with the name that a nameless block lost, if one stands a little above it.
    fn name_above(&self, block: &Range<usize>, floor: usize) -> Option<usize> {
        if self.traits[block.clone()].iter().take(2).any(|line| line.name_strength >= 3) {
            return None;
        }
        let may_belong = |&at: &usize| {
            self.lines[at].depth == self.lines[block.start].depth
                && self.zones[at] != Zone::Header
                && !self.lines[at].text.ends_with([':', '.', '?', '!'])
                && !matches!(self.traits[at].line_kind, LineKind::SignOff | LineKind::Dashes)
        };
        let mut above = (floor..block.start).rev().take(3).take_while(may_belong);
        above
            .find(|&at| self.traits[at].line_kind == LineKind::Name && self.traits[at].words <= 4)
            .filter(|&at| at > 0 && !self.lines[at].text.ends_with(','))
    }

    fn are_neighbours(&self, block: &Range<usize>, at: usize) -> bool {
        at - block.end <= LONGEST_INTERRUPTION
            && self.lines[block.end..at].iter().all(|line| line.depth == self.lines[at].depth)
    }

    fn parts(&self, sender: Option<&Sender>) -> Vec<Part> {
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
            self.add_line(&mut parts[part], at);
        }
        parts
    }

    fn add_line(&self, part: &mut Part, at: usize) {
        let is_near = |block: &&mut Range<usize>| self.are_neighbours(block, at);
        match (self.zones[at], part.blocks.last_mut().filter(is_near)) {
            (Zone::Rest, Some(block)) => block.end = at + 1,
            (Zone::First | Zone::Rest, _) => part.blocks.push(at..at + 1),
            (Zone::Closing, _) => part.closings.push(at),
            (Zone::Body, _) => part.has_body = true,
            (Zone::Header | Zone::Footer, _) => {}
        }
    }

    fn drafts_of(&self, part: &Part) -> Vec<Draft> {
        let draft = |block: &Range<usize>| Draft::new(text_of(&self.lines[block.clone()]));
        let mut drafts: Vec<Draft> = part.blocks.iter().map(draft).collect();
        let names_sender = |draft: &Draft| {
            part.sender.as_ref().is_some_and(|sender| is_mentioned(sender, &draft.text))
        };
        let signed = |draft: Draft| Draft { sender: part.sender.clone(), ..draft };
        let mut closings = part.closings.iter().rev().filter(|&&at| self.is_named_closing(at));

        if let Some(own) = drafts.iter().rposition(names_sender) {
            let signature = signed(drafts.remove(own));
            drafts.insert(0, signature);
        } else if let Some(own) = self.signature(part) {
            let mut signature = drafts.remove(own);
            // A signature that names nobody is the sender's. One that names another is not.
            let is_named =
                |line: &Traits| matches!(line.line_kind, LineKind::Name | LineKind::Entry);
            let is_nameless = |sender: &Sender| sender.name.is_empty();
            if !self.traits[part.blocks[own].clone()].iter().any(is_named)
                || part.sender.as_ref().is_some_and(is_nameless)
            {
                signature = signed(signature);
            }
            drafts.insert(0, signature);
        } else if let Some(&at) = closings.next() {
            // A first name alone is no contact, unless the header completes it.
            let closing = draft(&(at..at + 1));
            if names_sender(&closing) {
                drafts.insert(0, signed(closing));
            } else if self.traits[at].name_strength >= 3 && drafts.is_empty() {
                drafts.push(closing);
            }
        }
        drafts
    }

    fn is_named_closing(&self, at: usize) -> bool {
        let traits = &self.traits[at];
        !traits.leading_words.is_empty() && traits.words <= 6 && traits.holds & holds::PROSE == 0
    }

    /// Which block signs the part: the first after a sign-off, or else the last if it is no
    /// member of a list and no sign-off follows it.
    fn signature(&self, part: &Part) -> Option<usize> {
        let is_sign_off =
            |at: &usize| matches!(self.traits[*at].line_kind, LineKind::SignOff | LineKind::Dashes);
        let follows_sign_off = |block: &Range<usize>| {
            let closing = (0..block.start).rev().take_while(|&at| self.zones[at] == Zone::Closing);
            closing.take(4).any(|at| is_sign_off(&at))
        };
        let last = part.blocks.len().checked_sub(1)?;
        if !part.has_body {
            return Some(0);
        }
        part.blocks.iter().position(follows_sign_off).or_else(|| {
            let between = last.checked_sub(1).map(|i| part.blocks[i].end..part.blocks[last].start);
            let is_listed = between.is_some_and(|lines| !self.zones[lines].contains(&Zone::Body));
            let mut later = part.closings.iter().filter(|&&at| at >= part.blocks[last].end);
            Some(last).filter(|_| !is_listed && !later.any(is_sign_off))
        })
    }
}
