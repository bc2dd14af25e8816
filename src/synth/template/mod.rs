//! The template engine that writes invented text. `training/conventions/README.md` has its syntax.
//!
//! | job | module |
//! | --- | --- |
//! | read the rule files into sections | `rules`, `syntax` |
//! | draw from the word lists in `training/pools` | `pools` |
//! | expand a rule for one invented person | `expander`, `filter` |
//! | hold the text with its labelled spans | `spanned_text` |

mod expander;
mod filter;
mod pools;
mod rules;
mod spanned_text;
mod syntax;
#[cfg(test)]
mod tests;

pub use expander::Expander;
pub use filter::Filter;
#[cfg(test)]
pub use rules::SECTIONS;
pub use rules::word_list;
pub use spanned_text::SpannedText;
