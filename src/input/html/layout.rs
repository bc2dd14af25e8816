//! Lays a page out as plain lines: one for each block and cell, with `>` before a quotation.

use std::ops::Range;

use rustc_hash::FxHashMap;
use scraper::node::Element;
use scraper::{ElementRef, Node};

use super::semantic::{Property, Scope, described_in};
use super::structure::{ElementExtent, LineStyle, Region, Rendering};
use super::visibility::{Visibility, is_zero, property};
use crate::Result;
use crate::input::decode::percent_decoded;
use crate::learn::Feature;
use crate::lexicon::{Cue, look_up};
use crate::text::{PHONE_DIGITS, digit_runs, digits_in, fold};

const LINE: usize = 1;
const PARAGRAPH: usize = 2;
/// Deeper quotations get no more marks, which keeps the text in proportion to the page.
const DEEPEST_QUOTATION: usize = 16;
/// Markup around more bytes than this names a part of the page, and not a value.
const LONGEST_PROPERTY: usize = 120;
/// A link's text with fewer digits does not show its number.
const SHOWN_DIGITS: usize = 5;

/// The lines of each table row, by the address of its element.
pub(super) type RowLines = FxHashMap<*const Element, Range<usize>>;

/// The text that a reader of the page would see, with the targets of `mailto:` and `tel:` links.
pub fn text_of(markup: &str) -> Result<String> {
    text_in(markup, Mode::Reading)
}

/// Like [`text_of`], without menus, and with Markdown's marks: `##` before a heading, and `---`
/// for a rule or a footer.
pub fn outline_of(markup: &str) -> Result<String> {
    text_in(markup, Mode::Outline)
}

/// The text as a browser copies it: tabs between cells, and nothing of a link's target.
pub fn copy_of(markup: &str) -> Result<String> {
    text_in(markup, Mode::Copy)
}

/// Like [`text_of`], with what the markup says about each line.
pub fn render(markup: &str) -> Result<Rendering> {
    let page = super::parse(markup)?;
    let visibility = Visibility::of(&page);
    let TextWriter { mut rendering, rows, .. } =
        laid_out(page.root_element(), &visibility, Mode::Reading);
    rendering.elements.retain(|element| !element.lines.is_empty());
    rendering.described = described_in(&page);
    if !rows.is_empty() {
        rendering.grids = super::grid::grids_in(&page, &visibility, &rows);
    }
    Ok(rendering)
}

/// Like [`text_of`], for one element of a page.
pub(super) fn text_within(element: ElementRef, visibility: &Visibility) -> String {
    laid_out(element, visibility, Mode::Reading).rendering.text
}

fn text_in(markup: &str, mode: Mode) -> Result<String> {
    let page = super::parse(markup)?;
    Ok(laid_out(page.root_element(), &Visibility::of(&page), mode).rendering.text)
}

fn laid_out<'a>(element: ElementRef, visibility: &'a Visibility, mode: Mode) -> TextWriter<'a> {
    let (rendering, rows) = Default::default();
    let mut writer = TextWriter { visibility, mode, rendering, rows, pending: Pending::default() };
    writer.lay_out(element, Context::default());
    writer
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Reading,
    Outline,
    Copy,
}

/// What an element inherits.
#[derive(Clone, Copy, Default)]
struct Context {
    quotations: usize,
    keeps_spaces: bool,
    /// Layouts often set a size of zero on a box and a real one on the text inside it.
    is_sizeless: bool,
    depth: usize,
    style: LineStyle,
    scope: Option<Scope>,
}

struct TextWriter<'a> {
    visibility: &'a Visibility,
    mode: Mode,
    rendering: Rendering,
    rows: RowLines,
    pending: Pending,
}

/// What has been passed since the last character.
#[derive(Default)]
struct Pending {
    breaks: usize,
    space: &'static str,
    /// Whether the last cell was a cue such as `Tel:`, whose value belongs on its line.
    is_cue: bool,
    /// Whether an element began or ended. A style sheet may show a gap there.
    is_edge: bool,
    /// Whether an element began that is named for a fax, as its icon is.
    is_fax: bool,
    /// The least depth that the walk has been at.
    depth: usize,
    /// The first of the elements that have begun and have no text yet.
    first_empty: usize,
}

fn cue_of(text: &str) -> Option<Cue> {
    Some(text).filter(|text| text.len() < 30).and_then(|text| look_up(&fold(text)).cue())
}

/// Whether an element is a menu or a form's control, whose short lines would pass for headings.
fn is_furniture(element: ElementRef) -> bool {
    let has_details = || {
        let text: String = element.text().collect();
        text.contains('@') || digits_in(&text) >= *PHONE_DIGITS.start()
    };
    matches!(element.value().name(), "nav" | "label" | "select") && !has_details()
}

/// Whether an element's class, label or picture says that it is about a fax and no other number.
fn is_about_fax(tag: &Element) -> bool {
    let is_name =
        |name: &str| matches!(name, "class" | "title" | "aria-label" | "src" | "itemprop");
    let has = |value: &str, word: &str| {
        value.match_indices(word).any(|(at, _)| !value[..at].ends_with(char::is_alphabetic))
    };
    let mut values = tag.attrs().filter(|it| is_name(it.0)).map(|it| it.1);
    values.any(|it| (has(it, "fax") || has(it, "Fax")) && !it.to_lowercase().contains("phone"))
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

impl Context {
    fn within(mut self, tag: &Element) -> Context {
        let (name, style) = (tag.name(), tag.attr("style").unwrap_or_default());
        self.depth += 1;
        self.quotations += usize::from(name == "blockquote");
        self.keeps_spaces |=
            name == "pre" || property(style, "white-space").is_some_and(|it| it.starts_with("pre"));
        self.is_sizeless = property(style, "font-size").map_or(self.is_sizeless, is_zero);
        self.scope = Scope::of(tag).or(self.scope);
        if let [b'h', level @ b'1'..=b'6'] = name.as_bytes() {
            self.style.heading = usize::from(level - b'0');
        }
        self.style.is_bold |= matches!(name, "b" | "strong" | "th" | "dt");
        self.style.is_link |= matches!(name, "a" | "button" | "label");
        self.style.region = Region::of(tag).unwrap_or(self.style.region);
        self.style.path = Some(self.style.path.unwrap_or(Feature::named("")).with_str(name));
        self
    }
}

impl TextWriter<'_> {
    fn lay_out(&mut self, element: ElementRef, outer: Context) {
        let (tag, name) = (element.value(), element.value().name());
        if self.visibility.is_hidden(tag) || self.mode == Mode::Outline && is_furniture(element) {
            return;
        }
        let context = outer.within(tag);
        let around = match (self.mode, name) {
            (Mode::Copy, "td" | "th") => 0,
            (Mode::Copy, "p") => PARAGRAPH,
            (Mode::Copy, _) => breaks_around(element).min(LINE),
            _ => breaks_around(element),
        };
        let is_heading = context.style.heading != outer.style.heading && self.mode != Mode::Copy;
        self.pass_edge(tag, if is_heading { PARAGRAPH } else { around }, outer.depth);
        self.pending.is_fax |= self.mode != Mode::Copy && is_about_fax(tag);
        // Two numbers side by side must not run together.
        let href = tag.attr("href").filter(|_| self.mode != Mode::Copy).unwrap_or_default();
        if href.starts_with("tel:") && self.rendering.text.ends_with(|c: char| c.is_ascii_digit()) {
            self.pending.space = "  ";
        }
        if self.mode == Mode::Outline && matches!(name, "hr" | "footer") {
            self.write("---", context);
            self.pending.breaks = LINE;
        }

        let (start, index) = (self.rendering.text.len(), self.rendering.elements.len());
        self.rendering.elements.push(ElementExtent {
            lines: 0..0,
            depth: context.depth,
            path: context.style.path.unwrap_or(Feature::named("")),
            is_marked: Scope::of(tag).is_some_and(Scope::is_contact),
        });
        for child in element.children() {
            match (child.value(), ElementRef::wrap(child)) {
                (_, Some(inner)) => self.lay_out(inner, context),
                (Node::Text(text), _) if !context.is_sizeless => self.write(text, context),
                _ => {}
            }
        }
        self.note_property(tag, start, outer.scope);
        self.finish(element, start, context);
        if self.rendering.text.len() > start {
            let lines = &mut self.rendering.elements[index].lines;
            lines.end = self.rendering.styles.len();
            self.rows.extend((name == "tr").then(|| (std::ptr::from_ref(tag), lines.clone())));
        }
        self.pass_edge(tag, around, outer.depth);
    }

    fn pass_edge(&mut self, tag: &Element, breaks: usize, depth: usize) {
        self.pending.breaks = self.pending.breaks.max(breaks);
        self.pending.depth = self.pending.depth.min(depth);
        self.pending.is_edge |= self.mode != Mode::Copy && tag.name() != "wbr";
    }

    /// Writes what follows an element's own text, which began at byte `start`.
    fn finish(&mut self, element: ElementRef, start: usize, context: Context) {
        let tag = element.value();
        let has_next = || element.next_siblings().any(|next| next.value().is_element());
        match tag.name() {
            "br" => self.pending.breaks += 1,
            "td" | "th" if self.mode == Mode::Copy => self.pending.space = "\t",
            _ if self.mode == Mode::Copy => {}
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
            "meta" if matches!(tag.attr("itemprop"), Some("telephone" | "email")) => {
                self.write(&format!(" {} ", tag.attr("content").unwrap_or_default()), context);
            }
            "td" | "th" | "dt" if has_next() => {
                let cell = self.rendering.text[start..].trim();
                self.pending.is_cue |=
                    cue_of(cell).is_some() && (cell.ends_with(':') || cell.len() < 3);
            }
            _ => {}
        }
    }

    fn note_property(&mut self, tag: &Element, start: usize, scope: Option<Scope>) {
        let Some(label) = scope.and_then(|scope| scope.label_of(tag)) else { return };
        let value = self.rendering.text[start..].trim();
        if (1..=LONGEST_PROPERTY).contains(&value.len()) && !value.contains('\n') {
            let line = self.rendering.styles.len() - 1;
            self.rendering.properties.push((line, Property { label, value: value.into() }));
        }
    }

    fn write(&mut self, text: &str, context: Context) {
        // A no-break space alone on a line is how editors write an empty one.
        if self.pending.breaks > 0 && text.contains('\u{a0}') && text.trim().is_empty() {
            self.pending.breaks = PARAGRAPH;
            return;
        }
        for (at, c) in text.char_indices() {
            let is_line_end =
                matches!(c, '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}');
            match c {
                '\n' if context.keeps_spaces => self.pending.breaks += 1,
                _ if is_line_end || c.is_ascii_whitespace() && !context.keeps_spaces => {
                    self.pending.space =
                        if self.pending.space.is_empty() { " " } else { self.pending.space };
                }
                _ => {
                    self.settle(&text[at..], &context);
                    self.rendering.text.push(c);
                }
            }
        }
    }

    /// Writes the white space that is owed before `next`.
    fn settle(&mut self, next: &str, context: &Context) {
        let (Rendering { text, styles, elements, .. }, pending) =
            (&mut self.rendering, &self.pending);
        if text.is_empty() || pending.breaks > 0 && !pending.is_cue {
            let breaks = if text.is_empty() { 0 } else { pending.breaks.min(PARAGRAPH + 1) };
            text.extend(std::iter::repeat_n('\n', breaks));
            let style = LineStyle { shared_depth: pending.depth, ..context.style };
            styles.resize(styles.len() + breaks.max(1), style);
            text.extend(std::iter::repeat_n("> ", context.quotations.min(DEEPEST_QUOTATION)));
            if self.mode == Mode::Outline && style.heading > 0 {
                *text += &format!("{} ", "#".repeat(style.heading));
            }
        } else if pending.breaks > 0
            || pending.space.is_empty() && pending.is_edge && are_apart(text, next)
        {
            text.push(' ');
        } else {
            *text += pending.space;
        }
        if pending.is_fax && starts_with_phone(next) && !ends_with_fax_caption(text) {
            *text += "Fax: ";
        }
        elements[pending.first_empty..].iter_mut().for_each(|it| it.lines.start = styles.len() - 1);
        self.pending =
            Pending { depth: context.depth, first_empty: elements.len(), ..Pending::default() };
    }

    /// Adds a link's address or number, unless the link's text, from `start` on, shows one.
    fn write_target(&mut self, link: &Element, start: usize, context: Context) {
        let href = link.attr("href").unwrap_or_default().trim();
        let Some((scheme, rest)) = href.split_once(':') else { return };
        let target =
            || percent_decoded(rest.trim_start_matches('/').split('?').next().unwrap_or(rest));
        let shown = &self.rendering.text[start..];
        let is_address = |word: &str| {
            word.split_once('@').is_some_and(|it| !it.0.is_empty() && it.1.contains('.'))
        };
        let added = match scheme.to_ascii_lowercase().as_str() {
            "mailto" if !shown.split(' ').any(is_address) && target().contains('@') => {
                format!(" <{}>", target().trim())
            }
            "tel" | "callto" | "fax" if digits_in(shown) < SHOWN_DIGITS => {
                format!(" {} ", target().replace(";ext=", " ext. "))
            }
            "http" | "https" if cue_of(shown) == Some(Cue::Web) && !shown.contains('.') => {
                format!(" {href} ")
            }
            _ => return,
        };
        self.write(&added, Context { keeps_spaces: false, ..context });
    }
}

fn starts_with_phone(text: &str) -> bool {
    digit_runs(text).first().is_some_and(|run| run.start == 0)
}

fn ends_with_fax_caption(text: &str) -> bool {
    let line = text.rsplit('\n').next().unwrap_or_default();
    line.split_whitespace().rev().take(2).any(|word| cue_of(word) == Some(Cue::Fax))
}

/// Whether the texts of two neighbouring elements are separate values, though no space parts them:
/// `Lee` and `Director`, `555-0100` and `ann@example.org`, `Email` and `ann@example.org`.
fn are_apart(before: &str, after: &str) -> bool {
    const LONGEST_WORD: usize = 80;
    let start = before.ceil_char_boundary(before.len().saturating_sub(LONGEST_WORD));
    let last = before[start..].rsplit(char::is_whitespace).next().unwrap_or_default();
    let next = after[..after.floor_char_boundary(LONGEST_WORD)]
        .split(char::is_whitespace)
        .next()
        .unwrap_or_default();
    let is_digit = |c: char| c.is_ascii_digit();
    let ends_word = last.ends_with(char::is_lowercase) && last.len() > 3;
    let starts_value =
        next.starts_with(|c: char| c.is_uppercase() || is_digit(c) || "(+".contains(c));
    ends_word && (starts_value || next.find('@').is_some_and(|at| at > 1))
        || last.ends_with(is_digit)
            && last.len() > 1
            && next.starts_with(|c: char| c.is_alphabetic() || c == '(')
            && next.len() > 2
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
    fn a_number_that_only_the_markup_calls_a_fax_gets_a_caption() {
        let page = "<div class='phone-fax'>555-0100</div><div><i class='fa fa-fax'></i> 555-0101</div>\
                    <div><img src='icons/fax.svg'>555-0102</div><div class=halifax>555-0103</div>\
                    <div>Fax <span class=fax>555-0104</span></div><div class=fax>None</div>555-0105";
        let text = "555-0100\nFax: 555-0101\nFax: 555-0102\n555-0103\nFax 555-0104\nNone\n555-0105";
        assert_eq!(text_of(page).unwrap(), text);
    }

    #[test]
    fn a_copy_has_tabs_between_cells_and_no_targets() {
        let page = "<table><tr><td>Ann<td><a href='mailto:a@example.org'>Write</a><tr><td>Bo<td>x</table><p>End";
        assert_eq!(copy_of(page).unwrap(), "Ann\tWrite\nBo\tx\n\nEnd");
    }

    #[test]
    fn elements_and_marked_values_know_their_lines() {
        let page = "<h1>Staff</h1><div class=vcard><b class=fn>Ann Lee</b><br><i>Buyer</i><i>555-0100</i></div>";
        let Rendering { text, elements, properties, .. } = render(page).unwrap();
        assert_eq!(text, "Staff\nAnn Lee\nBuyer 555-0100");
        assert_eq!(elements.iter().find(|it| it.is_marked).unwrap().lines, 1..3);
        assert_eq!(properties, [(1, Property { label: None, value: "Ann Lee".into() })]);
    }

    #[test]
    fn what_is_shown_again_or_without_scripts_is_visible() {
        let page = "<style>.a{display:block} .a,.b,.c{display:none} .b.on{display:block}\
                    @media(min-width:9px){.c{display:block}}</style>\
                    <p class=a>a<p class=b>b<p class='b on'>1<p class=c>2<noscript><b>3</b></noscript>";
        assert_eq!(text_of(page).unwrap(), "1\n\n23");
    }

    #[test]
    fn what_a_reader_cannot_see_is_left_out() {
        let page = "<title>a</title><style>@media print { .w { display: none } } .x, #y { display:none }</style>\
                    <script>b</script><!-- c --><p hidden>d<p style='DISPLAY: none !important'>e\
                    <p class='z x'>f<p id=y>g<p class=w style='font-size:0'>h<span style='font-size:9pt'>Ann";
        assert_eq!(text_of(page).unwrap(), "Ann");
    }
}
