//! Tables of people become contacts, and nothing else does.

use cardfill::Label::{
    self, City, Company, Department, Email, Fax, FirstName, JobTitle, LastName, Mobile, WorkPhone,
};
use cardfill::Parser;
use cardfill::unstable::contact::{Draft, Reader};
use cardfill::unstable::segment::{Finder, drafts_from_paste};
use cardfill::unstable::text::slice;
use serde_json::{Value, json};

use super::run;

const HEADER: [&str; 4] = ["Name", "Job title", "Phone", "E-mail"];
const PEOPLE: [[&str; 5]; 5] = [
    ["Priya", "Raman", "Finance Director", "+44 20 7946 0321", "priya@tidewell.example"],
    ["Owen", "Pritchard", "Senior Buyer", "", "owen@tidewell.example"],
    ["Hunter", "Cook", "Driver", "+44 20 7946 0323", "hcook@tidewell.example"],
    ["Xiaoling", "Zhou", "Analyst", "+44 20 7946 0324", ""],
    ["José", "Ibáñez", "Head of Design", "+44 20 7946 0325", "jose@tidewell.example"],
];
const SIGNATURE: &str =
    "Renée Castellanos\nOperations Manager\nBrightwater Foods, Inc.\nTel: (503) 555-0142";

/// For each contact of a paste, its values of these labels with `|` between them.
fn read(paste: &str, labels: &[Label]) -> Vec<String> {
    let mut reader = Reader::new(Parser::new());
    let values = |draft: Draft| {
        let record = reader.read(&draft).unwrap().record;
        labels.iter().map(|&label| record.values(label).join("; ")).collect::<Vec<_>>().join("|")
    };
    drafts_from_paste(paste).unwrap().into_iter().map(values).collect()
}

/// The rows in fixed columns, with tabs, with pipes, in Markdown and in HTML.
fn layouts(rows: &[Vec<String>], has_header: bool) -> [String; 5] {
    let lines = |line: &dyn Fn(&[String]) -> String| -> Vec<String> {
        rows.iter().map(|row| line(row)).collect()
    };
    let mut markdown = lines(&|row| format!("| {} |", row.join(" | ")));
    if has_header {
        markdown.insert(1, "|---".repeat(rows[0].len()) + "|");
    }
    let html = lines(&|row| format!("<tr><td>{}</td></tr>", row.join("</td><td>")));
    [
        lines(&|row| row.iter().map(|cell| format!("{cell:20}")).collect()).join("\n"),
        lines(&|row| row.join("\t")).join("\n"),
        lines(&|row| row.join(" | ")).join("\n"),
        markdown.join("\n"),
        format!("<table>{}</table>", html.concat()),
    ]
}

#[test]
fn every_layout_gives_its_people_with_or_without_a_header() {
    let people = PEOPLE.map(|person| person.join("|"));
    for name in ["{first} {last}", "{last}, {first}", "{first}/{last}", "{last}/{first}"] {
        let row = |first: &str, last: &str, rest: &[&str]| -> Vec<String> {
            let name = name.replace("{first}", first).replace("{last}", last);
            name.split('/').chain(rest.iter().copied()).map(String::from).collect()
        };
        let header = if name.contains('/') {
            row("First name", "Surname", &HEADER[1..])
        } else {
            HEADER.map(String::from).into()
        };
        let mut rows = vec![header];
        rows.extend(PEOPLE.iter().map(|person| row(person[0], person[1], &person[2..])));
        for paste in [layouts(&rows, true), layouts(&rows[1..], false)].concat() {
            let tag = if paste.starts_with('<') { "<p>" } else { "" };
            let around = format!(
                "{tag}Hello,\n\nHere is the list that you asked for.\n\n{paste}\n\n{tag}It may be out of date.\n"
            );
            for paste in [&paste, &around] {
                assert_eq!(
                    read(paste, &[FirstName, LastName, JobTitle, WorkPhone, Email]),
                    people,
                    "{paste}"
                );
            }
        }
    }
}

#[test]
fn sections_and_wrapped_cells_reach_their_rows() {
    let sample = include_str!("../../../assets/samples/directory.txt");
    let people = [
        "Castellanos|Regional Sales Manager, Pacific Northwest|Sales",
        "Okafor|Account Executive|Sales",
        "van der Berg|Sales Assistant|Sales",
        "Nguyen|Laboratory Supervisor|Quality Assurance",
        "Park|Inspector|Quality Assurance",
    ];
    assert_eq!(read(sample, &[LastName, JobTitle, Department]), people);
    let quoted: String = sample.lines().map(|line| format!("> {line}\r\n")).collect();
    assert_eq!(read(&quoted, &[LastName, JobTitle, Department]), people);

    let fenced = format!("```text\n{}```", sample.replace("Okafor", "\x1b[32mOkafor\x1b[0m"));
    assert_eq!(read(&fenced, &[LastName, JobTitle, Department]), people);

    let drafts = drafts_from_paste(sample).unwrap();
    let row = drafts[2].row.as_ref().unwrap();
    let cells: Vec<_> =
        row.cells.iter().map(|it| (it.column, slice(&drafts[2].text, it.start, it.end))).collect();
    assert_eq!(
        cells,
        [
            (0, "van der Berg, Anna"),
            (1, "Sales Assistant"),
            (4, "Sales"),
            (3, "anna@brightwater.example")
        ]
    );
    assert!(drafts.iter().all(|draft| draft.row.as_ref().unwrap().table == row.table));
}

#[test]
fn a_department_may_be_a_row_a_title_or_a_column_that_names_it_once() {
    let people = ["Chen|Support", "Haddad|Support", "Fischer|Legal", "Moore|Legal"];
    for paste in [
        "Name\tTitle\tPhone\nSupport\t\t\nIvy Chen\tAgent\t555-0101\nOmar Haddad\tLead\t555-0102\n\
         Legal\t\t\nLena Fischer\tClerk\t555-0103\nJill Moore\tCounsel\t555-0104",
        "## Support\n\n|Name|Phone|\n|-|-|\n|Ivy Chen|555-0101|\n|Omar Haddad|555-0102|\n\n\
         ## Legal\n\n|Name|Phone|\n|-|-|\n|Lena Fischer|555-0103|\n|Jill Moore|555-0104|",
        "Team       Name           Phone\nSupport    Ivy Chen       555-0101\n           Omar Haddad    555-0102\n\
         Legal      Lena Fischer   555-0103\n           Jill Moore     555-0104",
        "<table><tr><th colspan=2>Support<tr><td>Ivy Chen<td>555-0101<tr><td>Omar Haddad<td>555-0102\
         <tr><th colspan=2>Legal<tr><td>Lena Fischer<td>555-0103<tr><td>Jill Moore<td>555-0104</table>",
    ] {
        assert_eq!(read(paste, &[LastName, Department]), people, "{paste}");
    }
}

#[test]
fn a_record_may_take_two_lines() {
    let records = [
        "Margaret Olsen       (612) 555-0110    molsen@lakeside.example\nExecutive Director\n",
        "David Kim            (612) 555-0111    dkim@lakeside.example\nProgram Manager\n",
        "Fatima Hassan        (612) 555-0112    fhassan@lakeside.example\nTreasurer\n",
    ];
    for paste in [records.concat(), records.join("\n")] {
        let people = ["Olsen|Executive Director", "Kim|Program Manager", "Hassan|Treasurer"];
        assert_eq!(read(&paste, &[LastName, JobTitle]), people, "{paste}");
    }
}

#[test]
fn headings_say_what_the_cells_alone_cannot() {
    let paste = "Name\tVorname\tFirma\tHandy\tFax\tTelefon\tExt.\n\
                 Werner\tThomas\tKranich\t0171 5550123\t030 555019\t030 555010\t12";
    let labels = [FirstName, LastName, Company, Mobile, Fax, WorkPhone];
    assert_eq!(
        read(paste, &labels),
        ["Thomas|Werner|Kranich|0171 5550123|030 555019|030 555010 x12"]
    );
}

#[test]
fn a_sheet_of_staff_keeps_its_other_columns() {
    let sheet = "ID,Last name,First name,Cell,Manager\n7,Reyes,Marco,503-555-0199,Helen Marsh\n8,Young,May,,Helen Marsh\n";
    for sheet in [sheet.to_string(), sheet.replace(',', ";"), sheet.replace(',', "\t")] {
        let out = run(&["parse", "--from", "csv", "--to", "jsonl"], &sheet).out;
        let found: Vec<Value> = out.lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(
            found[0]["record"],
            json!({"first_name": ["Marco"], "last_name": ["Reyes"], "mobile": ["503-555-0199"]})
        );
        assert_eq!(found[1]["columns"], json!({"ID": "8", "Manager": "Helen Marsh"}));
        assert_eq!(read(&sheet, &[FirstName]), ["Marco", "May"], "{sheet}");
    }
    let quoted = "Name\tAddress\nAnn Lee\t\"18 Mill Lane\nSalem, OR 97301\"\nCarlos Mendez\t4 Oak St, Bend, OR 97701";
    assert_eq!(read(quoted, &[LastName, City]), ["Lee|Salem", "Mendez|Bend"]);
}

#[test]
fn a_message_gives_its_sender_and_then_its_table() {
    let body = format!(
        "Hi Sam,\n\nThese three will be on site on Tuesday:\n\nLuis Ortega      Foreman        555-201-3344\n\
         Dana Kowalski    Electrician    555-201-3345\nPete Small       Apprentice     555-201-3346\n\nThanks,\n{SIGNATURE}"
    );
    let message =
        format!("From: Renée Castellanos <renee@brightwater.example>\nSubject: Crew\n\n{body}");
    for paste in [body, message] {
        assert_eq!(
            read(&paste, &[LastName]),
            ["Castellanos", "Ortega", "Kowalski", "Small"],
            "{paste}"
        );
    }
}

#[test]
fn what_only_looks_like_a_directory_is_left_alone() {
    let finder = Finder::default();
    for text in [
        "Ann Lee                  Tel:    555-0100\nSales Director           Fax:    555-0101\n\
         Morgan Hill Tools        Mobile: 555-0102\n18 Mill Lane             Home:   555-0103\nSalem OR                 Pager:  555-0104",
        "Ann Lee           555-0100\nMorgan Stanley    ann@example.org",
        "Ann Lee\tDirector\tAcme Tools\t555-0100\tann@acme.example",
        "Ann Lee | Director\nAcme Tools | 555-0100\n\nCarlos Mendez | Engineer\nNorthwind | 555-0101",
        "Ann Lee\nLondon      +44 20 7946 0321\nParis       +33 1 99 00 12 34\nNew York    +1 212 555 0100",
        "Name            Team      Goals   Assists\nAnn Lee         Reds      12      4\nCarlos Mendez   Blues     9       7",
        "To: Ann Lee <ann@example.org>, Carlos Mendez <cm@example.org>,\nRuth Abrams <ruth@example.org>, Ken Moore <ken@example.org>,\n\
         Jill Stone <jill@example.org>, Omar Haddad <omar@example.org>",
        &format!(
            "Hi Owen,\n\nClient     Margin call\nNorth      $3,500,000\nSouth      $1,250,000\n\nBest,\n{SIGNATURE}"
        ),
    ] {
        let drafts = finder.in_text(text).unwrap().drafts;
        assert!(drafts.iter().all(|draft| draft.row.is_none()), "{text}");
    }
    let layout = "<table><tr><td>Ann Lee<td>T: 555-0100<tr><td>Sales Director<td>M: 555-0101\
                  <tr><td>Acme Tools<td>ann@acme.example</table>";
    assert_eq!(finder.in_html(layout).unwrap().drafts.len(), 1);
}

#[test]
fn headings_over_names_and_phones_make_a_directory_however_odd_its_cells() {
    let paste = "\
Name              Phone    M/S     Office
Maria Okafor        4-0101 258-6   N258/134
Samuel Moore               226-3   N226/105
                           samuel.moore@example.org
Grace Rossi         4-0102 233-18  N233/240
Victor Chen         4-0103 T041-3  TA20/155";
    let people = ["Okafor|", "Moore|samuel.moore@example.org", "Rossi|", "Chen|"];
    assert_eq!(read(paste, &[LastName, Email]), people);
}
