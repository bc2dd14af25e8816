//! Reads vCard 2.1, 3.0 and 4.0, with the extensions of Apple, Google, Android and Outlook.

use calcard::vcard::{VCardEntry, VCardValue};

pub use super::vcard_lines::{Card, begins_card, cards, with_declared_charsets};
use super::{Kind, StatedContact, is_home, iso_date, phone_kind};
use crate::contact::{Extra, Label};
use crate::input::decode::percent_decoded;
use crate::text::fold;

/// The product that wrote cardfill's own cards, whose notes end with the values that had no property.
pub const PRODUCT: &str = "-//cardfill//EN";
/// A parameter of those cards. It holds a property's values as they were written, parted by line
/// feeds and percent-encoded, where other programs need them in another form.
pub const AS_WRITTEN: &str = "X-TEXT";
/// The parameter with a checksum of that other form, which shows whether it has been edited since.
pub const CHECKSUM: &str = "X-SUM";

/// Properties about the card and not the contact, and those that repeat another.
const BOOKKEEPING: [&str; 10] = [
    "VERSION",
    "PRODID",
    "REV",
    "PROFILE",
    "X-ABLABEL",
    "X-ABADR",
    "X-ABSHOWAS",
    "KIND",
    "X-MS-OL-DEFAULT-POSTAL-ADDRESS",
    "X-MS-OL-DESIGN",
];
/// Properties that hold a handle, beside the standard's `IMPP`.
const HANDLES: [&str; 13] = [
    "X-AIM",
    "X-GTALK",
    "X-GOOGLE-TALK",
    "X-ICQ",
    "X-JABBER",
    "X-MSN",
    "X-QQ",
    "X-SKYPE",
    "X-SKYPE-USERNAME",
    "X-YAHOO",
    "X-TWITTER",
    "X-MS-IMADDRESS",
    "X-GADUGADU",
];
/// The headings of extras, where they are more than the property's name in small letters.
const CAPTIONS: [(&str, &str); 9] = [
    ("BDAY", "Birthday"),
    ("ABDATE", "Date"),
    ("ABRELATEDNAMES", "Related"),
    ("TZ", "Time zone"),
    ("LANG", "Language"),
    ("GEO", "Position on the map"),
    ("FBURL", "Calendar"),
    ("MANAGER", "Manager's Name"),
    ("ASSISTANT", "Assistant's Name"),
];

/// The value of [`CHECKSUM`] for a property's text.
pub fn checksum(text: &str) -> String {
    format!("{:04x}", crc32fast::hash(text.as_bytes()) as u16)
}

struct Property {
    /// In capitals.
    name: String,
    entry: VCardEntry,
    /// As it stands in the card, without its group.
    line: String,
}

impl Property {
    fn read(line: String) -> Option<Property> {
        let calcard::Entry::VCard(mut card) = calcard::Parser::new(&line).vcard() else {
            return None;
        };
        let entry = card.entries.pop()?;
        let line = match &entry.group {
            Some(_) => line.split_once('.')?.1.into(),
            None => line,
        };
        Some(Property { name: entry.name.as_str().to_ascii_uppercase(), entry, line })
    }

    fn parameters(&self, name: &str) -> Vec<&str> {
        let named =
            self.entry.params.iter().filter(|it| it.name.as_str().eq_ignore_ascii_case(name));
        named.filter_map(|parameter| parameter.value.as_text()).collect()
    }

    /// The parts between semicolons, or for a list between commas.
    fn parts(&self) -> Vec<String> {
        let text = |value: &VCardValue| match value {
            VCardValue::Component(items) => items.join(","),
            other => other.as_text().unwrap_or_default().into(),
        };
        self.entry.values.iter().map(text).collect()
    }

    fn text(&self) -> String {
        self.parts().join(";").trim().into()
    }

    /// The items of one part of `N`.
    fn items(&self, part: usize) -> Vec<&str> {
        match self.entry.values.get(part) {
            Some(VCardValue::Component(items)) => items.iter().map(String::as_str).collect(),
            other => other.and_then(VCardValue::as_text).into_iter().collect(),
        }
    }

    /// Its values as cardfill was given them, if it wrote this property and nobody has changed it.
    fn as_written(&self) -> Option<String> {
        let written = self.parameters(AS_WRITTEN).pop()?;
        (self.parameters(CHECKSUM) == [checksum(&self.text())]).then(|| percent_decoded(written))
    }
}

/// The contact of a card, or `None` if the card is a group of contacts.
pub fn read(card: &Card) -> Option<StatedContact> {
    let all: Vec<Property> = card.properties().into_iter().filter_map(Property::read).collect();
    let says = |name: &str, value: &str| {
        all.iter().any(|it| it.name == name && it.text().eq_ignore_ascii_case(value))
    };
    if says("KIND", "group") || says("X-ADDRESSBOOKSERVER-KIND", "group") {
        return None;
    }
    let is_own = says("PRODID", PRODUCT);
    let is_company = says("KIND", "org") || says("X-ABSHOWAS", "company");
    let has = |name: &str| {
        all.iter().any(|it| it.name == name && it.text().contains(char::is_alphanumeric))
    };
    let (has_organisation, has_title, has_address) = (has("ORG"), has("TITLE"), has("ADR"));
    let labels: rustc_hash::FxHashMap<&str, &Property> = all
        .iter()
        .filter(|it| it.name == "X-ABLABEL")
        .filter_map(|it| Some((it.entry.group.as_deref()?, it)))
        .collect();
    let mut contact = StatedContact::default();
    for (number, property) in all.iter().enumerate() {
        let label = property.entry.group.as_deref().and_then(|group| labels.get(group)).copied();
        let (text, first) = (property.text(), contact.values.len());
        let types =
            property.parameters("TYPE").join(" ") + &label.map_or(String::new(), Property::text);
        let mut add = |kind: Kind, text: &str| match property.as_written() {
            Some(written) => written.lines().for_each(|value| contact.add(kind, value)),
            None => contact.add(kind, text),
        };
        match property.name.as_str() {
            "N" => add_name(property, is_own, &mut contact),
            "FN" if is_own || is_company && has_organisation => {}
            "FN" if is_company => add(Kind::Field(Label::Company), &text),
            "FN" => add(Kind::PersonOrCompany, &text),
            "NICKNAME" => {
                property.parts().iter().for_each(|name| add(Kind::Field(Label::Nickname), name))
            }
            "ORG" => {
                for (at, part) in property.parts().iter().enumerate() {
                    add(
                        Kind::Field(if at == 0 { Label::Company } else { Label::Department }),
                        part,
                    );
                }
            }
            "TITLE" => add(Kind::Field(Label::JobTitle), &text),
            "ROLE" if !has_title => add(Kind::Field(Label::JobTitle), &text),
            "TEL" | "X-MS-TEL" if let Some(kind) = phone_kind(&types) => {
                add(kind, &number_of(&text))
            }
            "EMAIL" => add(Kind::Field(Label::Email), text.trim_start_matches("mailto:")),
            "URL" => add(Kind::Field(Label::Web), &text),
            "X-SOCIALPROFILE" | "SOCIALPROFILE" if text.starts_with("http") => {
                add(Kind::Field(Label::Web), &text)
            }
            "IMPP" => add(
                Kind::Field(Label::Im),
                &percent_decoded(text.split_once(':').map_or(&*text, |it| it.1)),
            ),
            name if HANDLES.contains(&name) => add(Kind::Field(Label::Im), &text),
            "ADR" => add_address(property, number, is_own, &mut contact),
            "LABEL" if has_address => {}
            "LABEL" => contact.add_to_address(number, Kind::Address, &text),
            "NOTE" => contact.add_note(&text),
            "CATEGORIES" => property.parts().iter().for_each(|tag| contact.add_tag(tag)),
            "UID" => contact.uid = Some(text).filter(|uid| !uid.is_empty()),
            "X-ANDROID-CUSTOM"
                if let Some(rest) = text.strip_prefix("vnd.android.cursor.item/nickname;") =>
            {
                add(Kind::Field(Label::Nickname), rest.split(';').next().unwrap_or_default());
            }
            name if BOOKKEEPING.contains(&name) || property.line.ends_with(':') => {}
            _ => contact.extras.push(extra(property, label)),
        }
        contact.set_site(first, is_home(&types));
    }
    if is_own {
        contact.restore_from_notes(StatedContact::has_one_slot);
    }
    Some(contact)
}

fn add_name(property: &Property, is_own: bool, contact: &mut StatedContact) {
    let labels =
        [Label::LastName, Label::FirstName, Label::MiddleName, Label::Title, Label::Suffix];
    for (part, label) in labels.into_iter().enumerate() {
        for item in property.items(part) {
            match label {
                Label::Suffix if is_own => {
                    item.split(", ").for_each(|it| contact.add(Kind::Field(label), it))
                }
                _ => contact.add(Kind::Field(label), item),
            }
        }
    }
}

fn add_address(property: &Property, number: usize, is_own: bool, contact: &mut StatedContact) {
    let mut parts = property.parts();
    parts.resize(7, String::new());
    let [post_box, extended, street, town @ ..] = &parts[..] else { return };
    let lines = [street, extended, post_box].map(|line| line.trim()).join("\n");
    // Some programs put a whole address into one part.
    if !is_own && town.iter().all(|part| part.trim().is_empty()) {
        let label = property.parameters("LABEL").join(",").replace("^n", "\n");
        let whole = if lines.trim().is_empty() { &label } else { &lines };
        if whole.trim().contains(['\n', ',']) || lines.trim().is_empty() {
            return contact.add_to_address(number, Kind::Address, whole);
        }
    }
    contact.add_to_address(
        number,
        Kind::Field(Label::Street),
        if is_own { street } else { &lines },
    );
    for (part, label) in
        town.iter().zip([Label::City, Label::State, Label::PostalCode, Label::Country])
    {
        contact.add_to_address(number, Kind::Field(label), part);
    }
}

/// A number without the `tel:` of version 4.0, and with its extension as people write it.
fn number_of(text: &str) -> String {
    let Some(uri) = text.strip_prefix("tel:") else { return text.into() };
    let mut parts = uri.split(';');
    let number = percent_decoded(parts.next().unwrap_or_default());
    let parameter = |name| parts.clone().find_map(|part| part.strip_prefix(name));
    let prefix =
        parameter("phone-context=").filter(|it| it.starts_with('+') && !number.starts_with('+'));
    let extension = parameter("ext=").map(|digits| format!("x{digits}"));
    [prefix, Some(&number), extension.as_deref()]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

/// A property that has no label, kept so that it can be written again.
fn extra(property: &Property, label: Option<&Property>) -> Extra {
    let is_binary = property.entry.values.iter().any(|value| value.as_binary().is_some())
        || property.line.contains(";ENCODING=b");
    let mut line = property.line.clone();
    // Version 4.0 holds an image as a `data:` URI, and 3.0 as base64.
    if is_binary && !line.contains(";ENCODING=b") {
        line.clear();
        let ungrouped = VCardEntry { group: None, ..property.entry.clone() };
        ungrouped.write_to(&mut line, false).expect("writing to a string cannot fail");
        line = line.replace("\r\n ", "").trim_end().into();
    }
    let is_text = property.entry.values.iter().all(|value| matches!(value, VCardValue::Text(_)));
    let written = property.line.rsplit_once(':').map_or("", |(_, value)| value);
    let value = match () {
        _ if is_binary || is_for_programs(&property.name) => String::new(),
        _ if property.name == "BDAY"
            && let Some(date) = iso_date(written) =>
        {
            // Apple writes a year that it then says to ignore.
            let omitted = property.parameters("X-APPLE-OMIT-YEAR").pop();
            omitted.map_or(date.clone(), |year| date.replacen(year, "-", 1))
        }
        _ if is_text => property.text(),
        _ => written.into(),
    };
    let name = match label.map(Property::text) {
        Some(label) => label.trim_start_matches("_$!<").trim_end_matches(">!$_").into(),
        None if property.name.ends_with("TEL") => "Assistant's Phone".into(),
        None => caption(&property.name),
    };
    let name = if fold(&name) == "assistantphone" { "Assistant's Phone".into() } else { name };
    line.extend(label.map(|label| format!("\n{}", label.line)));
    Extra { vcard: Some(line), ..Extra::new(name, value) }
}

/// Whether a property means nothing to a person. It is written again only to a vCard.
fn is_for_programs(name: &str) -> bool {
    const WORDS: [&str; 14] = [
        "ID",
        "UID",
        "ABUID",
        "ETAG",
        "CLASS",
        "MAILER",
        "SOURCE",
        "GENERATOR",
        "SORT",
        "KEY",
        "HTML",
        "COUCHDB",
        "CLIENTPIDMAP",
        "IMAGEHASH",
    ];
    name == "NAME" || name.split('-').any(|word| WORDS.contains(&word))
}

/// `X-MS-SPOUSE` gives `Spouse`.
fn caption(property: &str) -> String {
    let name = ["X-MS-", "X-EVOLUTION-", "X-KADDRESSBOOK-X-", "X-"]
        .iter()
        .find_map(|it| property.strip_prefix(it));
    let name = name.unwrap_or(property);
    let known =
        CAPTIONS.iter().find(|(known, _)| *known == name).map(|(_, caption)| caption.to_string());
    known.unwrap_or_else(|| {
        let (first, rest) = name.split_at(name.ceil_char_boundary(1));
        first.to_string() + &rest.to_lowercase().replace('-', " ")
    })
}
