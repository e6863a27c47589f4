//! End-tags, and the end of the document.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Symbol, nearest};

use crate::reader::{Reader, Rigour};

impl Reader {
    /// Acts on an end-tag that has been passed. An empty one has no symbol.
    pub fn end_named(&mut self, symbol: Option<Symbol>, place: usize) {
        self.collect_findings();
        match self.stack.find(|open| symbol.is_none_or(|symbol| open.symbol == symbol)) {
            Some(depth) => self.end_through(depth, place),
            None => self.stray_end_tag(symbol, place),
        }
    }

    /// Ends the element at `depth` by its tag, and all inside it by inference.
    pub fn end_through(&mut self, depth: usize, place: usize) {
        let mut is_quiet = false;
        while self.stack.depth() > depth {
            is_quiet |= self.end_by_force(place, is_quiet, |reader| {
                format!("</{}>", reader.schema.name(reader.stack.at(depth).symbol))
            });
        }
        self.check_complete(place);
        self.close(place, false);
    }

    /// Ends the innermost element where it has no end-tag. Tells whether that was a fault.
    pub(super) fn end_by_force(
        &mut self,
        place: usize,
        is_quiet: bool,
        before: impl FnOnce(&Self) -> String,
    ) -> bool {
        let (top, features) = (*self.stack.top(), &self.syntax.features);
        let of = self.schema.of(top.symbol);
        let may_omit = features.omit_tags && (of.omit_end || !of.is_declared)
            || top.is_field
            || top.is_faulty && top.is_inferred
            || self.rigour == Rigour::Lenient && !of.is_declared;
        let is_fault = if may_omit {
            !is_quiet && self.check_complete(place)
        } else {
            if !is_quiet {
                let name = self.schema.name(top.symbol);
                let why = if of.omit_end && !features.omit_tags { ", since OMITTAG is off" } else { "" };
                let finding = Diagnostic::error(
                    "missing-end-tag",
                    format!("</{name}> is missing before {}{why}", before(self)),
                );
                self.report(self.with_open_element(finding.with_subject(name), self.stack.depth()), place);
            }
            true
        };
        if is_fault || !self.schema.of(top.symbol).is_declared && !top.is_field {
            *self.repairs.ended_early.entry(top.symbol).or_default() += 1;
        }
        self.close(place, true);
        is_fault
    }

    /// Reports if the innermost element cannot end yet, and tells whether it did.
    #[inline]
    fn check_complete(&mut self, place: usize) -> bool {
        let top = self.stack.top();
        if self.schema.of(top.symbol).can_end(top.position, self.stack.top_seen(&self.schema))
            || top.is_faulty
            || self.rigour != Rigour::Valid
        {
            return false;
        }
        let name = self.schema.name(top.symbol);
        let finding =
            Diagnostic::error("unfinished-content", format!("{name} ends before its content is complete"));
        self.report(self.explained(finding.with_subject(name)), place);
        true
    }

    #[cold]
    fn stray_end_tag(&mut self, symbol: Option<Symbol>, place: usize) {
        let Some(symbol) = symbol else {
            return self.report(
                Diagnostic::error("stray-end-tag", "an empty end-tag stands where no element is open"),
                place,
            );
        };
        if let Some(count @ 1..) = self.repairs.ended_early.get_mut(&symbol) {
            return *count -= 1;
        }
        let (name, top) = (self.schema.name(symbol), self.stack.top().symbol);
        let depth = self.stack.depth();
        if self.repairs.meant.get(&top) == Some(&Some(symbol)) {
            return self.close(place, false);
        }
        let is_slip = depth > 0
            && !self.schema.of(symbol).is_declared
            && self.rigour != Rigour::Lenient
            && nearest(name, [self.schema.name(top)]).is_some();
        let message = match self.schema.of(symbol).is_empty {
            true if self.rigour == Rigour::Lenient => return,
            true => format!("{name} is EMPTY, so it can have no end-tag"),
            false => format!("</{name}> ends no open element"),
        };
        let mut finding =
            self.with_open_element(Diagnostic::error("stray-end-tag", message).with_subject(name), depth);
        if is_slip {
            finding = finding.with_help(format!("did you mean </{}>?", self.schema.name(top)));
        }
        self.report(finding, place);
        if is_slip {
            self.close(place, false);
        }
    }

    pub fn end_all_elements(&mut self) {
        // Even where validity is not asked for, a document must not stop in the middle of a model.
        let rigour = self.rigour;
        self.rigour = if rigour == Rigour::WellFormed { Rigour::Valid } else { rigour };
        let (place, mut is_quiet) = (self.input.place().saturating_sub(1), false);
        while self.stack.depth() > 0 {
            is_quiet |= self.end_by_force(place, is_quiet, |_| "the end of the document".into());
        }
        self.rigour = rigour;
        if !self.stack.has_had_element && !self.stack.top().has_stray_data {
            self.input.report(Diagnostic::error("no-document-element", "the document has no element"), place);
        }
    }
}
