//! Word classes, induced from the training text in place of the paper's parts of speech.
//!
//! The exchange algorithm (Kneser and Ney) moves each word in turn to the class that makes the text
//! likeliest under a bigram model of classes. Postpositions, verbs, numerals and names fall apart.

use rustc_hash::FxHashMap;

const MOST_PASSES: usize = 6;

/// A class below `classes` for each of `words` words. `text` holds their numbers, which should rise
/// from the commonest.
pub fn induce(text: &[u32], words: usize, classes: usize) -> Vec<u8> {
    let mut exchange = Exchange::new(text, words, classes);
    for _ in 0..MOST_PASSES {
        if (0..words).filter(|&word| exchange.improve(word)).count() == 0 {
            break;
        }
    }
    exchange.class_of
}

/// A word's neighbours, each with its count: words at first, and then their classes.
#[derive(Clone, Default)]
struct Neighbours {
    before: Vec<(usize, u32)>,
    after: Vec<(usize, u32)>,
    /// How often the word follows itself, which the two lists leave out.
    repeats: u32,
    count: u32,
}

struct Exchange {
    classes: usize,
    class_of: Vec<u8>,
    company: Vec<Neighbours>,
    /// How often each class follows each, a row for the earlier.
    pairs: Vec<u32>,
    sizes: Vec<u32>,
    /// `n ln n` for every count that can arise.
    entropy: Vec<f64>,
}

impl Exchange {
    /// The text is read as a ring, so that every token has both neighbours.
    fn new(text: &[u32], words: usize, classes: usize) -> Exchange {
        let mut bigrams = FxHashMap::<(usize, usize), u32>::default();
        for (&first, &second) in text.iter().zip(text.iter().cycle().skip(1)) {
            *bigrams.entry((first as usize, second as usize)).or_default() += 1;
        }
        let class_of: Vec<u8> = (0..words).map(|word| (word % classes) as u8).collect();
        let mut company = vec![Neighbours::default(); words];
        let (mut pairs, mut sizes) = (vec![0; classes * classes], vec![0; classes]);
        for ((first, second), count) in bigrams {
            pairs[first % classes * classes + second % classes] += count;
            sizes[first % classes] += count;
            company[first].count += count;
            if first == second {
                company[first].repeats = count;
            } else {
                company[first].after.push((second, count));
                company[second].before.push((first, count));
            }
        }
        let entropy = (0..=text.len()).map(|n| n as f64 * (n.max(1) as f64).ln()).collect();
        Exchange { classes, class_of, company, pairs, sizes, entropy }
    }

    /// Moves a word to its best class, and tells whether that is a new one.
    fn improve(&mut self, word: usize) -> bool {
        let own = &self.company[word];
        let (before, after) = (self.by_class(&own.before), self.by_class(&own.after));
        let company = Neighbours { before, after, ..*own };
        let old = usize::from(self.class_of[word]);
        self.count(&company, old, |total, count| *total -= count);
        let mut best = (old, self.gain(&company, old));
        for class in 0..self.classes {
            let gain = self.gain(&company, class);
            if gain > best.1 + 1e-6 {
                best = (class, gain);
            }
        }
        self.count(&company, best.0, |total, count| *total += count);
        self.class_of[word] = best.0 as u8;
        best.0 != old
    }

    fn by_class(&self, neighbours: &[(usize, u32)]) -> Vec<(usize, u32)> {
        let mut counts = vec![0; self.classes];
        for &(word, count) in neighbours {
            counts[usize::from(self.class_of[word])] += count;
        }
        counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect()
    }

    fn count(&mut self, company: &Neighbours, class: usize, change: impl Fn(&mut u32, u32)) {
        for &(other, count) in &company.before {
            change(&mut self.pairs[other * self.classes + class], count);
        }
        for &(other, count) in &company.after {
            change(&mut self.pairs[class * self.classes + other], count);
        }
        change(&mut self.pairs[class * self.classes + class], company.repeats);
        change(&mut self.sizes[class], company.count);
    }

    /// What the log-likelihood gains if a word that is in no class joins `class`.
    fn gain(&self, company: &Neighbours, class: usize) -> f64 {
        let rise =
            |from: u32, by: u32| self.entropy[(from + by) as usize] - self.entropy[from as usize];
        let (mut gain, mut within) =
            (-2.0 * rise(self.sizes[class], company.count), company.repeats);
        for (neighbours, stride, start) in
            [(&company.before, self.classes, class), (&company.after, 1, class * self.classes)]
        {
            for &(other, count) in neighbours {
                if other == class {
                    within += count;
                } else {
                    gain += rise(self.pairs[start + other * stride], count);
                }
            }
        }
        gain + rise(self.pairs[class * self.classes + class], within)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn log_likelihood(text: &[u32], class_of: &[u8]) -> f64 {
        let class = |at: usize| class_of[text[at % text.len()] as usize];
        let count = |holds: &dyn Fn(usize) -> bool| (0..text.len()).filter(|&at| holds(at)).count();
        let term = |at: usize| {
            let pairs =
                count(&|other| (class(other), class(other + 1)) == (class(at), class(at + 1)));
            let size = |at: usize| count(&|other| class(other) == class(at)) as f64;
            (pairs as f64 / size(at) / size(at + 1)).ln()
        };
        (0..text.len()).map(term).sum()
    }

    #[test]
    fn each_move_is_the_best_by_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let text: Vec<u32> = (0..30).map(|_| rng.u32(..7)).collect();
            let mut exchange = Exchange::new(&text, 7, 3);
            for word in 0..7 {
                exchange.improve(word);
                let mut other = exchange.class_of.clone();
                let reached = log_likelihood(&text, &other);
                for class in 0..3 {
                    other[word] = class;
                    assert!(log_likelihood(&text, &other) < reached + 1e-5);
                }
            }
        }
    }

    #[test]
    fn words_in_the_same_company_share_a_class() {
        let mut rng = fastrand::Rng::with_seed(1);
        let text: Vec<u32> = (0..300).map(|at| at % 2 * 4 + rng.u32(..4)).collect();
        let classes = induce(&text, 8, 2);
        assert!((0..8).all(|word| (classes[word] == classes[0]) == (word < 4)), "{classes:?}");
    }
}
