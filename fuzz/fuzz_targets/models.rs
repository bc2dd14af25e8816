//! A damaged model is refused, or else parses without a panic.
//!
//! Models are too large to mutate whole, so the input is a list of edits to a sound one. The
//! checksum is then repaired, or no edit would get past it.
#![no_main]

use std::sync::LazyLock;

use cardfill::Parser;
use cardfill::unstable::annotate::{self, Annotator, Dtd, Page, Pins};
use cardfill::unstable::entities;
use cardfill::unstable::mail::MailModel;
use cardfill::unstable::sections::SectionModel;
use cardfill::unstable::segment::Finder;
use cardfill::unstable::tables::TableModel;

const TEXT: &str =
    "Hi Bo,\n\nSales:\n\nAnn Lee\nBuyer, Acme Ltd\n4 Quay St    Leeds\nTel: 555-0100";
const DTD: &str = include_str!("../../assets/samples/events/events.dtd");
const MODELS: [&[u8]; 7] = [
    include_bytes!("../../tests/fixtures/contacts-v1.model"),
    include_bytes!("../../tests/fixtures/mail-v1.model"),
    include_bytes!("../../tests/fixtures/tables-v1.model"),
    include_bytes!("../../tests/fixtures/sections-v1.model"),
    include_bytes!("../../tests/fixtures/entities-v1.model"),
    include_bytes!("../../tests/fixtures/entities-v2.model"),
    include_bytes!("../../tests/fixtures/annotate-v1.model"),
];

/// Where each array of each model starts. Its length and first values are what a reader must check.
static STARTS: LazyLock<[Vec<usize>; 7]> = LazyLock::new(|| MODELS.map(array_starts));

/// A small number may be a count or a length, so both readings are followed.
fn array_starts(model: &[u8]) -> Vec<usize> {
    let (mut starts, mut next) = (vec![8], 0);
    while let Some(&at) = starts.get(next).filter(|_| starts.len() < 400) {
        next += 1;
        let Some(&word) = model[at..].first_chunk() else { continue };
        let length = u32::from_le_bytes(word) as usize;
        let onward = [Some(at + 4 + length), (length < 1000).then_some(at + 4)];
        for start in onward.into_iter().flatten() {
            if start < model.len() && !starts.contains(&start) {
                starts.push(start);
            }
        }
    }
    starts
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, edits)) = bytes.split_first() else { return };
    let which = usize::from(*choice) % MODELS.len();
    let (mut model, starts) = (MODELS[which].to_vec(), &STARTS[which]);
    model.truncate(model.len() - 4);
    for &[action, low, high, near, far, value] in edits.as_chunks().0 {
        let start = starts[usize::from(u16::from_le_bytes([low, high])) % starts.len()];
        let offset = if action & 4 == 0 { near % 8 } else { near };
        let at =
            start + usize::from(offset) + if action & 8 == 0 { 0 } else { 256 * usize::from(far) };
        match (action % 4, model.get_mut(at)) {
            (0, Some(_)) => model.insert(at, value),
            (1, Some(_)) => drop(model.drain(at..model.len().min(at + usize::from(value)))),
            (_, Some(byte)) => *byte = value,
            (_, None) => {}
        }
    }
    model.extend(crc32fast::hash(&model).to_le_bytes());
    let _ = try_out(which, &model);
});

fn try_out(which: usize, model: &[u8]) -> cardfill::Result<()> {
    match which {
        0 => {
            let path = std::env::temp_dir().join(format!("cardfill-{}.model", std::process::id()));
            std::fs::write(&path, model).expect("the temporary folder is writable");
            let parser = Parser::from_file(&path);
            let _ = std::fs::remove_file(path);
            parser?.parse(TEXT)?;
        }
        1 => {
            drop(Finder { mail: MailModel::from_bytes(model)?, ..Finder::default() }.in_text(TEXT))
        }
        2 => drop(TableModel::from_bytes(model)?.tables(&Vec::from_iter(TEXT.lines()))),
        3 => drop(SectionModel::from_bytes(model)?.label(TEXT)?.owners()),
        4 | 5 => {
            let model = Some(entities::Model::from_bytes(model)?);
            let sentences = entities::Prose::new("डॉ. रमेश शर्मा 12 मई को दिल्ली आए।").sentences();
            entities::Tagger { language: None, model }.tag(sentences)?;
        }
        _ => {
            let annotator = Annotator::new(Dtd::parse(DTD)?, annotate::Model::from_bytes(model)?)?;
            let page = Page::of_lines(TEXT)?;
            let annotation = annotator.annotate(&annotator.weigh(&page)?, &Pins::new())?;
            annotator.xml(&page, &annotation, "events.dtd");
        }
    }
    Ok(())
}
