//! What the personal layer saves: `cargo bench --bench lessons -- MODEL STREAM [UNRELATED...]`.
//!
//! A simulated person corrects and saves each block of STREAM in turn, once with learning and once
//! without. The UNRELATED files are then parsed with all that was learned. MODEL is a model file
//! that was not trained on any of them.

mod common;

use anyhow::{Result, bail};
use cardfill::Parser;
use cardfill::unstable::contact::{Draft, Example, Reader};
use cardfill::unstable::eval::contacts::{score, wrong_fields};

fn main() -> Result<()> {
    let arguments = common::arguments();
    let [model, stream, unrelated @ ..] = &arguments[..] else {
        bail!("give a model and a file of labelled contacts")
    };
    let (plain, stream) = (Reader::new(Parser::from_file(model)?), common::examples(Some(stream))?);
    let mut taught = plain.clone();
    for (quarter, examples) in stream.chunks(stream.len().div_ceil(4)).enumerate() {
        let (mut without, mut with) = (0, 0);
        for example in examples {
            without += corrected(&mut plain.clone(), example)?.pins.len();
            let draft = corrected(&mut taught, example)?;
            with += draft.pins.len();
            let spans = taught.read(&draft)?.spans;
            taught.learn(&draft, &spans);
        }
        println!("quarter {}: {without} corrections without learning, {with} with it", quarter + 1);
    }
    for path in unrelated {
        let gold = common::examples(Some(path))?;
        for (name, mut reader) in [("before", plain.clone()), ("after", taught.clone())] {
            let found: Vec<_> = gold
                .iter()
                .map(|example| Ok(reader.read(&Draft::new(&example.text))?.spans))
                .collect::<Result<_>>()?;
            let figures = score(&gold, &found);
            println!("{path} {name}: words={:.2} records={:.2}", figures.words, figures.records);
        }
    }
    Ok(())
}

fn corrected(reader: &mut Reader, example: &Example) -> Result<Draft> {
    let mut draft = Draft::new(&example.text);
    while let Some(&pin) = wrong_fields(example, &reader.read(&draft)?.spans).first() {
        draft.pins.push(pin);
    }
    Ok(draft)
}
