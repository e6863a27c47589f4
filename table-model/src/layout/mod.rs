//! Column widths and alignment positions, for any medium that can measure text.
//!
//! CALS and Word tables get the Exchange algorithm. HTML tables get RFC 1942's fixed layout if they have
//! `cols`, and else its automatic layout. Nothing is ever clipped: a table that cannot fit overflows.
//!
//! ```
//! use table_model::layout::{Layout, Measure, Style};
//!
//! struct Typewriter;
//!
//! impl Measure for Typewriter {
//!     fn width(&self, text: &str, _: Style) -> f64 {
//!         7.2 * text.chars().count() as f64
//!     }
//! }
//!
//! fn print_widths(table: &table_model::Table) {
//!     for group in Layout::new(table, 472.0, &Typewriter).groups() {
//!         println!("{:?} points", group.widths());
//!     }
//! }
//! ```

pub(crate) mod flow;
mod measure;
mod needs;
pub(crate) mod notes;
mod resolve;
pub(crate) mod spelling;
#[cfg(test)]
mod tests;
mod widths;
pub(crate) mod wrap;

use std::collections::HashMap;

pub(crate) use measure::Terminal;
pub use measure::{Gap, Measure, Style};
pub(crate) use needs::fills_cell;

use self::flow::Medium;
use self::needs::{Alignment, Sides};
use self::notes::Notes;
use crate::{Cell, Direction, Length, Table};

/// How tables are laid out in one medium. Both passes recurse as deep as tables nest, which the readers bound.
pub(crate) struct Engine<'a> {
    pub measure: &'a dyn Measure,
    pub medium: Medium<'a>,
    /// Declared widths are set aside, and the content alone decides.
    pub fitted: bool,
    /// No declared width or word counts for more than this.
    pub longest: f64,
}

impl<'a> Engine<'a> {
    /// Lays `table` out in a text column or across the page, as its `pgwide` says.
    pub fn lay_out(&self, table: &'a Table, column: f64, page: f64) -> Layout {
        let needs = self.needs(table);
        let is_wide = table.page_wide().unwrap_or(needs.extent.min > column);
        self.resolve(&needs, if is_wide { page } else { column })
    }

    /// Lays `table` out no wider than its content needs, for a medium that has no margins to fill.
    #[cfg(feature = "xlsx")]
    pub fn lay_out_snugly(&self, table: &'a Table, most: f64) -> Layout {
        let needs = self.needs(table);
        self.resolve(&needs, needs.extent.max.min(most))
    }
}

/// Where a table and its columns stand.
#[derive(Clone, Debug)]
pub struct Layout {
    left: f64,
    width: f64,
    groups: Vec<GroupLayout>,
}

impl Layout {
    /// Lays `table` out between margins that are `available` apart.
    pub fn new(table: &Table, available: f64, measure: &dyn Measure) -> Self {
        Self::on_page(table, available, available, measure)
    }

    /// Lays `table` out on a `page` that is wider than its text `column`. The table's `pgwide` chooses
    /// between them; without it, the table takes the column if its longest words fit there.
    pub fn on_page(table: &Table, column: f64, page: f64, measure: &dyn Measure) -> Self {
        let notes = Notes::footnotes(table);
        let medium = Medium { notes: &notes, has_scripts: true, has_tables: true };
        Engine { measure, medium, fitted: false, longest: 1e9 }.lay_out(table, column, page)
    }

    /// The table's distance from the left margin, or from the left side of the cell that holds it.
    pub fn left(&self) -> f64 {
        self.left
    }

    /// The table's width, with its frame.
    pub fn width(&self) -> f64 {
        self.width
    }

    /// One for each of the table's groups.
    pub fn groups(&self) -> &[GroupLayout] {
        &self.groups
    }
}

/// Where the cells of one group stand. Its methods take cells of that group.
#[derive(Clone, Debug)]
pub struct GroupLayout {
    widths: Vec<f64>,
    /// From the side of the first column.
    starts: Vec<f64>,
    gaps: Vec<f64>,
    total: f64,
    padding: f64,
    is_mirrored: bool,
    is_automatic: bool,
    point: f64,
    em: f64,
    aligned: HashMap<Alignment, Sides>,
    nested: HashMap<(usize, usize), Vec<Layout>>,
}

impl GroupLayout {
    /// The columns' widths in source order. They include the padding, and not the rules or spacing.
    pub fn widths(&self) -> &[f64] {
        &self.widths
    }

    /// The room between a cell's side and its content.
    pub fn padding(&self) -> f64 {
        self.padding
    }

    /// A cell's distance from the table's left side. From right to left, the first column is the farthest.
    pub fn left(&self, cell: &Cell) -> f64 {
        let start = self.starts.get(cell.column()).copied().unwrap_or(0.0);
        if self.is_mirrored { self.total - start - self.width(cell) } else { start }
    }

    /// A cell's width, with its padding and the gaps that it spans.
    pub fn width(&self, cell: &Cell) -> f64 {
        let last = cell.columns().end - 1;
        let ends = self.starts.get(last).zip(self.widths.get(last)).zip(self.starts.get(cell.column()));
        ends.map_or(0.0, |((last, width), first)| last + width - first)
    }

    /// How far from a cell's left side its alignment character begins, and a line without one ends.
    ///
    /// Where the text would not fit, the position moves, alike for all the cells that line up on it.
    pub fn char_position(&self, cell: &Cell) -> f64 {
        let (width, padding) = (self.width(cell), self.padding);
        let (before, after) = self.char_sides(cell, width - 2.0 * padding);
        let offset = match cell.char_offset() {
            Some(Length::Percent(percent)) => Some(width * percent / 100.0),
            Some(length) => resolve::absolute(length, self.point, self.em),
            None => None,
        };
        let wanted = match offset {
            Some(offset) if cell.direction() == Some(Direction::RightToLeft) => width - offset,
            Some(offset) => offset,
            None if self.is_automatic => (width + before - after) / 2.0,
            None => width / 2.0,
        };
        wanted.min(width - padding - after).max(padding + before)
    }

    /// The layouts of the [tables in a cell](Cell::tables).
    pub fn nested(&self, cell: &Cell) -> &[Layout] {
        self.nested.get(&(cell.row(), cell.column())).map_or(&[], Vec::as_slice)
    }

    /// What the cells that line up with `cell` need before and after the character: unwrapped, if `room` allows.
    pub(crate) fn char_sides(&self, cell: &Cell, room: f64) -> (f64, f64) {
        let Sides { before, after } = self.aligned.get(&Alignment::of(cell)).copied().unwrap_or_default();
        let fits = before.max + after.max <= room + widths::TOLERANCE;
        if fits { (before.max, after.max) } else { (before.min, after.min) }
    }

    /// The room before a column, or after the last.
    pub(crate) fn gap(&self, column: usize) -> f64 {
        self.gaps.get(column).copied().unwrap_or(0.0)
    }
}
