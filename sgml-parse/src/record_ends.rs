//! Which record ends are data (ISO 8879 7.6.1).
//!
//! The first and the last of an element are not, nor is one that ends a line of nothing but markup.

use std::ops::Range;

use sgml_dtd::Location;
use sgml_dtd::internal::Input;

use crate::batch::{Batch, Item, Place, Span, TextItem, TextKind};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Markup,
    LineStart,
    Data,
}

/// A record end that is data only if more data follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Held {
    #[default]
    None,
    At(u32),
    /// Its window is gone.
    Settled,
}

#[derive(Debug, Default)]
pub struct RecordEnds {
    mode: Mode,
    held: Held,
    settled: Option<Location>,
    /// The states around the open inclusions.
    outer: Vec<(Mode, Held)>,
}

impl RecordEnds {
    #[inline]
    fn flush(&mut self, batch: &mut Batch) {
        let place = match std::mem::take(&mut self.held) {
            Held::None => return,
            Held::At(offset) => Place::at(offset as usize),
            Held::Settled => self.settled_place(batch),
        };
        batch.items.push(Item::Text(TextItem::new(Span::LINE_END, TextKind::Typed, place)));
    }

    #[cold]
    fn settled_place(&self, batch: &mut Batch) -> Place {
        self.settled.clone().map_or(Place::at(0), |location| batch.keep_location(location))
    }

    #[inline]
    pub fn record_start(&mut self) {
        self.mode = Mode::LineStart;
    }

    #[inline]
    pub fn record_end(&mut self, batch: &mut Batch, place: usize) {
        if std::mem::replace(&mut self.mode, Mode::LineStart) != Mode::Markup {
            self.flush(batch);
            self.held = Held::At(place as u32);
        }
    }

    /// Data comes next.
    #[inline]
    pub fn data(&mut self, batch: &mut Batch) {
        self.flush(batch);
        self.mode = Mode::Data;
    }

    /// Text of a file that holds no markup. Only the line ends at its two ends need a decision.
    #[inline]
    pub fn lines(&mut self, batch: &mut Batch, window: &[u8], Range { mut start, end }: Range<usize>) {
        while start < end && window[start] == b'\n' {
            self.record_end(batch, start);
            start += 1;
        }
        if start == end {
            return;
        }
        let mut last = end;
        while window[last - 1] == b'\n' {
            last -= 1;
        }
        if start > 0 && self.held == Held::At(start as u32 - 1) && window[start - 1] == b'\n' {
            (self.held, start) = (Held::None, start - 1);
        }
        self.data(batch);
        batch.items.push(Item::Text(TextItem::new(
            Span::window(start..last),
            TextKind::Typed,
            Place::at(start),
        )));
        (last..end).for_each(|place| self.record_end(batch, place));
    }

    /// A comment, a processing instruction or another declaration.
    #[inline]
    pub fn markup(&mut self) {
        if self.mode == Mode::LineStart {
            self.mode = Mode::Markup;
        }
    }

    #[inline]
    pub fn start_element(&mut self, batch: &mut Batch, is_included: bool) {
        if is_included {
            self.outer.push((self.mode, std::mem::take(&mut self.held)));
        } else {
            self.flush(batch);
        }
        self.mode = Mode::Markup;
    }

    #[inline]
    pub fn end_element(&mut self, is_included: bool) {
        if is_included {
            (self.mode, self.held) = self.outer.pop().unwrap_or_default();
            self.markup();
        } else {
            (self.mode, self.held) = (Mode::Data, Held::None);
        }
    }

    /// Whether data or a subelement has just ended.
    pub fn follows_content(&self) -> bool {
        self.mode == Mode::Data
    }

    /// No inclusion is open.
    pub fn forget_outer(&mut self) {
        self.outer.clear();
    }

    /// The window is about to go.
    pub fn settle(&mut self, input: &Input) {
        for held in self.outer.iter_mut().map(|(_, held)| held).chain([&mut self.held]) {
            if let Held::At(offset) = *held {
                (*held, self.settled) = (Held::Settled, Some(input.locate(offset as usize)));
            }
        }
    }
}
