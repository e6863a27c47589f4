//! Borders, of which the grid keeps only whether there is a line.

use super::sprm::{self, Sprm};

/// Whether there is a line, or `None` to leave it to the row or the style.
pub(super) type Line = Option<bool>;

pub(super) const OLD_BORDER_SIZE: usize = 4;

/// Reads a Brc80, of four bytes, or a Brc, of eight.
pub(super) fn has_line(border: &[u8]) -> Line {
    match border {
        [.., 0xFF, 0xFF, 0xFF, 0xFF] => Some(false),
        [_, kind, _, _] | [_, _, _, _, _, kind, _, _] => Some(*kind != 0),
        _ => None,
    }
}

/// Something for each side of a cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Sides<T> {
    pub top: T,
    pub left: T,
    pub bottom: T,
    pub right: T,
}

impl<T> Sides<T> {
    /// The sides in the order in which the format lists them.
    pub fn each_mut(&mut self) -> [&mut T; 4] {
        [&mut self.top, &mut self.left, &mut self.bottom, &mut self.right]
    }
}

/// The borders that a row or a table style gives to cells with none of their own.
#[derive(Clone, Copy, Default)]
pub(super) struct TableBorders {
    pub outer: Sides<Line>,
    pub between_rows: Line,
    pub between_cells: Line,
}

impl TableBorders {
    fn each_mut(&mut self) -> impl Iterator<Item = &mut Line> {
        self.outer.each_mut().into_iter().chain([&mut self.between_rows, &mut self.between_cells])
    }

    pub fn apply(&mut self, sprm: Sprm<'_>) {
        let size = match sprm.code {
            sprm::T_TABLE_BORDERS_80 => OLD_BORDER_SIZE,
            sprm::T_TABLE_BORDERS => 8,
            _ => return,
        };
        for (line, border) in self.each_mut().zip(sprm.operand.chunks_exact(size)) {
            *line = has_line(border);
        }
    }

    pub fn over(mut self, mut below: Self) -> Self {
        for (line, below) in self.each_mut().zip(below.each_mut()) {
            *line = line.or(*below);
        }
        self
    }
}
