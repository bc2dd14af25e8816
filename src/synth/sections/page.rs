//! Invented contact pages. Some are signatures, so that the model learns not to see a heading in
//! every short line.

use fastrand::Rng;

use super::fake_values::{
    FakeFirm, address_lines, desk_title, field_of, part, template, values_of, wording,
};
use crate::contact::Label;
use crate::sections::scheme::{CONTACT, PAGE};
use crate::sections::{Document, Mark};
use crate::synth::contacts::invent;
use crate::synth::template::SpannedText;

/// How a page sets off the headings of one rank.
#[derive(Clone, Copy, PartialEq)]
enum HeadingStyle {
    Hashes,
    Underlined,
    Numbered,
    Bracketed,
    Colon,
    Capitals,
    Plain,
}

/// Makes up one labelled page. The same seed gives the same pages.
pub fn invent_page(rng: &mut Rng) -> Document {
    use HeadingStyle::*;
    let styles = [
        [Hashes, Hashes],
        [Hashes, Hashes],
        [Hashes, Hashes],
        [Hashes, Plain],
        [Underlined, Plain],
        [Numbered, Numbered],
        [Bracketed, Colon],
        [Colon, Colon],
        [Colon, Plain],
        [Capitals, Plain],
        [Capitals, Colon],
        [Plain, Plain],
        [Plain, Plain],
        [Plain, Plain],
        [Plain, Colon],
    ];
    let mut builder = PageBuilder {
        styles: styles[rng.usize(..styles.len())],
        indent: ["", "", "", "", "  ", "    ", "\t"][rng.usize(..7)],
        bullet: ["", "", "", "", "", "", "- ", "• "][rng.usize(..8)],
        is_dense: rng.f32() < 0.25,
        has_roles: rng.f32() < 0.15,
        is_airy: rng.f32() < 0.25,
        firm: FakeFirm::new(rng),
        one_line: [template("leader", rng), template("one_line", rng)],
        counts: [0; 2],
        depth: 0,
        page: Document::default(),
        rng,
    };
    match builder.rng.usize(..23) {
        0..=3 => builder.signatures(),
        4 => builder.signature_with_offices(),
        5 => builder.imprint(),
        6..=8 => builder.bare_desks(),
        _ => builder.contact_page(),
    }
    builder.page
}

/// The heading over an office's address: its town, its country or its kind.
pub fn office_title(rng: &mut Rng) -> String {
    match rng.usize(..6) {
        0 => part(Label::City, rng),
        1 => part(Label::City, rng) + " office",
        2 => wording("country", rng),
        _ => wording("office", rng),
    }
}

struct PageBuilder<'a> {
    rng: &'a mut Rng,
    firm: FakeFirm,
    page: Document,
    styles: [HeadingStyle; 2],
    indent: &'static str,
    bullet: &'static str,
    /// Whether it has no blank lines, and whether it has one after each heading too.
    is_dense: bool,
    is_airy: bool,
    /// Whether some of its headings are those of a WHOIS record.
    has_roles: bool,
    /// What parts a desk from its details on one line, and their usual form.
    one_line: [SpannedText; 2],
    counts: [usize; 2],
    depth: usize,
}

impl PageBuilder<'_> {
    fn chance(&mut self, probability: f32) -> bool {
        self.rng.f32() < probability
    }

    fn begin_line(&mut self) {
        self.page.text += &self.indent.repeat(self.depth);
    }

    fn blank(&mut self) {
        if !self.is_dense && !self.page.text.is_empty() && !self.page.text.ends_with("\n\n") {
            self.page.text.push('\n');
        }
    }

    /// Writes a line from a list of the wording.
    fn line(&mut self, owner: &str, list: &str) {
        self.begin_line();
        if self.depth > 0 && ["phone", "fax", "email"].contains(&list) {
            self.page.text += self.bullet;
        }
        let template = template(list, self.rng);
        self.fill(owner, &template);
        self.page.text.push('\n');
    }

    fn fill(&mut self, owner: &str, template: &SpannedText) {
        for (label, text) in template.pieces() {
            match field_of(label) {
                Some(field) => {
                    self.page.push_value(owner, field, &self.firm.value(field, self.rng))
                }
                None => self.page.text += text,
            }
        }
    }

    fn maybe(&mut self, probability: f32, owner: &str, list: &str) {
        if self.chance(probability) {
            self.line(owner, list);
        }
    }

    /// Writes a heading of rank 0 or 1. It is labelled as `field` if it has one.
    fn heading(&mut self, rank: usize, field: Option<&str>, title: &str) {
        self.blank();
        self.depth = rank;
        self.begin_line();
        self.counts =
            if rank == 0 { [self.counts[0] + 1, 0] } else { [self.counts[0], self.counts[1] + 1] };
        let style = self.styles[rank];
        let (before, after) = match style {
            HeadingStyle::Hashes => (format!("{} ", "#".repeat(rank + 2)), String::new()),
            HeadingStyle::Underlined => {
                (String::new(), format!("\n{}", "-".repeat(title.len().max(3))))
            }
            HeadingStyle::Numbered if rank == 0 => (format!("{}. ", self.counts[0]), String::new()),
            HeadingStyle::Numbered => {
                (format!("{}.{} ", self.counts[0], self.counts[1]), String::new())
            }
            HeadingStyle::Bracketed => ("[".into(), "]".into()),
            HeadingStyle::Colon => (String::new(), ":".into()),
            HeadingStyle::Capitals | HeadingStyle::Plain => Default::default(),
        };
        let title =
            if style == HeadingStyle::Capitals { title.to_uppercase() } else { title.into() };
        self.page.text += &before;
        match field {
            Some(field) => self.page.push_value(CONTACT, field, &title),
            None => self.page.text += &title,
        }
        self.page.text += &(after + "\n");
        if self.is_airy {
            self.blank();
        }
        self.depth = rank + 1;
    }

    fn listed_heading(&mut self, rank: usize, field: Option<&str>, list: &str) {
        let title = match list {
            "desk" if self.has_roles && self.chance(0.6) => wording("role", self.rng),
            "desk" => desk_title(self.rng),
            _ => wording(list, self.rng),
        };
        self.heading(rank, field, &title);
    }

    fn address(&mut self, owner: &str) {
        let lines = address_lines(self.rng);
        let lines = if self.chance(0.35) { vec![lines.join(", ")] } else { lines };
        for (at, line) in lines.iter().enumerate() {
            self.begin_line();
            if at == 0 && self.chance(0.12) {
                self.page.text += "Address: ";
            }
            self.page.push_value(owner, "address", line);
            self.page.text.push('\n');
        }
    }

    fn channels(&mut self, owner: &str) {
        let lists: &[&str] = match self.rng.usize(..12) {
            0 | 1 => &["both"],
            2 => &["phone"],
            3 | 4 => &["email"],
            5 | 6 => &["email", "phone"],
            7 => &["phone", "fax", "email"],
            8 => &["phone", "phone", "email"],
            _ => &["phone", "email"],
        };
        for list in lists {
            if self.is_airy && self.chance(0.3) {
                self.blank();
            }
            self.line(owner, list);
        }
        self.maybe(0.05, owner, "web");
    }

    fn job(&mut self) {
        if self.chance(0.55) {
            self.begin_line();
            let job = self.firm.value("job", self.rng);
            self.page.push_value(CONTACT, "job", &job);
            self.page.text.push('\n');
        }
    }

    fn desk(&mut self, rank: usize, list: &str) {
        self.listed_heading(rank, Some("heading"), list);
        if self.chance(0.25) {
            self.line(CONTACT, "remark");
            if self.is_airy {
                self.blank();
            }
        }
        let people = [0, 0, 0, 0, 1, 1, 1, 2, 3][self.rng.usize(..9)];
        let is_brief = self.chance(0.2);
        for person in 0..people {
            if is_brief {
                self.line(CONTACT, "person_in_full");
                continue;
            }
            if person > 0 && self.chance(0.8) {
                self.blank();
            }
            self.line(CONTACT, "person");
            self.job();
            self.maybe(0.12, CONTACT, "firm");
            if self.chance(0.08) {
                self.address(CONTACT);
            }
            self.channels(CONTACT);
        }
        if people == 0 {
            if self.chance(0.1) {
                self.address(CONTACT);
            }
            self.channels(CONTACT);
        }
        if self.chance(0.06) {
            self.address(CONTACT);
        }
        self.maybe(0.15, CONTACT, "remark");
    }

    fn office(&mut self, rank: usize) {
        let title = office_title(self.rng);
        self.heading(rank, Some("heading"), &title);
        if self.chance(0.3) {
            let company = if self.chance(0.5) {
                self.firm.company.clone()
            } else {
                FakeFirm::new(self.rng).company
            };
            self.begin_line();
            self.page.push_value(CONTACT, "organization", &company);
            self.page.text.push('\n');
        }
        self.address(CONTACT);
        if self.chance(0.65) {
            self.channels(CONTACT);
        }
    }

    /// A section that is headed by its person or its firm.
    fn profile(&mut self, rank: usize, field: &str) {
        let title = FakeFirm::new(self.rng).value(field, self.rng);
        self.heading(rank, Some(field), &title);
        if field == "name" {
            self.job()
        } else {
            self.address(CONTACT)
        }
        self.channels(CONTACT);
    }

    /// Desks that take a line each, as in `Sales: 555-0100`.
    fn list(&mut self) {
        let [leader, usual] = self.one_line.clone();
        for _ in 0..self.rng.usize(2..6) {
            let details =
                if self.chance(0.8) { usual.clone() } else { template("one_line", self.rng) };
            self.begin_line();
            self.page.text += self.bullet;
            self.page.push_value(CONTACT, "heading", &desk_title(self.rng));
            self.fill(CONTACT, &leader);
            self.fill(CONTACT, &details);
            self.page.text.push('\n');
        }
    }

    /// A few desks with nothing around them, as when someone selects just that part of a page.
    fn bare_desks(&mut self) {
        self.is_dense = self.chance(0.5);
        let list = ["phone", "phone", "email"][self.rng.usize(..3)];
        for _ in 0..self.rng.usize(2..5) {
            self.listed_heading(0, Some("heading"), "desk");
            self.line(CONTACT, list);
        }
    }

    fn section(&mut self) {
        let subsections = 0..self.rng.usize(2..4);
        match self.rng.usize(..26) {
            0..=3 => self.office(0),
            4 | 5 => {
                self.listed_heading(0, Some("heading"), "desk");
                subsections.for_each(|_| self.desk(1, "region"));
            }
            6 => {
                self.office(0);
                subsections.for_each(|_| self.desk(1, "desk"));
            }
            7 | 8 => {
                self.listed_heading(0, None, "group");
                let kind = self.rng.usize(..5);
                subsections.for_each(|_| match kind {
                    0 | 1 => self.office(1),
                    2 => self.desk(1, "desk"),
                    3 => self.profile(1, "name"),
                    _ => self.profile(1, "organization"),
                });
            }
            9 => {
                self.listed_heading(0, Some("heading"), "desk");
                subsections.for_each(|_| self.profile(1, "name"));
            }
            10 => {
                self.listed_heading(0, Some("heading"), "desk");
                self.maybe(0.6, CONTACT, "nothing");
            }
            11 => {
                self.listed_heading(0, None, "aside");
                self.line(PAGE, "remark");
            }
            12 => {
                self.listed_heading(0, None, "group");
                self.list();
            }
            _ => self.desk(0, "desk"),
        }
    }

    fn contact_page(&mut self) {
        self.maybe(0.12, PAGE, "menu");
        let mut lists = [("title", 0.6), ("masthead", 0.65)];
        self.rng.shuffle(&mut lists);
        let mut is_first = true;
        for (list, probability) in lists {
            if self.chance(probability) {
                if self.chance(0.6) {
                    self.blank();
                }
                if is_first && self.styles[0] == HeadingStyle::Hashes {
                    self.page.text += "# ";
                }
                self.line(PAGE, list);
                if is_first && self.styles[0] == HeadingStyle::Underlined {
                    self.page.text += "==========\n";
                }
                is_first = false;
            }
        }
        if !self.page.spans.is_empty() && self.chance(0.6) {
            if self.chance(0.4) {
                self.blank();
            }
            self.address(PAGE);
            self.maybe(0.25, PAGE, "phone");
            self.maybe(0.15, PAGE, "email");
            self.maybe(0.2, PAGE, "web");
        }
        self.blank();
        self.maybe(0.35, PAGE, "intro");
        self.blank();
        match self.rng.usize(..20) {
            0..=3 => self.list(),
            4 | 5 => (0..self.rng.usize(2..4)).for_each(|_| self.office(0)),
            6 if self.styles[0] == HeadingStyle::Hashes => {
                (0..self.rng.usize(2..4)).for_each(|_| self.profile(0, "name"));
            }
            _ => (0..self.rng.usize(2..5)).for_each(|_| self.section()),
        }
        self.depth = 0;
        if self.chance(0.35) {
            self.footer();
        }
    }

    fn footer(&mut self) {
        self.blank();
        if self.chance(0.5) {
            self.page.text += "---\n";
        }
        self.line(PAGE, "footer");
        if self.page.spans.last().is_some_and(|last| last.label.ends_with("organization"))
            && self.chance(0.5)
        {
            self.address(PAGE);
        }
        self.maybe(0.4, PAGE, "small_print");
    }

    /// A legal notice: the firm's own details have headings too, and register numbers look like phones.
    fn imprint(&mut self) {
        self.line(PAGE, "imprint");
        self.blank();
        self.line(PAGE, "firm");
        self.address(PAGE);
        let mut parts = ["reach", "register", "tax", "officer", "officer", "desk"];
        self.rng.shuffle(&mut parts[1..]);
        for part in parts {
            match part {
                _ if self.chance(0.2) => {}
                "desk" => self.desk(0, part),
                "officer" => {
                    self.listed_heading(0, Some("heading"), part);
                    self.line(CONTACT, "person");
                    if self.chance(0.6) {
                        self.channels(CONTACT);
                    }
                }
                "reach" => {
                    self.listed_heading(0, Some("heading"), part);
                    self.channels(CONTACT);
                }
                _ => {
                    self.listed_heading(0, None, part);
                    self.line(PAGE, &format!("{part}_entry"));
                }
            }
        }
    }

    /// One person, whose name stands outside the headings of their offices.
    fn signature_with_offices(&mut self) {
        self.line(PAGE, "signer");
        self.maybe(0.7, PAGE, "firm");
        self.maybe(0.4, PAGE, "email");
        self.styles[0] =
            [HeadingStyle::Plain, HeadingStyle::Colon, HeadingStyle::Capitals][self.rng.usize(..3)];
        if self.chance(0.3) { self.list() } else { (0..2).for_each(|_| self.office(0)) }
    }

    fn signatures(&mut self) {
        self.is_dense = false;
        self.maybe(0.2, PAGE, "greeting");
        for _ in 0..[1, 1, 1, 2, 3][self.rng.usize(..5)] {
            self.blank();
            let (contact, offset) = (invent(self.rng), self.page.text.chars().count());
            self.page.spans.extend(values_of(&contact).into_iter().map(|(start, end, field)| {
                Mark { start: offset + start, end: offset + end, label: format!("{PAGE}.{field}") }
            }));
            self.page.text += &(contact.text + "\n");
        }
    }
}
