//! Lines and words at places, and their painting as characters.

use std::io::{self, Write};
use std::ops::Range;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;
const DOUBLE: u8 = 16;

/// The character for each set of directions.
const SINGLE_JUNCTIONS: [char; 16] =
    [' ', '│', '│', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];
const DOUBLE_JUNCTIONS: [char; 16] =
    [' ', '│', '│', '│', '═', '╛', '╕', '╡', '═', '╘', '╒', '╞', '═', '╧', '╤', '╪'];

/// Text at a place.
pub(super) struct Label {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub text: Range<usize>,
}

/// A straight line. Along it places count in half characters, so that it can end in the middle of one.
pub(super) struct Stroke {
    pub is_across: bool,
    pub is_double: bool,
    /// The line of text or the column that it runs in.
    pub at: usize,
    pub halves: Range<usize>,
}

/// What is drawn and not yet painted.
#[derive(Default)]
pub(super) struct Canvas {
    pub text: String,
    pub labels: Vec<Label>,
    pub strokes: Vec<Stroke>,
    is_ascii: bool,
    width: usize,
    /// The first line that is not yet painted.
    top: usize,
    /// The directions in which lines leave each character, from `top` on.
    junctions: Vec<u8>,
    line: String,
}

impl Canvas {
    pub fn new(width: usize, is_ascii: bool) -> Self {
        Self { width: width.max(1), is_ascii, ..Self::default() }
    }

    pub fn across(&mut self, y: usize, halves: Range<usize>, is_double: bool) {
        self.strokes.push(Stroke { is_across: true, is_double, at: y, halves });
    }

    pub fn down(&mut self, x: usize, halves: Range<usize>) {
        self.strokes.push(Stroke { is_across: false, is_double: false, at: x, halves });
    }

    /// Paints the lines above `end`. Line `end` may hold strokes but no labels, and can still be drawn in.
    pub fn paint(&mut self, end: usize, out: &mut dyn Write) -> io::Result<()> {
        let lines = end - self.top;
        self.junctions.resize((lines + 1) * self.width, 0);
        self.trace();
        self.labels.sort_by_key(|label| (label.y, label.x));
        let mut labels = self.labels.drain(..).peekable();
        for (y, junctions) in (self.top..end).zip(self.junctions.chunks(self.width)) {
            self.line.clear();
            let mut x = 0;
            loop {
                let label = labels.next_if(|label| label.y == y);
                let until = label.as_ref().map_or(self.width, |label| label.x);
                let between = junctions.get(x..until).unwrap_or_default();
                self.line.extend(between.iter().map(|junction| character(*junction, self.is_ascii)));
                let Some(label) = label else { break };
                self.line.push_str(&self.text[label.text]);
                x = x.max(label.x) + label.width;
            }
            out.write_all(self.line.trim_end_matches(' ').as_bytes())?;
            out.write_all(b"\n")?;
        }
        self.junctions.drain(..lines * self.width);
        self.text.clear();
        self.top = end;
        Ok(())
    }

    fn trace(&mut self) {
        for stroke in self.strokes.drain(..) {
            let double = if stroke.is_double { DOUBLE } else { 0 };
            for half in stroke.halves {
                let (x, y, ways) = match stroke.is_across {
                    true => (half / 2, stroke.at, [LEFT, RIGHT]),
                    false => (stroke.at, half / 2, [UP, DOWN]),
                };
                let place = y.checked_sub(self.top).filter(|_| x < self.width).map(|y| y * self.width + x);
                if let Some(junction) = place.and_then(|place| self.junctions.get_mut(place)) {
                    *junction |= ways[half % 2] | double;
                }
            }
        }
    }
}

fn character(junction: u8, is_ascii: bool) -> char {
    let set = if junction & DOUBLE == 0 { &SINGLE_JUNCTIONS } else { &DOUBLE_JUNCTIONS };
    match set[usize::from(junction & 15)] {
        character if !is_ascii || character == ' ' => character,
        '│' => '|',
        '─' => '-',
        '═' => '=',
        _ => '+',
    }
}
