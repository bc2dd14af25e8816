//! CSV in the layout that Google Contacts exports.
//!
//! After the fixed columns come numbered groups, as many of each kind as the fullest contact needs.
//! The heading is therefore known only at the end, and until then the rows wait in a spool.

use std::io;

use super::slots::{Slots, place_extras};
use super::spool::Spool;
use super::table::{Cell, Dialect, Table};
use super::{Item, Sink};
use crate::contact::Label;

const FIXED: [(&str, Option<Label>); 17] = [
    ("First Name", Some(Label::FirstName)),
    ("Middle Name", Some(Label::MiddleName)),
    ("Last Name", Some(Label::LastName)),
    ("Phonetic First Name", None),
    ("Phonetic Middle Name", None),
    ("Phonetic Last Name", None),
    ("Name Prefix", Some(Label::Title)),
    ("Name Suffix", Some(Label::Suffix)),
    ("Nickname", Some(Label::Nickname)),
    ("File As", None),
    ("Organization Name", Some(Label::Company)),
    ("Organization Title", Some(Label::JobTitle)),
    ("Organization Department", Some(Label::Department)),
    ("Birthday", None),
    ("Notes", None),
    ("Photo", None),
    ("Labels", None),
];
const NOTES: usize = 14;
const LABELS: usize = 16;

#[rustfmt::skip]
const GROUPS: [(&str, &[&str]); 4] = [
    ("E-mail", &["Label", "Value"]),
    ("Phone", &["Label", "Value"]),
    ("Address", &["Label", "Formatted", "Street", "City", "PO Box", "Region", "Postal Code", "Country", "Extended Address"]),
    ("Website", &["Label", "Value"]),
];

/// Google keeps a label that it does not know, such as `Direct`, as a custom one.
const PHONES: [(Label, &str); 6] = [
    (Label::WorkPhone, "Work"),
    (Label::DirectPhone, "Direct"),
    (Label::Mobile, "Mobile"),
    (Label::HomePhone, "Home"),
    (Label::Fax, "Work Fax"),
    (Label::Pager, "Pager"),
];

/// The fixed cells, and those of each kind of group.
type Row = (Vec<Cell>, [Vec<Cell>; 4]);

pub struct Google {
    sink: Sink,
    spool: Spool<Row>,
    /// The most cells that a row has in each kind of group.
    widths: [usize; 4],
}

impl Google {
    pub fn new(sink: Sink) -> Google {
        Google { sink, spool: Spool::new(), widths: GROUPS.map(|(_, columns)| columns.len()) }
    }

    /// Returns how many values went to the notes.
    pub fn write(&mut self, item: &Item) -> io::Result<usize> {
        let mut slots = Slots::new(item.record);
        let groups = groups(&mut slots, item);
        let cell = |(_, label): (_, Option<Label>)| {
            label.map_or(Cell::default(), |label| Cell::text(&slots.single(label)))
        };
        let mut fixed = FIXED.map(cell).to_vec();
        let is_free = |heading: &str| {
            FIXED.contains(&(heading, None))
                && heading != FIXED[NOTES].0
                && heading != FIXED[LABELS].0
        };
        let extras = place_extras(&item.extras, &FIXED.map(|it| it.0), is_free, &mut fixed);
        fixed[NOTES] = Cell::text(&slots.notes(&item.notes, extras.into_iter()));
        fixed[LABELS] = Cell::text(&item.tags.join(" ::: "));
        for (width, cells) in self.widths.iter_mut().zip(&groups) {
            *width = cells.len().max(*width);
        }
        self.spool.push(&(fixed, groups))?;
        Ok(slots.left_over())
    }

    pub fn finish(self) -> io::Result<()> {
        let mut headings: Vec<String> = FIXED.iter().map(|column| column.0.into()).collect();
        for ((kind, columns), width) in GROUPS.iter().zip(self.widths) {
            for number in 1..=width / columns.len() {
                headings.extend(columns.iter().map(|column| format!("{kind} {number} - {column}")));
            }
        }
        let dialect = Dialect { delimiter: b',', bom: false, crlf: false };
        let mut table = Table::new(self.sink, dialect, headings.iter().map(String::as_str))?;
        for row in self.spool.into_rows()? {
            let (mut cells, groups) = row?;
            for (mut group, width) in groups.into_iter().zip(self.widths) {
                group.resize(width, Cell::default());
                cells.extend(group);
            }
            table.write(&cells)?;
        }
        table.finish()
    }
}

fn groups(slots: &mut Slots, item: &Item) -> [Vec<Cell>; 4] {
    let site = |is_home| if is_home { "Home" } else { "Work" };
    let mut labelled = |label: Label, name: &str| -> Vec<Cell> {
        let cells = |value: &String| match label {
            Label::Fax if item.is_home(value) => [Cell::text("Home Fax"), Cell::phones(value)],
            _ if label.is_phone() => [Cell::text(name), Cell::phones(value)],
            _ => [site(item.is_home(value)), value].map(Cell::text),
        };
        slots.all(label).iter().flat_map(cells).collect()
    };
    let (emails, websites) = (labelled(Label::Email, ""), labelled(Label::Web, ""));
    let phones = PHONES.into_iter().flat_map(|(label, name)| labelled(label, name)).collect();
    let address = |number| {
        let street = slots.address_part(number, Label::Street).join("\n");
        let [city, state, code, country] =
            [Label::City, Label::State, Label::PostalCode, Label::Country]
                .map(|part| slots.address_part(number, part).join(", "));
        let lines = [&*street, &city, &state, &code, &country];
        let formatted = lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>();
        [
            site(item.is_home_address(number)),
            &formatted.join("\n"),
            &street,
            &city,
            "",
            &state,
            &code,
            &country,
            "",
        ]
        .map(Cell::text)
    };
    let addresses = (0..item.record.addresses().len()).flat_map(address).collect();
    [emails, phones, addresses, websites]
}
