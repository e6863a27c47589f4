//! Data that the innermost element has no room for. It is kept, with the white space between its words.

use sgml_dtd::internal::Symbol;

use super::recover::Newcomer;
use super::stack::Doubt;
use crate::batch::{Span, TextKind};
use crate::reader::{Reader, Rigour};
use crate::schema::Mode;

impl Reader {
    /// Makes room elsewhere, or lets the data stay. Always tells that it did not fit as things were.
    #[inline(never)]
    pub(super) fn move_data(&mut self, place: usize) -> bool {
        let top = *self.stack.top();
        let has_skipped_space = top.mode == Mode::Elements && self.records.follows_content();
        let fits = self.rigour != Rigour::Lenient && self.admit(Symbol::DATA, place).is_some();
        if !fits && self.rigour == Rigour::Valid {
            self.recover(Newcomer::TEXT, place);
        } else if !fits {
            if self.rigour == Rigour::WellFormed && self.stack.depth() == 0 {
                self.report_before(Symbol::DATA, self.misplaced(Symbol::DATA), place);
            }
            self.keep_stray_data();
        }
        if has_skipped_space && (!fits || top.doubt == Doubt::Phantom) && !self.follows_opensp_unvalidated() {
            self.restore_space(place);
        }
        false
    }

    /// Admits data that stands for a fault already reported.
    pub fn admit_data_quietly(&mut self) {
        if !self.stack.top().has_stray_data && self.stack.take(&self.schema, Symbol::DATA).is_none() {
            self.keep_stray_data();
            // What the fault stood for is unknown, so the rest of this content cannot be judged.
            self.stack.top_mut().is_faulty = true;
        }
    }

    pub(super) fn keep_stray_data(&mut self) {
        let top = self.stack.top_mut();
        (top.has_stray_data, top.is_special, top.mode) = (true, true, Mode::Mixed);
    }

    /// Gives the white space before `place`, which was skipped when no text was expected.
    fn restore_space(&mut self, place: usize) {
        let before = self.input.window().get(..place).unwrap_or_default();
        let start = before.trim_end_matches([' ', '\t', '\n']).len();
        if start < place && self.stack.depth() > 0 {
            self.data(Span::window(start..place), TextKind::Typed, start);
        }
    }

    /// An element that fits ends a stretch of misplaced data. Without validation, one that does not is part of it.
    #[cold]
    pub(super) fn interrupt_stray_data(&mut self, is_misplaced: bool, is_empty: bool, symbol: Symbol) {
        if self.follows_opensp_unvalidated() {
            // In OpenSP the stretch goes on after an empty element, unless a tag was tried for it.
            if !is_empty || is_misplaced && self.could_infer() && !self.is_forbidden(symbol) {
                self.end_stray_data();
            }
        } else if is_misplaced && self.rigour == Rigour::WellFormed && self.stack.depth() > 0 {
            self.keep_stray_data();
        } else {
            self.end_stray_data();
        }
    }

    #[inline]
    pub(super) fn end_stray_data(&mut self) {
        if std::mem::take(&mut self.stack.top_mut().has_stray_data) {
            self.resume_own_mode();
        }
    }

    /// Whether inference has a first step to take.
    fn could_infer(&self) -> bool {
        let (top, of) = (self.stack.top(), self.schema.of(self.stack.top().symbol));
        let requires = || of.model.as_ref().is_some_and(|model| model.required(top.position).is_some());
        self.syntax.features.omit_tags
            && if self.stack.can_end(&self.schema) { of.omit_end } else { requires() }
    }

    /// After a marked section that is not parsed, OpenSP goes on taking misplaced text but not its white space.
    pub fn forget_stray_spaces(&mut self) {
        if self.follows_opensp_unvalidated() {
            self.resume_own_mode();
        }
    }

    /// Whether what is misplaced is no error, and has to come out as the bytes that OpenSP gives.
    pub(super) fn follows_opensp_unvalidated(&self) -> bool {
        self.options.as_opensp && self.rigour == Rigour::WellFormed && self.prolog.is_complete
    }

    fn resume_own_mode(&mut self) {
        self.stack.top_mut().mode = self.schema.of(self.stack.top().symbol).mode;
    }
}
