//! Corrections to one contact, from the text's side and from the form's.

use std::ops::Range;

use cardfill::Label;
use cardfill::unstable::contact::{Addition, Draft, Respelling};
use cardfill::unstable::text::{overlap, slice, tidy};

use crate::tui::action::Action;
use crate::tui::draft_edit::{pinned, unpin};
use crate::tui::notice::Notice;
use crate::tui::picker::{Choice, Picker, step};
use crate::tui::review::{FormRow, Review, Source, caption, colour_group, extent, lower_caption};
use crate::tui::selection::{Selection, moved};
use crate::tui::state::{App, Mode, Picking};
use crate::tui::typing::{Input, stops};
use crate::tui::wording::{counted, with_changes};

impl App {
    /// Handles an action while the text has the focus.
    pub(super) fn in_text(&mut self, action: &Action) {
        let is_on_selection = |range| self.selected().is_some_and(|own| own == range);
        match action {
            Action::Accept => self.open_picker(),
            // A second click on the same words asks for their labels.
            Action::Select(range) if is_on_selection(range.clone()) => self.open_picker(),
            Action::Point(at) if self.review.words.nearest(*at).is_some_and(is_on_selection) => {
                self.open_picker()
            }
            Action::Back => self.selection = None,
            Action::NextDoubt | Action::PreviousDoubt if self.review.doubts.is_empty() => {
                self.notice = Notice::info("Nothing is in doubt. s saves; tab goes to any field.")
            }
            Action::ToggleTree => self.shows_tree = !self.shows_tree,
            Action::SwitchPane => {
                let row = self.selected().and_then(|range| self.row_of(&range, true));
                self.shows_tree = false;
                self.focus_row(row.unwrap_or(0));
            }
            Action::ClickRow(row) => {
                let clicked = self.review.rows(false).get(*row).cloned();
                let all = self.review.rows(true);
                self.focus_row(
                    all.iter().position(|row| Some(row) == clicked.as_ref()).unwrap_or(0),
                );
            }
            Action::AddValue => {
                let mut choices: Vec<_> = Label::fields().map(choice).collect();
                choices.sort_by_key(|choice| {
                    !self.review.reading.record.values(choice.value).is_empty()
                });
                let picker = Picker::new(choices);
                self.mode = Mode::Picker(Box::new(Picking { picker, words: None, preview: None }));
            }
            Action::Confirm
            | Action::Remove
            | Action::Unpin
            | Action::Respell
            | Action::SplitWord => {
                if let Some(range) = self.require_selection() {
                    self.act_on(range, action);
                }
            }
            _ => self.move_selection(action),
        }
    }

    fn act_on(&mut self, range: Range<usize>, action: &Action) {
        let quoted = self.review.quote(&range);
        match action {
            Action::Remove => {
                let was_doubt = self.review.doubts.contains(&range);
                self.pin(range, Label::None);
                if was_doubt {
                    self.go_to_next_doubt();
                }
            }
            Action::Confirm => {
                let mut draft = pinned(&self.review.draft, &range, Label::None);
                for span in
                    self.review.reading.spans.iter().filter(|span| overlap(&extent(span), &range))
                {
                    let part = span.start.max(range.start)..span.end.min(range.end);
                    draft = pinned(&draft, &part, span.label);
                }
                let is_cut = self.review.possible_cuts.contains(&range.start);
                let done = if is_cut {
                    format!("Kept {quoted} in this contact.")
                } else {
                    format!("Confirmed {quoted}.")
                };
                self.correct(draft, &range, done);
                self.go_to_next_doubt();
            }
            Action::Unpin if !self.review.is_pinned(&range) => {
                self.notice = Notice::info(format!("{quoted} has no pin."))
            }
            Action::Unpin => {
                let mut draft = self.review.draft.clone();
                unpin(&mut draft, &range);
                self.correct(draft, &(0..0), format!("Unpinned {quoted}."));
            }
            Action::Respell => match self.row_of(&range, false) {
                Some(row) => self.type_value(self.review.rows(false).swap_remove(row)),
                None => {
                    self.notice =
                        Notice::info(format!("{quoted} is in no field. Enter gives it a label."))
                }
            },
            _ => {
                let cuts = self.possible_cuts(&range);
                // A word is most often glued where a capital follows a small letter.
                let is_seam = |&&cut: &&usize| {
                    let mut pair = self.review.draft.text.chars().skip(cut - 1);
                    pair.next().is_some_and(char::is_lowercase)
                        && pair.next().is_some_and(char::is_uppercase)
                };
                match cuts.iter().find(is_seam).or(cuts.get(cuts.len() / 2)) {
                    Some(&cut) => self.mode = Mode::Splitting { cut },
                    None => self.notice = Notice::info(format!("{quoted} is too short to split.")),
                }
            }
        }
    }

    /// Handles an action while `row` of the form has the focus.
    pub(super) fn in_form(&mut self, row: usize, action: &Action) {
        let rows = self.review.rows(true);
        let Some(own) = rows.get(row).cloned() else { return };
        let movement = match action {
            Action::NextField => &Action::Down,
            Action::PreviousField => &Action::Up,
            _ => action,
        };
        match (action, step(row, rows.len(), movement)) {
            (Action::Accept, _) => self.begin_assigning(own),
            (Action::ClickRow(_), Some(clicked)) if clicked == row => self.begin_assigning(own),
            (_, Some(row)) => self.focus_row(row),
            (Action::Back | Action::SwitchPane, _) => self.form_row = None,
            (Action::Respell, _) => self.type_value(own),
            (Action::Remove, _) => self.set_value(&own, ""),
            (Action::Right, _) => {}
            _ => {
                self.form_row = None;
                self.in_text(action);
            }
        }
    }

    /// Moves on after a doubt is settled, or says that it was the last.
    fn go_to_next_doubt(&mut self) {
        self.move_selection(&Action::NextDoubt);
        if let Some(notice) = self.notice.as_mut().filter(|_| self.review.doubts.is_empty()) {
            notice.text += " No doubt is left: s saves.";
        }
    }

    /// Turns the mending of case on or off for the whole contact.
    pub(super) fn toggle_case(&mut self) {
        let draft =
            Draft { mends_case: !self.review.draft.mends_case, ..self.review.draft.clone() };
        let after = Review::new(&mut self.reader, draft.clone()).reading.fields;
        let changed = after.iter().zip(&self.review.reading.fields).filter(|(a, b)| a != b).count();
        let done = match (changed, draft.mends_case) {
            (0, _) => {
                return self.notice =
                    Notice::info("No value is in all capitals or all small letters.");
            }
            (_, true) => {
                format!("Mended the case of {}. C puts it back.", counted(changed, "value"))
            }
            (_, false) => "The case is as it was written.".into(),
        };
        self.correct(draft, &(0..0), done);
    }

    fn focus_row(&mut self, row: usize) {
        self.form_row = Some(row);
        self.selection = match self.review.rows(true).get(row).map(|row| row.source) {
            Some(Source::Text(span)) => Selection::of(&self.review.words, &extent(&span)),
            _ => None,
        };
    }

    fn row_of(&self, range: &Range<usize>, with_empty: bool) -> Option<usize> {
        let source = Source::Text(*self.review.span_at(range)?);
        self.review.rows(with_empty).iter().position(|row| row.source == source)
    }

    pub(super) fn require_selection(&mut self) -> Option<Range<usize>> {
        if self.selection.is_none() {
            self.notice = Notice::info("Select some words first: n, tab, the arrows or a click.");
        }
        self.selected()
    }

    fn move_selection(&mut self, action: &Action) {
        let Review { words, doubts, .. } = &self.review;
        self.selection =
            moved(words, doubts, self.selection.as_ref(), action).or(self.selection.take());
    }

    fn open_picker(&mut self) {
        for action in [Action::NextDoubt, Action::NextField, Action::Top] {
            if self.selection.is_none() {
                self.move_selection(&action);
            }
        }
        let Some(range) = self.selected() else { return };
        let current = self.review.common_label(&range);
        let ranked = self.review.ranked_labels(&range);
        let choices = ranked.into_iter().map(|(label, probability)| Choice {
            probability: Some(probability),
            is_current: Some(label) == current,
            ..choice(label)
        });
        let picker = Picker::new(choices.collect());
        self.preview(Box::new(Picking { picker, words: Some(range), preview: None }));
    }

    fn preview(&mut self, mut picking: Box<Picking>) {
        picking.preview =
            picking.words.as_ref().zip(picking.picker.chosen()).map(|(range, choice)| {
                let draft = pinned(&self.review.draft, range, choice.value);
                Review::new(&mut self.reader, draft).compared_with(&self.review, range)
            });
        self.mode = Mode::Picker(picking);
    }

    pub(super) fn in_picker(&mut self, mut picking: Box<Picking>, action: &Action) {
        let action = &picking.picker.with_numbers(action);
        picking.picker.apply(action);
        match (action, picking.picker.chosen().map(|choice| choice.value), picking.words.clone()) {
            (Action::Back, ..) => {}
            (Action::Point(_) | Action::Select(_), ..) => self.move_selection(action),
            // The click that opened the picker was the start of a drag.
            (Action::DragTo(at), _, Some(range)) if !range.contains(at) => {
                self.move_selection(action)
            }
            (Action::Accept | Action::ClickRow(_), Some(label), Some(range)) => {
                self.pin(range, label)
            }
            (Action::Accept | Action::ClickRow(_), Some(label), None) => self.type_value(FormRow {
                label,
                address: 0,
                value: String::new(),
                source: Source::Empty,
            }),
            _ => self.preview(picking),
        }
    }

    fn pin(&mut self, range: Range<usize>, label: Label) {
        let quoted = self.review.quote(&range);
        let done = match label {
            Label::None => format!("Left {quoted} out."),
            _ => format!("Pinned {quoted} as {}.", lower_caption(label)),
        };
        self.correct(pinned(&self.review.draft, &range, label), &range, done);
        self.offer_column();
    }

    /// Starts on the words most likely to be what the field lacks.
    fn begin_assigning(&mut self, row: FormRow) {
        let chance = |range: &Range<usize>| {
            let ranked = self.review.reading.ranked_labels(self.review.tokens(range));
            ranked.iter().find(|(label, _)| *label == row.label).map_or(0.0, |found| found.1)
        };
        let pieces = self.review.words.pieces.iter().map(|piece| &piece.range);
        if let Some(best) = pieces.max_by(|a, b| chance(a).total_cmp(&chance(b))) {
            self.selection = self.selection.take().or(Selection::of(&self.review.words, best));
        }
        self.mode = Mode::Assigning(row);
    }

    pub(super) fn in_assigning(&mut self, row: FormRow, action: &Action) {
        match (action, self.selected()) {
            (Action::Back, _) => self.focus_row(self.form_row.unwrap_or(0)),
            (Action::Respell, _) => self.type_value(row),
            (Action::Accept, Some(range)) => {
                let mut draft = pinned(&without_value(&self.review.draft, &row), &range, row.label);
                // The old words are left out only if the parser finds no other use for them.
                let after = Review::new(&mut self.reader, draft.clone());
                if let Source::Text(old) = row.source {
                    for word in after.words.within(&extent(&old)).iter().map(|word| &word.range) {
                        if !overlap(word, &range) && after.label_of(word) == row.label {
                            draft = pinned(&draft, word, Label::None);
                        }
                    }
                }
                let done =
                    format!("Gave {} to {}.", self.review.quote(&range), lower_caption(row.label));
                self.correct(draft, &range, done);
                self.focus_label(row.label);
                self.offer_column();
            }
            _ => {
                self.move_selection(action);
                self.mode = Mode::Assigning(row);
            }
        }
    }

    /// Keeps the form's focus on a label after its rows have changed.
    fn focus_label(&mut self, label: Label) {
        let Some(was) = self.form_row else { return };
        let rows = self.review.rows(true);
        let own = (0..rows.len()).filter(|&row| rows[row].label == label);
        self.focus_row(own.min_by_key(|row| row.abs_diff(was)).unwrap_or(0));
    }

    fn type_value(&mut self, row: FormRow) {
        self.mode = Mode::Value { input: Input::new(&row.value), row };
    }

    pub(super) fn in_value(&mut self, row: FormRow, mut input: Input, action: &Action) {
        match action {
            Action::Back => {}
            Action::Accept => self.set_value(&row, &tidy(&input.text)),
            _ => {
                input.apply(action);
                self.mode = Mode::Value { row, input };
            }
        }
    }

    fn set_value(&mut self, row: &FormRow, value: &str) {
        if value == row.value {
            return;
        }
        let (mut draft, mut range) = (without_value(&self.review.draft, row), 0..0);
        match row.source {
            Source::Text(span) if value.is_empty() => {
                range = extent(&span);
                draft = pinned(&draft, &range, Label::None);
            }
            Source::Text(span) => {
                range = extent(&span);
                draft = pinned(&draft, &range, row.label);
                // A respelling belongs to one exact span, so it takes the span as it is once pinned.
                let after = Review::new(&mut self.reader, draft.clone());
                let Range { start, end } = after.span_at(&range).map_or(range.clone(), extent);
                draft.respellings.push(Respelling { start, end, value: value.into() });
            }
            _ if value.is_empty() => {}
            _ => draft.additions.push(Addition {
                label: row.label,
                value: value.into(),
                address: row.address,
            }),
        }
        let done = match value {
            "" => format!("Emptied {}.", lower_caption(row.label)),
            _ => format!("{} is now \"{value}\".", caption(row.label)),
        };
        self.correct(draft, &range, done);
        self.focus_label(row.label);
    }

    fn possible_cuts(&self, range: &Range<usize>) -> Vec<usize> {
        let inside = |word: &Range<usize>| -> Vec<usize> {
            let stops = stops(slice(&self.review.draft.text, word.start, word.end)).skip(1);
            stops.map(|stop| word.start + stop).filter(|&cut| cut < word.end).collect()
        };
        self.review.words.within(range).iter().flat_map(|word| inside(&word.range)).collect()
    }

    pub(super) fn in_splitting(&mut self, cut: usize, action: &Action) {
        let Some(range) = self.selected() else { return };
        let mut cuts = self.possible_cuts(&range).into_iter();
        let other = match action {
            Action::Back => return,
            Action::Accept => {
                let mut draft = self.review.draft.clone();
                draft.cuts.push(cut);
                let [left, right] =
                    [range.start..cut, cut..range.end].map(|part| self.review.quote(&part));
                self.correct(draft, &(0..0), format!("Split into {left} and {right}."));
                self.selection = Selection::of(&self.review.words, &(cut..range.end));
                return;
            }
            Action::Left => cuts.rfind(|&other| other < cut),
            Action::Right => cuts.find(|&other| other > cut),
            Action::Point(at) => cuts.find(|other| other == at),
            _ => None,
        };
        self.mode = Mode::Splitting { cut: other.unwrap_or(cut) };
    }

    /// Takes `draft` as one step that can be undone, and says what else it changed.
    fn correct(&mut self, draft: Draft, corrected: &Range<usize>, done: String) {
        self.record_step();
        *self.queue.draft_mut(self.queue.at) = draft.clone();
        self.review = Review::new(&mut self.reader, draft).compared_with(&self.review, corrected);
        self.notice = Notice::info(with_changes(done, &self.review.described_changes()));
    }
}

/// `draft` without whatever the person or the sender put into `row`.
fn without_value(draft: &Draft, row: &FormRow) -> Draft {
    let mut draft = draft.clone();
    match (row.source, &mut draft.sender) {
        (Source::Text(span), _) => {
            unpin(&mut draft, &extent(&span));
            draft.respellings.retain(|value| !overlap(&(value.start..value.end), &extent(&span)));
        }
        (Source::Added(at), _) => drop(draft.additions.remove(at)),
        (Source::Sender, Some(sender)) if row.label == Label::Email => sender.email.clear(),
        (Source::Sender, Some(sender)) => sender.name = sender.name.replacen(&row.value, "", 1),
        _ => {}
    }
    draft
}

fn choice(label: Label) -> Choice<Label> {
    let aliases = match label {
        Label::Title => "honorific title",
        Label::FirstName => "given forename",
        Label::LastName => "surname family",
        Label::Suffix => "degree credential",
        Label::JobTitle => "role position",
        Label::Department => "dept team unit",
        Label::Company => "organisation organization employer",
        Label::Street => "address building",
        Label::City => "town",
        Label::State => "province region county",
        Label::PostalCode => "zip postcode",
        Label::WorkPhone => "office telephone",
        Label::Mobile => "cell phone",
        Label::Email => "mail",
        Label::Web => "url link website",
        Label::Im => "im skype twitter",
        Label::None => "nothing ignore",
        _ => "",
    };
    Choice {
        aliases,
        colour_group: colour_group(label),
        ..Choice::plain(label, caption(label).into())
    }
}
