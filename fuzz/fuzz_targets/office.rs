//! Any XML as the content of a document or a workbook gives contacts or a refusal.
//!
//! A mutated archive only fails its checksum, so the input is packed into a sound one here.
#![no_main]

use std::io::{Cursor, Write};

use cardfill::unstable::segment::Intake;
use zip::write::SimpleFileOptions;

/// A sound file of each kind, and the part of it that the input replaces.
const FILES: [(&[u8], &str); 4] = [
    (include_bytes!("../../tests/fixtures/formats/signature.docx"), "word/document.xml"),
    (include_bytes!("../../tests/fixtures/formats/signature.odt"), "content.xml"),
    (include_bytes!("../../tests/fixtures/formats/staff.xlsx"), "xl/worksheets/sheet1.xml"),
    (include_bytes!("../../tests/fixtures/formats/staff.ods"), "content.xml"),
];

libfuzzer_sys::fuzz_target!(|xml: &[u8]| {
    for (sound, part) in FILES {
        let _ = Intake::default().read_bytes(&repacked(sound, part, xml).expect("it is in memory"));
    }
});

fn repacked(sound: &[u8], part: &str, xml: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let mut old = zip::ZipArchive::new(Cursor::new(sound))?;
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let replaced = old.index_for_name(part);
    for index in (0..old.len()).filter(|&index| Some(index) != replaced) {
        new.raw_copy_file(old.by_index_raw(index)?)?;
    }
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    new.start_file(part, stored)?;
    new.write_all(xml)?;
    Ok(new.finish()?.into_inner())
}
