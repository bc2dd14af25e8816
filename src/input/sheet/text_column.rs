//! Reads a sheet in which one column, or several, hold the text of each row's contact.

use super::{Cells, SAMPLE_ROWS, Sheet, TITLE_ROWS, distinct_headings};
use crate::text::{fold, tokenize};
use crate::{Error, Result};

/// Folded headings that promise a contact's text, the surest first.
const TEXT_HEADINGS: [&str; 10] = [
    "signature",
    "emailsignature",
    "text",
    "contacttext",
    "contactdetails",
    "contactinfo",
    "raw",
    "block",
    "contact",
    "body",
];

/// A row below the header.
pub struct Row {
    /// Where it starts in the file, from 1.
    pub line: usize,
    pub text: String,
    /// Its other cells, under their headings.
    pub columns: Vec<(String, String)>,
}

impl Sheet {
    /// The rows below the header. `wanted` names the text's columns by heading or number, or is empty.
    pub fn text_rows(&self, wanted: &[String]) -> Result<Vec<Row>> {
        rows(self, wanted)
    }
}

fn rows(sheet: &Sheet, wanted: &[String]) -> Result<Vec<Row>> {
    let header = header_row(&sheet.rows, wanted);
    let (above, all) = sheet.rows.split_at(header.map_or(0, |header| header + 1));
    let width = all.iter().chain(above.last()).map(|row| row.values.len()).max();
    let headings = distinct_headings(above.last(), width.unwrap_or(0));
    let chosen = match wanted {
        [] => vec![detected_column(&headings, all)?],
        _ => wanted.iter().map(|name| named_column(&headings, name)).collect::<Result<_>>()?,
    };
    let named = above.last().map_or(0, |header| header.values.len());
    let row = |cells: &Cells| {
        let parts: Vec<&str> = chosen.iter().map(|&column| cells.get(column)).collect();
        let is_kept = |column: &usize| {
            let has_heading = above.last().is_some_and(|header| !header.get(*column).is_empty());
            !chosen.contains(column) && (has_heading || !cells.get(*column).is_empty())
        };
        let others = (0..cells.values.len().max(named)).filter(is_kept);
        let columns =
            others.map(|column| (headings[column].clone(), cells.get(column).into())).collect();
        Row { line: cells.line, text: parts.join("\n"), columns }
    };
    Ok(all.iter().map(row).collect())
}

/// The width that most rows have, and how many have it.
pub fn usual_width(widths: &[usize]) -> (usize, usize) {
    let count = |&width: &usize| (widths.iter().filter(|&&other| other == width).count(), width);
    widths.iter().map(count).max().map_or((0, 0), |(rows, width)| (width, rows))
}

/// Whether a heading promises the whole text of a contact.
pub fn promises_text(heading: &str) -> bool {
    TEXT_HEADINGS.contains(&fold(heading).as_str())
}

pub fn has_text_heading(row: &Cells) -> bool {
    row.values.iter().any(|value| promises_text(value))
}

/// A header is as wide as the rows, and has only short cells without contact details.
pub fn is_header(row: &Cells, width: usize) -> bool {
    let is_heading = |value: &String| {
        value.len() <= 80
            && !value.contains(['\n', '@'])
            && value.chars().filter(char::is_ascii_digit).count() < 5
    };
    row.values.len() >= width && row.filled() >= width.min(2) && row.values.iter().all(is_heading)
}

fn header_row(rows: &[Cells], wanted: &[String]) -> Option<usize> {
    let widths: Vec<usize> = rows.iter().take(SAMPLE_ROWS).map(|row| row.filled()).collect();
    let width = usual_width(&widths).0;
    let top = || rows.iter().take(TITLE_ROWS);
    let is_wanted = |value: &String| {
        wanted.iter().any(|name| name.parse::<usize>().is_err() && is_named(value, name))
    };
    let is_named = |row: &Cells| row.values.iter().any(is_wanted) || has_text_heading(row);
    let has_details = |row: &Cells| row.filled() >= width && !is_header(row, 0);
    let titles = top().take_while(|row| !has_details(row)).count();
    let named = top().take(titles).position(|row| is_header(row, width) && is_named(row));
    named.or_else(|| top().position(|row| row.values.iter().any(is_wanted))).or_else(|| {
        // In a single column, a name looks just like a heading, unless the lexicon knows the word.
        let is_cue = |row: &Cells| crate::lexicon::look_up(&fold(row.get(0))).cue().is_some();
        top().take(titles).position(|row| is_header(row, width) && (width > 1 || is_cue(row)))
    })
}

fn is_named(heading: &str, name: &str) -> bool {
    heading == name || !fold(name).is_empty() && fold(heading) == fold(name)
}

fn listed(headings: &[String]) -> String {
    let quoted: Vec<String> = headings.iter().take(30).map(|name| format!("{name:?}")).collect();
    quoted.join(", ")
}

fn named_column(headings: &[String], name: &str) -> Result<usize> {
    let numbered =
        name.parse::<usize>().ok().filter(|number| (1..=headings.len()).contains(number));
    let found = headings.iter().position(|heading| is_named(heading, name));
    found.or(numbered.map(|number| number - 1)).ok_or_else(|| {
        Error::new(format!(
            "there is no column {name:?}. Give --column one of {}, or its number.",
            listed(headings)
        ))
    })
}

/// The column whose heading promises a contact, or else the one with by far the most details.
fn detected_column(headings: &[String], rows: &[Cells]) -> Result<usize> {
    let detail_score = |column: usize| -> usize {
        let details = |row: &Cells| {
            let cell = row.get(column);
            let tokens = tokenize(&cell[..cell.floor_char_boundary(1000)]);
            let cased =
                tokens.iter().filter(|token| token.text(cell).starts_with(char::is_uppercase));
            let has_digits = cell.chars().filter(|c| c.is_numeric()).count() >= 5;
            let ways = usize::from(has_digits) + usize::from(cell.contains('@'));
            cased.count().min(6)
                + usize::from(tokens.len() > 3) * (1 + 2 * ways + cell.matches('\n').count().min(3))
        };
        rows.iter().take(SAMPLE_ROWS).map(details).sum()
    };
    let mut ranked: Vec<(usize, usize)> =
        (0..headings.len()).map(|at| (detail_score(at), at)).collect();
    ranked.sort_by_key(|&(detail_score, _)| std::cmp::Reverse(detail_score));
    let best_score = ranked.first().map_or(0, |best| best.0);
    // An id or a name beside an empty Signature column is still no signature.
    let slack = 3 * rows.len().min(SAMPLE_ROWS);
    let promised = TEXT_HEADINGS.iter().find_map(|name| {
        ranked.iter().find(|(own, at)| {
            fold(&headings[*at]) == *name && own * 2 >= best_score.saturating_sub(slack)
        })
    });
    match (promised, ranked.as_slice()) {
        (Some(&(_, column)), _) | (None, &[(_, column)]) => Ok(column),
        (None, &[(best, column), (second, _), ..]) if best > 2 * second => Ok(column),
        (None, []) => Ok(0),
        (None, _) => Err(Error::new(format!(
            "it is unclear which column holds the contacts. Name it with --column, or several to join them: {}.",
            listed(headings)
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(csv: &str, wanted: &[String]) -> Result<Vec<Row>> {
        Sheet::of_csv(csv)?.text_rows(wanted)
    }

    const ANN: &str = "Ann Lee, Acme; Leeds\n555-0100";

    #[test]
    fn delimiters_titles_and_empty_rows_change_nothing() {
        for delimiter in [",", ";", "\t"] {
            for top in ["", "Leads, May 2024\n\n", "Leads||\n||\n"] {
                for heading in ["Signature", "Pasted"] {
                    let sheet =
                        format!("{top}Id|{heading}|Owner\n7|\"{ANN}\"|Bo\n||\n\n8|\"{ANN}\"|\n");
                    let rows = rows(&sheet.replace('|', delimiter), &[]).unwrap();
                    let texts: Vec<&str> = rows.iter().map(|row| row.text.as_str()).collect();
                    assert_eq!(texts, [ANN, ANN], "{sheet}");
                    assert_eq!(
                        rows[0].columns,
                        [("Id".into(), "7".into()), ("Owner".into(), "Bo".into())]
                    );
                    assert_eq!(rows[1].line, top.matches('\n').count() + 6);
                }
            }
        }
    }

    #[test]
    fn a_file_without_a_header_loses_no_row() {
        let rows = rows(&format!("1,\"{ANN}\"\n2,Bo Chen\n"), &[]).unwrap();
        assert_eq!((rows.len(), rows[1].text.as_str()), (2, "Bo Chen"));
    }

    #[test]
    fn a_doubtful_column_must_be_named_and_several_are_joined() {
        let sheet = "Name,Firm,Id\nAnn Lee,Acme Tools,1\n";
        assert!(rows(sheet, &[]).err().unwrap().to_string().contains("--column"));
        assert_eq!(
            rows(sheet, &["name".into(), "2".into()]).unwrap()[0].text,
            "Ann Lee\nAcme Tools"
        );
        assert!(rows(sheet, &["x".into()]).err().unwrap().to_string().contains("\"Firm\""));
    }

    #[test]
    fn an_unclosed_quote_is_reported_with_its_line() {
        let message = rows("id,text\n1,\"Ann\n2,Bo\n", &[]).err().unwrap().to_string();
        assert!(message.contains("line 2"), "{message}");
    }
}
