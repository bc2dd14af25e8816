//! What a phone number looks like, by its digits and punctuation alone.

use std::ops::{Range, RangeInclusive};

/// From a local number without its area code to the longest that E.164 allows.
pub const PHONE_DIGITS: RangeInclusive<usize> = 7..=15;
/// What may stand between the digits of one number.
const SEPARATORS: &str = " ()+-./\u{a0}‐‑–";
/// A longer run of digits is a table of figures, and is not searched for numbers.
const LONGEST_RUN: usize = 60;

/// Whether `text` starts with a year of this century or the last.
pub fn is_year(text: &str) -> bool {
    let bytes = text.as_bytes();
    (bytes.starts_with(b"19") || bytes.starts_with(b"20"))
        && bytes.iter().take_while(|byte| byte.is_ascii_digit()).count() == 4
        && !matches!(bytes[4..], [b'.', b'0'..=b'9', ..])
}

/// Whether some stretch of `text` is written as a phone number is.
pub fn holds_phone(text: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || SEPARATORS.contains(c);
    let mut stretches = text.split(|c| !is_part(c)).flat_map(|stretch| stretch.split(" / "));
    stretches.any(|stretch| is_phone(stretch.trim_matches([' ', '.', '-', '/'])))
}

/// Whether the groups of digits in `text` have the lengths of a phone number's.
pub fn is_phone(text: &str) -> bool {
    let mut lengths = [0; 8];
    let mut groups = 0;
    for group in text.split(|c: char| !c.is_ascii_digit()).filter(|group| !group.is_empty()) {
        let Some(length) = lengths.get_mut(groups) else { return false };
        (*length, groups) = (group.len(), groups + 1);
    }
    let digits: usize = lengths.iter().sum();
    let is_dialled = text.starts_with(['+', '0']);
    PHONE_DIGITS.contains(&digits)
        && match lengths[..groups] {
            [_] => digits >= 10 || is_dialled,
            // Dates, spans of years, and a ZIP code with its extension.
            [4, 2, 2] | [1 | 2, 1 | 2, 4] | [5, 4] => false,
            [4, 4] if is_year(text) => false,
            // Decimals and network addresses.
            _ if text.contains('.') => {
                !text.contains(' ') && matches!(lengths[..groups], [.., 3 | 4, 4] | [_, _, _, _, _])
                    || text.starts_with(['+', '(']) && groups > 2 && lengths[groups - 1] > 2
                    || text.starts_with('+') && groups > 4
            }
            _ => true,
        }
}

/// The bytes of each run of digits and separators that is long enough for a phone number. A run
/// that holds several numbers is cut between them. [`is_phone`] tells which have the right shape.
pub fn digit_runs(text: &str) -> Vec<Range<usize>> {
    let is_part = |c: char| c.is_numeric() || SEPARATORS.contains(c) || "（）－＋".contains(c);
    let mut runs = Vec::new();
    for run in text.split(|c| !is_part(c)).flat_map(|run| run.split("  ")) {
        if digits_in(run) <= LONGEST_RUN {
            split_run(run, &mut |number| {
                let start = number.as_ptr().addr() - text.as_ptr().addr();
                runs.push(start..start + number.len());
            });
        }
    }
    runs
}

/// How many digits of any script `text` has.
pub fn digits_in(text: &str) -> usize {
    text.chars().filter(|c| c.is_numeric()).count()
}

fn split_run<'a>(run: &'a str, take: &mut dyn FnMut(&'a str)) {
    let run = run.trim_start_matches(|c: char| !c.is_numeric() && !"+(（＋".contains(c));
    let run = run.trim_end_matches(|c: char| !c.is_numeric());
    let run = run.strip_prefix('(').filter(|rest| !rest.contains(')')).unwrap_or(run);
    let (digits, fewest) = (digits_in(run), *PHONE_DIGITS.start());
    // A bank account or a card has four groups of four digits in a row.
    let is_four = |group: &&str| group.len() == 4 && digits_in(group) == 4;
    let groups: Vec<&str> = if digits < fewest { Vec::new() } else { run.split(' ').collect() };
    if groups.is_empty() || groups.windows(4).any(|groups| groups.iter().all(is_four)) {
        return;
    }
    // The best cut is at a mark that starts or parts numbers, and else nearest the middle.
    let cuts = run.match_indices([' ', '/']).filter_map(|(at, _)| {
        let before = digits_in(&run[..at]);
        let is_marked = ["/", " /", " - ", " +", " ("].iter().any(|it| run[at..].starts_with(it));
        (before >= fewest && digits - before >= fewest).then_some((
            !is_marked,
            before.abs_diff(digits - before),
            at,
        ))
    });
    match cuts.min() {
        Some((is_unmarked, _, at)) if !is_unmarked || digits > *PHONE_DIGITS.end() => {
            split_run(&run[..at], take);
            split_run(&run[at + 1..], take);
        }
        _ => take(run),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_trimmed_and_cut_between_numbers() {
        for (text, numbers) in [
            ("Tel. (503) 555-0100.", "(503) 555-0100"),
            ("ring (020 7946 0321) at 9", "020 7946 0321"),
            ("555-0100 / 555-0101", "555-0100|555-0101"),
            ("020 7946 0321 020 7946 0322", "020 7946 0321|020 7946 0322"),
            ("030 / 555 0100, room 12", "030 / 555 0100"),
        ] {
            let found: Vec<&str> = digit_runs(text).into_iter().map(|run| &text[run]).collect();
            assert_eq!(found.join("|"), numbers);
        }
    }
}
