//! Layouts of running text: signatures, press contacts, cards and one-line contacts.

use super::card::Card;
use super::channels::Cues;
use super::passage::Passage;
use super::writer::Writer;
use crate::contact::Label;

/// How one person arranges their lines.
struct Look {
    /// What stands between values on a line.
    bar: String,
    /// How likely a value is to stay on the line of the one before.
    density: f32,
}

impl Look {
    fn draw(writer: &mut Writer) -> Look {
        let densities = [(0.0, 8), (0.25, 5), (0.55, 5), (0.85, 2)];
        Look { bar: writer.text("bar"), density: writer.pick(&densities, |entry| entry.1).0 }
    }

    fn gap(&self, writer: &mut Writer) -> &str {
        if writer.chance(self.density) { &self.bar } else { "\n" }
    }

    /// The name, job titles, departments and companies, in the order given.
    fn heading(&self, parts: Vec<Passage>, writer: &mut Writer) -> Passage {
        let (mut heading, mut last, mut ends_in_note) = (Passage::default(), Label::None, false);
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            let label = part.values().next().map_or(Label::None, |value| value.0);
            let gap = match (last, label) {
                _ if ends_in_note => "\n".into(),
                (Label::JobTitle, Label::Company) if writer.chance(0.2) => writer.text("job_at"),
                _ if last != Label::None && writer.chance(0.08) => writer.text("role_gap"),
                _ if last.is_name() && writer.chance(0.35) => "\n".into(),
                _ => self.gap(writer).into(),
            };
            heading.add(&gap, &part);
            (last, ends_in_note) = (label, part.text().contains('\n'));
        }
        heading
    }

    fn addresses(&self, card: &Card, cues: &Cues, writer: &mut Writer) -> Passage {
        let line_end = match writer.rng.f32() - self.density * 0.7 {
            ..-0.2 => &self.bar,
            ..0.3 => &writer.text("comma"),
            ..0.35 => ",\n",
            _ => "\n",
        };
        let is_pair = card.addresses.len() > 1;
        let written = card.addresses.iter().map(|address| {
            let mut address = address.replace("\n", line_end);
            if line_end == self.bar && writer.chance(0.3) {
                address = address.replace(", ", line_end);
            }
            if is_pair && writer.chance(0.7) {
                address.between(&writer.text("which_address"), "")
            } else if cues.marks_links() && writer.chance(0.35) {
                cues.mark("address", &address, writer)
            } else {
                address
            }
        });
        Passage::join(written, "\n")
    }

    /// The addresses and the channels. A company that is given heads the address.
    fn details(&self, card: &Card, company: Passage, writer: &mut Writer) -> Passage {
        let cues = Cues::draw(card, false, writer);
        let mut place = company;
        place.add(self.gap(writer), &self.addresses(card, &cues, writer));
        let mut parts = cues.write_all(card, writer);
        let position = match writer.rng.u8(..10) {
            0..5 => 0,
            5..8 => parts.len(),
            _ => writer.rng.usize(..=parts.len()),
        };
        parts.insert(position, place);
        let mut details = Passage::default();
        for (index, part) in parts.iter().enumerate() {
            let line = details.text().rsplit('\n').next().unwrap_or_default();
            let beside_address = index == position || index == position + 1;
            let gap = match line.len() > 70 || (beside_address && writer.chance(0.7)) {
                true if writer.chance(0.1) => "\n\n",
                true => "\n",
                false => self.gap(writer),
            };
            details.add(gap, part);
        }
        details
    }
}

/// The roles in the order in which this person gives them.
fn roles(card: &Card, writer: &mut Writer) -> Vec<Passage> {
    let mut roles: Vec<Passage> =
        card.roles.iter().map(|(label, text)| Passage::new(*label, text)).collect();
    match writer.text("role_order").as_str() {
        "reversed" => roles.reverse(),
        "shuffled" => writer.rng.shuffle(&mut roles),
        _ => {}
    }
    roles
}

fn take_company(roles: &mut Vec<Passage>) -> Passage {
    let position = roles.iter().position(|role| role.value(Label::Company).is_some());
    position.map(|position| roles.remove(position)).unwrap_or_default()
}

/// The contact's own lines, name first.
pub fn plain(card: &Card, writer: &mut Writer) -> Passage {
    body(card, card.name.clone(), writer)
}

fn body(card: &Card, name: Passage, writer: &mut Writer) -> Passage {
    let look = Look::draw(writer);
    let mut parts = roles(card, writer);
    let company = if writer.chance(0.12) { take_company(&mut parts) } else { Passage::default() };
    parts.insert(0, name);
    if writer.chance(0.08) {
        let emphasised = writer.rng.usize(..parts.len());
        for index in [0, emphasised].into_iter().take(1 + usize::from(emphasised > 0)) {
            parts[index] = parts[index].between("*", "*");
        }
    }
    let mut body = look.heading(parts, writer);
    let gap = if writer.chance(0.22) { "\n\n" } else { "\n" };
    if writer.chance(0.07) {
        body.add("\n", &writer.write("interlude"));
    }
    body.add(gap, &look.details(card, company, writer));
    body
}

/// A signature as in today's mail, with what comes before and after it.
pub fn signature(card: &Card, writer: &mut Writer) -> Passage {
    let mut name = card.name.clone();
    if !name.is_empty() {
        name.append(&writer.maybe(0.09, "after_name"));
    }
    let body = body(card, name, writer);
    surround(&body, writer)
}

/// Adds a sign-off above and footers below, each perhaps.
pub fn surround(body: &Passage, writer: &mut Writer) -> Passage {
    let mut whole = writer.maybe(0.45, "opening");
    // A name that only signs off has no label, provided that a fuller one follows.
    if let (Some(first), Some(_)) = (body.value(Label::FirstName), body.value(Label::LastName))
        && first.chars().count() > 2
        && writer.chance(if whole.is_empty() { 0.03 } else { 0.25 })
    {
        whole.add(&writer.text("before_signing"), &Passage::new(Label::None, first));
    }
    whole.add(&writer.text("paragraph"), &writer.maybe(0.1, "ruler"));
    whole.add(&writer.text("paragraph"), body);
    for (odds, rule) in [(0.22, "extra"), (0.06, "extra"), (0.16, "footer"), (0.03, "footer")] {
        let mut addition = writer.maybe(odds, rule);
        if rule == "footer" && writer.chance(0.3) {
            addition = addition.map(|_, text| wrapped(text));
        }
        whole.add(&writer.text("paragraph"), &addition);
    }
    whole
}

/// Breaks lines as a plain-text mailer does.
fn wrapped(text: &str) -> String {
    let (mut lines, mut width) = (String::new(), 0);
    for word in text.split_inclusive(' ') {
        if width + word.len() > 74 && lines.ends_with(' ') {
            lines.replace_range(lines.len() - 1.., "\n");
            width = 0;
        }
        lines.push_str(word);
        width = word.rfind('\n').map_or(width + word.len(), |end| word.len() - end);
    }
    lines
}

/// The contact at the foot of a press release.
pub fn press(card: &Card, writer: &mut Writer) -> Passage {
    let mut whole = writer.maybe(0.8, "press_heading");
    let contact = match writer.rng.u8(..10) {
        0..2 => company_first(card, writer),
        2..4 => one_line(card, writer),
        _ => plain(card, writer),
    };
    whole.append(&contact);
    whole.add(&writer.text("paragraph"), &writer.maybe(0.1, "press_footer"));
    whole
}

/// A card or listing that starts with the company, or with the job title if there is none.
pub fn company_first(card: &Card, writer: &mut Writer) -> Passage {
    let look = Look::draw(writer);
    let mut parts = roles(card, writer);
    let mut whole = take_company(&mut parts);
    if !whole.is_empty() {
        whole.add("\n", &writer.maybe(0.12, "tagline"));
    }
    let place = if writer.chance(0.7) && !whole.is_empty() { 0 } else { parts.len() };
    parts.insert(place, card.name.clone());
    let mut person = look.heading(parts, writer);
    if place == 0 && !card.name.is_empty() && writer.chance(0.2) {
        person = person.between(&writer.text("attention"), "");
    }
    let mut rest = [person, look.details(card, Passage::default(), writer)];
    if writer.chance(0.2) {
        rest.reverse();
    }
    for part in rest {
        whole.add(if writer.chance(0.12) { "\n\n" } else { "\n" }, &part);
    }
    whole.add("\n", &writer.maybe(if card.name.is_empty() { 0.25 } else { 0.05 }, "listing_note"));
    whole
}

/// Everything on one line, with commas or other marks between.
pub fn one_line(card: &Card, writer: &mut Writer) -> Passage {
    let separator = writer.text("line_separator");
    in_a_line(card, &separator, writer)
}

/// Everything on one line, with only spaces between.
pub fn run_on(card: &Card, writer: &mut Writer) -> Passage {
    let line = in_a_line(card, " ", writer);
    if writer.chance(0.6) { line.replace(",", "") } else { line }
}

fn in_a_line(card: &Card, separator: &str, writer: &mut Writer) -> Passage {
    let mut heading = roles(card, writer);
    let place = if writer.chance(0.88) { 0 } else { writer.rng.usize(..=heading.len()) };
    heading.insert(place, card.name.clone());
    let look = Look { bar: separator.into(), density: 1.0 };
    let line_end =
        if separator == " " || writer.chance(0.3) { separator } else { &writer.text("comma") };
    let mut groups = [
        look.heading(heading, writer).replace("\n", separator),
        Passage::join(card.addresses.iter().map(|lines| lines.replace("\n", line_end)), separator),
        Passage::join(Cues::draw(card, true, writer).write_all(card, writer), separator),
    ];
    match writer.rng.u8(..100) {
        0..25 => groups.swap(1, 2),
        25..33 => writer.rng.shuffle(&mut groups),
        _ => {}
    }
    Passage::join(groups, separator)
}
