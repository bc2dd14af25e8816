use super::*;

const TEXTS: &str = "<!ELEMENT a (#PCDATA)><!ELEMENT b (#PCDATA)><!ELEMENT c EMPTY>";

/// Whether the first element may hold children with these one-letter names.
fn accepts(dtd: &Dtd, children: &str) -> bool {
    let root = &dtd.elements[0];
    let step = |state, name: char| root.step(state, Slot::Element(dtd.id(&name.to_string())?));
    children.chars().try_fold(0, step).is_some_and(|state| root.automaton.accepts[state])
}

#[test]
fn content_models_accept_what_their_regular_expressions_do() {
    for model in ["(a, (b | c)+)", "(a?, b*, c?)", "((a, b) | c)*", "(#PCDATA | a | c)*", "(a,a?)"]
    {
        let dtd = Dtd::parse(&format!("<!ELEMENT r {model}>{TEXTS}")).unwrap();
        let regex = model.replace("#PCDATA |", "").replace([' ', ','], "");
        let regex = regex::Regex::new(&format!("^{regex}$")).unwrap();
        for number in 0..256 {
            let digits = (0..4).filter_map(|place| "abc".chars().nth(number >> (2 * place) & 3));
            let children: String = digits.collect();
            assert_eq!(accepts(&dtd, &children), regex.is_match(&children), "{model} {children}");
        }
    }
}

#[test]
fn entities_sections_and_other_declarations_are_read() {
    let dtd = Dtd::parse(&format!(
        "<?xml version='1.0' encoding='UTF-8'?><!-- %not; <!ELEMENT -->\r\n\
         <!ENTITY % one 'a'><!ENTITY % one 'b'><!ENTITY % two \"%one; | b\"><!ENTITY % on 'INCLUDE'>\
         <!ENTITY % unused SYSTEM 'unused.ent'><!NOTATION png PUBLIC 'png'>\
         <![IGNORE[ <![INCLUDE[ ]]> <!ELEMENT r EMPTY> ]]>\
         <![%on;[ <!ELEMENT r ((%two;)+, c)> ]]>{TEXTS}\
         <!ATTLIST r id ID #REQUIRED kind (x | y) 'x' note CDATA #IMPLIED>\
         <!ENTITY cafe 'caf&#233;'><!ENTITY both '&cafe; &amp; bar'>"
    ))
    .unwrap();
    assert!(accepts(&dtd, "abc") && !accepts(&dtd, "c"));
    assert_eq!(dtd.elements[0].attributes.len(), 1);
    assert_eq!(dtd.referred_text("both").unwrap(), "café & bar");
}

#[test]
fn a_fault_is_told_with_its_line_and_cause() {
    for (faulty, cause) in [
        ("<!ELEMENT r (a, b>", "expected ',', '|' or ')'"),
        ("<!ELEMENT r (a, b | c)>", "both ',' and '|'"),
        ("<!ELEMENT r (a & b)>", "SGML"),
        ("<!ELEMENT r - O (a)>", "SGML"),
        ("<!ELEMENT r (a | #PCDATA)*>", "must come first"),
        ("<!ELEMENT r (#PCDATA | a)>", "'*' after mixed"),
        ("<!ELEMENT r (a*, a)>", "two places"),
        ("<!ELEMENT a EMPTY>", "on line 1 already"),
        ("<!element r (a)>", "expected <!ELEMENT"),
        ("<!ELEMENT r (%p;)>", "%p; is not declared"),
        ("<!ENTITY % p SYSTEM 'more.dtd'> %p;", "nothing is ever fetched"),
        ("<!ENTITY % p '&#37;p;'> %p;", "refer to themselves"),
        ("<!ENTITY % p '(a'><!ELEMENT r %p;)>", "another entity"),
        ("<!ATTLIST a n NUMBER #IMPLIED>", "attribute's type"),
        ("<!ATTLIST a n (x | y) 'z'>", "not a value of its type"),
        ("<!ATTLIST a n (x | x) #IMPLIED>", "listed twice"),
        ("<!ATTLIST a n NMTOKEN 'x y'>", "not a value of its type"),
        ("<!ATTLIST a n CDATA 'x & y'>", "&amp;"),
        ("<!ATTLIST a n NOTATION (png) #IMPLIED>", "notation png is not declared"),
        ("<!ATTLIST a n ENTITY 'logo'>", "entity logo is not declared"),
        ("<!-- \u{1} -->", "control character"),
        ("<!-- open", "comment is not closed"),
        ("<![INCLUDE[", "not closed"),
        ("<!DOCTYPE r [", "not a DTD"),
        ("<xs:schema xmlns:xs='x'>", "XML Schema"),
    ] {
        let message = Dtd::parse(&format!("{TEXTS}\r\n\r{faulty}")).unwrap_err().to_string();
        assert!(message.starts_with("line 3") && message.contains(cause), "{faulty}: {message}");
    }
    let without_encoding = Dtd::parse(&format!("<?xml version='1.0'?>{TEXTS}")).unwrap_err();
    assert!(without_encoding.to_string().contains("encoding="));
}

#[test]
fn expansion_is_bounded() {
    let tower = |percent: &str, mark: char| {
        let level = |n: usize| {
            format!("<!ENTITY {percent} e{n} '{}'>", format!("{mark}e{};", n - 1).repeat(10))
        };
        format!("{TEXTS}<!ENTITY {percent} e0 'ha'>{}", (1..12).map(level).collect::<String>())
    };
    assert!(Dtd::parse(&tower("%", '%')).unwrap_err().to_string().contains("limit of 1 MB"));
    let general = Dtd::parse(&tower("", '&')).unwrap();
    assert!(general.referred_text("e11").unwrap_err().to_string().contains("expands too far"));
    let deep = format!("<!ELEMENT r {}a{}>", "(".repeat(9999), ")".repeat(9999));
    assert!(Dtd::parse(&deep).unwrap_err().to_string().contains("nest"));
}

#[test]
fn no_damage_to_a_dtd_panics() {
    let sound: Vec<char> =
        include_str!("../../../assets/samples/events/events.dtd").chars().collect();
    let mut rng = fastrand::Rng::with_seed(3);
    let mut refused = 0;
    for _ in 0..500 {
        let mut damaged = sound.clone();
        for _ in 0..3 {
            let mark = rng.choice("<>()[]%&;#|,*'\"é -".chars().collect::<Vec<_>>());
            damaged[rng.usize(..sound.len())] = mark.unwrap();
        }
        if let Err(error) = Dtd::parse(&String::from_iter(damaged)) {
            assert!(error.to_string().starts_with("line "), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 250);
}
