//! Which elements of a page a reader would see.
//!
//! It heeds the `hidden` attribute, inline styles, and style sheet rules that hide one class or id.
//! A later or more specific rule that shows the element again wins, on any screen: losing a contact
//! is worse than reading a hidden one.

use rustc_hash::FxHashMap;
use scraper::node::Element;
use scraper::{ElementRef, Html};

const NEVER_SHOWN: [&str; 12] = [
    "head", "title", "script", "style", "template", "iframe", "object", "svg", "canvas", "select",
    "datalist", "rp",
];
/// Only this many rules are kept for one class or id, so that time stays linear.
const MOST_RULES: usize = 32;

/// What a page's style sheets hide. Keys are `.class` and `#id`.
#[derive(Default)]
pub struct Visibility {
    /// The number of the last rule that hides each key.
    hidden: FxHashMap<String, usize>,
    /// The rules that show something, under the first key of the element that they select.
    shown: FxHashMap<String, Vec<ShowingRule>>,
}

struct ShowingRule {
    number: usize,
    /// All that the element must have.
    keys: Vec<String>,
    /// Whether the selector asks for more than one key, and so outranks a rule that hides.
    is_specific: bool,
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

fn shows(style: &str) -> bool {
    let properties = ["display", "visibility", "opacity", "max-height"];
    properties.iter().any(|name| property(style, name).is_some()) && !hides(style)
}

/// The classes and ids of a selector such as `div.card.open`.
fn keys_in(selector: &str) -> Vec<String> {
    let key = |(at, mark): (usize, &str)| {
        let name = selector[at + 1..].split(['.', '#', ':', '[']).next().unwrap_or_default();
        format!("{mark}{name}")
    };
    selector.match_indices(['.', '#']).take(MOST_RULES).map(key).collect()
}

impl Visibility {
    pub fn of(page: &Html) -> Visibility {
        let mut visibility = Visibility::default();
        let elements = page.tree.nodes().filter_map(ElementRef::wrap);
        let sheets = elements.filter(|element| element.value().name() == "style");
        let mut number = 0;
        for sheet in sheets.flat_map(|sheet| sheet.text()) {
            // Rules inside `@media` are for some screens only, so they may show but never hide.
            let (mut depth, mut is_print) = (0, false);
            for rule in sheet.split('}') {
                let parts: Vec<&str> = rule.split('{').collect();
                if depth == 0 {
                    is_print = parts.len() > 2 && parts[0].contains("print");
                }
                if let [.., selectors, style] = parts[..] {
                    let selectors = selectors.rsplit(['/', ';']).next().unwrap_or_default();
                    let selectors =
                        selectors.split(',').map(|it| it.trim().trim_start_matches("<!--").trim());
                    number += 1;
                    if depth == 0 && parts.len() == 2 && hides(style) {
                        selectors.for_each(|selector| visibility.hide(selector, number));
                    } else if !is_print && shows(style) {
                        selectors.for_each(|selector| visibility.show(selector, number));
                    }
                }
                depth = (depth + parts.len()).saturating_sub(2);
            }
        }
        visibility
    }

    fn hide(&mut self, selector: &str, number: usize) {
        let untagged = selector.trim_start_matches(char::is_alphanumeric);
        self.hidden.insert(untagged.into(), number);
    }

    fn show(&mut self, selector: &str, number: usize) {
        let last = selector.rsplit([' ', '>', '+', '~']).next().unwrap_or_default();
        let keys = keys_in(last);
        let Some(first) = keys.first() else { return };
        let rules = self.shown.entry(first.clone()).or_default();
        let is_specific = keys.len() > 1 || last.len() < selector.len();
        if rules.len() < MOST_RULES {
            rules.push(ShowingRule { number, keys, is_specific });
        }
    }

    /// Whether `element` and all inside it are out of sight.
    pub fn is_hidden(&self, element: &Element) -> bool {
        let style = element.attr("style").unwrap_or_default();
        NEVER_SHOWN.contains(&element.name())
            || element.attr("hidden").is_some()
            || !style.is_empty() && hides(style)
            || !self.hidden.is_empty() && self.is_hidden_by_rule(element) && !shows(style)
    }

    fn is_hidden_by_rule(&self, element: &Element) -> bool {
        let classes = element.classes().take(MOST_RULES).map(|class| format!(".{class}"));
        let own: Vec<String> = classes.chain(element.id().map(|id| format!("#{id}"))).collect();
        let Some(&hiding) = own.iter().filter_map(|key| self.hidden.get(key)).max() else {
            return false;
        };
        let mut rules = own.iter().filter_map(|key| self.shown.get(key)).flatten();
        !rules.any(|rule| {
            (rule.number > hiding || rule.is_specific)
                && rule.keys.iter().all(|key| own.contains(key))
        })
    }
}
