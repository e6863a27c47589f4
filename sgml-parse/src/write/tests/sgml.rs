//! Normalized SGML, which must parse to the ESIS of its source.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::Event;
use crate::write::{EsisOptions, EsisWriter, SgmlWriter};

const DTD: &str =
    "<!ELEMENT d O O (p|c|r)+ +(i)><!ELEMENT p O O (#PCDATA|b|e)*><!ELEMENT (b|i) - - (#PCDATA)>
    <!ELEMENT c - - CDATA><!ELEMENT r - - RCDATA><!ELEMENT e - O EMPTY>
    <!ATTLIST b t CDATA #IMPLIED k (One|Two) Two ref CDATA #CONREF><?in dtd>
    <!ENTITY s SDATA '[s]'><!ENTITY c CDATA '<b>\n&x;'><!ENTITY pi PI 'a>b'><!ENTITY t 'x\ny'>
    <!NOTATION n SYSTEM><!ENTITY g SYSTEM 'g' NDATA n><!ENTITY sub SYSTEM 'sub' SUBDOC>
    <!ENTITY tilde '<e>'><!SHORTREF map '~' tilde><!USEMAP map p>";

fn options() -> Options {
    with_files(&[("sub", "<!DOCTYPE s [<!ELEMENT s O O (#PCDATA)>]>inner")])
}

fn each_event(source: &str, options: &Options, mut take: impl FnMut(&Event<'_>)) {
    let mut parser = Parser::from_text(source, options).unwrap();
    while let Some(event) = parser.next_event().unwrap() {
        take(&event);
    }
}

fn normalized(source: &str, options: Options) -> String {
    let mut writer = SgmlWriter::new(Vec::new());
    each_event(source, &options.with_comments(true), |event| writer.event(event).unwrap());
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[track_caller]
fn esis(source: &str) -> String {
    let mut writer = EsisWriter::new(Vec::new(), &EsisOptions::new());
    each_event(source, &options(), |event| {
        assert!(!matches!(event, Event::Diagnostic(fault) if fault.is_error()), "{event:?} in {source}");
        writer.event(event).unwrap();
    });
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn minimization_is_undone_and_the_prolog_is_kept() {
    let source = format!("<!--top-->{}", document(DTD, "<p>A~<b one t='\"&s;'/&t; &#60;/<c>&t;<</c>"));
    let instance =
        "<d>\n<p><!USEMAP #EMPTY>A<e><b k=\"one\" t=\"&#34;&s;\">x\ny &#60;</b></p>\n<c>&t;<</c>\n</d>\n";
    assert_eq!(normalized(&source, options()), format!("<!--top-->\n{}", document(DTD, instance)));
}

#[test]
fn overrides_go_into_the_subset() {
    let source = document("<!ENTITY % m '(b)'><!ELEMENT d O O %m;>", "<d>text");
    let written = normalized(&source, options().with_parameter("m", "(#PCDATA)"));
    assert_eq!(esis(&written), "(D\n-text\n)D\nC\n");
}

#[test]
fn xml_stays_xml() {
    let source =
        "<?xml version='1.0'?><!DOCTYPE D [<!ELEMENT D ANY><!ELEMENT e EMPTY>]><D>\n&lt;<e/><?a b?>\n</D>";
    let after_declaration = |esis: String| esis[esis.find("(D").unwrap()..].to_owned();
    assert_eq!(after_declaration(esis(&normalized(source, options()))), after_declaration(esis(source)));
}

const SCRAPS: [&str; 27] = [
    "\n",
    "\n",
    "\n",
    "a",
    " ",
    "~",
    "&#126;",
    "&#13;",
    "&#10;",
    "&#9;",
    "<?p>",
    "<!--c-->",
    "&s;",
    "&c;",
    "&pi;",
    "&t;",
    "&g;",
    "&sub;",
    "]]&#62;",
    "<i>\n\nx\n\n</i>",
    "<i></i>",
    "<b t='&#10;&s;'>\n</b>",
    "<b ref=x>",
    "<![CDATA[<b>\n]]>",
    "<p>",
    "<c>\n\n&s;\n\n</c><p>",
    "<r>\n&#60;/r>&s;\n\n</r><p>",
];

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_esis_is_unchanged(scraps in prop::collection::vec(prop::sample::select(&SCRAPS[..]), 0..12)) {
        let source = format!("<?first>{}", document(DTD, &format!("<?last><p>{}", scraps.concat())));
        let written = normalized(&source, options());
        prop_assert_eq!(esis(&written), esis(&source), "{}", written);
    }
}
