//! Takes a text through the steps from its lines to its contacts and its leftovers.

use super::checking::checked_reading;
use super::cut::{Analysis, Cut, CutModel, Medium, PieceParser};
use super::directory::{Entry, entries_of_sheet};
use super::drafts::{blocks_of, described_draft, whole_draft};
use super::leftovers::leftovers;
use super::names::second_name;
use super::people::{each_mention_once, record_of_draft};
use super::recipients::recipients_in;
use super::thread::Thread;
use crate::Result;
use crate::contact::{Draft, Parse, Parser, Reader, Record, Sender};
use crate::input::limits::checked_lines;
use crate::input::{Leftover, html, sheet};
use crate::mail::MailModel;
use crate::parallel::ParallelMap;
use crate::text::{Line, lines_of, text_of, with_line_feeds};

/// A paste with more lines than this is never taken whole.
const LONGEST_CONTACT: usize = 60;
/// A paste with one contact and fewer words of body than this is taken whole.
const LEAST_BODY: usize = 5;
/// A paste with more short lines around its one contact is a page, and is not taken whole.
const MOST_AROUND: usize = 12;
/// People paste what they take for a contact, so a paste is refused only if it is this surely none.
const SURELY_NONE: f32 = 0.9;

/// The models that find the contacts in a text. It is cheap to clone.
#[derive(Debug, Clone)]
pub struct Finder {
    pub mail: MailModel,
    pub cuts: CutModel,
    pub parser: Parser,
}

/// All that a text holds.
#[derive(Debug, Clone, Default)]
pub struct Findings {
    pub drafts: Vec<Draft>,
    /// For each draft, its parse if that is known already.
    pub(super) parses: Vec<Option<Parse>>,
    /// The phones and e-mail addresses that are in none of the drafts' records.
    pub leftovers: Vec<Leftover>,
    /// How many repeats of a person were folded into their contact.
    pub folded: usize,
}

impl Default for Finder {
    fn default() -> Finder {
        Finder { mail: MailModel::shipped(), cuts: CutModel::shipped(), parser: Parser::new() }
    }
}

impl Finder {
    /// The contacts in a text of unknown kind: one contact, a list, a table, a page or a message.
    pub fn in_text(&self, text: &str) -> Result<Findings> {
        let lines = checked_lines(text)?;
        let sheet = with_line_feeds(text);
        let rows = sheet::is_pasted(&sheet).then(|| self.in_sheet_directory(&sheet)).flatten();
        if let Some(rows) = rows {
            let drafts: Vec<Draft> = rows.into_iter().map(|row| row.0).collect();
            let (leftovers, parses) = (self.leftovers(text, &drafts), vec![None; drafts.len()]);
            return Ok(Findings { drafts, parses, leftovers, folded: 0 });
        }
        Ok(self.in_lines(&lines, Medium::Text(text)))
    }

    /// The contacts in a page of HTML.
    pub fn in_html(&self, markup: &str) -> Result<Findings> {
        let page = html::render(markup)?;
        Ok(self.in_lines(&checked_lines(&page.text)?, Medium::Page(&page)))
    }

    /// The contacts in the body of a message, its sender's first.
    pub(super) fn in_message(
        &self,
        body: &str,
        sender: Option<&Sender>,
        parser: &PieceParser,
    ) -> Result<Vec<Draft>> {
        let lines = checked_lines(body)?;
        let (text, cut) = self.cut(&lines, Medium::Message(body), parser);
        Ok(Thread::new(&text, &cut).drafts(blocks_of(&text, &cut, parser), sender))
    }

    /// The one contact of a spreadsheet's cell: its text, or the signature if that is a message.
    pub(super) fn in_cell(&self, cell: &str) -> Result<Draft> {
        let (lines, parser) = (checked_lines(cell)?, &PieceParser::new(&self.parser));
        let (text, cut) = self.cut(&lines, Medium::Text(cell), parser);
        let thread = Thread::new(&text, &cut);
        let is_message = thread.has_several_parts() || thread.body_words() >= LEAST_BODY;
        let signatures = is_message.then(|| thread.drafts(blocks_of(&text, &cut, parser), None));
        Ok(signatures.into_iter().flatten().next().unwrap_or_else(|| Draft::new(text_of(&lines))))
    }

    /// The rows of a CSV file that has a column for each detail, and none with whole contacts.
    pub(super) fn in_sheet_directory(&self, text: &str) -> Option<Vec<Entry>> {
        entries_of_sheet(text, &self.parser)
    }

    /// The phones and e-mail addresses of a text that are in none of some drafts' records.
    pub fn leftovers(&self, text: &str, drafts: &[Draft]) -> Vec<Leftover> {
        let lines = lines_of(&with_line_feeds(text));
        if leftovers(&lines, [].iter()).is_empty() {
            return Vec::new();
        }
        let records: Vec<Record> =
            drafts.iter().par_map(|it| record_of_draft(it, &self.parser)).collect();
        leftovers(&lines, records.iter())
    }

    fn cut<'a>(
        &self,
        lines: &'a [Line],
        medium: Medium<'a>,
        parser: &PieceParser,
    ) -> (Analysis<'a>, Cut) {
        let text = Analysis::new(lines, medium, &self.mail, None, parser);
        let cut = self.cuts.cut(&text);
        (text, cut)
    }

    fn in_lines(&self, lines: &[Line], medium: Medium) -> Findings {
        let parser = &PieceParser::new(&self.parser);
        let (mut drafts, source) = match recipients_in(lines) {
            Some(drafts) => (drafts, Source::Whole),
            None => self.drafts_in(lines, medium, parser),
        };
        let (is_cut, is_page) = (source != Source::Whole, source == Source::Page);
        if let Medium::Page(page) = medium {
            drafts.extend(page.described.iter().map(|properties| described_draft(properties)));
        }
        let read = |mut draft: Draft| {
            let reading = match is_cut && draft.sender.is_none() {
                true => checked_reading(&mut draft, is_page, parser),
                false => Reader::new(self.parser.clone()).read(&draft),
            };
            let second = reading.as_ref().ok().and_then(|it| second_name(&draft.text, it));
            draft.doubtful_cuts.extend(second);
            draft.doubtful_cuts.sort_unstable();
            draft.doubtful_cuts.dedup();
            (draft, reading.ok().map(Parse::of))
        };
        let mut contacts: Vec<(Draft, Option<Parse>)> = drafts.into_iter().par_map(read).collect();
        contacts
            .retain(|(_, parse)| !is_cut || parse.as_ref().is_some_and(|it| !it.record.is_empty()));
        let leftovers = leftovers(lines, contacts.iter().flat_map(|it| &it.1).map(|it| &it.record));
        let found = contacts.len();
        let (drafts, parses): (Vec<_>, _) = each_mention_once(contacts).into_iter().unzip();
        Findings { folded: found - drafts.len(), drafts, parses, leftovers }
    }

    fn drafts_in(
        &self,
        lines: &[Line],
        medium: Medium,
        parser: &PieceParser,
    ) -> (Vec<Draft>, Source) {
        let (text, cut) = self.cut(lines, medium, parser);
        let thread = Thread::new(&text, &cut);
        let drafts = thread.drafts(blocks_of(&text, &cut, parser), None);
        // What lies outside the contacts, apart from prose: a sign-off or two, or a page's menus.
        let is_around = |&at: &usize| {
            let next = cut.contacts.get(cut.contacts.partition_point(|it| it.end <= at));
            next.is_none_or(|it| at < it.start) && text.is_short_text(at)
        };
        let around = (0..text.pieces.len()).filter(is_around).count();
        let is_whole = (1..=LONGEST_CONTACT).contains(&lines.len())
            && around <= if text.page().is_some() { MOST_AROUND / 4 } else { MOST_AROUND }
            && !thread.has_several_parts()
            && match &cut.contacts[..] {
                [] => cut.chance_of_none < SURELY_NONE,
                [_] => thread.body_words() < LEAST_BODY && drafts.iter().all(|it| it.row.is_none()),
                _ => false,
            };
        match () {
            _ if is_whole => (vec![whole_draft(&text, &cut)], Source::Whole),
            _ if text.page().is_some() || around > MOST_AROUND.max(4 * cut.contacts.len()) => {
                (drafts, Source::Page)
            }
            _ => (drafts, Source::List),
        }
    }
}

/// What some drafts were taken from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// Nothing was left out.
    Whole,
    /// Signatures, or a message.
    List,
    /// HTML, or text with as much around its contacts as a page has.
    Page,
}
