//! Reviews a page that is annotated for a DTD, with the form's panes, picker, keys and history.
//!
//! The page is shown as a text with a line for each leaf, and each leaf is one word to select.
//! This file has the state and the conversation, `update` the actions, and `draw::page` the screen.

#[cfg(test)]
mod tests;
mod update;

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context as _, Result};
use cardfill::unstable::annotate::{Annotation, Annotator, Evidence, Page, Pins};
use cardfill::unstable::export::Overwrite;
use cardfill::unstable::text::printable;
use crossterm::event::Event;

use super::action::Action;
use super::draw::{self, View};
use super::history::History;
use super::input;
use super::keys::Context;
use super::picker::Picker;
use super::review::quoted;
use super::selection::Selection;
use super::state::Notice;
use super::surgery::length;
use super::terminal::Terminal;
use super::typing::Input;
use super::words::{Stop, Words};

/// Writes an annotation to a file.
type Export<'a> = &'a dyn Fn(&Annotation, &Path, Overwrite) -> io::Result<()>;

pub struct PageReview<'a> {
    pub(super) annotator: &'a Annotator,
    page: &'a Page,
    evidence: Evidence,
    export: Export<'a>,
    pub(super) text: String,
    pub(super) words: Words,
    pub(super) outcome: Outcome,
    /// For each leaf, the probability of each label.
    probabilities: Vec<Vec<f32>>,
    pub(super) doubts: Vec<usize>,
    pub(super) history: History<Pins>,
    selection: Option<Selection>,
    pub(super) mode: Mode,
    pub(super) notice: Option<Notice>,
    pub(super) target: Input,
    /// The last file that was written, and the pins that it had.
    exported: Option<(PathBuf, Pins)>,
    /// Whether the last action was a wish to quit that would have lost corrections.
    is_leaving: bool,
    is_done: bool,
}

/// What some pins lead to.
pub(super) struct Outcome {
    pub pins: Pins,
    pub annotation: Annotation,
    /// The leaves that changed besides those corrected, each with the label that it had.
    pub changes: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(super) enum Mode {
    #[default]
    Main,
    Picker {
        picker: Picker<usize>,
        /// What the highlighted label would give, if the DTD allows it.
        preview: Option<Box<Outcome>>,
    },
    Naming,
    /// The file exists. This is a name that is free.
    Overwrite(PathBuf),
    Help {
        top: usize,
    },
}

/// Whether a key of the form has a meaning for a page.
pub(super) fn applies(action: &Action) -> bool {
    use Action::*;
    let for_words = matches!(action, Left | ExtendLeft | SelectLine | SplitWord | Respell);
    !for_words && !matches!(action, AddValue | EditText | SwitchPane | ToggleTree)
}

impl<'a> PageReview<'a> {
    /// `target` is the file that an export suggests.
    pub fn new(
        annotator: &'a Annotator,
        page: &'a Page,
        target: &Path,
        export: Export<'a>,
    ) -> Result<PageReview<'a>> {
        let (evidence, pins) = (annotator.weigh(page)?, Pins::new());
        let annotation = annotator.annotate(&evidence, &pins)?;
        let lines: Vec<&str> = page.leaves.iter().map(|leaf| leaf.text.as_str()).collect();
        let stops = lines.iter().enumerate().scan(0, |next, (line, text)| {
            let start = std::mem::replace(next, *next + length(text) + 1);
            Some(Stop { range: start..*next - 1, line, field: None })
        });
        let mut review = PageReview {
            annotator,
            page,
            evidence,
            export,
            words: Words { words: stops.collect(), pieces: Vec::new() },
            text: lines.join("\n"),
            outcome: Outcome { pins, annotation, changes: Vec::new() },
            probabilities: Vec::new(),
            doubts: Vec::new(),
            history: History::default(),
            selection: None,
            mode: Mode::Main,
            notice: None,
            target: Input::new(target.to_string_lossy()),
            exported: None,
            is_leaving: false,
            is_done: false,
        };
        review.reconsider();
        Ok(review)
    }

    /// Shows the page until the person quits.
    pub fn run(mut self) -> Result<ExitCode> {
        let mut terminal = Terminal::take()
            .context("cannot use this terminal. `cardfill annotate` works without one")?;
        let ending = self.converse(&mut terminal);
        drop(terminal);
        if let Some((path, _)) = &self.exported {
            // After a hang-up there is nobody to read this.
            let _ = writeln!(io::stderr(), "Wrote {}.", printable(&path.to_string_lossy()));
        }
        ending.context("cannot draw on the terminal")
    }

    fn converse(&mut self, terminal: &mut Terminal) -> io::Result<ExitCode> {
        let mut view = View::default();
        while !self.is_done {
            let frame = draw::draw_page(self, &mut view, terminal.area());
            super::show(terminal, frame, &view)?;
            if let Mode::Help { top } = &mut self.mode {
                *top = view.furthest.min(*top);
            }
            let wake = terminal.wakes.recv().ok();
            let (events, stop) = super::gather(terminal, self.context(), wake);
            self.handle(&view, &events);
            if let Some(status) = stop {
                return Ok(status.into());
            }
        }
        Ok(ExitCode::SUCCESS)
    }

    fn handle(&mut self, view: &View, mut events: &[Event]) {
        while !events.is_empty() && !self.is_done {
            if let Some(action) = input::next_action(self.context(), view, &mut events) {
                self.update(action);
            }
        }
    }

    /// Works out what follows from a new outcome.
    fn reconsider(&mut self) {
        let Outcome { pins, annotation, .. } = &self.outcome;
        self.probabilities = self.annotator.probabilities(&self.evidence, pins);
        self.doubts = annotation.doubts(&self.probabilities, pins);
        for (stop, &label) in self.words.words.iter_mut().zip(&annotation.labels) {
            stop.field = (label > 0).then_some(stop.line);
        }
        self.words.pieces = self.words.words.clone();
    }

    pub(super) fn context(&self) -> Context {
        match self.mode {
            Mode::Main => Context::Page,
            Mode::Picker { .. } => Context::Picker,
            Mode::Naming => Context::Naming,
            Mode::Overwrite(_) => Context::Overwrite,
            Mode::Help { .. } => Context::Help,
        }
    }

    pub(super) fn selected(&self) -> Option<Range<usize>> {
        self.selection.as_ref().map(Selection::range)
    }

    pub(super) fn selected_leaves(&self) -> Range<usize> {
        let stops = self.selected().map_or(&[][..], |range| self.words.within(&range));
        stops.first().map_or(0..0, |first| first.line..first.line + stops.len())
    }

    /// Where a leaf stands in the text.
    pub(super) fn range_of(&self, leaf: usize) -> Range<usize> {
        self.words.words[leaf].range.clone()
    }

    pub(super) fn quote(&self, leaves: Range<usize>) -> String {
        match leaves.len() {
            1 => quoted(&self.page.leaves[leaves.start].text),
            count => format!("{count} lines"),
        }
    }

    /// Each change in words.
    pub(super) fn described_changes(&self, outcome: &Outcome) -> Vec<String> {
        let describe = |&(leaf, from): &(usize, usize)| {
            let [from, to] =
                [from, outcome.annotation.labels[leaf]].map(|it| self.annotator.caption(it));
            format!("{} {from} → {to}", self.quote(leaf..leaf + 1))
        };
        outcome.changes.iter().map(describe).collect()
    }

    pub(super) fn is_exported(&self) -> bool {
        self.exported.as_ref().is_some_and(|(_, pins)| *pins == self.outcome.pins)
    }
}

/// The number of the colour of an element, by its name.
pub(super) fn family(name: &str) -> Option<usize> {
    Some(name.bytes().map(usize::from).sum())
}
