//! Times a book of 100,000 invented contacts: `cargo bench --bench book`.
//!
//! It also times `cardfill import` on 50,000 vCards. Each figure includes opening the book, with the file in the system's cache.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use cardfill::unstable::book::{Book, Card, Order, Query};
use cardfill::unstable::contact::{Draft, Example, Field, record_of};
use cardfill::unstable::export::{E164, Exporter, Format, Item, Options, Sink, vcard_text};
use cardfill::unstable::text::slice;
use cardfill::{Label, Result};

const CONTACTS: usize = 100_000;
const IMPORTED: usize = 50_000;
/// As many as the form reads of a search's matches.
const LOADED: usize = 240;
const RUNS: usize = 11;

fn invented(random: &mut fastrand::Rng) -> Card {
    const SYLLABLES: [&str; 16] = [
        "ma", "vis", "ol", "der", "kin", "ré", "sa", "lu", "ton", "bri", "an", "ko", "el", "wen",
        "shi", "ra",
    ];
    let [first, last, company, street, city] = [3, 4, 4, 3, 3]
        .map(|length| (0..length).map(|_| SYLLABLES[random.usize(..16)]).collect::<String>());
    let [work, mobile] = [(); 2].map(|()| format!("(503) {}", random.u32(2_000_000..9_999_999)));
    let mut example = Example::default();
    for (label, value) in [
        (Label::Email, format!("{first}.{last}@{company}.example")),
        (Label::Web, format!("www.{company}.example")),
        (Label::FirstName, first),
        (Label::LastName, last),
        (Label::JobTitle, "Senior Account Manager".into()),
        (Label::Company, company + " Ltd"),
        (Label::Street, format!("{} {street} Street", random.u32(1..999))),
        (Label::City, city),
        (Label::State, "OR".into()),
        (Label::PostalCode, random.u32(97000..98000).to_string()),
        (Label::WorkPhone, work),
        (Label::Mobile, mobile),
    ] {
        example.push(label, &value);
        example.push(Label::None, "\n");
    }
    let Example { text, spans, .. } = example;
    let record = record_of(spans.iter().map(|span| Field {
        label: span.label,
        value: slice(&text, span.start, span.end).into(),
        address: 0,
    }));
    Card { draft: Draft::new(text), spans, record }
}

/// Runs the real program twice on a file of vCards, starting with no book.
fn time_import(cards: &[Card], folder: &Path) -> anyhow::Result<()> {
    let text: String = cards.iter().map(|card| vcard_text(&Item::new(&card.record))).collect();
    std::fs::write(folder.join("cards.vcf"), text)?;
    for name in ["import", "import again"] {
        let (start, mut command) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_cardfill")));
        let output = command
            .args(["import", "cards.vcf", "--book", "imported"])
            .current_dir(folder)
            .output()?;
        let report = String::from_utf8(output.stderr)?;
        anyhow::ensure!(output.status.success(), "{report}");
        println!(
            "{name:32} {:.1} s  {}",
            start.elapsed().as_secs_f64(),
            report.lines().next().unwrap_or_default()
        );
    }
    Ok(())
}

fn main() -> anyhow::Result<()> {
    let (folder, mut random) = (tempfile::tempdir()?, fastrand::Rng::with_seed(1));
    let path = folder.path().join("book");
    let cards: Vec<Card> = (0..CONTACTS).map(|_| invented(&mut random)).collect();
    let known = Book::open(&path)?.save_all(&cards)?.swap_remove(CONTACTS / 2);
    println!("{CONTACTS} contacts in {} MB", path.metadata()?.len() / 1_000_000);

    let time = |name: &str, job: &dyn Fn(&Book) -> Result<usize>| -> Result<()> {
        let (mut times, mut found) = (Vec::new(), 0);
        for _ in 0..RUNS {
            let start = Instant::now();
            found = black_box(job(&Book::open(&path)?)?);
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
        times.sort_by(f64::total_cmp);
        let (median, worst) = (times[RUNS / 2], times[RUNS - 1]);
        println!("{name:32} median {median:5.1} ms  worst {worst:5.1} ms  {found} contacts");
        Ok(())
    };
    let record = &known.card.record;
    let value = |label| record.values(label).concat();
    let name = format!("{} {}", value(Label::FirstName), value(Label::LastName));
    time("count", &|book| book.count())?;
    let search = |book: &Book, query: &str, order| {
        let ids = book.search(&Query::new(query), order)?.ids;
        black_box(book.get(&ids[..ids.len().min(LOADED)])?);
        Ok(ids.len())
    };
    for query in ["", "a", &name, &value(Label::Mobile), "nobody", "mavsi", "managre"] {
        time(&format!("search {query:?}"), &|book| search(book, query, Order::Name))?;
    }
    for order in [Order::Company, Order::Newest] {
        time(&format!("sort by {order:?}"), &|book| search(book, "", order))?;
    }
    time("find the same person", &|book| Ok(book.same_person(&known.card)?.len()))?;
    time("save", &|book| book.save(&cards[0]).map(|_| 1))?;
    time("tag", &|book| {
        let tag = |draft: &mut Draft| draft.tags.push(draft.tags.len().to_string());
        Ok(book.change(|writer| writer.edit_notes(known.id, tag))?.1.len())
    })?;
    time("find all duplicates", &|book| {
        Ok(book.duplicates(&book.search(&Query::new(""), Order::Name)?.ids)?.concat().len())
    })?;
    time_import(&cards[..IMPORTED], folder.path())?;

    let plain = Format::all().map(|format| (format, None));
    for (format, e164) in plain.chain([(Format::Csv, Some(E164::default()))]) {
        let (start, options) = (Instant::now(), Options { format, e164, ..Options::default() });
        let mut exporter = Exporter::new(Sink::stream(std::io::sink()), options)?;
        for entry in Book::open(&path)?.entries() {
            exporter.write(&entry?.item())?;
        }
        exporter.finish()?;
        let name = format!("export {}{}", format.name(), e164.map_or("", |_| " --e164"));
        println!("{name:32} {:.1} s", start.elapsed().as_secs_f64());
    }
    Ok(())
}
