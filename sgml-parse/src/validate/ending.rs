//! End-tags, and the end of the document.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Delimiter, Symbol};

use super::ahead::Token;
use super::stack::Open;
use crate::reader::{Reader, Rigour};
use crate::scan::TagClose;

impl Reader {
    /// Acts on an end-tag that has been passed. An empty one has no symbol.
    pub fn end_named(&mut self, symbol: Option<Symbol>, place: usize) {
        self.collect_findings();
        let depth = self.depth_ended_by(symbol);
        match (depth, symbol) {
            (Some(depth), _) if self.innermost_unclosed(depth).is_none() => self.end_through(depth, place),
            (_, Some(symbol)) => self.recover_end_tag_of(symbol, depth, place),
            (_, None) => {
                let message = "an empty end-tag stands where no element is open";
                self.report(Diagnostic::error("stray-end-tag", message), place);
            }
        }
    }

    /// Under EMPTYNRM, as in XML, an element with no content has an end-tag, and nothing may come before that.
    pub(super) fn end_empty(&mut self, close: TagClose, place: usize) {
        if close == TagClose::Immediate {
            return self.close(place, false);
        }
        let top = self.stack.top_mut();
        (top.is_faulty, top.is_special) = (true, true);
        let top = *top;
        if self.is_at_end_tag(top) {
            return;
        }
        if self.may_omit_end(&top) {
            return self.close(self.input.place(), true);
        }
        let name = self.schema.name(top.symbol);
        let message = format!("{name} can have no content, so </{name}> must follow its start-tag at once");
        let finding = Diagnostic::error("missing-end-tag", message).with_subject(name);
        let help = format!("write <{name}/>");
        self.report(if self.syntax.is_xml() { finding.with_help(help) } else { finding }, place);
        let ahead = self.tokens_ahead(None);
        let text = usize::from(ahead.first() == Some(&Token::Start(Symbol::DATA)));
        if ahead.get(text) == Some(&Token::End(Some(top.symbol))) {
            self.keep_stray_data();
        } else {
            *self.repairs.ended_early.entry(top.symbol).or_default() += 1;
            self.close(place, true);
        }
    }

    /// Whether the tag that ends `open` comes next, or one that may be a slip for it.
    fn is_at_end_tag(&mut self, open: Open) -> bool {
        self.input.at(Delimiter::Etago) || open.is_null_enabled && self.input.at(Delimiter::Net)
    }

    /// The depth of the open element that an end-tag names.
    #[inline]
    pub(super) fn depth_ended_by(&self, symbol: Option<Symbol>) -> Option<usize> {
        let Some(symbol) = symbol else { return Some(self.stack.written_depth()).filter(|&depth| depth > 0) };
        let meant = if self.schema.of(symbol).is_declared { None } else { self.repairs.meant_by(symbol) };
        self.stack.find(|open| open.symbol == symbol || Some(open.symbol) == meant)
    }

    /// The innermost element inside that at `depth` which needs an end-tag.
    #[inline]
    pub(super) fn innermost_unclosed(&self, depth: usize) -> Option<usize> {
        (depth + 1..=self.stack.depth()).rfind(|&inner| !self.may_omit_end(self.stack.at(inner)))
    }

    pub(super) fn may_omit_end(&self, open: &Open) -> bool {
        let of = self.schema.of(open.symbol);
        self.syntax.features.omit_tags && (of.omit_end || !of.is_declared)
            || open.is_field
            || open.is_faulty && open.is_inferred
            || open.may_end_anywhere()
            || self.rigour == Rigour::Lenient && !of.is_declared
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
        let top = *self.stack.top();
        let is_fault = if self.may_omit_end(&top) {
            !is_quiet && self.check_complete(place)
        } else {
            if !is_quiet {
                self.report(self.missing_end_tag(self.stack.depth(), &before(self)), place);
            }
            true
        };
        if is_fault || !self.schema.of(top.symbol).is_declared && !top.is_field {
            *self.repairs.ended_early.entry(top.symbol).or_default() += 1;
        }
        self.close(place, true);
        is_fault
    }

    pub(super) fn missing_end_tag(&self, depth: usize, before: &str) -> Diagnostic {
        let symbol = self.stack.at(depth).symbol;
        let (name, is_omissible) = (self.schema.name(symbol), self.schema.of(symbol).omit_end);
        let why = if is_omissible && !self.syntax.features.omit_tags { ", since OMITTAG is off" } else { "" };
        let finding =
            Diagnostic::error("missing-end-tag", format!("</{name}> is missing before {before}{why}"));
        self.with_open_element(finding.with_subject(name), depth)
    }

    /// Ends elements with no check, until `depth` are open.
    pub(super) fn close_down_to(&mut self, depth: usize, place: usize) {
        while self.stack.depth() > depth {
            self.close(place, true);
        }
    }

    /// Whether the innermost element can end with no message about its content.
    #[inline]
    pub(super) fn is_complete(&self) -> bool {
        let top = self.stack.top();
        self.stack.can_end(&self.schema) || top.is_faulty || self.is_suspect() || self.rigour != Rigour::Valid
    }

    /// Reports if the innermost element cannot end yet, and tells whether it did.
    #[inline]
    fn check_complete(&mut self, place: usize) -> bool {
        // A child whose model is a guess may have taken in what its parent needs.
        let mut suspects = self.stack.last_ended.into_iter().chain([self.stack.top().symbol]);
        if self.is_complete() || suspects.any(|symbol| self.schema.is_guessed(symbol)) {
            return false;
        }
        let name = self.schema.name(self.stack.top().symbol);
        let finding =
            Diagnostic::error("unfinished-content", format!("{name} ends before its content is complete"));
        self.report(self.explained(finding.with_subject(name)), place);
        true
    }

    pub fn end_all_elements(&mut self, mut is_quiet: bool) {
        // Even where validity is not asked for, a document must not stop in the middle of a model.
        let rigour = self.rigour;
        self.rigour = if rigour == Rigour::WellFormed { Rigour::Valid } else { rigour };
        let place = self.input.place().saturating_sub(1);
        while self.stack.depth() > 0 {
            is_quiet |= self.end_by_force(place, is_quiet, |_| "the end of the document".into());
        }
        self.rigour = rigour;
        if !self.stack.has_had_element
            && !self.stack.top().has_stray_data
            && !self.follows_opensp_unvalidated()
        {
            self.input.report(Diagnostic::error("no-document-element", "the document has no element"), place);
        }
    }
}
