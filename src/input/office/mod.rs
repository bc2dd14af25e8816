//! Opens the files that offices have, as text, sheets, messages or stated contacts.
//!
//! | file | module |
//! | --- | --- |
//! | a ZIP archive, within limits | `archive` |
//! | .xlsx, .xlsb, .xls and .ods | `workbook` |
//! | .docx and .odt; .rtf | `word`, `rtf`, both into a `document` |
//! | Outlook's .msg | `msg` |
//! | a PDF or an image, through another program | `convert`, and [`ocr`] for its mistakes |

mod archive;
mod convert;
mod document;
mod msg;
pub mod ocr;
mod rtf;
mod word;
mod workbook;

use std::io::Cursor;

pub use document::Document;

use self::archive::Archive;
use super::message::Message;
use super::sheet::Sheet;
use super::stated::StatedContact;
use super::{Encoding, Format};
use crate::text::tidy;
use crate::{Error, Result};

/// What a file turned out to hold.
pub enum Opened {
    Document(Document),
    /// Text that was recognised in an image, and may have mistakes.
    Recognised(String),
    /// The visible sheets of a workbook, with their names.
    Sheets(Vec<(String, Sheet)>),
    /// A message, and then those attached to it.
    Messages(Vec<Message>),
    Contact(StatedContact),
}

/// Opens a file whose format [`Format::is_binary`].
pub fn open(bytes: &[u8], format: Format, encoding: Option<Encoding>) -> Result<Opened> {
    let open = || match format {
        Format::Pdf => Ok(Opened::Document(Document::of_text(convert::pdf_text(bytes)?))),
        Format::Image => Ok(Opened::Recognised(convert::image_text(bytes)?)),
        Format::Rtf => Ok(Opened::Document(rtf::read(bytes))),
        Format::Zip => open_archive(bytes),
        _ => open_compound_file(bytes, encoding),
    };
    // calamine indexes without checks in places, so a damaged file can make it panic.
    std::panic::catch_unwind(open).unwrap_or_else(|_| Err(damaged("its records are inconsistent")))
}

fn open_archive(bytes: &[u8]) -> Result<Opened> {
    let mut archive = Archive::open(bytes)?;
    let media_type = archive.text("mimetype")?.unwrap_or_default();
    Ok(if archive.has("xl/workbook.xml") {
        Opened::Sheets(workbook::read_xlsx(bytes)?)
    } else if archive.has("xl/workbook.bin") {
        Opened::Sheets(workbook::read::<calamine::Xlsb<_>>(bytes)?)
    } else if media_type.contains("opendocument.spreadsheet") {
        workbook::check_ods(&archive.text("content.xml")?.unwrap_or_default())?;
        Opened::Sheets(workbook::read::<calamine::Ods<_>>(bytes)?)
    } else if media_type.contains("opendocument.text") {
        Opened::Document(word::read_odt(&mut archive)?)
    } else if archive.has(word::DOCX_BODY) {
        Opened::Document(word::read_docx(&mut archive)?)
    } else {
        return Err(Error::new(
            "this ZIP archive is no document or workbook. Unpack it, and give its files.",
        ));
    })
}

fn open_compound_file(bytes: &[u8], encoding: Option<Encoding>) -> Result<Opened> {
    let file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.is_stream(msg::PROPERTIES) {
        msg::read(file, encoding)
    } else if file.is_stream("Workbook") || file.is_stream("Book") {
        Ok(Opened::Sheets(workbook::read::<calamine::Xls<_>>(bytes)?))
    } else if file.is_stream("EncryptedPackage") {
        Err(Error::new("the file is protected by a password. Save a copy without one."))
    } else {
        Err(Error::new(
            "this is an older Office file, such as a .doc. Save it as .docx, .rtf or text.",
        ))
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    /// A parser's message may quote a long stretch of the file.
    const MAX_CAUSE_CHARACTERS: usize = 120;
    let cause: String = tidy(&cause.to_string()).chars().take(MAX_CAUSE_CHARACTERS).collect();
    Error::new(format!(
        "the file is damaged ({cause}). Open it in its own program, and save it again."
    ))
}
