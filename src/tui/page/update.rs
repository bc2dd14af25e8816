//! What each action does to a page's review.

use std::io::ErrorKind;
use std::ops::Range;

use cardfill::unstable::annotate::Pins;
use cardfill::unstable::export::Overwrite;

use super::{Mode, Outcome, PageReview, family};
use crate::tui::action::Action;
use crate::tui::desk::free_name;
use crate::tui::export::expanded;
use crate::tui::history::History;
use crate::tui::picker::{Choice, Picker, step};
use crate::tui::selection::moved;
use crate::tui::state::Notice;
use crate::tui::typing::Input;

impl PageReview<'_> {
    pub(super) fn update(&mut self, action: Action) {
        self.notice = None;
        let was_leaving = std::mem::take(&mut self.is_leaving);
        let action = match action {
            Action::Paste(text) => Action::Type(text.trim().into()),
            _ => action,
        };
        match (std::mem::take(&mut self.mode), &action) {
            (_, Action::Quit) => self.quit(was_leaving),
            (Mode::Main, _) => self.in_main(&action),
            (Mode::Overwrite(_), Action::Back) => self.mode = Mode::Naming,
            (_, Action::Back) => {}
            (Mode::Picker { picker, .. }, _) => self.in_picker(picker, &action),
            (Mode::Naming, Action::Accept) => self.write(Overwrite::No),
            (Mode::Naming, _) => {
                self.target.apply(&action);
                self.mode = Mode::Naming;
            }
            (Mode::Overwrite(_), Action::Replace) => self.write(Overwrite::Yes),
            (Mode::Overwrite(free), Action::Accept) => {
                self.target = Input::new(free.to_string_lossy());
                self.write(Overwrite::No);
            }
            (Mode::Help { top }, _) => {
                self.mode = Mode::Help { top: step(top, 1000, &action).unwrap_or(top) }
            }
            (mode, _) => self.mode = mode,
        }
    }

    fn quit(&mut self, is_sure: bool) {
        self.is_done = is_sure || self.outcome.pins.is_empty() || self.is_exported();
        self.is_leaving = true;
        self.notice =
            Notice::trouble("Your corrections are not exported. e exports them; q drops them.");
    }

    fn in_main(&mut self, action: &Action) {
        let leaves = self.selected_leaves();
        match action {
            Action::Help => self.mode = Mode::Help { top: 0 },
            Action::Export => match self.annotator.check(&self.outcome.annotation) {
                Ok(()) => self.mode = Mode::Naming,
                Err(_) => self.notice = Notice::trouble("Nothing has a label. Enter gives one."),
            },
            Action::Undo | Action::Redo => self.travel(*action == Action::Undo),
            Action::Back => self.selection = None,
            Action::Accept => self.open_picker(),
            // A second click on the same line asks for its labels.
            Action::Select(range) if self.selected().as_ref() == Some(range) => self.open_picker(),
            Action::Point(at) if self.words.nearest(*at) == self.selected() => self.open_picker(),
            Action::NextDoubt | Action::PreviousDoubt if self.doubts.is_empty() => {
                self.notice = Notice::info("Nothing is in doubt. e exports; tab goes to any field.")
            }
            Action::Confirm | Action::Remove | Action::Unpin if leaves.is_empty() => {
                self.notice = Notice::info("Select a line first: n, tab, the arrows or a click.")
            }
            Action::Remove => self.pin(0),
            Action::Confirm => {
                let pins = self.pinned(|leaf| self.outcome.annotation.labels[leaf]);
                self.correct(pins, leaves.clone(), format!("Confirmed {}.", self.quote(leaves)));
                self.move_selection(&Action::NextDoubt);
            }
            Action::Unpin => {
                let (mut pins, quoted) = (self.outcome.pins.clone(), self.quote(leaves.clone()));
                pins.retain(|leaf, _| !leaves.contains(leaf));
                if pins == self.outcome.pins {
                    self.notice = Notice::info(format!("There is no pin on {quoted}."));
                } else {
                    self.correct(pins, 0..0, format!("Unpinned {quoted}."));
                }
            }
            Action::Type(_) => {
                self.notice = Notice::info("Text cannot be pasted here. ? lists the keys.")
            }
            _ => self.move_selection(action),
        }
    }

    fn move_selection(&mut self, action: &Action) {
        let chance = |leaf: usize| self.probabilities[leaf][self.outcome.annotation.labels[leaf]];
        let mut worst_first = self.doubts.clone();
        worst_first.sort_by(|&a, &b| chance(a).total_cmp(&chance(b)));
        let doubts: Vec<_> = worst_first.into_iter().map(|leaf| self.range_of(leaf)).collect();
        self.selection =
            moved(&self.words, &doubts, self.selection.as_ref(), action).or(self.selection.take());
    }

    fn open_picker(&mut self) {
        for action in [Action::NextDoubt, Action::NextField, Action::Top] {
            if self.selection.is_none() {
                self.move_selection(&action);
            }
        }
        let leaves = self.selected_leaves();
        // A pin makes its own label certain, so the others are ranked as if it were not there.
        let mut others = self.outcome.pins.clone();
        others.retain(|leaf, _| !leaves.contains(leaf));
        let unpinned = (others != self.outcome.pins)
            .then(|| self.annotator.probabilities(&self.evidence, &others));
        let probabilities = &unpinned.as_ref().unwrap_or(&self.probabilities)[leaves.clone()];
        let mean = |leaves: &[Vec<f32>], label: usize| {
            leaves.iter().map(|leaf| leaf[label]).sum::<f32>() / leaves.len() as f32
        };
        // Where the grammar has all but ruled labels out, the classifier still ranks them.
        let alone = &self.evidence.leaves()[leaves.clone()];
        let rank = |label: usize| mean(probabilities, label) + 1e-3 * mean(alone, label);
        let mut labels: Vec<usize> = (0..self.annotator.labels().len()).collect();
        labels.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
        let choice = |label: usize| Choice {
            value: label,
            caption: self.annotator.caption(label),
            aliases: if label == 0 { "leave out skip" } else { "" },
            probability: Some(mean(probabilities, label)),
            is_current: self.outcome.annotation.labels[leaves.clone()]
                .iter()
                .all(|&it| it == label),
            family: self.element_of(label).and_then(family),
        };
        self.preview(Picker::new(labels.into_iter().map(choice).collect()));
    }

    pub(in crate::tui) fn element_of(&self, label: usize) -> Option<&str> {
        self.annotator.labels()[label].element().map(|element| self.annotator.dtd().name(element))
    }

    fn preview(&mut self, picker: Picker<usize>) {
        let preview = picker.chosen().and_then(|choice| {
            self.outcome_of(self.pinned(|_| choice.value), &self.selected_leaves()).map(Box::new)
        });
        self.mode = Mode::Picker { picker, preview };
    }

    fn in_picker(&mut self, mut picker: Picker<usize>, action: &Action) {
        picker.apply(action);
        match (action, picker.chosen().map(|choice| choice.value)) {
            (Action::Point(_) | Action::Select(_), _) => self.move_selection(action),
            (Action::Accept | Action::Row(_), Some(label)) => self.pin(label),
            _ => self.preview(picker),
        }
    }

    /// The pins, with one more on each selected leaf.
    fn pinned(&self, label_of: impl Fn(usize) -> usize) -> Pins {
        let mut pins = self.outcome.pins.clone();
        pins.extend(self.selected_leaves().map(|leaf| (leaf, label_of(leaf))));
        pins
    }

    fn pin(&mut self, label: usize) {
        let quoted = self.quote(self.selected_leaves());
        let done = match label {
            0 => format!("Left {quoted} out."),
            _ => format!("Pinned {quoted} as {}.", self.annotator.caption(label)),
        };
        self.correct(self.pinned(|_| label), self.selected_leaves(), done);
    }

    fn outcome_of(&self, pins: Pins, corrected: &Range<usize>) -> Option<Outcome> {
        let annotation = self.annotator.annotate(&self.evidence, &pins).ok()?;
        let before = self.outcome.annotation.labels.iter().copied().enumerate();
        let has_changed = |&(leaf, label): &(usize, usize)| {
            annotation.labels[leaf] != label && !corrected.contains(&leaf)
        };
        Some(Outcome { pins, changes: before.filter(has_changed).collect(), annotation })
    }

    fn correct(&mut self, pins: Pins, corrected: Range<usize>, done: String) {
        let Some(outcome) = self.outcome_of(pins, &corrected) else {
            self.notice = Notice::trouble(
                "Not pinned: with the other pins, the DTD allows no such tree. p takes a pin away.",
            );
            return;
        };
        self.notice = Notice::info(match self.described_changes(&outcome).as_slice() {
            [] => done,
            changes => format!("{done} That also changed: {}.", changes.join(", ")),
        });
        self.history.record(std::mem::replace(&mut self.outcome, outcome).pins);
        self.reconsider();
    }

    fn travel(&mut self, is_back: bool) {
        let mut pins = self.outcome.pins.clone();
        let has_moved =
            if is_back { History::undo } else { History::redo }(&mut self.history, &mut pins);
        self.notice = Notice::info(match (has_moved, is_back) {
            (false, true) => "Nothing to undo.",
            (false, false) => "Nothing to redo.",
            (true, true) => "Undone. U redoes it.",
            (true, false) => "Redone.",
        });
        if let Some(outcome) = self.outcome_of(pins, &(0..0)).filter(|_| has_moved) {
            self.outcome = outcome;
            self.reconsider();
        }
    }

    /// The name stays open for typing until the export has worked.
    fn write(&mut self, overwrite: Overwrite) {
        let path = expanded(&self.target.text);
        self.mode = Mode::Naming;
        if path.as_os_str().is_empty() {
            self.notice = Notice::trouble("The file has no name. Type one.");
            return;
        }
        match (self.export)(&self.outcome.annotation, &path, overwrite) {
            Ok(()) => {
                self.notice = Notice::success(format!("Exported the XML to {}", path.display()));
                (self.mode, self.exported) = (Mode::Main, Some((path, self.outcome.pins.clone())));
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                self.mode = Mode::Overwrite(free_name(&path))
            }
            Err(error) => self.notice = Notice::trouble(error.to_string()),
        }
    }
}
