//! The open elements, each with its place in its model.

use foldhash::HashMap;
use sgml_dtd::Location;
use sgml_dtd::internal::{ExceptionStates, ExceptionsId, Input, Position, Symbol};
use smol_str::SmolStr;

use crate::batch::{Batch, Item, TagItem};
use crate::record_ends::RecordEnds;
use crate::schema::{DOCUMENT, Mode, Schema};

#[derive(Clone, Copy, Debug)]
pub struct Open {
    pub symbol: Symbol,
    pub position: Position,
    pub exceptions: ExceptionsId,
    /// The offset of its start-tag, until that is settled.
    pub place: u32,
    /// The short reference map in force.
    pub map: Option<u32>,
    pub mode: Mode,
    /// Anything about it rules out the short way.
    pub is_special: bool,
    pub is_inferred: bool,
    pub is_included: bool,
    pub is_null_enabled: bool,
    /// A fault in it has been reported, so what follows from that is not.
    pub is_faulty: bool,
    /// It is never closed, so it ends at the next tag.
    pub is_field: bool,
    /// Misplaced data is being kept in it, with its white space.
    pub has_stray_data: bool,
}

impl Open {
    #[inline]
    pub fn new(symbol: Symbol, mode: Mode, place: usize) -> Self {
        Self {
            symbol,
            position: Position::START,
            exceptions: ExceptionsId::NONE,
            place: place as u32,
            map: None,
            mode,
            is_special: false,
            is_inferred: false,
            is_included: false,
            is_null_enabled: false,
            is_faulty: false,
            is_field: false,
            has_stray_data: false,
        }
    }

    #[inline]
    pub fn is_plain(&self) -> bool {
        !self.is_special
    }

    pub fn set_map(&mut self, map: Option<u32>) {
        (self.map, self.is_special) = (map, true);
    }
}

/// How an element or data fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Model(Position),
    Inclusion,
}

pub struct Stack {
    top: Open,
    /// The first is the frame below the document element.
    below: Vec<Open>,
    /// The members seen of `&` groups: [`crate::schema::Type::words`] for each open element, in order.
    pub seen: Vec<u64>,
    /// The places of the outermost frames.
    settled: Vec<Location>,
    pub exceptions: ExceptionStates,
    pub null_enabled: usize,
    pub has_had_element: bool,
    pub last_ended: Option<Symbol>,
    /// The current rank of each stem.
    pub ranks: HashMap<usize, SmolStr>,
}

impl Stack {
    pub fn new(schema: &Schema) -> Self {
        Self {
            top: Open { is_special: true, ..Open::new(DOCUMENT, Mode::Elements, 0) },
            below: Vec::with_capacity(32),
            seen: Vec::new(),
            settled: Vec::new(),
            exceptions: ExceptionStates::new(schema.types.len()),
            null_enabled: 0,
            has_had_element: false,
            last_ended: None,
            ranks: HashMap::default(),
        }
    }

    /// How many elements are open.
    #[inline]
    pub fn depth(&self) -> usize {
        self.below.len()
    }

    #[inline]
    pub fn top(&self) -> &Open {
        &self.top
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut Open {
        &mut self.top
    }

    /// The frame at `depth`; that of the document element is 1.
    #[inline]
    pub fn at(&self, depth: usize) -> &Open {
        self.below.get(depth).unwrap_or(&self.top)
    }

    /// The depth of the innermost open element that `wanted` picks.
    #[inline]
    pub fn find(&self, wanted: impl Fn(&Open) -> bool) -> Option<usize> {
        (1..=self.depth()).rfind(|&depth| wanted(self.at(depth)))
    }

    #[inline]
    pub fn push(&mut self, open: Open) {
        self.below.push(std::mem::replace(&mut self.top, open));
    }

    /// Ends the innermost element, whose `&` bits and null end-tag, if any, are the caller's to drop.
    #[inline]
    pub fn pop_plain(
        &mut self,
        batch: &mut Batch,
        records: &mut RecordEnds,
        place: usize,
        is_inferred: bool,
    ) {
        let Some(parent) = self.below.pop() else { return };
        let ended = std::mem::replace(&mut self.top, parent);
        self.settled.truncate(self.below.len() + 1);
        self.last_ended = Some(ended.symbol);
        records.end_element(ended.is_included);
        batch.items.push(Item::End(TagItem::new(ended.symbol, place, is_inferred)));
    }

    #[inline]
    pub fn enter(&mut self, schema: &Schema, outer: ExceptionsId, symbol: Symbol) -> ExceptionsId {
        schema
            .definition(symbol)
            .map_or(outer, |definition| self.exceptions.enter(outer, symbol, &definition.exceptions))
    }

    #[inline]
    pub fn excludes(&self, open: &Open, symbol: Symbol) -> bool {
        self.exceptions.excluded(open.exceptions).contains(symbol.index())
    }

    /// Tries exclusion, then the model, then inclusion. `seen` changes only if the model takes the symbol.
    #[inline]
    pub fn fit(
        exceptions: &ExceptionStates,
        schema: &Schema,
        open: &Open,
        seen: &mut [u64],
        symbol: Symbol,
    ) -> Option<Fit> {
        if exceptions.excluded(open.exceptions).contains(symbol.index()) {
            return None;
        }
        let of = schema.of(open.symbol);
        let is_included = || exceptions.included(open.exceptions).contains(symbol.index()) && !of.is_empty;
        of.step(open.position, seen, symbol)
            .map(Fit::Model)
            .or_else(|| is_included().then_some(Fit::Inclusion))
    }

    /// Takes the symbol into the innermost element, if it fits there.
    #[inline]
    pub fn take(&mut self, schema: &Schema, symbol: Symbol) -> Option<Fit> {
        let from = self.seen.len() - schema.of(self.top.symbol).words();
        let fit = Self::fit(&self.exceptions, schema, &self.top, &mut self.seen[from..], symbol)?;
        if let Fit::Model(position) = fit {
            self.top.position = position;
        }
        Some(fit)
    }

    /// Moves the innermost element's model on, if it takes the symbol, whatever is excluded.
    pub fn take_regardless(&mut self, schema: &Schema, symbol: Symbol) {
        let of = schema.of(self.top.symbol);
        let from = self.seen.len() - of.words();
        self.top.position =
            of.step(self.top.position, &mut self.seen[from..], symbol).unwrap_or(self.top.position);
    }

    /// The `&` bits of the innermost element.
    #[inline]
    pub fn top_seen(&self, schema: &Schema) -> &[u64] {
        &self.seen[self.seen.len() - schema.of(self.top.symbol).words()..]
    }

    /// The short way to place a start-tag: in the innermost element's model, or in that of an outer one once
    /// plain elements with omissible end-tags are ended. Gives the new position in the element then innermost.
    #[inline]
    pub fn make_way(
        &mut self,
        schema: &Schema,
        batch: &mut Batch,
        records: &mut RecordEnds,
        symbol: Symbol,
        place: usize,
        omit_tags: bool,
    ) -> Option<Position> {
        let (mut depth, mut open) = (self.depth(), &self.top);
        let position = loop {
            match Self::fit(&self.exceptions, schema, open, &mut [], symbol) {
                Some(Fit::Model(position)) => break position,
                Some(Fit::Inclusion) => return None,
                None => {}
            }
            let of = schema.of(open.symbol);
            if !(omit_tags && of.omit_end && of.can_end(open.position, &[])) {
                return None;
            }
            depth = depth.checked_sub(1)?;
            open = self.below.get(depth).filter(|outer| outer.is_plain())?;
        };
        while self.depth() > depth {
            self.pop_plain(batch, records, place, true);
        }
        Some(position)
    }

    /// Where the element at `depth` starts.
    pub fn location(&self, depth: usize, input: &Input) -> Location {
        self.settled.get(depth).cloned().unwrap_or_else(|| input.locate(self.at(depth).place as usize))
    }

    /// The window is about to go.
    pub fn settle(&mut self, input: &Input) {
        for depth in self.settled.len()..=self.depth() {
            self.settled.push(self.location(depth, input));
        }
    }
}
