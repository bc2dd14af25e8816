//! The paper's comparison and learning curve: `cargo bench --bench comparison -- TRAIN TEST PLOT`.
//!
//! Each method is trained on a growing share of TRAIN alone, with no committed or generated
//! examples. The table goes to standard output and the plot, in SVG, to PLOT.

mod common;

use std::fmt::Write;

use anyhow::{Result, bail};
use cardfill::unstable::train::contacts::{Evaluation, Training};

const SHARES: [usize; 5] = [10, 25, 50, 75, 100];
const COLOURS: [&str; 4] = ["#999999", "#e69f00", "#009e73", "#0072b2"];

fn main() -> Result<()> {
    let arguments = common::arguments();
    let [train, test, plot] = &arguments[..] else {
        bail!("give the training file, the test file and a path for the plot")
    };
    let (mut train, test) = (common::examples(Some(train))?, common::examples(Some(test))?);
    fastrand::Rng::with_seed(1).shuffle(&mut train);
    println!(
        "| data | method | words | records | one_word_fix | corrections |\n| ---: | --- | ---: | ---: | ---: | ---: |"
    );
    let mut curve = Vec::new();
    for share in SHARES {
        let training =
            Training { effort: 0.02 + 0.001 * share as f32, augment: false, ..Training::default() };
        let methods = training.compare(train[..train.len() * share / 100].to_vec(), &test, &())?;
        for Evaluation { name, figures, corrections } in &methods {
            println!(
                "| {share}% | {name} | {:.1} | {:.1} | {:.0} | {:.2} |",
                figures.words, figures.records, corrections.one_word_fix, corrections.corrections
            );
        }
        curve.push(methods);
    }
    Ok(std::fs::write(plot, draw(&curve)?)?)
}

fn draw(curve: &[Vec<Evaluation>]) -> Result<String> {
    let (x, y) = (|share: usize| 50 + 4 * share, |records: f64| 290.0 - 3.0 * records);
    let mut svg = String::from(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 580 335" font-family="sans-serif" font-size="13">
<rect width="580" height="335" fill="white"/>
<text x="50" y="24">Records with every word right, by share of the training data</text>
"#,
    );
    for records in (0..=80).step_by(20) {
        let y = y(f64::from(records));
        writeln!(
            svg,
            r##"<path d="M50 {y}H450" stroke="#ddd"/><text x="44" y="{}" text-anchor="end">{records}%</text>"##,
            y + 4.0
        )?;
    }
    for share in SHARES {
        writeln!(svg, r#"<text x="{}" y="312" text-anchor="middle">{share}%</text>"#, x(share))?;
    }
    for (method, colour) in COLOURS.iter().enumerate() {
        let points: Vec<String> = SHARES
            .iter()
            .zip(curve)
            .map(|(&share, methods)| {
                format!("{},{:.1}", x(share), y(methods[method].figures.records))
            })
            .collect();
        writeln!(
            svg,
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2.5"/>"#,
            points.join(" ")
        )?;
        writeln!(
            svg,
            r#"<text x="465" y="{}" fill="{colour}">{}</text>"#,
            125 - 20 * method,
            curve[0][method].name
        )?;
    }
    Ok(svg + "</svg>\n")
}
