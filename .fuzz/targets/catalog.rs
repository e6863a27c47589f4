//! TR 9401 and XML catalogs. The input is the `catalog` beside a document, so it can read only that folder.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use sgml_parse::{Options, Parser, Search};
use tempfile::TempDir;

const DOCUMENT: &str = r#"<!DOCTYPE d PUBLIC "-//A//DTD D//EN" [
<!ENTITY % p PUBLIC "-//A//ENTITIES P//EN" "d.dtd"> %p;
<!ENTITY e SYSTEM "http://a.example/e.sgml"> <!ENTITY f SYSTEM>
]><d>&e;&f;</d>"#;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("d.sgml", DOCUMENT), ("d.dtd", "<!ELEMENT d - - ANY>"), ("e.sgml", "text")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fs::write(FOLDER.path().join("catalog"), bytes).unwrap();
    let options = Options::new().with_search(Search::new().without_system());
    let mut parser = Parser::open(FOLDER.path().join("d.sgml"), &options).unwrap();
    while let Ok(Some(_)) = parser.next_event() {}
});
