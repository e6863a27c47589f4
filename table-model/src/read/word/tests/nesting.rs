//! Where cells, rows and tables begin and end.

use super::*;

#[test]
fn rows_form_a_table_up_to_any_other_paragraph() {
    let mut file = doc();
    file.text("before\r")
        .row(&["a", ""], &even(2))
        .row(&["b", "c"], &even(2))
        .text("\r")
        .row(&["d"], &even(1));
    assert_eq!(file.shape(), "a| / b|c + d");
    let lines: Vec<_> = file.tables_with(&[]).iter().map(|table| table.location().line()).collect();
    assert_eq!(lines, [2, 9]);
}

#[test]
fn a_row_holds_63_cells() {
    let table = doc().row(&["x"; 63], &even(63)).table();
    assert_eq!(each(&table, Cell::column), (0..63).collect::<Vec<_>>());
}

#[test]
fn a_section_mark_ends_a_paragraph_and_a_page_break_does_not() {
    assert_eq!(doc().row(&["a"], &even(1)).text("x\x0C").row(&["b\x0Cc"], &even(1)).shape(), "a + b\nc");
}

#[test]
fn cells_mix_paragraphs_and_tables() {
    let mut file = doc();
    file.text("a\r").pap(&depth(1)).inner_row(2, &["b", "c"]).inner_row(2, &["d", "e"]);
    file.text("\r").pap(&depth(1)).inner_row(2, &["f"]).cell("g").row(&["h"], &even(2));
    assert_eq!(file.shape(), "p(a){b|c / d|e}{f}p(g)|h");
    assert_eq!(each(&file.table(), |cell| cell.text().to_owned()), ["a g", "h"]);
}

#[test]
fn depth_jumps_where_a_cell_begins_with_a_table() {
    assert_eq!(doc().inner_row(3, &["a"]).inner_row(2, &[""]).row(&[""], &even(1)).shape(), "{{a}}");
}

#[test]
fn an_amount_is_added_to_the_depth() {
    let mut file = doc();
    let less = sprm(0x664A, &(-1_i32).to_le_bytes());
    file.text("a\x07").pap(&depth(2)).pap(&less).end_row(&even(1)).text("b\r").pap(&depth(1)).pap(&less);
    assert_eq!(file.shape(), "a");
}

/// The tables of two rows, where each has sprms on its first paragraph and on its mark.
fn two_rows(first: [&[u8]; 2], second: [&[u8]; 2]) -> String {
    let mut file = doc();
    for (text, [paragraph, row]) in [("a", first), ("b", second)] {
        file.cell(text).pap(paragraph).end_row(&even(1)).pap(row);
    }
    file.shape()
}

fn valued(code: u16, value: u8) -> Vec<u8> {
    let size = [1, 1, 2, 4, 2, 2][usize::from(code >> 13)];
    sprm(code, &[value, 0, 0, 0][..size])
}

#[test]
fn rows_that_differ_in_style_direction_or_position_are_two_tables() {
    for code in
        [0x7469, 0x563A, 0x560B, 0x5664, 0x360D, 0x3465, 0x940E, 0x940F, 0x9410, 0x9411, 0x941E, 0x941F]
    {
        let (one, zero) = (valued(code, 1), valued(code, 0));
        assert_eq!(two_rows([&[], &[]], [&[], &one]), "a + b", "{code:X}");
        assert_eq!(two_rows([&[], &one], [&[], &one]), "a / b", "{code:X}");
        assert_eq!(two_rows([&[], &[]], [&[], &zero]), "a / b", "{code:X}");
    }
    assert_eq!(two_rows([&[], &valued(0x560B, 1)], [&[], &valued(0x5664, 1)]), "a / b");
}

#[test]
fn frames_part_only_rows_with_no_position() {
    let floats = valued(0x940E, 1);
    for code in
        [0x261B, 0x8418, 0x8419, 0x841A, 0x442B, 0x442C, 0x2423, 0x842F, 0x842E, 0x2430, 0x2462, 0x443A]
    {
        let frame = valued(code, 1);
        assert_eq!(two_rows([&[], &[]], [&frame, &[]]), "a + b", "{code:X}");
        assert_eq!(two_rows([&frame, &[]], [&frame, &[]]), "a / b", "{code:X}");
        assert_eq!(two_rows([&[], &floats], [&frame, &floats]), "a / b", "{code:X}");
    }
}

#[test]
fn deleted_rows_are_dropped_and_so_is_a_table_of_them() {
    let mut file = doc();
    file.row(&["a"], &even(1)).row(&["b", "c"], &even(2)).chp(DELETED).row(&["d"], &even(1)).text("\r");
    assert_eq!(file.row(&["e"], &even(1)).chp(DELETED).shape(), "a / d");
}

#[test]
fn cells_with_no_row_mark_form_a_row() {
    for ending in ["", "\r"] {
        let mut file = doc();
        file.row(&["a"], &define(&[0, 1440], &[])).cell("b").text("c\r").pap(IN_TABLE).text(ending);
        assert_eq!(shapes(&file.tables_with(&["error word-missing-mark"])), "a|. / b|c");
    }
}

#[test]
fn text_with_no_cell_mark_forms_a_cell() {
    let tables = doc().cell("a").text("b").end_row(&even(2)).tables_with(&["error word-missing-mark"]);
    assert_eq!(shapes(&tables), "a|b");
}

#[test]
fn definitions_are_made_to_match_the_cells() {
    let widths =
        |sprms: &[u8]| twips(&doc().row(&["a", "b"], sprms).tables_with(&["error word-cell-count"])[0]);
    assert_eq!(widths(&define(&[0, 70], &[])), [70, 70]);
    assert_eq!(widths(&[]), [1440, 1440]);
    assert_eq!(widths(&even(3)), [100, 100]);
}

#[test]
fn a_cell_mark_outside_a_table_is_reported() {
    assert!(doc().text("a\x07b\x07").tables_with(&["warning word-stray-cell"]).is_empty());
}
