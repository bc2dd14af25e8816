//! Any rule file is read or refused.
#![no_main]

use cardfill::unstable::contact::contact_grammar;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = contact_grammar(&String::from_utf8_lossy(bytes));
});
