//! Tells the kinds of line and of cell that stand in and around a printed table.

use crate::lexicon::{List, look_up};
use crate::tables::line::{is_bar, is_box_drawing};
use crate::tables::{Content, cue_of};
use crate::text::{fold, is_year};

const MOST_HEADING_WORDS: usize = 5;
/// From this band of a list on, a word is a usual name.
const USUAL_NAME: usize = 3;

/// Whether a line is drawn, and not a row of dashes that stand for missing values.
pub fn is_rule(line: &str) -> bool {
    let line = line.trim();
    let is_stroke = |c: char| is_box_drawing(c) && !is_bar(c);
    line.chars().all(|c| " -=_+|:".contains(c) || is_box_drawing(c))
        && (line.contains(is_stroke)
            || ["--", "==", "__", ":-", "-:"].iter().any(|mark| line.contains(mark))
            || line.contains("|-") && !line.contains(' '))
}

/// Whether a line has more than one space between two words, apart from the two after a sentence.
pub fn has_gap(line: &str) -> bool {
    let line = line.trim();
    let is_gap = |(at, _)| !line[..at].ends_with(['.', '?', '!']) || line[at..].starts_with("   ");
    line.match_indices("  ").any(is_gap) && !is_rule(line)
}

/// Whether a line is a command after the prompt of a shell, of Python or of a database.
pub fn is_prompt(line: &str) -> bool {
    let (prompt, command) = line.split_once(' ').unwrap_or((line, ""));
    let is_command = !command.starts_with(|c: char| c == ' ' || c == '|' || c.is_ascii_digit());
    match prompt.strip_suffix(['$', '#', '>']) {
        _ if !is_command => false,
        Some("") => prompt == "$",
        Some(name) if prompt.ends_with('>') => name != ">" && !name.contains('<'),
        Some(name) => name.contains('@') || name.ends_with('='),
        None => prompt == "PS" && command.contains('>') || prompt == "In" && command.contains("]:"),
    }
}

/// Whether a line counts the rows above it: `(3 rows)`, `1 row in set (0.00 sec)`, `[5 rows x 2 columns]`.
pub fn is_row_count(line: &str) -> bool {
    let line = line.trim();
    let Some((count, rest)) = line.trim_start_matches(['(', '[']).split_once(' ') else {
        return false;
    };
    let Some(rest) = rest.strip_prefix("rows").or(rest.strip_prefix("row")) else { return false };
    let endings = [")", " in set", " x ", " selected", " affected", "(s)"];
    count.parse::<u64>().is_ok() && endings.iter().any(|ending| rest.starts_with(ending))
}

/// Whether a cell is a detail after its caption, as in `Tel: 555-0100`.
pub fn has_caption(cell: &str) -> bool {
    cell.split_once(':').is_some_and(|(caption, _)| cue_of(caption).is_some())
}

/// Whether a row with no rule under it reads as a heading for each column. The first column needs none.
pub fn are_headings(cells: &[&str]) -> bool {
    let is_heading = |cell: &&str| {
        let is_plain = |c: char| !c.is_ascii() || !"@;,={}<>\"\\!".contains(c);
        let is_name = cell.starts_with(|c: char| c.is_alphabetic() || "#%_".contains(c))
            && cell.chars().all(is_plain)
            && !cell.ends_with(':')
            && [": ", ":/"].iter().all(|mark| !cell.contains(mark))
            && cell.split(' ').count() <= MOST_HEADING_WORDS
            && !Content::of(cell).is_channel();
        is_name || cell.len() == 4 && is_year(cell)
    };
    let headings = &cells[usize::from(cells.first() == Some(&""))..];
    let words: Vec<&str> = headings.iter().take(2).flat_map(|cell| cell.split(' ')).collect();
    cells.len() > 1
        && headings.iter().all(is_heading)
        && !words.windows(2).any(|pair| is_person(pair[0], pair[1]))
}

fn is_person(first: &str, second: &str) -> bool {
    let is_in = |word: &str, list| {
        let entry = look_up(&fold(word));
        word.starts_with(char::is_uppercase)
            && entry.band(list) >= USUAL_NAME
            && entry.band(list) >= entry.band(List::CommonWords)
            && entry.cue().is_none()
    };
    is_in(first, List::GivenNames) && is_in(second, List::Surnames)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prompts_and_row_counts_are_not_rows() {
        let prompts =
            ["$ df -h", "ann@host:~$ ls", "mysql> DESCRIBE t;", "shop=# \\d", ">>> df", "$"];
        assert!(prompts.iter().all(|line| is_prompt(line)));
        let rows =
            ["$ 5.00  tea", "#  Name", "> quoted", "<ann@example.org> Ann", "C#  4", "US$ 5"];
        assert!(!rows.iter().any(|line| is_prompt(line)));
        assert!(["(1 row)", "3 rows in set (0.00 sec)"].iter().all(|line| is_row_count(line)));
        assert!(!["3 rows of seats", "2 rowing boats"].iter().any(|line| is_row_count(line)));
    }

    #[test]
    fn a_person_or_a_value_is_no_heading() {
        assert!(are_headings(&["", "Full Name", "Use%", "2024"]));
        for row in [["Maria Chen", "Buyer"], ["Maria", "Chen"], ["Bolts", "12"], ["Tel:", "Fax"]] {
            assert!(!are_headings(&row), "{row:?}");
        }
    }
}
