//! Infers omitted tags (ISO 8879 7.3.1). A plan is made on scratch state, and carried out only if it works.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::Symbol;

use super::stack::{Fit, Open, Stack};
use crate::reader::{Reader, Rigour};
use crate::schema::Mode;

/// A recursive model can require its own element without end.
const MOST_INFERRED_STARTS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    End,
    Start(Symbol),
}

impl Reader {
    /// Takes `symbol` into the innermost element, after inferring the tags that it needs.
    #[inline]
    pub(super) fn admit(&mut self, symbol: Symbol, place: usize) -> Option<Fit> {
        self.stack.take(&self.schema, symbol).or_else(|| {
            let plan = self.plan(symbol).filter(|plan| self.is_lawful(plan))?;
            self.follow(&plan, symbol, place)
        })
    }

    /// Whether a plan is the only way on. One that supplies a start-tag which has to be there is a repair.
    pub(super) fn is_lawful(&self, plan: &[Step]) -> bool {
        let is_unlawful = |(index, step): (usize, &Step)| match *step {
            Step::Start(required) => {
                self.obstacle(required, plan.get(index + 1) == Some(&Step::End)).is_some()
            }
            Step::End => false,
        };
        !plan.iter().enumerate().any(is_unlawful) || self.rigour != Rigour::Valid
    }

    /// Infers the tags of a plan, and takes `symbol`.
    pub(super) fn follow(&mut self, plan: &[Step], symbol: Symbol, place: usize) -> Option<Fit> {
        let mut has_fault = false;
        for (index, &step) in plan.iter().enumerate() {
            let Step::Start(required) = step else {
                // An EMPTY element has ended itself.
                let was_empty =
                    index > 0 && matches!(plan[index - 1], Step::Start(last) if self.ends_at_once(last));
                if !was_empty {
                    has_fault = has_fault || self.check_exclusion(symbol, place);
                    self.end_inclusion_as_opensp();
                    self.close(place, true);
                }
                continue;
            };
            let top = self.stack.top();
            let obstacle = self.obstacle(required, plan.get(index + 1) == Some(&Step::End)).or_else(|| {
                self.stack.excludes(top, required).then_some("the element is required, but excluded")
            });
            if let Some(why) = obstacle.filter(|_| !has_fault && !top.is_faulty && !self.is_suspect()) {
                has_fault = true;
                let (name, next) = (self.schema.name(required), self.describe(symbol));
                let finding = Diagnostic::error(
                    "missing-start-tag",
                    format!("<{name}> is missing before {next}: {why}"),
                );
                let finding = self.with_open_element(finding.with_subject(name), self.stack.depth());
                self.report_before(symbol, finding, place);
            }
            self.stack.take_regardless(&self.schema, required);
            self.open_inferred(required, obstacle.is_some(), place);
        }
        self.stack.take(&self.schema, symbol)
    }

    /// An exclusion may take away only a token that is optional or one of a choice (ISO 8879 11.2.5.2).
    /// Reports if it has taken another from the element that `symbol` is about to end, and tells whether it did.
    #[inline]
    fn check_exclusion(&mut self, symbol: Symbol, place: usize) -> bool {
        let top = self.stack.top();
        let of = self.schema.of(top.symbol);
        let is_fault = self.stack.excludes(top, symbol)
            && self.rigour == Rigour::Valid
            && of.model.as_ref().is_some_and(|model| !model.expression().can_spare(symbol))
            && of.step(top.position, &mut self.stack.top_seen(&self.schema).to_vec(), symbol).is_some();
        if is_fault {
            let (name, owner) = (self.schema.name(symbol), self.schema.name(top.symbol));
            let message = format!(
                "{name} is excluded, but the model of {owner} has it here, neither optional nor one of a choice"
            );
            self.report(Diagnostic::error("excluded-element", message).with_subject(name), place);
        }
        is_fault
    }

    /// OpenSP takes an inclusion whose end a start-tag or data implies for a proper subelement, and so loses the
    /// record end before it.
    #[inline]
    fn end_inclusion_as_opensp(&mut self) {
        if self.options.as_opensp
            && std::mem::take(&mut self.stack.top_mut().is_included)
            && self.stack.find(|open| open.is_included).is_none()
        {
            self.records.forget_outer();
        }
    }

    /// An instance that does not begin with a tag is inside its document element from its first character on.
    pub fn infer_document_element(&mut self) {
        let at_tag = self.input.ahead().is_empty() || self.at_tag_or_declaration();
        let root = self.schema.dtd.root().and_then(|name| self.schema.find(name));
        if let Some(root) = root.filter(|&root| {
            !at_tag
                && self.prolog.is_complete
                && self.syntax.features.omit_tags
                && self.obstacle(root, false).is_none()
        }) {
            self.stack.take(&self.schema, root);
            self.open_inferred(root, false, self.input.place());
        }
    }

    pub(super) fn ends_at_once(&self, symbol: Symbol) -> bool {
        self.schema.of(symbol).is_empty && !self.syntax.features.empty_takes_end_tag
    }

    /// Why the start-tag of a required element may not be left out.
    fn obstacle(&self, required: Symbol, stays_empty: bool) -> Option<&'static str> {
        let (of, definition) = (self.schema.of(required), self.schema.definition(required));
        match () {
            () if definition.is_none() => Some("the element is required, but not declared"),
            () if definition.is_some_and(|definition| !definition.omit_start) => {
                Some("its start-tag may not be omitted")
            }
            () if of.is_empty || matches!(of.mode, Mode::Cdata | Mode::Rcdata) => {
                Some("an element with declared content needs its start-tag")
            }
            () if stays_empty => Some("an element with nothing in it needs its start-tag"),
            () => None,
        }
    }

    pub(super) fn plan(&mut self, symbol: Symbol) -> Option<Vec<Step>> {
        if !self.syntax.features.omit_tags {
            return None;
        }
        let (schema, stack) = (&self.schema, &mut self.stack);
        let (mut depth, mut plan, mut starts) = (stack.depth(), Vec::new(), 0);
        // The real elements below `depth` are untouched; `open` and `outer` are copies and inventions.
        let (mut open, mut outer) = (*stack.top(), Vec::new());
        let mut real_words = stack.seen.len() - schema.of(open.symbol).words();
        let mut seen = stack.seen[real_words..].to_vec();
        loop {
            let of = schema.of(open.symbol);
            let from = seen.len() - of.words();
            let fit = Stack::fit(&stack.exceptions, schema, &open, &mut seen[from..], symbol);
            if fit.is_some() {
                return Some(plan);
            }
            if of.can_end(open.position, &seen[from..]) {
                let ends_itself = of.is_empty && !outer.is_empty();
                let is_implied = !of.is_declared && self.syntax.features.imply_element;
                if !(of.omit_end || is_implied || ends_itself || open.is_faulty && open.is_inferred) {
                    return None;
                }
                plan.push(Step::End);
                seen.truncate(from);
                open = match outer.pop() {
                    Some(invented) => invented,
                    None => {
                        depth = depth.checked_sub(1)?;
                        let words = schema.of(stack.at(depth).symbol).words();
                        real_words -= words;
                        seen.extend_from_slice(&stack.seen[real_words..real_words + words]);
                        *stack.at(depth)
                    }
                };
                continue;
            }
            let required =
                of.model.as_ref()?.required(open.position).filter(|_| starts < MOST_INFERRED_STARTS)?;
            open.position = of.step(open.position, &mut seen[from..], required)?;
            let inner = Open {
                exceptions: stack.enter(schema, open.exceptions, required),
                ..Open::new(required, Mode::Mixed, 0)
            };
            outer.push(std::mem::replace(&mut open, inner));
            seen.resize(seen.len() + schema.of(required).words(), 0);
            plan.push(Step::Start(required));
            starts += 1;
        }
    }
}
