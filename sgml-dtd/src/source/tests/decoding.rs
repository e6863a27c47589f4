use std::io::Cursor;

use super::*;
use crate::source::{Decoder, Filled};
use crate::{Excerpts, Location};

const WINDOW: usize = 64 << 10;

/// The text, and each diagnostic as `code line:column`.
fn decode(source: Source, search: &Search) -> (String, Vec<String>) {
    let mut notes = Vec::new();
    let text = source.into_text(search, &mut notes).unwrap();
    let place = |note: &Diagnostic| {
        note.location().map(|at| format!("{} {}:{}", note.code(), at.line(), at.column()))
    };
    (text, notes.iter().map(|note| place(note).unwrap()).collect())
}

fn check(bytes: &[u8], label: &str, text: &str, notes: &[&str]) {
    let search = Search::new().with_encoding(label).unwrap();
    for source in [Source::from_bytes("", bytes), Source::from_reader("", Cursor::new(bytes.to_vec()))] {
        let decoded = decode(source, &search);
        assert!(decoded.0 == text, "{:?}", decoded.0.trim_start_matches('x'));
        assert_eq!(decoded.1, notes);
    }
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn marks_and_declarations_give_the_encoding() {
    check("\u{feff}<é>".as_bytes(), "latin1", "<é>", &[]);
    check(&utf16("\u{feff}<é𝄞\r\n", u16::to_le_bytes), "", "<é𝄞\n", &[]);
    check(&utf16("<é>", u16::to_be_bytes), "", "<é>", &["encoding-assumed 1:1"]);
    check(&utf16("<é>", u16::to_be_bytes), "utf-16", "<é>", &[]);
    check(b"<!ENTITY", "utf-16", "<!ENTITY", &[]);
    check(b"<?xml encoding = 'KOI8-R'?>\xc4\xc1", "", "<?xml encoding = 'KOI8-R'?>да", &[]);
    check(b"<?xml encoding='utf-16'?>", "", "<?xml encoding='utf-16'?>", &["wrong-encoding-declared 1:1"]);
    check(b"<?xml encoding='x'?>", "", "<?xml encoding='x'?>", &["unknown-encoding 1:1"]);
    check(b"<meta charset=koi8-r>\xc4\xc1", "", "<meta charset=koi8-r>да", &[]);
    let wide =
        Source::from_bytes("", b"\xff\xfe\0\0<\0\0\0".to_vec()).into_text(&Search::new(), &mut Vec::new());
    assert_eq!(wide.unwrap_err().diagnostic().code(), "unsupported-encoding");
}

#[test]
fn names_choose_the_encoding() {
    check(b"\x93\xe9", "ISO-8859-1", "\u{93}é", &[]);
    check(b"\x93\xe9", "windows-1252", "“é", &[]);
    check(b"\x82\xff", "cp437", "é\u{a0}", &[]);
    check(b"\x9d\xff", "cp850", "Ø\u{a0}", &[]);
    check(b"\x95\x5c", "sjis", "表", &[]);
    assert_eq!(Search::new().with_encoding("klingon").unwrap_err().kind(), crate::ErrorKind::Usage);
}

#[test]
fn a_guess_or_a_loss_is_reported_at_its_place() {
    check(b"a\r\nb\x93\xe9.", "", "a\nb“é.", &["encoding-assumed 2:2"]);
    check(b"caf\xe9", "", "café", &["encoding-assumed 1:4"]);
    check(b"\xc3\xa9\xc3\xa9\ra\xe9b", "", "éé\naéb", &["mixed-encodings 2:2"]);
    check(b"a\n\xff\xfe.\n\xc3", "utf-8", "a\n��.\n�", &["undecodable-bytes 2:1", "undecodable-bytes 3:1"]);
    check(b"a\n\x95", "sjis", "a\n�", &["undecodable-bytes 2:1"]);
}

#[test]
fn nothing_depends_on_where_a_window_ends() {
    for length in WINDOW - 12..=WINDOW {
        let after = |tail: &[u8]| [&b"x".repeat(length), tail].concat();
        let text = |tail: &str| "x".repeat(length) + tail;
        check(&after("\r\n𝄞\r\r\n\u{1a}a\u{1a}\u{1a}".as_bytes()), "", &text("\n𝄞\n\n\u{1a}a"), &[]);
        check(&after(b"\r\n\r\na\xe9b"), "", &text("\n\naéb"), &["encoding-assumed 3:2"]);
        check(&after(b"\x95\x5c\x95\x5c"), "sjis", &text("表表"), &[]);
    }
}

#[test]
fn a_file_is_judged_whole_and_a_pipe_by_its_first_foreign_text() {
    let bytes = [b"\xc3\xa9", &b"x".repeat(2 * WINDOW)[..], b"\n\xe9 \xe9 "].concat();
    let tree = Tree::new(&[]);
    tree.write("a", &bytes);
    let (text, notes) = decode(Source::from_path(tree.path("a")).unwrap(), &Search::new());
    assert!(text.starts_with("Ã©x") && text.ends_with("x\né é ") && notes == ["encoding-assumed 1:1"]);
    let (text, notes) = decode(Source::from_reader("", Cursor::new(bytes)), &Search::new());
    assert!(text.starts_with("éx") && text.ends_with("x\né é ") && notes == ["mixed-encodings 2:1"]);
}

#[test]
fn joined_files_are_decoded_apart_and_peeking_takes_nothing() {
    let parts = [("a", &b"a\r\n\x1a"[..]), ("b", b""), ("c", b"\xef\xbb\xbf\x0c")];
    let mut source = Source::concatenate(parts.map(|(name, bytes)| Source::from_bytes(name, bytes)).into());
    assert_eq!(source.peek(2).unwrap(), b"a\r");
    let finder = Search::new().for_document(source.origin());
    let (mut decoder, mut text) = (Decoder::new(source, &finder), String::new());
    for expected in [(Filled::Plain, "a", false), (Filled::Mixed, "c", true), (Filled::End, "c", false)] {
        let filled = decoder.fill(&mut text, &mut Vec::new()).unwrap();
        assert_eq!((filled, &**decoder.origin().name(), decoder.started_file()), expected);
    }
    assert_eq!(text, "a\n\u{c}");
}

#[test]
fn excerpts_come_in_any_order_and_long_lines_are_cut() {
    let tree = Tree::new(&[]);
    let lines: String = (1..=100_000).map(|number| format!("é {number}\r\n")).collect();
    tree.write("a", format!("{lines}{}Z{}", "é".repeat(999_999), "y".repeat(500)));
    let mut excerpts = Excerpts::new(&Search::new());
    let mut at = |line, column| excerpts.get(&Location::new(tree.path("a").to_str().unwrap(), line, column));
    for line in [7, 99_999, 99_998, 1, 50_000] {
        assert_eq!(at(line, 3).unwrap().text(), format!("é {line}"));
    }
    let long = at(100_001, 1_000_000).unwrap();
    assert_eq!(
        (long.first_column(), long.text().chars().nth(160), long.is_cut()),
        (999_840, Some('Z'), true)
    );
    assert_eq!(at(100_002, 1), None);
}
