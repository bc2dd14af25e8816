//! Times the annotation of pages of 400 and 4,000 leaves, from HTML to XML with its doubts.
//!
//! Run it with `cargo bench --bench annotate`.

use std::path::Path;
use std::time::Instant;

use cardfill::unstable::annotate::{Annotator, Dtd, Example, Features, Model, Pins};
use cardfill::unstable::input::html::leaves_of;

const RUNS: usize = 5;

fn main() -> anyhow::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/samples/events");
    let read = |name: &str| std::fs::read_to_string(folder.join(name));
    let (plain, june) = (read("events.dtd")?, read("june.html")?);
    // Events may hold days and days may hold days, so that the paths are as many as they can be.
    let recursive =
        plain.replace("(date, event+)", "(date, (event | day)+)").replace("price?", "price?, day*");
    let (head, days) = june.split_at(june.find("<h2>").unwrap_or(0));

    for (name, dtd) in [("events", &plain), ("recursive", &recursive)] {
        let (dtd, mut examples) = (Dtd::parse(dtd)?, Vec::new());
        for month in ["march", "april", "may"] {
            let page = leaves_of(&read(&format!("{month}.html"))?)?;
            examples.push(Example::new(page, &read(&format!("{month}.xml"))?, &dtd)?);
        }
        let model = Model::train(&Vec::from_iter(&examples), &dtd, Features::All)?.to_bytes();
        for leaves in [400_usize, 4000] {
            let markup =
                head.to_owned() + &days.repeat(leaves.div_ceil(leaves_of(days)?.leaves.len()));
            let annotate = || -> cardfill::Result<String> {
                let annotator = Annotator::new(dtd.clone(), Model::from_bytes(&model)?)?;
                let (mut page, pins) = (leaves_of(&markup)?, Pins::new());
                page.leaves.truncate(leaves);
                let evidence = annotator.weigh(&page)?;
                let annotation = annotator.annotate(&evidence, &pins)?;
                let doubts = annotation.doubts(&annotator.probabilities(&evidence, &pins), &pins);
                let xml = annotator.xml(&page, &annotation, "events.dtd");
                Ok(format!("events={} doubts={}", xml.matches("<event>").count(), doubts.len()))
            };
            let mut runs = [(); RUNS].map(|()| {
                let start = Instant::now();
                let outcome = annotate().unwrap_or_else(|refusal| format!("refused: {refusal}"));
                (start.elapsed(), outcome)
            });
            runs.sort();
            let (median, outcome) = &runs[RUNS / 2];
            println!("dtd={name} leaves={leaves} ms={:.1} {outcome}", median.as_secs_f64() * 1e3);
        }
    }
    Ok(())
}
