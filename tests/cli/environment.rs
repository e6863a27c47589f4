//! The variables that say where entities are found.

use std::fs;

use crate::{sgmlkit, text};

#[test]
fn each_variable_is_honoured_and_xml_catalogs_come_last() {
    let folder = tempfile::tempdir().unwrap();
    let xml_catalog = "<catalog><public publicId='-//A//TEXT One//EN' uri='wrong'/><public publicId='-//A//TEXT Two//EN' uri='two'/></catalog>";
    let document = "<!DOCTYPE d [<!ELEMENT d - - ANY><!ENTITY a PUBLIC '-//A//TEXT One//EN'>
        <!ENTITY b PUBLIC '-//A//TEXT Two//EN' 'http://example.invalid/b'><!ENTITY c SYSTEM 'three'>]><d>&a;&b;&c;</d>";
    for (name, content) in [
        ("sgml.cat", &b"PUBLIC '-//A//TEXT One//EN' one"[..]),
        ("xml.cat", xml_catalog.as_bytes()),
        ("one", b"1"),
        ("two", b"2"),
        ("three", b"\xc4\xc1"),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let mut command = sgmlkit();
    command
        .env("SGML_CATALOG_FILES", folder.path().join("sgml.cat"))
        .env("XML_CATALOG_FILES", folder.path().join("xml.cat"));
    command.env("SGML_SEARCH_PATH", folder.path()).env("SP_ENCODING", "koi8-r");
    let output = command.args(["xml", "-"]).write_stdin(document).unwrap();
    assert!(text(&output.stdout).ends_with("<d>12да</d>\n") && output.stderr.is_empty(), "{output:?}");
}
