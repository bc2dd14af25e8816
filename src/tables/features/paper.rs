//! The features of the paper's section 4.2: white space, text and separators.

use super::wording::{WordClass, sense_of};
use crate::learn::Items;

/// How many features a line has.
pub const SINGLES: usize = 14;
/// The features from here on are shares.
const FIRST_SHARE: usize = 9;
/// The paper's Table 1: white space, header strings, letters, digits, separators.
const THRESHOLDS: [f32; SINGLES - FIRST_SHARE] = [0.3, 0.6, 0.6, 0.7, 0.8];
/// The offsets of the lines whose features are multiplied.
const CONJOINED: [(isize, isize); 3] = [(-1, 0), (0, 1), (1, 2)];
/// How many features there are with the conjunctions.
pub const FEATURES: usize = SINGLES + CONJOINED.len() * SINGLES * SINGLES;

/// Whether shares are given as they are, or as whether they pass a threshold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Binary,
    Continuous,
}

pub type Values = [f32; SINGLES];

/// A line's features. The first is always on, so conjunctions hold each neighbour's own features.
pub fn values_of(text: &str, form: Form) -> Values {
    let inked = text.trim_start();
    let indent = text[..text.len() - inked.len()].chars().count();
    let [mut run, mut longest, mut gaps, mut dots, mut most_dots] = [0; 5];
    let [mut all, mut spaces, mut letters, mut digits, mut separators] = [0; 5];
    for c in inked.trim_end().chars() {
        all += 1;
        if c.is_whitespace() {
            (spaces, run) = (spaces + 1, run + 1);
            continue;
        }
        (gaps, longest, run) = (gaps + usize::from(run >= 2), longest.max(run), 0);
        dots = if c == '.' { dots + 1 } else { 0 };
        most_dots = most_dots.max(dots);
        letters += usize::from(c.is_ascii_alphabetic());
        digits += usize::from(c.is_ascii_digit());
        separators += usize::from(matches!(c, '-' | '+' | '|' | '!' | '=' | ':' | '*'));
    }
    let is_header = |word: &&str| matches!(sense_of(word), WordClass::Time | WordClass::Unit);
    let headers: usize = inked.split_whitespace().filter(is_header).map(str::len).sum();
    let flag = |holds: bool| f32::from(u8::from(holds));
    let share = |count: usize| (count as f32 / (all - spaces).max(1) as f32).min(1.0);
    let mut values = [
        1.0,
        flag(longest.max(indent) >= 4),
        flag(indent >= 4),
        flag(gaps >= 2),
        flag(longest >= 5),
        flag(indent == 1),
        flag(all == 0),
        flag(gaps == 2),
        flag(most_dots >= 4),
        spaces as f32 / all.max(1) as f32,
        share(headers),
        share(letters),
        share(digits),
        share(separators),
    ];
    if form == Form::Binary {
        let shares = values[FIRST_SHARE..].iter_mut().zip(THRESHOLDS);
        shares.for_each(|(value, threshold)| *value = flag(*value > threshold));
    }
    values
}

/// The features of line `at` that are not zero, with its conjunctions.
pub fn conjoined(lines: &[Values], at: usize) -> Vec<(u32, f32)> {
    let set = |offset: isize| {
        let line = at.checked_add_signed(offset).and_then(|at| lines.get(at));
        line.into_iter().flatten().copied().enumerate().filter(|(_, value)| *value != 0.0)
    };
    let mut features: Vec<(u32, f32)> = set(0).map(|(id, value)| (id as u32, value)).collect();
    for (pair, (one, other)) in CONJOINED.into_iter().enumerate() {
        for (first, value) in set(one) {
            let row = SINGLES + (pair * SINGLES + first) * SINGLES;
            features.extend(set(other).map(|(second, by)| ((row + second) as u32, value * by)));
        }
    }
    features
}

/// A text as the paper's models see it.
pub fn items_of(lines: &[&str], form: Form) -> Items {
    let values: Vec<Values> = lines.iter().map(|line| values_of(line, form)).collect();
    let mut items = Items::default();
    (0..lines.len()).for_each(|at| items.push([], conjoined(&values, at)));
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_has_the_features_that_the_paper_defines() {
        let row = " Oats....     12  1999";
        let shares = [7.0 / 21.0, 4.0 / 14.0, 4.0 / 14.0, 6.0 / 14.0, 0.0];
        let values = values_of(row, Form::Continuous);
        assert_eq!(values[..FIRST_SHARE], [1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
        assert_eq!(values[FIRST_SHARE..], shares);
        assert_eq!(values_of(row, Form::Binary)[FIRST_SHARE..], [1.0, 0.0, 0.0, 0.0, 0.0]);
    }

    #[test]
    fn a_conjunction_is_the_product_of_two_lines() {
        let lines = ["ab12", "a123"].map(|line| values_of(line, Form::Continuous));
        let (letters, digits) = (FIRST_SHARE + 2, FIRST_SHARE + 3);
        let id = (SINGLES + letters * SINGLES + digits) as u32;
        assert!(conjoined(&lines, 1).contains(&(id, 0.5 * 0.75)));
        assert!(conjoined(&lines, 0).iter().all(|feature| feature.0 != id));
    }
}
