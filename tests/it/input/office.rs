//! Files that must be unpacked or converted. Those that only need an answer are among the cases.

use std::io::{Cursor, Write};
use std::process::Command;

use cardfill::unstable::contact::{DOUBTFUL_BELOW, Reader};
use cardfill::unstable::input::Event;
use cardfill::unstable::segment::Intake;
use cardfill::{Label, Parser};

use super::parse;
use crate::cards::{fixture, texts};

/// Whether a test can use a converter. Where they must all be tested, a missing one is a failure.
pub fn is_installed(program: &str) -> bool {
    let is_installed = Command::new(program).arg("-v").output().is_ok();
    let is_required = std::env::var_os("CARDFILL_TEST_CONVERTERS").is_some();
    assert!(is_installed || !is_required, "{program} is not installed");
    is_installed
}

fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn compound_file(streams: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    for (path, content) in streams {
        path.rsplit_once('/').inspect(|(storage, _)| file.create_storage_all(storage).unwrap());
        file.create_stream(path).unwrap().write_all(content).unwrap();
    }
    file.into_inner().into_inner()
}

fn wide(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_photographed_card_is_read_and_its_mended_address_is_a_doubt() {
    if !is_installed("tesseract") {
        return;
    }
    let events: Vec<Event> =
        Intake::default().read(&[fixture("formats/card.png")]).flatten().collect();
    let reading = Reader::new(Parser::new()).read(&events[0].contact().unwrap().draft).unwrap();
    assert_eq!(reading.record.values(Label::Mobile), ["(937) 555-0190"]);
    assert_eq!(reading.record.values(Label::Email), ["corinne@example.org"]);
    assert!(
        reading.spans.iter().any(|it| it.label == Label::Email && it.confidence < DOUBTFUL_BELOW)
    );
    assert!(
        matches!(&events[1], Event::Remark(remark) if remark.contains("“corinne@example org”"))
    );
}

#[cfg(unix)]
#[test]
fn a_missing_converter_is_named_with_how_to_install_it() {
    let empty = tempfile::tempdir().unwrap();
    for (file, package) in [("card.pdf", "poppler-utils"), ("card.png", "tesseract-ocr")] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cardfill"));
        command.arg("parse").arg(fixture("formats").join(file)).env("PATH", empty.path());
        assert!(texts(command.output().unwrap(), 1).1.contains(package));
    }
}

#[test]
fn an_outlook_contact_is_read_from_its_properties() {
    let address_set = [4, 0x20, 6, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0x46];
    let windows_1251 =
        [[0; 32].as_slice(), &[3, 0, 0xfd, 0x3f, 0, 0, 0, 0], &1251_u64.to_le_bytes()].concat();
    let contact = compound_file(&[
        ("__properties_version1.0", windows_1251),
        ("__substg1.0_001A001F", wide("IPM.Contact")),
        ("__substg1.0_3A06001E", b"\xc8\xe2\xe0\xed\0".into()),
        ("__substg1.0_3A1C001F", wide("555-0100")),
        ("__substg1.0_8005001F", wide("ivan@example.org")),
        ("__nameid_version1.0/__substg1.0_00020102", address_set.into()),
        ("__nameid_version1.0/__substg1.0_00030102", [0x83, 0x80, 0, 0, 6, 0, 5, 0].into()),
    ]);
    assert_eq!(
        parse(&[], contact).records(),
        ["first_name=Иван | mobile=555-0100 | email=ivan@example.org"]
    );
}

#[test]
fn an_attached_outlook_message_with_only_an_rtf_body_is_read() {
    let rtf = format!(
        "{{\\rtf1 {}}}",
        format!("{}\n\n{}", super::BODY, super::OWEN).replace('\n', "\\par ")
    );
    let message = compound_file(&[
        ("__properties_version1.0", vec![0; 32]),
        (
            "__attach_version1.0_#00000000/__substg1.0_3701000D/__substg1.0_10090102",
            compressed_rtf::compress_rtf(&rtf).unwrap(),
        ),
    ]);
    assert_eq!(parse(&[], message).texts(), [super::OWEN]);
}

#[test]
fn a_document_gives_its_footer_and_not_its_deleted_or_hidden_text() {
    let paragraph =
        |runs: &str| format!("<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr>{runs}</w:p>");
    let body = paragraph(
        "<w:r><w:t>Mary Smith</w:t><w:br/><w:t>Alder &amp; Birch Ltd</w:t></w:r>\
         <w:del><w:r><w:t>Old</w:t></w:r></w:del><w:r><w:rPr><w:vanish/></w:rPr><w:t>Hidden</w:t></w:r>",
    );
    let footer = paragraph("<w:r><w:t>Tel: 503</w:t><w:noBreakHyphen/><w:t>555-0100</w:t></w:r>");
    let docx = zip(&[
        ("word/document.xml", &body),
        ("word/footer1.xml", &footer),
        ("word/footer2.xml", &footer),
    ]);
    assert_eq!(parse(&[], docx).texts(), ["Mary Smith\nAlder & Birch Ltd\n\nTel: 503-555-0100"]);
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    let repeated = r#"<table:table><table:table-row table:number-rows-repeated="1000000">
        <table:table-cell office:value-type="string" table:number-columns-repeated="90"/></table:table-row></table:table>"#;
    for (file, cause) in [
        (
            zip(&[
                ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
                ("content.xml", repeated),
            ]),
            "limit of",
        ),
        (zip(&[("notes.txt", "Ann")]), "Unpack it"),
        (zip(&[("xl/workbook.xml", "<workbook")]), "damaged"),
        (compound_file(&[("WordDocument", Vec::new())]), ".docx"),
        (compound_file(&[("EncryptedPackage", Vec::new())]), "password"),
    ] {
        let outcome = parse(&[], file);
        assert!(outcome.status == 1 && outcome.messages.contains(cause), "{}", outcome.messages);
    }
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    let (mut random, intake) = (fastrand::Rng::with_seed(1), Intake::default());
    for name in [
        "staff.xls",
        "order.msg",
        "signature.rtf",
        "two-cards.vcf",
        "book.ldif",
        "google-contacts.csv",
    ] {
        let sound = std::fs::read(fixture("formats").join(name)).unwrap();
        for _ in 0..20 {
            let mut bytes = sound.clone();
            (0..4).for_each(|_| bytes[random.usize(8..sound.len())] = random.u8(..));
            bytes.truncate(random.usize(sound.len() / 2..sound.len() * 2));
            // It is read, or refused, or gives a remark. Only a message may have no event.
            let events = intake.read_bytes(&bytes);
            assert!(events.is_err() || events.is_ok_and(|events| !events.is_empty()), "{name}");
        }
    }
}

#[test]
fn an_outlook_body_in_two_encodings_is_still_read() {
    let body = [b"Caf\xe9 at ten?\n\n", "Renée Castellanos\nTel: 503-555-0100".as_bytes()].concat();
    let streams = [("__properties_version1.0", vec![0; 32]), ("__substg1.0_1000001E", body)];
    let outcome = parse(&[], compound_file(&streams));
    assert_eq!(outcome.contacts[0]["record"]["first_name"][0], "Renée");
}

#[test]
fn merged_and_skipped_cells_of_a_document_move_no_column() {
    let cell = |text: &str| format!("<w:tc><w:p><w:r><w:t>{text}</w:t></w:r></w:p></w:tc>");
    let header = ["Name", "Phone", "Fax", "Mobile"].map(cell).concat();
    let merged =
        cell("Mary Smith").replacen("<w:p>", r#"<w:tcPr><w:gridSpan w:val="3"/></w:tcPr><w:p>"#, 1);
    let skipped = r#"<w:trPr><w:gridBefore w:val="2"/></w:trPr>"#;
    let rows = [
        header,
        merged + &cell("503-555-0100"),
        skipped.to_string() + &cell("503-555-0101") + &cell(""),
    ];
    let body = format!("<w:tbl><w:tr>{}</w:tr></w:tbl>", rows.join("</w:tr><w:tr>"));
    let contacts = parse(&[], zip(&[("word/document.xml", &body)])).contacts;
    assert_eq!(contacts[0]["record"]["mobile"][0], "503-555-0100");
    assert_eq!(contacts[1]["record"]["fax"][0], "503-555-0101");
}
