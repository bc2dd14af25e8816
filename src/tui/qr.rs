//! A contact as a QR code that fits the window.
//!
//! A whole vCard needs about 35 rows. A smaller window gets a MECARD, a shorter format that phones'
//! cameras also read, with as many fields as fit.

use cardfill::unstable::contact::{Field, fields_of};
use cardfill::unstable::export::{Item, display_name, vcard_text};
use cardfill::{Label, Record};
use qrcodegen::{QrCode, QrCodeEcc};

/// The light modules on each side. The standard asks for 4, but cameras do with 2.
pub const QUIET_ZONE: i32 = 2;

/// The fields of a MECARD after the name, the most wanted first.
const MECARD_FIELDS: [(Label, &str); 8] = [
    (Label::Mobile, "TEL"),
    (Label::Email, "EMAIL"),
    (Label::DirectPhone, "TEL"),
    (Label::WorkPhone, "TEL"),
    (Label::HomePhone, "TEL"),
    (Label::Company, "ORG"),
    (Label::Web, "URL"),
    (Label::Nickname, "NICKNAME"),
];

pub struct ContactCode {
    pub code: QrCode,
    /// The fields for which there was no room.
    pub left_out: Vec<Field>,
}

/// The fullest code that is at most `modules` wide with its quiet zone, if even the name fits.
pub fn encode(record: &Record, modules: i32) -> Option<ContactCode> {
    let fitting = |text: &str| {
        QrCode::encode_text(text, QrCodeEcc::Low)
            .ok()
            .filter(|code| code.size() + 2 * QUIET_ZONE <= modules)
    };
    let vcard = vcard_text(&Item::new(record));
    // A phone needs neither of these lines.
    let lines = vcard
        .split_inclusive('\n')
        .filter(|it| !it.starts_with("UID:") && !it.starts_with("PRODID:"));
    if let Some(code) = fitting(&lines.collect::<String>()) {
        return Some(ContactCode { code, left_out: Vec::new() });
    }
    let mut left_out = fields_of(record);
    let mut take =
        |label| Some(left_out.remove(left_out.iter().position(|it| it.label == label)?).value);
    let name: Vec<String> =
        [Label::LastName, Label::FirstName].into_iter().filter_map(&mut take).collect();
    let name = if name.is_empty() { vec![display_name(record)] } else { name };
    let mut text =
        format!("MECARD:N:{};", name.iter().map(|it| escaped(it)).collect::<Vec<_>>().join(","));
    let mut code = fitting(&format!("{text};"))?;
    for (label, key) in MECARD_FIELDS {
        left_out.retain(|field| {
            let longer = format!("{text}{key}:{};", escaped(&field.value));
            let Some(fuller) =
                (field.label == label).then(|| fitting(&format!("{longer};"))).flatten()
            else {
                return true;
            };
            (text, code) = (longer, fuller);
            false
        });
    }
    Some(ContactCode { code, left_out })
}

fn escaped(value: &str) -> String {
    ['\\', ';', ':', ',']
        .iter()
        .fold(value.into(), |value: String, &c| value.replace(c, &format!("\\{c}")))
}
