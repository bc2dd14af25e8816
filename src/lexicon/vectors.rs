//! Pretrained word vectors, which tell what a word is like when no list or model has seen it.
//!
//! They are the word pieces of all-MiniLM-L6-v2, reduced by `tools/build_word_vectors.py`. Trained
//! models depend on these very numbers, so other vectors would need a file of their own.

use std::sync::LazyLock;

use super::{Embedded, Walk, open};

/// How many numbers a vector has.
pub const VECTOR_WIDTH: usize = 48;
/// The pieces of a word that needs more than this many say nothing about its meaning.
const MOST_PIECES: usize = 3;

static PIECES: Embedded =
    LazyLock::new(|| open(include_bytes!(concat!(env!("OUT_DIR"), "/word_pieces.fst"))));
static VECTORS: &[u8] = include_bytes!("../../lexicons/word_vectors.bin");

/// The mean vector of a folded word's pieces, in sixths of a level. It is zero for a word that
/// cannot be spelt in a few pieces.
pub fn word_vector(folded: &str) -> [i8; VECTOR_WIDTH] {
    let (mut sum, mut rest) = ([0_i8; VECTOR_WIDTH], folded);
    for count in 1..=MOST_PIECES {
        let Some((length, row)) = longest_piece(if count == 1 { "" } else { "##" }, rest) else {
            break;
        };
        let vector = &VECTORS[row * VECTOR_WIDTH..][..VECTOR_WIDTH];
        sum.iter_mut().zip(vector).for_each(|(sum, &level)| *sum += level as i8);
        rest = &rest[length..];
        if rest.is_empty() {
            return sum.map(|sum| sum * (6 / count) as i8);
        }
    }
    [0; VECTOR_WIDTH]
}

/// The length and the row of the longest piece that starts `text`. A piece from inside a word has
/// the prefix `##`.
fn longest_piece(prefix: &str, text: &str) -> Option<(usize, usize)> {
    let walk = Walk::at_root(&PIECES).step(prefix)?;
    let (mut node, mut output, mut longest) = (PIECES.node(walk.address), walk.output, None);
    for (byte, length) in text.bytes().zip(1..) {
        let Some(transition) = node.find_input(byte).map(|at| node.transition(at)) else { break };
        (node, output) = (PIECES.node(transition.addr), output.cat(transition.out));
        if node.is_final() {
            longest = Some((length, output.cat(node.final_output()).value() as usize));
        }
    }
    longest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_words_have_like_vectors_and_other_scripts_have_none() {
        let likeness = |a: &str, b: &str| -> i32 {
            word_vector(a).into_iter().zip(word_vector(b)).map(|(a, b)| a as i32 * b as i32).sum()
        };
        assert!(likeness("attorney", "solicitor") > 2 * likeness("attorney", "boulevard"));
        assert_ne!(word_vector("plumbers"), [0; VECTOR_WIDTH]);
        assert_eq!(word_vector("москва"), [0; VECTOR_WIDTH]);
    }
}
