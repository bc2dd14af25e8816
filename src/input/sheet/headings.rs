//! Tells what a column's heading means, by the terms in `assets/headings.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::contact::Label;
use crate::text::fold;

/// A longer cell is a sentence or a value.
const MAX_HEADING_BYTES: usize = 100;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Field(Label),
    /// A person's name in one piece, or a firm's.
    Name,
    /// A person's name in one piece.
    Person,
    /// An honorific or a job title: both are headed `Title`.
    PrefixOrJob,
    /// A street, or a whole address.
    Address,
    /// A whole address that repeats the columns of its parts.
    Formatted,
    /// A number of no stated kind.
    Phone,
    Extension,
    /// A heading such as `Work` or `Contact`, whose cells must show what it is.
    Unspecific,
    Notes,
    Tags,
    Birthday,
}

/// Which of a contact's addresses or phones a column is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Work,
    Home,
    Other,
    Billing,
}

/// A known heading.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Heading {
    pub role: Role,
    pub site: Option<Site>,
    /// Whether the column holds the type of another with this role and number: `Phone 1 - Label`.
    pub is_kind: bool,
    /// Whether it is used only if no other column has its role.
    pub is_fallback: bool,
    /// The first number in it, and whether that is at its end.
    pub number: Option<(u32, bool)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Role(Role),
    Site(Site),
    Number,
    Kind,
    Filler,
    Unrelated,
    Total,
}

#[derive(Debug, Clone, Copy)]
struct Term {
    meaning: Meaning,
    /// Its section of the file. English is 0.
    language: usize,
    is_fallback: bool,
    needs_its_language: bool,
}

static TERMS: LazyLock<FxHashMap<String, Term>> = LazyLock::new(|| {
    let mut terms = FxHashMap::default();
    let sections = include_str!("../../../assets/headings.txt").split("\n[").skip(1);
    for (language, section) in sections.enumerate() {
        for (name, words) in section.lines().filter_map(|line| line.split_once(": ")) {
            let meaning = meaning_of(name).expect("the file names only known meanings");
            for word in words.split(", ") {
                let (is_fallback, needs_its_language) =
                    (word.starts_with('?'), word.starts_with('*'));
                let term = Term { meaning, language, is_fallback, needs_its_language };
                terms.entry(fold(word)).or_insert(term);
            }
        }
    }
    terms
});

fn meaning_of(name: &str) -> Option<Meaning> {
    Some(match name {
        "name" => Meaning::Role(Role::Name),
        "person" => Meaning::Role(Role::Person),
        "prefix_or_job" => Meaning::Role(Role::PrefixOrJob),
        "address" => Meaning::Role(Role::Address),
        "formatted" => Meaning::Role(Role::Formatted),
        "phone" => Meaning::Role(Role::Phone),
        "extension" => Meaning::Role(Role::Extension),
        "notes" => Meaning::Role(Role::Notes),
        "tags" => Meaning::Role(Role::Tags),
        "birthday" => Meaning::Role(Role::Birthday),
        "work" => Meaning::Site(Site::Work),
        "home" => Meaning::Site(Site::Home),
        "other" => Meaning::Site(Site::Other),
        "billing" => Meaning::Site(Site::Billing),
        "number" => Meaning::Number,
        "kind" => Meaning::Kind,
        "filler" => Meaning::Filler,
        "unrelated" => Meaning::Unrelated,
        "total" => Meaning::Total,
        label => Meaning::Role(Role::Field(label.parse().ok()?)),
    })
}

/// The meaning of each heading of a row, where it is known.
pub fn read(cells: &[String]) -> Vec<Option<Heading>> {
    let terms: Vec<Vec<Term>> = cells.iter().map(|cell| terms_of(cell)).collect();
    let is_spoken = |language: usize| {
        terms.iter().flatten().any(|term| term.language == language && !term.needs_its_language)
    };
    let heading = |(cell, terms): (&String, &Vec<Term>)| {
        let is_usable = |term: &Term| !term.needs_its_language || is_spoken(term.language);
        combine(terms, number_in(cell)).filter(|_| terms.iter().all(is_usable))
    };
    cells.iter().zip(&terms).map(heading).collect()
}

/// Whether a cell says `Total` or the like, perhaps with a figure.
pub fn is_total(cell: &str) -> bool {
    cell.len() <= MAX_HEADING_BYTES
        && TERMS.get(&letters_of(cell)).is_some_and(|term| term.meaning == Meaning::Total)
}

fn letters_of(cell: &str) -> String {
    fold(cell).replace(|c: char| c.is_ascii_digit(), "")
}

fn number_in(cell: &str) -> Option<(u32, bool)> {
    let folded = fold(cell);
    let from_number = folded.trim_start_matches(|c: char| !c.is_ascii_digit());
    let rest = from_number.trim_start_matches(|c: char| c.is_ascii_digit());
    Some((from_number[..from_number.len() - rest.len()].parse().ok()?, rest.is_empty()))
}

/// The fewest terms that spell a heading, or none if it cannot be spelt.
fn terms_of(cell: &str) -> Vec<Term> {
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    // `Tel 555-0100` and `mail@company.no` are values.
    if cell.len() > MAX_HEADING_BYTES || digits > 2 || cell.contains('@') {
        return Vec::new();
    }
    let letters = letters_of(cell);
    let ends = || letters.char_indices().map(|(at, c)| at + c.len_utf8());
    let mut spellings: Vec<(usize, Vec<Term>)> = vec![(0, Vec::new())];
    for end in ends() {
        let options = spellings.iter().filter_map(|(start, before)| {
            Some([before.as_slice(), &[*TERMS.get(&letters[*start..end])?]].concat())
        });
        spellings.extend(options.min_by_key(Vec::len).map(|terms| (end, terms)));
    }
    spellings.pop().filter(|(end, _)| *end == letters.len()).map_or(Vec::new(), |(_, terms)| terms)
}

fn combine(terms: &[Term], number: Option<(u32, bool)>) -> Option<Heading> {
    let has = |meaning| terms.iter().any(|term| term.meaning == meaning);
    if terms.is_empty() || has(Meaning::Unrelated) || has(Meaning::Total) {
        return None;
    }
    let (mut roles, mut site) = (Vec::new(), None);
    for term in terms {
        match term.meaning {
            Meaning::Role(role) if !roles.contains(&role) => roles.push(role),
            Meaning::Site(found) => site = site.or(Some(found)),
            _ => {}
        }
    }
    let role = match roles[..] {
        [] if has(Meaning::Number) => site.map(|_| Role::Phone)?,
        [] => Role::Unspecific,
        _ => {
            let mut rest = roles.iter().copied();
            rest.next().and_then(|first| rest.try_fold(first, |a, b| head(a, b).or(head(b, a))))?
        }
    };
    let is_phone = matches!(role, Role::Phone | Role::Extension)
        || matches!(role, Role::Field(label) if label.is_phone());
    let is_address = matches!(role, Role::Address | Role::Formatted)
        || matches!(role, Role::Field(label) if label.is_address());
    let is_channel = is_phone
        || is_address
        || matches!(role, Role::Field(Label::Email | Label::Web | Label::Im));
    if roles.contains(&Role::Field(Label::Company)) && is_channel {
        site = site.or(Some(Site::Work));
    }
    let takes_site = is_channel
        || matches!(role, Role::Unspecific | Role::PrefixOrJob | Role::Field(Label::JobTitle));
    let is_kind = has(Meaning::Kind);
    let makes_sense = (!has(Meaning::Number) || is_phone || role == Role::Field(Label::Street))
        && (site.is_none() || takes_site)
        && (!is_kind || is_channel);
    // In "Employee Email" the doubtful word only says whose the address is.
    let is_fallback = terms
        .iter()
        .filter(|term| term.meaning == Meaning::Role(role))
        .all(|term| term.is_fallback)
        && terms.iter().any(|term| term.is_fallback);
    makes_sense.then_some(Heading { role, site, is_kind, is_fallback, number })
}

/// The role of a heading made of `main` and a word that only qualifies it, if they go together.
fn head(main: Role, qualifier: Role) -> Option<Role> {
    use Label::*;
    let is_about_someone = !matches!(main, Role::Notes | Role::Tags);
    let goes_together = match (main, qualifier) {
        _ if main == qualifier => true,
        (Role::Field(Email), Role::Name) => false,
        (Role::PrefixOrJob, Role::Field(Company)) => return Some(Role::Field(JobTitle)),
        (Role::Person | Role::Field(_) | Role::Phone | Role::Address, Role::Name) => true,
        (Role::Field(Company | Department), Role::Person) => true,
        (_, Role::Person) => is_about_someone && main != Role::Name,
        (Role::Field(label), Role::Phone) => label.is_phone(),
        (Role::Extension, Role::Phone) | (Role::Formatted, Role::Address) => true,
        (Role::Field(label), Role::Address) => {
            label.is_address() || matches!(label, Email | Web | Im)
        }
        (Role::Phone | Role::Address, Role::Field(Company)) => true,
        (Role::Field(label), Role::Field(Company)) => !label.is_name() && label != Mobile,
        (Role::Field(Country), Role::Field(State)) => true,
        (Role::Field(Im), Role::Field(Web)) => return Some(Role::Field(Web)),
        (Role::Field(JobTitle), Role::PrefixOrJob) => true,
        _ => false,
    };
    goes_together.then_some(main)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn role(heading: &str) -> Option<Role> {
        read(&[heading.into()])[0].map(|heading| heading.role)
    }

    #[test]
    fn a_heading_is_known_by_its_terms() {
        for (heading, label) in [
            ("Account.Name", Label::Company),
            ("MailingPostalCode", Label::PostalCode),
            ("Organization 1 - Title", Label::JobTitle),
            ("Mobile Phone Number", Label::Mobile),
            ("E-Mail 2: Adresse", Label::Email),
            ("Weiteres/e Land/Region", Label::Country),
            ("Code postal (bureau)", Label::PostalCode),
            ("Dirección de correo electrónico", Label::Email),
            ("国 (会社)/地域", Label::Country),
        ] {
            let cells = [heading.into(), "Vorname".into()];
            assert_eq!(read(&cells)[0].map(|it| it.role), Some(Role::Field(label)), "{heading}");
        }
    }

    #[test]
    fn one_odd_word_makes_a_heading_unknown() {
        for heading in [
            "Assistant's Phone",
            "Owner.Name",
            "Account Number",
            "Organisationsnr.",
            "Company Type",
            "E-mail Display Name",
            "Phonetic First Name",
            "Service",
            "Employee No",
            "",
        ] {
            assert_eq!(role(heading), None, "{heading}");
        }
    }
}
