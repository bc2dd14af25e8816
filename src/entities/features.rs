//! Names the features of each token: the paper's, and a few more of the same kinds.
//!
//! Models hold the hashes of these names. Adding a feature is safe; changing one needs a new
//! version of the model file.

use super::Tag;
use super::gazetteer::{List, Match};
use super::glossary::{Classes, Glossary, Usage};
use super::roles::{Role, credible_terms, is_sure, listed_tags, names, roles, trust};
use super::word::Word;
use crate::learn::{Feature, named};

/// How many words on each side a token sees.
const WINDOW: usize = 2;
const LONGEST_PREFIX: usize = 6;
const LONGEST_SUFFIX: usize = 4;
/// How far a token looks for quotation marks, and for a word such as "bank" that heads its phrase.
const LONGEST_PHRASE: usize = 6;
/// How far a token looks for other names.
const COMPANY: usize = 8;

/// The features of one token.
#[derive(Debug, Clone)]
pub struct TokenFeatures {
    /// Mostly those that name a word or a part of one. They are rare, and are given more value.
    pub particular: Vec<Feature>,
    /// Those that an unknown word can have too: its shape, its lists, its class.
    pub general: Vec<Feature>,
}

/// The features of each token.
pub fn features(words: &[Word], classes: &Classes, glossary: &Glossary) -> Vec<TokenFeatures> {
    let usages: Vec<Usage> = words.iter().map(|word| glossary.of_word(word)).collect();
    let (mut particular, mut general) =
        (FeatureRows::new(words.len(), 48), FeatureRows::new(words.len(), 64));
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
        compound(word, glossary, own);
        general.spread(at, 1, word.shape);
        general.spread(at, 1, named!("frequency").with(usages[at].frequency.into()));
        general.spread(at, 1, usage(named!("usage"), usages[at]));
        general.spread(at, 1, usage(named!("stem usage"), glossary.of_stem(word)));
    }
    let terms = credible_terms(words, &usages);
    for term in &terms {
        listed(term, usages[term.tokens.start].frequency, &mut general);
    }
    let roles = roles(words, &usages, &terms);
    patterns(&roles, &mut general);
    beside_words(words, &roles, &mut particular);
    phrases(words, &roles, &mut general);
    initials(words, &roles, &mut particular);
    company(&names(&usages, &terms), &roles, &mut general);
    listed_names(&terms, &usages, &mut particular);
    let named = |(particular, mut general): (_, Vec<Feature>)| {
        general.sort_unstable();
        general.dedup();
        TokenFeatures { particular, general }
    };
    particular.0.into_iter().zip(general.0).map(named).collect()
}

/// A list of features for each token.
struct FeatureRows(Vec<Vec<Feature>>);

impl FeatureRows {
    fn new(tokens: usize, room: usize) -> FeatureRows {
        FeatureRows((0..tokens).map(|_| Vec::with_capacity(room)).collect())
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

fn spellings(words: &[Word], usages: &[Usage], rows: &mut FeatureRows) {
    rows.pairs(&words.iter().map(|word| word.name).collect::<Vec<_>>());
    for (at, word) in words.iter().enumerate() {
        letters(word, &mut rows.0[at]);
        rows.spread(at, WINDOW, word.name);
        rows.spread(at, 1, named!("head").with_str(word.prefix(4)));
        rows.spread(at, 1, named!("tail").with_str(word.suffix(2)));
        if let Some(next) = words.get(at + 1) {
            // The paper's nominalPREP: an unknown word before a postposition is often a name.
            let frequency = |at: usize| usages[at].frequency.into();
            rows.0[at].push(named!("before").with(frequency(at)).and(next.name));
            rows.0[at + 1].push(named!("after").with(frequency(at + 1)).and(word.name));
        }
    }
}

/// The roles of a token and its neighbours, alone and in twos and threes.
fn patterns(roles: &[Role], rows: &mut FeatureRows) {
    let features: Vec<Feature> = roles.iter().map(Role::feature).collect();
    for (at, &own) in features.iter().enumerate() {
        rows.spread(at, WINDOW, own);
    }
    rows.pairs(&features);
    for (first, three) in features.windows(3).enumerate() {
        rows.spread(first + 1, 1, three[0].and(three[1]).and(three[2]));
    }
}

/// The words on each side of a listed term, a number or a mark.
fn beside_words(words: &[Word], roles: &[Role], rows: &mut FeatureRows) {
    for (at, role) in roles.iter().enumerate().filter(|(_, role)| !matches!(role, Role::Word(_))) {
        for (side, near) in [at.wrapping_sub(1), at + 1].into_iter().enumerate() {
            let beside = named!("beside").with(side).and(role.feature());
            rows.0[at].extend(words.get(near).map(|word| beside.and(word.name)));
        }
    }
}

/// What opens and closes the phrase that a token is in.
fn phrases(words: &[Word], roles: &[Role], rows: &mut FeatureRows) {
    // Postpositions are short, and they and marks end a phrase.
    let is_inside = |at: &usize| match roles[*at] {
        Role::Other(_) => false,
        role => role != Role::Word(2) || words[*at].prefix(3) != words[*at].form,
    };
    let is = |list| move |at: usize| roles[at] == Role::Listed(list);
    let is_quote = |word: &Word| word.form.starts_with(['"', '\'', '‘', '’', '“', '”', '`']);
    for (at, role) in roles.iter().enumerate() {
        let (behind, ahead) =
            (at.saturating_sub(LONGEST_PHRASE)..at, at..roles.len().min(at + LONGEST_PHRASE));
        let own = &mut rows.0[at];
        let head = ahead.clone().take_while(is_inside).position(is(List::OrganisationWord));
        if let Some(distance) = head {
            own.extend([named!("to head").with(distance), named!("has head").and(role.feature())]);
        }
        let opener =
            (behind.start..=at).rev().take_while(is_inside).position(is(List::OrganisationOpener));
        if let Some(distance) = opener {
            own.push(named!("opened").with(distance.min(1)).with(head.map_or(2, |it| it.min(1))));
        }
        // A name in full is often followed by its short form in brackets.
        let length = ahead.clone().take_while(is_inside).count();
        if let [
            Role::Other(_),
            Role::Acronym | Role::Listed(List::Initial | List::Organisation),
            ..,
        ] = roles[at + length..]
            && length > 0
            && words[at + length].form == "("
        {
            own.extend([
                named!("shortened").with(length),
                named!("shortened head").with(head.is_some().into()),
            ]);
        }
        if words[behind].iter().any(is_quote) && words[ahead].iter().any(is_quote) {
            own.push(named!("quoted").with(is_quote(&words[at]).into()));
        }
    }
}

/// Urdu writes an acronym as a word for each letter, so a run of them is also taken as one word.
fn initials(words: &[Word], roles: &[Role], rows: &mut FeatureRows) {
    let mut end = 0;
    for run in roles.chunk_by(|a, b| a == b) {
        let start = end;
        end += run.len();
        if run.len() < 2 || run[0] != Role::Listed(List::Initial) {
            continue;
        }
        let kind = named!("initials");
        let name = |at: usize| words.get(at).map_or(kind, |word| word.name);
        let whole = [
            kind.with(run.len().min(5)),
            (start..end).fold(kind, |whole, at| whole.and(name(at))),
            named!("initials from").and(name(start)).and(name(start + 1)),
            named!("initials to").and(name(end - 1)),
            named!("initials after").and(name(start.wrapping_sub(1))),
            named!("initials before").and(name(end)),
            named!("initials before").and(roles.get(end).map_or(kind, Role::feature)),
        ];
        rows.0[start..end].iter_mut().for_each(|own| own.extend(whole));
        rows.0[start].push(named!("first initial"));
    }
}

/// Names come in lists, so a word is told how many people and places stand near it.
fn company(names: &[Option<Tag>], roles: &[Role], rows: &mut FeatureRows) {
    for (at, role) in roles.iter().enumerate() {
        if names[at].is_none() && !matches!(role, Role::Word(0 | 1) | Role::Listed(List::Town)) {
            continue;
        }
        let near = at.saturating_sub(COMPANY)..names.len().min(at + COMPANY + 1);
        for tag in [Tag::Person, Tag::Place] {
            let count =
                near.clone().filter(|&it| it.abs_diff(at) > 1 && names[it] == Some(tag)).count();
            for least in 1..=count.min(3) {
                let company = named!("company").with(tag as usize).with(least);
                rows.0[at].extend([company, company.and(role.feature())]);
            }
        }
    }
}

/// One feature for all sure matches of a kind, since few of them are words that training lacks.
fn listed_names(terms: &[Match], usages: &[Usage], rows: &mut FeatureRows) {
    for term in terms.iter().filter(|term| is_sure(term)) {
        for tag in listed_tags(term) {
            let kind = named!("name").with(tag as usize).with(term.ending.is_empty().into());
            for at in term.tokens.clone() {
                rows.0[at].extend([kind, kind.with(usages[at].frequency.into())]);
            }
        }
    }
}

/// What is known of the parts of a compound. The Urdu corpus joins many names with `_`.
fn compound(word: &Word, glossary: &Glossary, features: &mut Vec<Feature>) {
    if !word.is_native() || !word.form.contains(['_', '-']) {
        return;
    }
    for part in word.form.split(['_', '-']).map(Word::new) {
        let parts = [part];
        let usages = [glossary.of_word(&parts[0])];
        features.push(usage(named!("part usage"), usages[0]));
        let terms = credible_terms(&parts, &usages);
        let tags = terms.iter().filter(|term| is_sure(term)).flat_map(listed_tags);
        features.extend(tags.map(|tag| named!("part").with(tag as usize)));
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

/// `frequency` is that of the term's first word: a common word that sounds like a name is seldom one.
fn listed(term: &Match, frequency: u8, rows: &mut FeatureRows) {
    let (is_whole, is_phrase) = (term.ending.is_empty(), term.tokens.len() > 1);
    for list in term.lists.iter() {
        let in_list = named!("list").with(list as usize);
        let exact = in_list.with(trust(term)).with(is_whole.into());
        for at in term.tokens.clone() {
            let own = &mut rows.0[at];
            if is_phrase {
                own.push(in_list.and(named!("phrase")).with((at == term.tokens.start).into()));
            } else {
                own.extend([exact, exact.with(frequency.into())]);
            }
            if is_sure(term) {
                let reach = if list == List::OrganisationWord { WINDOW } else { 1 };
                rows.spread(at, reach, in_list.and(named!("near")).with(is_whole.into()));
            }
        }
    }
    let is_name = term.lists != term.lists.without_names();
    if !is_whole {
        let ending = named!("ending").with(is_name.into()).with_str(term.ending);
        rows.0[term.tokens.end - 1].push(ending);
    }
}
