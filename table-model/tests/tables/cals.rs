//! Valid CALS tables: placement, inheritance, widths and styles.

use pretty_assertions::assert_eq;
use table_model::{Length, Profile, Section, Styles};

use crate::support::*;

#[test]
fn entries_are_placed_by_span_then_start_then_name_then_order() {
    let text = named_columns(
        4,
        "<spanspec spanname=a namest=b nameend=c><tbody>
         <row><entry spanname=a namest=a colname=d>span<entry>next
         <row><entry namest=b nameend=c colname=a morerows=1>start
         <row><entry>left<entry>right
         <row><entry colname=c>name<entry>after",
    );
    let rows = [". | span | < | next", ". | start | < | .", "left | ^ | ^ | right", ". | . | name | after"];
    assert_repair(&text, &[], &rows);
}

#[test]
fn a_name_of_digits_is_no_column_number() {
    let text = format!(
        "{CALS}<table><tgroup cols=2><colspec colname=2><colspec colname=1><tbody><row><entry colname=1>x</table>"
    );
    assert_repair(&text, &[], &[". | x"]);
}

#[test]
fn the_foot_is_shown_last_and_only_the_head_has_headers() {
    let table = table(&named_columns(1, "<thead><row><entry>h<tfoot><row><entry>f<tbody><row><entry>b"));
    let group = &table.groups()[0];
    let sections: Vec<_> = group.rows().iter().map(|row| row.section()).collect();
    assert_eq!(sections, [Section::Head, Section::Body, Section::Foot]);
    let shown = slots(group, |cell| {
        format!("{} {} {} {}", cell.text(), cell.is_header(), cell.valign().as_str(), rules(cell))
    });
    assert_eq!(shown, ["h true bottom b", "b false top b", "f false top -"]);
}

#[test]
fn rules_follow_their_chains_from_the_first_column_and_top_row() {
    let table = table(&format!(
        "{CALS}<table colsep=00 rowsep=0><tgroup cols=4 rowsep=010>
         <colspec colname=a colsep=2><colspec colname=b rowsep=0><colspec colname=c><colspec colname=d>
         <spanspec spanname=s namest=a nameend=b colsep=0 rowsep=0><tbody>
         <row><entry><entry><entry colsep=1 rowsep=0>
         <row rowsep=1><entry spanname=s>
         <row><entry spanname=s>
         <row><entry namest=a nameend=b morerows=1>
         <row rowsep=0><entry>
         <tgroup cols=2><tbody><row><entry><entry rowsep=1 colsep=1></table>"
    ));
    let first = ["rb | - | r | b", "b | < | b | b", "- | < | b | b", "rb | < | b | b", "^ | ^ | - | -"];
    assert_eq!(slots(&table.groups()[0], rules), first);
    assert_eq!(slots(&table.groups()[1], rules), ["- | -"]);
}

#[test]
fn alignment_follows_its_chain_and_a_named_span_is_centred() {
    let table = table(&format!(
        "{CALS}<table><tgroup cols=3 char=',' charoff=20>
         <colspec colname=a><colspec colname=b align=right char='.'><colspec colname=c charoff=70>
         <spanspec spanname=ab namest=a nameend=b><spanspec spanname=bc namest=b nameend=c char=':'><tbody>
         <row><entry><entry char=''><entry align=char>
         <row><entry spanname=ab><row><entry spanname=bc></table>"
    ));
    let shown = slots(&table.groups()[0], |cell| {
        format!(
            "{} {} {}",
            cell.align().as_str(),
            cell.align_char().unwrap_or('_'),
            cell.char_offset_percent()
        )
    });
    assert_eq!(
        shown,
        ["left , 20 | right _ 20 | char , 70", "center , 20 | < | left , 70", "left , 20 | right : 20 | <"]
    );
}

#[test]
fn valign_comes_from_the_entry_the_row_or_the_section() {
    let table =
        table(&named_columns(2, "<tbody valign=middle><row><entry valign=top><row valign=bottom><entry>"));
    assert_eq!(slots(&table.groups()[0], |cell| cell.valign().as_str()), ["top | middle", "bottom | bottom"]);
}

#[test]
fn values_that_the_dtd_defaults_count_as_written() {
    let table = table(
        "<!DOCTYPE table [<!ELEMENT table - - (tgroup)><!ELEMENT tgroup O O (row+)><!ELEMENT row - O (entry+)>
         <!ELEMENT entry - O (#PCDATA)><!ATTLIST table frame CDATA sides>
         <!ATTLIST entry align (left|right) right colsep (yes|no|maybe) no>]>
         <table><row><entry>a<entry maybe left>b<entry>c</table>",
    );
    assert_eq!(frame(&table), "lr");
    let shown = slots(&table.groups()[0], |cell| format!("{} {}", cell.align().as_str(), rules(cell)));
    assert_eq!(shown, ["right - | left r | right -"]);
}

#[test]
fn each_frame_keyword_gives_its_lines() {
    for (attribute, lines) in [
        ("", "tblr"),
        ("all", "tblr"),
        ("none", ""),
        ("top", "t"),
        ("bottom", "b"),
        ("topbot", "tb"),
        ("sides", "lr"),
    ] {
        assert_eq!(
            frame(&table(&format!("{CALS}<table {attribute}><tgroup cols=1><tbody><row><entry></table>"))),
            lines
        );
    }
}

#[test]
fn widths_are_shares_points_or_both() {
    for (text, share, points) in [
        ("", Some(1.0), None),
        ("*", Some(1.0), None),
        (" 2.5* ", Some(2.5), None),
        ("10", None, Some(10.0)),
        ("28.25", None, Some(28.25)),
        ("2*+1.5", Some(2.0), Some(1.5)),
        ("2PI", None, Some(24.0)),
        ("0.5in", None, Some(36.0)),
        ("2.54cm", None, Some(72.0)),
        ("25.4Mm", None, Some(72.0)),
        ("2*+3pt", Some(2.0), Some(3.0)),
        ("3 + *", Some(1.0), Some(3.0)),
    ] {
        let table = table(&format!(
            "{CALS}<table><tgroup cols=1><colspec colwidth='{text}'><tbody><row><entry></table>"
        ));
        let width = table.groups()[0].columns()[0].width();
        let fixed = width.fixed().map(|fixed| {
            if let Length::Points(points) = fixed { (points * 100.0).round() / 100.0 } else { -1.0 }
        });
        assert_eq!((width.share(), fixed), (share, points), "{text}");
    }
}

#[test]
fn colspecs_in_a_head_replace_the_whole_set_there() {
    let table = table(&format!(
        "{CALS}<table><tgroup cols=2 align=center><colspec colname=a colwidth='3*' align=right><colspec colname=b align=right>
         <thead><colspec colname=b colwidth='2*'><row><entry colname=b>head
         <tbody><row><entry colname=b>body</table>"
    ));
    let group = &table.groups()[0];
    assert_eq!(shape(group), ["head | .", ". | body"]);
    assert_eq!(slots(group, |cell| cell.align().as_str()), ["center | center", "right | right"]);
    assert_eq!(group.columns()[0].width().share(), Some(3.0));
    let shares: Vec<_> =
        group.section_widths(Section::Head).unwrap().iter().map(|width| width.share()).collect();
    assert_eq!(shares, [Some(2.0), Some(1.0)]);
}

#[test]
fn an_entrytbl_is_a_cell_that_passes_in_all_but_valign() {
    let table = table(&format!(
        "{CALS}<table rowsep=0><tgroup cols=2><colspec colname=a><colspec colname=b align=right><tbody valign=bottom>
         <row><entrytbl colname=b cols=2><colspec colname=b><tbody><row><entry colname=b>x<entry>y<row><entry>z</entrytbl></table>"
    ));
    assert_eq!(shape(&table.groups()[0]), [". | "]);
    let inner = &table.groups()[0].cells()[1].tables()[0];
    assert_eq!((inner.name(), frame(inner).as_str()), ("entrytbl", ""));
    let shown = slots(&inner.groups()[0], |cell| {
        format!("{} {} {} {}", cell.text(), cell.align().as_str(), cell.valign().as_str(), rules(cell))
    });
    assert_eq!(shown, ["x right top r | y right top -", "z right top r |  right top -"]);
}

#[test]
fn the_attributes_for_writers_are_kept() {
    let table = table(&format!(
        "{CALS}<table land pgwide=0 tabstyle=wide tocentry=0><tgroup cols=2 tgroupstyle=plain><tbody><row><entry rotate=1><entry></table>"
    ));
    assert_eq!((table.is_landscape(), table.page_wide(), table.is_toc_entry()), (true, Some(true), false));
    assert_eq!((table.style(), table.groups()[0].style()), (Some("WIDE"), Some("PLAIN")));
    assert_eq!(slots(&table.groups()[0], |cell| cell.is_rotated()), ["true | false"]);
}

#[test]
fn a_style_stands_for_a_missing_attribute() -> Result<(), table_model::Error> {
    let styles = Styles::new()
        .with_table(Some("open"), "frame", "none")?
        .with_table(None, "frame", "topbot")?
        .with_group(None, "colsep", "0")?
        .with_group(Some("sums"), "align", "right")?;
    let options = options().with_styles(styles);
    let look = |table: &str, group: &str| {
        let text = format!("{CALS}<table {table}><tgroup cols=2 {group}><tbody><row><entry><entry></table>");
        let table = read_with(&text, &options).into_tables().remove(0);
        let cell = &table.groups()[0].cells()[0];
        format!("{} {} {}", frame(&table), rules(cell), cell.align().as_str())
    };
    assert_eq!(look("colsep=1 tabstyle=unknown", ""), "tb - left");
    assert_eq!(look("tabstyle=open", "tgroupstyle=sums colsep=1"), " r right");
    assert_eq!(look("tabstyle=open frame=top", "tgroupstyle=sums align=center"), "t - center");
    for (attribute, value) in [("frame", "round"), ("align", "left"), ("colsep", "thick")] {
        assert_eq!(
            Styles::new().with_table(None, attribute, value).unwrap_err().diagnostic().code(),
            "bad-style"
        );
    }
    Ok(())
}

#[test]
fn the_exchange_profile_lists_each_use_of_full_cals() {
    let text = format!(
        "{XML}<doc><chart orient='land' security='u'>
         <tgroup cols='2' char='.' tgroupstyle='s'>
         <colspec colname='a' colwidth='1*+2pt'/><colspec colname='b' char=':'/>
         <spanspec spanname='s' namest='a' nameend='b'/>
         <thead><colspec/><row><entry rotate='1'/></row></thead>
         <tfoot><row><entry spanname='s'><para/></entry></row></tfoot>
         <tbody><row><entry charoff='10'/><entry char=','/></row>
         <row><entry charoff='20'/><entrytbl cols='1'><tbody><row><entry/></row></tbody></entrytbl></row></tbody>
         </tgroup></chart><table><graphic/></table></doc>"
    );
    let listed = |options| -> Vec<_> {
        let faults = check_with(&text, &options).into_iter().filter(|fault| fault.code() == "not-exchange");
        faults
            .map(|fault| format!("{} {}", fault.location().unwrap().line(), fault.subject().unwrap()))
            .collect()
    };
    assert_eq!(listed(options()), [""; 0]);
    let expected = [
        "1 chart",
        "1 the attribute orient",
        "1 the attribute security",
        "2 char on a tgroup",
        "2 the attribute tgroupstyle",
        "3 a mixed width",
        "4 spanspec",
        "5 a colspec in a head or foot",
        "5 the attribute rotate",
        "6 tfoot",
        "6 the attribute spanname",
        "6 para in an entry",
        "7 a second char in one column",
        "8 a second charoff in one column",
        "8 entrytbl",
        "9 a table of graphics",
    ];
    assert_eq!(listed(options().with_profile(Profile::Exchange)), expected);
}

#[test]
fn the_exchange_profile_knows_the_dtd_s_own_security_attributes() {
    let prolog = CALS.replace('>', r#" [<!ENTITY % secur "clearance CDATA #IMPLIED">]>"#);
    let text =
        format!("{prolog}<table><tgroup cols=1><tbody>\n<row clearance=top><entry align=left></table>");
    assert_eq!(
        summary(&check_with(&text, &options().with_profile(Profile::Exchange))),
        ["2 error not-exchange"]
    );
}
