//! Pastes labelled contacts several at a time, and measures whether each still comes out whole.
//!
//! A contact is right if one of those found has its last name and exactly its e-mail addresses and
//! phones. The lists are drawn as Python's `random.Random(1)` draws them, so that a script can
//! measure any other program on the same ones.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::AddAssign;

use crate::Result;
use crate::contact::{Draft, Label, Reader, Span};
use crate::learn::percent;
use crate::mail::LabelledText;
use crate::parallel::ParallelMap;
use crate::segment::Finder;
use crate::text::slice;

const SHORTEST_LIST: usize = 2;
const LONGEST_LIST: usize = 12;

/// The counts over some lists.
#[derive(Debug, Clone, Default)]
pub struct ListFigures {
    blocks: usize,
    /// How many are right when parsed alone, and in their list.
    alone: usize,
    in_list: usize,
    extra: usize,
    details: usize,
    /// The details that are found alone, and are in no contact of their list.
    lost: usize,
    /// Each block that is right only alone, with the texts of its list's contacts that have its details.
    pub faults: Vec<(String, Vec<String>)>,
}

/// The last name, and the ways to reach a contact.
#[derive(PartialEq, Eq)]
struct Key(String, BTreeSet<String>);

impl Key {
    fn of(text: &str, spans: &[Span]) -> Key {
        let values = |test: fn(Label) -> bool| -> BTreeSet<String> {
            let texts =
                spans.iter().filter(|it| test(it.label)).map(|it| slice(text, it.start, it.end));
            texts
                .map(|text| text.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase())
                .collect()
        };
        Key(
            values(|it| it == Label::LastName).into_iter().collect(),
            values(|it| it.is_phone() || it == Label::Email),
        )
    }
}

/// Measures the blocks that name a person and have a phone or an e-mail address.
pub fn measure_lists(blocks: &[&LabelledText], finder: &Finder) -> Result<ListFigures> {
    let keyed =
        blocks.iter().map(|block| (block.text.as_str(), Key::of(&block.text, &block.spans)));
    let mut blocks: Vec<_> =
        keyed.filter(|(_, key)| !key.0.is_empty() && !key.1.is_empty()).collect();
    let mut rng = MersenneTwister::new(1);
    (1..blocks.len()).rev().for_each(|at| blocks.swap(at, rng.below(at + 1)));
    let (mut lists, mut rest) = (Vec::new(), &blocks[..]);
    while !rest.is_empty() {
        let list;
        (list, rest) = rest
            .split_at(rest.len().min(SHORTEST_LIST + rng.below(LONGEST_LIST - SHORTEST_LIST + 1)));
        lists.push(list);
    }
    let mut figures = ListFigures::default();
    for list in lists.into_iter().par_map(|list| measure_list(list, finder)) {
        figures += list?;
    }
    Ok(figures)
}

fn measure_list(list: &[(&str, Key)], finder: &Finder) -> Result<ListFigures> {
    let key_of = |draft: &Draft| {
        Key::of(
            &draft.text,
            &Reader::new(finder.parser.clone()).read(draft).unwrap_or_default().spans,
        )
    };
    let drafts =
        finder.in_text(&list.iter().map(|block| block.0).collect::<Vec<_>>().join("\n\n"))?.drafts;
    let found: Vec<Key> = drafts.iter().map(key_of).collect();
    let mut figures = ListFigures {
        blocks: list.len(),
        extra: found.len().saturating_sub(list.len()),
        ..ListFigures::default()
    };
    for (text, gold) in list {
        let alone = key_of(&Draft::new(*text));
        figures.alone += usize::from(alone == *gold);
        figures.in_list += usize::from(found.contains(gold));
        figures.details += gold.1.len();
        figures.lost += gold
            .1
            .intersection(&alone.1)
            .filter(|&it| !found.iter().any(|key| key.1.contains(it)))
            .count();
        if alone == *gold && !found.contains(gold) {
            let near = drafts.iter().zip(&found).filter(|it| !it.1.1.is_disjoint(&gold.1));
            figures.faults.push((text.to_string(), near.map(|it| it.0.text.clone()).collect()));
        }
    }
    Ok(figures)
}

impl AddAssign for ListFigures {
    fn add_assign(&mut self, other: ListFigures) {
        self.blocks += other.blocks;
        self.alone += other.alone;
        self.in_list += other.in_list;
        self.extra += other.extra;
        self.details += other.details;
        self.lost += other.lost;
        self.faults.extend(other.faults);
    }
}

impl fmt::Display for ListFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [alone, in_list, extra] =
            [self.alone, self.in_list, self.extra].map(|it| percent(it, self.blocks));
        let (blocks, gap, lost) = (self.blocks, alone - in_list, percent(self.lost, self.details));
        write!(
            f,
            "blocks={blocks} alone={alone:.2} in_list={in_list:.2} gap={gap:.2} extra={extra:.2} lost={lost:.2}"
        )
    }
}

/// Matsumoto and Nishimura's MT19937, seeded and drawn from as in Python.
struct MersenneTwister {
    state: Vec<u32>,
    at: usize,
}

impl MersenneTwister {
    const SIZE: usize = 624;

    fn new(seed: u32) -> MersenneTwister {
        let spread = |word: u32, factor: u32| (word ^ word >> 30).wrapping_mul(factor);
        let mut state = vec![19_650_218_u32];
        (1..Self::SIZE).for_each(|at| {
            state.push(spread(state[at - 1], 1_812_433_253).wrapping_add(at as u32))
        });
        for (step, at) in (1..Self::SIZE).cycle().take(2 * Self::SIZE - 1).enumerate() {
            state[at] = match step < Self::SIZE {
                true => (state[at] ^ spread(state[at - 1], 1_664_525)).wrapping_add(seed),
                false => (state[at] ^ spread(state[at - 1], 1_566_083_941)).wrapping_sub(at as u32),
            };
            state[0] = state[Self::SIZE - 1];
        }
        state[0] = 1 << 31;
        MersenneTwister { state, at: 0 }
    }

    fn next(&mut self) -> u32 {
        let word = |offset: usize| self.state[(self.at + offset) % Self::SIZE];
        let joined = word(0) & 1 << 31 | word(1) & !(1 << 31);
        let mut value = word(397) ^ joined >> 1 ^ ((joined & 1) * 0x9908_b0df);
        (self.state[self.at], self.at) = (value, (self.at + 1) % Self::SIZE);
        value ^= value >> 11;
        value ^= value << 7 & 0x9d2c_5680;
        value ^= value << 15 & 0xefc6_0000;
        value ^ value >> 18
    }

    fn below(&mut self, limit: usize) -> usize {
        loop {
            let drawn = (self.next() >> (limit as u32).leading_zeros()) as usize;
            if drawn < limit {
                return drawn;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_draws_are_pythons() {
        let mut rng = MersenneTwister::new(1);
        assert_eq!([(); 5].map(|()| rng.below(100)), [17, 72, 97, 8, 32]);
    }
}
