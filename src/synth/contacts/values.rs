//! A contact's values, before they have a layout.

use crate::contact::Label;
use crate::synth::template::{Expander, SpannedText};

pub type Value = (Label, String);

#[derive(Debug, Clone, Default)]
pub struct ContactValues {
    /// The whole name, on one line.
    pub name: SpannedText,
    /// Job titles, departments and companies.
    pub roles: Vec<Value>,
    /// Each with the line ends that it has on an envelope.
    pub addresses: Vec<SpannedText>,
    /// Numbers, e-mail addresses, links and handles.
    pub channels: Vec<Value>,
}

/// How likely each kind of value is on an invented card.
#[derive(Debug, Clone, Copy)]
pub struct FieldRates {
    pub name: f32,
    pub job: f32,
    pub company: f32,
    pub address: f32,
    pub phone: f32,
    pub email: f32,
    pub web: f32,
}

impl ContactValues {
    pub fn invent(rates: FieldRates, expander: &mut Expander) -> ContactValues {
        let mut card =
            ContactValues { name: expander.maybe(rates.name, "Name"), ..ContactValues::default() };
        let roles = [
            (Label::JobTitle, "Job", rates.job),
            (Label::JobTitle, "job", rates.job * 0.04),
            (Label::Department, "department", rates.job * 0.25 + rates.company * 0.03),
            (Label::Department, "unit", rates.job * 0.03),
            (Label::Company, "Company", rates.company),
        ];
        card.roles = invent_values(&roles, expander);
        card.promote_institute(expander);
        card.introduce(expander);
        if expander.chance(rates.address) {
            let is_whole = card.name.is_empty() || expander.chance(0.85);
            card.addresses.push(expander.write(if is_whole { "address" } else { "locality" }));
            if expander.chance(0.04) {
                card.addresses.push(expander.second_address());
            }
        }
        let at_work = if card.is_business() { rates.phone } else { rates.phone * 0.25 };
        let channels = [
            (Label::DirectPhone, "landline", at_work * 0.16),
            (Label::WorkPhone, "main_number", rates.phone * 0.72),
            (Label::WorkPhone, "landline", at_work * 0.04),
            (Label::WorkPhone, "bare_extension", at_work * 0.008),
            (Label::HomePhone, "landline", rates.phone * 0.04),
            (Label::Mobile, "mobile_number", rates.phone * 0.45),
            (Label::Fax, "landline", at_work * 0.16),
            (Label::Pager, "landline", at_work * 0.008),
            (Label::Email, "Email", rates.email),
            (Label::Email, "private_email", rates.email * 0.03),
            (Label::Web, "website", rates.web),
            (Label::Web, "profile", rates.web * 0.2),
            (Label::Im, "handle", rates.web * 0.15 + rates.email * 0.02),
        ];
        card.channels = invent_values(&channels, expander);
        card
    }

    /// The values of a real contact. Of several names it keeps the first.
    pub fn of(spanned: &SpannedText) -> ContactValues {
        let mut card = ContactValues::default();
        let (mut last, mut gap) = (Label::None, "");
        for (label, text) in spanned.pieces() {
            match label {
                Label::None => {
                    gap = text;
                    continue;
                }
                Label::JobTitle | Label::Department | Label::Company => {
                    card.add_role(label, text, last == label && gap.contains('\n'))
                }
                _ if label.is_name() => card.add_to_name(label, text, last, gap),
                _ if label.is_address() => card.add_to_address(label, text, last, gap),
                _ => card.channels.push((label, text.into())),
            }
            (last, gap) = (label, "");
        }
        card
    }

    /// Adds a role, or joins it to the one on the line above if it plainly wrapped from there.
    fn add_role(&mut self, label: Label, text: &str, may_continue: bool) {
        let ends_open = |above: &str| {
            let last_word = above.rsplit(' ').next().unwrap_or_default();
            ["and", "&", "of", "for", "the", "in", "de", "di", "y", "e", "et", "und", "für"]
                .contains(&last_word)
        };
        match self.roles.last_mut().filter(|_| may_continue) {
            Some((_, above)) if ends_open(above) || starts_small(text) && !starts_small(above) => {
                *above = format!("{above} {text}")
            }
            _ => self.roles.push((label, text.into())),
        }
    }

    fn add_to_name(&mut self, label: Label, text: &str, last: Label, gap: &str) {
        if matches!(label, Label::FirstName | Label::LastName) && self.name.value(label).is_some() {
            return;
        }
        let part = SpannedText::new(label, text);
        match label {
            Label::Nickname => self.name.add(" ", &part.between("\"", "\"")),
            _ if last.is_name() && matches!(gap, "" | ", ") => self.name.add(gap, &part),
            _ => self.name.add(" ", &part),
        }
    }

    fn add_to_address(&mut self, label: Label, text: &str, last: Label, gap: &str) {
        let part = SpannedText::new(label, text);
        let is_repeat = |address: &SpannedText| match label {
            Label::Street => [label, Label::City].iter().all(|&had| address.value(had).is_some()),
            _ => address.value(label).is_some(),
        };
        let is_simple = last.is_address() && gap.chars().all(|c| " ,-".contains(c));
        match self.addresses.last_mut() {
            Some(address) if !is_repeat(address) => {
                let ends_line = last == Label::Street && label != Label::Street;
                let same_line = if is_simple { gap } else { ", " };
                let keeps_line = last.is_address() && !ends_line && !gap.contains('\n');
                address.add(if keeps_line { same_line } else { "\n" }, &part)
            }
            _ => self.addresses.push(part),
        }
    }

    /// Tells the writer the name and the company, or that there is none, so that links and
    /// footers agree with the card.
    pub fn introduce(&self, expander: &mut Expander) {
        let company = self.roles.iter().find(|role| role.0 == Label::Company);
        expander.know("Company", company.map_or("", |role| &role.1));
        expander.know("First", self.name.value(Label::FirstName).unwrap_or_default());
        expander.know("Last", self.name.value(Label::LastName).unwrap_or_default());
        if self.name.is_empty() {
            expander.know("MailFirst", "");
            expander.know("MailLast", "");
        }
        if self.roles.is_empty() && !self.name.is_empty() {
            expander.know("Domain", "");
        }
    }

    /// Whether an unmarked number is a work number. It is a home number only for a person with no role.
    pub fn is_business(&self) -> bool {
        !self.roles.is_empty() || self.name.is_empty()
    }

    /// Makes an institute the company if no parent is named.
    pub fn promote_institute(&mut self, expander: &Expander) {
        if self.roles.iter().all(|role| role.0 != Label::Company) {
            let is_institute = |role: &&mut Value| {
                role.0 == Label::Department && expander.mentions("institute_stem", &role.1)
            };
            self.roles
                .iter_mut()
                .rfind(is_institute)
                .into_iter()
                .for_each(|role| role.0 = Label::Company);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.name.is_empty()
            && self.roles.is_empty()
            && self.addresses.is_empty()
            && self.channels.is_empty()
    }
}

fn starts_small(text: &str) -> bool {
    text.starts_with(|c: char| c.is_lowercase() || c == '&')
}

fn invent_values(kinds: &[(Label, &str, f32)], expander: &mut Expander) -> Vec<Value> {
    let values = kinds.iter().map(|&(label, rule, rates)| (label, expander.maybe(rates, rule)));
    let present = values.filter(|(_, value)| !value.is_empty());
    present.map(|(label, value)| (label, value.text().into())).collect()
}
