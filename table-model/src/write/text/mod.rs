//! A drawing for a terminal.

mod canvas;
mod draw;
mod typeset;

use std::io::{self, Write};

use self::canvas::{Canvas, Label};
use self::draw::Drawer;
use self::typeset::{Frame, Typesetter};
use super::losses::{Feature, Warnings};
use super::{Backend, Settings};
use crate::layout::flow::Medium;
use crate::layout::notes::Notes;
use crate::layout::{Engine, Style, Terminal};
use crate::{Align, Table};

/// A longer word is split, so that one cell cannot make every line of a table enormous.
const LONGEST_WORD: usize = 1000;
/// Titles and notes get this much room on any terminal.
const NARROWEST_PROSE: usize = 20;

pub(super) struct Text {
    settings: Settings,
    has_begun: bool,
}

impl Text {
    pub fn new(settings: Settings) -> Self {
        Self { settings, has_begun: false }
    }
}

impl Backend for Text {
    fn table(&mut self, table: &Table, out: &mut dyn Write, warnings: &mut Warnings) -> io::Result<()> {
        let looks =
            [Feature::Emphasis, Feature::LocalLink, Feature::Image, Feature::Rotation, Feature::Landscape];
        warnings.survey(table, &looks[usize::from(self.settings.color)..], &[]);
        if std::mem::replace(&mut self.has_begun, true) {
            out.write_all(b"\n")?;
        }
        let notes = Notes::footnotes_and_links(table, |_| true);
        let medium = Medium { notes: &notes, has_scripts: false, has_tables: true };
        let available = self.settings.width;
        let longest = LONGEST_WORD.max(available) as f64;
        let engine = Engine { measure: &Terminal, medium, fitted: self.settings.fitted_columns, longest };
        let layout = engine.lay_out(table, available as f64, available as f64);

        let left = layout.left() as usize;
        let width = available.max(left + layout.width() as usize).max(NARROWEST_PROSE);
        let canvas = Canvas::new(width, self.settings.ascii);
        let mut drawer =
            Drawer { canvas, typesetter: Typesetter::new(&self.settings), medium, out, depth: 0 };
        let indent = left.min(width / 2);
        let frame = Frame { left: indent, room: width - indent, align: Align::Left, aligned: None };
        let mut y = drawer.titled(table, &layout, left, &frame, 0)?;
        for (number, items) in notes.iter() {
            let (mark, start) = (format!("[{number}] "), drawer.canvas.text.len());
            drawer.canvas.text.push_str(&mark);
            drawer.canvas.labels.push(Label {
                x: indent,
                y,
                width: mark.len(),
                text: start..start + mark.len(),
            });
            // An address is of no use in pieces.
            let room = match items {
                [crate::Item::Text(text)] if !text.contains(' ') => LONGEST_WORD,
                _ => frame.room.saturating_sub(mark.len()).max(NARROWEST_PROSE),
            };
            let frame = Frame { left: indent + mark.len(), room, ..frame };
            y = drawer.items(items.iter().copied(), Style::PLAIN, &frame, y).max(y + 1);
            drawer.canvas.paint(y, drawer.out)?;
        }
        drawer.canvas.paint(y, drawer.out)
    }
}
