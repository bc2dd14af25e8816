//! Times the entity tagger on one core: `cargo bench --bench entities -- TRAIN TEST [PYTHON]`.
//!
//! Given a Python that has python-crfsuite, it runs `tools/crfsuite_entities.py` on the same files.
//! Both times include naming the features, and neither includes reading the files.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use cardfill::unstable::entities::{Letters, Tagger, read_corpus};
use cardfill::unstable::eval::entities::measure;
use cardfill::unstable::train::entities::train;

/// Tagging is brief, so the quickest of this many runs counts, here and in the peer.
const TAGGING_RUNS: usize = 5;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let [training_file, test_file, python @ ..] = &arguments[..] else {
        bail!("give a training file, a test file and, to time the peer, a Python")
    };
    let read = |path: &str| -> Result<_> {
        let content = std::fs::read_to_string(path).context(format!("cannot read {path}"))?;
        Ok(read_corpus(path, &content)?)
    };
    let (training, test) = (read(training_file)?, read(test_file)?);
    let language = Letters::of_sentences(&training).main_language()?;
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;

    let (model, training_time) = timed(|| train(&training, language, || ()));
    let tagger = Tagger { language: Some(language), model: Some(model?) };
    let (mut tagged, mut tagging_time) = (Vec::new(), f64::INFINITY);
    for input in vec![test.clone(); TAGGING_RUNS] {
        let (run, time) = timed(|| tagger.tag(input));
        (tagged, tagging_time) = (run?.sentences, tagging_time.min(time));
    }
    let f1 = measure(&test, &tagged).maximal.f1();
    println!(
        "cardfill training_s={training_time:.2} tagging_s={tagging_time:.3} maximal_f1={f1:.2}"
    );

    if let Some(python) = python.first() {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/crfsuite_entities.py");
        let status = Command::new(python).args([script, training_file, test_file]).status();
        ensure!(status.context(format!("cannot run {python}"))?.success(), "the peer failed");
    }
    Ok(())
}

/// The seconds that `work` takes: of the processor's time on Linux, and elsewhere by the clock.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let (started, before) = (Instant::now(), processor_seconds());
    let result = work();
    let spent = processor_seconds().zip(before).map(|(after, before)| after - before);
    (result, spent.unwrap_or_else(|| started.elapsed().as_secs_f64()))
}

fn processor_seconds() -> Option<f64> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    let nanoseconds: f64 = statistics.split(' ').next()?.parse().ok()?;
    (nanoseconds > 0.0).then_some(nanoseconds / 1e9)
}
