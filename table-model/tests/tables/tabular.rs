//! LinuxDoc's `tabular`.

use pretty_assertions::assert_eq;

use crate::support::*;

const PROLOG: &str = r#"<!DOCTYPE doc [<!ELEMENT doc O O (table|tabular)*><!ELEMENT table - - (tabular, caption?)>
    <!ELEMENT tabular - - (#PCDATA|colsep|rowsep|hline|ref)*><!ATTLIST tabular ca CDATA #REQUIRED>
    <!ELEMENT (colsep|rowsep|hline|ref) - O EMPTY><!ATTLIST ref id CDATA #REQUIRED name CDATA "none">
    <!ELEMENT caption - O (#PCDATA)><!ENTITY c "<colsep>"><!ENTITY r "<rowsep>">
    <!SHORTREF map "|" c "@" r><!USEMAP map tabular>]>"#;

#[test]
fn separators_make_the_grid_and_ca_the_look() {
    let table = table(&format!(
        "{PROLOG}<table><tabular ca='|l|p{{3cm}}r'><hline>a|b|c@<hline>@d||<ref id=x name=Ex>@e@<hline></tabular><caption>T</table>"
    ));
    let group = &table.groups()[0];
    assert_eq!(shape(group), ["a | b | c", "d |  | Ex", "e | . | ."]);
    assert_eq!(slots(group, rules), ["rb | b | b", "r | - | -", "r | - | -"]);
    assert_eq!(slots(group, |cell| cell.align().as_str())[0], "left | left | right");
    assert_eq!((frame(&table).as_str(), table.title().unwrap().text()), ("tbl", "T"));
}

#[test]
fn a_row_longer_than_ca_widens_the_table() {
    assert_repair(
        &format!("{PROLOG}<tabular ca=l>a@b|c@d|e</tabular>"),
        &["5 warning column-count"],
        &["a | .", "b | c", "d | e"],
    );
}

#[test]
fn the_separators_work_with_no_dtd() {
    let table =
        table("<!DOCTYPE linuxdoc SYSTEM><table><tabular ca=ll>a|b&verbar;@<tt>c@d</tt>||</tabular></table>");
    assert_eq!(shape(&table.groups()[0]), ["a | b| | .", "c@d |  | "]);
}
