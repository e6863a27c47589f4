//! The parts of a message that say where the document is, and what may come next.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Symbol, alternatives};

use super::stack::Doubt;
use crate::reader::Reader;

impl Reader {
    /// Reports a fault that shows at the start-tag just passed, or at text.
    pub(super) fn report_before(&mut self, symbol: Symbol, finding: Diagnostic, place: usize) {
        if symbol == Symbol::DATA {
            self.input.report(finding, place);
            self.collect_findings();
        } else {
            self.report(finding, place);
        }
    }

    pub(super) fn describe(&self, symbol: Symbol) -> String {
        if symbol == Symbol::DATA { "this text".into() } else { format!("<{}>", self.schema.name(symbol)) }
    }

    pub(super) fn whereabouts(&self) -> String {
        match self.stack.written_depth() {
            0 if self.stack.has_had_element => "after the document element".into(),
            0 => "before the document element".into(),
            depth => format!("here in {}", self.schema.name(self.stack.at(depth).symbol)),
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
        if top.doubt == Doubt::Phantom {
            return self.with_open_element(finding, self.stack.written_depth());
        }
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
}
