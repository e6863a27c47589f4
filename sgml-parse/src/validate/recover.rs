//! Repairs a start-tag that does not fit, in the way that leaves the rest of the document valid.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Position, Symbol, alternatives, nearest};

use super::stack::{Fit, Open, Stack};
use crate::reader::Reader;
use crate::scan::TagClose;

/// How many open elements a repair may end.
const REACH: usize = 24;

impl Reader {
    pub(super) fn describe(&self, symbol: Symbol) -> String {
        if symbol == Symbol::DATA { "this text".into() } else { format!("<{}>", self.schema.name(symbol)) }
    }

    pub(super) fn whereabouts(&self) -> String {
        match self.stack.depth() {
            0 if self.stack.has_had_element => "after the document element".into(),
            0 => "before the document element".into(),
            _ => format!("here in {}", self.schema.name(self.stack.top().symbol)),
        }
    }

    /// Adds where the element at `depth` starts.
    pub(super) fn with_open_element(&self, finding: Diagnostic, depth: usize) -> Diagnostic {
        if depth == 0 {
            return finding;
        }
        let open = self.stack.at(depth);
        let how = if open.is_inferred { "is inferred to start" } else { "starts" };
        finding.with_note(
            format!("{} {how} here", self.schema.name(open.symbol)),
            Some(self.stack.location(depth, &self.input)),
        )
    }

    /// Adds where the innermost element starts, and what may come next in it.
    pub(super) fn explained(&self, finding: Diagnostic) -> Diagnostic {
        let (top, seen) = (self.stack.top(), self.stack.top_seen(&self.schema));
        let of = self.schema.of(top.symbol);
        let allowed = of.model.iter().flat_map(|model| model.allowed(top.position, seen));
        let name = |symbol| if symbol == Symbol::DATA { "text".into() } else { self.describe(symbol) };
        let mut expected: Vec<String> =
            allowed.filter(|&symbol| !self.stack.excludes(top, symbol)).map(name).collect();
        if self.stack.depth() > 0 && of.can_end(top.position, seen) {
            expected.insert(expected.len().min(1), format!("</{}>", self.schema.name(top.symbol)));
        }
        let finding = self.with_open_element(finding, self.stack.depth());
        if expected.is_empty() {
            finding
        } else {
            finding.with_help(format!("expected {}", alternatives(&expected)))
        }
    }

    /// Reports a declared element that fits nowhere, and makes the cheapest repair.
    #[cold]
    pub(super) fn recover(&mut self, symbol: Symbol, place: usize) -> Option<Fit> {
        let (top, name) = (*self.stack.top(), self.schema.name(symbol).to_owned());
        if top.is_faulty && self.schema.of(top.symbol).names(symbol) {
            self.skip_to(symbol);
            return None;
        }
        if self.stack.excludes(&top, symbol) {
            let excludes = |open: &Open| {
                self.schema
                    .definition(open.symbol)
                    .is_some_and(|own| own.exceptions.exclusions.contains(&symbol))
            };
            let depth = self.stack.find(excludes).unwrap_or(0);
            if self.schema.of(top.symbol).names(symbol) || self.outer_taker(symbol).is_none() {
                let message = format!(
                    "{name} is excluded everywhere inside {}",
                    self.schema.name(self.stack.at(depth).symbol)
                );
                self.report(
                    self.with_open_element(
                        Diagnostic::error("excluded-element", message).with_subject(name),
                        depth,
                    ),
                    place,
                );
                self.stack.take_regardless(&self.schema, symbol);
                return None;
            }
        }
        let misplaced =
            Diagnostic::error("misplaced-element", format!("{name} is not allowed {}", self.whereabouts()));
        let misplaced = self.explained(misplaced.with_subject(name.as_str()));
        if let Some((depth, way)) = self.missing_before(symbol) {
            while self.stack.depth() > depth {
                self.close(place, true);
            }
            let missing: Vec<String> = way.iter().map(|&missing| self.describe(missing)).collect();
            let finding = Diagnostic::error(
                "missing-element",
                format!("{} must come before <{name}>", missing.join(" and ")),
            );
            self.report(self.explained(finding.with_subject(name)), place);
            self.skip_to(symbol);
        } else if let Some(depth) = self.outer_taker(symbol) {
            let mut is_quiet = false;
            while self.stack.depth() > depth {
                is_quiet |= self.end_by_force(place, is_quiet, |reader| reader.describe(symbol));
            }
            return self.stack.take(&self.schema, symbol);
        } else if let Some(depth) = self.out_of_order_in(symbol) {
            while self.stack.depth() > depth {
                self.close(place, true);
            }
            let finding = Diagnostic::error(
                "misplaced-element",
                format!("{name} is not allowed {}", self.whereabouts()),
            );
            self.report(self.explained(finding.with_subject(name)), place);
        } else if let Some(wrapper) = self.only_wrapper(symbol) {
            self.report(
                misplaced.with_note(
                    format!("<{}> is taken to be missing before it", self.schema.name(wrapper)),
                    None,
                ),
                place,
            );
            self.stack.take(&self.schema, wrapper);
            self.open_inferred(wrapper, true, place);
            return self.stack.take(&self.schema, symbol);
        } else if self.stack.depth() > 0 || self.repairs.is_news("misplaced-element", "") {
            self.report(misplaced, place);
            self.excuse_unfinished();
        }
        None
    }

    /// Moves the innermost element's model on to `symbol`, if that can come later in it.
    fn skip_to(&mut self, symbol: Symbol) {
        let top = self.stack.top_mut();
        top.is_faulty = true;
        let way =
            self.schema.of(top.symbol).model.as_ref().and_then(|model| model.way_to(top.position, symbol));
        for next in way.into_iter().flatten().chain([symbol]) {
            self.stack.take_regardless(&self.schema, next);
        }
    }

    /// The frames from the innermost outwards, each with a copy of its `&` bits.
    fn frames(&self) -> impl Iterator<Item = (usize, &Open, Vec<u64>)> {
        let mut end = self.stack.seen.len();
        (0..=self.stack.depth()).rev().take(REACH).map(move |depth| {
            let open = self.stack.at(depth);
            let words = self.schema.of(open.symbol).words();
            end -= words;
            (depth, open, self.stack.seen[end..end + words].to_vec())
        })
    }

    /// An element that inference could reach, and the required elements after which it would take `symbol`.
    fn missing_before(&self, symbol: Symbol) -> Option<(usize, Vec<Symbol>)> {
        for (depth, open, seen) in self.frames() {
            let of = self.schema.of(open.symbol);
            let can_end = of.can_end(open.position, &seen);
            let way = of
                .model
                .as_ref()
                .filter(|_| !can_end && of.words() == 0)
                .and_then(|model| model.way_to(open.position, symbol));
            if let Some(way) = way.filter(|way| !way.is_empty() && !self.stack.excludes(open, symbol)) {
                return Some((depth, way));
            }
            if !(can_end && of.omit_end && self.syntax.features.omit_tags) {
                break;
            }
        }
        None
    }

    /// An outer element that takes `symbol`, unless the end-tag of one inside it is still to come.
    fn outer_taker(&mut self, symbol: Symbol) -> Option<usize> {
        let takes = |(depth, open, mut seen): (usize, &Open, Vec<u64>)| {
            Stack::fit(&self.stack.exceptions, &self.schema, open, &mut seen, symbol).map(|_| depth)
        };
        let depth = self.frames().skip(1).find_map(takes).filter(|&depth| depth > 0)?;
        let inside: Vec<Symbol> =
            (depth + 1..=self.stack.depth()).map(|inner| self.stack.at(inner).symbol).collect();
        inside.into_iter().all(|inner| !self.is_closed_ahead(inner, symbol)).then_some(depth)
    }

    /// An outer element that inference could reach, whose model has `symbol` at some other place.
    fn out_of_order_in(&mut self, symbol: Symbol) -> Option<usize> {
        let may_end = |(_, open, seen): &(usize, &Open, Vec<u64>)| {
            let of = self.schema.of(open.symbol);
            self.syntax.features.omit_tags
                && of.omit_end
                && of.can_end(open.position, seen)
                && !of.names(symbol)
        };
        let (depth, open, _) = self.frames().find(|frame| !may_end(frame))?;
        let is_named = self.schema.of(open.symbol).names(symbol) && (1..self.stack.depth()).contains(&depth);
        let inside: Vec<Symbol> =
            (depth + 1..=self.stack.depth()).map(|inner| self.stack.at(inner).symbol).collect();
        (is_named && inside.into_iter().all(|inner| !self.is_closed_ahead(inner, symbol))).then_some(depth)
    }

    /// The one element allowed here that could begin with `symbol`.
    fn only_wrapper(&self, symbol: Symbol) -> Option<Symbol> {
        let top = self.stack.top();
        let allowed = self
            .schema
            .of(top.symbol)
            .model
            .as_ref()?
            .allowed(top.position, self.stack.top_seen(&self.schema));
        let mut wrappers = allowed.into_iter().filter(|&wrapper| {
            let of = self.schema.of(wrapper);
            wrapper != Symbol::DATA
                && of.model.is_some()
                && !self.stack.excludes(top, wrapper)
                && of.step(Position::START, &mut vec![0; of.words()], symbol).is_some()
        });
        wrappers.next().filter(|_| wrappers.next().is_none())
    }

    /// Reports an undeclared element once, and lets it stand where the element that it is a slip for could.
    #[cold]
    pub(super) fn place_undeclared(&mut self, open: &mut Open, close: TagClose, place: usize) {
        let symbol = open.symbol;
        if !self.repairs.meant.contains_key(&symbol) {
            let name = self.schema.name(symbol);
            let near = nearest(name, self.schema.dtd.element_names());
            let finding = Diagnostic::error("undeclared-element", format!("element {name} is not declared"))
                .with_subject(name);
            let finding = match near {
                Some(near) => self
                    .with_open_element(finding, self.stack.depth())
                    .with_help(format!("did you mean {near}?")),
                None => self.explained(finding),
            };
            self.repairs.meant.insert(symbol, near.and_then(|near| self.schema.find(near)));
            match self.attributes.first_unknown {
                Some(end) => self.input.report(finding.until(self.input.locate(end)), place),
                None => self.input.report_markup(finding, place),
            }
            self.collect_findings();
        }
        let meant = self.repairs.meant.get(&symbol).copied().flatten();
        let fits = |reader: &mut Self, symbol| {
            reader.stack.take(&reader.schema, symbol).is_some()
                || reader.infer(symbol, place) && reader.stack.take(&reader.schema, symbol).is_some()
        };
        let is_named = self.schema.dtd.structure().element(symbol).is_some() || self.stack.depth() == 0;
        if !(is_named && fits(self, symbol) || meant.is_some_and(|meant| fits(self, meant))) {
            self.stack.top_mut().is_faulty = true;
        }
        let may_be_closed_as_meant = meant.is_some_and(|meant| self.is_closed_ahead(meant, symbol));
        open.is_field = close == TagClose::Plain
            && self.stack.depth() > 0
            && !may_be_closed_as_meant
            && self.is_never_closed(symbol);
    }
}
