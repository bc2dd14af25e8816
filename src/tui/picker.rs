//! A ranked list that narrows as one types. It serves any set of labels.

use super::action::Action;
use super::typing::Input;

/// As many as have a key of their own.
pub const NUMBERED_ROWS: usize = 9;

#[derive(Debug, Clone)]
pub struct Choice<T> {
    pub value: T,
    pub caption: String,
    /// Other words that find it, with spaces between.
    pub aliases: &'static str,
    pub probability: Option<f32>,
    /// Whether choosing it would only confirm what is there.
    pub is_current: bool,
    /// The number of its colour.
    pub colour_group: Option<usize>,
}

impl<T> Choice<T> {
    /// A choice with nothing but a caption.
    pub fn plain(value: T, caption: String) -> Choice<T> {
        Choice {
            value,
            caption,
            aliases: "",
            probability: None,
            is_current: false,
            colour_group: None,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Picker<T> {
    choices: Vec<Choice<T>>,
    pub filter: Input,
    /// The highlighted one of the matches.
    pub row: usize,
}

impl<T> Picker<T> {
    /// `choices` come likeliest first. The current one moves to the top, so that Enter alone never
    /// changes a label.
    pub fn new(mut choices: Vec<Choice<T>>) -> Picker<T> {
        choices.sort_by_key(|choice| !choice.is_current);
        Picker { choices, filter: Input::default(), row: 0 }
    }

    /// The choices that fit the filter: by the start of the caption, then of any word or alias,
    /// then by any part.
    pub fn matches(&self) -> Vec<&Choice<T>> {
        let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let typed = letters(&self.filter.text);
        if typed.is_empty() {
            return self.choices.iter().collect();
        }
        let tier = |choice: &Choice<T>| {
            let mut words = choice.caption.split(' ').chain(choice.aliases.split(' '));
            let caption = letters(&choice.caption);
            let fits = [
                caption == typed,
                caption.starts_with(&typed),
                words.any(|word| letters(word).starts_with(&typed)),
                typed.len() > 2 && caption.contains(&typed),
            ];
            fits.iter().position(|&fit| fit)
        };
        let mut matches: Vec<_> =
            self.choices.iter().filter(|choice| tier(choice).is_some()).collect();
        matches.sort_by_key(|choice| (tier(choice), choice.is_current));
        matches
    }

    /// Whether the first rows have numbers: only where they are ranked, and until a letter is typed.
    pub fn is_numbered(&self) -> bool {
        self.filter.text.is_empty() && self.choices.iter().all(|it| it.probability.is_some())
    }

    /// `action`, but a row's number takes that row at once, as a click does.
    pub fn with_numbers(&self, action: &Action) -> Action {
        let Action::Type(typed) = action else { return action.clone() };
        let rows = 1..=NUMBERED_ROWS.min(self.choices.len());
        let number = typed.parse().ok().filter(|it| self.is_numbered() && rows.contains(it));
        number.map_or_else(|| action.clone(), |number: usize| Action::ClickRow(number - 1))
    }

    pub fn chosen(&self) -> Option<&Choice<T>> {
        self.matches().get(self.row).copied()
    }

    /// Moves the highlight or edits the filter.
    pub fn apply(&mut self, action: &Action) {
        match step(self.row, self.matches().len(), action) {
            Some(row) => self.row = row,
            None if self.filter.apply(action) => self.row = 0,
            None => {}
        }
    }
}

/// The row that `action` leads to in a list of `count`, if it is a movement.
pub fn step(row: usize, count: usize, action: &Action) -> Option<usize> {
    const PAGE: usize = 10;
    let row = match action {
        Action::Up => row.saturating_sub(1),
        Action::Down => row + 1,
        Action::PageUp => row.saturating_sub(PAGE),
        Action::PageDown => row + PAGE,
        Action::Top => 0,
        Action::Bottom => count,
        Action::ClickRow(row) => *row,
        _ => return None,
    };
    Some(row.min(count.saturating_sub(1)))
}

/// The first row of a text after `action`. Drawing limits it, since only that knows the length.
pub fn scrolled(top: usize, action: &Action) -> usize {
    step(top, u16::MAX.into(), action).unwrap_or(top)
}
