//! Headed pages: speed, and the comparison of a line classifier, a chain and the tree.
//!
//! ```text
//! cargo bench --bench sections                       the time to label a 200-line record
//! cargo bench --bench sections -- split TRAIN TEST   the methods, trained on one file
//! cargo bench --bench sections -- folds FILE...      the methods, cross-validated
//! cargo bench --bench sections -- synthetic          the methods, on generated reports
//! cargo bench --bench sections -- owners TRAIN TEST  the methods, by the owners found on real pages
//! ```

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, bail};
use cardfill::unstable::ParallelMap;
use cardfill::unstable::eval::pages::{page_figures, read_gold_pages};
use cardfill::unstable::eval::sections::{Scores, find_spans};
use cardfill::unstable::sections::{
    Document, Edges, Mark, Method, SectionModel, documents_from_jsonl,
};
use cardfill::unstable::synth::sections::invent_record;
use cardfill::unstable::train::sections::SectionTraining;

const FOLDS: usize = 5;
const INVENTED_PAGES: usize = 400;

/// Pages to train on, and pages to measure on.
type Split = (Vec<Document>, Vec<Document>);

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => speed(),
        ["split", train, test] => compare(&[(read(&[train])?, read(&[test])?)]),
        ["folds", ref files @ ..] => compare(&folds(&read(files)?)),
        ["synthetic"] => compare(&folds(&reports())),
        ["owners", train, test] => compare_owners(train, test),
        _ => bail!(
            "expected nothing, `split`, `folds`, `synthetic` or `owners`; see benches/sections.rs"
        ),
    }
}

fn read(paths: &[&str]) -> Result<Vec<Document>> {
    let read = |path: &&str| Ok(documents_from_jsonl(path, &std::fs::read_to_string(path)?)?);
    Ok(paths.iter().map(read).collect::<Result<Vec<_>>>()?.concat())
}

fn speed() -> Result<()> {
    let sample = include_str!("../tests/fixtures/sections/whois.txt");
    let lines = sample.lines().filter(|line| !line.is_empty()).count();
    let record = format!("{sample}\n").repeat(200_usize.div_ceil(lines));
    let mut filled = 0;
    let is_wanted = |line: &&str| {
        filled += usize::from(!line.is_empty());
        filled <= 200
    };
    let record = record.lines().take_while(is_wanted).collect::<Vec<_>>().join("\n");
    let started = Instant::now();
    let model = SectionModel::shipped();
    let loading = started.elapsed();
    let (mut times, mut spans) = (Vec::new(), 0);
    for _ in 0..101 {
        let started = Instant::now();
        spans = model.label(&record)?.spans().len();
        times.push(started.elapsed().as_secs_f64() * 1e3);
    }
    times.sort_by(f64::total_cmp);
    let loading = loading.as_secs_f64() * 1e3;
    println!("lines=200 spans={spans} load_ms={loading:.2} median_ms={:.2}", times[50]);
    Ok(())
}

/// The owners that each method finds on real pages, without and with other real pages to learn from.
fn compare_owners(train: &str, test: &str) -> Result<()> {
    let (train, test) = (read_gold_pages(Path::new(train))?, read_gold_pages(Path::new(test))?);
    // Contact pages are a model's second family, so it needs a first.
    let mut rng = fastrand::Rng::with_seed(1);
    let records: Vec<Document> = (0..10).map(|_| invent_record(&mut rng)).collect();
    for real_pages in [&[][..], &train] {
        for edges in [Edges::None, Edges::Chain, Edges::Tree] {
            let method = Method { edges, ..Method::FULL };
            let training =
                SectionTraining { pages: INVENTED_PAGES, real_pages, records: 0, seed: 1, method };
            let model = training.run(&records, &())?;
            for (name, pages) in [("train", &train), ("test", &test)] {
                let results = pages.iter().par_map(|page| page.measure_owners(&model));
                let results: Vec<_> = results.collect::<cardfill::Result<_>>()?;
                let figures = page_figures(&results.iter().collect::<Vec<_>>());
                println!("edges={edges:?} real_pages={} on={name} {figures}", real_pages.len());
            }
        }
    }
    Ok(())
}

fn measure(model: &SectionModel, pages: &[Document], scores: &mut Scores) -> Result<()> {
    let found = find_spans(model, pages)?;
    pages.iter().zip(found).for_each(|(page, found)| scores.add_page(&page.spans, &found));
    Ok(())
}

fn compare(splits: &[Split]) -> Result<()> {
    let method = |edges, sees_relatives| Method { edges, sees_relatives, ..Method::FULL };
    println!("| method | features | F1 | mean F1 of labels | F1 of e-mails | seconds to train |");
    for (name, method) in [
        ("line classifier", method(Edges::None, false)),
        ("chain CRF", method(Edges::Chain, false)),
        ("tree CRF", method(Edges::Tree, false)),
        ("line classifier", method(Edges::None, true)),
        ("chain CRF", method(Edges::Chain, true)),
        ("tree CRF, first hierarchy", Method { weighs_candidates: false, ..Method::FULL }),
        ("tree CRF", Method::FULL),
    ] {
        let (mut scores, mut seconds) = (Scores::default(), 0.0);
        for (train, test) in splits {
            let started = Instant::now();
            let model = SectionTraining { pages: 0, real_pages: &[], records: 0, seed: 1, method }
                .run(train, &())?;
            seconds += started.elapsed().as_secs_f64() / splits.len() as f64;
            measure(&model, test, &mut scores)?;
        }
        let emails = scores.by_label.iter().filter(|(label, _)| label.ends_with("email"));
        let (right, all) = emails.fold((0, 0), |(right, all), (_, counts)| {
            (right + 2 * counts.right, all + counts.found + counts.gold)
        });
        let features = if method.sees_relatives { "with relatives" } else { "own line" };
        let [f1, mean, emails] =
            [scores.all.f1(), scores.macro_f1(), 100.0 * right as f64 / all.max(1) as f64];
        println!("| {name} | {features} | {f1:.2} | {mean:.2} | {emails:.2} | {seconds:.1} |");
    }
    Ok(())
}

/// Pages whose ids agree up to the last `-`, such as one company's reports, share a fold.
fn folds(pages: &[Document]) -> Vec<Split> {
    let source = |page: &Document| {
        let id = page.id.to_string();
        id.rsplit_once('-').map_or(id.clone(), |(source, _)| source.into())
    };
    let sources: std::collections::BTreeSet<String> = pages.iter().map(source).collect();
    let fold_of = |page: &Document| sources.range(..source(page)).count() % FOLDS;
    (0..FOLDS).map(|fold| pages.iter().cloned().partition(|page| fold_of(page) != fold)).collect()
}

/// Like the paper's synthetic set: 62 reports with a secretary and an address, in either order.
/// Each has an e-mail among like lines below it, so only the line above them says whose it is.
fn reports() -> Vec<Document> {
    let mut rng = fastrand::Rng::with_seed(1);
    let report = |number: usize| {
        let mut pick = |words: &[&'static str]| words[rng.usize(..words.len())];
        let name =
            format!("{} {}", pick(&["Mei", "Jun", "Lan", "Tao"]), pick(&["Zhao", "Lin", "Qian"]));
        let address = format!("{} {} Road", number + 2, pick(&["Harbour", "Lotus", "Station"]));
        let mut sections = [
            ("Company secretary", name, "company_secretary", "secretary_email"),
            ("Registered address", address, "registered_address", "company_email"),
        ];
        rng.shuffle(&mut sections);
        let mut page = Document { id: number.into(), ..Document::default() };
        let mut line = |key: &str, value: &str, label: Option<&str>| {
            let start = page.text.len() + key.len() + 2;
            page.text += &format!("{key}: {value}\n");
            page.spans.extend(label.map(|label| Mark {
                start,
                end: start + value.len(),
                label: label.into(),
            }));
        };
        for (at, (key, value, label, email_label)) in sections.into_iter().enumerate() {
            line(&format!("{}. {key}", at + 1), &value, Some(label));
            let mut keys = ["   Telephone", "   Fax", "   Postcode", "   Email"];
            rng.shuffle(&mut keys);
            for key in keys {
                match key.trim() {
                    "Email" => {
                        line(key, &format!("ir{}@example.com", rng.u8(..)), Some(email_label))
                    }
                    _ => line(key, &rng.u32(5_550_100..5_550_200).to_string(), None),
                }
            }
        }
        page
    };
    (0..62).map(report).collect()
}
