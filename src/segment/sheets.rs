//! Turns the rows of a sheet into events. A row gives one contact or none, and is never joined to
//! another.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::item::Session;
use super::names::is_department;
use crate::Result;
use crate::contact::{Draft, Label, Pin};
use crate::input::sheet::{Cells, KnownRow, KnownSheet, Sheet};
use crate::input::stated::Kind;
use crate::input::{Event, Found, Place};
use crate::lexicon::{List, look_up};
use crate::parallel::ParallelMap;
use crate::text::{fold, slice};

impl Session<'_> {
    /// If some sheets have known headings, the others are taken for notes and sums.
    pub(super) fn read_workbook(&mut self, sheets: Vec<(String, Sheet)>) -> Result<()> {
        let is_known = |sheet: &Sheet| self.intake.columns.is_empty() && sheet.known().is_some();
        let known: Vec<bool> = sheets.iter().map(|(_, sheet)| is_known(sheet)).collect();
        for ((name, sheet), is_known) in sheets.iter().zip(&known) {
            self.place.sheet = (sheets.len() > 1).then(|| name.as_str().into());
            if !is_known && known.contains(&true) {
                self.remark(
                    "it has no known heading, so it was skipped. To read it, save it by itself.",
                );
                self.report_unused(&sheet.rows);
            } else if let Err(cause) = self.read_sheet(sheet) {
                self.outcome.events.push(self.place.failure(cause));
            }
        }
        Ok(())
    }

    pub(super) fn read_sheet(&mut self, sheet: &Sheet) -> Result<()> {
        let Session { intake, place, .. } = &*self;
        if intake.columns.is_empty() {
            let transposed = sheet.transposed();
            if let Some(known) = transposed.as_ref().unwrap_or(sheet).known() {
                return self.read_known_sheet(&known);
            }
            // The columns' contents must show what they are. That may not cost a row, the header aside.
            let entries = intake.finder.in_sheet_directory(&sheet.to_csv());
            let wide_rows = sheet.rows.iter().skip_while(|row| row.filled() < 2).count();
            if let Some(entries) = entries.filter(|entries| entries.len() + 1 >= wide_rows) {
                self.add_directory(sheet, entries);
                return Ok(());
            }
        }
        let rows = sheet.text_rows(&intake.columns)?;
        let titles = sheet.rows.len() - rows.len();
        let events = rows.into_iter().par_map(|row| {
            let place = place.at_line(row.line);
            match intake.finder.in_cell(&row.text) {
                Ok(draft) => self.with_leftovers(place.found_in_row(draft, row.columns), &row.text),
                Err(cause) => vec![place.failure(cause)],
            }
        });
        self.outcome.events.extend(events.flatten());
        self.report_unused(&sheet.rows[..titles]);
        Ok(())
    }

    /// Adds a directory's contacts, and reports the details that are in none, nor pass through.
    fn add_directory(&mut self, sheet: &Sheet, entries: Vec<(Draft, Vec<(String, String)>)>) {
        let passed: FxHashSet<&String> =
            entries.iter().flat_map(|it| &it.1).map(|(_, cell)| cell).collect();
        let line = |row: &Cells| {
            let cells = row.values.iter().filter(|cell| !passed.contains(cell));
            cells.map(String::as_str).collect::<Vec<_>>().join(", ") + "\n"
        };
        let drafts: Vec<Draft> = entries.iter().map(|(draft, _)| draft.clone()).collect();
        let leftovers =
            self.leftovers(&sheet.rows.iter().map(line).collect::<String>(), &drafts, &self.place);
        let found =
            entries.into_iter().map(|(draft, cells)| self.place.found_in_row(draft, cells).into());
        self.outcome.events.extend(found.chain(leftovers));
    }

    pub(super) fn read_known_sheet(&mut self, sheet: &KnownSheet) -> Result<()> {
        self.report_unused(sheet.titles);
        sheet.warnings().iter().for_each(|warning| self.remark(warning));
        let columns = sheet.passed_headings();
        let mut section = None;
        let rows = sheet.rows.iter().filter_map(|row| {
            match sheet.lone_name(row).filter(|it| is_section(it)) {
                Some(heading) => {
                    section = Some(heading);
                    None
                }
                None => Some((row, section)),
            }
        });
        let read = |(row, section): (&Cells, Option<&str>)| {
            let mut known = sheet.read(row);
            if let Some(section) = section.filter(|_| !known.contact.values.is_empty()) {
                known.contact.add(Kind::Field(Label::Department), section);
            }
            let place = self.place.at_line(row.line);
            self.read_row(known, row, sheet.id, &columns, &place)
                .unwrap_or_else(|cause| vec![place.failure(cause)])
        };
        let events = rows.par_map(read);
        self.outcome.events.extend(events.flatten());
        Ok(())
    }

    fn read_row(
        &self,
        known: KnownRow,
        row: &Cells,
        table: u64,
        columns: &Arc<[String]>,
        place: &Place,
    ) -> Result<Vec<Event>> {
        let KnownRow { contact, text, warnings } = known;
        let remark = |warning: &str| place.remark(&format!("row {} {warning}", row.number));
        let mut events: Vec<Event> = warnings.iter().map(|warning| remark(warning)).collect();
        let (notes, tags, extras) =
            (contact.notes.clone(), contact.tags.clone(), contact.extras.clone());
        let stated = contact.into_draft(&self.intake.finder.parser, Some(table))?;
        let draft = match stated {
            _ if !text.is_empty() => {
                let draft =
                    with_stated(self.intake.finder.in_cell(text)?, &stated.unwrap_or_default());
                Draft { notes, tags, extras, ..draft }
            }
            Some(draft) => draft,
            None => {
                events.extend(
                    warnings
                        .is_empty()
                        .then(|| remark("has no name, number or address, and was skipped.")),
                );
                events.extend(self.leftovers(&row.values.join(", "), &[], place));
                return Ok(events);
            }
        };
        events.extend(
            self.with_leftovers(Found { columns: columns.clone(), ..place.found(draft) }, text),
        );
        Ok(events)
    }

    /// A row's contact, and the details of its text that the contact lacks.
    fn with_leftovers(&self, found: Found, text: &str) -> Vec<Event> {
        if text.is_empty() {
            return vec![found.into()];
        }
        let mut events = self.leftovers(text, std::slice::from_ref(&found.draft), &found.place);
        events.insert(0, found.into());
        events
    }

    /// Reports the details in rows that give no contact.
    fn report_unused(&mut self, rows: &[Cells]) {
        for row in rows {
            let events = self.leftovers(&row.values.join(", "), &[], &self.place.at_line(row.line));
            self.outcome.events.extend(events);
        }
    }
}

/// Whether a name alone in its row heads a department's rows. `Jude Law` does not.
fn is_section(name: &str) -> bool {
    /// A lower band of the list also holds ordinary words.
    const COMMON: usize = 3;
    is_department(name)
        && name.split(' ').all(|word| look_up(&fold(word)).band(List::GivenNames) < COMMON)
}

/// Adds to a row's text a line for each value that its other columns state and it lacks.
fn with_stated(mut draft: Draft, stated: &Draft) -> Draft {
    let known = fold(&draft.text);
    for range in &stated.stated {
        let value = slice(&stated.text, range.start, range.end);
        if !known.contains(&fold(value)) {
            let start = draft.text.chars().count() + 1;
            draft.text.extend(["\n", value]);
            draft.stated.push(Pin {
                start,
                end: start + range.end - range.start,
                label: range.label,
            });
        }
    }
    draft
}
