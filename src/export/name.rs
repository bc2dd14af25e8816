//! A contact's name in one piece.

use crate::contact::{Label, Record};

/// What to call a contact in a list: the person's name, or else the most telling value there is.
pub fn display_name(record: &Record) -> String {
    let name = personal_name(record);
    if !name.is_empty() {
        return name;
    }
    let fallbacks = [Label::Nickname, Label::Company, Label::Department, Label::Email];
    let mut values = fallbacks.into_iter().chain(Label::fields()).flat_map(|it| record.values(it));
    values.next().unwrap_or_default().into()
}

/// Given, middle and family name. Chinese, Japanese and Korean script put the family name first.
pub fn personal_name(record: &Record) -> String {
    let first_of = |label| record.values(label).into_iter().take(1);
    let mut parts: Vec<&str> = first_of(Label::FirstName).collect();
    parts.extend(record.values(Label::MiddleName));
    parts.extend(first_of(Label::LastName));
    if parts.len() == 2 && parts.iter().all(|part| part.chars().all(is_east_asian)) {
        return [parts[1], parts[0]].concat();
    }
    parts.join(" ")
}

/// Han, hiragana and Hangul. Katakana spells foreign names, which keep their order.
fn is_east_asian(c: char) -> bool {
    matches!(c, '々' | '\u{3040}'..='\u{309f}' | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}')
}
