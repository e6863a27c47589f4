//! One mistake gives one message, and the rest of the document keeps its shape.

use pretty_assertions::assert_eq;

use super::*;

const BOOK: &str = "<!ELEMENT d - - (sect+)><!ELEMENT sect - O (title, (para|list)+)>
    <!ELEMENT title - - (#PCDATA|emph)*><!ELEMENT para - O (#PCDATA|emph)*><!ELEMENT emph - - (#PCDATA)>
    <!ELEMENT list - - (item+)><!ELEMENT item - O (para+)>";

#[track_caller]
fn in_section(content: &str, code: &str) -> (String, Diagnostic) {
    let (tagged, fault) = faulty(BOOK, &format!("<d><sect>{content}</d>"), code);
    (tagged["<d><sect>".len()..tagged.len() - "</sect></d>".len()].to_owned(), fault)
}

#[test]
fn a_missing_end_tag_says_where_the_element_starts() {
    let (tagged, fault) = in_section("<title>T</title><para>a\n<emph>b\n<para>c<para>d", "missing-end-tag");
    assert_eq!(tagged, "<title>T</title><para>a\n<emph>b</emph></para><para>c</para><para>d</para>");
    assert_eq!(fault.message(), "</EMPH> is missing before <PARA>");
    assert_eq!(fault.notes()[0].location().unwrap().to_string(), "doc.sgml:3:1");
}

#[test]
fn a_misplaced_element_stays_if_its_parent_is_closed_later() {
    let (tagged, fault) = in_section("<title>T<para>x</para></title><para>a", "misplaced-element");
    assert_eq!(tagged, "<title>T<para>x</para></title><para>a</para>");
    assert_eq!(fault.help(), Some("expected text, </TITLE> or <EMPH>"));
}

#[test]
fn a_missing_required_element_is_stepped_over() {
    let (tagged, fault) = in_section("<para>a<para>b", "missing-element");
    assert_eq!(
        (tagged.as_str(), fault.message()),
        ("<para>a</para><para>b</para>", "<TITLE> must come before <PARA>")
    );
}

#[test]
fn two_elements_in_the_wrong_order_are_one_fault() {
    assert_eq!(
        in_section("<para>a</para><title>T</title><para>b", "missing-element").0,
        "<para>a</para><title>T</title><para>b</para>"
    );
}

#[test]
fn a_missing_start_tag_is_supplied() {
    assert_eq!(in_section("T</title><para>a", "missing-start-tag").0, "<title>T</title><para>a</para>");
    let (tagged, _) = in_section("<title>T</title><list><para>a<item><para>b</list>", "missing-start-tag");
    assert_eq!(tagged, "<title>T</title><list><item><para>a</para></item><item><para>b</para></item></list>");
}

#[test]
fn a_misspelt_element_stands_for_the_near_one() {
    let (tagged, fault) = in_section("<tilte>T</tilte><para>a", "undeclared-element");
    assert_eq!(
        (tagged.as_str(), fault.help()),
        ("<tilte>T</tilte><para>a</para>", Some("did you mean TITLE?"))
    );
    assert_eq!(
        in_section("<tilte>T<emph>e</emph></title><para>a", "undeclared-element").0,
        "<tilte>T<emph>e</emph></tilte><para>a</para>"
    );
    assert_eq!(in_section("<title>T</tilte><para>a", "stray-end-tag").0, "<title>T</title><para>a</para>");
}

#[test]
fn an_undeclared_element_does_not_swallow_what_follows() {
    let (tagged, _) = in_section("<title>T</title><para>a<br>b<para>c<br>", "undeclared-element");
    assert_eq!(tagged, "<title>T</title><para>a<br>b</br></para><para>c<br></br></para>");
}

#[test]
fn crossed_tags_are_one_fault() {
    assert_eq!(
        in_section("<title><emph>T</title></emph><para>a", "missing-end-tag").0,
        "<title><emph>T</emph></title><para>a</para>"
    );
}

#[test]
fn misplaced_text_keeps_its_spaces() {
    let (tagged, _) = in_section("<title>T</title>two words\n and more<para>a", "misplaced-data");
    assert_eq!(tagged, "<title>T</title>two words\n and more<para>a</para>");
}

#[test]
fn a_double_hyphen_in_a_comment_is_one_fault() {
    assert_eq!(
        in_section("<title>T<!-- a -- b -->U</title><para>a", "bad-comment").0,
        "<title>TU</title><para>a</para>"
    );
}

#[test]
fn a_comment_that_is_never_closed_swallows_no_elements() {
    assert_eq!(
        in_section("<title>T<!-- a ></title><para>a", "unclosed-markup").0,
        "<title>T</title><para>a</para>"
    );
}

#[test]
fn a_less_than_sign_in_text_loses_no_words() {
    let parsed =
        parse(&document(BOOK, "<d><sect><title>T</title><para>if a<b then stop, or else go on\n<para>c</d>"));
    assert!(parsed.tagged.contains("a<b then stop, or else go on</para><para>c"), "{}", parsed.tagged);
    assert_eq!(parsed.codes().len(), 1, "{:?}", parsed.findings);
}

#[test]
fn a_tag_that_lacks_its_close_loses_no_words() {
    assert_eq!(
        in_section("<title Two words</title><para>a", "bad-tag").0,
        "<title>Two words</title><para>a</para>"
    );
}

#[test]
fn a_faulty_declaration_brings_no_faults_in_the_instance() {
    assert_eq!(
        faulty("<!ELEMENT d - - (a, b | c)><!ELEMENT a - O EMPTY>", "<d><a>x</d>", "bad-declaration").0,
        "<d><a></a>x</d>"
    );
}
