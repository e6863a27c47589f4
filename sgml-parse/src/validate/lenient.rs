//! Places the elements of a document that has no DTD.
//!
//! The fallback DTD declares a few elements with omissible end-tags. Each of those ends the open ones that
//! do not lie above it. Any other element nests as its tags say, unless it is never closed.

use std::collections::VecDeque;

use foldhash::HashSet;
use sgml_dtd::internal::Symbol;

use super::stack::Open;
use crate::reader::Reader;
use crate::scan::TagClose;

impl Reader {
    pub(super) fn place_leniently(&mut self, open: &mut Open, close: TagClose, place: usize) {
        let (symbol, of) = (open.symbol, self.schema.of(open.symbol));
        if !of.is_declared {
            if self.stack.top().symbol == symbol
                && self.stack.depth() > 1
                && self.is_sometimes_unclosed(symbol)
            {
                self.close(place, true);
            }
            let is_root = !self.stack.has_had_element;
            open.is_field = close == TagClose::Plain && self.is_never_closed(symbol) && !is_root;
            return;
        }
        if of.omit_end {
            let depth = self.depth_for(symbol);
            while self.stack.depth() > depth {
                self.end_by_force(place, true, |_| String::new());
            }
        }
        if self.stack.take(&self.schema, symbol).is_none() {
            let top = self.stack.top();
            let required =
                self.schema.of(top.symbol).model.as_ref().and_then(|model| model.required(top.position));
            let is_omitted = |&required: &Symbol| {
                self.schema.of(required).names(symbol)
                    && self.schema.definition(required).is_some_and(|own| own.omit_start)
            };
            if let Some(required) = required.filter(is_omitted) {
                self.stack.take(&self.schema, required);
                self.open_inferred(required, false, place);
            }
        }
    }

    /// How many of the open elements stay open around `symbol`.
    fn depth_for(&mut self, symbol: Symbol) -> usize {
        let mut kept = self.stack.depth();
        for depth in (1..=self.stack.depth()).rev() {
            let outer = self.stack.at(depth).symbol;
            let of = self.schema.of(outer);
            if !of.is_declared {
                // A part that no model names starts a structure of its own, in whatever holds it.
                if self
                    .schema
                    .types
                    .iter()
                    .take(self.schema.dtd.structure().elements.len())
                    .all(|any| !any.names(symbol))
                {
                    break;
                }
            } else if !of.omit_end || self.encloses(outer, symbol) {
                break;
            } else {
                kept = depth - 1;
            }
        }
        kept
    }

    /// Whether the models lead from `outer` to `inner` in fewer steps than back.
    fn encloses(&mut self, outer: Symbol, inner: Symbol) -> bool {
        let schema = &self.schema;
        let distance = |from: Symbol, to: Symbol| {
            let (mut queue, mut seen) = (VecDeque::from([(from, 0)]), HashSet::default());
            while let Some((at, steps)) = queue.pop_front() {
                if at == to {
                    return steps;
                }
                let children = schema.of(at).model.iter().flat_map(|model| model.expression().symbols());
                queue.extend(
                    children
                        .filter(|&child| child != Symbol::DATA && seen.insert(child))
                        .map(|child| (child, steps + 1)),
                );
            }
            usize::MAX
        };
        *self
            .repairs
            .encloses
            .entry((outer, inner))
            .or_insert_with(|| distance(outer, inner) < distance(inner, outer))
    }
}
