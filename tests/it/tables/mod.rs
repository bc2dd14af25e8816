//! `cardfill tables`, its model, and directories as they reach the form.

mod directories;
mod printed;

use crate::program::{Outcome, run_in};
use cardfill::unstable::synth::tables::invent_document;
use cardfill::unstable::tables::{LabelledLines, LineLabel, Table, TableModel};
use fastrand::Rng;
use serde_json::{Value, json};

const VEGETABLES: &str = "tests/fixtures/tables/vegetables.txt";
const TIMBER: &str = "tests/fixtures/tables/timber.tsv";

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    run_in(".", arguments, input)
}

fn tables(text: &str) -> Vec<Table> {
    TableModel::shipped().tables(&text.split('\n').collect::<Vec<_>>())
}

/// The rows of a text's one table, with `|` between cells.
fn rows(text: &str) -> Vec<String> {
    let [table] = &tables(text)[..] else { panic!("not one table in\n{text}") };
    let columns = || 0..table.columns.len();
    let cells = table.rows.iter().map(|row| columns().map(|at| row.text(at)).collect::<Vec<_>>());
    cells.map(|cells| cells.join("|")).collect()
}

/// The paper's Figure 1, and the cell that its section 2.2 asks about.
#[test]
fn the_third_number_of_sprouts_has_all_its_headers() {
    let found: Value = run(&["tables", VEGETABLES, "--to", "json"], "").out.parse().unwrap();
    let (table, row) = (&found[0], &found[0]["rows"][5]);
    assert_eq!(table["title"].as_array().unwrap().len(), 3);
    assert_eq!(table["title"][2], "(Domestic Units)");
    assert_eq!(row["section_headers"], json!(["Brussels"]));
    assert_eq!(row["row_header"], "Sprouts 2/");
    let cell = json!({
        "column": 4, "value": "3,200",
        "super_headers": ["Area Planted"], "column_header": "1999", "sub_header": "Acres",
    });
    assert_eq!(row["cells"][2], cell);
    assert_eq!(row["cells"][3]["super_headers"], json!(["Area Harvested"]));
    assert_eq!(table["rows"][6]["section_headers"], json!([]));

    let cells = run(&["tables", VEGETABLES, "--to", "cells"], "").out;
    assert!(cells.contains(",Area Planted,1999,Acres,Brussels,Sprouts 2/,\"3,200\"\n"), "{cells}");
}

#[test]
fn a_report_gives_its_labels_and_its_grid() {
    let labelled = std::fs::read_to_string(TIMBER).unwrap();
    let text = LabelledLines::parse(TIMBER, &labelled).unwrap().texts().join("\r\n");
    assert_eq!(run(&["tables", "--lines"], &text).out, labelled);
    let grid = "section,Port,2023,2024\nNorthern ports,Eastwick,\"1,204\",\"1,377\"\n\
                Northern ports,Port Ellery,312,298\n,All ports,\"1,516\",\"1,675\"\n";
    assert_eq!(run(&["tables"], &text).out, grid);
    let utf_16 = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
    assert_eq!(run(&["tables"], utf_16.collect::<Vec<u8>>()).out, grid);
}

#[test]
fn a_heading_without_bars_spans_the_columns_that_it_is_centred_over() {
    let text = "                   Imports              Exports\n\
                Country         2023      2024       2023      2024\n\
                Chile          1,204     1,377        410       388\n\
                Norway           312       298      2,051     2,166\n\
                Kenya             77        91        130       145";
    let columns = &tables(text)[0].columns;
    let spans: Vec<String> = columns.iter().map(|column| column.super_headers.concat()).collect();
    assert_eq!(spans, ["", "Imports", "Imports", "Exports", "Exports"]);
}

#[test]
fn text_without_a_table_says_so_and_succeeds() {
    for text in ["", "Dear Owen,\n\nThe pallets left this morning.  They are due on Thursday.\n"] {
        let outcome = run(&["tables"], text);
        assert_eq!((outcome.status, outcome.out.as_str()), (0, ""));
        assert!(outcome.messages.contains("no table was found"));
        assert_eq!(run(&["tables", "--to", "json"], text).out, "[]\n");
    }
}

#[test]
fn bad_input_names_its_cause() {
    for (arguments, input, cause) in [
        (&["tables", "no-such-file"][..], "", "no-such-file"),
        (&["tables"], "%PDF-1.7", "pdftotext"),
        (&["tables", VEGETABLES, "--table", "2"], "", "up to 1"),
        (&["tables", VEGETABLES, "--model", VEGETABLES], "", "not a cardfill model"),
        (&["eval", "tables", "-"], "DATAROW\ta\nROW\tb\n", "input:2: unknown label \"ROW\""),
    ] {
        let outcome = run(arguments, input);
        assert!(outcome.status == 1 && outcome.messages.contains(cause), "{}", outcome.messages);
    }
}

#[test]
fn ragged_rows_tabs_form_feeds_and_wide_characters_keep_their_cells() {
    let fixed = "City          Stores     Staff    Opened\n\
                 東京都            12       340      1998\n\
                 Zürich                      25\n\
                 \u{c}São Paulo\t   7\t   112\t    2011\n\
                 Leeds              3                2015\n\
                 서울               9       204      2004";
    let cut = [
        "東京都|12|340|1998",
        "Zürich||25|",
        "São Paulo|7|112|2011",
        "Leeds|3||2015",
        "서울|9|204|2004",
    ];
    assert_eq!(rows(fixed), cut);
    let sheet =
        "Item\tCount\tPrice\nBolts\t\t0.20\nNuts\t400\nWashers\t900\t0.05\textra\nPins\t12\t1.10";
    assert_eq!(
        rows(sheet),
        ["Bolts||0.20|", "Nuts|400||", "Washers|900|0.05|extra", "Pins|12|1.10|"]
    );
}

#[test]
fn columns_with_one_space_between_them_are_parted() {
    let headed = "Name          Bin  Shelf   Count\nBolts         B-12 North     400\n\
                  Washers       C-07 South      90\nPins          A-31 East       12";
    assert_eq!(
        rows(headed),
        ["Bolts|B-12|North|400", "Washers|C-07|South|90", "Pins|A-31|East|12"]
    );
    let phones = "Ann Lee        Buyer 503 555 0100\nBo Chen        Clerk 503 555 0101\nKen Moore      Agent 503 555 0102";
    assert_eq!(rows(phones)[2], "Ken Moore|Agent|503 555 0102");
}

#[test]
fn cells_are_no_formulas_and_lines_no_escapes() {
    let text = "| Item | Change |\n|---|---|\n| =1+1 | -4,900 |\n| @a\x1b[2J | -2+3 |\n";
    assert_eq!(run(&["tables"], text).out, "Item,Change\n'=1+1,\"-4,900\"\n'@a [2J,'-2+3\n");
    assert!(!run(&["tables", "--lines"], text).out.contains('\x1b'));
}

#[test]
fn several_tables_share_one_rectangular_file() {
    let page = "<table><tr><th>A<th>B<tr><td>1<td>2</table><p>and<table><tr><th>C<th>D<th>E<tr><td>3<td><td>5</table>";
    assert_eq!(run(&["tables"], page).out, "A,B,\n1,2,\n,,\nC,D,E\n3,,5\n");
    assert_eq!(run(&["tables", "--table", "2"], page).out, "C,D,E\n3,,5\n");
}

/// Whatever is done to a document, every letter and digit of a table's rows is in the table.
#[test]
fn no_row_loses_a_character_however_it_is_mangled() {
    let (mut rng, mut checked) = (Rng::with_seed(11), 0);
    for _ in 0..80 {
        let mut lines: Vec<String> =
            invent_document(&mut rng).lines.into_iter().map(|it| it.1).collect();
        for _ in 0..rng.usize(..12) {
            let line = rng.usize(..lines.len());
            let at = lines[line].floor_char_boundary(rng.usize(..=lines[line].len()));
            let noise = ["\t", "\u{c}", "界", "   ", "|", "....", ":", "\u{301}", "@", "\u{200b}"];
            lines[line].insert_str(at, noise[rng.usize(..noise.len())]);
        }
        let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
        let labels = TableModel::shipped().label(&lines);
        for table in TableModel::shipped().tables(&lines) {
            let headers = table.columns.iter().map(|it| it.super_headers.concat() + &it.header);
            let cells = table.rows.iter().flat_map(|row| &row.cells).map(|cell| cell.text.clone());
            let mut kept: Vec<char> = headers.chain(cells).collect::<String>().chars().collect();
            let mut rows: Vec<usize> =
                table.lines.unwrap().filter(|&at| labels[at].is_data()).collect();
            rows.retain(|&at| !lines[at].contains('\u{301}'));
            for c in rows
                .iter()
                .flat_map(|&at| lines[at].chars())
                .filter(|&c| c.is_ascii_alphanumeric() || c == '界')
            {
                let at = kept.iter().position(|&other| other == c);
                kept.swap_remove(
                    at.unwrap_or_else(|| panic!("{c} is lost from\n{}", lines.join("\n"))),
                );
            }
            checked += rows.len();
        }
        cardfill::unstable::segment::drafts_from_paste(&lines.join("\n")).unwrap();
    }
    assert!(checked > 300, "{checked}");
}

#[test]
fn a_trained_model_learns_its_data_and_the_first_format_still_opens() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("timber.model");
    let model = model.to_str().unwrap();
    let trained =
        run(&["train", "tables", TIMBER, TIMBER, TIMBER, "--invented", "0", "-o", model], "");
    assert_eq!(trained.status, 0, "{}", trained.messages);
    for model in [model, "tests/fixtures/tables-v1.model"] {
        let figures = run(&["eval", "tables", TIMBER, "--model", model], "").out;
        assert!(
            figures.lines().last().unwrap().starts_with("lines=15 accuracy=100.00 "),
            "{figures}"
        );
    }
}

#[test]
fn the_comparison_scores_the_four_models_of_the_paper() {
    let figures = run(&["eval", "tables", TIMBER, "--compare", TIMBER], "").out;
    for name in ["HMM", "maximum entropy", "CRF, binary", "CRF, continuous"] {
        let line = figures.lines().find_map(|line| line.strip_prefix(name)).unwrap();
        let accuracy: f32 = line.split_whitespace().next().unwrap().parse().unwrap();
        assert!(accuracy > 50.0, "{figures}");
    }
    assert!(LineLabel::all().all(|label| figures.contains(&label.to_string())));
}
