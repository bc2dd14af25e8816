//! Names the features of each token: the paper's, and a few more of the same kinds.
//!
//! Models hold the hashes of these names. Adding a feature is safe; changing one needs a new
//! version of the model file.

use super::Tag;
use super::gazetteer::{List, Match};
use super::glossary::{Classes, Glossary, Usage};
use super::word::{Word, terms};
use crate::learn::Feature;

/// How many words on each side a token sees.
const WINDOW: usize = 2;
const LONGEST_PREFIX: usize = 6;
const LONGEST_SUFFIX: usize = 4;
/// How far a token looks for quotation marks, and for a word such as "bank" that heads its phrase.
const LONGEST_PHRASE: usize = 6;

macro_rules! named {
    ($name:literal) => {
        const { Feature::named($name) }
    };
}

/// The features of one token.
#[derive(Debug, Clone)]
pub struct Named {
    /// Those that name a word or a part of one.
    pub particular: Vec<Feature>,
    /// Those that an unknown word can have too: its shape, its lists, its class.
    pub general: Vec<Feature>,
}

/// The features of each token.
pub fn features(words: &[Word], classes: &Classes, glossary: &Glossary) -> Vec<Named> {
    let usages: Vec<Usage> = words.iter().map(|word| glossary.of_word(word)).collect();
    let (mut particular, mut general) = (Sheet::new(words.len(), 40), Sheet::new(words.len(), 64));
    spellings(words, &usages, &mut particular);
    let classes: Vec<Feature> =
        words.iter().map(|word| named!("class").with(classes.of(word).into())).collect();
    general.pairs(&classes);
    for (at, word) in words.iter().enumerate() {
        general.spread(at, WINDOW, classes[at]);
        let own = &mut general.0[at];
        own.push(named!("bias"));
        own.extend((at == 0).then_some(named!("first word")));
        own.extend((at + 1 == words.len()).then_some(named!("last word")));
        digits(word, own);
        general.spread(at, 1, word.shape);
        general.spread(at, 1, named!("frequency").with(usages[at].frequency.into()));
        general.spread(at, 1, usage(named!("usage"), usages[at]));
        general.spread(at, 1, usage(named!("stem usage"), glossary.of_stem(word)));
    }
    let terms = terms(words);
    for term in &terms {
        listed(term, usages[term.tokens.start].frequency, &mut general);
    }
    surroundings(words, &roles(words, &usages, &terms), &mut general);
    let named = |(particular, mut general): (_, Vec<Feature>)| {
        general.sort_unstable();
        general.dedup();
        Named { particular, general }
    };
    particular.0.into_iter().zip(general.0).map(named).collect()
}

/// A list of features for each token.
struct Sheet(Vec<Vec<Feature>>);

impl Sheet {
    fn new(tokens: usize, room: usize) -> Sheet {
        Sheet((0..tokens).map(|_| Vec::with_capacity(room)).collect())
    }

    /// Gives a feature of one token to all within `reach` of it, together with their offset.
    fn spread(&mut self, at: usize, reach: usize, feature: Feature) {
        for seer in at.saturating_sub(reach)..self.0.len().min(at + reach + 1) {
            self.0[seer].push(feature.with(at + WINDOW - seer));
        }
    }

    /// Given a feature of each token, gives each two neighbours the pair of theirs.
    fn pairs(&mut self, features: &[Feature]) {
        for (first, pair) in features.windows(2).enumerate() {
            self.0[first].push(named!("with next").and(pair[0]).and(pair[1]));
            self.0[first + 1].push(named!("with previous").and(pair[0]).and(pair[1]));
        }
    }
}

fn spellings(words: &[Word], usages: &[Usage], sheet: &mut Sheet) {
    sheet.pairs(&words.iter().map(|word| word.name).collect::<Vec<_>>());
    for (at, word) in words.iter().enumerate() {
        letters(word, &mut sheet.0[at]);
        sheet.spread(at, WINDOW, word.name);
        sheet.spread(at, 1, named!("head").with_str(word.prefix(4)));
        sheet.spread(at, 1, named!("tail").with_str(word.suffix(2)));
        if let Some(next) = words.get(at + 1) {
            // The paper's nominalPREP: an unknown word before a postposition is often a name.
            let frequency = |at: usize| usages[at].frequency.into();
            sheet.0[at].push(named!("before").with(frequency(at)).and(next.name));
            sheet.0[at + 1].push(named!("after").with(frequency(at + 1)).and(word.name));
        }
    }
}

/// One coarse kind for each token, so that whole patterns recur: title, unknown, surname.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Listed(List),
    Acronym,
    /// A number, a mark or a Latin word, by its shape.
    Other(Feature),
    /// Any other word, by its frequency.
    Word(u8),
}

fn roles(words: &[Word], usages: &[Usage], terms: &[Match]) -> Vec<Role> {
    let unlisted = |(word, usage): (&Word, &Usage)| match word.century {
        Some(15..=20) => Role::Other(named!("year").and(word.shape)),
        _ if !word.form.starts_with(|c: char| c.is_alphabetic() && !c.is_ascii()) => {
            Role::Other(word.shape)
        }
        _ if (usage.share > 0 || usage.frequency < 2) && word.keys.is_acronym() => Role::Acronym,
        _ => Role::Word(usage.frequency),
    };
    let mut roles: Vec<Role> = words.iter().zip(usages).map(unlisted).collect();
    let mut sure: Vec<&Match> = terms.iter().filter(|term| is_sure(term)).collect();
    sure.sort_by_key(|term| (term.tokens.len(), term.ending.is_empty(), trust(term)));
    for term in sure {
        // The later lists are the more exact: a month is seldom meant as a given name.
        let list = term.lists.iter().filter(|&list| list != List::Town).last();
        roles[term.tokens.clone()].fill(Role::Listed(list.unwrap_or(List::Town)));
    }
    roles
}

/// Patterns of roles, and what closes the phrase that a token is in.
fn surroundings(words: &[Word], roles: &[Role], sheet: &mut Sheet) {
    let feature = |role: &Role| match *role {
        Role::Listed(list) => named!("listed").with(list as usize),
        Role::Acronym => named!("acronym"),
        Role::Other(shape) => named!("other").and(shape),
        Role::Word(frequency) => named!("unlisted").with(frequency.into()),
    };
    let features: Vec<Feature> = roles.iter().map(feature).collect();
    sheet.pairs(&features);
    for (first, three) in features.windows(3).enumerate() {
        sheet.spread(first + 1, 1, three[0].and(three[1]).and(three[2]));
    }
    // Postpositions and conjunctions are short, and they and marks end a phrase.
    let ends_phrase = |at: usize| match roles[at] {
        Role::Other(_) => true,
        role => role == Role::Word(2) && words[at].prefix(3) == words[at].form,
    };
    let is_quote = |word: &Word| word.form.starts_with(['"', '\'', '‘', '’', '“', '”', '`']);
    for (at, &own) in features.iter().enumerate() {
        sheet.spread(at, WINDOW, own);
        let ahead = at..roles.len().min(at + LONGEST_PHRASE);
        let head = { ahead.clone().take_while(|&next| !ends_phrase(next)) }
            .position(|next| roles[next] == Role::Listed(List::OrganisationWord));
        if let Some(distance) = head {
            sheet.0[at].extend([named!("to head").with(distance), named!("has head").and(own)]);
        }
        let behind = at.saturating_sub(LONGEST_PHRASE)..at;
        if words[behind].iter().any(is_quote) && words[ahead].iter().any(is_quote) {
            sheet.0[at].push(named!("quoted").with(is_quote(&words[at]).into()));
        }
    }
}

fn usage(kind: Feature, usage: Usage) -> Feature {
    let number = |tag: Option<Tag>| tag.map_or(0, |tag| tag as usize + 1);
    let is_known = usage.frequency > 0;
    kind.with(is_known.into()).with(number(usage.tag)).with(usage.share.into())
}

fn letters(word: &Word, features: &mut Vec<Feature>) {
    let length = word.form.chars().count();
    features.push(named!("length").with(length.min(12)));
    for letters in 1..=length.min(LONGEST_PREFIX) {
        features.push(named!("prefix").with_str(word.prefix(letters)));
    }
    for letters in 1..=length.min(LONGEST_SUFFIX) {
        features.push(named!("suffix").with_str(word.suffix(letters)));
    }
    features.push(named!("sound").with_str(word.keys.sound()));
    let mut before = [0; 2];
    for c in word.form.chars().map(|c| c as usize) {
        if before[0] != 0 {
            features.push(named!("trigram").with(before[0]).with(before[1]).with(c));
        }
        before = [before[1], c];
    }
}

fn digits(word: &Word, features: &mut Vec<Feature>) {
    if !word.form.contains('0') {
        return;
    }
    features.push(named!("has digit"));
    if matches!(word.form.as_str(), "00" | "0000") {
        features.push(named!("only digits").with(word.form.len()));
    }
    let marks = [',', '/', '-', '.', '%'].into_iter().filter(|&mark| word.form.contains(mark));
    features.extend(marks.map(|mark| named!("digit and").with(mark as usize)));
    features.extend(word.century.map(|century| named!("century").with(century as usize)));
}

/// Up to 6 for a sound, by its length; 7 for a short spelling and 8 for a longer.
fn trust(term: &Match) -> usize {
    if term.is_by_sound { term.letters.min(6) } else { 7 + usize::from(term.letters > 3) }
}

/// Whether a match is unlikely to be by chance.
fn is_sure(term: &Match) -> bool {
    matches!((trust(term), term.ending), (4.., "") | (5 | 6 | 8, _))
}

/// `frequency` is that of the term's first word: a common word that sounds like a name is seldom one.
fn listed(term: &Match, frequency: u8, sheet: &mut Sheet) {
    let (is_whole, is_phrase) = (term.ending.is_empty(), term.tokens.len() > 1);
    for list in term.lists.iter() {
        let in_list = named!("list").with(list as usize);
        let exact = in_list.with(trust(term)).with(is_whole.into());
        for at in term.tokens.clone() {
            let own = &mut sheet.0[at];
            if is_phrase {
                own.push(in_list.and(named!("phrase")).with((at == term.tokens.start).into()));
            } else {
                own.extend([exact, exact.with(frequency.into())]);
            }
            if is_sure(term) {
                let reach = if list == List::OrganisationWord { WINDOW } else { 1 };
                sheet.spread(at, reach, in_list.and(named!("near")).with(is_whole.into()));
            }
        }
    }
    let is_name = term.lists.iter().any(|list| list as usize <= List::Organisation as usize);
    if !is_whole {
        let ending = named!("ending").with(is_name.into()).with_str(term.ending);
        sheet.0[term.tokens.end - 1].push(ending);
    }
}
