//! Decides whether two records are the same person, for mailboxes, pages and the book.
//!
//! A match is certain only if the names agree in full, some detail is shared, and nothing conflicts.
//! A missing name, a name that merely starts like another, or a shared address such as `info@` is
//! never enough.

use super::details::phone_key;
use crate::contact::{Label, Record};
use crate::text::fold;

/// Mailboxes that belong to a desk, and not to one person.
const ROLE_MAILBOXES: &str = "accounts admin administration billing booking bookings buero careers \
    contact contacto contato customerservice enquiries enquiry events frontdesk general hello help \
    helpdesk hr info inquiries jobs kontakt mail marketing media news noreply office orders post \
    press presse reception reservations sales secretariat sekretariat service support team webmaster";

/// Given names, each with its usual short forms. A table and not a prefix: Paul is not Paula.
const SHORT_FORMS: &str = "alexander alex sasha,alexandra alex sasha,andrew andy drew,anthony tony,\
    barbara barb,benjamin ben,catherine cathy kate,charles charlie chuck,christine chris,\
    christopher chris,daniel dan danny,david dave,deborah deb debbie,donald don,douglas doug,\
    edward ed eddie ted,elizabeth beth betty liz,frederick fred,gregory greg,james jamie jim jimmy,\
    jeffrey jeff,jennifer jen jenny,jessica jess,john jack,jonathan jon,joseph joe,joshua josh,\
    katherine kate kathy katie,kenneth ken,kimberly kim,lawrence larry,margaret maggie meg peggy,\
    matthew matt,michael mick mike,nicholas nick,pamela pam,patricia pat trish,patrick pat,\
    peter pete,philip phil,rebecca becky,richard dick rich rick,robert bob bobby rob,ronald ron,\
    samantha sam,samuel sam,stephen steve,steven steve,susan sue,thomas tom,timothy tim,\
    victoria vicky,william bill billy will";

/// Why two records seem to be one person. The strongest match sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Match {
    rank: u8,
    /// Whether they may be merged unasked. Otherwise the match is only offered to the user.
    pub is_certain: bool,
    /// A few words to show, such as `same e-mail`.
    pub reason: &'static str,
}

/// How two names compare.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Names {
    /// The same given name and surname.
    Equal,
    /// Bob and Robert Tanaka, R. and Robert Tanaka, or Robert alone and Robert Tanaka.
    Compatible,
    /// One record names nobody.
    OneMissing,
    BothMissing,
    Different,
}

/// A record's values as they are compared.
#[derive(Debug, Clone)]
pub(super) struct Identity {
    /// The first name, and then any nicknames.
    given: Vec<String>,
    middle: String,
    family: String,
    /// `jr`, `sr` or a numeral.
    generation: String,
    company: String,
    /// The department and the streets, which tell one firm's desks and offices apart.
    places: Vec<String>,
    own_emails: Vec<String>,
    role_emails: Vec<String>,
    mobiles: Vec<String>,
    phones: Vec<String>,
    everything: String,
}

/// Two records can match only if they have one of these in common.
///
/// Books store these keys, so a change to their spelling needs a new version of the book's format.
pub fn keys(record: &Record) -> Vec<String> {
    Identity::of(record).keys()
}

/// Whether two records are, or may be, the same person.
pub fn compare(one: &Record, other: &Record) -> Option<Match> {
    Identity::of(one).compare(&Identity::of(other))
}

fn share(one: &[String], other: &[String]) -> bool {
    one.iter().any(|value| other.contains(value))
}

/// Whether both have values, and none in common.
fn conflict(one: &[String], other: &[String]) -> bool {
    !one.is_empty() && !other.is_empty() && !share(one, other)
}

fn differ(one: &str, other: &str) -> bool {
    !one.is_empty() && !other.is_empty() && one != other
}

fn is_initial_of(initial: &str, name: &str) -> bool {
    initial.chars().count() == 1 && name.starts_with(initial)
}

pub(crate) fn is_short_for(short: &str, name: &str) -> bool {
    let is_listed = |forms: &str| {
        let mut forms = forms.split(' ');
        forms.next() == Some(name) && forms.any(|form| form == short)
    };
    is_initial_of(short, name) || SHORT_FORMS.split(',').any(is_listed)
}

/// Whether an address is a desk's, such as `info@` or `sales.uk@`.
pub(super) fn is_role_address(email: &str) -> bool {
    let local = email.split('@').next().unwrap_or_default();
    let first = local.split(['.', '-', '_', '+']).next().unwrap_or_default();
    ROLE_MAILBOXES.split(' ').any(|role| role == first || role == fold(local))
}

impl Identity {
    pub fn of(record: &Record) -> Identity {
        let folded = |labels: &[Label]| -> Vec<String> {
            let values = labels.iter().flat_map(|&label| record.values(label));
            values.map(fold).filter(|value| !value.is_empty()).collect()
        };
        let first = |label| folded(&[label]).into_iter().next().unwrap_or_default();
        let numbers = |label| record.values(label).into_iter().filter_map(phone_key);
        // Not folded: `a.b@` and `ab@` are different mailboxes.
        let emails = record.values(Label::Email).into_iter().map(str::to_lowercase);
        let (role_emails, own_emails) = emails.partition(|email| is_role_address(email));
        let is_generation = |it: &String| ["jr", "sr", "ii", "iii", "iv"].contains(&it.as_str());
        Identity {
            given: folded(&[Label::FirstName, Label::Nickname]),
            middle: first(Label::MiddleName),
            family: first(Label::LastName),
            generation: folded(&[Label::Suffix])
                .into_iter()
                .find(is_generation)
                .unwrap_or_default(),
            company: first(Label::Company),
            places: folded(&[Label::Department, Label::Street]),
            own_emails,
            role_emails,
            mobiles: numbers(Label::Mobile).collect(),
            phones: Label::fields().filter(|label| label.is_phone()).flat_map(numbers).collect(),
            everything: folded(&Label::fields().collect::<Vec<_>>()).join(" "),
        }
    }

    pub fn is_named(&self) -> bool {
        !self.given.is_empty() || !self.family.is_empty()
    }

    /// Shared numbers and addresses are joined to a name, so that a firm's staff share no key.
    pub fn keys(&self) -> Vec<String> {
        let mut keys = [&self.own_emails[..], &self.mobiles].concat();
        let owner = if self.is_named() { &self.family } else { &self.company };
        let shared = self.phones.iter().chain(&self.role_emails);
        keys.extend(shared.map(|detail| format!("{owner} {detail}")));
        match self.given.first().filter(|_| !self.family.is_empty()) {
            Some(_) => {
                keys.extend(self.given.iter().map(|given| format!("{given} {}", self.family)))
            }
            None => keys.push(self.everything.clone()),
        }
        keys.retain(|key| !key.is_empty());
        keys.sort();
        keys.dedup();
        keys
    }

    fn names(&self, other: &Identity) -> Names {
        if !self.is_named() || !other.is_named() {
            let is_one_named = self.is_named() || other.is_named();
            return if is_one_named { Names::OneMissing } else { Names::BothMissing };
        }
        let middles_differ = differ(&self.middle, &other.middle)
            && !is_initial_of(&self.middle, &other.middle)
            && !is_initial_of(&other.middle, &self.middle);
        if middles_differ
            || differ(&self.generation, &other.generation)
            || differ(&self.family, &other.family)
        {
            return Names::Different;
        }
        let same_family = !self.family.is_empty() && self.family == other.family;
        let is_form =
            |a: &String| other.given.iter().any(|b| is_short_for(a, b) || is_short_for(b, a));
        let lacks_given = self.given.is_empty() || other.given.is_empty();
        match share(&self.given, &other.given) {
            true if same_family => Names::Equal,
            true => Names::Compatible,
            false if self.given.iter().any(is_form) || same_family && lacks_given => {
                Names::Compatible
            }
            false => Names::Different,
        }
    }

    /// Whether their names rule out that they are one person.
    pub fn contradicts(&self, other: &Identity) -> bool {
        self.names(other) == Names::Different
    }

    pub fn compare(&self, other: &Identity) -> Option<Match> {
        let same_email = share(&self.own_emails, &other.own_emails);
        let same_mobile = share(&self.mobiles, &other.mobiles);
        let same_phone = share(&self.phones, &other.phones);
        let same_desk = share(&self.role_emails, &other.role_emails);
        let same_company = !self.company.is_empty() && self.company == other.company;
        // Namesakes at one firm share its switchboard, but not an address or a mobile.
        let is_consistent = same_mobile
            || !conflict(&self.own_emails, &other.own_emails)
                && !conflict(&self.mobiles, &other.mobiles);
        let is_same_office = !differ(&self.company, &other.company)
            && !conflict(&self.places, &other.places)
            && !conflict(&self.phones, &other.phones)
            && !conflict(&self.role_emails, &other.role_emails)
            && is_consistent;
        let (rank, is_certain, reason) = match self.names(other) {
            _ if self.everything.is_empty() => return None,
            Names::Equal | Names::Compatible if same_email => (0, true, "same e-mail"),
            Names::BothMissing if same_email => (0, is_same_office, "same e-mail"),
            Names::Equal if same_phone => (1, is_consistent, "same name and phone"),
            Names::Equal if same_company || same_desk => {
                (2, is_consistent, "same name and company")
            }
            _ if self.everything == other.everything => (3, true, "same details"),
            Names::BothMissing if same_company && (same_phone || same_desk) && is_same_office => {
                (3, true, "same details")
            }
            Names::OneMissing if same_email => (0, false, "same e-mail"),
            // A new surname, as after a marriage.
            Names::Different if same_email && share(&self.given, &other.given) => {
                (0, false, "same e-mail")
            }
            Names::Compatible if same_mobile || same_phone && self.family == other.family => {
                (1, false, "same name and phone")
            }
            Names::Equal => (4, false, "same name"),
            _ => return None,
        };
        // Every certain match sorts before any other.
        Some(Match { rank: if is_certain { rank } else { rank + 5 }, is_certain, reason })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contact::{Field, record_of};

    fn record(fields: &str) -> Record {
        record_of(fields.split(',').map(|field| {
            let (label, value) = field.split_once('=').unwrap();
            let label = match label {
                "f" => Label::FirstName,
                "l" => Label::LastName,
                "e" => Label::Email,
                name => name.parse().unwrap(),
            };
            Field { label, value: value.into(), address: 0 }
        }))
    }

    #[test]
    fn matches_are_graded_symmetric_and_found_by_their_keys() {
        let (certain, likely) = (Some(true), Some(false));
        for (one, other, expected) in [
            ("f=Ann,e=ann@a.example", "f=Ann,l=Lee,e=Ann@a.example", certain),
            ("f=Ann,l=Lee,mobile=+1 503 555 0100", "f=Ann,l=Lee,work_phone=555-0100 x2", certain),
            ("f=Ann,l=Lee,company=Alder", "f=Ann,l=Lee,company=Alder,e=a@a.example", certain),
            (
                "company=Alder,e=info@a.example",
                "company=Alder,e=info@a.example,fax=555-0100",
                certain,
            ),
            ("f=Bob,l=Tanaka,mobile=555-0100", "f=Robert,l=Tanaka,mobile=555-0100", likely),
            ("f=Ann,l=Lee,company=Alder", "f=Ann,l=Lee,company=Birch", likely),
            (
                "f=Ann,l=Lee,fax=555-0100,e=al@a.example",
                "f=Ann,l=Lee,fax=555-0100,e=al2@a.example",
                likely,
            ),
            ("e=ann@a.example", "f=Ann,l=Lee,e=ann@a.example", likely),
            ("f=Paul,l=Martin,e=pm@a.example", "f=Paula,l=Martin,e=pm@a.example", None),
            ("company=Alder,e=info@a.example", "f=Karl,company=Alder,e=info@a.example", None),
            ("f=Karl,e=info@a.example", "f=Karl,l=Becker,e=info@a.example", None),
            ("f=Jo,l=Ash,suffix=Sr.,company=Ash", "f=Jo,l=Ash,suffix=Jr.,company=Ash", None),
        ] {
            let (a, b) = (record(one), record(other));
            assert_eq!(compare(&a, &b).map(|it| it.is_certain), expected, "{one} / {other}");
            assert_eq!(compare(&a, &b), compare(&b, &a));
            assert!(expected.is_none() || share(&keys(&a), &keys(&b)), "{one} / {other}");
        }
    }
}
