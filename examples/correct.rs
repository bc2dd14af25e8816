//! Parses a contact, then corrects one word and sees the fix spread: `cargo run --example correct`.

use cardfill::{Label, Parser, Pin, Record};

fn main() -> cardfill::Result<()> {
    let parser = Parser::new();
    let text = "Mavis Wood\n18 Mill Lane, Salem OR 97301\n(503) 555-0100";
    show("As pasted", &parser.parse(text)?.record);

    let pin = Pin { start: 0, end: 5, label: Label::Company };
    show("With \"Mavis\" pinned as company", &parser.parse_with_pins(text, &[pin])?.record);
    Ok(())
}

fn show(heading: &str, record: &Record) {
    println!("{heading}:");
    for label in Label::fields() {
        for value in record.values(label) {
            println!("  {:12} {value}", label.caption());
        }
    }
}
