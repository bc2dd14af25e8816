//! Invented web sites on whose pages optional fields come and go.
//!
//! Each page also has what its form does not want: menus, colleagues, and sections that only some
//! pages have. The annotator was developed on the sites of [`DEVELOPMENT`], and not on those of
//! [`HELD_OUT`].

use fastrand::Rng;

pub struct Site {
    pub name: &'static str,
    /// The root element, and its content.
    form: (&'static str, &'static str),
    page: fn(&mut Rng) -> (String, Fields),
}

const STAFF: (&str, &str) = (
    "person",
    "name, title, department?, office?, phone?, email?, website?, paragraph*, affiliation*",
);
const SHOP: (&str, &str) =
    ("product", "name, maker?, old_price?, price, code?, weight?, paragraph*, feature*");

pub const DEVELOPMENT: [Site; 6] = [
    Site { name: "definitions", form: STAFF, page: |rng| staff(rng, definitions) },
    Site { name: "bare", form: STAFF, page: |rng| staff(rng, bare) },
    Site { name: "classes", form: STAFF, page: |rng| staff(rng, classes) },
    Site { name: "captions", form: STAFF, page: |rng| staff(rng, captions) },
    Site { name: "table", form: STAFF, page: |rng| staff(rng, table) },
    Site { name: "text", form: STAFF, page: |rng| staff(rng, text) },
];

pub const HELD_OUT: [Site; 4] = [
    Site { name: "builder", form: STAFF, page: |rng| staff(rng, builder) },
    Site { name: "wiki", form: STAFF, page: |rng| staff(rng, wiki) },
    Site { name: "panels", form: STAFF, page: |rng| staff(rng, panels) },
    Site { name: "shop", form: SHOP, page: shop },
];

impl Site {
    fn elements(&self) -> impl Iterator<Item = &'static str> {
        self.form.1.split(", ").map(|name| name.trim_end_matches(['?', '*']))
    }

    pub fn dtd(&self) -> String {
        let texts = self.elements().map(|name| format!("<!ELEMENT {name} (#PCDATA)>\n"));
        format!("<!ELEMENT {} ({})>\n{}", self.form.0, self.form.1, texts.collect::<String>())
    }

    /// A page and its XML.
    pub fn page(&self, rng: &mut Rng) -> (String, String) {
        let (page, fields) = (self.page)(rng);
        let element = |name| fields.each(name, &format!("<{name}>$</{name}>"));
        let xml: String = self.elements().map(|name| without_markup(&element(name))).collect();
        (page, format!("<{0}>{xml}</{0}>", self.form.0))
    }

    /// Three pages that have each element at least once, as a user would choose them.
    pub fn examples(&self, rng: &mut Rng) -> [(String, String); 3] {
        let has_all = |pages: &[(String, String); 3]| {
            let has = |name| pages.iter().any(|page| page.1.contains(&format!("<{name}>")));
            self.elements().all(has)
        };
        std::iter::repeat_with(|| [(); 3].map(|()| self.page(rng))).find(has_all).unwrap()
    }
}

/// The values of a page, by name.
#[derive(Default)]
struct Fields(Vec<(&'static str, String)>);

impl Fields {
    /// With this `chance`, adds from one to `most` different values. A value is made from one of
    /// the `patterns`, which have `|` between them.
    fn add(&mut self, rng: &mut Rng, name: &'static str, chance: f32, most: usize, patterns: &str) {
        let count = if rng.f32() < chance { rng.usize(1..=most) } else { 0 };
        for _ in 0..count {
            let field = (name, invented(rng, patterns));
            if !self.0.contains(&field) {
                self.0.push(field);
            }
        }
    }

    /// `pattern` for each value of `name`, which takes the place of `$`.
    fn each(&self, name: &str, pattern: &str) -> String {
        let values = self.0.iter().filter(|field| field.0 == name);
        values.map(|field| pattern.replace('$', &field.1)).collect()
    }

    /// The same in the place of the `$` of `section`, or nothing if there is no value.
    fn section(&self, name: &str, section: &str, pattern: &str) -> String {
        let values = self.each(name, pattern);
        if values.is_empty() { values } else { section.replace('$', &values) }
    }
}

const WORDS: [(&str, &str); 12] = [
    ("FIRST", "Ada|Tomas|Ingrid|Kwame|Mei|Orla|Rafael|Sunita|Piet|Yusuf|Hanne|Marisol|Jon|Wen"),
    ("LAST", "Quill|Varnham|Okafor|Lindqvist|de Brie|Achterberg|Tanaka|Moss|Halloran|Reyes-Park"),
    ("SUBJECT", "Physics|Modern History|Law|Marine Biology|Music|Computer Science|Economics"),
    ("TOPIC", "tidal power|early printing|soil fungi|trade law|choral music|sparse graphs"),
    ("PLACE", "Wrenmouth|Eastmere|Port Alder|Saltby|Northfold|Kelder Vale"),
    ("BODY", "Centre for|Institute of|Society for|Wrenmouth Academy of|Working Group on"),
    ("LOGIN", "aquill|t.varnham|io22|mei.moss|rreyes|h.lindqvist|ytanaka|orla"),
    ("THING", "Kettle|Desk Lamp|Rucksack|Garden Shears|Wool Blanket|Radio|Frying Pan"),
    ("STUFF", "steel|oak|recycled cotton|brass|stoneware|bamboo"),
    ("YEAR", "1998|2004|2011|2016|2019|2023"),
    ("SENTENCE", SENTENCES),
    ("PITCH", PITCHES),
];
const SENTENCES: &str = "FIRST joined the university in YEAR after a doctorate at PLACE.|\
    Her work is on TOPIC, and on what it means for TOPIC.|\
    He leads the <a href=/group>TOPIC group</a> and teaches SUBJECT to first-year students.|\
    A book, <em>Notes on TOPIC</em>, came out in YEAR.|\
    Before that FIRST spent ten years in industry, mostly in PLACE.|\
    Current projects concern TOPIC and are funded by a regional trust.|\
    Students who want to work on TOPIC are welcome to write.";
const PITCHES: &str = "Made of STUFF in our workshop in PLACE.|\
    It has been our best seller since YEAR, and it is easy to see why.|\
    It goes well with the <a href=/other>PLACE THING</a> from the same range.|\
    Wipe it with a damp cloth, and <strong>never</strong> leave it in the rain.|\
    Each one is finished by hand, so no two are quite alike.";

/// One of the `patterns`, with its capitalised names replaced by words and each `#` by a digit.
fn invented(rng: &mut Rng, patterns: &str) -> String {
    let patterns: Vec<&str> = patterns.split('|').collect();
    let mut text = patterns[rng.usize(..patterns.len())].to_owned();
    while let Some((name, words)) = WORDS.iter().find(|(name, _)| text.contains(name)) {
        text = text.replacen(name, &invented(rng, words), 1);
    }
    text.chars().map(|c| if c == '#' { rng.digit(10) } else { c }).collect()
}

fn without_markup(text: &str) -> String {
    let tags =
        ["<a href=/group>", "<a href=/other>", "</a>", "<em>", "</em>", "<strong>", "</strong>"];
    tags.iter().fold(text.into(), |text: String, tag| text.replace(tag, ""))
}

fn staff(rng: &mut Rng, design: fn(&Fields) -> String) -> (String, Fields) {
    let mut fields = Fields::default();
    for (name, chance, most, patterns) in [
        ("name", 1.0, 1, "FIRST LAST|FIRST LAST|Dr FIRST LAST"),
        (
            "title",
            1.0,
            1,
            "Lecturer|Professor of SUBJECT|Research Fellow|Reader and Head of Teaching",
        ),
        ("department", 0.7, 1, "Department of SUBJECT|School of SUBJECT|SUBJECT"),
        ("office", 0.65, 1, "Room #.##, PLACE Building|PLACE Hall ###"),
        ("phone", 0.7, 1, "020 7946 0###|+44 20 7946 0###"),
        ("email", 0.75, 1, "LOGIN@example.org"),
        ("website", 0.45, 1, "https://example.org/~LOGIN|www.example.org/people/LOGIN"),
        ("paragraph", 0.7, 3, "SENTENCE|SENTENCE SENTENCE|SENTENCE SENTENCE SENTENCE"),
        ("affiliation", 0.65, 4, "BODY SUBJECT|PLACE College"),
        ("course", 0.25, 4, "Introduction to SUBJECT|SUBJECT ###|Seminar on TOPIC"),
        ("paper", 0.4, 6, "LAST and LAST (YEAR). On TOPIC. <em>PLACE Review</em> ##."),
        ("hours", 0.2, 1, "Mondays, 1#:00|By appointment"),
        ("colleague", 1.0, 3, "FIRST LAST"),
        ("year", 1.0, 1, "YEAR"),
    ] {
        fields.add(rng, name, chance, most, patterns);
    }
    (design(&fields), fields)
}

fn framed(fields: &Fields, main: &[String]) -> String {
    format!(
        "<!DOCTYPE html><title>{} | Wrenmouth</title><nav><ul><li><a href=/>Home</a>\
         <li><a href=/study>Study</a><li><a href=/research>Research</a><li><a href=/people>People</a>\
         <li><a href=/news>News</a><li><a href=/about>About us</a></ul></nav><main>{}</main>\
         <aside><h4>See also</h4><ul>{}</ul></aside><footer><p>Wrenmouth, Quay Street<br>\
         020 7946 0000<br><a href=mailto:info@example.org>info@example.org</a></p>\
         <p>Last changed in {}</p></footer>",
        fields.each("name", "$"),
        main.concat(),
        fields.each("colleague", "<li><a href=/other>$</a>"),
        fields.each("year", "$"),
    )
}

/// A definition list, and sections under headings.
fn definitions(fields: &Fields) -> String {
    let row = |name, caption| fields.each(name, &format!("<dt>{caption}<dd>$"));
    let list = |name, title| fields.section(name, &format!("<h2>{title}</h2><ul>$</ul>"), "<li>$");
    let main = [
        fields.each("name", "<h1>$</h1>"),
        fields.each("title", "<p class=lead>$</p><dl>"),
        row("department", "Department"),
        row("office", "Office"),
        row("hours", "Office hours"),
        row("phone", "Telephone"),
        fields.each("email", "<dt>Email<dd><a href=mailto:$>$</a>"),
        fields.each("website", "<dt>Web<dd><a href=$>$</a>") + "</dl>",
        fields.section("paragraph", "<h2>Biography</h2>$", "<p>$</p>"),
        list("affiliation", "Affiliations"),
        list("course", "Teaching"),
        list("paper", "Publications"),
    ];
    framed(fields, &main)
}

/// Lines with no caption and no class, and headings that are only bold.
fn bare(fields: &Fields) -> String {
    let lines = |name, title| fields.section(name, &format!("<p><b>{title}</b>$</p>"), "<br>$");
    let main = [
        fields.each("name", "<h2>$</h2>"),
        fields.each("title", "<p>$"),
        ["department", "office", "phone"].map(|name| fields.each(name, "<br>$")).concat(),
        fields.each("email", "<br><a href=mailto:$>$</a>"),
        fields.each("website", "<br><a href=$>$</a>") + "</p>",
        fields.each("paragraph", "<p>$</p>"),
        lines("affiliation", "Affiliations"),
        lines("paper", "Selected papers"),
        lines("course", "Courses"),
    ];
    framed(fields, &main)
}

/// A content management system's nested blocks, each with its field's name as a class.
fn classes(fields: &Fields) -> String {
    let block = |name: &str, caption: &str| {
        let block = format!(
            "<div class='field field-{name}'><div class=label>{caption}</div><div class=items>$</div></div>"
        );
        fields.section(name, &block, "<div class=item>$</div>")
    };
    let main = [
        fields
            .each("name", "<div class=crumbs><a href=/people>People</a> / Profile</div><h1>$</h1>"),
        block("title", ""),
        block("department", ""),
        "<h3>Contact</h3>".into(),
        ["office", "phone", "email", "website", "hours"].map(|name| block(name, "")).concat(),
        block("paragraph", &fields.each("name", "About $")),
        block("course", "Teaches"),
        block("affiliation", "Affiliations"),
        block("paper", "Recent work"),
    ];
    framed(fields, &main)
}

/// Captions that share a line with their values.
fn captions(fields: &Fields) -> String {
    let line = |name, caption| fields.each(name, &format!("<p><strong>{caption}:</strong> $</p>"));
    let list = |name, title| fields.section(name, &format!("<h3>{title}</h3>$"), "<p>$</p>");
    let main = [
        fields.each("name", "<h1>$</h1>"),
        fields.each("title", "<h3>$</h3>"),
        fields.each("department", "<p><a href=/unit>$</a></p>"),
        line("office", "Room"),
        line("phone", "Phone"),
        line("hours", "Hours"),
        line("email", "E-mail"),
        line("website", "Home page"),
        list("paragraph", "Profile"),
        list("paper", "Publications"),
        list("affiliation", "Memberships"),
        list("course", "Modules"),
    ];
    framed(fields, &main)
}

/// Plain text, as copied from a browser.
fn text(fields: &Fields) -> String {
    let list = |name, title| fields.section(name, &format!("{title}\n$\n"), "$\n");
    let lines = ["name", "title", "department", "office", "phone", "email", "website"];
    without_markup(
        &[
            "Home\nStudy\nResearch\nPeople\n\n".into(),
            lines.map(|name| fields.each(name, "$\n")).concat() + "\n",
            fields.each("paragraph", "$\n\n"),
            list("affiliation", "Affiliations"),
            list("course", "Teaching"),
            list("paper", "Publications"),
            list("colleague", "See also"),
            fields.each("year", "Last changed in $\n"),
        ]
        .concat(),
    )
}

/// A page builder's widgets, which all look alike, with icons for captions.
fn builder(fields: &Fields) -> String {
    let widget = |inner: &str| format!("<div class=widget><div class=inner>{inner}</div></div>");
    let panel = |name, title: &str, pattern| {
        let panel = widget(&format!("<span class=heading>{title}</span>")) + &widget("$");
        fields.section(name, &panel, pattern)
    };
    let icon = |name| {
        fields.each(name, &format!("<li class=entry><i class=icon-{name}></i><span>$</span></li>"))
    };
    let icons = ["office", "hours", "phone", "email", "website"].map(icon).concat();
    let main = [
        fields.each("name", &widget("<h2>$</h2>")),
        fields.each("title", &widget("<p>$</p>")),
        fields.each("department", &widget("<p>$</p>")),
        widget(&format!("<ul>{icons}</ul>")),
        widget("<a class=button href=/card>Download vCard</a>"),
        panel("paragraph", "Overview", "<p>$</p>"),
        panel("course", "Courses taught", "<p>$</p>"),
        panel("affiliation", "Member of", "<p>$</p>"),
        panel("paper", "Writing", "<p>$</p>"),
    ];
    framed(fields, &main)
}

/// One table of captions and values, in the manner of 1998.
fn table(fields: &Fields) -> String {
    let row = |name, caption: &str, pattern| {
        let row =
            format!("<tr><td valign=top><font size=2>{caption}</font><td><font size=2>$</font>");
        fields.section(name, &row, pattern)
    };
    let main = [
        "<center><font size=5>Staff directory</font></center><table border=1>".into(),
        row("name", "Name", "<b>$</b>"),
        row("title", "Post", "$"),
        row("department", "Unit", "$"),
        row("office", "Location", "$"),
        row("phone", "Tel.", "$"),
        row("email", "Mail", "<a href=mailto:$>$</a>"),
        row("website", "URL", "<a href=$>$</a>"),
        row("hours", "Surgery", "$"),
        row("paragraph", "Notes", "$<br><br>"),
        row("affiliation", "Also at", "$<br>"),
        row("course", "Lectures", "$<br>"),
        row("paper", "Papers", "$<br>") + "</table><hr><a href=/people>Back to the list</a>",
    ];
    framed(fields, &main)
}

/// A wiki's box of facts, and sections that each have a link to edit them.
fn wiki(fields: &Fields) -> String {
    let row = |name, caption| fields.each(name, &format!("<tr><th>{caption}<td>$"));
    let part = |name, title, body, pattern| {
        let edit = "<span class=edit>[<a href=/edit>edit</a>]</span>";
        fields.section(name, &format!("<h2><span>{title}</span> {edit}</h2>{body}"), pattern)
    };
    let main = [
        fields.each("name", "<h1>$</h1><div class=note>From the staff wiki</div><table class=box>"),
        row("title", "Position"),
        row("department", "Works in"),
        row("hours", "Available"),
        row("office", "Desk"),
        row("phone", "Call"),
        row("email", "Write"),
        row("website", "Site") + "</table>",
        part("paragraph", "Career", "$", "<p>$</p>"),
        part("paper", "Bibliography", "<ol>$</ol>", "<li>$"),
        part("affiliation", "Societies", "<ul>$</ul>", "<li>$"),
        part("course", "Classes", "<ul>$</ul>", "<li>$"),
    ];
    framed(fields, &main)
}

/// Utility classes that say nothing of the content, and panels under buttons.
fn panels(fields: &Fields) -> String {
    let row = |name, caption| {
        let row = format!(
            "<div class=flex><div class='w-4 p-1'>{caption}</div><div class='w-8 p-1'>$</div></div>"
        );
        fields.each(name, &row)
    };
    let panel = |name, title| {
        let panel = format!(
            "<div class=mb-2><button class=p-1>{title}</button><div class=p-2>$</div></div>"
        );
        fields.section(name, &panel, "<div class=mb-1>$</div>")
    };
    let main = [
        fields.each("name", "<div class='big bold'>$</div>"),
        fields.each("title", "<div class=grey>$</div>"),
        fields.each("department", "<div class=grey>$</div>"),
        row("office", "Find me"),
        row("phone", "Phone"),
        row("email", "Email"),
        row("hours", "Drop in"),
        row("website", "Online"),
        panel("paragraph", "Background"),
        panel("affiliation", "Groups"),
        panel("paper", "Outputs"),
        panel("course", "Teaching"),
    ];
    framed(fields, &main)
}

/// Another form altogether: a product, with offers and reviews around it.
fn shop(rng: &mut Rng) -> (String, Fields) {
    let mut fields = Fields::default();
    for (name, chance, most, patterns) in [
        ("name", 1.0, 1, "PLACE THING|THING No. #|The LAST THING"),
        ("maker", 0.7, 1, "LAST and Sons|PLACE Works|LAST"),
        ("old_price", 0.4, 1, "£9#.00"),
        ("price", 1.0, 1, "£1#.50|£4#.99|£7.#5"),
        ("code", 0.7, 1, "WM-####|K##-###"),
        ("weight", 0.6, 1, "#.# kg|4## g"),
        ("paragraph", 0.8, 3, "PITCH|PITCH PITCH"),
        ("feature", 0.65, 4, "Handle of STUFF|Guaranteed for 1# years|Made in PLACE|Washable"),
        ("badge", 0.3, 1, "New|Only # left|Staff pick"),
        ("origin", 0.3, 1, "PLACE"),
        ("box", 0.25, 3, "Spare STUFF cap|Instructions|Gift bag"),
        ("review", 0.4, 3, "Bought it in YEAR and it still looks new.|Smaller than I had hoped."),
        ("colleague", 1.0, 3, "PLACE THING"),
        ("year", 1.0, 1, "YEAR"),
    ] {
        fields.add(rng, name, chance, most, patterns);
    }
    let list = |name, title| fields.section(name, &format!("<h3>{title}</h3><ul>$</ul>"), "<li>$");
    let main = [
        fields.each("badge", "<span class=badge>$</span>"),
        fields.each("name", "<h1>$</h1>"),
        fields.each("maker", "<p>by <a href=/maker>$</a></p>") + "<p class=price>",
        fields.each("old_price", "<del>$</del> "),
        fields.each("price", "<span>$</span></p><button>Add to basket</button><table>"),
        fields.each("code", "<tr><th>Item<td>$"),
        fields.each("origin", "<tr><th>Origin<td>$"),
        fields.each("weight", "<tr><th>Weight<td>$") + "</table>",
        fields.section("paragraph", "<div class=copy>$</div>", "<p>$</p>"),
        list("feature", "Features"),
        list("box", "In the box"),
        fields.section("review", "<h3>Reviews</h3><div class=copy>$</div>", "<p>$</p>"),
    ];
    (framed(&fields, &main), fields)
}
