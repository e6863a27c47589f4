//! The lines of a grid. There is one wherever the cell on either side has one.

use std::ops::Range;

use super::borders::Sides;
use crate::Frame;

pub(super) struct Rules {
    width: usize,
    height: usize,
    /// For each of the `width + 1` upright grid lines, one flag a row.
    upright: Vec<bool>,
    /// For each of the `height + 1` level grid lines, one flag a column.
    level: Vec<bool>,
}

/// The flags for `stretch` along one grid line, where each line has `length` of them.
fn along(line: usize, length: usize, stretch: &Range<usize>) -> Range<usize> {
    line * length + stretch.start..line * length + stretch.end
}

impl Rules {
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            upright: vec![false; (width + 1) * height],
            level: vec![false; (height + 1) * width],
        }
    }

    /// Adds the lines of the cell that covers `rows` and `columns`.
    pub fn draw(&mut self, rows: &Range<usize>, columns: &Range<usize>, lines: Sides<bool>) {
        for (_, line) in [(lines.left, columns.start), (lines.right, columns.end)].iter().filter(|it| it.0) {
            self.upright.get_mut(along(*line, self.height, rows)).unwrap_or_default().fill(true);
        }
        for (_, line) in [(lines.top, rows.start), (lines.bottom, rows.end)].iter().filter(|it| it.0) {
            self.level.get_mut(along(*line, self.width, columns)).unwrap_or_default().fill(true);
        }
    }

    fn has_upright(&self, line: usize, rows: &Range<usize>) -> bool {
        self.upright.get(along(line, self.height, rows)).is_some_and(|flags| flags.contains(&true))
    }

    fn has_level(&self, line: usize, columns: &Range<usize>) -> bool {
        self.level.get(along(line, self.width, columns)).is_some_and(|flags| flags.contains(&true))
    }

    pub fn right_of(&self, rows: &Range<usize>, columns: &Range<usize>) -> bool {
        self.has_upright(columns.end, rows)
    }

    pub fn below(&self, rows: &Range<usize>, columns: &Range<usize>) -> bool {
        self.has_level(rows.end, columns)
    }

    pub fn frame(&self) -> Frame {
        let (rows, columns) = (0..self.height, 0..self.width);
        Frame {
            top: self.has_level(0, &columns),
            bottom: self.has_level(self.height, &columns),
            left: self.has_upright(0, &rows),
            right: self.has_upright(self.width, &rows),
        }
    }
}
