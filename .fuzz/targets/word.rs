//! The Word reader.

#![no_main]

use sgmlkit_fuzz::{assert_covered, limits};
use table_model::{Options, Source};

const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(COMPOUND_FILE) {
        let options = Options::new().with_parser(sgml_parse::Options::new().with_limits(limits()));
        if let Ok(found) = table_model::read(Source::from_bytes("main", bytes), &options) {
            found.tables().iter().for_each(assert_covered);
        }
    }
});
