//! Staff directories and lists of attendees, filled with invented contacts.

use super::builder::DocumentBuilder;
use super::listing::{self, Section};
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

pub fn write(builder: &mut DocumentBuilder) {
    let mut columns: Vec<&str> =
        COLUMNS.iter().filter(|it| builder.chance(it.1)).map(|it| it.0).collect();
    if columns.is_empty() || builder.chance(0.12) {
        columns = vec![builder.pick(&["email", "work_phone"])];
    }
    if builder.chance(0.3) {
        builder.rng.shuffle(&mut columns);
    }
    let name: &[&str] = builder.pick(&[
        &["name"][..],
        &["name"],
        &["name"],
        &["name"],
        &["first_name", "last_name"],
        &["last_name", "first_name"],
    ]);
    let at = usize::from(builder.chance(0.1));
    columns.splice(at..at, name.iter().copied());

    let (is_inverted, sparseness) = (builder.chance(0.25), builder.pick(&[0.0, 0.0, 0.1, 0.25]));
    let count = builder.pick(&[1, 1, 1, 2, 3, 4]);
    let section = |_| {
        let rows = builder.rng.usize(if count == 1 { 2..14 } else { 1..6 });
        let rows = (0..rows).map(|_| row(builder, &columns, is_inverted, sparseness)).collect();
        Section { name: (count > 1).then(|| builder.word("section").into()), rows }
    };
    let sections: Vec<Section> = (0..count).map(section).collect();
    let is_upper = builder.chance(0.2);
    let heading = |column: &&str| {
        let heading = builder.word(column);
        if is_upper { heading.to_uppercase() } else { heading.into() }
    };
    let header: Vec<String> = columns.iter().map(heading).collect();

    introduce(builder);
    let has_header = builder.chance(0.6);
    listing::write(builder, has_header.then_some(&header), &sections);
    if builder.chance(0.15) {
        let afterword = builder.word("afterword");
        builder.blanks(1..=1);
        builder.line(TableCaption, 0, afterword);
    }
}

fn introduce(builder: &mut DocumentBuilder) {
    let title = builder.word("directory_title");
    match builder.rng.usize(..13) {
        0 | 8 => builder.line(Title, 0, &format!("{title}:")),
        1 => builder.centred(Title, builder.width, &title.to_uppercase()),
        2 => {
            let text = format!("{} - {title} {}", builder.cased(1, 1..=2), builder.year());
            builder.line(Title, 0, &text);
        }
        3 => {
            builder.line(Title, 0, title);
            builder.line(Title, 0, &"=".repeat(title.len()));
        }
        4 => {
            let mark = builder.pick(&["#", "4.", "Appendix B.", "7.2 "]);
            builder.line(Title, 0, &format!("{mark} {title}"));
        }
        7 => builder.line(Title, builder.margin, title),
        5 | 6 => {
            let introduction = builder.word("introduction");
            builder.line(NonTable, builder.margin, introduction);
        }
        _ => return,
    }
    let blanks = builder.pick(&[0, 1, 1, 1]);
    builder.page.push_blanks(blanks);
}

/// The first value with this label in any of a few invented contacts.
fn value(builder: &mut DocumentBuilder, person: &Example, label: Label) -> String {
    let of = |contact: &Example| {
        let span = contact.spans.iter().find(|span| span.label == label)?;
        Some(slice(&contact.text, span.start, span.end).to_string())
    };
    of(person).or_else(|| (0..20).find_map(|_| of(&invent(builder.rng)))).unwrap_or_default()
}

fn row(
    builder: &mut DocumentBuilder,
    columns: &[&str],
    is_inverted: bool,
    sparseness: f32,
) -> Vec<String> {
    let person = invent(builder.rng);
    let [first, last] =
        [Label::FirstName, Label::LastName].map(|label| value(builder, &person, label));
    let cell = |column: &&str| match *column {
        "name" if is_inverted => format!("{last}, {first}"),
        "name" if columns.len() == 2 && sparseness > 0.0 => {
            format!("{first} {last}, {}", value(builder, &person, Label::Company))
        }
        "name" => format!("{first} {last}"),
        "first_name" => first.clone(),
        "last_name" => last.clone(),
        _ if builder.chance(sparseness) => builder.pick(&["", "", "", "-"]).into(),
        "email" => format!("{}.{}@{}.example", fold(&first), fold(&last), builder.word("noun")),
        "department" => builder.word("section").into(),
        "extension" => builder.rng.usize(100..5000).to_string(),
        "room" => format!("{}{}", builder.pick(&["", "B", "Room "]), builder.rng.usize(1..400)),
        "notes" => if builder.chance(0.4) { builder.word("remark") } else { "" }.into(),
        label => label.parse().map_or(String::new(), |label| value(builder, &person, label)),
    };
    columns.iter().map(cell).collect()
}
