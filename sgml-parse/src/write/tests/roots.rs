//! Sources that are not one element, and output that is too long for the buffer.

use std::io;

use super::*;
use crate::write::may_hold_several_documents;
use crate::{Limit, Limits, Source};

#[test]
fn several_documents_go_under_one_root() {
    let source = [document(MIXED, "<d>a</d>"), "<!--b-->".into(), document(MIXED, "<d>c")].concat();
    assert_xml(&source, "<documents>\n<d>a</d>\n<!--b-->\n<d>c</d>\n</documents>", &[]);
}

#[test]
fn a_long_first_document_waits_only_if_more_are_expected() {
    for length in [100_000, 5_000_000] {
        let text = "x".repeat(length);
        let source = document(MIXED, &format!("<d>{text}</d>")) + &document(MIXED, "<d>b</d>");
        let waited = convert_with(&source, with_files(&[]), &XmlOptions::new(), true);
        assert!(waited.xml == format!("<documents>\n<d>{text}</d>\n<d>b</d>\n</documents>"));
        let streamed = convert(&source, &XmlOptions::new());
        assert!(streamed.xml == format!("<d>{text}<d>b</d></d>"));
        assert_eq!(streamed.codes, ["content-after-root"]);
    }
}

#[test]
fn what_follows_the_root_goes_inside_it() {
    let source = document(MIXED, "<d>a</d><!--b-->c<b>e</b>");
    assert_xml(&source, "<d>a\n<!--b-->c<b>e</b></d>", &["content-after-root"]);
}

#[test]
fn a_fragment_is_wrapped_unless_it_is_one_element() {
    assert_xml("<p>a</p>\n", "<p>a</p>", &[]);
    assert_xml("<p>a</p><p>b</p>c", "<documents>\n<p>a</p>\n<p>b</p>c</documents>", &[]);
    assert_xml("", "<documents>\n</documents>", &[]);
}

#[test]
fn a_parse_that_stops_is_closed() {
    let options = with_files(&[]).with_limits(Limits::new().with(Limit::ElementDepth, 2));
    let xml = convert_with(&document(MIXED, "<d>a<b>b<b><b>c"), options, &XmlOptions::new(), false).xml;
    assert!(xml.starts_with("<d>a<b>b") && xml.contains("<!-- the conversion stopped here -->"), "{xml}");
    assert!(xml.ends_with("</b></d>"), "{xml}");
}

#[derive(Default)]
struct LargestWrite(usize);

impl io::Write for LargestWrite {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.max(bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn output_leaves_in_small_pieces() {
    let source = document(MIXED, &format!("<d>{}", "<b></b>".repeat(100_000)));
    let mut parser = Parser::from_text(source, &with_files(&[])).unwrap();
    let mut writer = XmlWriter::new(LargestWrite::default(), &XmlOptions::new());
    while let Some(event) = parser.next_event().unwrap() {
        writer.event(&event).unwrap();
    }
    assert!(writer.finish().unwrap().0 < 70_000);
}

#[test]
fn a_look_at_a_file_tells_whether_documents_may_follow() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let may_follow = |text: &str| {
        std::fs::write(file.path(), text).unwrap();
        may_hold_several_documents(&Source::from_path(file.path()).unwrap())
    };
    assert!(!may_follow("<?xml version='1.0'?><!DOCTYPE d><d>!?</d>"));
    assert!(may_follow("<d>") && may_follow("<!DOCTYPE d><d/><?xml version='1.0'?><d/>"));
    for padding in 65_505..65_530 {
        assert!(may_follow(&format!("<!DOCTYPE d>{}<!doctype", " ".repeat(padding))));
        assert!(!may_follow(&format!("{}<!doctype d>", " ".repeat(padding + 12))));
    }
    assert!(may_hold_several_documents(&Source::from_reader("pipe", io::empty())));
}
