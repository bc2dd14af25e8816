//! How the parts of a block bear each other out.
//!
//! A name tends to stand in the e-mail address, and a company in its domain. A postcode suits its
//! state, and a calling code its country. A sign-off repeats the name, and a mail client echoes links.

use std::ops::Range;

use super::agrees::{Agreement, Agrees};
use super::block::{Block, Shape};
use super::internet::InternetAddress;
use crate::contact::Sender;
use crate::lexicon::{Entry, List, place_has};
use crate::text::{Kind, Token, fold};

/// Only this many addresses are compared with each word, which keeps long lists linear.
const MOST_ADDRESSES: usize = 12;

impl Block {
    /// Looks the tokens up and compares them with each other and with the message's sender.
    pub fn new(text: &str, tokens: Vec<Token>, sender: Option<&Sender>) -> Block {
        let mut block = Block::looked_up(text, tokens);
        block.agreement = find_agreement(&block, sender);
        block
    }

    /// The domain of the first e-mail address or link that may be the contact's organisation's.
    pub fn own_domain(&self) -> Option<String> {
        let first = |kind| {
            (0..self.len()).find(|&token| {
                self.tokens[token].kind == kind && !self.agreement[token].has(Agrees::FreeMail)
            })
        };
        let has_no_path = |locator: &InternetAddress| locator.path.is_empty();
        let mut locators = first(Kind::Email)
            .into_iter()
            .chain(first(Kind::Link))
            .map(|token| InternetAddress::new(self.text_of(token), None));
        locators.find(has_no_path).map(|locator| locator.domain)
    }
}

fn find_agreement(block: &Block, sender: Option<&Sender>) -> Vec<Agreement> {
    let mut found = vec![Agreement::default(); block.len()];
    let addresses = (0..block.len())
        .filter(|&token| matches!(block.tokens[token].kind, Kind::Email | Kind::Link));
    let mut locators: Vec<InternetAddress> =
        addresses.map(|token| InternetAddress::new(block.text_of(token), Some(token))).collect();
    compare_locators(&locators, &mut found);
    locators.truncate(MOST_ADDRESSES);
    locators.extend(
        sender
            .filter(|sender| sender.email.contains('@'))
            .map(|sender| InternetAddress::new(&sender.email, None)),
    );
    let sender_words: Vec<String> =
        sender.iter().flat_map(|sender| sender.name.split([' ', ','])).map(fold).collect();

    for token in (0..block.len()).filter(|&token| block.tokens[token].kind == Kind::Word) {
        let word = block.folded(token..token + 1);
        found[token].note(Agrees::InSenderName, sender_words.iter().any(|known| known == word));
        for locator in &locators {
            let agreement = compare_word(word, locator);
            found[token].0 |= agreement.0;
            if let Some(address) = locator.token {
                let has_any =
                    |ways: &[Agrees]| word.len() > 2 && ways.iter().any(|&way| agreement.has(way));
                let in_name = [Agrees::StartsMailbox, Agrees::PartlyInMailbox, Agrees::InLinkPath];
                found[address].note(Agrees::MailboxOrPathNamesWord, has_any(&in_name));
                found[address].note(Agrees::DomainNamesWord, has_any(&[Agrees::PartlyInDomain]));
                found[address].note(
                    Agrees::NamesWord,
                    word.len() > 3 && agreement.0 & !(1 << Agrees::InitialOfMailbox as u32) != 0,
                );
            }
        }
        find_acronym(block, token, &locators, &mut found);
        find_spelt_domain(block, token, &locators, &mut found);
    }
    find_repeats(block, &mut found);
    compare_places(block, &locators, &mut found);
    found
}

fn compare_word(word: &str, locator: &InternetAddress) -> Agreement {
    let mut found = Agreement::default();
    let (mailbox, domain) = (locator.mailbox.as_str(), locator.domain.as_str());
    let stem = word.get(..4);
    if let Some(first) = word.chars().next().filter(|_| !mailbox.is_empty()) {
        found.note(Agrees::InitialOfMailbox, mailbox.starts_with(first));
        found.note(Agrees::IsFirstOfMailbox, locator.mailbox_parts[0] == word);
        found.note(
            Agrees::IsLaterInMailbox,
            locator.mailbox_parts[1..].iter().any(|part| part == word),
        );
        found.note(Agrees::StartsMailbox, word.len() > 2 && mailbox.starts_with(word));
        found.note(Agrees::EndsMailbox, word.len() > 1 && mailbox.ends_with(word));
        found.note(Agrees::PartlyInMailbox, stem.is_some_and(|stem| mailbox.contains(stem)));
    }
    if word.len() > 1 && !locator.is_free_mail {
        found.note(Agrees::IsDomain, domain == word);
        found.note(
            Agrees::IsSubdomain,
            locator
                .subdomains
                .iter()
                .any(|label| label.len() > 1 && word.starts_with(label.as_str())),
        );
        let starts_alike = word.len() > 2
            && domain.len() > 2
            && (domain.starts_with(word) || word.starts_with(domain));
        found.note(
            Agrees::PartlyInDomain,
            starts_alike || stem.is_some_and(|stem| domain.contains(stem)),
        );
    }
    found.note(Agrees::InLinkPath, word.len() > 3 && locator.path.contains(word));
    found
}

/// Marks the words from `first` on if their initials spell a part of a domain.
fn find_acronym(
    block: &Block,
    first: usize,
    locators: &[InternetAddress],
    found: &mut [Agreement],
) {
    let is_capital = |token: &usize| {
        matches!(
            block.words[*token].shape,
            Shape::Capitalised | Shape::Upper | Shape::Initial | Shape::Mixed
        )
    };
    if !is_capital(&first) {
        return;
    }
    let (mut initials, mut length) = ([0; 10], 0);
    for last in (first..block.line_of(first).end.min(first + initials.len())).filter(is_capital) {
        initials[length] = block.folded(last..last + 1).bytes().next().unwrap_or(0);
        length += 1;
        let spells = |label: &str| {
            length > 1
                && (label.as_bytes() == &initials[..length]
                    || length > 2 && label.as_bytes().starts_with(&initials[..length]))
        };
        let is_domain = locators.iter().any(|locator| spells(&locator.domain));
        let is_subdomain =
            locators.iter().flat_map(|locator| &locator.subdomains).any(|label| spells(label));
        for agreement in &mut found[first..=last] {
            agreement.note(Agrees::AcronymIsDomain, is_domain);
            agreement.note(Agrees::AcronymIsSubdomain, is_subdomain);
        }
    }
}

/// Marks the words from `first` on if together they spell a domain, as `Kelp & Co` does `kelpco`.
fn find_spelt_domain(
    block: &Block,
    first: usize,
    locators: &[InternetAddress],
    found: &mut [Agreement],
) {
    for domain in locators.iter().filter(|it| !it.is_free_mail).map(|it| it.domain.as_str()) {
        let mut runs = (first..block.line_of(first).end)
            .map(|last| (last, block.folded(first..last + 1)))
            .take_while(|(_, letters)| domain.starts_with(letters));
        if let Some((last, _)) = runs.find(|(_, letters)| letters.len() == domain.len()) {
            found[first..=last].iter_mut().for_each(|it| it.note(Agrees::WordsSpellDomain, true));
        }
    }
}

fn compare_locators(locators: &[InternetAddress], found: &mut [Agreement]) {
    for (at, locator) in locators.iter().enumerate() {
        let Some(token) = locator.token else { continue };
        found[token].note(Agrees::FreeMail, locator.is_free_mail);
        for earlier in &locators[at.saturating_sub(MOST_ADDRESSES)..at] {
            let Some(other) = earlier.token.filter(|_| earlier.domain == locator.domain) else {
                continue;
            };
            let is_same = (&earlier.mailbox, &earlier.path, &earlier.subdomains)
                == (&locator.mailbox, &locator.path, &locator.subdomains);
            found[token].note(Agrees::RepeatsAddress, is_same);
            found[token].note(Agrees::EchoesLastAddress, is_same && token - other <= 4);
            found[token].note(Agrees::FollowsSameDomain, token - other <= 4);
            found[other].note(Agrees::AddressStandsLater, is_same);
            found[token].note(Agrees::SharesDomain, !is_same);
            found[other].note(Agrees::SharesDomain, !is_same);
        }
    }
}

fn find_repeats(block: &Block, found: &mut [Agreement]) {
    let is_word = |token: &usize| {
        block.tokens[*token].kind == Kind::Word && block.words[*token].shape != Shape::Initial
    };
    let mut words: Vec<_> =
        (0..block.len()).filter(is_word).map(|token| (block.words[token].name, token)).collect();
    let mut pairs: Vec<_> = (words.windows(2))
        .filter(|pair| block.tokens[pair[0].1].line == block.tokens[pair[1].1].line)
        .map(|pair| (pair[0].0.and(pair[1].0), [pair[0].1, pair[1].1]))
        .collect();
    pairs.sort_unstable();
    for twins in pairs.windows(2).filter(|twins| twins[0].0 == twins[1].0) {
        twins[0].1.iter().for_each(|&token| found[token].note(Agrees::PairStandsLater, true));
        twins[1].1.iter().for_each(|&token| found[token].note(Agrees::PairStandsEarlier, true));
    }
    words.sort_unstable();
    for pair in words.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        found[pair[0].1].note(Agrees::StandsLater, true);
        found[pair[1].1].note(Agrees::StandsEarlier, true);
    }
    for line in block.lines.iter().filter(|&line| line.clone().any(|token| is_word(&token))) {
        for (word_way, line_way) in [
            (Agrees::StandsEarlier, Agrees::LineStandsEarlier),
            (Agrees::StandsLater, Agrees::LineStandsLater),
        ] {
            let all_repeat = line.clone().filter(is_word).all(|token| found[token].has(word_way));
            found[line.clone()]
                .iter_mut()
                .for_each(|agreement| agreement.note(line_way, all_repeat));
        }
    }
}

fn compare_places(block: &Block, locators: &[InternetAddress], found: &mut [Agreement]) {
    let is_place = |entry: Entry| {
        [List::Cities, List::States, List::Countries].iter().any(|&list| entry.band(list) > 0)
    };
    let single = (0..block.len())
        .filter(|&token| is_place(block.words[token].entry))
        .map(|token| token..token + 1);
    let phrases = block
        .phrases
        .iter()
        .filter(|phrase| is_place(phrase.entry))
        .map(|phrase| phrase.tokens.clone());
    let mut codes: Vec<String> = locators
        .iter()
        .map(|locator| locator.ending.clone())
        .filter(|ending| ending.len() == 3)
        .collect();
    let after_plus = (1..block.len()).filter(|&token| {
        block.words[token - 1].first_char == '+' && block.words[token].shape == Shape::Number
    });
    codes.extend(after_plus.take(2).map(|token| format!("+{}", block.text_of(token))));

    for place in single.chain(phrases) {
        let name = block.folded(place.clone());
        let mut note = |tokens: Range<usize>, way| {
            found[tokens].iter_mut().for_each(|agreement| agreement.note(way, true))
        };
        match codes.iter().filter_map(|code| place_has(name, code)).max() {
            Some(true) => note(place.clone(), Agrees::PlaceSuitsCode),
            Some(false) => note(place.clone(), Agrees::PlaceSuitsOtherCode),
            None => {}
        }
        for token in (place.start.saturating_sub(3)..block.len().min(place.end + 4))
            .filter(|&token| may_start_postcode(block, token))
        {
            let end = block.len().min(token + 2);
            if place_has(name, &block.folded(token..end).to_uppercase()) == Some(true) {
                note(place.clone(), Agrees::PostcodeSuitsPlace);
                note(token..token + 1, Agrees::PostcodeSuitsPlace);
            }
        }
    }
}

/// Whether a token looks like the start of `97301`, `100-0005` or `T6L 6T1`.
fn may_start_postcode(block: &Block, token: usize) -> bool {
    let word = &block.words[token];
    let digits_follow = || {
        block
            .tokens
            .get(token + 1)
            .is_some_and(|next| next.kind == Kind::Number && next.start == block.tokens[token].end)
    };
    match word.shape {
        Shape::Number => (4..=9).contains(&word.run_digits) && block.text_of(token).len() >= 3,
        Shape::Initial | Shape::Upper => block.text_of(token).len() <= 2 && digits_follow(),
        _ => false,
    }
}
