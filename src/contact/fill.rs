//! From a parse to the values of the form.

use std::sync::LazyLock;

use regex::Regex;

use super::{Draft, Field, Label, Span, Tree};
use crate::text::{slice, tidy};

/// The grammar's symbol for a postal address.
const ADDRESS: &str = "Address";

/// A field for each span, and then for each value that the person added. `addresses` holds the
/// offset at which each address starts.
pub fn fields(draft: &Draft, spans: &[Span], addresses: &[usize]) -> Vec<Field> {
    let field = |span: &Span| {
        let respelling = draft
            .respellings
            .iter()
            .rfind(|respelling| (respelling.start, respelling.end) == (span.start, span.end));
        let written = tidy(slice(&draft.text, span.start, span.end));
        let value = match respelling {
            Some(respelling) => respelling.value.clone(),
            None if span.label == Label::Email => deobfuscated(written),
            None => written,
        };
        let later_addresses =
            addresses.iter().skip(1).filter(|&&start| start <= span.start).count();
        Field {
            label: span.label,
            value,
            address: if span.label.is_address() { later_addresses } else { 0 },
        }
    };
    let added = draft.additions.iter().map(|added| Field {
        label: added.label,
        value: added.value.clone(),
        address: added.address,
    });
    spans.iter().map(field).chain(added).collect()
}

/// Where each address starts. An address node that repeats no part of the one before, streets
/// aside, is the rest of that address: a room number often stands apart, below the phones.
pub fn address_starts(spans: &[Span], tree: &Tree) -> Vec<usize> {
    let (mut starts, mut parts) = (Vec::new(), Vec::new());
    let mut unvisited = vec![tree];
    while let Some(node) = unvisited.pop() {
        if node.name != ADDRESS {
            unvisited.extend(node.children.iter().rev());
            continue;
        }
        let inside = spans.iter().filter(|span| (node.start..node.end).contains(&span.start));
        let own: Vec<Label> =
            inside.map(|span| span.label).filter(|&label| label != Label::Street).collect();
        if starts.is_empty() || own.iter().any(|label| parts.contains(label)) {
            starts.push(node.start);
            parts.clear();
        }
        parts.extend(own);
    }
    starts
}

/// `ann at example dot org` as an address that works. Anything less clear stays as it was written.
fn deobfuscated(written: String) -> String {
    fn spelt_out(word: &str) -> Regex {
        Regex::new(&format!(r" ?[(\[{{<] ?(?i-u:{word}) ?[)\]}}>] ?| [_-]?(?i-u:{word})[_-]? "))
            .expect("the pattern is valid")
    }
    static AT: LazyLock<Regex> = LazyLock::new(|| spelt_out("at|@"));
    static DOT: LazyLock<Regex> = LazyLock::new(|| spelt_out(r"dot|\."));
    if !written.contains([' ', '(', '[', '{', '<']) {
        return written;
    }
    let plain = DOT.replace_all(&AT.replace(&written, "@"), ".").into_owned();
    if plain.matches('@').count() == 1 && !plain.contains(' ') { plain } else { written }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn disguised_addresses_are_restored_only_when_clear() {
        for written in ["ann at example dot org", "ann[AT]example(dot)org", "ann @ example.org"] {
            assert_eq!(deobfuscated(written.into()), "ann@example.org");
        }
        assert_eq!(deobfuscated("first name at example.org".into()), "first name at example.org");
    }
}
