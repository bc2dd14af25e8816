//! What each action does to a page's review.

use std::io::ErrorKind;
use std::ops::Range;

use cardfill::unstable::annotate::Pins;
use cardfill::unstable::export::Overwrite;

use super::{Labelling, Mode, PageReview, colour_group};
use crate::tui::action::Action;
use crate::tui::file_prompt::free_name;
use crate::tui::history::step_notice;
use crate::tui::notice::Notice;
use crate::tui::picker::{Choice, Picker, scrolled};
use crate::tui::selection::moved;
use crate::tui::wording::with_changes;

/// The weight of the classifier's own probability in the picker: too small to outrank the grammar.
const TIE_BREAK: f32 = 1e-3;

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
            (Mode::Naming, _) if self.target.free_name.is_some() => {
                self.mode = Mode::Naming;
                if let Some(overwrite) = self.target.answer(&action) {
                    self.write(overwrite);
                }
            }
            (_, Action::Back) => {}
            (Mode::Picker { picker, .. }, _) => self.in_picker(picker, &action),
            (Mode::Naming, Action::Accept) => self.write(Overwrite::No),
            (Mode::Naming, _) => {
                self.target.name.apply(&action);
                self.mode = Mode::Naming;
            }
            (Mode::Help { top }, _) => self.mode = Mode::Help { top: scrolled(top, &action) },
        }
    }

    fn quit(&mut self, is_sure: bool) {
        self.is_done = is_sure || self.is_kept || self.is_exported();
        self.is_leaving = true;
        self.notice =
            Notice::error("Your pins could not be kept. e exports the XML; q drops them.");
    }

    fn in_main(&mut self, action: &Action) {
        let leaves = self.selected_leaves();
        match action {
            Action::Help => self.mode = Mode::Help { top: 0 },
            Action::Export => match self.annotator.check(&self.labelling.annotation) {
                Ok(()) => (self.mode, self.target.free_name) = (Mode::Naming, None),
                Err(_) => self.notice = Notice::error("Nothing has a label. Enter gives one."),
            },
            Action::Undo | Action::Redo => self.undo_or_redo(action),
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
                let pins = self.pinned(|leaf| self.labelling.annotation.labels[leaf]);
                self.correct(pins, leaves.clone(), format!("Confirmed {}.", self.quote(leaves)));
                self.move_selection(&Action::NextDoubt);
            }
            Action::Unpin => {
                let (mut pins, quoted) = (self.labelling.pins.clone(), self.quote(leaves.clone()));
                pins.retain(|leaf, _| !leaves.contains(leaf));
                if pins == self.labelling.pins {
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
        let chance = |leaf: usize| self.probabilities[leaf][self.labelling.annotation.labels[leaf]];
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
        let mut others = self.labelling.pins.clone();
        others.retain(|leaf, _| !leaves.contains(leaf));
        let unpinned = (others != self.labelling.pins)
            .then(|| self.annotator.probabilities(&self.evidence, &others));
        let probabilities = &unpinned.as_ref().unwrap_or(&self.probabilities)[leaves.clone()];
        let mean = |leaves: &[Vec<f32>], label: usize| {
            leaves.iter().map(|leaf| leaf[label]).sum::<f32>() / leaves.len() as f32
        };
        // Where the grammar has all but ruled labels out, the classifier still ranks them.
        let alone = &self.evidence.leaves[leaves.clone()];
        let rank = |label: usize| mean(probabilities, label) + TIE_BREAK * mean(alone, label);
        let mut labels: Vec<usize> = (0..self.annotator.labels().len()).collect();
        labels.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
        let choice = |label: usize| Choice {
            value: label,
            caption: self.annotator.caption(label),
            aliases: if label == 0 { "leave out skip" } else { "" },
            probability: Some(mean(probabilities, label)),
            is_current: self.labelling.annotation.labels[leaves.clone()]
                .iter()
                .all(|&it| it == label),
            colour_group: self.element_of(label).and_then(colour_group),
        };
        self.preview(Picker::new(labels.into_iter().map(choice).collect()));
    }

    pub(super) fn element_of(&self, label: usize) -> Option<&str> {
        self.annotator.labels()[label].element().map(|element| self.annotator.dtd().name(element))
    }

    fn preview(&mut self, picker: Picker<usize>) {
        let preview = picker.chosen().and_then(|choice| {
            self.labelling_with(self.pinned(|_| choice.value), &self.selected_leaves())
                .map(Box::new)
        });
        self.mode = Mode::Picker { picker, preview };
    }

    fn in_picker(&mut self, mut picker: Picker<usize>, action: &Action) {
        let action = &picker.with_numbers(action);
        picker.apply(action);
        match (action, picker.chosen().map(|choice| choice.value)) {
            (Action::Point(_) | Action::Select(_), _) => self.move_selection(action),
            (Action::Accept | Action::ClickRow(_), Some(label)) => self.pin(label),
            _ => self.preview(picker),
        }
    }

    /// The pins, with one more on each selected leaf.
    fn pinned(&self, label_of: impl Fn(usize) -> usize) -> Pins {
        let mut pins = self.labelling.pins.clone();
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

    pub(super) fn labelling_with(&self, pins: Pins, corrected: &Range<usize>) -> Option<Labelling> {
        let annotation = self.annotator.annotate(&self.evidence, &pins).ok()?;
        let before = self.labelling.annotation.labels.iter().copied().enumerate();
        let has_changed = |&(leaf, label): &(usize, usize)| {
            annotation.labels[leaf] != label && !corrected.contains(&leaf)
        };
        Some(Labelling { pins, changes: before.filter(has_changed).collect(), annotation })
    }

    fn correct(&mut self, pins: Pins, corrected: Range<usize>, done: String) {
        let Some(labelling) = self.labelling_with(pins, &corrected) else {
            self.notice = Notice::error(
                "Not pinned: with the other pins, the DTD allows no such tree. p takes a pin away.",
            );
            return;
        };
        self.notice = Notice::info(with_changes(done, &self.described_changes(&labelling)));
        self.history.record(std::mem::replace(&mut self.labelling, labelling).pins);
        self.on_new_pins();
    }

    fn on_new_pins(&mut self) {
        let kept = self.store.keep(&self.labelling.pins);
        // One warning will do, since quitting gives another.
        if let (Err(error), true) = (&kept, self.is_kept) {
            self.notice = Notice::error(format!("Your pins will be lost when you quit: {error}"));
        }
        self.is_kept = kept.is_ok();
        self.refresh();
    }

    fn undo_or_redo(&mut self, action: &Action) {
        let mut pins = self.labelling.pins.clone();
        let has_moved = self.history.step(&mut pins, action);
        self.notice = step_notice(action, has_moved);
        if let Some(labelling) = self.labelling_with(pins, &(0..0)).filter(|_| has_moved) {
            self.labelling = labelling;
            self.on_new_pins();
        }
    }

    /// The name stays open for typing until the export has worked.
    fn write(&mut self, overwrite: Overwrite) {
        let path = self.target.path();
        self.mode = Mode::Naming;
        if path.as_os_str().is_empty() {
            self.notice = Notice::error("The file has no name. Type one.");
            return;
        }
        match (self.export)(&self.labelling.annotation, &path, overwrite) {
            Ok(()) => {
                self.notice = Notice::success(format!("Exported the XML to {}", path.display()));
                (self.mode, self.exported) =
                    (Mode::Main, Some((path, self.labelling.pins.clone())));
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                self.target.free_name = Some(free_name(&path))
            }
            Err(error) => self.notice = Notice::error(error.to_string()),
        }
    }
}
