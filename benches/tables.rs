//! Speed of the line labeller and of reading tables. Run it with `cargo bench --bench tables`.
//!
//! Given files of JSON lines after `--`, it instead counts the texts that are taken for directories.

use std::hint::black_box;
use std::time::Instant;

use cardfill::unstable::segment::{Finder, drafts_from_paste};
use cardfill::unstable::synth::tables::invent_document;
use cardfill::unstable::tables::TableModel;
use cardfill::unstable::train::contacts::written_examples;

fn main() -> anyhow::Result<()> {
    let paths: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    for path in &paths {
        let mut texts = Vec::new();
        for line in std::fs::read_to_string(path)?.lines() {
            let record: serde_json::Value = serde_json::from_str(line)?;
            texts.push((record["id"].to_string(), record["text"].as_str().unwrap_or("").into()));
        }
        count_directories(path, &texts)?;
    }
    if paths.is_empty() {
        time_documents();
        time_directories()?;
        let signatures = written_examples().into_iter().map(|it| (it.id.to_string(), it.text));
        count_directories("built-in signatures", &signatures.collect::<Vec<_>>())?;
    }
    Ok(())
}

/// The shortest of three runs, in seconds.
fn seconds<T>(work: impl Fn() -> T) -> f64 {
    let once = |_| {
        let started = Instant::now();
        black_box(work());
        started.elapsed().as_secs_f64()
    };
    (0..3).map(once).fold(f64::MAX, f64::min)
}

/// One text of invented reports, directories and prose, on one thread.
fn time_documents() {
    let mut rng = fastrand::Rng::with_seed(99);
    let documents: Vec<_> = (0..400).map(|_| invent_document(&mut rng)).collect();
    let pool: Vec<&str> = documents.iter().flat_map(|document| document.texts()).collect();
    let model = TableModel::shipped();
    println!("{:>8} {:>18} {:>18}", "lines", "labelled a second", "cut a second");
    for count in [4_000, 40_000, 400_000] {
        let lines: Vec<&str> = pool.iter().copied().cycle().take(count).collect();
        let times = [seconds(|| model.label(&lines)), seconds(|| model.tables(&lines))];
        let [labelled, cut] = times.map(|time| count as f64 / time);
        println!("{count:8} {labelled:18.0} {cut:18.0}");
    }
}

/// From a pasted directory to its drafts.
fn time_directories() -> cardfill::Result<()> {
    for rows in [20, 2_000, 20_000] {
        let row = |at| {
            format!(
                "Maria Okafor   Senior Buyer   (503) 555-{:04}   m{at}@example.org\n",
                at % 10_000
            )
        };
        let paste: String = (0..rows).map(row).collect();
        let drafts = drafts_from_paste(&paste)?.len();
        let time = 1e3 * seconds(|| drafts_from_paste(&paste));
        println!("a directory of {rows} rows: {drafts} drafts in {time:.1} ms");
    }
    Ok(())
}

fn count_directories(name: &str, texts: &[(String, String)]) -> cardfill::Result<()> {
    let (finder, started, mut taken) = (Finder::default(), Instant::now(), Vec::new());
    for (id, text) in texts {
        taken.extend(
            finder.in_text(text)?.drafts.iter().any(|it| it.row.is_some()).then_some(id.as_str()),
        );
    }
    let each = 1e6 * started.elapsed().as_secs_f64() / texts.len() as f64;
    let (count, all) = (taken.len(), texts.len());
    println!(
        "{name}: {count} of {all} taken for directories, {each:.0} µs each {}",
        taken.join(" ")
    );
    Ok(())
}
