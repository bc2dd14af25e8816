//! Tokens are in order, are never empty, and their two kinds of offset agree, with any cuts.
#![no_main]

use cardfill::unstable::text::{slice, tokenize_with_cuts};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let cuts: Vec<usize> = bytes.iter().rev().take(3).map(|&byte| byte.into()).collect();
    for cuts in [&[], cuts.as_slice()] {
        let mut done = 0;
        for token in tokenize_with_cuts(&text, cuts) {
            assert!(done <= token.start && token.start < token.end);
            assert_eq!(token.text(&text), slice(&text, token.start, token.end));
            done = token.end;
        }
    }
});
