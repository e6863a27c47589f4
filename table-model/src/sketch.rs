//! Tables from a short notation, for unit tests.

use crate::grid::Format;
use crate::{Cell, Column, Content, Frame, Group, Location, Model, Row, Section, Table, Width};

/// A framed table with every rule, from rows such as `"a | < | b"`.
///
/// `<` continues the cell to the left, `^` the one above, and `.` is implicit. The first `head` rows are the
/// head. `edit` may change each cell's format and content.
pub(crate) fn sketch(model: Model, head: usize, rows: &[&str], mut edit: impl FnMut(&mut Cell)) -> Table {
    let slots: Vec<Vec<&str>> = rows.iter().map(|row| row.split('|').map(str::trim).collect()).collect();
    let format =
        |row, _| Format { header: row < head, rule_right: true, rule_below: true, ..Format::default() };
    let mut cells = Vec::new();
    for (row, texts) in slots.iter().enumerate() {
        for (column, text) in texts.iter().enumerate().filter(|(_, text)| !["<", "^", "."].contains(text)) {
            let across = texts[column + 1..].iter().take_while(|text| **text == "<").count();
            let down = slots[row + 1..].iter().take_while(|texts| texts.get(column) == Some(&"^")).count();
            let cell = Cell::new(row, column, format(row, column), Content::from(*text));
            cells.push(cell.with_span(down + 1, across + 1));
        }
    }
    cells.iter_mut().for_each(&mut edit);
    let width = if model == Model::Cals { Width::ONE_SHARE } else { Width::AUTO };
    let columns = vec![Column::new(width); slots.iter().map(Vec::len).max().unwrap_or(0)];
    let rows = (0..rows.len()).map(|row| Row::new(if row < head { Section::Head } else { Section::Body }));
    let group = Group::new(columns, rows.collect(), cells, format);
    let mut table = Table::new(model, Location::new("sketch", 1, 1), vec![group]);
    table.frame = Frame::ALL;
    table
}

#[test]
fn cells_cover_every_slot() {
    let table = sketch(Model::Cals, 1, &["a | < | b", "c | . | ^"], |_| {});
    let group = &table.groups()[0];
    let texts: Vec<_> = (0..6).map(|slot| group.cell_at(slot / 3, slot % 3).unwrap().text()).collect();
    assert_eq!(texts, ["a", "a", "b", "c", "", "b"]);
    let rules: Vec<_> = group.cells().iter().map(|cell| (cell.rule_right(), cell.rule_below())).collect();
    assert_eq!(rules, [(true, true), (false, false), (true, false), (true, false)]);
    assert!(group.cells_in_row(1)[1].is_implicit());
}
