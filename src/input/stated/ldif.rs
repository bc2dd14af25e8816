//! Reads LDIF (RFC 2849), as Thunderbird and directory servers export it.

use mail_parser::decoders::base64::base64_decode;

use super::{Kind, StatedContact, birthday};
use crate::contact::{Extra, Label};

const WORK: usize = 0;
const HOME: usize = 1;

/// The attributes of RFC 4519, inetOrgPerson, Active Directory and Mozilla, in small letters.
#[rustfmt::skip]
const ATTRIBUTES: [(&[&str], Kind, usize); 29] = [
    (&["personaltitle"], Kind::Field(Label::Title), WORK),
    (&["givenname", "gn"], Kind::Field(Label::FirstName), WORK),
    (&["middlename"], Kind::Field(Label::MiddleName), WORK),
    (&["sn", "surname"], Kind::Field(Label::LastName), WORK),
    (&["mozillanickname", "xmozillanickname", "nickname"], Kind::Field(Label::Nickname), WORK),
    (&["generationqualifier"], Kind::Field(Label::Suffix), WORK),
    (&["cn", "commonname", "displayname"], Kind::PersonOrCompany, WORK),
    (&["title"], Kind::Field(Label::JobTitle), WORK),
    (&["ou", "department", "organizationalunitname"], Kind::Field(Label::Department), WORK),
    (&["o", "company", "organizationname"], Kind::Field(Label::Company), WORK),
    (&["telephonenumber", "workphone", "othertelephone"], Kind::Field(Label::WorkPhone), WORK),
    (&["homephone", "hometelephonenumber"], Kind::Field(Label::HomePhone), WORK),
    (&["mobile", "cellphone", "mobiletelephonenumber", "othermobile"], Kind::Field(Label::Mobile), WORK),
    (&["facsimiletelephonenumber", "fax"], Kind::Field(Label::Fax), WORK),
    (&["pager", "pagerphone"], Kind::Field(Label::Pager), WORK),
    (&["mail", "mozillasecondemail", "xmozillasecondemail", "othermailbox"], Kind::Field(Label::Email), WORK),
    (&["mozillaworkurl", "mozillahomeurl", "workurl", "homeurl", "labeleduri", "wwwhomepage", "url"], Kind::Field(Label::Web), WORK),
    (&["nsaimid", "mozilla_aimscreenname"], Kind::Field(Label::Im), WORK),
    (&["street", "streetaddress", "mozillaworkstreet2", "postofficebox"], Kind::Field(Label::Street), WORK),
    (&["l", "locality"], Kind::Field(Label::City), WORK),
    (&["st"], Kind::Field(Label::State), WORK),
    (&["postalcode", "zip"], Kind::Field(Label::PostalCode), WORK),
    (&["c", "co", "countryname"], Kind::Field(Label::Country), WORK),
    (&["postaladdress"], Kind::Address, WORK),
    (&["mozillahomestreet", "mozillahomestreet2"], Kind::Field(Label::Street), HOME),
    (&["mozillahomelocalityname"], Kind::Field(Label::City), HOME),
    (&["mozillahomestate"], Kind::Field(Label::State), HOME),
    (&["mozillahomepostalcode"], Kind::Field(Label::PostalCode), HOME),
    (&["mozillahomecountryname"], Kind::Field(Label::Country), HOME),
];

/// An attribute whose name has one of these parts is the server's, or a secret. It is not kept.
const NOT_KEPT: [&str; 15] = [
    "objectclass",
    "timestamp",
    "password",
    "pwd",
    "samba",
    "krb",
    "shadow",
    "secret",
    "entry",
    "creatorsname",
    "modifiersname",
    "changetype",
    "usehtmlmail",
    "whencreated",
    "whenchanged",
];

/// One entry of a file.
pub struct Entry {
    /// The line on which it starts, from 1.
    pub line: usize,
    lines: Vec<String>,
}

/// The entries of a text whose lines end in line feeds. Each starts at its `dn`.
pub fn entries(text: &str) -> Vec<Entry> {
    let (mut entries, mut is_comment) = (Vec::<Entry>::new(), false);
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.is_empty()) {
        let folded = line.strip_prefix(' ');
        is_comment = line.starts_with('#') || is_comment && folded.is_some();
        if line.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("dn:")) {
            entries.push(Entry { line: number, lines: Vec::new() });
        }
        let Some(Entry { lines, .. }) = entries.last_mut().filter(|_| !is_comment) else {
            continue;
        };
        match (folded, lines.last_mut()) {
            (Some(rest), Some(last)) => last.push_str(rest),
            _ => lines.push(line.into()),
        }
    }
    entries
}

/// The contact of an entry, or `None` if it is a group, a branch of the directory, or a change.
pub fn read(entry: &Entry) -> Option<StatedContact> {
    let attributes: Vec<(&str, String)> =
        entry.lines.iter().skip(1).filter_map(|it| attribute(it)).collect();
    let values = |name: &'static str| {
        let named = attributes.iter().filter(move |it| it.0.eq_ignore_ascii_case(name));
        named.map(|(_, value)| value.to_lowercase())
    };
    let is_person =
        values("objectclass").any(|class| class.contains("person") || class == "contact");
    let is_other = values("objectclass").any(|class| {
        class.contains("group")
            || ["organizationalunit", "dcobject", "domain", "organizationalrole"].contains(&&*class)
    });
    if is_other && !is_person || values("changetype").any(|change| change != "add") {
        return None;
    }
    let mut contact = StatedContact::default();
    let has_town = values("l").chain(values("postalcode")).next().is_some();
    let has_street = values("street").chain(values("streetaddress")).next().is_some();
    for (name, value) in &attributes {
        let key = name.to_ascii_lowercase();
        let lines = || value.replace('$', "\n").replace("\\24", "$");
        match ATTRIBUTES.iter().find(|(names, ..)| names.contains(&&*key)) {
            Some((_, Kind::Address, _)) if has_town && has_street => {}
            Some(&(_, Kind::Address, address)) => {
                contact.add_to_address(address, Kind::Address, &lines())
            }
            // A labelled URI is followed by its label.
            Some(&(_, kind @ Kind::Field(Label::Web), _)) => {
                contact.add(kind, value.split(' ').next()?)
            }
            Some(&(_, kind, address)) => contact.add_to_address(address, kind, value),
            None => match key.as_str() {
                "homepostaladdress" => contact.add_to_address(HOME, Kind::Address, &lines()),
                "description" | "notes" | "info" => contact.add_note(value),
                "entryuuid" => contact.uid = Some(value.clone()),
                "jpegphoto" | "thumbnailphoto" => contact.extras.push(Extra {
                    vcard: Some(format!("PHOTO;ENCODING=b;TYPE=JPEG:{value}")),
                    ..Extra::new("Photo", "")
                }),
                "birthyear" | "birthmonth" | "birthday"
                    if values("birthmonth").next().is_some() => {}
                _ if value.is_empty() || NOT_KEPT.iter().any(|part| key.contains(part)) => {}
                _ => contact.extras.push(Extra::new(*name, value)),
            },
        }
    }
    contact
        .values
        .iter_mut()
        .filter(|it| it.address == HOME)
        .for_each(|it| it.is_home = Some(true));
    if let (Some(month), Some(day)) = (values("birthmonth").next(), values("birthday").next()) {
        let year = values("birthyear").next().unwrap_or("-".into());
        contact.extras.push(birthday("Birthday", &format!("{year}-{month:0>2}-{day:0>2}")));
    }
    Some(contact)
}

/// An attribute's name without its options, and its value. A photo stays in base64. Other binary
/// values give `None`, as does a link to a file, which is never followed.
fn attribute(line: &str) -> Option<(&str, String)> {
    let (name, value) = line.split_once(':').filter(|(_, value)| !value.starts_with('<'))?;
    let name = name.split(';').next()?;
    let value = match value.strip_prefix(':').map(str::trim) {
        Some(encoded) if name.to_ascii_lowercase().ends_with("photo") => encoded.into(),
        Some(encoded) => String::from_utf8(base64_decode(encoded.as_bytes())?).ok()?,
        None => value.trim().into(),
    };
    Some((name, value))
}
