//! Speed and memory of the intake and of the chain CRF. Run it with `cargo bench --bench mail`.
//!
//! With `-- --write-chain PATH` it also writes the chain's data, for timing another trainer on it.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use cardfill::Label;
use cardfill::unstable::contact::{Example, Reader};
use cardfill::unstable::input::Event;
use cardfill::unstable::learn::{ChainExample, ChainTraining, LabelSet, Lbfgs, Pairs};
use cardfill::unstable::segment::{Intake, drafts_from_paste};
use cardfill::unstable::synth::contacts::invent;
use cardfill::unstable::text::slice;
use fastrand::Rng;
use rayon::prelude::*;

const MESSAGES: usize = 10_000;
const PARAGRAPH: &str = "Thank you for sending the revised schedule. I have been through it with the\n\
    team, and we can meet every date but the last, which falls in the week that\n\
    the warehouse is closed. Could we talk it over on Thursday afternoon?\n\n";

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    // Memory is a high-water mark, so the smaller mailboxes go first.
    for (messages, people) in [(MESSAGES / 10, 100), (MESSAGES, 1000), (MESSAGES, MESSAGES)] {
        let path = folder.path().join("inbox.mbox");
        write_mbox(&path, messages, people)?;
        read_mbox(&path, messages, people)?;
    }
    time_growth();
    time_chain(std::env::args().skip_while(|flag| flag != "--write-chain").nth(1))
}

fn value(contact: &Example, label: Label) -> Option<&str> {
    let span = contact.spans.iter().find(|span| span.label == label)?;
    Some(slice(&contact.text, span.start, span.end))
}

/// Someone's From header and signature. The same number gives the same person.
fn person(number: usize) -> (String, String) {
    let mut rng = Rng::with_seed(number as u64);
    loop {
        let contact = invent(&mut rng);
        let parts = [Label::FirstName, Label::LastName, Label::Email].map(|it| value(&contact, it));
        if let ([Some(first), Some(last), Some(email)], true) =
            (parts, contact.source.starts_with("signature"))
        {
            return (format!("{first} {last} <{email}>"), contact.text);
        }
    }
}

/// Half of the messages quote another signed one, and a quarter are HTML.
fn write_mbox(path: &Path, messages: usize, people: usize) -> std::io::Result<()> {
    let (mut file, mut rng) = (BufWriter::new(std::fs::File::create(path)?), Rng::with_seed(1));
    for number in 0..messages {
        let (from, signature) = person(number % people);
        let mut body = format!("Hello,\n\n{}{signature}\n", PARAGRAPH.repeat(rng.usize(1..5)));
        if rng.bool() {
            let (from, signature) = person(rng.usize(..people));
            body += &format!("\nOn Mon, 4 Mar 2024 at 09:12, {from} wrote:\n");
            body.extend(
                PARAGRAPH.lines().chain(signature.lines()).map(|line| format!("> {line}\n")),
            );
        }
        let kind = if number % 4 == 0 { "html" } else { "plain" };
        if kind == "html" {
            body = body
                .lines()
                .map(|line| format!("<div>{}<br></div>\n", line.replace('<', "&lt;")))
                .collect();
        }
        writeln!(
            file,
            "From - Mon Mar  4 09:12:00 2024\nFrom: {from}\nTo: desk@example.org\nSubject: Order {number}\n\
             Content-Type: text/{kind}; charset=utf-8\n\n{body}"
        )?;
    }
    file.flush()
}

/// Reads the mailbox and parses every contact, as `cardfill parse` does.
fn read_mbox(path: &Path, messages: usize, people: usize) -> std::io::Result<()> {
    let (started, intake) = (Instant::now(), Intake::default());
    let is_parsed = |event: &Event| match event {
        Event::Contact(found) => {
            found.parse.is_some()
                || Reader::new(intake.finder.parser.clone()).read(&found.draft).is_ok()
        }
        _ => false,
    };
    let count = |batch: Vec<Event>| batch.par_iter().filter(|event| is_parsed(event)).count();
    let contacts: usize = intake.read(&[path.into()]).map(count).sum();
    println!(
        "mbox of {messages} messages by {people} people ({:.1} MB): {contacts} contacts, {:.0} messages a second, peak memory {}",
        path.metadata()?.len() as f64 / 1e6,
        messages as f64 / started.elapsed().as_secs_f64(),
        peak_memory()
    );
    Ok(())
}

/// Linux alone tells it without a crate.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().next()?.parse::<u64>().ok());
    kilobytes.map_or("unknown".into(), |kilobytes| format!("{} MB", kilobytes / 1024))
}

/// Time should grow in step with the size of a paste.
fn time_growth() {
    let list = |size| (0..size).map(|number| person(number).1).collect::<Vec<_>>().join("\n\n");
    for size in [100, 1000, 10_000] {
        let list = list(size);
        let page = format!("<div>{}</div>", list.replace('<', "&lt;").replace('\n', "<br>"));
        let [list, page, prose] = [list, page, PARAGRAPH.repeat(size)].map(|paste| {
            let started = Instant::now();
            drafts_from_paste(&paste).expect("it is within the limits");
            started.elapsed().as_secs_f64() * 1e3
        });
        println!(
            "paste of {size}: signatures {list:.0} ms, as HTML {page:.0} ms, paragraphs {prose:.0} ms; peak memory {}",
            peak_memory()
        );
    }
}

/// A tagging task of 500,000 words with 25 labels, whose words are as skewed as a language's.
fn time_chain(copy: Option<String>) -> std::io::Result<()> {
    const LABELS: usize = 25;
    const ITERATIONS: usize = 30;
    let (mut rng, mut examples, mut written) = (Rng::with_seed(1), Vec::new(), String::new());
    for _ in 0..25_000 {
        let words: Vec<u32> = (0..24).map(|_| 60_000_f64.powf(rng.f64()) as u32).collect();
        let mut example = ChainExample::default();
        for near in words.windows(5) {
            let is_named = near[2] > 300 && (near[2] % 3 == 0 || near[1] % 7 == 0);
            let label = if is_named || rng.u8(..50) == 0 { near[2] as usize % LABELS } else { 0 };
            let affixes = [40, 300, 2000, 9000, 45, 350, 2500, 11_000].map(|kinds| near[2] % kinds);
            let features = near.iter().chain(&affixes).zip(0..).map(|(id, kind)| id * 13 + kind);
            if copy.is_some() {
                written.extend(features.clone().map(|feature| format!("{feature}\t")));
                written += &format!("{label}\n");
            }
            example.items.push(features, []);
            example.truth.push(LabelSet::only(label));
        }
        examples.push(example);
    }
    copy.iter().try_for_each(|path| std::fs::write(path, &written))?;
    let optimiser = Lbfgs { variance: 1.0, most_iterations: ITERATIONS, tolerance: 0.0 };
    let (started, mut loss) = (Instant::now(), 0.0);
    let training = ChainTraining { labels: LABELS, pairs: Pairs::Attested, optimiser };
    let model = training.run(&examples, |reached| loss = reached);
    let (trained, started) = (started.elapsed().as_secs_f64(), Instant::now());
    let tagged: usize = examples.iter().map(|it| model.best_labels(&it.items, &[]).len()).sum();
    println!(
        "chain with {} weights: {ITERATIONS} iterations in {trained:.1} s to a loss of {loss:.0}; tags {:.0} words a second on one core",
        model.weight_count(),
        tagged as f64 / started.elapsed().as_secs_f64()
    );
    Ok(())
}
