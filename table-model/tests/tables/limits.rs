//! Input that would cost too much is refused, by the name of the limit.

use pretty_assertions::assert_eq;
use table_model::{Checker, ErrorKind, Found, Limit, Limits, Options, Reader, Source};

use crate::support::*;

fn lowered(limit: Limit, value: u64) -> Options {
    options().with_parser(parser_options().with_limits(Limits::new().with(limit, value)))
}

fn refusal(text: &str, options: &Options) -> ErrorKind {
    table_model::read(Source::from_text("in", text), options).unwrap_err().kind()
}

#[test]
fn too_many_columns_are_refused_however_they_come() {
    for text in [
        format!("{CALS}<table><tgroup cols=2000000000><tbody><row><entry></table>"),
        format!("{CALS}<table><tgroup cols={}><tbody><row><entry></table>", "9".repeat(30)),
        format!("{CALS}<table><tgroup cols=1><colspec colnum={}><tbody><row><entry></table>", "9".repeat(30)),
        format!("{RFC1942}<table><tr><td><td colspan={}></table>", "9".repeat(30)),
        format!("{RFC1942}<table><colgroup span=2000000000><tr><td></table>"),
        format!("<table><tr>{}</table>", "<td colspan=1000>".repeat(17)),
    ] {
        assert_eq!(refusal(&text, &options()), ErrorKind::Limit(Limit::Columns), "{text}");
    }
}

#[test]
fn a_page_s_spans_are_cut_down_as_in_a_browser() {
    let table = table("<table><tr><td colspan=2000000000 rowspan=2000000000>a</table>");
    assert_eq!((table.groups()[0].rows().len(), table.groups()[0].columns().len()), (1, 1000));
}

#[test]
fn slots_count_across_the_groups_of_a_table_but_not_in_a_check() {
    let group = "<tgroup cols=10><tbody><row><entry><row><entry>";
    let (one, two) =
        (format!("{CALS}<table>{group}</table>"), format!("{CALS}<table>{group}{group}</table>"));
    let options = lowered(Limit::GridSlots, 30);
    assert_eq!(read_with(&one.repeat(2), &options).tables().len(), 2);
    assert_eq!(refusal(&two, &options), ErrorKind::Limit(Limit::GridSlots));
    assert_eq!(check_with(&two, &options), []);
}

#[test]
fn a_check_counts_the_slots_that_spans_cover() {
    let wide = named_columns(20, &format!("<tbody>{}", "<row><entry namest=a nameend=t>".repeat(20)));
    let (tall, rest) = ("<entry morerows=20>".repeat(20), "<row><entry>".repeat(20));
    for text in [wide, named_columns(1, &format!("<tbody><row><entry>{tall}{rest}"))] {
        let mut faults =
            Checker::new(Source::from_text("in", text), &lowered(Limit::GridSlots, 100)).unwrap();
        assert_eq!(faults.next().unwrap().unwrap_err().kind(), ErrorKind::Limit(Limit::GridSlots));
        assert!(faults.next().is_none());
    }
}

#[test]
fn deep_pages_are_refused() {
    assert_eq!(refusal(&"<table><tr><td>".repeat(65), &options()), ErrorKind::Limit(Limit::TableDepth));
    let deep = format!("<html>{}", "<span>".repeat(200));
    assert_eq!(refusal(&deep, &lowered(Limit::ElementDepth, 100)), ErrorKind::Limit(Limit::ElementDepth));
}

#[test]
fn formatting_that_multiplies_is_refused() {
    let open: String = (0..500).map(|index| format!("<b id={index}>")).collect();
    let text = format!("<html><p>{open}{}", "<p>x".repeat(500));
    assert_eq!(refusal(&text, &options()), ErrorKind::Limit(Limit::Amplification));
}

#[test]
fn what_came_before_a_refusal_is_still_given() {
    let (good, bad) =
        (named_columns(1, "<tbody><row><entry>"), named_columns(1, "<tbody><row><entry colname=z>"));
    let source = Source::from_text("in", format!("{good}{}", bad.repeat(3)));
    let shown = Reader::new(source, &lowered(Limit::Messages, 1)).unwrap().map(|found| match found {
        Ok(Found::Diagnostic(fault)) => fault.code(),
        Ok(_) => "table",
        Err(refusal) => refusal.diagnostic().code(),
    });
    assert_eq!(shown.collect::<Vec<_>>(), ["table", "unknown-column", "table", "limit-exceeded"]);
}

#[test]
fn a_check_gets_through_any_number_of_attributes_outside_tables() {
    let elements: String = (0..20_000).map(|n| format!("<d id=element{n}></d>")).collect();
    let text = format!(
        "<!DOCTYPE d [<!ELEMENT d - - (d*)><!ATTLIST d id ID #IMPLIED>]><d>{elements}<d id=element7></d></d>"
    );
    let checker =
        table_model::Checker::new(table_model::Source::from_text("ids", text), &table_model::Options::new());
    assert_eq!(checker.unwrap().map(|fault| fault.unwrap().code()).collect::<Vec<_>>(), ["duplicate-id"]);
}
