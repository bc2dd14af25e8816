//! Trains on three pages of a site whose optional fields come and go, and annotates nine more.
//!
//! `cargo test --test it annotate::optional -- --include-ignored --nocapture` prints the figures.

use cardfill::unstable::annotate::{Annotator, Dtd, Example, Features, Model, Page, Pins};
use cardfill::unstable::input::html::leaves_of;
use fastrand::Rng;

use super::sites::{DEVELOPMENT, HELD_OUT, Site};

const NEW_PAGES: usize = 9;

#[derive(Debug, Default)]
struct Pages {
    all: usize,
    right: usize,
    right_with_a_doubt: usize,
    wrong_without_a_doubt: usize,
}

fn page(text: &str) -> Page {
    if text.starts_with('<') { leaves_of(text) } else { Page::of_lines(text) }.unwrap()
}

fn trained(dtd: &str, examples: &[(String, String)]) -> Annotator {
    let dtd = Dtd::parse(dtd).unwrap();
    let example = |(text, xml): &(String, String)| Example::new(page(text), xml, &dtd).unwrap();
    let examples: Vec<Example> = examples.iter().map(example).collect();
    let model = Model::train(&Vec::from_iter(&examples), &dtd, Features::All).unwrap();
    Annotator::new(dtd, Model::from_bytes(&model.to_bytes()).unwrap()).unwrap()
}

/// A page's XML on one line, and the texts that are in doubt.
fn annotated(annotator: &Annotator, text: &str) -> (String, Vec<String>) {
    let (page, pins) = (page(text), Pins::new());
    let evidence = annotator.weigh(&page).unwrap();
    let annotation = annotator.annotate(&evidence, &pins).unwrap();
    let doubts = annotation.doubts(&annotator.probabilities(&evidence, &pins), &pins);
    let xml = annotator.xml(&page, &annotation, "").lines().skip(2).map(str::trim).collect();
    (xml, doubts.iter().map(|&leaf| page.leaves[leaf].text.clone()).collect())
}

/// Each seed draws three examples of each site, and its new pages.
fn measure(sites: &[Site], seeds: std::ops::Range<u64>) -> Pages {
    let mut pages = Pages::default();
    for site in sites {
        let right_before = pages.right;
        for mut rng in seeds.clone().map(Rng::with_seed) {
            let annotator = trained(&site.dtd(), &site.examples(&mut rng));
            for (text, wanted) in (0..NEW_PAGES).map(|_| site.page(&mut rng)) {
                let (xml, doubts) = annotated(&annotator, &text);
                pages.all += 1;
                pages.right += usize::from(xml == wanted);
                pages.right_with_a_doubt += usize::from(xml == wanted && !doubts.is_empty());
                pages.wrong_without_a_doubt += usize::from(xml != wanted && doubts.is_empty());
            }
        }
        println!("{}: {} right", site.name, pages.right - right_before);
    }
    println!("{pages:?}");
    pages
}

/// Shares are in per cent of all pages.
fn assert_good(pages: &Pages, least_right: usize, most_silent: usize) {
    assert!(100 * pages.right >= least_right * pages.all, "{pages:?}");
    assert!(100 * pages.wrong_without_a_doubt <= most_silent * pages.all, "{pages:?}");
    // Doubts on every page would warn of nothing.
    assert!(2 * pages.right_with_a_doubt <= pages.right, "{pages:?}");
}

#[test]
fn most_new_pages_are_wholly_right_and_the_rest_show_a_doubt() {
    assert_good(&measure(&DEVELOPMENT, 0..1), 95, 0);
    assert_good(&measure(&HELD_OUT, 0..1), 88, 0);
}

#[test]
#[ignore = "trains 100 models"]
fn so_it_is_with_ten_draws_of_the_examples() {
    assert_good(&measure(&DEVELOPMENT, 0..10), 90, 1);
    assert_good(&measure(&HELD_OUT, 0..10), 90, 2);
}

/// Trained on three pages that all have an address, which stands under `caption`.
fn with_addresses(caption: &str) -> (Annotator, impl Fn(&str, &str) -> String) {
    let dtd = "<!ELEMENT r (name, email?)><!ELEMENT name (#PCDATA)><!ELEMENT email (#PCDATA)>";
    let markup = move |name: &str, line: &str| {
        format!("<a>Home</a><h1>{name}</h1>{caption}<p>{line}<p>Print this page<hr>Wrenmouth")
    };
    let examples = [("Ada Quill", "ada"), ("Jon Moss", "j.moss"), ("Mei Tanaka", "mt4")].map(
        |(name, login)| {
            let xml = format!("<r><name>{name}</name><email>{login}@example.org</email></r>");
            (markup(name, &format!("{login}@example.org")), xml)
        },
    );
    (trained(dtd, &examples), markup)
}

#[test]
fn a_neighbour_does_not_fill_an_element_that_every_example_has() {
    let (annotator, markup) = with_addresses("");
    for line in ["Affiliations", "020 7946 0123", ""] {
        let (xml, _) = annotated(&annotator, &markup("Orla Reyes", line));
        assert_eq!(xml, "<r><name>Orla Reyes</name></r>", "{line}");
    }
    let (xml, doubts) = annotated(&annotator, &markup("Orla Reyes", "orla@example.com"));
    assert!(xml.contains("<email>orla@example.com</email>") && doubts.is_empty(), "{doubts:?}");
}

#[test]
fn a_strange_value_in_the_usual_place_is_a_doubt() {
    let (annotator, markup) = with_addresses("<h2>E-mail</h2>");
    for line in ["orla at example dot org", "Ask at the desk"] {
        assert_eq!(annotated(&annotator, &markup("Orla Reyes", line)).1, [line]);
    }
}
