//! The speed of the contact parser: `cargo bench --bench contacts -- [MANY [FEW [PEER...]]]`.
//!
//! MANY is parsed by the whole program, and FEW is corrected. PEER is a command that speaks the
//! same JSON Lines; it is timed in turn with cardfill, so that both meet the same load.

mod common;

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use cardfill::unstable::contact::{Draft, Example, Reader};
use cardfill::unstable::text::tokenize;
use cardfill::{Label, Parser, Pin};

fn main() -> Result<()> {
    let arguments = common::arguments();
    let (many, few) = (common::examples(arguments.first())?, common::examples(arguments.get(1))?);
    let own = [env!("CARGO_BIN_EXE_cardfill"), "parse", "--from", "jsonl", "--to", "jsonl"]
        .map(String::from);
    let commands: Vec<&[String]> = [&own[..], arguments.get(2..).unwrap_or_default()]
        .into_iter()
        .filter(|command| !command.is_empty())
        .collect();
    for (blocks, runs) in [(&many[..], 5), (&many[..1], 15)] {
        let input = tempfile::NamedTempFile::new()?;
        std::fs::write(
            &input,
            blocks
                .iter()
                .map(|block| Ok(serde_json::to_string(block)? + "\n"))
                .collect::<Result<String>>()?,
        )?;
        let mut times = vec![Vec::new(); commands.len()];
        for _ in 0..runs {
            for (command, times) in commands.iter().zip(&mut times) {
                times.push(time_process(command, input.path())?);
            }
        }
        for (name, times) in ["cardfill", "peer"].iter().zip(times) {
            let median = percentile(times, 50);
            println!(
                "{name}: {} blocks in {median:.1} ms, {:.0} a second",
                blocks.len(),
                blocks.len() as f64 * 1e3 / median
            );
        }
    }

    let times = time_corrections(few.iter().map(|example| example.text.clone()))?;
    println!(
        "correction: median {:.2} ms, 99th percentile {:.2} ms",
        percentile(times.clone(), 50),
        percentile(times, 99)
    );
    for size in [300, 1900] {
        let times =
            time_corrections(few.chunks(100).take(5).map(|examples| long_text(examples, size)))?;
        println!(
            "correction in {size} tokens: median {:.2} ms, slowest {:.2} ms",
            percentile(times.clone(), 50),
            percentile(times, 100)
        );
    }
    Ok(())
}

fn time_process(command: &[String], input: &Path) -> Result<f64> {
    let start = Instant::now();
    let status = Command::new(&command[0])
        .args(&command[1..])
        .stdin(File::open(input)?)
        .stdout(Stdio::null())
        .status()?;
    ensure!(status.success(), "{command:?} failed");
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

/// Pins ten random tokens of each text to random labels, one at a time.
fn time_corrections(texts: impl Iterator<Item = String>) -> Result<Vec<f64>> {
    let (mut reader, mut rng, mut times) =
        (Reader::new(Parser::new()), fastrand::Rng::with_seed(1), Vec::new());
    let labels: Vec<Label> = Label::all().collect();
    for text in texts {
        let mut draft = Draft::new(text);
        let tokens = reader.read(&draft)?.tokens;
        for _ in 0..10 {
            let token = &tokens[rng.usize(..tokens.len())];
            draft.pins = vec![Pin {
                start: token.start,
                end: token.end,
                label: labels[rng.usize(..labels.len())],
            }];
            let start = Instant::now();
            reader.read(&draft)?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    Ok(times)
}

fn long_text(examples: &[Example], size: usize) -> String {
    let text: String = examples.iter().map(|example| example.text.clone() + "\n").collect();
    tokenize(&text).get(size).map_or(&text[..], |token| &text[..token.bytes.start]).into()
}

fn percentile(mut times: Vec<f64>, percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) * percent / 100]
}
