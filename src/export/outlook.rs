//! CSV in Outlook's layout of 61 columns, whose slots are fixed.

use super::Item;
use super::sheet::{Column, Row};
use super::slots::{ADDRESS_PARTS, Slots, place_extras};
use super::table::Cell;
use crate::contact::Label;

/// Outlook starts with `First Name`. `Title` stands before it here because some versions take the
/// byte-order mark for a part of the first heading, and then lose that column.
const HEADINGS: &str = "Title,First Name,Middle Name,Last Name,Suffix,Nickname,Given Yomi,\
    Surname Yomi,E-mail Address,E-mail 2 Address,E-mail 3 Address,Home Phone,Home Phone 2,\
    Business Phone,Business Phone 2,Mobile Phone,Car Phone,Other Phone,Primary Phone,Pager,\
    Business Fax,Home Fax,Other Fax,Company Main Phone,Callback,Radio Phone,Telex,TTY/TDD Phone,\
    IMAddress,Job Title,Department,Company,Office Location,Manager's Name,Assistant's Name,\
    Assistant's Phone,Company Yomi,Business Street,Business City,Business State,\
    Business Postal Code,Business Country/Region,Home Street,Home City,Home State,\
    Home Postal Code,Home Country/Region,Other Street,Other City,Other State,Other Postal Code,\
    Other Country/Region,Personal Web Page,Spouse,Schools,Hobby,Location,Web Page,Birthday,\
    Anniversary,Notes";

/// Each slot takes the next value of its label, unless an earlier line has filled it. A value never
/// goes to a slot of another type: a second mobile in `Other Phone` would lose what it is.
const SLOTS: [(&str, Label); 24] = [
    ("Title", Label::Title),
    ("First Name", Label::FirstName),
    ("Middle Name", Label::MiddleName),
    ("Last Name", Label::LastName),
    ("Suffix", Label::Suffix),
    ("Nickname", Label::Nickname),
    ("Job Title", Label::JobTitle),
    ("Department", Label::Department),
    ("Company", Label::Company),
    ("E-mail Address", Label::Email),
    ("E-mail 2 Address", Label::Email),
    ("E-mail 3 Address", Label::Email),
    ("Business Phone", Label::DirectPhone),
    ("Business Phone", Label::WorkPhone),
    ("Business Phone 2", Label::WorkPhone),
    ("Business Phone 2", Label::DirectPhone),
    ("Home Phone", Label::HomePhone),
    ("Home Phone 2", Label::HomePhone),
    ("Mobile Phone", Label::Mobile),
    ("Pager", Label::Pager),
    ("Business Fax", Label::Fax),
    ("Other Fax", Label::Fax),
    ("IMAddress", Label::Im),
    ("Web Page", Label::Web),
];

/// The columns that take an extra of the same name. The others are read back as fields.
const EXTRA_SLOTS: [&str; 13] = [
    "Given Yomi",
    "Surname Yomi",
    "Company Yomi",
    "Office Location",
    "Manager's Name",
    "Assistant's Name",
    "Assistant's Phone",
    "Spouse",
    "Schools",
    "Hobby",
    "Location",
    "Birthday",
    "Anniversary",
];

/// The column that follows the others if some contact has tags.
pub const OPTIONAL_HEADINGS: &[&str] = &["Categories"];

pub fn headings() -> impl Iterator<Item = &'static str> {
    HEADINGS.split(',')
}

/// The row, and how many values went to its notes.
pub fn row(item: &Item) -> (Row, usize) {
    let headings: Vec<&str> = headings().collect();
    let column = |name: &str| headings.iter().position(|it| *it == name).expect("it is a heading");
    let mut slots = Slots::new(item.record);
    let has_home_fax = item.record.values(Label::Fax).first().is_some_and(|fax| item.is_home(fax));
    let mut row = vec![Cell::default(); headings.len()];
    for (heading, label) in SLOTS {
        let heading = if has_home_fax && heading == "Business Fax" { "Home Fax" } else { heading };
        let cell = &mut row[column(heading)];
        if cell.as_str().is_empty() {
            let value = slots.single(label);
            *cell = if label.is_phone() { Cell::phones(&value) } else { Cell::text(&value) };
        }
    }
    let mut free = vec!["Business Street", "Home Street", "Other Street"];
    for number in 0..item.record.addresses().len() {
        let own = if item.is_home_address(number) { "Home Street" } else { "Business Street" };
        let Some(slot) = free.iter().position(|&slot| slot == own || slot == "Other Street") else {
            continue;
        };
        let street = free.remove(slot);
        for (cell, part) in row[column(street)..].iter_mut().zip(ADDRESS_PARTS) {
            let separator = if part == Label::Street { "\n" } else { ", " };
            *cell = Cell::text(&slots.address_part(number, part).join(separator));
        }
    }
    let extras = place_extras(&item.extras, &headings, |it| EXTRA_SLOTS.contains(&it), &mut row);
    let in_notes = slots.left_over();
    // A direct line is in a business slot, so only the notes can say which kind it is.
    slots.release(Label::DirectPhone);
    row[column("Notes")] = Cell::text(&slots.notes(&item.notes, extras.into_iter()));
    let tags = (!item.tags.is_empty()).then(|| (Column::Own(0), Cell::text(&item.tags.join(";"))));
    (Row { fixed: row, optional: tags.into_iter().collect() }, in_notes)
}
