//! Mends the mistakes that OCR usually makes in e-mail addresses and links. Each is a doubt.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use crate::contact::Doubt;

/// Endings that are taken for one even after a space, so none may be a common word.
const ENDINGS: &str =
    "com|corn|c0m|org|0rg|net|edu|gov|info|biz|io|co|uk|de|fr|nl|ch|ca|au|nz|eu|se|example";
/// Endings as OCR misreads them, and as they were printed.
const MISREAD_ENDINGS: [(&str, &str); 3] = [(".corn", ".com"), (".c0m", ".com"), (".0rg", ".org")];

/// The text with its addresses mended, and a doubt for each that was changed.
pub fn mended(text: &str) -> (String, Vec<Doubt>) {
    static ADDRESS: LazyLock<Regex> = LazyLock::new(|| {
        const NAME: &str = "[A-Za-z0-9][A-Za-z0-9-]*";
        const LOST_DOT: &str = "(?: ?[.,] ?| )";
        // A dot is mended only where the host would otherwise have no ending, or just `.co`.
        let host = format!(
            r"(?:{NAME}(?:\.{NAME})*?{LOST_DOT}(?:co|com|org|ac){LOST_DOT}(?:uk|au|nz)\b|{NAME}(?:\.{NAME})+|{NAME}{LOST_DOT}(?:{ENDINGS})\b)"
        );
        let email = format!(
            r"(?P<user>(?:(?m:^)[a-z]{{2,}}(?:\. | \.))?[A-Za-z0-9][A-Za-z0-9._+'-]*) ?(?:\(?@|[©®]) ?(?P<host>{host})"
        );
        let link = format!(
            r"\b(?P<start>(?:https? ?: ?/ ?/ ?)?[wW]{{3}}{LOST_DOT}|https? ?: ?/ ?/ ?)(?P<site>{host})"
        );
        Regex::new(&format!("{email}|{link}").replace(r"\b", r"(?-u:\b)")).expect("it is valid")
    });
    let mut doubts = Vec::new();
    let mend = |found: &Captures| {
        let read = &found[0];
        let value = match found.name("user") {
            // `Acme © acme.com` is a notice of copyright.
            Some(_)
                if !read.contains('@')
                    && (read.contains(" ©") || read.contains("© ") || read.contains("® ")) =>
            {
                read.into()
            }
            Some(user) => format!("{}@{}", user.as_str().replace(' ', ""), host(&found["host"])),
            None => {
                let (scheme, www) = found["start"]
                    .rsplit_once('/')
                    .map_or((String::new(), &found["start"]), |(scheme, www)| {
                        (scheme.replace(' ', "") + "/", www.trim_start())
                    });
                let www = www.get(..3).map_or(String::new(), |www| format!("{www}."));
                format!("{scheme}{www}{}", host(&found["site"]))
            }
        };
        if value != read {
            // A link's path follows its host unchanged.
            let after = &text[found.get_match().end()..];
            let path =
                after.split_whitespace().next().filter(|_| after.starts_with('/')).unwrap_or("");
            let whole = format!("{value}{}", path.trim_end_matches(['.', ',']));
            doubts.push(Doubt {
                value: whole, reason: format!("The image was read as “{read}”.")
            });
        }
        value
    };
    (ADDRESS.replace_all(text, mend).into_owned(), doubts)
}

fn host(read: &str) -> String {
    let host =
        read.split([' ', '.', ',']).filter(|name| !name.is_empty()).collect::<Vec<_>>().join(".");
    let mended = MISREAD_ENDINGS
        .iter()
        .find_map(|(read, printed)| Some(host.strip_suffix(read)?.to_string() + printed));
    mended.unwrap_or(host)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_repair_is_a_doubt() {
        for (read, printed) in [
            ("ann@acme example", "ann@acme.example"),
            ("ann @example,org", "ann@example.org"),
            ("ann. lee@example. com", "ann.lee@example.com"),
            ("ann©example.corn", "ann@example.com"),
            ("ann@example.co uk", "ann@example.co.uk"),
            ("www example com/team", "www.example.com/team"),
            ("https: //www. example.org", "https://www.example.org"),
        ] {
            let (text, doubts) = mended(&format!("Ann Lee\n{read}\n"));
            assert_eq!(
                (text, doubts[0].value.as_str()),
                (format!("Ann Lee\n{printed}\n"), printed)
            );
        }
    }

    #[test]
    fn sound_text_stays() {
        for text in [
            "ann@example.com net sales",
            "Acme © acme.example",
            "www.example.org, de Vries",
            "Meet @ noon",
        ] {
            assert_eq!(mended(text), (text.into(), Vec::new()));
        }
    }
}
