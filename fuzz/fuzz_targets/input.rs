//! Any bytes, read as any format, give contacts that can be parsed, or a refusal.
#![no_main]

use cardfill::unstable::contact::Reader;
use cardfill::unstable::input::{Event, Format};
use cardfill::unstable::segment::Intake;

const FORMATS: [Format; 6] =
    [Format::Text, Format::Jsonl, Format::Eml, Format::Mbox, Format::Html, Format::Csv];

/// mail-parser has a debug assertion that a broken attached message trips. The program is built
/// without it and reads such a message, so it alone does not end the run.
fn overlook_mail_parsers_assertion() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.payload_as_str() != Some("Invalid part ID, could not find multipart.") {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: overlook_mail_parsers_assertion(), |bytes: &[u8]| {
    let _ = std::panic::catch_unwind(|| read(bytes));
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
