//! Which elements of a page a reader would see.
//!
//! It heeds the `hidden` attribute, inline styles, and style sheet rules for one class or id.

use rustc_hash::FxHashSet;
use scraper::node::Element;
use scraper::{ElementRef, Html};

const NEVER_SHOWN: [&str; 13] = [
    "head", "title", "script", "style", "template", "noscript", "iframe", "object", "svg",
    "canvas", "select", "datalist", "rp",
];

/// What a page's style sheets hide.
pub struct Visibility {
    classes: FxHashSet<String>,
    ids: FxHashSet<String>,
}

/// The value that some declarations give a property.
pub(super) fn property<'a>(style: &'a str, name: &str) -> Option<&'a str> {
    let mut declarations = style.rsplit(';').filter_map(|declaration| declaration.split_once(':'));
    let value = declarations.find(|(found, _)| found.trim().eq_ignore_ascii_case(name))?.1;
    value.split('!').next().map(str::trim)
}

/// Whether a length such as `0px` is zero.
pub(super) fn is_zero(length: &str) -> bool {
    length.trim_end_matches(|c: char| c.is_alphabetic() || c == '%').parse() == Ok(0.0_f32)
}

fn hides(style: &str) -> bool {
    let is = |name, value| property(style, name).is_some_and(|set| set.eq_ignore_ascii_case(value));
    let is_none = |name| property(style, name).is_some_and(is_zero);
    is("display", "none")
        || is("visibility", "hidden")
        || is_none("opacity")
        || is("overflow", "hidden") && ["height", "max-height", "width"].into_iter().any(is_none)
}

impl Visibility {
    pub fn of(page: &Html) -> Visibility {
        let mut hidden = Visibility { classes: FxHashSet::default(), ids: FxHashSet::default() };
        let elements = page.tree.nodes().filter_map(ElementRef::wrap);
        let sheets = elements.filter(|element| element.value().name() == "style");
        for sheet in sheets.flat_map(|sheet| sheet.text()) {
            // Rules inside `@media` are for other screens.
            let mut depth = 0;
            for rule in sheet.split('}') {
                let parts: Vec<&str> = rule.split('{').collect();
                if let (0, [selectors, style]) = (depth, parts.as_slice())
                    && hides(style)
                {
                    hidden.add(selectors.rsplit(['/', ';']).next().unwrap_or_default());
                }
                depth = (depth + parts.len()).saturating_sub(2);
            }
        }
        hidden
    }

    fn add(&mut self, selectors: &str) {
        for selector in
            selectors.split(',').map(|selector| selector.trim_start_matches("<!--").trim())
        {
            let untagged = selector.trim_start_matches(char::is_alphanumeric);
            self.classes.extend(untagged.strip_prefix('.').map(String::from));
            self.ids.extend(untagged.strip_prefix('#').map(String::from));
        }
    }

    /// Whether `element` and all inside it are out of sight.
    pub fn is_hidden(&self, element: &Element) -> bool {
        NEVER_SHOWN.contains(&element.name())
            || element.attr("hidden").is_some()
            || element.attr("style").is_some_and(hides)
            || element.classes().any(|class| self.classes.contains(class))
            || element.id().is_some_and(|id| self.ids.contains(id))
    }
}
