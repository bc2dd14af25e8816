//! How long a page takes to be cut and parsed. Run it with `cargo bench --bench pages`.
//!
//! With `-- FILE...` it also times each of those pages, and prints the slowest.

use std::time::Instant;

use cardfill::unstable::ParallelMap;
use cardfill::unstable::contact::Reader;
use cardfill::unstable::input::Found;
use cardfill::unstable::segment::Intake;
use cardfill::unstable::synth::contacts::invent;

const RUNS: usize = 5;
const PARAGRAPH: &str = "<p>We have served the valley since the first mill opened, and our people are \
    happy to talk through any project, large or small, at a time that suits you.</p>";

fn main() -> anyhow::Result<()> {
    let intake = Intake::default();
    for (kilobytes, people) in [(300, 40), (3000, 400), (300, 400)] {
        let page = page(kilobytes * 1000, people);
        let (time, contacts) = milliseconds(&intake, page.as_bytes())?;
        println!(
            "a page of {} KB with {people} cards: {contacts} contacts in {time:.0} ms",
            page.len() / 1000
        );
    }
    let mut times = Vec::new();
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let bytes = std::fs::read(&path)?;
        times.push((milliseconds(&intake, &bytes)?.0, bytes.len() / 1000, path));
    }
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (time, kilobytes, path) in times.iter().take(5) {
        println!("{path}: {kilobytes} KB in {time:.0} ms");
    }
    Ok(())
}

/// A directory of cards, filled up with menus and articles as real pages are.
fn page(bytes: usize, people: usize) -> String {
    let (mut rng, mut page) = (fastrand::Rng::with_seed(1), String::from("<html><main>"));
    for _ in 0..people {
        let lines = invent(&mut rng).text.replace('<', "&lt;").replace('\n', "<br>");
        page += &format!(
            "<div class='card col-md-4'><img src='photo.png'><div class=body>{lines}</div></div>"
        );
    }
    while page.len() < bytes {
        let number = page.len();
        let link = format!(
            "<li class='menu-item menu-item-type-page menu-item-{number}'><a class=menu-link href='https://www.example.org/services/and/products/{number}'><span class=text>Our services</span></a></li>"
        );
        page += &format!("<ul class=menu>{}</ul><article>{PARAGRAPH}</article>", link.repeat(8));
    }
    page
}

/// The least time of several runs, and how many contacts were parsed.
fn milliseconds(intake: &Intake, page: &[u8]) -> cardfill::Result<(f64, usize)> {
    let (mut least, mut contacts) = (f64::MAX, 0);
    for _ in 0..RUNS {
        let started = Instant::now();
        let events = intake.read_bytes(page)?;
        let found = events.iter().filter_map(|event| event.contact());
        // As in `cardfill parse`, a contact is parsed unless finding it did that.
        let is_parsed = |it: &Found| {
            it.parse.is_some() || Reader::new(intake.finder.parser.clone()).read(&it.draft).is_ok()
        };
        contacts = found.par_map(is_parsed).filter(|&is_parsed| is_parsed).count();
        least = least.min(started.elapsed().as_secs_f64() * 1e3);
    }
    Ok((least, contacts))
}
