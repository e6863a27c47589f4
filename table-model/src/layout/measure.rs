//! What layout needs to know about the medium.

use crate::Role;

/// The look of a piece of text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style(u32);

impl Style {
    pub(crate) const PLAIN: Self = Self(0);

    pub(crate) fn with(self, role: Role) -> Self {
        Self(self.0 | 1 << role as u32)
    }

    /// Header cells are bold.
    pub(crate) fn of_cell(cell: &crate::Cell) -> Self {
        if cell.is_header() { Self::PLAIN.with(Role::Strong) } else { Self::PLAIN }
    }

    /// Whether the text has an inline role, such as [`Role::Code`]. Headers are [`Role::Strong`].
    pub fn has(self, role: Role) -> bool {
        self.with(role) == self
    }

    pub(crate) fn is_script(self) -> bool {
        self.has(Role::Subscript) || self.has(Role::Superscript)
    }
}

/// A kind of room that holds no content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// A line between two columns.
    Rule,
    /// The line down one side of the table.
    Frame,
    /// The room inside a cell's border, on each side. It is a part of the column's width.
    Padding,
    /// The room between two cells, and between a cell and the frame.
    Spacing,
}

/// A medium in which tables are laid out. All widths are in one unit of its choice.
pub trait Measure {
    /// The width of `text` on one line.
    fn width(&self, text: &str, style: Style) -> f64;

    /// The size of a point. A pixel is three quarters of it.
    fn point(&self) -> f64 {
        1.0
    }

    /// The height of the default font.
    fn em(&self) -> f64 {
        12.0 * self.point()
    }

    /// The size of a gap, given what the table asks for. By default it gets that, or else nothing.
    fn gap(&self, gap: Gap, asked: Option<f64>) -> f64 {
        let _ = gap;
        asked.unwrap_or(0.0)
    }

    /// The height of a line, if the medium can turn text. A rotated cell is then as wide as its lines are high.
    fn line_height(&self) -> Option<f64> {
        None
    }

    /// Whether widths must be whole numbers, as on a terminal.
    fn is_whole(&self) -> bool {
        false
    }
}

/// Character cells, ten to the inch.
pub(crate) struct Terminal;

impl Terminal {
    /// The cells that `text` takes: two for an East Asian character, none for a combining one.
    pub fn cells(text: &str) -> usize {
        if text.is_ascii() { text.len() } else { unicode_width::UnicodeWidthStr::width(text) }
    }
}

impl Measure for Terminal {
    fn width(&self, text: &str, _: Style) -> f64 {
        Self::cells(text) as f64
    }

    fn point(&self) -> f64 {
        1.0 / 7.2
    }

    fn em(&self) -> f64 {
        2.0
    }

    fn gap(&self, gap: Gap, asked: Option<f64>) -> f64 {
        match gap {
            Gap::Rule | Gap::Frame => 1.0,
            Gap::Padding => asked.unwrap_or(1.0).round().clamp(1.0, 4.0),
            Gap::Spacing => 0.0,
        }
    }

    fn is_whole(&self) -> bool {
        true
    }
}
