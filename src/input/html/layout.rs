//! Lays a page out as plain lines: one for each block and cell, with `>` before a quotation.

use scraper::node::Element;
use scraper::{ElementRef, Node};

use super::visibility::{Visibility, is_zero, property};
use crate::Result;
use crate::lexicon::{Cue, look_up};
use crate::text::fold;

const LINE: usize = 1;
const PARAGRAPH: usize = 2;
/// Deeper quotations get no more marks, which keeps the text in proportion to the page.
const DEEPEST_QUOTATION: usize = 16;

/// The text that a reader of the page would see, with the targets of `mailto:` and `tel:` links.
pub fn text_of(markup: &str) -> Result<String> {
    let page = super::parse(markup)?;
    Ok(text_within(page.root_element(), &Visibility::of(&page)))
}

/// Like [`text_of`], without menus, and with Markdown's marks: `##` before a heading, and `---`
/// for a rule or a footer.
pub fn outline_of(markup: &str) -> Result<String> {
    let page = super::parse(markup)?;
    Ok(laid_out(page.root_element(), &Visibility::of(&page), true))
}

/// Like [`text_of`], for one element of a page.
pub(super) fn text_within(element: ElementRef, visibility: &Visibility) -> String {
    laid_out(element, visibility, false)
}

fn laid_out(element: ElementRef, visibility: &Visibility, is_outline: bool) -> String {
    let mut writer =
        TextWriter { visibility, text: String::new(), breaks: 0, has_space: false, is_cue: false };
    writer.lay_out(element, Context { is_outline, ..Context::default() });
    writer.text
}

/// What an element inherits.
#[derive(Clone, Copy, Default)]
struct Context {
    quotations: usize,
    keeps_spaces: bool,
    /// Layouts often set a size of zero on a box and a real one on the text inside it.
    is_sizeless: bool,
    is_outline: bool,
    /// The level of the heading that it is in, if headings are marked.
    heading: usize,
}

struct TextWriter<'a> {
    visibility: &'a Visibility,
    text: String,
    /// The line ends, or else the space, owed before the next word.
    breaks: usize,
    has_space: bool,
    /// Whether the last cell was a cue such as `Tel:`, whose value belongs on its line.
    is_cue: bool,
}

fn cue_of(text: &str) -> Option<Cue> {
    Some(text).filter(|text| text.len() < 30).and_then(|text| look_up(&fold(text)).cue())
}

/// Whether an element is a menu or a form's control, whose short lines would pass for headings.
fn is_furniture(element: ElementRef) -> bool {
    let has_details = || {
        let text: String = element.text().collect();
        text.contains('@') || text.matches(char::is_numeric).count() >= 7
    };
    matches!(element.value().name(), "nav" | "label" | "select") && !has_details()
}

/// The line ends that stand before and after an element.
pub(super) fn breaks_around(element: ElementRef) -> usize {
    let style = element.attr("style").unwrap_or_default();
    // Mail programs write each line as a paragraph without margins.
    let is_tight = element.attr("class").is_some_and(|class| class.contains("Mso"))
        || ["margin", "margin-bottom"]
            .iter()
            .any(|name| property(style, name).is_some_and(is_zero));
    match element.value().name() {
        "p" if is_tight => LINE,
        "tr" if element.child_elements().count() > 2 => PARAGRAPH,
        "p" | "hr" | "blockquote" | "address" | "section" | "article" | "header" | "footer"
        | "nav" | "aside" | "ul" | "ol" | "dl" | "pre" => PARAGRAPH,
        "div" | "table" | "tr" | "td" | "th" | "caption" | "li" | "dt" | "dd" | "h1" | "h2"
        | "h3" | "h4" | "h5" | "h6" | "main" | "form" | "fieldset" | "legend" | "figure"
        | "figcaption" | "center" | "details" | "summary" => LINE,
        _ => usize::from(matches!(property(style, "display"), Some("block" | "flex"))),
    }
}

impl TextWriter<'_> {
    fn lay_out(&mut self, element: ElementRef, mut context: Context) {
        let tag = element.value();
        if self.visibility.is_hidden(tag) || context.is_outline && is_furniture(element) {
            return;
        }
        let style = tag.attr("style").unwrap_or_default();
        context.quotations += usize::from(tag.name() == "blockquote");
        context.keeps_spaces |= tag.name() == "pre"
            || property(style, "white-space").is_some_and(|value| value.starts_with("pre"));
        context.is_sizeless = property(style, "font-size").map_or(context.is_sizeless, is_zero);
        let around = breaks_around(element);
        let is_heading = matches!(tag.name(), "h1" | "h2" | "h3" | "h4" | "h5" | "h6");
        self.breaks = self.breaks.max(if is_heading { PARAGRAPH } else { around });
        if context.is_outline && is_heading {
            context.heading = tag.name()[1..].parse().unwrap_or(0);
        } else if context.is_outline && matches!(tag.name(), "hr" | "footer") {
            self.write("---", context);
            self.breaks = LINE;
        }

        let start = self.text.len();
        for child in element.children() {
            match (child.value(), ElementRef::wrap(child)) {
                (_, Some(inner)) => self.lay_out(inner, context),
                (Node::Text(text), _) if !context.is_sizeless => self.write(text, context),
                _ => {}
            }
        }
        match tag.name() {
            "br" => self.breaks += 1,
            "a" => self.write_target(tag, start, context),
            // An icon's description may be all that says which number follows.
            "img" => {
                let is_cue = |alt: &&str| {
                    cue_of(alt).is_some_and(|cue| (cue as usize) <= Cue::Email as usize)
                };
                if let Some(alt) = tag.attr("alt").filter(is_cue) {
                    self.write(&format!(" {alt} "), context);
                }
            }
            "td" | "th" | "dt" if element.next_siblings().any(|next| next.value().is_element()) => {
                let cell = self.text[start..].trim();
                self.is_cue |= cue_of(cell).is_some() && (cell.ends_with(':') || cell.len() < 3);
            }
            _ => {}
        }
        self.breaks = self.breaks.max(around);
    }

    fn write(&mut self, text: &str, context: Context) {
        // A no-break space alone on a line is how editors write an empty one.
        if self.breaks > 0 && text.contains('\u{a0}') && text.trim().is_empty() {
            self.breaks = PARAGRAPH;
            return;
        }
        for c in text.chars() {
            match c {
                '\n' if context.keeps_spaces => self.breaks += 1,
                _ if c.is_ascii_whitespace() && !context.keeps_spaces => self.has_space = true,
                _ => {
                    self.settle(context);
                    self.text.push(c);
                }
            }
        }
    }

    /// Writes the white space that is owed.
    fn settle(&mut self, context: Context) {
        if self.text.is_empty() || self.breaks > 0 && !self.is_cue {
            let breaks = if self.text.is_empty() { 0 } else { self.breaks.min(PARAGRAPH + 1) };
            self.text.extend(std::iter::repeat_n('\n', breaks));
            self.text.extend(std::iter::repeat_n("> ", context.quotations.min(DEEPEST_QUOTATION)));
            if context.heading > 0 {
                self.text += &format!("{} ", "#".repeat(context.heading));
            }
        } else if self.has_space || self.breaks > 0 {
            self.text.push(' ');
        }
        (self.breaks, self.has_space, self.is_cue) = (0, false, false);
    }

    /// Adds a link's address or number, unless the link's text, from `start` on, shows one.
    fn write_target(&mut self, link: &Element, start: usize, context: Context) {
        let href = link.attr("href").unwrap_or_default().trim();
        let Some((scheme, rest)) = href.split_once(':') else { return };
        let target =
            percent_decoded(rest.trim_start_matches('/').split('?').next().unwrap_or(rest));
        let shown = &self.text[start..];
        let added = match scheme.to_ascii_lowercase().as_str() {
            "mailto" if !shown.contains('@') && target.contains('@') => format!(" <{target}>"),
            "tel" | "callto" | "fax" if shown.chars().filter(|c| c.is_numeric()).count() < 5 => {
                format!(" {} ", target.replace(";ext=", " ext. "))
            }
            "http" | "https" if cue_of(shown) == Some(Cue::Web) && !shown.contains('.') => {
                format!(" {href} ")
            }
            _ => return,
        };
        self.write(&added, Context { keeps_spaces: false, ..context });
    }
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_and_cells_become_lines() {
        let page = "<div>Ann\n <b>L</b>ee</div><div><br></div><table><tr><td>R&amp;D<td>Acme\
                    <tr><td>Tel:<td>555-0100</table><blockquote>Hi<br>Bo</blockquote>";
        assert_eq!(text_of(page).unwrap(), "Ann Lee\n\nR&D\nAcme\nTel: 555-0100\n\n> Hi\n> Bo");
    }

    #[test]
    fn links_give_what_their_text_lacks() {
        let page = "<a href='mailto:ann%2Bx@example.org?subject=Hi'>Write</a><br>\
                    <a href='tel:+1-555-0100'><img alt=Mobile></a><br>\
                    <a href='tel:+15550101'>555-0101</a> <a href='mailto:b@example.org'>b@example.org</a>";
        let text = "Write <ann+x@example.org>\nMobile +1-555-0100\n555-0101 b@example.org";
        assert_eq!(text_of(page).unwrap(), text);
    }

    #[test]
    fn what_a_reader_cannot_see_is_left_out() {
        let page = "<title>a</title><style>@media print { .w { display: none } } .x, #y { display:none }</style>\
                    <script>b</script><!-- c --><p hidden>d<p style='DISPLAY: none !important'>e\
                    <p class='z x'>f<p id=y>g<p class=w style='font-size:0'>h<span style='font-size:9pt'>Ann";
        assert_eq!(text_of(page).unwrap(), "Ann");
    }
}
