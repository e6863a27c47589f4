//! Random tables, most of them faulty: no text is lost, and the cells tile the grid.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use table_model::Table;

use crate::support::*;

const ENTRIES: &[&str] = &[
    "",
    "",
    "",
    "",
    "colname=a",
    "colname=c",
    "colname=z",
    "namest=a nameend=c",
    "namest=d nameend=b",
    "namest=b",
    "nameend=c",
    "spanname=s",
    "spanname=z",
    "namest=b nameend=e",
];
const SPECS: &[&str] = &[
    "<colspec colname=a>",
    "<colspec colname=b>",
    "<colspec colname=c colwidth=x>",
    "<colspec colname=d colnum=4>",
    "<colspec colname=e colnum=7>",
    "<colspec colnum=1>",
];
const HTML_SPANS: &[&str] = &["1", "1", "1", "2", "3", "0", "9"];

/// Sections of rows of cells, in which `@` stands for a text.
fn sections(cell: impl Strategy<Value = String>, row: &'static str) -> impl Strategy<Value = String> {
    let rows = vec(vec(cell, 1..6).prop_map(move |cells| format!("\n{row}{}", cells.concat())), 1..5);
    vec(rows, 1..4).prop_map(|sections| {
        let names = &["<thead>", "<tfoot>", "<tbody>"][3 - sections.len()..];
        names.iter().zip(sections).map(|(name, rows)| format!("{name}{}", rows.concat())).collect()
    })
}

fn cals() -> impl Strategy<Value = String> {
    let entry = (select(ENTRIES), select(&[0, 0, 0, 1, 2, 9][..]))
        .prop_map(|(place, more)| format!("<entry {place} morerows={more}>@").replace(" morerows=0", ""));
    (0..6, vec(select(SPECS), 0..6), sections(entry, "<row>")).prop_map(|(cols, specs, sections)| {
        format!(
            "{CALS}<table><tgroup cols={cols}>{}<spanspec spanname=s namest=b nameend=c>{sections}</table>",
            specs.concat()
        )
    })
}

fn html() -> impl Strategy<Value = String> {
    let cell = (select(HTML_SPANS), select(HTML_SPANS))
        .prop_map(|(across, down)| format!("<td colspan={across} rowspan={down}>@"));
    (select(&[RFC1942, "<!DOCTYPE html>", "<html>"][..]), sections(cell, "<tr>"))
        .prop_map(|(prolog, sections)| format!("{prolog}<table>{sections}</table>"))
}

/// Tags in any order, which no DTD allows.
fn jumble() -> impl Strategy<Value = String> {
    const TAGS: &[&str] = &[
        "<table>",
        "</table>",
        "<tgroup cols=2>",
        "</tgroup>",
        "<tbody>",
        "<thead>",
        "<row>",
        "<row>",
        "</row>",
        "<entry>@",
        "<entry>@",
        "<entry morerows=1>@",
        "<entrytbl cols=1>",
        "</entrytbl>",
        "<colspec>",
        "<tr>",
        "<td rowspan=2>@",
    ];
    vec(select(TAGS), 0..25).prop_map(|tags| {
        format!(
            "{CALS}<table><tgroup cols=2><tbody><row>{}",
            tags.concat().replace("</table>", "</table><table><tgroup cols=1><tbody><row>")
        )
    })
}

/// Checks the tiling, and gathers the words.
fn words(table: &Table, all: &mut Vec<String>) {
    let mut contents = vec![table.notes()];
    for group in table.groups() {
        let mut covered = BTreeMap::new();
        for cell in group.cells() {
            for slot in cell.rows().flat_map(|row| cell.columns().map(move |column| (row, column))) {
                assert!(covered.insert(slot, cell).is_none(), "{slot:?} is covered twice");
                assert!(std::ptr::eq(group.cell_at(slot.0, slot.1).unwrap(), cell));
                assert_eq!(group.rows()[slot.0].section(), group.rows()[cell.row()].section());
            }
            contents.push(cell.content());
        }
        assert_eq!(covered.len(), group.rows().len() * group.columns().len());
    }
    for content in contents {
        all.extend(content.text().split(['w', ' ']).filter(|word| !word.is_empty()).map(str::to_owned));
        content.tables().iter().for_each(|inner| words(inner, all));
    }
}

fn keeps_every_word(template: &str) -> Result<(), TestCaseError> {
    let count = template.matches('@').count();
    let text =
        (0..count).fold(template.to_owned(), |text, index| text.replacen('@', &format!("w{index:03}"), 1));
    let found = read(&text);
    let mut kept = Vec::new();
    found.tables().iter().for_each(|table| words(table, &mut kept));
    kept.sort();
    prop_assert_eq!(kept, (0..count).map(|index| format!("{index:03}")).collect::<Vec<_>>());
    let mut checked = check_with(&text, &options());
    checked.retain(|fault| fault.code() != "tables-only");
    prop_assert_eq!(checked, found.diagnostics());
    Ok(())
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(9503), failure_persistence: None, cases: 200, ..Config::default() })]

    #[test]
    fn faulty_cals_tables_keep_every_word(template in cals()) {
        keeps_every_word(&template)?;
    }

    #[test]
    fn faulty_html_tables_keep_every_word(template in html()) {
        keeps_every_word(&template)?;
    }

    #[test]
    fn jumbled_tags_keep_every_word(template in jumble()) {
        keeps_every_word(&template)?;
    }
}
