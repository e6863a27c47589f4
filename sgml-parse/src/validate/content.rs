//! Admits start-tags and data to the open elements.

use sgml_dtd::internal::{MapChoice, Quantity, Symbol};
use sgml_dtd::{Diagnostic, Limit};

use super::stack::{Fit, Open};
use crate::batch::TagItem;
use crate::reader::{Reader, Rigour};
use crate::scan::TagClose;
use crate::schema::Mode;

impl Reader {
    /// Makes room for data. Tells whether it fitted in the innermost element as that was.
    #[inline]
    pub fn admit_data(&mut self, place: usize) -> bool {
        self.stack.top().has_stray_data
            || self.stack.take(&self.schema, Symbol::DATA).is_some()
            || self.move_data(place)
    }

    /// The same for data that stands for a fault already reported.
    pub fn admit_data_quietly(&mut self) {
        if !self.stack.top().has_stray_data && self.stack.take(&self.schema, Symbol::DATA).is_none() {
            self.keep_stray_data();
            // What the fault stood for is unknown, so the rest of this content cannot be judged.
            self.stack.top_mut().is_faulty = true;
        }
    }

    #[inline(never)]
    fn move_data(&mut self, place: usize) -> bool {
        if self.rigour != Rigour::Lenient && self.infer(Symbol::DATA, place) {
            self.stack.take(&self.schema, Symbol::DATA);
            return false;
        }
        if self.rigour == Rigour::Valid || self.rigour == Rigour::WellFormed && self.stack.depth() == 0 {
            let finding = self.explained(Diagnostic::error(
                "misplaced-data",
                format!("text is not allowed {}", self.whereabouts()),
            ));
            let is_space =
                self.input.rest().bytes().next().is_some_and(|byte| self.syntax.naming.is_space(byte));
            let why = "white space is text here, because the model has #PCDATA elsewhere";
            let finding = if is_space && self.stack.top().mode == Mode::Mixed {
                finding.with_note(why, None)
            } else {
                finding
            };
            self.input.report(finding, place);
            self.collect_findings();
            self.excuse_unfinished();
        }
        self.keep_stray_data();
        false
    }

    /// Something misplaced may stand for what the innermost element still needs, so the lack is not reported too.
    pub(super) fn excuse_unfinished(&mut self) {
        let top = self.stack.top();
        let is_unfinished =
            !self.schema.of(top.symbol).can_end(top.position, self.stack.top_seen(&self.schema));
        self.stack.top_mut().is_faulty |= is_unfinished;
    }

    fn keep_stray_data(&mut self) {
        let top = self.stack.top_mut();
        (top.has_stray_data, top.is_special, top.mode) = (true, true, Mode::Mixed);
    }

    /// A tag ends a stretch of misplaced data.
    #[inline]
    pub(super) fn end_stray_data(&mut self) {
        if self.stack.top().has_stray_data {
            let mode = self.schema.of(self.stack.top().symbol).mode;
            let top = self.stack.top_mut();
            (top.has_stray_data, top.mode) = (false, mode);
        }
    }

    /// Acts on a start-tag that has been passed.
    pub fn start_element(&mut self, mut tag: TagItem, close: TagClose, place: usize) {
        self.collect_findings();
        self.end_stray_data();
        if self.stack.top().is_field {
            self.close(place, true);
        }
        let mut open = Open::new(tag.symbol, self.schema.of(tag.symbol).mode, place);
        if self.rigour == Rigour::Lenient {
            self.place_leniently(&mut open, close, place);
        } else if !self.schema.of(tag.symbol).is_declared
            && self.rigour == Rigour::Valid
            && !self.syntax.features.imply_element
        {
            self.place_undeclared(&mut open, close, place);
        } else {
            tag.is_included = self.admit_element(tag.symbol, place);
        }
        open.is_null_enabled = close == TagClose::NullEnabling;
        self.open(tag, open, place);
        if close == TagClose::Immediate && !tag.is_empty {
            self.end_through(self.stack.depth(), place);
        }
    }

    /// Makes room for a declared element. Tells whether it is an inclusion.
    #[inline]
    fn admit_element(&mut self, symbol: Symbol, place: usize) -> bool {
        if self.stack.depth() == 0
            && self.stack.has_had_element
            && self.syntax.is_xml()
            && self.rigour == Rigour::WellFormed
            && self.repairs.is_news("second-root", "")
        {
            let message =
                format!("{} follows the document element, and XML allows only one", self.schema.name(symbol));
            self.report(Diagnostic::error("misplaced-element", message), place);
        }
        let omit_tags = self.syntax.features.omit_tags;
        let mut fit =
            self.stack.make_way(&self.schema, &mut self.batch, &mut self.records, symbol, place, omit_tags);
        fit = fit.or_else(|| self.stack.take(&self.schema, symbol));
        if fit.is_none() && self.infer(symbol, place) {
            fit = self.stack.take(&self.schema, symbol);
        }
        if fit.is_none() && self.rigour == Rigour::Valid {
            fit = self.recover(symbol, place);
        } else if fit.is_none() {
            // Without validation, an excluded element still counts for its parent's model.
            self.stack.take_regardless(&self.schema, symbol);
        }
        fit == Some(Fit::Inclusion)
    }

    /// Opens an element that has its place. One that is empty ends at once.
    #[inline]
    pub(super) fn open(&mut self, tag: TagItem, mut open: Open, place: usize) {
        if !self.schema.of(tag.symbol).is_prepared {
            self.schema.prepare(tag.symbol, self.options.focus.as_deref());
        }
        let (of, parent) = (self.schema.of(tag.symbol), self.stack.top());
        let element = self.schema.dtd.structure().element(tag.symbol);

        open.map = match element.and_then(|element| element.map) {
            None => parent.map,
            Some(MapChoice::Empty) => None,
            Some(MapChoice::Map(map)) => Some(map),
        };
        if let Some(rank) = element.and_then(|element| element.definition.as_ref()?.rank.as_ref()) {
            self.stack.ranks.extend(rank.stems.iter().map(|&stem| (stem, rank.suffix.clone())));
        }
        if matches!(of.mode, Mode::Cdata | Mode::Rcdata) {
            self.scanner.special_depth = self.input.depth();
        }
        open.is_inferred = tag.is_inferred;
        open.is_special |= !of.is_plain || open.map.is_some() || open.is_null_enabled || open.is_field;
        open.is_special |= tag.is_included && of.omit_end && self.options.record_ends_as_opensp;
        self.stack.seen.resize(self.stack.seen.len() + of.words(), 0);
        self.stack.null_enabled += usize::from(open.is_null_enabled);
        self.stack.has_had_element = true;
        let is_watched = self.has_watched_attribute(&tag);
        self.stack.push(&self.schema, &mut self.batch, &mut self.records, tag, open, is_watched);
        let depth = self.stack.depth();
        self.input.guard(self.input.limits().check(Limit::ElementDepth, depth as u64));
        if depth - 1 == self.syntax.quantities.get(Quantity::Taglvl) {
            let excess = self.syntax.quantities.check(Quantity::Taglvl, depth, "the number of open elements");
            excess.into_iter().for_each(|excess| self.report(excess, place));
        }
        if tag.is_empty {
            self.close(place, true);
        }
    }

    #[inline]
    pub fn has_watched_attribute(&self, tag: &TagItem) -> bool {
        self.options.focus.as_ref().is_some_and(|focus| {
            let given = &self.batch.attributes[tag.attributes.0 as usize..tag.attributes.1 as usize];
            let name = |index: u32| {
                self.schema.attribute_names(self.schema.attributes(tag.symbol), index as usize).0
            };
            given.iter().any(|given| focus.watches(name(given.index)))
        })
    }

    /// Opens an element whose start-tag is not there.
    pub(super) fn open_inferred(&mut self, symbol: Symbol, is_faulty: bool, place: usize) {
        let mut tag = TagItem::new(symbol, place, true);
        let first = self.begin_attributes();
        self.end_attributes(&mut tag, first, place);
        self.open(tag, Open { is_faulty, ..Open::new(symbol, self.schema.of(symbol).mode, place) }, place);
    }

    /// Ends the innermost element, with no check.
    #[inline]
    pub(super) fn close(&mut self, place: usize, is_inferred: bool) {
        let top = self.stack.top();
        let words = self.schema.of(top.symbol).words();
        self.stack.null_enabled -= usize::from(top.is_null_enabled);
        self.stack.seen.truncate(self.stack.seen.len() - words);
        self.stack.pop_plain(&mut self.batch, &mut self.records, place, is_inferred);
    }
}
