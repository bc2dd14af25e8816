//! Reads Outlook's .msg files (MS-OXMSG): messages with their attachments, and contacts.

use std::cell::{Cell, RefCell};
use std::io::{Cursor, Read};

use cfb::CompoundFile;

use super::{Opened, rtf};
use crate::Result;
use crate::contact::{Extra, Label};
use crate::input::decode::decode_by_lines;
use crate::input::limits::{MAX_MIME_CONTAINERS, MAX_TEXT_BYTES, MAX_UNPACKED_BYTES, too_large};
use crate::input::message::{self, Body, Message};
use crate::input::stated::{Kind, StatedContact, birthday};
use crate::input::{Encoding, decode, html};
use crate::mail::sender_of;

/// The stream of the properties that have a fixed size.
pub const PROPERTIES: &str = "__properties_version1.0";
/// The bytes before the first of them, in a file, in an attached message and in an attachment.
const FILE_HEADER: usize = 32;
const ATTACHED_HEADER: usize = 24;
const ATTACHMENT_HEADER: usize = 8;

// Property ids, from MS-OXPROPS.
const MESSAGE_CLASS: u16 = 0x001a;
const SUBMIT_TIME: u16 = 0x0039;
/// The names, and the addresses, of the person on whose behalf it was sent and then of the sender.
const SENDER_NAMES: [u16; 2] = [0x0042, 0x0c1a];
const SENDER_ADDRESSES: [u16; 4] = [0x5d02, 0x0065, 0x5d01, 0x0c1f];
const TRANSPORT_HEADERS: u16 = 0x007d;
const BODY: u16 = 0x1000;
const RTF_BODY: u16 = 0x1009;
const HTML_BODY: u16 = 0x1013;
const ATTACHED_DATA: u16 = 0x3701;
const BIRTHDAY: u16 = 0x3a42;
const INTERNET_CODE_PAGE: u16 = 0x3fde;
const MESSAGE_CODE_PAGE: u16 = 0x3ffd;

/// The number of the home address in [`CONTACT`].
const HOME: usize = 1;
/// A contact's properties, each with its address. An id from 0x8000 is a name in [`ADDRESS_SET`].
#[rustfmt::skip]
const CONTACT: [(&[u16], Label, usize); 30] = [
    (&[0x3a45], Label::Title, 0), (&[0x3a06], Label::FirstName, 0), (&[0x3a44], Label::MiddleName, 0),
    (&[0x3a11], Label::LastName, 0), (&[0x3a4f], Label::Nickname, 0), (&[0x3a05], Label::Suffix, 0),
    (&[0x3a17], Label::JobTitle, 0), (&[0x3a18], Label::Department, 0), (&[0x3a16], Label::Company, 0),
    (&[0x3a08, 0x3a1b, 0x3a57], Label::WorkPhone, 0), (&[0x3a09, 0x3a2f], Label::HomePhone, 0),
    (&[0x3a1c, 0x3a1e], Label::Mobile, 0), (&[0x3a24, 0x3a25, 0x3a23], Label::Fax, 0),
    (&[0x3a21], Label::Pager, 0), (&[0x3a51, 0x3a50, 0x802b], Label::Web, 0),
    (&[0x8045], Label::Street, 0), (&[0x8046], Label::City, 0), (&[0x8047], Label::State, 0),
    (&[0x8048], Label::PostalCode, 0), (&[0x8049], Label::Country, 0),
    (&[0x3a5d], Label::Street, 1), (&[0x3a59], Label::City, 1), (&[0x3a5c], Label::State, 1),
    (&[0x3a5b], Label::PostalCode, 1), (&[0x3a5a], Label::Country, 1),
    (&[0x3a63], Label::Street, 2), (&[0x3a5f], Label::City, 2), (&[0x3a62], Label::State, 2),
    (&[0x3a61], Label::PostalCode, 2), (&[0x3a60], Label::Country, 2),
];
/// The address for letters, which usually repeats one of the three above.
const MAILING_ADDRESS: [(u16, Label); 5] = [
    (0x3a29, Label::Street),
    (0x3a27, Label::City),
    (0x3a28, Label::State),
    (0x3a2a, Label::PostalCode),
    (0x3a26, Label::Country),
];
/// Each e-mail slot's address, and the form that holds it when that is Exchange's own.
const EMAILS: [[u16; 2]; 3] = [[0x8083, 0x8084], [0x8093, 0x8094], [0x80a3, 0x80a4]];
const OTHER_VALUES: [(u16, Kind); 4] = [
    (0x3001, Kind::PersonOrCompany),
    (0x3a1a, Kind::Phone),
    (0x3a1f, Kind::Phone),
    (0x8062, Kind::Field(Label::Im)),
];
const EXTRAS: [(u16, &str); 9] = [
    (0x3a19, "Office Location"),
    (0x3a30, "Assistant's Name"),
    (0x3a2e, "Assistant's Phone"),
    (0x3a4e, "Manager's Name"),
    (0x3a48, "Spouse"),
    (0x3a46, "Profession"),
    (0x802c, "Given Yomi"),
    (0x802d, "Surname Yomi"),
    (0x802e, "Company Yomi"),
];
/// The GUID of the named properties of a contact, PSETID_Address.
const ADDRESS_SET: [u8; 16] = [4, 0x20, 6, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0x46];
const FIRST_NAMED: u16 = 0x8000;

/// Times count tenths of microseconds from 1601, this many seconds before 1970.
const EPOCH_SECONDS: i64 = 11_644_473_600;
const TICKS_PER_SECOND: i64 = 10_000_000;

struct File<'a> {
    streams: RefCell<CompoundFile<Cursor<&'a [u8]>>>,
    /// The streams of a damaged file may share their sectors, and so be larger than it in all.
    bytes_read: Cell<usize>,
    encoding: Option<Encoding>,
}

/// A message, a contact or an attachment in the file.
struct Storage<'a, 'bytes> {
    file: &'a File<'bytes>,
    path: String,
    fixed: Vec<u8>,
}

pub fn read(streams: CompoundFile<Cursor<&[u8]>>, encoding: Option<Encoding>) -> Result<Opened> {
    let file = File { streams: streams.into(), bytes_read: Cell::new(0), encoding };
    let root = Storage::new(&file, String::new(), FILE_HEADER);
    if root.is_contact() {
        return Ok(Opened::Contact(root.contact()));
    }
    let (mut messages, mut unread) = (Vec::new(), vec![root]);
    while let Some(storage) = unread.pop() {
        let mut message = storage.message()?;
        let mut attached = Vec::new();
        for attachment in storage.attachments() {
            let path = format!("{}/__substg1.0_{ATTACHED_DATA:04X}000D", attachment.path);
            if file.streams.borrow().is_storage(&path) {
                let inner = Storage::new(&file, path, ATTACHED_HEADER);
                if inner.is_contact() {
                    message.contacts.push(inner.contact())
                } else {
                    attached.push(inner)
                }
            } else if let Some(data) = attachment.binary(ATTACHED_DATA) {
                message.vcards.extend(message::is_vcard(&data).then_some(data));
            }
        }
        unread.extend(attached.into_iter().rev());
        messages.push(message);
        if messages.len() > MAX_MIME_CONTAINERS {
            return Err(message::too_deep());
        } else if file.bytes_read.get() > MAX_UNPACKED_BYTES {
            return Err(too_large("the unpacked file", MAX_UNPACKED_BYTES));
        }
    }
    Ok(Opened::Messages(messages))
}

impl File<'_> {
    fn stream(&self, path: &str) -> Option<Vec<u8>> {
        let room = (MAX_UNPACKED_BYTES + 1).saturating_sub(self.bytes_read.get());
        let mut bytes = Vec::new();
        self.streams
            .borrow_mut()
            .open_stream(path)
            .ok()?
            .take(room as u64)
            .read_to_end(&mut bytes)
            .ok()?;
        self.bytes_read.update(|read| read + bytes.len());
        Some(bytes)
    }

    /// The id under which this file keeps a named property of a contact.
    fn id_of(&self, name: u16) -> Option<u16> {
        let sets = self.stream("/__nameid_version1.0/__substg1.0_00020102")?;
        // The first three numbers stand for sets that the stream does not list.
        let set = sets.as_chunks().0.iter().position(|guid| *guid == ADDRESS_SET)? + 3;
        let entries = self.stream("/__nameid_version1.0/__substg1.0_00030102")?;
        entries.as_chunks().0.iter().find_map(|&[a, b, c, d, e, f, g, h]| {
            let is_it = u32::from_le_bytes([a, b, c, d]) == u32::from(name)
                && usize::from(u16::from_le_bytes([e, f])) == set << 1;
            FIRST_NAMED.checked_add(u16::from_le_bytes([g, h])).filter(|_| is_it)
        })
    }
}

impl<'a, 'bytes> Storage<'a, 'bytes> {
    fn new(file: &'a File<'bytes>, path: String, header: usize) -> Self {
        let fixed = file.stream(&format!("{path}/{PROPERTIES}")).unwrap_or_default();
        Storage { file, fixed: fixed.get(header..).unwrap_or_default().into(), path }
    }

    fn attachments(&self) -> Vec<Self> {
        let entries =
            self.file.streams.borrow().read_storage(format!("{}/", self.path)).map(|all| {
                all.map(|entry| entry.name().to_string())
                    .filter(|name| name.starts_with("__attach"))
                    .collect()
            });
        let names: Vec<String> = entries.unwrap_or_default();
        names
            .iter()
            .map(|name| Storage::new(self.file, format!("{}/{name}", self.path), ATTACHMENT_HEADER))
            .collect()
    }

    /// Each has two bytes of type, two of id, four of flags and eight of value.
    fn number(&self, id: u16) -> Option<i64> {
        let entry =
            self.fixed.as_chunks::<16>().0.iter().find(|entry| entry[2..4] == id.to_le_bytes())?;
        Some(i64::from_le_bytes(*entry.last_chunk()?))
    }

    fn seconds(&self, id: u16) -> Option<i64> {
        Some(self.number(id)? / TICKS_PER_SECOND - EPOCH_SECONDS)
    }

    fn code_page(&self, id: u16) -> Option<Encoding> {
        Encoding::of_code_page(self.number(id)? as u16)
    }

    fn stream(&self, id: u16, kind: &str) -> Option<Vec<u8>> {
        self.file.stream(&format!("{}/__substg1.0_{id:04X}{kind}", self.path))
    }

    fn binary(&self, id: u16) -> Option<Vec<u8>> {
        self.stream(id, "0102")
    }

    fn text(&self, id: u16) -> Option<String> {
        let id = if id >= FIRST_NAMED { self.file.id_of(id)? } else { id };
        let text = match self.stream(id, "001F") {
            Some(wide) => encoding_rs::UTF_16LE.decode_without_bom_handling(&wide).0.into_owned(),
            None => {
                let bytes = self.stream(id, "001E")?;
                let bytes = bytes.strip_suffix(&[0]).unwrap_or(&bytes);
                let stored =
                    || self.code_page(INTERNET_CODE_PAGE).and_then(Encoding::as_windows_stores_it);
                let named = self
                    .file
                    .encoding
                    .or_else(|| self.code_page(MESSAGE_CODE_PAGE))
                    .or_else(stored);
                text_of(bytes, named)
            }
        };
        Some(text.trim_end_matches('\0').replace("\r\n", "\n"))
            .filter(|text| !text.trim().is_empty())
    }

    fn is_contact(&self) -> bool {
        self.text(MESSAGE_CLASS)
            .is_some_and(|class| class.to_lowercase().starts_with("ipm.contact"))
    }

    fn message(&self) -> Result<Message> {
        let name = SENDER_NAMES.iter().find_map(|&id| self.text(id)).unwrap_or_default();
        // Exchange's own addresses look like `/O=FIRM/CN=ANN`.
        let is_address = |text: &String| text.contains('@') && !text.starts_with('/');
        let sender = match SENDER_ADDRESSES.iter().filter_map(|&id| self.text(id)).find(is_address)
        {
            Some(address) => sender_of(&name, &address),
            None => {
                let headers = self
                    .text(TRANSPORT_HEADERS)
                    .and_then(|it| message::read(it.as_bytes(), None).ok());
                headers
                    .and_then(|all| all.into_iter().next()?.sender)
                    .or_else(|| sender_of(&name, ""))
            }
        };
        let markup = self.text(HTML_BODY).or_else(|| {
            let bytes = self.binary(HTML_BODY)?;
            let named =
                html::declared_encoding(&bytes).or_else(|| self.code_page(INTERNET_CODE_PAGE));
            Some(text_of(&bytes, named.filter(|_| str::from_utf8(&bytes).is_err())))
        });
        let mut bodies: Vec<Vec<Body>> = Vec::new();
        bodies.extend(self.text(BODY).map(|text| vec![Body::Text(text)]));
        bodies.extend(markup.map(|markup| vec![Body::Html(markup)]));
        if let Some(packed) = self.binary(RTF_BODY).filter(|_| bodies.is_empty()) {
            bodies.push(vec![Body::Text(rtf::read(&unpacked_rtf(&packed)?).text)]);
        }
        Ok(Message { sender, sent: self.seconds(SUBMIT_TIME), bodies, ..Message::default() })
    }

    fn contact(&self) -> StatedContact {
        let mut contact = StatedContact::default();
        for (ids, label, address) in CONTACT {
            for text in ids.iter().filter_map(|&id| self.text(id)) {
                contact.add_to_address(address, Kind::Field(label), &text);
            }
        }
        if !contact
            .values
            .iter()
            .any(|it| matches!(it.kind, Kind::Field(label) if label.is_address()))
        {
            for (id, label) in MAILING_ADDRESS {
                contact.add(Kind::Field(label), &self.text(id).unwrap_or_default());
            }
        }
        contact
            .values
            .iter_mut()
            .filter(|it| it.address == HOME)
            .for_each(|it| it.is_home = Some(true));
        for ids in EMAILS {
            let address = ids
                .iter()
                .filter_map(|&id| self.text(id))
                .find(|it| it.contains('@') && !it.starts_with('/'));
            contact.add(Kind::Field(Label::Email), &address.unwrap_or_default());
        }
        for (id, kind) in OTHER_VALUES {
            contact.add(kind, &self.text(id).unwrap_or_default());
        }
        contact.add_note(&self.text(BODY).unwrap_or_default());
        contact
            .extras
            .extend(EXTRAS.iter().filter_map(|&(id, name)| Some(Extra::new(name, self.text(id)?))));
        // It is stored as the UTC time of a local midnight, so the nearest midnight is the day.
        const HALF_A_DAY: i64 = 12 * 60 * 60;
        let day = self
            .seconds(BIRTHDAY)
            .map(|seconds| mail_parser::DateTime::from_timestamp(seconds + HALF_A_DAY));
        let day = day.map(|day| format!("{:04}-{:02}-{:02}", day.year, day.month, day.day));
        contact.extras.extend(day.map(|day| birthday("Birthday", &day)));
        contact
    }
}

/// Nobody can mend a stray byte inside such a file, so a mixture of encodings is not refused.
fn text_of(bytes: &[u8], named: Option<Encoding>) -> String {
    decode(bytes, named).map_or_else(|_| decode_by_lines(bytes, named), |it| it.text.into_owned())
}

/// Unpacks a body in the format of MS-OXRTFCP, whose sizes the crate would trust.
fn unpacked_rtf(packed: &[u8]) -> Result<Vec<u8>> {
    const HEADER: usize = 16;
    let Some((header, content)) = packed.split_first_chunk::<HEADER>() else {
        return Ok(Vec::new());
    };
    if &header[8..12] == b"MELA" {
        return Ok(content.into());
    } else if u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize
        > MAX_TEXT_BYTES
    {
        return Err(too_large("the message's text", MAX_TEXT_BYTES));
    }
    // It gives a character for each byte.
    let text = compressed_rtf::decompress_rtf(packed).map_err(super::damaged)?;
    Ok(text.chars().map(|c| c as u8).collect())
}
