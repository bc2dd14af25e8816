//! Any record that is exported and read back is the same, as far as the format can hold it.

use cardfill::unstable::contact::{Field, Reader, record_of};
use cardfill::unstable::export::{Exporter, Format, Item, Options, Overwrite, Sink};
use cardfill::unstable::input::Event;
use cardfill::unstable::segment::Intake;
use cardfill::{Label, Parser, Record};
use fastrand::Rng;

const RECORDS: usize = 120;
/// Words that mean something to a format, to a spreadsheet or to the parser.
const WORDS: [&str; 22] = [
    "Ann",
    "Sales",
    "Fax",
    "Zoë",
    "山田",
    "O'Neil",
    "\"Q\"",
    "a,b",
    "a;b",
    "a\\n",
    "a:b",
    "=1+1",
    "-",
    "@x",
    "+",
    "Total",
    "END:VCARD",
    "<b>&",
    "_x0041_",
    "100%20",
    "02134",
    "NULL",
];
const PHONES: [&str; 7] = [
    "(503) 555-0100",
    "+15035550101 x12",
    "(+44) 20 7946 0000",
    "+39 (0)35 555010",
    "07700900123",
    "503-555-0102/0103",
    "1-800-FLOWERS",
];

fn words(random: &mut Rng) -> String {
    (0..random.usize(1..4))
        .map(|_| WORDS[random.usize(..WORDS.len())])
        .collect::<Vec<_>>()
        .join(" ")
}

/// A record without what `format` is documented not to hold.
fn random_record(random: &mut Rng, format: Format) -> Record {
    let is_json = matches!(format, Format::Json | Format::Jsonl);
    let is_plain = matches!(format, Format::Csv | Format::Xlsx);
    let addresses = random.usize(..if format == Format::Outlook { 3 } else { 4 });
    let mut fields = vec![Field { label: Label::LastName, value: "Lee".into(), address: 0 }];
    for label in Label::fields() {
        let most = match label {
            _ if is_json => 3,
            Label::Street if !is_plain || addresses == 1 => 2,
            Label::Title | Label::MiddleName if !is_plain => 1,
            _ if label.is_address() => 1,
            _ => 3,
        };
        for address in 0..if label.is_address() { addresses } else { 1 } {
            // A town is what tells two addresses from two lines of one.
            for _ in 0..random.usize(usize::from(label == Label::City)..=most) {
                let value = match label {
                    // Outlook has one kind of slot for both, so they could not be told apart if equal.
                    Label::DirectPhone => format!("555-01{}", random.u8(50..99)),
                    _ if label.is_phone() => PHONES[random.usize(..PHONES.len())].into(),
                    Label::Email => format!("{}@example.org", random.u8(..)),
                    _ if label.is_address() && is_plain => words(random).replace(';', ","),
                    _ => words(random),
                };
                fields.push(Field { label, value, address });
            }
        }
    }
    record_of(fields)
}

#[test]
fn records_notes_and_tags_come_back_from_every_format() {
    let folder = tempfile::tempdir().unwrap();
    for format in Format::all().filter(|&format| format != Format::Training) {
        let mut random = Rng::with_seed(format as u64);
        let contact = |_| {
            let notes = if random.bool() {
                format!("{}\n{}", words(&mut random), words(&mut random))
            } else {
                String::new()
            };
            let tags: Vec<String> =
                ["Choir", "a, b"].into_iter().take(random.usize(..3)).map(String::from).collect();
            (random_record(&mut random, format), notes, tags)
        };
        let contacts: Vec<(Record, String, Vec<String>)> = (0..RECORDS).map(contact).collect();
        let path = folder.path().join(format!("{}.{}", format.name(), format.extension()));
        let sink = Sink::file(&path, Overwrite::No).unwrap();
        let mut exporter = Exporter::new(sink, Options { format, ..Options::default() }).unwrap();
        for (record, notes, tags) in &contacts {
            exporter
                .write(&Item { notes: notes.clone(), tags: tags.clone(), ..Item::new(record) })
                .unwrap();
        }
        exporter.finish().unwrap();

        let events: Vec<Event> = Intake::default().read(&[path]).flatten().collect();
        let mut reader = Reader::new(Parser::new());
        for (event, contact) in events.iter().zip(&contacts) {
            let draft = &event.contact().unwrap_or_else(|| panic!("{format:?}: {event:?}")).draft;
            let found =
                (reader.read(draft).unwrap().record, draft.notes.clone(), draft.tags.clone());
            assert_eq!(found, *contact, "{format:?}");
        }
        assert_eq!(events.len(), RECORDS, "{format:?}");
    }
}
