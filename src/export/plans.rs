//! Reads a string of digits by the countries' numbering plans.
//!
//! The plans are the `phonenumber` crate's, and the steps are those of Google's libphonenumber. The
//! crate's own parser strips a prefix that belongs to the number: the 8 of a Russian 812, or the 91
//! of an Indian mobile.

use std::sync::{LazyLock, Mutex, PoisonError};

use phonenumber::metadata::DATABASE;
use phonenumber::{Metadata, Type};
use regex::bytes::Regex;
use rustc_hash::FxHashMap;

/// The kinds of line that have numbers of their own.
const LINES: [Type; 10] = [
    Type::FixedLine,
    Type::Mobile,
    Type::TollFree,
    Type::PremiumRate,
    Type::SharedCost,
    Type::PersonalNumber,
    Type::Voip,
    Type::Pager,
    Type::Uan,
    Type::Voicemail,
];

/// The calling code and the national number of the digits after a plus, if they are valid.
pub fn read_international(digits: &str) -> Option<(u16, String)> {
    let with_code = |length: usize| {
        let code = digits.get(..length).filter(|code| !code.starts_with('0'))?.parse().ok()?;
        Some((code, main_plan(code)?, &digits[length..]))
    };
    let (code, plan, rest) = (1..=3).find_map(with_code)?;
    validated(code, without_trunk_prefix(rest, plan))
}

/// The same for digits that are dialled in the country of `code`.
pub fn read_national(digits: &str, code: u16) -> Option<(u16, String)> {
    let plan = main_plan(code)?;
    let exit =
        plan.international_prefix().and_then(|it| prefix(it.as_str())?.find(digits.as_bytes()));
    if let Some(abroad) = exit.map(|it| &digits[it.end()..]).filter(|it| !it.starts_with('0')) {
        return read_international(abroad);
    }
    // The calling code may be written without its plus.
    let after_code = digits.strip_prefix(&code.to_string()).filter(|_| !fits(digits, plan));
    let after_code = after_code.map(|rest| without_trunk_prefix(rest, plan));
    let national = after_code.filter(|national| fits(national, plan));
    validated(code, national.unwrap_or_else(|| without_trunk_prefix(digits, plan)))
}

fn main_plan(code: u16) -> Option<&'static Metadata> {
    let plans = DATABASE.by_code(&code)?;
    plans.iter().find(|plan| plan.is_main_country_for_code()).or(plans.first()).copied()
}

/// Strips a trunk prefix or a carrier's code, unless the number fits its plan only with it.
fn without_trunk_prefix(digits: &str, plan: &Metadata) -> String {
    let stripped = || {
        let pattern = plan.national_prefix_for_parsing().map(|it| it.as_str());
        let found = prefix(pattern.or(plan.national_prefix())?)?.captures(digits.as_bytes())?;
        let mut national = Vec::new();
        // In Argentina and elsewhere a part of the prefix moves into the number.
        let has_last_group = found.iter().last().flatten().is_some();
        if let Some(rule) = plan.national_prefix_transform_rule().filter(|_| has_last_group) {
            found.expand(rule.as_bytes(), &mut national);
        }
        Some(String::from_utf8(national).ok()? + &digits[found[0].len()..])
    };
    let stripped = stripped().filter(|national| fits(national, plan) || !fits(digits, plan));
    stripped.unwrap_or_else(|| digits.into())
}

/// Whether the digits have the general shape of the plan's numbers.
fn fits(national: &str, plan: &Metadata) -> bool {
    is_whole_match(plan.descriptors().general().national_number().as_str(), national)
}

fn validated(code: u16, national: String) -> Option<(u16, String)> {
    let is_valid_in = |plan: &&Metadata| {
        let mut lines = LINES.iter().filter_map(|&line| plan.descriptors().get(line));
        fits(&national, plan)
            && lines.any(|it| is_whole_match(it.national_number().as_str(), &national))
    };
    DATABASE.by_code(&code)?.iter().any(is_valid_in).then_some((code, national))
}

fn is_whole_match(pattern: &str, digits: &str) -> bool {
    prefix(&format!("(?:{pattern})$")).is_some_and(|whole| whole.is_match(digits.as_bytes()))
}

/// The pattern, anchored at the start. Each is compiled once, and the plans have a fixed number.
fn prefix(pattern: &str) -> Option<&'static Regex> {
    static COMPILED: LazyLock<Mutex<FxHashMap<String, Option<&Regex>>>> =
        LazyLock::new(Mutex::default);
    let compile =
        || Some(&*Box::leak(Box::new(Regex::new(&format!("(?x-u)^(?:{pattern})")).ok()?)));
    let mut compiled = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
    *compiled.entry(pattern.into()).or_insert_with(compile)
}
