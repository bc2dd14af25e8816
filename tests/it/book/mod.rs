//! The contact book: its entries, searches and merges, and `list`.

#[cfg(unix)]
mod durability;
mod formats;
mod import;

use std::fs;

use crate::cards::{Desk, MAVIS, card};
use cardfill::unstable::book::{Book, Card, Entry, Merge, Order, Query, Side};
use cardfill::unstable::contact::{Reader, Sender, fields_of};
use cardfill::unstable::export::display_name;
use cardfill::{Label, Parser};

fn entries(book: &Book) -> Vec<Entry> {
    book.entries().map(Result::unwrap).collect()
}

fn search(book: &Book, query: &str) -> Vec<Entry> {
    book.get(&book.search(&Query::new(query), Order::Name).unwrap().ids).unwrap()
}

fn found(book: &Book, query: &str) -> Vec<String> {
    search(book, query).iter().map(|entry| display_name(&entry.card.record)).collect()
}

fn update(book: &Book, entry: &Entry, card: &Card) -> Entry {
    Entry::clone(&book.change(|writer| writer.update(entry, card.clone())).unwrap().0)
}

fn reopened(card: &Card) -> Card {
    Card::new(&card.draft, &Reader::new(Parser::new()).read(&card.draft).unwrap())
}

#[test]
fn an_entry_comes_back_whole_and_an_update_keeps_its_uid() {
    let desk = Desk::empty();
    let saved = desk.book().save(&card(MAVIS)).unwrap();
    let book = desk.book();
    assert_eq!(book.get(&[saved.id]), Ok(vec![saved.clone()]));
    let updated = update(&book, &saved, &card("{last_name|O'Hara'); DROP TABLE contacts;--}"));
    assert_eq!((&updated.uid, &updated.earlier), (&saved.uid, &vec![card(MAVIS)]));
    assert_eq!(entries(&book), [updated]);
    assert_eq!((found(&book, "mavis").len(), found(&book, "o'hara").len()), (0, 1));
    assert_eq!(book.same_person(&saved.card), Ok(vec![]));
}

#[test]
fn a_delete_erases_the_contact_and_reverting_puts_it_back_in_its_place() {
    let desk = Desk::with(&[MAVIS, "{first_name|Bo}"]);
    let book = desk.book();
    let before = entries(&book);
    let deletion = book.change(|writer| writer.delete(before[0].id)).unwrap().1;
    assert_eq!(book.count(), Ok(1));
    let file = String::from_utf8_lossy(&fs::read(book.path()).unwrap()).to_lowercase();
    assert!(!file.contains("mavis") && file.contains("\"bo\""));
    book.save(&card("{first_name|Cy}")).unwrap();
    book.revert(&deletion).unwrap();
    let after = entries(&book);
    assert_eq!((&after[0].uid, &after[0].card, after.len()), (&before[0].uid, &before[0].card, 3));
    assert_eq!(found(&book, "alder"), ["Mavis Wood"]);
}

#[test]
fn search_ignores_case_accents_and_punctuation() {
    let desk = Desk::with(&[
        MAVIS,
        "{first_name|José} {last_name|Núñez} {street|Große Straße 5} {mobile|+49 (0)30 5550 1234}",
        "{last_name|山田}{first_name|花子} {mobile|০১৭১১-৫৫৫০১৯}",
    ]);
    let book = desk.book();
    for query in ["NUNEZ jose", "grosse", "030 55501234", "+493055501234", "5550-12"] {
        assert_eq!(found(&book, query), ["José Núñez"], "{query}");
    }
    for query in ["+1 503 555 0100", "5035550100", "555.0100", "@alder.example", "wood 503"] {
        assert_eq!(found(&book, query), ["Mavis Wood"], "{query}");
    }
    for query in ["山田花子", "01711555019"] {
        assert_eq!(found(&book, query), ["山田花子"], "{query}");
    }
    for query in ["mavis nunez", "541 555 0100", "%", "_"] {
        assert_eq!(found(&book, query), [""; 0], "{query}");
    }
}

#[test]
fn searches_and_batches_cover_the_book_once() {
    let names: Vec<String> = (0..600).rev().map(|n| format!("{{last_name|N{n:03}}}")).collect();
    let desk = Desk::with(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let book = desk.book();
    let by_name: Vec<Entry> = search(&book, "").into_iter().rev().collect();
    assert_eq!((by_name.len(), by_name), (600, entries(&book)));
}

#[test]
fn saved_corrections_teach_parse_only_when_asked_and_until_forgotten() {
    let desk =
        Desk::with(&["{company|Alder Works}\nT: {pager|555-0100}\n{email|mavis@alder.example}"]);
    fs::write(desk.path("next.txt"), "Alder Works\nT: 555-0177\nbo@alder.example").unwrap();
    let finds_pager =
        |flags| desk.run(&format!("parse next.txt --to tree{flags}"), 0).0.contains("pager");
    assert!(finds_pager(" --personal") && !finds_pager(""));
    desk.run("forget", 0);
    assert!(!finds_pager(" --personal"));
    assert!(!entries(&desk.book())[0].card.draft.pins.is_empty());
}

#[test]
fn the_same_person_is_found_by_any_of_their_keys() {
    let desk = Desk::with(&[MAVIS, "{company|Pine Café} {work_phone|020 7946 0000}"]);
    let book = desk.book();
    let mavis = |rest: &str| format!("{{first_name|MAVIS}} {{last_name|Wóod}} {rest}");
    for (markup, is_certain) in [
        ("{email|Mavis@Alder.example}".into(), Some(false)),
        (mavis("{middle_name|J.} {mobile|+1 503.555.0100}"), Some(true)),
        (mavis("{company|ALDER WORKS}"), Some(true)),
        ("{company|Pine Cafe} {fax|+44 20 7946 0000}".into(), Some(true)),
        (mavis("{company|Birch} {mobile|541 555 0177}"), Some(false)),
        ("{first_name|Ned} {company|Alder Works} {work_phone|(503) 555-0100}".into(), None),
        ("{company|Pine Café} {work_phone|0161 496 0123}".into(), None),
        ("{email|ma.vis@alder.example}".into(), None),
    ] {
        let matches = book.same_person(&card(&markup)).unwrap();
        let grades: Vec<bool> = matches.iter().map(|it| it.is_certain).collect();
        assert_eq!(grades, Vec::from_iter(is_certain), "{markup}");
    }
}

/// Edit distance with swaps, from `word` to the nearest prefix of `text`.
fn distance_to_prefix(word: &[char], text: &[char]) -> usize {
    match (word, text) {
        ([], _) => 0,
        (_, []) => word.len(),
        ([a, word_rest @ ..], [b, text_rest @ ..]) if a == b => {
            distance_to_prefix(word_rest, text_rest)
        }
        _ => {
            let is_swap =
                word.len() > 1 && text.len() > 1 && (word[0], word[1]) == (text[1], text[0]);
            let skips = [(1, 0), (0, 1), (1, 1)].into_iter().chain(is_swap.then_some((2, 2)));
            1 + skips.map(|(w, t)| distance_to_prefix(&word[w..], &text[t..])).min().unwrap()
        }
    }
}

#[test]
fn near_matches_are_those_within_one_slip() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut word = |letters| -> Vec<char> {
        (0..letters).map(|_| ['a', 'b', 'ж'][random.usize(..3)]).collect()
    };
    let names: Vec<Vec<char>> = (0..40).map(|_| word(8)).collect();
    let markups: Vec<String> =
        names.iter().map(|it| format!("{{company|{}}}", String::from_iter(it))).collect();
    let desk = Desk::with(&markups.iter().map(String::as_str).collect::<Vec<_>>());
    let (book, mut near) = (desk.book(), 0);
    for query in (0..40).map(|round| word(4 + round % 4)) {
        let matches = book.search(&Query::new(&String::from_iter(&query)), Order::Newest).unwrap();
        let is_exact = |at: &usize| names[*at].windows(query.len()).any(|part| part == query);
        // A short word must start where a value does.
        let starts = 0..if query.len() < 6 { 1 } else { 8 };
        let is_near = |at: &usize| {
            starts.clone().any(|start| distance_to_prefix(&query, &names[*at][start..]) == 1)
        };
        let (exact, rest): (Vec<usize>, Vec<usize>) = (0..names.len()).rev().partition(is_exact);
        let expected = exact.iter().copied().chain(rest.into_iter().filter(is_near));
        assert_eq!(matches.ids, expected.map(|at| at as i64 + 1).collect::<Vec<_>>(), "{query:?}");
        assert_eq!(matches.exact, exact.len());
        near += matches.ids.len() - matches.exact;
    }
    assert!(near > 40);
}

#[test]
fn a_merge_replaces_the_job_and_adds_up_the_phones() {
    let old = "{first_name|Robert} {last_name|Tanaka}\n{job_title|Buyer}\n{department|Sales}\n\
        {company|Alder Works}\n{mobile|555 0101}";
    let desk = Desk::with(&[old]);
    let saved = entries(&desk.book()).remove(0);
    for (new, expected) in [
        ("{job_title|Owner}\n{company|Alder}", "Robert Tanaka Owner Sales Alder Works 555 0101"),
        (
            "{first_name|Bob}\n{company|Birch}\n{mobile|555 0102}",
            "Robert Tanaka Birch 555 0102 555 0101",
        ),
        ("{first_name|R.}", "Robert Tanaka Buyer Sales Alder Works 555 0101"),
        ("{first_name|Ann} {last_name|Ito}", "Ann Ito Buyer Sales Alder Works 555 0101"),
        ("{first_name|ROBERT} {last_name|Ito}", "Robert Ito Buyer Sales Alder Works 555 0101"),
    ] {
        let merged = Merge::new(&saved, &card(new)).card();
        let values: Vec<String> =
            fields_of(&merged.record).into_iter().map(|it| it.value).collect();
        assert_eq!(values.join(" "), expected);
        assert_eq!(reopened(&merged).record, merged.record);
    }
}

#[test]
fn reverting_spares_what_another_copy_has_changed() {
    let desk = Desk::empty();
    let book = desk.book();
    let both = |writer: &mut cardfill::unstable::book::Writer| {
        Ok([writer.add(card(MAVIS))?, writer.add(card("{first_name|Bo}"))?])
    };
    let ([mavis, _], change) = book.change(both).unwrap();
    update(&desk.book(), &mavis, &card("{first_name|May}"));
    assert_eq!(book.revert(&change).unwrap().len(), 1);
    assert_eq!(found(&book, ""), ["May"]);
}

#[test]
fn a_merge_lists_the_differences_and_keeps_both_texts() {
    let old = "{first_name|Mavis}\n{job_title|Joiner}\n{mobile|+1 503 555 0111}\n\
        {street|18 Mill Lane}, {city|Salem}";
    let new = "{first_name|Mavis}\n{job_title|Owner}\n{mobile|(503) 555-0111}\n\
        {city|Salem} {postal_code|97301}";
    let desk = Desk::with(&[old]);
    let book = desk.book();
    let mut merge = Merge::new(&entries(&book)[0], &card(new));
    let listed: Vec<_> = merge.differences.iter().map(|it| (it.side, &*it.field.value)).collect();
    let expected = [
        (Side::Saved, "Joiner"),
        (Side::New, "Owner"),
        (Side::Saved, "18 Mill Lane"),
        (Side::New, "97301"),
        (Side::Saved, "+1 503 555 0111"),
    ];
    assert_eq!(listed, expected);
    assert_eq!(merge.card().record.values(Label::JobTitle), ["Owner"]);

    merge.differences[3].keep = false;
    let merged = Entry::clone(&book.change(|writer| writer.merge(&merge)).unwrap().0);
    assert_eq!(
        serde_json::to_string(&merged.card.record).unwrap(),
        r#"{"first_name":["Mavis"],"job_title":["Owner"],"mobile":["+1 503 555 0111"],"addresses":[{"street":["18 Mill Lane"],"city":["Salem"]}]}"#
    );
    assert_eq!(reopened(&merged.card).record, merged.card.record);
    assert_eq!(merged.card.draft.text, card(new).draft.text);
    assert_eq!(merged.earlier, [card(old)]);
    assert_eq!(entries(&book), [merged]);
}

#[test]
fn what_the_sender_filled_in_survives_a_merge_and_reopening_unless_it_is_dropped() {
    let desk = Desk::with(&["{company|Alder Works}\n{email|old@alder.example}"]);
    let mut new = card("{company|Alder Works}");
    new.draft.sender = Some(Sender { name: String::new(), email: "new@alder.example".into() });
    let mut merge = Merge::new(&entries(&desk.book())[0], &reopened(&new));
    let emails = |merge: &Merge| reopened(&merge.card()).record.values(Label::Email).join(" ");
    assert_eq!(emails(&merge), "new@alder.example old@alder.example");
    merge.differences.iter_mut().for_each(|difference| difference.keep = false);
    assert_eq!(emails(&merge), "");
}

#[test]
fn any_merge_has_exactly_the_values_that_were_not_given_up() {
    let values = [
        "{first_name|Ann}",
        "{first_name|Anne}",
        "{company|Birch}",
        "{email|ann@birch.example}",
        "{email|ann at pine dot example}",
        "{mobile|555 0101}",
        "{mobile|555 0101 x2}",
        "{fax|555 0101}",
        "{street|1 Elm St}, {city|Salem}\n",
        "{street|2 Oak St}, {city|Salem}\n",
        "{street|3 Ash St}, {city|Bend}\n",
    ];
    let (desk, mut random) = (Desk::empty(), fastrand::Rng::with_seed(1));
    let saved = desk.book().save(&Card::default()).unwrap();
    let pairs = |card: &Card| -> Vec<_> {
        fields_of(&card.record).into_iter().map(|it| (it.label, it.value)).collect()
    };
    for _ in 0..60 {
        let mut any_card = || {
            let some: Vec<&str> = values.into_iter().filter(|_| random.bool()).collect();
            reopened(&card(&format!("Hi\n{}", some.join("\n"))))
        };
        let (mut entry, new) = (saved.clone(), any_card());
        entry.card = any_card();
        let mut merge = Merge::new(&entry, &new);
        merge.differences.iter_mut().for_each(|difference| difference.keep = true);
        let kept = pairs(&merge.card());
        assert!([pairs(&entry.card), pairs(&new)].concat().iter().all(|it| kept.contains(it)));

        merge.differences.iter_mut().for_each(|difference| difference.keep = random.bool());
        let merged = merge.card();
        for difference in merge.differences.iter().filter(|it| it.field.label != Label::City) {
            let pair = (difference.field.label, difference.field.value.clone());
            assert_eq!(pairs(&merged).contains(&pair), difference.keep, "{merge:?}");
        }
        assert_eq!(reopened(&merged).record, merged.record, "{merge:?}");
    }
}

#[test]
fn two_copies_that_edit_one_entry_lose_neither_edit() {
    let desk = Desk::with(&[MAVIS]);
    let (one, other) = (desk.book(), desk.book());
    let seen = entries(&one).remove(0);
    update(&one, &seen, &card(&format!("{MAVIS}\n{{mobile|555 0111}}")));
    let last = update(&other, &seen, &card(&format!("{MAVIS}\n{{fax|555 0122}}")));
    assert_eq!(last.card.record.values(Label::Mobile), ["555 0111"]);
    assert_eq!(last.card.record.values(Label::Fax), ["555 0122"]);
    one.change(|writer| writer.delete(seen.id)).unwrap();
    update(&other, &last, &last.card);
    assert_eq!(one.count(), Ok(1));
}

#[test]
fn list_prints_a_safe_line_for_each_match() {
    let desk = Desk::with(&[MAVIS, "{company|Birch\u{1b}[2J \u{202e}Ltd}"]);
    let mavis = "Mavis Wood\tAlder Works\tmavis@alder.example\t(503) 555-0100\n";
    assert_eq!(desk.run("list", 0).0, format!("Birch [2J Ltd\tBirch [2J Ltd\t\t\n{mavis}"));
    assert_eq!(desk.run("list WOOD alder", 0).0, mavis);
    let (out, err) = desk.run("list mavsi", 0);
    assert!(out == mavis && err.contains("These come close"), "{err}");
    assert_eq!(
        desk.run("list --addresses mav", 0),
        ("\nmavis@alder.example\tMavis Wood\tAlder Works\n".into(), "".into())
    );
    let (out, err) = desk.run("list nobody", 0);
    assert!(out.is_empty() && err.contains("No contact matches"), "{err}");
}

#[test]
fn reading_a_missing_book_creates_nothing() {
    let desk = Desk::empty();
    for (arguments, status) in [("list", 0), ("--book a/b export", 0), ("export -o out.csv", 1)] {
        assert!(desk.run(arguments, status).1.contains("There is no contact book at"));
    }
    assert_eq!(desk.files(""), [""; 0]);
}

#[test]
fn near_matches_are_listed_only_for_want_of_exact_ones_and_never_exported() {
    let desk = Desk::with(&["{last_name|Tanaka}", "{last_name|Tankard}"]);
    assert_eq!(desk.run("list tanka", 0).0, "Tankard\t\t\t\n");
    let csv = desk.run("export tanka", 0).0;
    assert!(csv.contains("Tankard") && !csv.contains("Tanaka"), "{csv}");
    assert!(desk.run("export tanaak -o out.csv", 1).1.contains("near matches"));
    assert_eq!(desk.files(""), ["book"]);
}

#[test]
fn settings_are_stored_checked_and_used_by_export_but_not_by_parse() {
    let desk = Desk::with(&[MAVIS]);
    let run = |arguments, status| {
        let mut command = desk.command(arguments);
        crate::cards::texts(
            command.env("CARDFILL_SETTINGS", desk.path("new/settings.toml")).output().unwrap(),
            status,
        )
    };
    run("settings export_format vcard", 0);
    run("settings country US", 0);
    assert!(run("settings export_format parchment", 1).1.contains("Use one of"));
    let stored = fs::read_to_string(desk.path("new/settings.toml")).unwrap();
    assert_eq!(
        stored,
        "version = 1\ncountry = \"US\"\nexport_format = \"vcard\"\nmend_case = false\n"
    );
    let out = run("export --e164", 0).0;
    assert!(out.starts_with("BEGIN:VCARD") && out.contains("+15035550100"), "{out}");
    fs::write(desk.path("in.txt"), "ann@example.org").unwrap();
    assert!(
        run("parse in.txt", 0).0.starts_with("title,")
            && run("export --to csv", 0).0.starts_with("title,")
    );
    for (text, message) in [("version = 2", "newer cardfill"), ("contry = 'US'", "contry")] {
        fs::write(desk.path("new/settings.toml"), text).unwrap();
        assert!(run("export", 1).1.contains(message));
    }
}

#[test]
fn the_help_has_the_everyday_commands_first() {
    let help = Desk::empty().run("--help", 0).0;
    let places =
        ["Everyday commands:", "  import ", "--book", "--dtd", "More commands:", "  train "]
            .map(|it| help.find(it));
    assert!(places.is_sorted() && places[0].is_some(), "{help}");
}
