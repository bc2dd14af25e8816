//! Lays labelled contacts out as tables, lists of one line each, web forms' notices and HTML.

use fastrand::Rng;

use super::mail::Composer;
use super::template::word_list;
use crate::contact::Label;
use crate::learn::LabelSet;
use crate::mail::labelled::{Marked, any_of};
use crate::mail::{LabelledText, Zone};
use crate::text::{fold, holds_phone, slice};

/// The values of a contact that a directory lists. Any but the names may be empty.
#[derive(Debug, Clone, Default)]
pub struct Person {
    pub first_name: String,
    pub last_name: String,
    pub job: String,
    pub company: String,
    pub phone: String,
    pub email: String,
}

impl Person {
    /// None unless the contact has a full name and a phone or an e-mail address.
    pub fn of(text: &LabelledText) -> Option<Person> {
        let first = |test: &dyn Fn(Label) -> bool| {
            let span = text.spans.iter().find(|span| test(span.label));
            span.map_or(String::new(), |span| slice(&text.text, span.start, span.end).into())
        };
        let [first_name, last_name, job, company, email] =
            [Label::FirstName, Label::LastName, Label::JobTitle, Label::Company, Label::Email]
                .map(|it| first(&|label| label == it));
        let phone = first(&|label| label.is_phone() && label != Label::Fax);
        let is_listed =
            !first_name.is_empty() && !last_name.is_empty() && phone.len() + email.len() > 0;
        is_listed.then_some(Person { first_name, last_name, job, company, phone, email })
    }
}

fn pick<T: Copy>(items: &[T], rng: &mut Rng) -> T {
    items[rng.usize(..items.len())]
}

fn word(list: &str, rng: &mut Rng) -> &'static str {
    pick(word_list("tables", list), rng)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// A table or a list of some people, whether it is HTML, and the people as it lists them. A few
/// are tables of scores, which list no contacts.
pub fn directory(
    people: &[Person],
    composer: &mut Composer,
    rng: &mut Rng,
) -> (String, bool, Vec<Person>) {
    let is_scores = rng.u8(..100) < 8;
    // The percentages of directories with a job, a company, a phone and an address.
    let has = [55, 25, 60, 70].map(|percent| rng.u8(..100) < percent && !is_scores);
    let mut listed = Vec::new();
    for _ in 0..rng.usize(2..9) {
        let mut person = people[rng.usize(..people.len())].clone();
        let values = [&mut person.job, &mut person.company, &mut person.phone, &mut person.email];
        for (at, value) in values.into_iter().enumerate() {
            // Most cells are filled, so a value that a person lacks is borrowed.
            let others = (0..8).map(|_| &people[rng.usize(..people.len())]);
            let other = others
                .map(|it| [&it.job, &it.company, &it.phone, &it.email][at])
                .find(|it| !it.is_empty());
            match other {
                _ if !has[at] => value.clear(),
                Some(other) if value.is_empty() && rng.u8(..100) < 85 => value.clone_from(other),
                _ => {}
            }
        }
        listed.push(person);
    }
    let (name_form, has_header) = (rng.usize(..8), rng.bool() || is_scores);
    let names = |first: &str, last: &str| match name_form {
        0 => vec![format!("{last}, {first}")],
        1 => vec![first.into(), last.into()],
        _ => vec![format!("{first} {last}")],
    };
    let row = |mut cells: Vec<String>, values: [&str; 4], scores: [String; 2]| {
        cells.extend((0..4).filter(|&at| has[at]).map(|at| values[at].to_string()));
        cells.extend(scores.into_iter().filter(|_| is_scores));
        cells
    };
    let mut rows: Vec<Vec<String>> = Vec::new();
    for it in &listed {
        let scores = [rng.u32(..90).to_string(), rng.u32(..9000).to_string()];
        rows.push(row(
            names(&it.first_name, &it.last_name),
            [&it.job, &it.company, &it.phone, &it.email],
            scores,
        ));
    }
    let layout = if rows[0].len() > 1 {
        rng.usize(..if is_scores { 5 } else { 9 })
    } else {
        rng.usize(5..9)
    };
    if has_header && layout < 5 {
        let names = if name_form == 1 { &["first_name", "last_name"][..] } else { &["name"] };
        let names = names.iter().map(|list| word(list, rng).to_string()).collect();
        let scores = [(); 2].map(|()| word("heading", rng).to_string());
        rows.insert(
            0,
            row(
                names,
                ["job_title", "company", "work_phone", "email"].map(|it| word(it, rng)),
                scores,
            ),
        );
    }
    let body = if layout < 5 {
        table(&rows, layout, has_header)
    } else {
        list(&rows, name_form == 1, rng)
    };
    let [before, after] =
        [(); 2].map(|()| if rng.u8(..100) < 40 { composer.prose() } else { String::new() });
    let title = if rng.u8(..100) < 30 {
        format!("{}{}\n\n", pick(&["", "## "], rng), word("directory_title", rng))
    } else {
        String::new()
    };
    let content = match layout {
        4 => format!(
            "<p>{}</p><h2>{}</h2>{body}<p>{}</p>",
            escaped(&before),
            title.trim_start_matches('#'),
            escaped(&after)
        ),
        _ => format!("{before}\n\n{title}{body}\n\n{after}"),
    };
    (content, layout == 4, if is_scores { Vec::new() } else { listed })
}

/// Rows in fixed columns, with tabs, with bars, in Markdown or in HTML, for the layouts 0 to 4.
fn table(rows: &[Vec<String>], layout: usize, has_header: bool) -> String {
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count() + 2).max().unwrap_or(0);
    let line = |row: &Vec<String>| match layout {
        0 => row.iter().enumerate().map(|(at, cell)| format!("{cell:0$}", width(at))).collect(),
        1 => row.join("\t"),
        2 => row.join(" | "),
        3 => format!("| {} |", row.join(" | ")),
        _ => format!(
            "<tr><td>{}",
            row.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join("<td>")
        ),
    };
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    if layout == 3 && has_header {
        lines.insert(1, "|---".repeat(rows[0].len()) + "|");
    }
    if layout == 4 { format!("<table>{}</table>", lines.concat()) } else { lines.join("\n") }
}

/// A line for each row, or a line for each cell.
fn list(rows: &[Vec<String>], has_two_names: bool, rng: &mut Rng) -> String {
    let bullet = pick(&["", "", "", "- ", "* ", "• ", "1. "], rng);
    let between = pick(&[", ", ", ", " - ", " – ", " ", "\n", "\n"], rng);
    let (open, close) = pick(&[("", ""), ("", ""), ("<", ">"), ("(", ")")], rng);
    let line = |(at, row): (usize, &Vec<String>)| {
        let (name, rest) = row.split_at(1 + usize::from(has_two_names));
        let mut line = bullet.replace('1', &(at + 1).to_string()) + &name.join(" ");
        for cell in rest.iter().filter(|cell| !cell.is_empty()) {
            let is_bracketed = cell.contains('@') && !open.is_empty();
            line += &if is_bracketed {
                format!(" {open}{cell}{close}")
            } else {
                format!("{between}{cell}")
            };
        }
        line
    };
    rows.iter().enumerate().map(line).collect::<Vec<_>>().join(pick(&["\n", "\n", "\n\n"], rng))
}

/// A page of cards whose parts come in any order, and the people on it. An address may be only the
/// target of a picture's link, which then stands before the name that it belongs to.
pub fn cards(people: &[Person], rng: &mut Rng) -> (String, Vec<Person>) {
    let (open, close) = pick(
        &[("<div class=card>", "</div>"), ("<li>", "</li>"), ("<article>", "</article>")],
        rng,
    );
    let name = pick(&["<h3>*</h3>", "<h4>*</h4>", "<div><b>*</b></div>"], rng);
    let email = pick(
        &[
            "<a href='mailto:*'><img></a>",
            "<a href='mailto:*'><img></a>",
            "<p><a href='mailto:*'>Email</a></p>",
            "<p>*</p>",
        ],
        rng,
    );
    let order = pick(&[[3, 0, 1, 2], [3, 0, 1, 2], [3, 2, 0, 1], [1, 0, 2, 3], [0, 1, 3, 2]], rng);
    let (has_phones, mut listed) = (rng.bool(), Vec::new());
    let mut page = format!("<h1>{}</h1><div>", word("directory_title", rng));
    for _ in 0..rng.usize(2..7) {
        let mut drawn = (0..20).map(|_| &people[rng.usize(..people.len())]);
        let Some(mut person) = drawn.find(|it| it.email.contains('@')).cloned() else { continue };
        person.phone.truncate(if has_phones { usize::MAX } else { 0 });
        let whole = format!("{} {}", person.first_name, person.last_name);
        let parts = [
            (name, &whole),
            ("<p>*</p>", &person.job),
            ("<p>*</p>", &person.phone),
            (email, &person.email),
        ];
        let parts = order.map(|at| parts[at]).into_iter().filter(|part| !part.1.is_empty());
        page += &format!(
            "{open}{}{close}",
            parts.map(|(tags, value)| tags.replace('*', &escaped(value))).collect::<String>()
        );
        listed.push(person);
    }
    (page, listed)
}

/// Some desks, each with its details below or beside its title. A desk's title is given as its job.
/// The text is HTML if it starts with a tag.
pub fn desks(people: &[Person], rng: &mut Rng) -> (String, Vec<Person>) {
    let layouts = [
        "T\nTel: P\nE\n",
        "T\nTel: P\n",
        "T\nP\n",
        "T\nTel: P\n\n",
        "T:\n  Phone: P\n",
        "T: P\n",
        "T ...... P\n",
        "T\nE\n",
        "## T\n\nP\nE\n\n",
        "T\nP\n\n",
        "T:\nPhone: P\n\n",
        "T\nTel: P\nE\n\n",
        "<h3> T </h3><p>Tel: P\n</p>\n",
        "<h2> T </h2><h4>Telephone</h4><p> P\n</p><h4>Mail</h4><p> E </p>\n",
        "<h2> T </h2><p>For any question, please ring P\nduring office hours.</p>\n",
    ];
    let (layout, mut text, mut listed) = (pick(&layouts, rng), String::new(), Vec::new());
    for _ in 0..pick(&[2, 2, 3, 4, 6], rng) {
        let mut drawn = (0..20).map(|_| &people[rng.usize(..people.len())]);
        let Some(lender) = drawn.find(|it| !it.phone.is_empty()) else { continue };
        let job = pick(word_list("sections", "desk"), rng).to_string();
        let mut desk = Person {
            phone: lender.phone.clone(),
            email: format!("{}@example.org", fold(&job)),
            job,
            ..Person::default()
        };
        desk.phone.truncate(if layout.contains("P\n") { usize::MAX } else { 0 });
        desk.email.truncate(if layout.contains('E') { usize::MAX } else { 0 });
        for word in layout.split_inclusive([' ', ':', '\n']) {
            let (place, rest) = word.split_at(word.len() - 1);
            let value = [("T", &desk.job), ("P", &desk.phone), ("E", &desk.email)]
                .into_iter()
                .find(|it| it.0 == place);
            text.extend([value.map_or(place, |it| it.1.as_str()), rest]);
        }
        listed.push(desk);
    }
    (text, listed)
}

/// The notice that a web form sends, with each caption before or above its value.
pub fn form(people: &[Person], rng: &mut Rng) -> Marked {
    let person = &people[rng.usize(..people.len())];
    let whole = format!("{} {}", person.first_name, person.last_name);
    let mut fields = match rng.bool() {
        true => vec![("first_name", &person.first_name), ("last_name", &person.last_name)],
        false => vec![("name", &whole)],
    };
    fields.extend([
        ("company", &person.company),
        ("job_title", &person.job),
        ("email", &person.email),
        ("work_phone", &person.phone),
    ]);
    let (colon, end) = pick(
        &[
            ("\n", "\n\n"),
            ("\n", "\n\n"),
            (":\n", "\n\n"),
            ("\n", "\n"),
            (": ", "\n"),
            (": ", "\n\n"),
        ],
        rng,
    );
    let filled = fields.into_iter().filter(|field| !field.1.is_empty());
    let own: Vec<String> =
        filled.map(|(list, value)| format!("{}{colon}{value}", word(list, rng))).collect();
    let mut lines = Marked::new();
    let mut add = |text: &str, zone| {
        lines.extend(text.split('\n').map(|line| (line.to_string(), any_of(&[zone]))))
    };
    add(&format!("{}\n", pick(word_list("mail", "form_notice"), rng)), Zone::Body);
    let own = own.join(end);
    let (first, rest) = own.split_once('\n').unwrap_or((&own, ""));
    add(first, Zone::First);
    add(rest, Zone::Rest);
    add(
        &format!("\n{}{colon}{}", word("notes", rng), pick(word_list("mail", "form_comment"), rng)),
        Zone::Body,
    );
    lines
}

/// Marked lines between the menus and the articles of a page.
pub fn amid_page(lines: &Marked, composer: &mut Composer, rng: &mut Rng) -> Marked {
    let mut surroundings = || {
        let lists = (0..rng.usize(..20))
            .map(|_| pick(&["topic", "aside", "group"], rng))
            .collect::<Vec<_>>();
        let mut texts: Vec<String> =
            lists.into_iter().map(|it| pick(word_list("sections", it), rng).into()).collect();
        // A sentence with a detail might as well be the page's contact.
        let prose =
            (0..2).map(|_| composer.prose()).filter(|it| !it.contains('@') && !holds_phone(it));
        texts.splice(texts.len() / 2..texts.len() / 2, prose.map(|it| format!("\n{it}\n")));
        texts
            .join("\n")
            .split('\n')
            .map(|line| (line.to_string(), any_of(&[Zone::Body])))
            .collect::<Marked>()
    };
    [surroundings(), lines.clone(), surroundings()].concat()
}

/// The details of one office, each under its caption.
pub fn office(people: &[Person], rng: &mut Rng) -> Marked {
    let mut lines = Marked::new();
    let mut add = |text: &str, zone| {
        lines.extend(text.split('\n').map(|line| (line.to_string(), any_of(&[zone]))))
    };
    let mut any = |value: fn(&Person) -> &String| {
        (0..20)
            .map(|_| value(&people[rng.usize(..people.len())]))
            .find(|it| !it.is_empty())
            .cloned()
    };
    let mut details = [
        ("phone_caption", any(|it| &it.phone)),
        ("email_caption", any(|it| &it.email)),
        ("other_caption", any(|it| &it.phone)),
    ];
    rng.shuffle(&mut details[..2]);
    let (count, gap) = (rng.usize(2..=3), pick(&["\n", "\n", ":\n", "\n\n"], rng));
    for (at, (list, value)) in details.into_iter().take(count).enumerate() {
        let caption =
            format!("{}{}", pick(word_list("sections", list), rng), gap.replacen('\n', "", 1));
        add(&caption, if at == 0 { Zone::First } else { Zone::Rest });
        add(&value.unwrap_or_default(), Zone::Rest);
    }
    lines
}

/// Marked lines as HTML, with an element around each contact, and the zones of its lines.
pub fn as_html(lines: &Marked, rng: &mut Rng) -> (String, Vec<LabelSet>) {
    let (open, close) = pick(
        &[
            ("<div>", "</div>"),
            ("<div>", "</div>"),
            ("<div class=vcard>", "</div>"),
            ("<div class=card>", "</div>"),
            ("<section><div>", "</div></section>"),
            ("<table><tr><td>", "</table>"),
            ("<ul><li>", "</ul>"),
            ("<br>", "<br>"),
        ],
        rng,
    );
    let name = pick(&["<h3>*</h3>", "<b>*</b><br>", "<div>*</div>", "*<br>", "*<br>"], rng);
    let other = pick(&["<p>*</p>", "<div>*</div>", "*<br>", "*<br>"], rng);
    let (mut markup, mut zones, mut is_open) = (String::from("<html>"), Vec::new(), false);
    for (line, set) in lines.iter().filter(|line| !line.0.trim().is_empty()) {
        let is = |zone: Zone| set.single() == Some(zone as usize);
        markup += if is_open && !is(Zone::Rest) { close } else { "" };
        markup += if is(Zone::First) { open } else { "" };
        is_open = is(Zone::First) || is(Zone::Rest);
        markup += &if is(Zone::First) { name } else { other }.replace('*', &escaped(line));
        zones.push(*set);
    }
    (markup, zones)
}
