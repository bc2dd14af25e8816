//! Staff directories and lists of attendees, filled with invented contacts.

use super::listing::{self, Section};
use super::pen::Pen;
use crate::contact::{Example, Label};
use crate::synth::contacts::invent;
use crate::tables::LineLabel::{NonTable, TableCaption, Title};
use crate::text::{fold, slice};

/// The columns that may follow the name, each named as its list of headings is, with its odds.
const COLUMNS: [(&str, f32); 10] = [
    ("job_title", 0.5),
    ("department", 0.2),
    ("company", 0.3),
    ("city", 0.12),
    ("room", 0.12),
    ("work_phone", 0.75),
    ("extension", 0.12),
    ("mobile", 0.2),
    ("email", 0.8),
    ("notes", 0.08),
];

pub fn write(pen: &mut Pen) {
    let mut columns: Vec<&str> =
        COLUMNS.iter().filter(|it| pen.chance(it.1)).map(|it| it.0).collect();
    if columns.is_empty() || pen.chance(0.12) {
        columns = vec![pen.pick(&["email", "work_phone"])];
    }
    if pen.chance(0.3) {
        pen.rng.shuffle(&mut columns);
    }
    let name: &[&str] = pen.pick(&[
        &["name"][..],
        &["name"],
        &["name"],
        &["name"],
        &["first_name", "last_name"],
        &["last_name", "first_name"],
    ]);
    let at = usize::from(pen.chance(0.1));
    columns.splice(at..at, name.iter().copied());

    let (is_inverted, sparseness) = (pen.chance(0.25), pen.pick(&[0.0, 0.0, 0.1, 0.25]));
    let count = pen.pick(&[1, 1, 1, 2, 3, 4]);
    let section = |_| {
        let rows = pen.rng.usize(if count == 1 { 2..14 } else { 1..6 });
        let rows = (0..rows).map(|_| row(pen, &columns, is_inverted, sparseness)).collect();
        Section { name: (count > 1).then(|| pen.word("section").into()), rows }
    };
    let sections: Vec<Section> = (0..count).map(section).collect();
    let is_upper = pen.chance(0.2);
    let heading = |column: &&str| {
        let heading = pen.word(column);
        if is_upper { heading.to_uppercase() } else { heading.into() }
    };
    let header: Vec<String> = columns.iter().map(heading).collect();

    introduce(pen);
    let has_header = pen.chance(0.6);
    listing::write(pen, has_header.then_some(&header), &sections);
    if pen.chance(0.15) {
        let afterword = pen.word("afterword");
        pen.blanks(1..=1);
        pen.line(TableCaption, 0, afterword);
    }
}

fn introduce(pen: &mut Pen) {
    let title = pen.word("directory title");
    match pen.rng.usize(..13) {
        0 | 8 => pen.line(Title, 0, &format!("{title}:")),
        1 => pen.centred(Title, pen.width, &title.to_uppercase()),
        2 => {
            let text = format!("{} - {title} {}", pen.cased(1, 1..=2), pen.year());
            pen.line(Title, 0, &text);
        }
        3 => {
            pen.line(Title, 0, title);
            pen.line(Title, 0, &"=".repeat(title.len()));
        }
        4 => {
            let mark = pen.pick(&["#", "4.", "Appendix B.", "7.2 "]);
            pen.line(Title, 0, &format!("{mark} {title}"));
        }
        7 => pen.line(Title, pen.margin, title),
        5 | 6 => {
            let introduction = pen.word("introduction");
            pen.line(NonTable, pen.margin, introduction);
        }
        _ => return,
    }
    let blanks = pen.pick(&[0, 1, 1, 1]);
    pen.page.push_blanks(blanks);
}

/// The first value with this label in any of a few invented contacts.
fn value(pen: &mut Pen, person: &Example, label: Label) -> String {
    let of = |contact: &Example| {
        let span = contact.spans.iter().find(|span| span.label == label)?;
        Some(slice(&contact.text, span.start, span.end).to_string())
    };
    of(person).or_else(|| (0..20).find_map(|_| of(&invent(pen.rng)))).unwrap_or_default()
}

fn row(pen: &mut Pen, columns: &[&str], is_inverted: bool, sparseness: f32) -> Vec<String> {
    let person = invent(pen.rng);
    let [first, last] = [Label::FirstName, Label::LastName].map(|label| value(pen, &person, label));
    let cell = |column: &&str| match *column {
        "name" if is_inverted => format!("{last}, {first}"),
        "name" if columns.len() == 2 && sparseness > 0.0 => {
            format!("{first} {last}, {}", value(pen, &person, Label::Company))
        }
        "name" => format!("{first} {last}"),
        "first_name" => first.clone(),
        "last_name" => last.clone(),
        _ if pen.chance(sparseness) => pen.pick(&["", "", "", "-"]).into(),
        "email" => format!("{}.{}@{}.example", fold(&first), fold(&last), pen.word("noun")),
        "department" => pen.word("section").into(),
        "extension" => pen.rng.usize(100..5000).to_string(),
        "room" => format!("{}{}", pen.pick(&["", "B", "Room "]), pen.rng.usize(1..400)),
        "notes" => if pen.chance(0.4) { pen.word("remark") } else { "" }.into(),
        label => label.parse().map_or(String::new(), |label| value(pen, &person, label)),
    };
    columns.iter().map(cell).collect()
}
