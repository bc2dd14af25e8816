//! Layouts of running text: signatures, press contacts, cards and one-line contacts.

use super::channels::Cues;
use super::values::ContactValues;
use crate::contact::Label;
use crate::synth::template::{Expander, SpannedText};

/// How one person arranges their lines.
struct Spacing {
    /// What stands between values on a line.
    bar: String,
    /// How likely a value is to stay on the line of the one before.
    density: f32,
}

impl Spacing {
    fn draw(expander: &mut Expander) -> Spacing {
        let densities = [(0.0, 8), (0.25, 5), (0.55, 5), (0.85, 2)];
        Spacing { bar: expander.text("bar"), density: expander.pick(&densities, |entry| entry.1).0 }
    }

    fn gap(&self, expander: &mut Expander) -> &str {
        if expander.chance(self.density) { &self.bar } else { "\n" }
    }

    /// The name, job titles, departments and companies, in the order given.
    fn heading(&self, parts: Vec<SpannedText>, expander: &mut Expander) -> SpannedText {
        let (mut heading, mut last, mut ends_in_note) =
            (SpannedText::default(), Label::None, false);
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            let label = part.values().next().map_or(Label::None, |value| value.0);
            let gap = match (last, label) {
                _ if ends_in_note => "\n".into(),
                (Label::JobTitle, Label::Company) if expander.chance(0.2) => {
                    expander.text("job_at")
                }
                _ if last != Label::None && expander.chance(0.08) => expander.text("role_gap"),
                _ if last.is_name() && expander.chance(0.35) => "\n".into(),
                _ => self.gap(expander).into(),
            };
            heading.add(&gap, &part);
            (last, ends_in_note) = (label, part.text().contains('\n'));
        }
        heading
    }

    fn addresses(&self, card: &ContactValues, cues: &Cues, expander: &mut Expander) -> SpannedText {
        let line_end = match expander.rng.f32() - self.density * 0.7 {
            ..-0.2 => &self.bar,
            ..0.3 => &expander.text("comma"),
            ..0.35 => ",\n",
            _ => "\n",
        };
        let is_pair = card.addresses.len() > 1;
        let written = card.addresses.iter().map(|address| {
            let mut address = address.replace("\n", line_end);
            if line_end == self.bar && expander.chance(0.3) {
                address = address.replace(", ", line_end);
            }
            if is_pair && expander.chance(0.7) {
                address.between(&expander.text("which_address"), "")
            } else if cues.marks_links() && expander.chance(0.35) {
                cues.mark("address", &address, expander)
            } else {
                address
            }
        });
        SpannedText::join(written, "\n")
    }

    /// The addresses and the channels. A company that is given heads the address.
    fn details(
        &self,
        card: &ContactValues,
        company: SpannedText,
        expander: &mut Expander,
    ) -> SpannedText {
        let cues = Cues::draw(card, false, expander);
        let mut place = company;
        place.add(self.gap(expander), &self.addresses(card, &cues, expander));
        let mut parts = cues.write_all(card, expander);
        let position = match expander.rng.u8(..10) {
            0..5 => 0,
            5..8 => parts.len(),
            _ => expander.rng.usize(..=parts.len()),
        };
        parts.insert(position, place);
        let mut details = SpannedText::default();
        for (index, part) in parts.iter().enumerate() {
            let line = details.text().rsplit('\n').next().unwrap_or_default();
            let beside_address = index == position || index == position + 1;
            let gap = match line.len() > 70 || (beside_address && expander.chance(0.7)) {
                true if expander.chance(0.1) => "\n\n",
                true => "\n",
                false => self.gap(expander),
            };
            details.add(gap, part);
        }
        details
    }
}

/// The roles in the order in which this person gives them.
fn roles(card: &ContactValues, expander: &mut Expander) -> Vec<SpannedText> {
    let mut roles: Vec<SpannedText> =
        card.roles.iter().map(|(label, text)| SpannedText::new(*label, text)).collect();
    match expander.text("role_order").as_str() {
        "reversed" => roles.reverse(),
        "shuffled" => expander.rng.shuffle(&mut roles),
        _ => {}
    }
    roles
}

fn take_company(roles: &mut Vec<SpannedText>) -> SpannedText {
    let position = roles.iter().position(|role| role.value(Label::Company).is_some());
    position.map(|position| roles.remove(position)).unwrap_or_default()
}

/// The contact's own lines, name first.
pub fn plain(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    body(card, card.name.clone(), expander)
}

fn body(card: &ContactValues, name: SpannedText, expander: &mut Expander) -> SpannedText {
    let spacing = Spacing::draw(expander);
    let mut parts = roles(card, expander);
    let company =
        if expander.chance(0.12) { take_company(&mut parts) } else { SpannedText::default() };
    parts.insert(0, name);
    if expander.chance(0.08) {
        let emphasised = expander.rng.usize(..parts.len());
        for index in [0, emphasised].into_iter().take(1 + usize::from(emphasised > 0)) {
            parts[index] = parts[index].between("*", "*");
        }
    }
    let mut body = spacing.heading(parts, expander);
    let gap = if expander.chance(0.22) { "\n\n" } else { "\n" };
    if expander.chance(0.07) {
        body.add("\n", &expander.write("interlude"));
    }
    body.add(gap, &spacing.details(card, company, expander));
    body
}

/// A signature as in today's mail, with what comes before and after it.
pub fn signature(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let mut name = card.name.clone();
    if !name.is_empty() {
        name.append(&expander.maybe(0.09, "after_name"));
    }
    let body = body(card, name, expander);
    surround(&body, expander)
}

/// Adds a sign-off above and footers below, each perhaps.
pub fn surround(body: &SpannedText, expander: &mut Expander) -> SpannedText {
    let mut whole = expander.maybe(0.45, "opening");
    // A name that only signs off has no label, provided that a fuller one follows.
    if let (Some(first), Some(_)) = (body.value(Label::FirstName), body.value(Label::LastName))
        && first.chars().count() > 2
        && expander.chance(if whole.is_empty() { 0.03 } else { 0.25 })
    {
        whole.add(&expander.text("before_signing"), &SpannedText::new(Label::None, first));
    }
    whole.add(&expander.text("paragraph"), &expander.maybe(0.1, "ruler"));
    whole.add(&expander.text("paragraph"), body);
    for (rates, rule) in [(0.22, "extra"), (0.06, "extra"), (0.16, "footer"), (0.03, "footer")] {
        let mut addition = expander.maybe(rates, rule);
        if rule == "footer" && expander.chance(0.3) {
            addition = addition.map(|_, text| wrapped(text));
        }
        whole.add(&expander.text("paragraph"), &addition);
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
pub fn press(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let mut whole = expander.maybe(0.8, "press_heading");
    let contact = match expander.rng.u8(..10) {
        0..2 => company_first(card, expander),
        2..4 => one_line(card, expander),
        _ => plain(card, expander),
    };
    whole.append(&contact);
    whole.add(&expander.text("paragraph"), &expander.maybe(0.1, "press_footer"));
    whole
}

/// A card or listing that starts with the company, or with the job title if there is none.
pub fn company_first(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let spacing = Spacing::draw(expander);
    let mut parts = roles(card, expander);
    let mut whole = take_company(&mut parts);
    if !whole.is_empty() {
        whole.add("\n", &expander.maybe(0.12, "tagline"));
    }
    let place = if expander.chance(0.7) && !whole.is_empty() { 0 } else { parts.len() };
    parts.insert(place, card.name.clone());
    let mut person = spacing.heading(parts, expander);
    if place == 0 && !card.name.is_empty() && expander.chance(0.2) {
        person = person.between(&expander.text("attention"), "");
    }
    let mut rest = [person, spacing.details(card, SpannedText::default(), expander)];
    if expander.chance(0.2) {
        rest.reverse();
    }
    for part in rest {
        whole.add(if expander.chance(0.12) { "\n\n" } else { "\n" }, &part);
    }
    whole
        .add("\n", &expander.maybe(if card.name.is_empty() { 0.25 } else { 0.05 }, "listing_note"));
    whole
}

/// Everything on one line, with commas or other marks between.
pub fn one_line(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let separator = expander.text("line_separator");
    in_a_line(card, &separator, expander)
}

/// Everything on one line, with only spaces between.
pub fn run_on(card: &ContactValues, expander: &mut Expander) -> SpannedText {
    let line = in_a_line(card, " ", expander);
    if expander.chance(0.6) { line.replace(",", "") } else { line }
}

fn in_a_line(card: &ContactValues, separator: &str, expander: &mut Expander) -> SpannedText {
    let mut heading = roles(card, expander);
    let place = if expander.chance(0.88) { 0 } else { expander.rng.usize(..=heading.len()) };
    heading.insert(place, card.name.clone());
    let spacing = Spacing { bar: separator.into(), density: 1.0 };
    let line_end =
        if separator == " " || expander.chance(0.3) { separator } else { &expander.text("comma") };
    let mut groups = [
        spacing.heading(heading, expander).replace("\n", separator),
        SpannedText::join(
            card.addresses.iter().map(|lines| lines.replace("\n", line_end)),
            separator,
        ),
        SpannedText::join(Cues::draw(card, true, expander).write_all(card, expander), separator),
    ];
    match expander.rng.u8(..100) {
        0..25 => groups.swap(1, 2),
        25..33 => expander.rng.shuffle(&mut groups),
        _ => {}
    }
    SpannedText::join(groups, separator)
}
