//! Corrections that reach other contacts: a table's column, and a line's owner.

use cardfill::unstable::contact::{Cell, Row};

use super::*;

/// A row of table number `table`, with a line for each cell.
fn row(table: u64, cells: &[&str]) -> Draft {
    let mut start = 0;
    let placed = cells.iter().enumerate().map(|(column, text)| {
        let cell = Cell { column, start, end: start + text.chars().count() };
        start = cell.end + 1;
        cell
    });
    Draft { row: Some(Row { table, cells: placed.collect() }), ..Draft::new(cells.join("\n")) }
}

#[test]
fn a_fix_is_offered_for_the_column_and_stays_in_its_table() {
    let mut form = Harness::with([
        row(1, &["Ann Lee", "555-0100"]),
        row(1, &["Robert Miller", "(503) 555-0101"]),
        row(2, &["Priya Raman", "555-0102"]),
    ]);
    assert!(form.press("GV\rpager\r").notice().contains("1 other row"), "{}", form.notice());
    assert_eq!(form.press("A]").values(Label::Pager), ["(503) 555-0101"]);
    assert!(form.press("]").values(Label::Pager).is_empty());
    assert_eq!(form.press("u").values(Label::Pager), ["555-0100"]);
    assert!(form.press("]").values(Label::Pager).is_empty());
}

#[test]
fn a_fix_to_part_of_a_cell_goes_to_the_same_part_and_spares_pins() {
    let pins = vec![Pin { start: 6, end: 11, label: Label::LastName }];
    let mut form = Harness::with([
        row(1, &["Ann Lee", "ann.lee@example.org"]),
        row(1, &["Robert J. Miller", "robert@example.org"]),
        Draft { pins, ..row(1, &["Priya Raman", "priya@example.org"]) },
    ]);
    form.press("\t\t\rsuffix\rA");
    assert_eq!(form.press("]").values(Label::Suffix), ["Miller"]);
    assert_eq!(form.press("]").values(Label::LastName), ["Raman"]);
}

#[test]
fn a_line_moves_to_any_owner_in_one_step() {
    let texts = ["Press office\npress@example.org\nsales@example.org", "Support", "Sales"];
    let mut form = Harness::with(texts.map(Draft::new));
    assert!(form.press("Gm").screen().contains("Move the line to…"));
    assert_eq!(
        form.press("sal\r").texts(),
        ["Press office\npress@example.org", "Support", "Sales\nsales@example.org"]
    );
    assert_eq!(form.press("u").texts(), texts);
}
