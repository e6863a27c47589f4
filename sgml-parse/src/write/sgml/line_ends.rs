//! Writes line ends so that a parser takes as data just those that were data.
//!
//! A parser drops the first and last of an element, and one that ends a line of nothing but markup. So this
//! follows the parser's state, and adds a spare line end wherever one would be dropped.

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    /// The next line end would be dropped.
    #[default]
    Markup,
    LineStart,
    Data,
}

/// The line end that the parser holds until it sees what follows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Held {
    #[default]
    None,
    /// It is data, and must come out before any markup does.
    Due,
    /// It was written to push out the one before, and serves for the next that is data.
    Spare,
}

#[derive(Clone, Copy, Default)]
pub(super) struct LineEnds {
    mode: Mode,
    held: Held,
}

impl LineEnds {
    fn write(&mut self, out: &mut String) {
        out.push_str(if self.mode == Mode::Markup { "\n\n" } else { "\n" });
        self.mode = Mode::LineStart;
    }

    pub fn line_end(&mut self, out: &mut String) {
        if self.held != Held::Spare {
            self.write(out);
        }
        self.held = Held::Due;
    }

    pub fn data(&mut self) {
        *self = Self { mode: Mode::Data, held: Held::None };
    }

    /// Before a comment, an instruction, an included element or an end-tag.
    pub fn before_markup(&mut self, out: &mut String) {
        if self.held == Held::Due {
            self.write(out);
            self.held = Held::Spare;
        }
        if self.mode == Mode::LineStart {
            self.mode = Mode::Markup;
        }
    }
}
