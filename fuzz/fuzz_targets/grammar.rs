//! Any rule file or DTD is read or refused.
#![no_main]

use cardfill::unstable::annotate::Dtd;
use cardfill::unstable::contact::contact_grammar;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let _ = contact_grammar(&text);
    let _ = Dtd::parse(&text);
});
