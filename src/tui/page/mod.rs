//! Reviews a page that is annotated for a DTD, with the form's panes, picker, keys and history.
//!
//! The page is shown as a text with a line for each leaf, and each leaf is one word to select.
//! This file has the state, `update` the actions, and `draw` the screen.

mod draw;
#[cfg(test)]
mod tests;
mod update;

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context as _, Result};
use cardfill::unstable::annotate::{Annotation, Annotator, Evidence, Page, Pins};
use cardfill::unstable::book::PagePins;
use cardfill::unstable::export::Overwrite;
use cardfill::unstable::text::printable;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::action::Action;
use super::draft_edit::length;
use super::draw::View;
use super::event_loop::{self, Screen};
use super::file_prompt::FilePrompt;
use super::history::History;
use super::keys::Context;
use super::notice::Notice;
use super::picker::Picker;
use super::selection::Selection;
use super::terminal::Terminal;
use super::wording::{counted, quoted};
use super::words::{Selectable, Words};

/// Writes an annotation to a file.
type Export<'a> = &'a dyn Fn(&Annotation, &Path, Overwrite) -> io::Result<()>;

pub struct PageReview<'a> {
    annotator: &'a Annotator,
    page: &'a Page,
    evidence: Evidence,
    export: Export<'a>,
    text: String,
    words: Words,
    labelling: Labelling,
    /// For each leaf, the probability of each label.
    probabilities: Vec<Vec<f32>>,
    doubts: Vec<usize>,
    history: History<Pins>,
    selection: Option<Selection>,
    mode: Mode,
    notice: Option<Notice>,
    target: FilePrompt,
    /// The last file that was written, and the pins that it had.
    exported: Option<(PathBuf, Pins)>,
    store: PagePins<'a>,
    /// Whether the next review will start with the present pins.
    is_kept: bool,
    /// Whether the last action was a wish to quit that would have lost corrections.
    is_leaving: bool,
    is_done: bool,
}

/// Some pins, and the annotation that they lead to.
struct Labelling {
    pub pins: Pins,
    pub annotation: Annotation,
    /// The leaves that changed besides those corrected, each with the label that it had.
    pub changes: Vec<(usize, usize)>,
}

#[derive(Default)]
enum Mode {
    #[default]
    Main,
    Picker {
        picker: Picker<usize>,
        /// What the highlighted label would give, if the DTD allows it.
        preview: Option<Box<Labelling>>,
    },
    Naming,
    Help {
        top: usize,
    },
}

/// Whether a key of the form has a meaning for a page.
fn applies(action: &Action) -> bool {
    use Action::*;
    let for_words = matches!(action, Left | ExtendLeft | SelectLine | SplitWord | Respell);
    !for_words && !matches!(action, MendCase | AddValue | EditText | SwitchPane | ToggleTree)
}

impl<'a> PageReview<'a> {
    /// Pins are kept beside the `book`, and `target` is the file that an export suggests.
    pub fn new(
        annotator: &'a Annotator,
        page: &'a Page,
        book: &Path,
        target: &Path,
        export: Export<'a>,
    ) -> Result<PageReview<'a>> {
        let (evidence, pins) = (annotator.weigh(page)?, Pins::new());
        let annotation = annotator.annotate(&evidence, &pins)?;
        let lines: Vec<&str> = page.leaves.iter().map(|leaf| leaf.text.as_str()).collect();
        let stops = lines.iter().enumerate().scan(0, |next, (line, text)| {
            let start = std::mem::replace(next, *next + length(text) + 1);
            Some(Selectable { range: start..*next - 1, line, field: None })
        });
        let mut review = PageReview {
            annotator,
            page,
            evidence,
            export,
            words: Words { words: stops.collect(), pieces: Vec::new() },
            text: lines.join("\n"),
            labelling: Labelling { pins, annotation, changes: Vec::new() },
            probabilities: Vec::new(),
            doubts: Vec::new(),
            history: History::default(),
            selection: None,
            mode: Mode::Main,
            notice: None,
            target: FilePrompt::new(target.to_string_lossy()),
            exported: None,
            store: PagePins::new(book, page, annotator),
            is_kept: true,
            is_leaving: false,
            is_done: false,
        };
        review.notice = review.restore_pins();
        review.refresh();
        Ok(review)
    }

    /// Takes up the pins of the last review of this page, and says what became of them.
    fn restore_pins(&mut self) -> Option<Notice> {
        let (pins, unknown) = match self.store.load() {
            Ok((pins, 0)) if pins.is_empty() => return None,
            Ok(kept) => kept,
            Err(error) => return Notice::error(format!("Take care: {error}")),
        };
        let (count, all) = (pins.len(), counted(pins.len() + unknown, "pin"));
        let labelling = self.labelling_with(pins, &(0..self.page.leaves.len()));
        let Some(labelling) = labelling.filter(|_| count > 0) else {
            return Notice::error(format!("This DTD does not allow your {all} from last time."));
        };
        self.history.record(std::mem::replace(&mut self.labelling, labelling).pins);
        match unknown {
            0 => Notice::info(format!("Restored {all} from last time. u starts afresh.")),
            _ => Notice::error(format!(
                "Restored {count} of {all}: this DTD has no place for the rest."
            )),
        }
    }

    /// Shows the page until the person quits.
    pub fn run(mut self) -> Result<ExitCode> {
        let terminal = Terminal::take()
            .context("cannot use this terminal. `cardfill annotate` works without one")?;
        let status = event_loop::run(terminal, &mut self);
        let mut message = String::new();
        if let Some((path, _)) = &self.exported {
            message += &format!("Wrote {}.\n", printable(&path.to_string_lossy()));
        }
        if self.is_kept && !self.labelling.pins.is_empty() && !self.is_exported() {
            let pins = counted(self.labelling.pins.len(), "pin");
            message += &format!("Kept {pins} for the next review of this page.\n");
        }
        // After a hang-up there is nobody to read this.
        let _ = io::stderr().write_all(message.as_bytes());
        status
    }

    /// Recomputes the probabilities and doubts after the labelling has changed.
    fn refresh(&mut self) {
        let Labelling { pins, annotation, .. } = &self.labelling;
        self.probabilities = self.annotator.probabilities(&self.evidence, pins);
        self.doubts = annotation.doubts(&self.probabilities, pins);
        for (stop, &label) in self.words.words.iter_mut().zip(&annotation.labels) {
            stop.field = (label > 0).then_some(stop.line);
        }
        self.words.pieces = self.words.words.clone();
    }

    fn selected(&self) -> Option<Range<usize>> {
        self.selection.as_ref().map(Selection::range)
    }

    fn selected_leaves(&self) -> Range<usize> {
        let stops = self.selected().map_or(&[][..], |range| self.words.within(&range));
        stops.first().map_or(0..0, |first| first.line..first.line + stops.len())
    }

    /// Where a leaf stands in the text.
    fn range_of(&self, leaf: usize) -> Range<usize> {
        self.words.words[leaf].range.clone()
    }

    fn quote(&self, leaves: Range<usize>) -> String {
        match leaves.len() {
            1 => quoted(&self.page.leaves[leaves.start].text),
            count => format!("{count} lines"),
        }
    }

    /// Each change in words.
    fn described_changes(&self, labelling: &Labelling) -> Vec<String> {
        let describe = |&(leaf, from): &(usize, usize)| {
            let [from, to] =
                [from, labelling.annotation.labels[leaf]].map(|it| self.annotator.caption(it));
            format!("{} {from} → {to}", self.quote(leaf..leaf + 1))
        };
        labelling.changes.iter().map(describe).collect()
    }

    fn is_exported(&self) -> bool {
        self.exported.as_ref().is_some_and(|(_, pins)| *pins == self.labelling.pins)
    }
}

impl Screen for PageReview<'_> {
    fn context(&self) -> Context {
        match self.mode {
            Mode::Main => Context::Page,
            Mode::Picker { .. } => Context::Picker,
            Mode::Naming if self.target.free_name.is_some() => Context::Overwrite,
            Mode::Naming => Context::Naming,
            Mode::Help { .. } => Context::Help,
        }
    }

    fn draw(&mut self, view: &mut View, area: Rect) -> Buffer {
        let frame = draw::draw(self, view, area);
        if let Mode::Help { top } = &mut self.mode {
            *top = view.help_max_top.min(*top);
        }
        frame
    }

    fn dispatch(&mut self, action: Action) {
        self.update(action);
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}

/// The number of the colour of an element, by its name.
fn colour_group(name: &str) -> Option<usize> {
    Some(name.bytes().map(usize::from).sum())
}
