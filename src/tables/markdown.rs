//! The text that a cell of a Markdown table shows.

use std::borrow::Cow;
use std::sync::LazyLock;

use quick_xml::escape::unescape;
use regex::{Captures, Regex};

const INLINE_HTML: &str = r"<br ?/?>|</?(?:b|i|u|em|strong|span|code|kbd|sub|sup)>|&(?:amp|lt|gt|quot|apos|nbsp|#[0-9]{2,6});";

/// Each kind of inline markup. The leftmost match wins, so nothing inside code or after a backslash is read.
static MARKUP: LazyLock<Regex> = LazyLock::new(|| {
    let kinds = [
        r"\\(?<escaped>[[:punct:]])",
        r"``(?<long_code>.+?)``|`(?<code>[^`]+)`",
        // A link's text may hold one more pair of brackets, as a badge does, and its target parentheses.
        r"!?\[(?<text>(?:[^\[\]]|\[[^\[\]]*\])*)\](?:\((?<target>(?:[^()]|\([^()]*\))*)\)|\[[^\[\]]*\])",
        r"<(?<address>https?://[^ <>]+)>",
        INLINE_HTML,
        r"\*\*\*(?<both>[^ *].*?)\*\*\*|~~(?<struck>[^ ~].*?)~~",
        r"\*\*(?<strong>(?:`[^`]*`|[^ *])(?:`[^`]*`|.)*?)\*\*",
        r"(?-u:\B)\*(?<starred>[[:alnum:]\[`](?:[^*]*[^ *])?)\*(?-u:\B)",
        r"^_(?<underscored>[^_]+)_$|^__(?<doubled>[^_]* [^_]*)__$",
    ];
    Regex::new(&kinds.join("|")).expect("the pattern is sound")
});

/// A cell without its emphasis, backticks and link targets. A line break becomes a line feed, and an
/// e-mail address that a link hides follows its text.
pub fn shown_text(cell: &str) -> String {
    // Most cells have no markup, and then the pattern is never compiled.
    if !cell.contains(['\\', '`', '[', '<', '&', '*', '~']) && !cell.starts_with('_') {
        return cell.into();
    }
    MARKUP.replace_all(cell, shown).into_owned()
}

fn shown(found: &Captures) -> String {
    let part = |names: &[&str]| names.iter().find_map(|name| Some(found.name(name)?.as_str()));
    if let Some(literal) = part(&["escaped", "long_code", "code", "address"]) {
        literal.trim().replace("\\|", "|")
    } else if let Some(text) = part(&["text"]) {
        let address = part(&["target"]).and_then(|target| target.strip_prefix("mailto:"));
        match address.filter(|_| !text.contains('@')) {
            Some(address) => format!("{} <{address}>", shown_text(text)),
            // `[1][2]` is more often an index than a reference.
            None if part(&["target"]).is_none() && !text.contains(char::is_alphabetic) => {
                found[0].into()
            }
            None => shown_text(text),
        }
    } else if let Some(inner) =
        part(&["both", "strong", "struck", "starred", "underscored", "doubled"])
    {
        shown_text(inner)
    } else {
        without_inline_html(&found[0]).into_owned()
    }
}

/// `text` without the tags of emphasis, and with characters for entities and line feeds for `<br>`.
/// Unlike a parser of HTML, it leaves `<ann@example.org>` alone.
pub fn without_inline_html(text: &str) -> Cow<'_, str> {
    static HTML: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(INLINE_HTML).expect("the pattern is sound"));
    if !text.contains(['<', '&']) {
        return text.into();
    }
    HTML.replace_all(text, |found: &Captures| match &found[0] {
        "&nbsp;" => " ".into(),
        entity if entity.starts_with('&') => unescape(entity).unwrap_or(entity.into()).into_owned(),
        tag if tag.starts_with("<br") => "\n".into(),
        _ => String::new(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_goes_and_text_stays() {
        for (cell, shown) in [
            ("[Ann Lee][ann] and [Bo][]", "Ann Lee and Bo"),
            ("`--all` or `a\\|b`, ``x`y``", "--all or a|b, x`y"),
            ("[`run`](https://example.org/a_(b)) *now*", "run now"),
            ("[![CI](ci.svg)][ci] **a _b_ `**c`**", "CI a _b_ **c"),
            ("R&amp;D<br><https://example.org>", "R&D\nhttps://example.org"),
            ("_Sales_", "Sales"),
        ] {
            assert_eq!(shown_text(cell), shown);
        }
        for cell in
            ["2 * 3 * 4", "a*b*c", "*.rs, *.md", "__init__", "[x]", "m[1][2]", "C:\\Users", "`"]
        {
            assert_eq!(shown_text(cell), cell);
        }
    }
}
