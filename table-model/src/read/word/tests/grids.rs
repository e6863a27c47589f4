//! Cell definitions, merges, and the one grid for all rows.

use super::*;
use crate::{Direction, Section};

const STARTS: u16 = 3 << 5;
const CONTINUES: u16 = 1 << 5;

fn insert(index: u8, count: u8, width: u8) -> Vec<u8> {
    sprm(0x7621, &[index, count, width, 0])
}

#[test]
fn sprms_insert_delete_and_resize_cells() {
    let preferences = [sprm(0xD635, &[0, 1, 3, 99, 0]), sprm(0xF614, &[3, 99, 0]), sprm(0xF617, &[3, 99, 0])];
    for (sprms, widths) in [
        (vec![insert(0, 2, 10), insert(1, 1, 20)], &[10, 20, 10][..]),
        (vec![insert(0, 1, 10), insert(2, 1, 20)], &[10, 20, 20]),
        (vec![define(&[0, 10, 30, 60], &[]), sprm(0x5622, &[1, 2])], &[10, 30]),
        (vec![even(3), sprm(0x5622, &[1, 200]), sprm(0x5622, &[9, 0])], &[100]),
        (vec![even(3), sprm(0x7623, &[1, 9, 40, 0])], &[100, 40, 40]),
        (vec![insert(0, 3, 10), even(2)], &[100, 100]),
        (vec![even(2), sprm(0x3668, &[1]), sprm(0x7623, &[0, 1, 40, 0])], &[40, 100]),
        (vec![even(1), preferences.concat()], &[100]),
    ] {
        assert_eq!(twips(&doc().row(&vec!["x"; widths.len()], &sprms.concat()).table()), widths);
    }
}

#[test]
fn the_indent_moves_only_a_row_built_by_insertion() {
    let (left, gap) = (sprm(0x9601, &[130, 0]), sprm(0x9602, &[30, 0]));
    let mut file = doc();
    file.row(&["a", "b"], &[even(2), left.clone(), gap.clone()].concat());
    file.row(&["c"], &[left.clone(), insert(0, 1, 100), gap.clone()].concat());
    assert_eq!(file.row(&["d"], &[gap, left, insert(0, 1, 100)].concat()).shape(), "a|b / .|c / .|d");
}

#[test]
fn the_edges_of_all_rows_bound_the_columns() {
    let mut file = doc();
    file.row(&["a", "b"], &define(&[-100, 100, 300], &[]))
        .row(&["c", "d"], &define(&[0, 103, 104 + 96], &[]));
    file.row(&["e"], &define(&[-98, 104], &[]));
    assert_eq!(file.shape(), "a|<|b|<|< / .|c|d|<|. / e|<|<|.|.");
    assert_eq!(twips(&file.table()), [100, 100, 4, 96, 100]);
}

#[test]
fn both_conventions_for_horizontal_merges_are_read() {
    for merges in [[2, 1, 1, 2, 1, 0], [1, 2, 2, 1, 2, 0], [3, 1, 1, 3, 1, 0]] {
        let row = define(&[0, 10, 20, 30, 40, 50, 60], &flags(&merges));
        assert_eq!(doc().row(&["a", "", "", "b", "", "c"], &row).shape(), "a|<|<|b|<|c");
    }
}

#[test]
fn sprms_merge_and_split_cells() {
    let merged = [even(4), sprm(0x5624, &[0, 2]), sprm(0x5624, &[2, 9])].concat();
    assert_eq!(doc().row(&["a", "", "b", ""], &merged).shape(), "a|<|b|<");
    assert_eq!(doc().row(&["a", "b", "c", ""], &merged).pap(&sprm(0x5625, &[0, 2])).shape(), "a|b|c|<");
}

#[test]
fn a_continuing_cell_lengthens_the_group_above_or_starts_one() {
    let edges = [0, 100, 200, 300];
    let mut file = doc();
    file.row(&["a", "b", "c"], &define(&edges, &flags(&[STARTS, 0, STARTS])));
    file.row(&["", "d", "e"], &define(&edges, &flags(&[CONTINUES, CONTINUES, STARTS])));
    file.row(&["", "", "f"], &define(&[0, 102, 200, 400], &flags(&[0, CONTINUES, CONTINUES])));
    assert_eq!(file.pap(&sprm(0xD62B, &[0, 1])).shape(), "a|b|c|. / ^|d|e|. / ^|^|f|<");
}

#[test]
fn content_in_a_continuing_cell_is_left_out_with_a_warning() {
    let mut file = doc();
    file.row(&["a", "b"], &define(&[0, 10, 20], &flags(&[STARTS | 2, 1])));
    file.row(&["c"], &define(&[0, 20], &flags(&[CONTINUES])));
    assert_eq!(shapes(&file.tables_with(&["warning word-merged-content"; 2])), "a|< / ^|^");
}

#[test]
fn a_cell_of_no_width_goes_or_joins_its_neighbour() {
    let row = define(&[0, 0, 100, 102, 200], &[]);
    assert_eq!(doc().row(&["", "a", " ", "b"], &row).shape(), "a|b");
    let tables = doc().row(&["a", "b", "c", "d"], &row).tables_with(&["warning word-zero-width"; 2]);
    assert_eq!(shapes(&tables), "p(a)p(b)p(c)|d");
    let tables = doc().row(&["a", "b"], &define(&[0, 0, 0], &[])).tables_with(&["warning word-zero-width"]);
    assert_eq!(shapes(&tables), "a|b");
}

#[test]
fn only_the_first_run_of_repeated_rows_is_the_head() {
    let mut file = doc();
    for repeats in [1, 1, 0, 1] {
        file.row(&["x"], &even(1)).pap(&sprm(0x3404, &[repeats]));
    }
    let table = file.table();
    let sections: Vec<_> = table.groups()[0].rows().iter().map(|row| row.section()).collect();
    assert_eq!(sections, [Section::Head, Section::Head, Section::Body, Section::Body]);
    assert_eq!(each(&table, Cell::is_header), [true, true, false, false]);
}

#[test]
fn a_right_to_left_table_keeps_the_order_of_the_file() {
    let mut file = doc();
    assert_eq!(file.row(&["a", "b"], &even(2)).pap(&sprm(0x560B, &[1, 0])).shape(), "a|b");
    assert_eq!(file.table().direction(), Some(Direction::RightToLeft));
}
