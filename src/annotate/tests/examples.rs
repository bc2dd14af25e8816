use super::*;
use crate::eval::annotate::Tally;
use crate::eval::annotate::baselines::Memm;

const NOTE: &str = "<!ELEMENT note (p+)><!ELEMENT p (#PCDATA | em)*><!ELEMENT em (#PCDATA)>";
const CARDS: &str = "<!ELEMENT cards (card+)><!ELEMENT card (name, rule, free?, price)>
    <!ELEMENT name (#PCDATA)><!ELEMENT price (#PCDATA)><!ELEMENT rule EMPTY><!ELEMENT free EMPTY>
    <!ATTLIST card id ID #REQUIRED note CDATA #REQUIRED kind (a | b) 'a'>";
const CARD_EXAMPLE: (&str, &str) = (
    "Menu|Soup|Price: 4|Pie|Price: 7",
    "<cards><card><name>Soup</name><rule/><free/><price>4</price></card>\
     <card><name>Pie</name><rule/><free/><price>7</price></card></cards>",
);

fn aligned(lines: &str, xml: &str) -> crate::Result<(String, Vec<String>)> {
    let dtd = Dtd::parse(NOTE)?;
    let example = Example::new(page(lines), xml, &dtd)?;
    Ok((outline(&example.tree, &dtd), example.remarks))
}

#[test]
fn texts_are_found_whole_split_joined_and_in_part() {
    for (lines, paragraphs, tree) in [
        ("Home|ONE, two|x|three", "<p>One two</p><p>three</p>", "p(1) p(3)"),
        ("a b|c|.|d", "<p>a b c.</p><p>d</p>", "p(0 1 2) p(3)"),
        ("a|b|c", "<p>a <em>b</em> c</p>", "p(0 em(1) 2)"),
        ("[Aside] So.|[Sings]", "<p><em>Aside</em> So.</p><p><em>Sings</em></p>", "p(0) p(1)"),
        ("Room 15|Seats: 5", "<p>5</p>", "p(1)"),
        ("Intro|Menu|Intro|Text", "<p>Intro</p><p>Text</p>", "p(2) p(3)"),
        ("R&D <1>|é", "<p>R&amp;D <![CDATA[<1>]]></p><p>&#xE9;</p>", "p(0) p(1)"),
    ] {
        let found = aligned(lines, &format!("<note>{paragraphs}</note>")).unwrap();
        assert_eq!(found, (format!("note({tree})"), vec![]), "{lines}");
    }
}

#[test]
fn a_faulty_example_is_told_with_its_line() {
    let (tree, remarks) = aligned("a|c", "<note><p>a</p>\n<p>b</p><p>c</p></note>").unwrap();
    assert!(tree == "note(p(0) p() p(1))" && remarks[0].starts_with("line 2: \"b\" in <p>"));
    for (xml, message) in [
        ("<note>\n<em>a</em></note>", "line 2: in <note> the DTD expects <p> here, not <em>"),
        ("<note>\n</note>", "line 2: in <note> the DTD expects <p> here, not its end"),
        ("<note><p>\n<b/></p></note>", "line 2: <b> is not declared in the DTD"),
        ("<note>a<p/></note>", "allows no text directly in <note>"),
        ("<note><p>&nbsp;</p></note>", "&nbsp; is not declared"),
        ("<note><p>a</note>", "Mend the XML"),
        ("<note><p>a</p>", "<note> is not closed"),
        ("<note><p>other</p></note>", "1 of its 1 texts are not on the page"),
    ] {
        let error = aligned("a", xml).unwrap_err().to_string();
        assert!(error.contains(message), "{xml}: {error}");
    }
}

#[test]
fn what_the_dtd_requires_is_written_and_nothing_else_is_made_up() {
    let annotator = trained(CARDS, &[CARD_EXAMPLE]).unwrap();
    assert_eq!(
        xml(&annotator, "Menu|Tea & <cake>|Price: 3", &Pins::new()).unwrap(),
        "<cards><card id=\"id1\" note=\"\"><name>Tea &amp; &lt;cake&gt;</name><rule/><price>3</price></card></cards>"
    );
    let two = xml(&annotator, "Tea|Bun\u{ffff}", &pins(&annotator, "name|name")).unwrap();
    assert!(
        two.contains("<price/></card><card id=\"id2\"") && two.contains("Bun\u{fffd}"),
        "{two}"
    );
}

#[test]
fn mixed_content_keeps_its_order_and_gains_no_indent() {
    let annotator = trained(NOTE, &[("a|b", "<note><p>a <em>b</em></p></note>")]).unwrap();
    let pins = pins(&annotator, "p|em|none|more p|p");
    let written = xml(&annotator, "a|b|c|d|e", &pins).unwrap();
    assert_eq!(written, "<note><p>a <em>b</em> d</p><p>e</p></note>");
}

#[test]
fn where_no_valid_tree_exists_the_cause_is_named() {
    let book = "<Book><author>x</author><Section><title>y</title><para/></Section></Book>";
    let annotator = trained(BOOK, &[("x|y", book)]).unwrap();
    let refusal = |captions| xml(&annotator, "x|y", &pins(&annotator, captions)).unwrap_err();
    assert!(refusal("title|author").to_string().contains("does not allow the pinned labels"));
    assert!(refusal("none|none").to_string().contains("<Book> needs a <author>"));

    let refusal = |dtd: &str| {
        let dtd = Dtd::parse(dtd).unwrap();
        Annotator::new(dtd, annotator.model.clone()).err().unwrap().to_string()
    };
    let endless = refusal(&BOOK.replace("(title, ", "(title, Section, "));
    assert!(endless.starts_with("line 2") && endless.contains("Section must contain itself"));
    let coded = refusal(&format!("{BOOK}\n<!ATTLIST title lang NMTOKEN #REQUIRED>"));
    assert!(coded.starts_with("line 5") && coded.contains("attribute lang"), "{coded}");
    assert!(refusal(&BOOK.replace("author", "writer")).contains("trained to fill <author>"));
    let doubling = (0..30).map(|n| format!("<!ELEMENT e{n} (e{0}, e{0})>", n + 1));
    let doubling = format!("{BOOK}{}<!ELEMENT e30 EMPTY>", doubling.collect::<String>());
    assert!(refusal(&doubling).contains("limit of 1000 elements"));
}

#[test]
fn an_undeclared_element_is_accepted_where_it_is_optional_and_is_never_written() {
    let dtd = |content: &str| format!("<!ELEMENT a (#PCDATA | em)*>\n<!ELEMENT r {content}>");
    let example = [("x", "<r><a>x</a></r>")];
    for content in ["(u?, a)", "(u | a)+", "(a, (u, a)*)"] {
        let annotator = trained(&dtd(content), &example).unwrap();
        assert_eq!(Vec::from_iter(annotator.dtd().undeclared()), [("em", 1), ("u", 2)]);
        assert_eq!(xml(&annotator, "x", &Pins::new()).unwrap(), "<r><a>x</a></r>");
        assert_eq!(annotator.labels().len(), 3);
    }
    let used =
        Example::new(page("x"), "<r><u/><a>x</a></r>", &Dtd::parse(&dtd("(u?, a)")).unwrap());
    assert!(used.unwrap_err().to_string().contains("<u> is not declared"));
    let model = trained(&dtd("(a)"), &example).unwrap().model;
    let required = Annotator::new(Dtd::parse(&dtd("(u?, a, v)")).unwrap(), model).err().unwrap();
    assert!(required.to_string().starts_with("line 2: no valid tree exists, because v is not"));
}

#[test]
fn the_copies_of_an_example_are_valid_and_lose_a_list_with_its_caption() {
    let dtd = "<!ELEMENT r (name, pets?)><!ELEMENT pets (pet+)>
        <!ELEMENT name (#PCDATA)><!ELEMENT pet (#PCDATA)>";
    let xml = "<r><name>Ann</name><pets><pet>Mog</pet><pet>Rex</pet></pets></r>";
    let dtd = Dtd::parse(dtd).unwrap();
    let example = Example::new(page("Ann||Pets|Mog|Rex||End"), xml, &dtd).unwrap();
    let (copies, versions) = augment::augmented(&[&example], &dtd);
    let describe = |copy: &Example| {
        let is_masked = copy.page.leaves[1].is_masked;
        (outline(&copy.tree, &dtd), copy.page.leaves.len(), is_masked)
    };
    let kinds = std::collections::BTreeSet::from_iter(copies.iter().map(describe));
    let (whole, thinned) = ("r(name(0) pets(pet(2) pet(3)))", "r(name(0))");
    let wanted = [(whole, 5, false), (thinned, 2, false), (thinned, 5, true)];
    assert_eq!(
        kinds,
        wanted.map(|(tree, leaves, is_masked)| (tree.into(), leaves, is_masked)).into()
    );
    assert_eq!(copies.len(), versions);
}

#[test]
fn a_subtree_counts_only_if_all_below_it_is_right() {
    let dtd = Dtd::parse(BOOK).unwrap();
    let example = |last: &str| {
        let xml = format!(
            "<Book><author>a</author><Section><title>b</title><para>c</para></Section>\
             <Section><title>d</title><{last}>e</{last}></Section></Book>"
        );
        Example::new(page("a|b|c|d|e|f"), &xml, &dtd).unwrap()
    };
    let (mut tally, found) = (Tally::default(), example("footnote"));
    tally.add(&example("para"), &found.labels(), Some(&found.tree));
    let Tally { leaves, right_leaves, subtrees, right_subtrees, .. } = tally;
    assert_eq!([right_leaves, leaves, right_subtrees, subtrees], [5, 6, 1, 3]);
}

#[test]
fn a_memm_learns_from_the_label_before_what_the_text_does_not_tell() {
    let dtd =
        Dtd::parse("<!ELEMENT r (a, b)+><!ELEMENT a (#PCDATA)><!ELEMENT b (#PCDATA)>").unwrap();
    let xml = format!("<r>{}</r>", "<a>x</a><b>x</b>".repeat(5));
    let example = Example::new(page(&"x|".repeat(10)), &xml, &dtd).unwrap();
    let memm = Memm::train(&[&example], &dtd, Features::Content).unwrap();
    let (path, marginals) = memm.decode(&page("x|x|x|x"));
    assert_eq!(path, [0, 1, 0, 1]);
    assert!(marginals.iter().all(|leaf| (leaf.iter().sum::<f32>() - 1.0).abs() < 1e-3));
}
