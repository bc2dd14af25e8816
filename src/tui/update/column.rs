//! Carries a correction from one cell of a table to the rest of its column.

use std::ops::Range;

use cardfill::unstable::contact::{Cell, Draft};
use cardfill::unstable::text::overlap;
use cardfill::{Label, Pin};

use crate::tui::draft_edit::pinned;
use crate::tui::notice::Notice;
use crate::tui::queue::Status;
use crate::tui::review::{Review, lower_caption};
use crate::tui::state::App;
use crate::tui::wording::counted;

/// A pin, told in a way that fits other cells.
struct ColumnFix {
    column: usize,
    label: Label,
    part: Part,
}

/// Some of a cell's words.
enum Part {
    All,
    FromStart(Range<usize>),
    Last(usize),
}

impl ColumnFix {
    fn of(review: &Review, pin: &Pin) -> Option<ColumnFix> {
        let range = pin.start..pin.end;
        let cells = &review.draft.row.as_ref()?.cells;
        let cell = cells.iter().find(|cell| overlap(&extent(cell), &range))?;
        let words = review.words.within(&extent(cell));
        let first = words.iter().position(|word| overlap(&word.range, &range))?;
        let end = words.iter().rposition(|word| overlap(&word.range, &range))? + 1;
        let part = if review.common_label(&extent(cell)) == Some(pin.label) {
            Part::All
        } else if end == words.len() {
            Part::Last(end - first)
        } else {
            Part::FromStart(first..end)
        };
        Some(ColumnFix { column: cell.column, label: pin.label, part })
    }

    /// The draft of another row with this fix, unless it is right already or pinned otherwise.
    fn applied(&self, review: &Review) -> Option<Draft> {
        let cells = review.draft.row.iter().flat_map(|row| &row.cells);
        let mut draft = None;
        for cell in cells.filter(|cell| cell.column == self.column) {
            let words = review.words.within(&extent(cell));
            let chosen = match &self.part {
                Part::All => words,
                Part::FromStart(places) => words.get(places.clone())?,
                Part::Last(count) => &words[words.len().checked_sub(*count)?..],
            };
            let range = chosen.first()?.range.start..chosen.last()?.range.end;
            if review.common_label(&range) != Some(self.label) && !review.is_pinned(&range) {
                draft = Some(pinned(draft.as_ref().unwrap_or(&review.draft), &range, self.label));
            }
        }
        draft
    }
}

fn extent(cell: &Cell) -> Range<usize> {
    cell.start..cell.end
}

impl App {
    /// What the selected cell was pinned to, or else the latest pin.
    fn column_fix(&self) -> Option<ColumnFix> {
        let pins = &self.review.draft.pins;
        let selected = self
            .selected()
            .and_then(|range| pins.iter().rfind(|pin| overlap(&(pin.start..pin.end), &range)));
        ColumnFix::of(&self.review, selected.or(pins.last())?)
    }

    /// The places in the queue of the table's other rows that have a cell in `column`.
    fn other_rows(&self, column: usize) -> Vec<usize> {
        let table = self.review.draft.row.as_ref().map(|row| row.table);
        let is_sibling = |&at: &usize| {
            let item = &self.queue.items[at];
            let row = item.draft.row.as_ref().filter(|row| Some(row.table) == table);
            at != self.queue.at
                && item.status != Status::Skipped
                && row.is_some_and(|row| row.cells.iter().any(|cell| cell.column == column))
        };
        (0..self.queue.items.len()).filter(is_sibling).collect()
    }

    /// How many other rows the latest correction could reach.
    pub fn rows_to_fix(&self) -> usize {
        self.column_fix().map_or(0, |fix| self.other_rows(fix.column).len())
    }

    /// Adds the offer to the message about a correction.
    pub(super) fn offer_column(&mut self) {
        if let (rows @ 1.., Some(notice)) = (self.rows_to_fix(), &mut self.notice) {
            let rows = counted(rows, "other row");
            notice.text += &format!(" A does the same in this column of {rows}.");
        }
    }

    pub(super) fn fix_column(&mut self) {
        let Some(fix) = self.column_fix() else {
            self.notice = Notice::info(match self.review.draft.row {
                Some(_) => "Correct a cell first. A then does the same in every row.",
                None => "This contact is not a row of a table, so it has no column to fix.",
            });
            return;
        };
        let (before, mut changed, mut saved) = (self.queue.clone(), 0, 0);
        for at in self.other_rows(fix.column) {
            let item = &self.queue.items[at];
            if let Some(draft) = fix.applied(&Review::new(&mut self.reader, item.draft.clone())) {
                changed += 1;
                saved += usize::from(item.status == Status::Saved);
                *self.queue.draft_mut(at) = draft;
            }
        }
        if changed == 0 {
            self.notice = Notice::info("No other row needs that fix.");
            return;
        }
        self.record_from(before);
        let mut done = match fix.label {
            Label::None => format!("Left that out of {}.", counted(changed, "other row")),
            label => {
                format!("Made that {} in {}.", lower_caption(label), counted(changed, "other row"))
            }
        };
        if saved > 0 {
            done += &format!(" {} will come round to be saved again.", counted(saved, "saved row"));
        }
        self.notice = Notice::success(done + " u undoes it.");
    }
}
