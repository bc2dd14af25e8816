//! Reads one row of a sheet whose headings are known.

use std::borrow::Cow;

use super::header::{Column, Header, Layout};
use super::headings::{Role, Site};
use super::{Cells, values};
use crate::contact::{Extra, Label};
use crate::input::stated::{Kind, StatedContact, Value, birthday, is_home, phone_kind};
use crate::tables::Content;
use crate::tables::without_inline_html;
use crate::text::fold;

/// Google puts this between the values of one cell.
const GOOGLE_SEPARATOR: &str = ":::";

pub struct RowReader<'a> {
    header: &'a Header,
    headings: &'a [String],
    row: &'a Cells,
    pub contact: StatedContact,
    /// What to tell the user about this row.
    pub warnings: Vec<String>,
}

impl<'a> RowReader<'a> {
    pub fn read(header: &'a Header, headings: &'a [String], row: &'a Cells) -> RowReader<'a> {
        let (contact, warnings) = Default::default();
        let mut reader = RowReader { header, headings, row, contact, warnings };
        for column in &header.columns {
            let cell = reader.cell(column.index);
            if !cell.is_empty() {
                reader.read_cell(column, &cell);
            }
        }
        reader.drop_repeated_name();
        reader.keep_other_names();
        match header.layout {
            Layout::OwnOutlook => reader.contact.restore_from_notes(|_| true),
            Layout::Google => reader.contact.restore_from_notes(StatedContact::has_one_slot),
            Layout::Plain | Layout::Other => {}
        }
        reader
    }

    fn cell(&self, index: usize) -> Cow<'a, str> {
        let cell = values::unguarded(self.row.get(index));
        match self.header.layout {
            Layout::Other if values::is_placeholder(&cell) => "".into(),
            Layout::Other if cell.contains(['<', '&']) => {
                without_inline_html(&cell).trim().to_string().into()
            }
            _ => cell,
        }
    }

    fn read_cell(&mut self, column: &Column, cell: &str) {
        match column.role {
            Role::Notes => self.contact.add_note(cell),
            Role::Tags => {
                let separator = match self.header.layout {
                    Layout::Google => GOOGLE_SEPARATOR,
                    Layout::Other => {
                        [";", "|"].into_iter().find(|it| cell.contains(it)).unwrap_or(",")
                    }
                    Layout::Plain | Layout::OwnOutlook => ";",
                };
                cell.split(separator).for_each(|tag| self.contact.add_tag(tag));
            }
            Role::Birthday => {
                self.contact.extras.push(birthday(&self.headings[column.index], cell))
            }
            Role::Extension => self.add_extension(column, cell),
            role => {
                for (place, value) in self.values_of(role, cell).into_iter().enumerate() {
                    if !value.is_empty() {
                        self.read_value(column, place, value);
                    }
                }
            }
        }
    }

    /// The values of a cell, as its program joins them.
    fn values_of<'c>(&self, role: Role, cell: &'c str) -> Vec<&'c str> {
        let separator = match (self.header.layout, role) {
            (Layout::Google, _) if cell.contains(GOOGLE_SEPARATOR) => GOOGLE_SEPARATOR,
            (Layout::Plain, _) => "; ",
            (
                Layout::Google | Layout::OwnOutlook,
                Role::Field(Label::JobTitle | Label::Department),
            ) => "; ",
            (Layout::Google | Layout::OwnOutlook, Role::Field(Label::Suffix)) => ", ",
            (Layout::Other, Role::Field(Label::Web)) if cell.contains('\n') => "\n",
            (Layout::Other, Role::Field(Label::Web)) => "; ",
            _ => return vec![cell],
        };
        // A cell is trimmed, so an empty last place has lost the space after its semicolon.
        let cell = cell.strip_suffix(';').filter(|_| role.is_address()).unwrap_or(cell);
        cell.split(separator).map(str::trim).collect()
    }

    fn read_value(&mut self, column: &Column, place: usize, value: &str) {
        let is_typed_by_hand = self.header.layout == Layout::Other;
        match column.role {
            role if role.is_phone() => self.read_phone(column, value),
            role if role.is_address() => self.read_address(column, place, value),
            Role::Field(Label::Email) if is_typed_by_hand => {
                let (addresses, is_all) = values::emails(value);
                addresses.iter().for_each(|it| self.add(column, Kind::Field(Label::Email), 0, it));
                if addresses.is_empty() {
                    self.reject(column, value);
                } else if !is_all {
                    self.keep_as_extra(column, value);
                }
            }
            Role::Field(label) => self.add(column, Kind::Field(label), 0, value),
            Role::Person => self.add(column, Kind::Person, 0, value),
            _ => self.add(column, Kind::PersonOrCompany, 0, value),
        }
    }

    fn add(&mut self, column: &Column, kind: Kind, address: usize, text: &str) {
        let is_home = match column.site {
            Some(Site::Home) => Some(true),
            Some(Site::Work) => Some(false),
            _ => column.kind.and_then(|kind| is_home(self.row.get(kind))),
        };
        self.contact.values.push(Value {
            kind,
            text: text.into(),
            address,
            column: Some(column.index),
            is_home,
        });
    }

    fn keep_as_extra(&mut self, column: &Column, value: &str) {
        self.contact.extras.push(Extra::new(&self.headings[column.index], value));
    }

    /// Keeps a cell that cannot be what its heading says. If it is a detail of another kind, the user is told.
    fn reject(&mut self, column: &Column, value: &str) {
        if Content::of(value).is_channel() {
            let heading = &self.headings[column.index];
            self.warnings.push(format!(
                "has {value} under {heading:?}, where it fills no field. Move it to its own column."
            ));
        }
        self.keep_as_extra(column, value);
    }

    /// A name in one piece is not used beside the parts of one. If it is another name, it is kept.
    fn keep_other_names(&mut self) {
        let StatedContact { values, extras, .. } = &mut self.contact;
        let is_part =
            |value: &&Value| matches!(value.kind, Kind::Field(Label::FirstName | Label::LastName));
        let parts: Vec<String> =
            values.iter().filter(is_part).map(|part| fold(&part.text)).collect();
        for name in
            values.iter().filter(|it| matches!(it.kind, Kind::Person | Kind::PersonOrCompany))
        {
            if !parts.is_empty() && !parts.iter().any(|part| fold(&name.text).contains(part)) {
                extras.extend(
                    name.column.map(|column| Extra::new(&self.headings[column], &name.text)),
                );
            }
        }
    }

    /// The digits of a phone number or a postcode, unless a spreadsheet has rounded them.
    fn digits<'c>(&mut self, column: &Column, value: &'c str) -> Option<Cow<'c, str>> {
        let digits = values::restored_digits(value);
        if digits.is_none() {
            self.warnings.push(format!(
                "has {value} under {:?}: a spreadsheet has rounded the number, so it fills no field. Format that column as text, and enter it again.",
                self.headings[column.index]
            ));
            self.keep_as_extra(column, value);
        }
        digits
    }

    fn read_phone(&mut self, column: &Column, value: &str) {
        let Some(value) = self.digits(column, value) else { return };
        let type_name = column.kind.map_or("".into(), |kind| self.cell(kind));
        let kind = match (column.role, column.site) {
            (Role::Field(label), _) => Some(Kind::Field(label)),
            _ if !type_name.is_empty() => phone_kind(&type_name),
            (_, Some(Site::Home)) => Some(Kind::Field(Label::HomePhone)),
            (_, Some(Site::Other)) => Some(Kind::Phone),
            _ if self.header.layout == Layout::Google => Some(Kind::Phone),
            _ => Some(Kind::Field(Label::WorkPhone)),
        };
        match kind {
            None => self.contact.extras.push(Extra::new(format!("{type_name} phone"), value)),
            Some(kind) if self.header.layout != Layout::Other => self.add(column, kind, 0, &value),
            Some(_)
                if !value.contains(char::is_numeric) || Content::of(&value) == Content::Email =>
            {
                self.reject(column, &value)
            }
            Some(kind) => {
                values::phones(&value).iter().for_each(|it| self.add(column, kind, 0, it))
            }
        }
    }

    /// An extension joins the office number before it, or else stands for one.
    fn add_extension(&mut self, column: &Column, cell: &str) {
        let Some(digits) = self.digits(column, cell) else { return };
        let digits = digits.trim_end_matches(".0").trim_start_matches(|c: char| !c.is_numeric());
        let is_office = |value: &&mut Value| {
            matches!(value.kind, Kind::Phone | Kind::Field(Label::WorkPhone | Label::DirectPhone))
        };
        match self.contact.values.iter_mut().rfind(is_office) {
            _ if digits.is_empty() || !digits.chars().all(char::is_numeric) => {
                self.keep_as_extra(column, cell)
            }
            Some(phone) => phone.text.extend([" x", digits]),
            None => self.add(column, Kind::Field(Label::WorkPhone), 0, &format!("x{digits}")),
        }
    }

    fn read_address(&mut self, column: &Column, place: usize, value: &str) {
        let filled = |test: fn(Role) -> bool| {
            let parts = self
                .header
                .columns
                .iter()
                .filter(|it| it.address == column.address && test(it.role));
            parts.map(|it| self.cell(it.index)).filter(|cell| !cell.is_empty()).collect::<Vec<_>>()
        };
        let towns = filled(|role| matches!(role, Role::Field(Label::City | Label::PostalCode)));
        // In the plain layout, several streets are the lines of one address unless the other parts have places too.
        let is_line = self.header.layout == Layout::Plain
            && filled(|role| role.is_address() && role != Role::Field(Label::Street))
                .iter()
                .all(|cell| !cell.contains(';'));
        let address = column.address + if is_line { 0 } else { place * self.header.columns.len() };
        let repeats_town = || towns.len() > 1 && towns.iter().all(|town| value.contains(&**town));
        match column.role {
            Role::Formatted
                if !filled(|role| matches!(role, Role::Field(label) if label.is_address()))
                    .is_empty() => {}
            Role::Formatted => self.add(column, Kind::Address, address, value),
            Role::Address if towns.is_empty() || repeats_town() => {
                self.add(column, Kind::Address, address, value)
            }
            Role::Field(Label::PostalCode) => {
                if let Some(code) = self.digits(column, value) {
                    self.add(column, Kind::Field(Label::PostalCode), address, &code);
                }
            }
            Role::Field(label) if label != Label::Street => {
                self.add(column, Kind::Field(label), address, value)
            }
            _ => value
                .lines()
                .for_each(|line| self.add(column, Kind::Field(Label::Street), address, line)),
        }
    }

    /// A `Name` beside just one part of the name was taken for the other part, but may hold both.
    fn drop_repeated_name(&mut self) {
        let find = |label| self.contact.values.iter().position(|it| it.kind == Kind::Field(label));
        let (Some(first), Some(last)) = (find(Label::FirstName), find(Label::LastName)) else {
            return;
        };
        let is_generic = |at: usize| {
            let heading = self.contact.values[at].column.map(|column| fold(&self.headings[column]));
            heading.is_some_and(|heading| {
                ["name", "nom", "nome", "nombre", "naam"].contains(&&*heading)
            })
        };
        let (whole, part) = match () {
            _ if is_generic(last) => (last, first),
            _ if is_generic(first) => (first, last),
            _ => return,
        };
        let [text, part] = [whole, part].map(|at| self.contact.values[at].text.as_str());
        let rest = text.strip_prefix(part).filter(|rest| rest.starts_with([' ', ',']));
        let rest = rest.or_else(|| text.strip_suffix(part).filter(|rest| rest.ends_with(' ')));
        if let Some(rest) = rest.map(|rest| rest.trim_matches([' ', ',']).to_string()) {
            self.contact.values[whole].text = rest;
        }
    }
}
