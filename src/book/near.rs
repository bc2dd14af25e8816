//! Finds a word in a text despite one slip: a letter missing, added, wrong, or swapped with the next.

/// In a shorter word, one slip makes too many other words.
const MIN_LETTERS: usize = 4;
/// A shorter word must start a word of the text, for the same reason.
const MIN_LETTERS_INSIDE: usize = 6;

/// A word, cut in two around its middle letter. One slip leaves one of the two parts whole, so only
/// the places where a part occurs need a closer look.
#[derive(Debug, Clone)]
pub struct NearWord {
    word: String,
    head: String,
    tail: String,
    letters: usize,
}

impl NearWord {
    /// Nothing for a short word, or one with a digit: a number that is nearly right is wrong.
    pub fn new(word: &str) -> Option<NearWord> {
        let letters = word.chars().count();
        (letters >= MIN_LETTERS && !word.contains(char::is_numeric)).then(|| NearWord {
            word: word.into(),
            head: word.chars().take(letters / 2).collect(),
            tail: word.chars().skip(letters / 2 + 1).collect(),
            letters,
        })
    }

    pub fn is_in(&self, text: &str) -> bool {
        let starts_at = |at: usize| {
            (self.letters >= MIN_LETTERS_INSIDE || at == 0 || text.as_bytes()[at - 1] == b' ')
                && nearly_starts_with(&text[at..], &self.word)
        };
        // The slip may make what comes before the tail a letter shorter or longer.
        let ends_with_tail_at = |at: usize| {
            let before = text[..at].char_indices().rev().skip(self.letters / 2 - 1);
            before.take(3).any(|(start, _)| starts_at(start))
        };
        occurrences(text, &self.head).any(starts_at)
            || occurrences(text, &self.tail).any(ends_with_tail_at)
    }
}

/// Where `part` starts in `text`, overlaps included.
fn occurrences<'a>(text: &'a str, part: &'a str) -> impl Iterator<Item = usize> + 'a {
    // `contains` is vectorised, and rules out most texts.
    let first = part.chars().next().filter(|_| text.contains(part));
    let starts = first.into_iter().flat_map(|first| text.match_indices(first));
    starts.map(|(at, _)| at).filter(move |&at| text[at..].starts_with(part))
}

fn nearly_starts_with(text: &str, word: &str) -> bool {
    let same: usize =
        text.chars().zip(word.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
    let (text, word) = (&text[same..], &word[same..]);
    let (mut after_text, mut after_word) = (text.chars(), word.chars());
    let firsts = (after_text.next(), after_word.next());
    let (text_rest, word_rest) = (after_text.as_str(), after_word.as_str());
    text.starts_with(word_rest)
        || text_rest.starts_with(word)
        || text_rest.starts_with(word_rest)
        || (after_word.next(), after_text.next()) == firsts
            && after_text.as_str().starts_with(after_word.as_str())
}
