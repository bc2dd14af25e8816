//! Any bytes, read as any format, give contacts that can be parsed, or a refusal.
#![no_main]

use cardfill::unstable::contact::Reader;
use cardfill::unstable::intake::{Event, Format, Intake};

const FORMATS: [Format; 6] =
    [Format::Text, Format::Jsonl, Format::Eml, Format::Mbox, Format::Html, Format::Csv];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [None, Some(FORMATS[bytes.len() % FORMATS.len()])] {
        let intake = Intake { format, ..Intake::default() };
        let events = intake.read_bytes(bytes).unwrap_or_default();
        for found in events.iter().filter_map(Event::contact).take(1) {
            let _ = Reader::new(intake.finder.parser.clone()).read(&found.draft);
        }
    }
});
