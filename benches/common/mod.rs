//! What the contact benchmarks share.

use std::path::Path;

use cardfill::unstable::contact::{Example, read_examples};
use cardfill::unstable::train::contacts::written_examples;

/// The arguments after `--`, without the flag that cargo adds.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

/// The examples of a file, or without one the committed ones.
pub fn examples(path: Option<&String>) -> cardfill::Result<Vec<Example>> {
    path.map_or_else(|| Ok(written_examples()), |path| read_examples(Path::new(path)))
}
