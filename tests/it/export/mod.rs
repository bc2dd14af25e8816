//! Every export format, written by the real program and read back by an independent parser.

mod files;
mod readers;
mod round_trip;

use std::fs;

use crate::cards::{Desk, MAVIS, card, fixture};
use cardfill::Label;
use cardfill::unstable::book::Merge;
use cardfill::unstable::contact::{Extra, fields_of, read_examples};
use cardfill::unstable::export::{
    Exporter, Format, Item, Mapping, Options, Overwrite, Sink, spreadsheet_row,
};
use readers::Row;

const HEADER: &str = "title,first_name,middle_name,last_name,nickname,suffix,job_title,department,\
    company,street,city,state,postal_code,country,work_phone,direct_phone,home_phone,mobile,fax,\
    pager,email,web,im\n";

/// More of everything than any format has slots for.
const FULL: &str = r#"{title|Dr.} {first_name|Zoë} {middle_name|Q.} {last_name|Núñez} {nickname|Zo}
{suffix|PhD} {suffix|PE} {job_title|Head, "R&D"} {department|Kilns} {department|Glazes}
{company|Alder; Birch \ Co.} {company|Pine Trust}
{work_phone|+1 503 555 0100 x12} {work_phone|503-555-0101} {direct_phone|503-555-0102}
{home_phone|503-555-0103} {mobile|+1 503 555 0104} {mobile|+44 7700 900105} {fax|503-555-0106}
{pager|503-555-0107} {email|z1@alder.example} {email|z2@alder.example} {email|z3@alder.example}
{email|z4@alder.example} {web|https://alder.example/?a=1&b} {web|pine.example} {im|@zoe}
{street|18 Mill Lane} {street|Suite 4} {city|Salem} {state|OR} {postal_code|97301}

{street|Große Straße 5} {city|Köln} {country|Deutschland}

{city|Lund} {postal_code|222 21}"#;

fn exported(contacts: &[&str], options: &str) -> String {
    Desk::with(contacts).run(&format!("export {options}"), 0).0
}

fn assert_cells(row: &Row, expected: &[(&str, &str)]) {
    for (heading, cell) in expected {
        assert_eq!(row[*heading], *cell, "{heading}");
    }
}

#[test]
fn an_empty_book_gives_a_valid_empty_export() {
    assert_eq!(Desk::with(&[]).run("export", 0).0, HEADER);
    assert_eq!(exported(&[], "--to json"), "[]\n");
    assert_eq!(readers::csv(&exported(&[], "--to google")), []);
    assert_eq!(exported(&[], "--to vcard"), "");
}

#[test]
fn plain_csv_joins_values_and_keeps_addresses_aligned() {
    let text = exported(&[FULL, MAVIS], "--to csv");
    assert!(text.starts_with(HEADER) && text.contains(r#","PhD; PE","#));
    let rows = readers::csv(&text);
    let expected = [
        ("job_title", r#"Head, "R&D""#),
        ("street", "18 Mill Lane, Suite 4; Große Straße 5; "),
        ("city", "Salem; Köln; Lund"),
        ("postal_code", "97301; ; 222 21"),
        ("country", "; Deutschland; "),
        ("mobile", "'+1 503 555 0104; +44 7700 900105"),
        ("im", "'@zoe"),
    ];
    assert_cells(&rows[0], &expected);
    assert_cells(&rows[1], &[("work_phone", "(503) 555-0100"), ("city", "")]);
}

#[test]
fn google_csv_has_a_group_for_each_value() {
    let rows = readers::csv(&exported(&[MAVIS, FULL], "--to google"));
    let expected = [
        ("Name Prefix", "Dr."),
        ("Name Suffix", "PhD, PE"),
        ("Organization Name", r"Alder; Birch \ Co."),
        ("E-mail 4 - Value", "z4@alder.example"),
        ("Phone 1 - Value", "+1 503 555 0100 x12"),
        ("Phone 5 - Label", "Mobile"),
        ("Phone 5 - Value", "+44 7700 900105"),
        ("Phone 7 - Label", "Work Fax"),
        ("Address 1 - Street", "18 Mill Lane\nSuite 4"),
        ("Address 2 - Country", "Deutschland"),
        ("Address 3 - Postal Code", "222 21"),
        ("Website 2 - Value", "pine.example"),
        ("Notes", "Company: Pine Trust\nHandle: @zoe"),
    ];
    assert_cells(&rows[1], &expected);
    assert_cells(&rows[0], &[("Phone 1 - Value", "(503) 555-0100"), ("Phone 2 - Value", "")]);
}

#[test]
fn outlook_csv_fills_its_slots_and_notes_the_rest() {
    let private = "{first_name|Bo} {home_phone|555 0101} {city|Bend}";
    let (out, err) = Desk::with(&[FULL, private]).run("export --to outlook", 0);
    let rows = readers::csv(&out);
    let notes = "Company: Pine Trust\nWork phone: 503-555-0101\nDirect phone: 503-555-0102\nMobile: +44 7700 900105\n\
        E-mail: z4@alder.example\nWeb: pine.example\nAddress: Lund, 222 21";
    let expected = [
        ("Title", "Dr."),
        ("Business Phone", "503-555-0102"),
        ("Business Phone 2", "+1 503 555 0100 x12"),
        ("Mobile Phone", "+1 503 555 0104"),
        ("Business Street", "18 Mill Lane\nSuite 4"),
        ("Business Postal Code", "97301"),
        ("Other Country/Region", "Deutschland"),
        ("Notes", notes),
    ];
    assert_cells(&rows[0], &expected);
    assert_cells(&rows[1], &[("Home City", "Bend"), ("Business City", ""), ("Notes", "")]);
    assert_eq!(rows[0].len(), 61);
    assert!(err.starts_with("7 values went to the notes"), "{err}");
}

#[test]
fn vcards_keep_types_and_escape_and_fold_their_text() {
    let long = "Ωμέγα 株式会社 x ".repeat(30) + "Ltd";
    let desk = Desk::with(&[FULL, &format!("{{company|{long}}}")]);
    let cards = readers::vcards(&desk.run("export --to vcard", 0).0);
    let uid = format!("UID {}", desk.book().entries().next().unwrap().unwrap().uid);
    for expected in [
        "VERSION 3.0",
        &uid,
        "N Núñez|Zoë|Q.|Dr.|PhD, PE",
        "FN Zoë Q. Núñez",
        r"ORG Alder; Birch \ Co.|Kilns|Glazes",
        "TEL WORK VOICE +1%20503%20555%200100%20x12 +1 503 555 0100,12",
        "URL pine.example https://pine.example",
        "TEL CELL +44 7700 900105",
        "TEL WORK FAX 503-555-0106",
        "EMAIL INTERNET WORK z4@alder.example",
        "ADR WORK ||18 Mill Lane\nSuite 4|Salem|OR|97301|",
        "ADR WORK ||Große Straße 5|Köln|||Deutschland",
        "NOTE Company: Pine Trust\nHandle: @zoe",
    ] {
        assert!(cards[0].iter().any(|line| line == expected), "{expected} in {:#?}", cards[0]);
    }
    assert!(cards[1].contains(&format!("FN {long}")), "{:?}", cards[1]);
}

#[test]
fn no_format_loses_a_value() {
    let cells = |text: &str| readers::csv(text).remove(0).into_values().collect::<Vec<_>>();
    for format in ["csv", "google", "outlook", "vcard"] {
        let text = exported(&[FULL], &format!("--to {format}"));
        let values = if format == "vcard" { readers::vcards(&text).concat() } else { cells(&text) };
        for field in fields_of(&card(FULL).record) {
            assert!(
                values.iter().any(|it| it.replace("%20", " ").contains(&field.value)),
                "{format}: {field:?}"
            );
        }
    }
}

#[test]
fn json_and_training_data_hold_both_pastes_of_a_merge() {
    let desk = Desk::with(&[MAVIS]);
    let saved = desk.book().entries().next().unwrap().unwrap();
    desk.book().change(|writer| writer.merge(&Merge::new(&saved, &card(FULL)))).unwrap();
    for (format, root) in [("json", "$[0]"), ("jsonl", "$")] {
        let text = desk.run(&format!("export --to {format}"), 0).0;
        let at = |path: &str| readers::json(&text, &format!("{root}.{path}")).unwrap();
        assert_eq!(at("id"), saved.uid);
        assert_eq!(at("record.addresses[1].city[0]"), "Köln");
        assert_eq!(at("record.email[4]"), "mavis@alder.example");
        assert_eq!((at("text"), at("spans[1].end")), (card(FULL).draft.text, "7".into()));
        assert_eq!(at("earlier[0].text"), saved.card.draft.text);
    }
    desk.run("export --to training -o mine.jsonl", 0);
    let examples = read_examples(&desk.path("mine.jsonl")).unwrap();
    assert_eq!(examples.iter().map(|it| it.to_markup()).collect::<Vec<_>>(), [FULL, MAVIS]);
}

#[test]
fn no_cell_can_run_as_a_formula() {
    let formulas = ["=1+1", "+SUM(A1)", "-2+3", "@SUM(A1)", "＝1+1", "x;=1+1", "+1 555+A1", "+1 x"];
    let in_every_field = |formula: &&str| -> String {
        Label::fields().map(|label| format!("{{{label}|{formula}}}\n")).collect()
    };
    let contacts: Vec<String> = formulas.iter().map(in_every_field).collect();
    let desk = Desk::with(&contacts.iter().map(String::as_str).collect::<Vec<_>>());
    fs::copy(fixture("mapping-v1.toml"), desk.path("crm.toml")).unwrap();
    let mut cells: Vec<String> = Vec::new();
    for options in ["--to csv", "--to google", "--to outlook", "--columns crm.toml"] {
        let rows = readers::csv(&desk.run(&format!("export {options}"), 0).0);
        assert_eq!(rows.len(), formulas.len());
        cells.extend(rows.into_iter().flat_map(Row::into_values));
    }
    for contact in &contacts {
        cells.extend(spreadsheet_row(&card(contact).record).split('\t').map(String::from));
    }
    for part in cells.iter().flat_map(|cell| cell.split(';')) {
        assert!(!part.starts_with(['=', '+', '-', '@', '＝']), "{part}");
    }
}

#[test]
fn the_clipboard_row_has_the_plain_columns() {
    let row = spreadsheet_row(&card("{title|\"Dr} {first_name|Bo} {mobile|+৮৮০ ১৭}").record);
    let cells: Vec<&str> = row.split('\t').collect();
    assert_eq!((cells.len(), cells[0], cells[1], cells[17]), (23, r#""""Dr""#, "Bo", "'+880 17"));
    assert_eq!(spreadsheet_row(&card("{postal_code|02134}").record).trim(), "'02134");
}

#[test]
fn phones_and_postcodes_have_ascii_digits_and_streets_keep_theirs() {
    let contact = "{street|सड़क ५} {postal_code|११०००१} {mobile|＋９１ ۹۸۷۶۵-౪౩౨౧౦}";
    for format in ["csv", "google", "outlook", "vcard", "json"] {
        let text = exported(&[contact], &format!("--to {format}")).replace("\r\n ", "");
        assert!(
            ["सड़क ५", "110001", "+91 98765-43210"].iter().all(|it| text.contains(it)),
            "{text}"
        );
    }
}

#[test]
fn e164_uses_the_contacts_country_and_never_guesses() {
    let cases = [
        ("{mobile|+44 (0)20 7946 0000}", "+442079460000"),
        ("{mobile|030 / 555 012 34} {country|Allemagne}", "+493055501234"),
        ("{mobile|030 55501234} {country|DE}", "+493055501234"),
        ("{mobile|06 5550 1234} {country|Italia}", "+390655501234"),
        ("{mobile|+39 06 5550 1234}", "+390655501234"),
        ("{mobile|+39 (0)35 555010}", "+39035555010"),
        ("{mobile|393 555 0100} {country|Italy}", "+393935550100"),
        ("{mobile|+7 812 555-01-00}", "+78125550100"),
        ("{mobile|8 (812) 555-01-00} {country|Russia}", "+78125550100"),
        ("{mobile|91555 50100} {country|India}", "+919155550100"),
        ("{mobile|011 15-5555-0100} {country|Argentina}", "+5491155550100"),
        ("{mobile|03-5555-0100} {country|日本}", "+81355550100"),
        ("{mobile|8 (495) 555-01-00} {country|Россия}", "+74955550100"),
        ("{mobile|০১৭১১-৫৫৫০১৯} {country|Bangladesh}", "+8801711555019"),
        ("{mobile|(503) 555-0100 ext. 12} {city|Salem} {state|OR}", "+15035550100 x12"),
        ("{mobile|1-416-555-0100} {country|Canada}", "+14165550100"),
        ("{mobile|020 7946 0000} {city|London}", "+442079460000"),
        ("{mobile|0033 1 99 00 12 34} {country|UK}", "+33199001234"),
        ("{mobile|020 7946 0001} {fax|+44 20 7946 0000}", "+442079460001"),
        ("{mobile|(503) 555-0100}", "(503) 555-0100"),
        ("{mobile|555-0100} {country|USA}", "555-0100"),
        ("{mobile|503-555-0100/0101} {country|USA}", "503-555-0100/0101"),
        ("{mobile|030 55501234/35} {country|DE}", "030 55501234/35"),
        ("{mobile|1-800-FLOWERS} {country|USA}", "1-800-FLOWERS"),
    ];
    let desk = Desk::with(&cases.map(|case| case.0));
    let mobiles = |options: &str| -> (Vec<String>, String) {
        let (out, err) = desk.run(&format!("export --to outlook {options}"), 0);
        (readers::csv(&out).into_iter().map(|row| row["Mobile Phone"].clone()).collect(), err)
    };
    let (found, remark) = mobiles("--e164");
    assert_eq!(found, cases.map(|case| case.1));
    assert!(remark.starts_with("5 phone numbers stayed as written"), "{remark}");
    let assuming_us = cases.map(|case| case.1.replace("(503) 555-0100", "+15035550100"));
    assert_eq!(mobiles("--e164 --country us").0, assuming_us);
}

#[test]
fn the_first_format_of_mappings_still_works_in_utf8_and_utf16() {
    let desk = Desk::with(&[FULL, MAVIS]);
    let source = fs::read_to_string(fixture("mapping-v1.toml")).unwrap();
    let windows = format!("\u{feff}{}", source.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [source.into_bytes(), windows.into_bytes(), utf16] {
        fs::write(desk.path("crm.toml"), bytes).unwrap();
        let text = desk.run("export --columns crm.toml", 0).0;
        assert!(text.starts_with("Name,Salutation,Account,Phone,"), "{text}");
        let rows = readers::csv(&text);
        let expected = [
            ("Name", "Zoë Q. Núñez"),
            ("Salutation", "Dr. Núñez"),
            ("Phone", "+1 503 555 0104"),
            ("Second e-mail", "z2@alder.example"),
            ("Address", "18 Mill Lane, Suite 4, Salem, OR, 97301"),
            ("Città", "Köln"),
            ("Source", "Signature"),
        ];
        assert_cells(&rows[0], &expected);
        let notes = &rows[0]["Description"];
        assert!(notes.contains("Mobile: +44 7700 900105") && !notes.contains("0104"), "{notes}");
        assert_cells(&rows[1], &[("Phone", "(503) 555-0100"), ("Description", "")]);
    }
}

#[test]
fn a_mapping_without_notes_says_what_it_leaves_out() {
    let desk = Desk::with(&[MAVIS]);
    let mapping = "delimiter = ';'\n[columns]\nB = 'last_name'\nA = 'email'";
    fs::write(desk.path("crm.toml"), mapping).unwrap();
    let (out, err) = desk.run("export --columns crm.toml", 0);
    assert_eq!(out, "B;A\nWood;mavis@alder.example\n");
    assert!(err.starts_with("3 values had no column"), "{err}");
}

#[test]
fn a_faulty_mapping_names_the_line_and_the_cause() {
    for (source, message) in [
        ("[columns]\nA = 'email'\nB = 'emial'", "line 3: column \"B\": unknown field \"emial\""),
        ("[columns]\nA = 'email.0'", "unknown field"),
        ("[columns]\nA = email", "line 2"),
        ("[columns]\nA = ['email']", "first_of"),
        ("[columns]\nTel.Nr = 'fax'", "in quotes"),
        ("[columns]\nA = { join = ['notes'] }", "a column to itself"),
        ("[colums]\nA = 'email'", "colums"),
        ("delimiter = 'ab'", "delimiter"),
        ("", "no columns"),
        ("version = 2\nfuture = true", "newer cardfill"),
    ] {
        let error = Mapping::parse(source).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn extra_columns_pass_through_every_format() {
    let (desk, record) = (Desk::empty(), card(MAVIS).record);
    let extras = [("id", "-5"), ("email", "=A1"), ("memo", "one\nEND:VCARD")];
    let written = |format: Format| {
        let extra_columns = ["id", "email", "memo", "absent"].map(String::from).to_vec();
        let sink = Sink::file(&desk.path("out"), Overwrite::Yes).unwrap();
        let options = Options { format, extra_columns, ..Options::default() };
        let mut exporter = Exporter::new(sink, options).unwrap();
        exporter
            .write(&Item {
                extras: extras.map(|it| Extra::new(it.0, it.1)).into(),
                ..Item::new(&record)
            })
            .unwrap();
        exporter.finish().unwrap();
        fs::read_to_string(desk.path("out")).unwrap().replace('\u{feff}', "")
    };
    let expected = [("id", "-5"), ("input_email", "'=A1"), ("memo", extras[2].1), ("absent", "")];
    assert_cells(&readers::csv(&written(Format::Csv))[0], &expected);
    let notes = "id: -5\nemail: =A1\nmemo: one\nEND:VCARD";
    for format in [Format::Google, Format::Outlook] {
        assert_cells(&readers::csv(&written(format))[0], &[("Notes", notes)]);
    }
    assert!(readers::vcards(&written(Format::Vcard))[0].contains(&format!("NOTE {notes}")));
    assert_eq!(readers::json(&written(Format::Jsonl), "$.columns.email").unwrap(), "=A1");
    assert_eq!(written(Format::Vcard), written(Format::Vcard), "a derived UID is repeatable");
}

#[test]
fn a_workbook_holds_every_value_as_text() {
    use calamine::{Data, Reader};

    let desk =
        Desk::with(&["{company|=A1 & <b>_x0041_} {postal_code|02134} {mobile|+15035550100}"]);
    desk.run("export -o out.xlsx", 0);
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(desk.path("out.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Contacts").unwrap();
    let cells: Vec<&Data> =
        sheet.used_cells().filter(|cell| cell.0 == 1).map(|cell| cell.2).collect();
    let expected = ["=A1 & <b>_x0041_", "02134", "+15035550100"].map(|it| Data::String(it.into()));
    assert_eq!(cells, expected.each_ref());
    assert!(desk.run("export -o out.xls", 2).1.contains(".xlsx"));
}

#[test]
fn options_that_contradict_each_other_are_bad_usage() {
    let desk = Desk::with(&[MAVIS]);
    for options in [
        "--to tree",
        "--split",
        "--split -o -",
        "--split -o out --to csv",
        "--columns crm.toml --to vcard",
        "--country US",
        "--e164 --country Qzxqzx",
    ] {
        assert_eq!(desk.run(&format!("export {options}"), 2).0, "");
    }
    assert_eq!(desk.files(""), ["book"]);
}

#[test]
fn completions_and_the_manual_know_the_options() {
    let desk = Desk::empty();
    for shell in ["bash", "zsh", "fish"] {
        let script = desk.run(&format!("completions {shell}"), 0).0;
        assert!(script.contains("e164") && script.contains("outlook"), "{shell}");
    }
    let page = desk.run("man", 0).0;
    assert!(page.contains(".TH cardfill 1") && page.contains(".SS \"cardfill export\""));
    assert!(page.contains(r"\-\-e164"));
}
