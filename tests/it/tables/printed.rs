//! Tables as programs print them. `tools/printed_tables.py` made the fixture with the real programs.

use serde_json::Value;

use super::{run, tables};

/// The headings and the rows of all the tables of a text, with `|` between cells.
fn grid(text: &str) -> Vec<String> {
    let found: Value = run(&["tables", "--to", "json"], text).out.parse().unwrap();
    let text_of = |value: &Value| value.as_str().unwrap().replace('\n', " ");
    let mut lines = Vec::new();
    for table in found.as_array().unwrap() {
        let columns = table["columns"].as_array().unwrap();
        lines.push(Vec::from_iter(columns.iter().map(|it| text_of(&it["header"]))).join("|"));
        for row in table["rows"].as_array().unwrap() {
            let mut cells = vec![String::new(); columns.len()];
            cells[0] = text_of(&row["row_header"]);
            for cell in row["cells"].as_array().unwrap() {
                cells[cell["column"].as_u64().unwrap() as usize - 1] = text_of(&cell["value"]);
            }
            lines.push(cells.join("|"));
        }
    }
    lines
}

#[test]
fn nearly_all_tables_of_real_programs_come_back_cell_for_cell() {
    let fixture = std::fs::read_to_string("tests/fixtures/tables/printed.jsonl").unwrap();
    let is_wrong = |case: &Value| {
        let rows: Vec<Vec<String>> = serde_json::from_value(case["rows"].clone()).unwrap();
        grid(case["text"].as_str().unwrap()) != Vec::from_iter(rows.iter().map(|it| it.join("|")))
    };
    let cases = fixture.lines().map(|line| line.parse::<Value>().unwrap());
    let wrong: Vec<Value> = cases.filter(is_wrong).map(|case| case["seed"].clone()).collect();
    let count = fixture.lines().count();
    assert!(count >= 100 && wrong.len() * 100 <= count * 3, "wrong: {wrong:?}");
}

#[test]
fn no_line_of_a_mangled_table_is_in_two_rows() {
    let fixture = std::fs::read_to_string("tests/fixtures/tables/printed.jsonl").unwrap();
    let noise =
        ["|", "\\|", "\t", "\n", "\n\n", "  ", "界", "\u{301}", "\u{200b}", "+", ".", "--", "\n$ "];
    let mut rng = fastrand::Rng::with_seed(3);
    for case in fixture.lines().cycle().take(1200) {
        let mut text = case.parse::<Value>().unwrap()["text"].as_str().unwrap().to_string();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..text.len());
            let [start, end] = [at, at + rng.usize(..3)].map(|it| text.floor_char_boundary(it));
            text.replace_range(start..end, noise[rng.usize(..noise.len())]);
        }
        let found = tables(&text);
        let rows = found.iter().filter(|table| table.is_printed).flat_map(|table| &table.rows);
        assert!(rows.map(|row| row.line).is_sorted_by(|one, next| one < next), "{text}");
    }
}

#[test]
fn rows_with_empty_cells_stay_apart() {
    let rows = ["id|int|PRI", "name|text|", "email|text|"];
    assert_eq!(grid("|id|int|PRI|\n|name|text| |\n|email|text| |"), rows);
    let described = "mysql> DESCRIBE users;
+-------+------+-----+
| Field | Type | Key |
+-------+------+-----+
| id    | int  | PRI |
| name  | text |     |
| email | text |     |
+-------+------+-----+
3 rows in set (0.00 sec)";
    assert_eq!(grid(described), [&["Field|Type|Key"], &rows[..]].concat());
}

#[test]
fn one_row_is_a_table_and_one_space_may_part_columns() {
    let docker = "$ docker ps
CONTAINER ID   IMAGE     CREATED       STATUS       PORTS     NAMES
4c01db0b339c   redis:7   2 hours ago   Up 2 hours             cache";
    let row = "4c01db0b339c|redis:7|2 hours ago|Up 2 hours||cache";
    assert_eq!(grid(docker), ["CONTAINER ID|IMAGE|CREATED|STATUS|PORTS|NAMES", row]);
    let disks = "Filesystem      Size  Used Avail Use% Mounted on
udev            7.8G     0  7.8G   0% /dev
/dev/nvme0n1p2  468G  201G  244G  46% /";
    let rows = ["Filesystem|Size|Used|Avail|Use%|Mounted on", "udev|7.8G|0|7.8G|0%|/dev"];
    assert_eq!(grid(disks)[..2], rows);
    assert_eq!(grid(&disks.replace(' ', "\u{a0}")), grid(disks));
    let packages = "Desired=Unknown/Install/Remove/Purge/Hold
|/ Err?=(none)/Reinst-required (Status,Err: uppercase=bad)
||/ Name           Version      Architecture Description
+++-==============-============-============-=================================
ii  bash           5.2.15-2+b8  amd64        GNU Bourne Again SHell";
    let row = "ii|bash|5.2.15-2+b8|amd64|GNU Bourne Again SHell";
    assert_eq!(grid(packages), ["||/|Name|Version|Architecture|Description", row]);
}

#[test]
fn psql_has_a_title_a_count_and_marks_for_line_breaks() {
    let text = "    List of notes\n id |   note   \n----+----------\n  1 | one     +\n    | two\n  \
                2 | \n  3 | unfinish.\n    |.ed\n(3 rows)";
    assert_eq!(grid(text), ["id|note", "1|one two", "2|", "3|unfinished"]);
    assert_eq!(tables(text)[0].captions, ["(3 rows)"]);
}

#[test]
fn markdown_cells_lose_links_and_backticks() {
    let text = "| Option | Meaning |\n|---|---|\n| `--all` | See [the guide][guide] |\n| `-q` | |\n\n\
                [guide]: https://example.org";
    assert_eq!(grid(text), ["Option|Meaning", "--all|See the guide", "-q|"]);
}

#[test]
fn prose_and_signatures_that_line_up_are_no_printed_tables() {
    for text in [
        "Jeff - Attached is the draft letter to Commissioner\nWood.  This letter has not yet been sent out.",
        "Maria Chen          | Tel: 503-555-0100\nBrightwater Foods   | Fax: 503-555-0101",
    ] {
        assert!(tables(text).iter().all(|table| !table.is_printed), "{text}");
    }
}

#[test]
fn each_person_of_a_printed_table_is_a_contact() {
    let text = "+--------------+------------------+-------------------+
| Name         | Title            | Email             |
+--------------+------------------+-------------------+
| Maria Okafor | Director of      |                   |
|              | Human Resources  |                   |
| Samuel Moore |                  |                   |
| Grace Rossi  | Account Manager  | grace@example.org |
| Victor Chen  |                  |                   |
+--------------+------------------+-------------------+";
    let field = |record: &Value, label: &str| record[label][0].as_str().unwrap_or("").to_string();
    let person = |line: &str| {
        let record = &line.parse::<Value>().unwrap()["record"];
        ["first_name", "last_name", "job_title", "email"].map(|it| field(record, it)).join("|")
    };
    let people = [
        "Maria|Okafor|Director of Human Resources|",
        "Samuel|Moore||",
        "Grace|Rossi|Account Manager|grace@example.org",
        "Victor|Chen||",
    ];
    assert_eq!(
        Vec::from_iter(run(&["parse", "--to", "jsonl"], text).out.lines().map(person)),
        people
    );
}
