//! The open elements, each with its place in its model.

use foldhash::HashMap;
use sgml_dtd::Location;
use sgml_dtd::internal::{ExceptionStates, ExceptionsId, Input, Position, Symbol};
use smol_str::SmolStr;

use crate::batch::{Batch, Item, Place, TagItem};
use crate::focus::Interest;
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
    /// The caller wants its content.
    pub wants_text: bool,
    pub is_settled: bool,
    pub doubt: Doubt,
}

/// What a repair has made of an open element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    None,
    /// It stands where it does not fit, so its name may be the mistake.
    Misplaced,
    /// Its tag has an undeclared name. The events keep that, and its symbol is the one that was meant.
    Alias,
    /// It stands for one of several elements that could be missing around its content, and gives no events.
    Phantom,
    /// Its start-tag came twice, so it has no end-tag of its own.
    Doubled,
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
            wants_text: true,
            is_settled: false,
            doubt: Doubt::None,
        }
    }

    #[inline]
    pub fn is_plain(&self) -> bool {
        !self.is_special
    }

    pub fn may_end_anywhere(&self) -> bool {
        matches!(self.doubt, Doubt::Phantom | Doubt::Doubled)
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

/// The innermost frames, as they were before a trial.
pub struct Saved {
    floor: usize,
    frames: Vec<Open>,
    words_below: usize,
    seen: Vec<u64>,
}

pub struct Stack {
    /// Never empty: the first is the frame below the document element.
    frames: Vec<Open>,
    /// How many of the open elements, from the outermost, have been given as events.
    announced: usize,
    /// The members seen of `&` groups: [`crate::schema::Type::words`] for each open element, in order.
    pub seen: Vec<u64>,
    /// The names that the open aliases have in their tags.
    aliases: Vec<Symbol>,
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
    pub fn new(schema: &Schema, wants_text: bool) -> Self {
        Self {
            frames: vec![Open { is_special: true, wants_text, ..Open::new(DOCUMENT, Mode::Elements, 0) }],
            announced: 0,
            seen: Vec::new(),
            aliases: Vec::new(),
            settled: Vec::new(),
            exceptions: ExceptionStates::new(schema.types.len()),
            null_enabled: 0,
            has_had_element: false,
            last_ended: None,
            ranks: HashMap::default(),
        }
    }

    /// How many elements are open.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.frames.len() - 1
    }

    #[inline(always)]
    pub fn top(&self) -> &Open {
        self.at(self.depth())
    }

    #[inline(always)]
    pub fn top_mut(&mut self) -> &mut Open {
        let depth = self.depth();
        &mut self.frames[depth]
    }

    /// The frame at `depth`; that of the document element is 1.
    #[inline(always)]
    pub fn at(&self, depth: usize) -> &Open {
        &self.frames[depth]
    }

    /// The depth of the innermost open element that `wanted` picks.
    #[inline]
    pub fn find(&self, wanted: impl Fn(&Open) -> bool) -> Option<usize> {
        self.frames.iter().rposition(wanted).filter(|&depth| depth > 0)
    }

    /// The depth of the innermost element that is no phantom.
    pub fn written_depth(&self) -> usize {
        self.find(|open| open.doubt != Doubt::Phantom).unwrap_or(0)
    }

    /// Opens an element, and gives its start if that `is_watched` or of interest.
    #[inline(always)]
    pub fn push(
        &mut self,
        schema: &Schema,
        batch: &mut Batch,
        records: &mut RecordEnds,
        tag: TagItem,
        open: Open,
        is_watched: bool,
    ) {
        let (of, &Open { mut exceptions, wants_text, .. }) = (schema.of(tag.symbol), self.top());
        if schema.of(open.symbol).has_exceptions {
            exceptions = self.enter(schema, exceptions, open.symbol);
        }
        if open.doubt == Doubt::Alias {
            self.aliases.push(tag.symbol);
        }
        records.start_element(batch, tag.is_included);
        if wants_text || of.interest != Interest::None || is_watched || open.doubt == Doubt::Alias {
            if self.announced < self.depth() {
                self.announce(batch, tag.place);
            }
            batch.items.push(Item::Start(tag));
            self.announced = self.frames.len();
        }
        let wants_text = of.interest == Interest::Content || wants_text && of.interest != Interest::TagsAlone;
        self.frames.push(Open { exceptions, wants_text, is_included: tag.is_included, ..open });
    }

    #[inline(never)]
    fn announce(&self, batch: &mut Batch, place: Place) {
        let withheld = self.frames[self.announced + 1..].iter().filter(|open| open.doubt != Doubt::Phantom);
        batch
            .items
            .extend(withheld.map(|open| {
                Item::Start(TagItem { place, ..TagItem::new(open.symbol, 0, open.is_inferred) })
            }));
    }

    /// Ends the innermost element, whose `&` bits and null end-tag, if any, are the caller's to drop.
    #[inline(always)]
    pub fn pop_plain(
        &mut self,
        batch: &mut Batch,
        records: &mut RecordEnds,
        place: usize,
        is_inferred: bool,
    ) {
        let (depth, &Open { symbol, is_included, .. }) = (self.depth(), self.top());
        if depth == 0 {
            return;
        }
        self.frames.truncate(depth);
        self.last_ended = Some(symbol);
        records.end_element(is_included);
        if self.announced == depth {
            self.announced -= 1;
            batch.items.push(Item::End(TagItem::new(symbol, place, is_inferred)));
        }
    }

    /// The same for an element that is in doubt.
    #[cold]
    pub fn pop_doubted(
        &mut self,
        batch: &mut Batch,
        records: &mut RecordEnds,
        place: usize,
        is_inferred: bool,
    ) {
        if self.top().doubt == Doubt::Phantom {
            self.frames.pop();
            return self.announced = self.announced.min(self.depth());
        }
        if self.top().doubt == Doubt::Alias {
            self.top_mut().symbol = self.aliases.pop().unwrap_or_default();
        }
        self.pop_plain(batch, records, place, is_inferred);
    }

    /// Opens an element with no event.
    pub fn push_unseen(&mut self, schema: &Schema, symbol: Symbol) -> &mut Open {
        let &Open { exceptions, wants_text, map, .. } = self.top();
        let (of, exceptions) = (schema.of(symbol), self.enter(schema, exceptions, symbol));
        self.seen.resize(self.seen.len() + of.words(), 0);
        self.frames.push(Open {
            exceptions,
            wants_text,
            map,
            is_special: true,
            ..Open::new(symbol, of.mode, 0)
        });
        self.top_mut()
    }

    pub fn pop_unseen(&mut self, schema: &Schema) {
        self.seen.truncate(self.seen.len() - schema.of(self.top().symbol).words());
        self.frames.pop();
    }

    /// Keeps the frames from depth `floor` inwards.
    pub fn save(&self, schema: &Schema, floor: usize) -> Saved {
        let frames = self.frames[floor..].to_vec();
        let words_below =
            self.seen.len() - frames.iter().map(|open| schema.of(open.symbol).words()).sum::<usize>();
        Saved { floor, frames, words_below, seen: self.seen[words_below..].to_vec() }
    }

    pub fn restore(&mut self, saved: Saved) {
        self.frames.splice(saved.floor.., saved.frames);
        self.seen.splice(saved.words_below.., saved.seen);
    }

    #[inline]
    pub fn enter(&mut self, schema: &Schema, outer: ExceptionsId, symbol: Symbol) -> ExceptionsId {
        self.exceptions.recall(outer, symbol).unwrap_or_else(|| {
            schema
                .definition(symbol)
                .map_or(outer, |definition| self.exceptions.enter(outer, symbol, &definition.exceptions))
        })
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
        let top = self.frames.last_mut()?;
        let from = self.seen.len() - schema.of(top.symbol).words();
        let fit = Self::fit(&self.exceptions, schema, top, &mut self.seen[from..], symbol)?;
        if let Fit::Model(position) = fit {
            top.position = position;
        }
        Some(fit)
    }

    /// Moves the innermost element's model on, if it takes the symbol, whatever is excluded.
    pub fn take_regardless(&mut self, schema: &Schema, symbol: Symbol) {
        let Some(top) = self.frames.last_mut() else { return };
        let of = schema.of(top.symbol);
        let from = self.seen.len() - of.words();
        top.position = of.step(top.position, &mut self.seen[from..], symbol).unwrap_or(top.position);
    }

    /// Moves the innermost element's model on to `symbol`, if that can come later in it.
    pub fn skip_to(&mut self, schema: &Schema, symbol: Symbol) {
        let top = self.top_mut();
        top.is_faulty = true;
        let way = schema.of(top.symbol).model.as_ref().and_then(|model| model.way_to(top.position, symbol));
        for next in way.into_iter().flatten().chain([symbol]) {
            self.take_regardless(schema, next);
        }
    }

    /// Lets a symbol that does not fit stand in the innermost element. It may stand for what that still needs,
    /// so the lack is not reported too.
    pub fn tolerate(&mut self, schema: &Schema, symbol: Symbol) {
        self.take_regardless(schema, symbol);
        self.top_mut().is_faulty |= !self.can_end(schema);
    }

    /// Whether the content of the innermost element could end here.
    #[inline]
    pub fn can_end(&self, schema: &Schema) -> bool {
        schema.of(self.top().symbol).can_end(self.top().position, self.top_seen(schema))
    }

    /// The `&` bits of the innermost element.
    #[inline]
    pub fn top_seen(&self, schema: &Schema) -> &[u64] {
        &self.seen[self.seen.len() - schema.of(self.top().symbol).words()..]
    }

    /// [`Self::take`] for a plain element, or for an outer one once plain ones with omissible end-tags are ended.
    #[inline(always)]
    pub fn make_way(
        &mut self,
        schema: &Schema,
        batch: &mut Batch,
        records: &mut RecordEnds,
        symbol: Symbol,
        place: usize,
        omit_tags: bool,
    ) -> Option<Fit> {
        let (mut depth, has_exceptions) = (self.depth(), schema.of(symbol).is_excepted);
        let fit = loop {
            let open = self.frames.get_mut(depth).filter(|open| open.is_plain())?;
            let of = schema.of(open.symbol);
            if let Some(position) = of.plain_step(open.position, symbol) {
                if has_exceptions && self.exceptions.excluded(open.exceptions).contains(symbol.index()) {
                    return None;
                }
                open.position = position;
                break Fit::Model(position);
            } else if has_exceptions && self.exceptions.included(open.exceptions).contains(symbol.index()) {
                break Fit::Inclusion;
            }
            if !(omit_tags && of.omit_end && of.plain_end(open.position)) {
                return None;
            }
            depth -= 1;
        };
        while self.depth() > depth {
            self.pop_plain(batch, records, place, true);
        }
        Some(fit)
    }

    /// Where the element at `depth` starts.
    pub fn location(&self, depth: usize, input: &Input) -> Location {
        let settled = self.settled.get(depth).filter(|_| self.at(depth).is_settled);
        settled.cloned().unwrap_or_else(|| input.locate(self.at(depth).place as usize))
    }

    /// The window is about to go.
    pub fn settle(&mut self, input: &Input) {
        let kept = self.frames.iter().rposition(|open| open.is_settled).map_or(0, |depth| depth + 1);
        self.settled.truncate(kept);
        for open in &mut self.frames[kept..] {
            self.settled.push(input.locate(open.place as usize));
            open.is_settled = true;
        }
    }
}
