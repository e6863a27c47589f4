//! Counting lines and columns in decoded text.

use memchr::{memchr, memrchr};

/// A line and a column, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub line: u32,
    pub column: u32,
}

impl Place {
    /// Moves past `text`, whose line ends are `\n`.
    pub fn advance(&mut self, text: &str) {
        let clamp = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
        let mut last_line = text;
        if let Some(end) = memrchr(b'\n', text.as_bytes()) {
            self.line = self.line.saturating_add(clamp(bytecount::count(text.as_bytes(), b'\n')));
            self.column = 1;
            last_line = &text[end + 1..];
        }
        self.column = self.column.saturating_add(clamp(last_line.chars().count()));
    }
}

/// Finds places, going forward, in text whose line ends are still as they were written.
pub(super) struct Cursor {
    place: Place,
    offset: usize,
    after_cr: bool,
}

impl Cursor {
    pub fn new(place: Place, offset: usize, after_cr: bool) -> Self {
        Self { place, offset, after_cr }
    }

    pub fn move_to(&mut self, text: &str, offset: usize) -> Place {
        let mut passed = text.get(self.offset..offset).unwrap_or_default();
        if !self.after_cr && memchr(b'\r', passed.as_bytes()).is_none() {
            self.place.advance(std::mem::take(&mut passed));
        }
        for character in passed.chars() {
            match (character, std::mem::replace(&mut self.after_cr, character == '\r')) {
                ('\n', true) => {}
                ('\n' | '\r', _) => self.place = Place { line: self.place.line.saturating_add(1), column: 1 },
                _ => self.place.column = self.place.column.saturating_add(1),
            }
        }
        self.offset = offset;
        self.place
    }
}
