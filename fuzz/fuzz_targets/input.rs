//! Any bytes, read as any format, give contacts that can be parsed, or a refusal.
#![no_main]

use cardfill::unstable::contact::Reader;
use cardfill::unstable::input::{Event, Format};
use cardfill::unstable::segment::Intake;

/// The formats that can be named. The others are told by their first bytes, which the seeds have.
const FORMATS: [Format; 10] = [
    Format::Text,
    Format::Jsonl,
    Format::Eml,
    Format::Mbox,
    Format::Html,
    Format::Csv,
    Format::Vcard,
    Format::Ldif,
    Format::Json,
    Format::Emlx,
];
/// A PDF or an image would only fuzz the program that converts it.
const CONVERTED: [&[u8]; 8] =
    [b"%PDF", b"\x89PNG", b"\xff\xd8", b"GIF8", b"II*", b"MM\0", b"BM", b"RIFF"];

/// mail-parser has a debug assertion that a broken attached message trips. The program is built
/// without it and reads such a message. It also reports a panic in calamine as a damaged file. So
/// those two alone do not end the run.
fn overlook_handled_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_in_calamine = panic.location().is_some_and(|at| at.file().contains("calamine-"));
        if !is_in_calamine
            && panic.payload_as_str() != Some("Invalid part ID, could not find multipart.")
        {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: overlook_handled_panics(), |bytes: &[u8]| {
    if !CONVERTED.iter().any(|start| bytes.starts_with(start)) {
        let _ = std::panic::catch_unwind(|| read(bytes));
    }
});

fn read(bytes: &[u8]) {
    for format in [None, Some(FORMATS[bytes.len() % FORMATS.len()])] {
        let intake = Intake { format, ..Intake::default() };
        let events = intake.read_bytes(bytes).unwrap_or_default();
        for found in events.iter().filter_map(Event::contact).take(1) {
            let _ = Reader::new(intake.finder.parser.clone()).read(&found.draft);
        }
    }
}
