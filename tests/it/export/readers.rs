//! Readers that share no code with the writers: a strict RFC 4180 reader, the `ical` crate for
//! vCard, and SQLite's JSON parser.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;

pub type Row = BTreeMap<String, String>;

/// The rows under their headings. Anything but well-formed, rectangular CSV fails the test.
pub fn csv(text: &str) -> Vec<Row> {
    static CELL: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"\A(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r?\n)"#).unwrap());
    let (mut rest, mut lines, mut line) = (text, Vec::new(), Vec::new());
    while !rest.is_empty() {
        let cell = CELL.captures(rest).unwrap_or_else(|| panic!("malformed CSV at {rest:?}"));
        line.push(
            cell.get(1).map_or_else(|| cell[2].into(), |it| it.as_str().replace("\"\"", "\"")),
        );
        if &cell[3] != "," {
            lines.push(std::mem::take(&mut line));
        }
        rest = &rest[cell[0].len()..];
    }
    let row = |cells: &Vec<String>| {
        let row: Row = lines[0].iter().cloned().zip(cells.iter().cloned()).collect();
        assert_eq!((row.len(), cells.len()), (lines[0].len(), lines[0].len()));
        row
    };
    lines[1..].iter().map(row).collect()
}

/// Each card's properties as `NAME TYPES part|part`, unescaped.
pub fn vcards(text: &str) -> Vec<Vec<String>> {
    assert!(text.split("\r\n").all(|line| line.len() <= 75 && !line.contains(['\r', '\n'])));
    let property = |property: ical::property::Property| {
        let types = property
            .params
            .into_iter()
            .flatten()
            .filter(|it| it.0 != "X-SUM")
            .flat_map(|(_, values)| values);
        let head: Vec<String> = std::iter::once(property.name).chain(types).collect();
        format!("{} {}", head.join(" "), unescaped(&property.value.unwrap_or_default()))
    };
    let cards = ical::VcardParser::new(text.as_bytes());
    cards.map(|card| card.unwrap().properties.into_iter().map(property).collect()).collect()
}

fn unescaped(value: &str) -> String {
    let mut chars = value.chars();
    let next = || match chars.next()? {
        '\\' => chars.next().map(|c| if c == 'n' { '\n' } else { c }),
        ';' => Some('|'),
        ',' => panic!("a bare comma in {value:?}"),
        c => Some(c),
    };
    std::iter::from_fn(next).collect()
}

/// The value at a path such as `$[0].record.email[0]`, in strictly valid JSON.
pub fn json(text: &str, path: &str) -> Option<String> {
    let database = rusqlite::Connection::open_in_memory().unwrap();
    let query = "SELECT CAST(json_extract(?1, ?2) AS TEXT) WHERE json_valid(?1)";
    database.query_row(query, [text, path], |row| row.get(0)).unwrap()
}
