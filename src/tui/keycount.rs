//! Counts the keys that the form asks of someone who knows the right labels.
//!
//! The simulated person sees every wrong field and mends the one that is fewest keys away. They
//! move with `n`, Tab, the arrows and Shift with an arrow, then take the right label by its number,
//! with the arrow or by typing its first letters, whichever is shortest. If the worst doubt is wrong they skip the
//! first `n`, since Enter goes there. They make no slips and confirm no doubts.
//! Every key goes through the real key table and the real update function.

use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::ops::Range;

use cardfill::unstable::contact::{Draft, Example, Reader};
use cardfill::unstable::eval::contacts::{wrong_fields, wrong_words};
use cardfill::{Label, Parser, Pin};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::action::Action;
use super::draw::View;
use super::input::next_action;
use super::keys::Context;
use super::picker::NUMBERED_ROWS;
use super::queue::QueueItem;
use super::review::lower_caption;
use super::selection::moved;
use super::state::{App, Mode};
use crate::settings::Settings;

/// The person gives up on a block after this many repairs.
const MAX_REPAIRS: usize = 20;

/// The keys pressed over a set of blocks.
#[derive(Debug, Default)]
pub struct KeyCount {
    blocks: usize,
    /// The keys of each repair.
    repairs: Vec<usize>,
    /// Blocks that were still wrong when the person gave up.
    unfinished: usize,
}

pub fn count_keys(parser: &Parser, gold: &[Example]) -> KeyCount {
    let mut count = KeyCount { blocks: gold.len(), ..KeyCount::default() };
    for example in gold {
        let mut user = SimulatedUser {
            app: App::new(Reader::new(parser.clone()), &Settings::default()),
            example,
            keys: 0,
        };
        user.app.enqueue([QueueItem::new(Draft::new(&example.text))]);
        count.repairs.extend(std::iter::from_fn(|| user.repair()).take(MAX_REPAIRS));
        count.unfinished +=
            usize::from(!wrong_words(example, &user.app.review.reading.spans).is_empty());
    }
    count
}

impl fmt::Display for KeyCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sorted = self.repairs.clone();
        sorted.sort_unstable();
        let (keys, repairs) = (sorted.iter().sum::<usize>() as f64, sorted.len().max(1) as f64);
        write!(
            f,
            "blocks={} repairs={} keys_a_block={:.2} keys_a_repair={:.2} median_repair={} within_three_keys={:.1} unfinished={}",
            self.blocks,
            sorted.len(),
            // Each block also takes the key that saves it.
            1.0 + keys / self.blocks.max(1) as f64,
            keys / repairs,
            sorted.get(sorted.len() / 2).unwrap_or(&0),
            100.0 * sorted.partition_point(|&keys| keys <= 3) as f64 / repairs,
            self.unfinished
        )
    }
}

struct SimulatedUser<'a> {
    app: App,
    example: &'a Example,
    keys: usize,
}

impl SimulatedUser<'_> {
    fn press(&mut self, key: impl Into<KeyEvent>) {
        self.keys += 1;
        let events = [Event::Key(key.into())];
        if let Some(action) = next_action(self.app.context(), &View::default(), &mut &events[..]) {
            self.app.update(action);
        }
    }

    /// Mends one field, and returns the keys that it took.
    fn repair(&mut self) -> Option<usize> {
        let before = self.keys;
        let fields = wrong_fields(self.example, &self.app.review.reading.spans);
        let first = *fields.first()?;
        let label = self.select_wrong(&fields).or_else(|| {
            self.split_at(first.start);
            self.split_at(first.end);
            self.select_wrong(&fields)
        })?;
        self.choose(label);
        Some(self.keys - before)
    }

    /// Selects all the wrong words of one field, and no word outside that field. Returns its
    /// right label.
    fn select_wrong(&mut self, fields: &[Pin]) -> Option<Label> {
        let wrong = wrong_words(self.example, &self.app.review.reading.spans);
        let letters: Vec<bool> = self.example.text.chars().map(char::is_alphanumeric).collect();
        let mends = |range: &Range<usize>, field: &Pin| {
            let field = field.start..field.end;
            let mut own = wrong.iter().filter(|word| field.contains(&word.start));
            own.all(|word| range.start <= word.start && word.end <= range.end)
                && range.clone().all(|at| field.contains(&at) || !letters[at])
        };
        // With nothing selected, Enter goes to the worst doubt by itself.
        let worst = self.app.review.doubts.first().filter(|_| self.app.selection.is_none());
        let own = |range: &Range<usize>| {
            fields.iter().find(|field| mends(range, field)).map(|field| field.label)
        };
        if let Some(label) = worst.and_then(own).filter(|&label| label != Label::None) {
            return Some(label);
        }
        self.go_to(|range| own(range).is_some())?;
        own(&self.app.selected()?)
    }

    /// Takes the shortest way to a selection that `is_goal`.
    fn go_to(&mut self, is_goal: impl Fn(&Range<usize>) -> bool) -> Option<()> {
        use KeyCode::*;
        let plain = [Char('n'), Tab, BackTab, Down, Up, Left, Right].map(KeyEvent::from);
        let shifted = [Left, Right].map(|code| KeyEvent::new(code, KeyModifiers::SHIFT));
        let moves: Vec<(KeyEvent, Action)> = plain
            .into_iter()
            .chain(shifted)
            .filter_map(|key| Some((key, Context::Text.command(key)?)))
            .collect();
        let review = &self.app.review;
        let mut frontier = VecDeque::from([(self.app.selection.clone(), Vec::new())]);
        let mut seen = HashSet::new();
        let keys = loop {
            let (selection, keys) = frontier.pop_front()?;
            if selection.as_ref().is_some_and(|selection| is_goal(&selection.range())) {
                break keys;
            }
            for (key, action) in &moves {
                let next = moved(&review.words, &review.doubts, selection.as_ref(), action);
                if next.is_some() && seen.insert(next.clone()) {
                    frontier.push_back((next, [&keys[..], &[*key]].concat()));
                }
            }
        };
        keys.into_iter().for_each(|key| self.press(key));
        Some(())
    }

    fn split_at(&mut self, offset: usize) {
        let holds = |range: &Range<usize>| range.start < offset && offset < range.end;
        let word = self.app.review.words.nearest(offset).filter(holds);
        if word.and_then(|word| self.go_to(|range| *range == word)).is_none() {
            return;
        }
        self.press(KeyCode::Char('/'));
        if let Mode::Splitting { cut } = self.app.mode {
            let arrow = if cut < offset { KeyCode::Right } else { KeyCode::Left };
            (0..cut.abs_diff(offset)).for_each(|_| self.press(arrow));
            self.press(KeyCode::Enter);
        }
    }

    fn choose(&mut self, label: Label) {
        if label == Label::None {
            return self.press(KeyCode::Char('d'));
        }
        self.press(KeyCode::Enter);
        let Mode::Picker(picking) = &self.app.mode else { return };
        let row = picking.picker.matches().iter().position(|choice| choice.value == label);
        if let Some(row @ ..NUMBERED_ROWS) = row {
            return self.press(KeyCode::Char(char::from(b'1' + row as u8)));
        }
        let (mut picker, mut typed, mut ways) = (picking.picker.clone(), Vec::new(), Vec::new());
        for letter in lower_caption(label).chars() {
            let row = picker.matches().iter().position(|choice| choice.value == label);
            ways.extend(row.map(|row| [typed.clone(), vec![KeyCode::Down; row]].concat()));
            picker.apply(&Action::Type(letter.into()));
            typed.push(KeyCode::Char(letter));
        }
        let shortest = ways.into_iter().min_by_key(Vec::len).unwrap_or_default();
        shortest.into_iter().chain([KeyCode::Enter]).for_each(|key| self.press(key));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_right_block_costs_one_key_and_a_wrong_one_is_mended() {
        let count = |markup| count_keys(&Parser::new(), &[Example::from_markup(markup).unwrap()]);
        let right = count("{email|ann@example.org}");
        assert!(right.to_string().contains("repairs=0 keys_a_block=1.00"), "{right}");
        // No model would give these labels, nor cut the word there.
        let wrong = count("{pager|Ann}{country|abel} {fax|Lee}\n{city|ann@example.org}");
        assert_eq!(wrong.unfinished, 0);
        assert!(
            wrong.repairs.len() >= 3 && wrong.repairs.iter().all(|&keys| keys >= 2),
            "{wrong:?}"
        );
    }
}
