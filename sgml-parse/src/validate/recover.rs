//! Repairs a start-tag or text that does not fit, in the way that leaves the rest of the document valid.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Position, Symbol, alternatives};

use super::stack::{Doubt, Fit, Open};
use super::trial::{REACH, Score, Trial};
use crate::batch::TagItem;
use crate::reader::{Reader, Rigour};
use crate::scan::TagClose;
use crate::schema::{Mode, Schema};

/// What does not fit.
#[derive(Clone, Copy)]
pub(super) struct Newcomer {
    symbol: Symbol,
    close: TagClose,
    /// A tag with nothing but a name, which could be an end-tag that has lost its slash.
    pub is_bare: bool,
}

impl Newcomer {
    pub const TEXT: Self = Self { symbol: Symbol::DATA, close: TagClose::Plain, is_bare: false };

    pub fn tag(reader: &Reader, tag: &TagItem, close: TagClose) -> Self {
        let given = &reader.batch.attributes[tag.attributes.0 as usize..tag.attributes.1 as usize];
        let is_bare = close == TagClose::Plain && given.iter().all(|given| !given.is_specified);
        Self { symbol: tag.symbol, close, is_bare }
    }
}

pub(super) enum Placement {
    Fits(Fit),
    Misplaced,
    /// The tag has ended an element, and starts none.
    WasEndTag,
}

/// A depth is that of the innermost element which stays open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Repair {
    /// Start-tags that the models require are missing.
    Infer,
    /// Required elements are missing.
    SkipRequired(usize),
    /// End-tags are missing.
    EndDownTo(usize),
    /// It stands where it is.
    Keep(usize),
    /// It repeats the start-tag before it.
    Doubled,
    /// It is meant as the end-tag of the element just inside this depth.
    EndTag(usize),
    /// An element that may stand here is missing around it.
    Wrap(Symbol),
    /// More than one is, of which this is the innermost.
    WrapDeeper(Symbol),
}

impl Reader {
    /// Whether `symbol` may be out of order only because of a fault already reported.
    pub(super) fn excuses(&self, symbol: Symbol) -> bool {
        let top = self.stack.top();
        symbol != Symbol::DATA && top.is_faulty && self.schema.of(top.symbol).names(symbol)
    }

    /// Whether the innermost element has been reported, and may be another than it seems.
    pub(super) fn is_suspect(&self) -> bool {
        let top = self.stack.top();
        matches!(top.doubt, Doubt::Misplaced | Doubt::Alias)
            && top.position == Position::START
            && self.rigour == Rigour::Valid
    }

    /// Reports something declared that fits nowhere, and makes the best repair.
    #[cold]
    pub(super) fn recover(&mut self, newcomer: Newcomer, place: usize) -> Placement {
        let symbol = newcomer.symbol;
        let has_lost_a_wrapper = std::mem::take(&mut self.repairs.has_lost_a_wrapper);
        if self.excuses(symbol) {
            self.stack.skip_to(&self.schema, symbol);
            return Placement::Fits(Fit::Model(self.stack.top().position));
        }
        let ahead = self.tokens_ahead((symbol != Symbol::DATA).then_some((symbol, newcomer.close)));
        let wrappers = self.wrappers(symbol);
        let repairs = self.repairs_for(newcomer, &wrappers);
        let best = self.best_repair(&ahead, repairs, |trial, repair| rehearse(trial, repair, symbol));
        let (repair, score) = best.unwrap_or((Repair::Keep(self.stack.depth()), Score::default()));
        let top = *self.stack.top();
        let is_quiet = self.is_suspect()
            || self.schema.is_guessed(top.symbol)
            || symbol == Symbol::DATA && self.follows_damage(place)
            || matches!(repair, Repair::Wrap(_) | Repair::WrapDeeper(_))
                && (has_lost_a_wrapper || top.doubt == Doubt::Phantom);
        match repair {
            Repair::Infer => {
                let plan = self.plan(symbol).unwrap_or_default();
                return self.follow(&plan, symbol, place).map_or(Placement::Misplaced, Placement::Fits);
            }
            Repair::EndDownTo(depth) => {
                let mut is_quiet = false;
                while self.stack.depth() > depth {
                    is_quiet |= self.end_by_force(place, is_quiet, |reader| reader.describe(symbol));
                }
            }
            Repair::SkipRequired(depth) => {
                self.close_down_to(depth, place);
                self.complain(is_quiet, symbol, self.missing_elements(symbol), place);
                self.stack.skip_to(&self.schema, symbol);
                return Placement::Fits(Fit::Model(self.stack.top().position));
            }
            Repair::Keep(depth) => return self.keep(symbol, depth, is_quiet, place),
            Repair::Doubled => {
                let finding =
                    self.misplaced(symbol).with_note("this start-tag repeats the one before it", None);
                self.complain(is_quiet, symbol, finding, place);
                let top = self.stack.top_mut();
                (top.is_faulty, top.is_special, top.doubt) = (true, true, Doubt::Doubled);
                return Placement::Misplaced;
            }
            Repair::EndTag(depth) => {
                let help = format!("did you mean </{}>?", self.schema.name(symbol));
                self.complain(is_quiet, symbol, self.misplaced(symbol).with_help(help), place);
                self.close_down_to(depth + 1, place);
                self.close(place, false);
                return Placement::WasEndTag;
            }
            Repair::Wrap(wrapper) | Repair::WrapDeeper(wrapper) => {
                let choices = self.allowed_of(&wrappers);
                let is_certain = score.is_confirmed || choices == [wrapper] && symbol != Symbol::DATA;
                let choices = if is_certain { vec![wrapper] } else { choices };
                self.complain(is_quiet, symbol, self.unwrapped(symbol, &choices, is_certain), place);
                self.open_wrapper(wrapper, is_certain, place);
            }
        }
        match self.admit(symbol, place) {
            Some(fit) => Placement::Fits(fit),
            None => self.keep(symbol, self.stack.depth(), true, place),
        }
    }

    /// The repairs to try, likeliest first.
    fn repairs_for(&mut self, newcomer: Newcomer, wrappers: &[Symbol]) -> Vec<Repair> {
        let (symbol, top, depth) = (newcomer.symbol, *self.stack.top(), self.stack.depth());
        let outer = (depth.saturating_sub(REACH).max(1)..depth).rev();
        let mut repairs = vec![Repair::Infer];
        repairs.extend(top.may_end_anywhere().then(|| Repair::EndDownTo(depth - 1)));
        if symbol == Symbol::DATA || self.is_forbidden(symbol) {
            repairs.push(Repair::Keep(depth));
        }
        if symbol == Symbol::DATA && self.is_at_space() {
            return repairs;
        }
        let reachable = self.reachable_depths();
        if symbol != Symbol::DATA {
            let last = reachable.last().copied().unwrap_or(depth);
            repairs.extend(self.way_to(last, symbol).map(|_| Repair::SkipRequired(last)));
        }
        repairs.extend(outer.clone().map(Repair::EndDownTo));
        let names = |&depth: &usize| depth > 0 && self.schema.of(self.stack.at(depth).symbol).names(symbol);
        repairs.extend(reachable.iter().copied().find(names).map(Repair::Keep));
        if let [only] = self.allowed_of(wrappers)[..] {
            repairs.push(Repair::Wrap(only));
        }
        repairs.push(Repair::Keep(depth));
        if newcomer.is_bare
            && let Some(own) = self.depth_ended_by(Some(symbol))
            && self.innermost_unclosed(own).is_none()
        {
            repairs.push(Repair::EndTag(own - 1));
        }
        let is_repeated = depth > 0 && top.symbol == symbol && top.position == Position::START;
        repairs.extend((is_repeated && top.doubt == Doubt::None).then_some(Repair::Doubled));
        repairs.extend(wrappers.iter().copied().map(Repair::Wrap));
        repairs.extend(reachable.into_iter().skip(1).filter(|&depth| depth > 0).map(Repair::Keep));
        repairs.extend(wrappers.iter().copied().map(Repair::WrapDeeper));
        repairs
    }

    /// Whether only white space lies between faulty markup and `place`, so that this may be more of that.
    fn follows_damage(&self, place: usize) -> bool {
        let between = self.repairs.damage_end.and_then(|end| self.input.window().get(end..place));
        between.is_some_and(|between| between.trim_start().is_empty())
    }

    fn complain(&mut self, is_quiet: bool, symbol: Symbol, finding: Diagnostic, place: usize) {
        if !is_quiet {
            self.report_before(symbol, finding, place);
        }
    }

    fn keep(&mut self, symbol: Symbol, depth: usize, is_quiet: bool, place: usize) -> Placement {
        self.close_down_to(depth, place);
        let is_repeat =
            depth == 0 && symbol != Symbol::DATA && !self.repairs.is_news("misplaced-element", "");
        self.complain(is_quiet || is_repeat, symbol, self.misplaced(symbol), place);
        self.stack.tolerate(&self.schema, symbol);
        if symbol == Symbol::DATA {
            self.keep_stray_data();
        }
        Placement::Misplaced
    }

    /// Which element is missing is a guess unless `is_certain`, and a guess is kept out of the document.
    fn open_wrapper(&mut self, wrapper: Symbol, is_certain: bool, place: usize) {
        if self.admit(wrapper, place).is_none() {
            self.stack.tolerate(&self.schema, wrapper);
        }
        if is_certain {
            return self.open_inferred(wrapper, true, place);
        }
        self.end_stray_data();
        let open = self.stack.push_unseen(&self.schema, wrapper);
        (open.is_faulty, open.is_inferred, open.doubt, open.place) =
            (true, true, Doubt::Phantom, place as u32);
        open.mode = if open.mode == Mode::Elements { Mode::Elements } else { Mode::Mixed };
    }

    /// The innermost element's depth, then those of the outer ones that omitted end-tags could reach.
    fn reachable_depths(&self) -> Vec<usize> {
        let (mut end, mut depths) = (self.stack.seen.len(), Vec::new());
        for depth in (0..=self.stack.depth()).rev().take(REACH) {
            let open = self.stack.at(depth);
            let of = self.schema.of(open.symbol);
            depths.push(depth);
            end -= of.words();
            if !(self.may_omit_end(open)
                && of.can_end(open.position, &self.stack.seen[end..end + of.words()]))
            {
                break;
            }
        }
        depths
    }

    /// The required elements after which the element at `depth` would take `symbol`.
    fn way_to(&self, depth: usize, symbol: Symbol) -> Option<Vec<Symbol>> {
        let open = self.stack.at(depth);
        let model = self.schema.of(open.symbol).model.as_ref().filter(|model| model.words() == 0)?;
        let is_due = !model.can_end(open.position, &[]) && !self.stack.excludes(open, symbol);
        is_due.then(|| model.way_to(open.position, symbol))?.filter(|way| !way.is_empty())
    }

    /// The elements whose content can begin with `symbol`.
    fn wrappers(&mut self, symbol: Symbol) -> Vec<Symbol> {
        let declared = self.schema.dtd.structure().elements.len();
        if !self.repairs.can_afford(declared) {
            return Vec::new();
        }
        let schema = &self.schema;
        let find =
            || (1..declared as u32).map(Symbol).filter(|&own| can_begin(schema, own, symbol)).collect();
        self.repairs.wrappers.entry(symbol).or_insert_with(find).clone()
    }

    /// Those of `elements` that may come next.
    fn allowed_of(&self, elements: &[Symbol]) -> Vec<Symbol> {
        let (top, seen) = (self.stack.top(), self.stack.top_seen(&self.schema));
        let allowed =
            self.schema.of(top.symbol).model.iter().flat_map(|model| model.allowed(top.position, seen));
        allowed
            .filter(|&own| elements.binary_search(&own).is_ok() && !self.stack.excludes(top, own))
            .collect()
    }

    /// Whether only an exclusion keeps `symbol` out of the innermost element.
    pub(super) fn is_forbidden(&self, symbol: Symbol) -> bool {
        let top = self.stack.top();
        self.stack.excludes(top, symbol) && self.schema.of(top.symbol).names(symbol)
    }

    fn is_at_space(&self) -> bool {
        self.input.rest().bytes().next().is_some_and(|byte| self.syntax.naming.is_space(byte))
            && self.stack.top().mode == Mode::Mixed
    }

    pub(super) fn misplaced(&self, symbol: Symbol) -> Diagnostic {
        if symbol == Symbol::DATA {
            let message = format!("text is not allowed {}", self.whereabouts());
            let finding = self.explained(Diagnostic::error("misplaced-data", message));
            let why = "white space is text here, because the model has #PCDATA elsewhere";
            return if self.is_at_space() { finding.with_note(why, None) } else { finding };
        }
        let name = self.schema.name(symbol);
        let excludes = |open: &Open| {
            self.schema.definition(open.symbol).is_some_and(|own| own.exceptions.exclusions.contains(&symbol))
        };
        if let Some(depth) =
            self.stack.excludes(self.stack.top(), symbol).then(|| self.stack.find(excludes)).flatten()
        {
            let message = format!(
                "{name} is excluded everywhere inside {}",
                self.schema.name(self.stack.at(depth).symbol)
            );
            return self
                .with_open_element(Diagnostic::error("excluded-element", message).with_subject(name), depth);
        }
        let root = self.schema.dtd.root().filter(|_| !self.stack.has_had_element);
        let message = match root {
            Some(root) => {
                format!("the document starts with {name}, but its DOCTYPE declaration names {root}")
            }
            None => format!("{name} is not allowed {}", self.whereabouts()),
        };
        self.explained(Diagnostic::error("misplaced-element", message).with_subject(name))
    }

    fn missing_elements(&self, symbol: Symbol) -> Diagnostic {
        let way = self.way_to(self.stack.depth(), symbol).unwrap_or_default();
        let missing: Vec<String> = way.iter().map(|&missing| self.describe(missing)).collect();
        let name = self.schema.name(symbol);
        let message = format!("{} must come before <{name}>", missing.join(" and "));
        self.explained(Diagnostic::error("missing-element", message).with_subject(name))
    }

    fn unwrapped(&self, symbol: Symbol, wrappers: &[Symbol], is_certain: bool) -> Diagnostic {
        let names: Vec<String> = wrappers.iter().map(|&wrapper| self.describe(wrapper)).collect();
        let note = match is_certain {
            true => format!("{} is taken to be missing before it", names.concat()),
            false if names.is_empty() => return self.misplaced(symbol),
            false => format!("it could stand inside {}", alternatives(&names)),
        };
        self.misplaced(symbol).with_note(note, None)
    }
}

fn rehearse(trial: &mut Trial<'_>, repair: Repair, symbol: Symbol) -> Option<()> {
    match repair {
        Repair::Infer => trial.admit(symbol, true)?,
        Repair::SkipRequired(depth) => trial.end_down_to(depth).map(|()| trial.skip_to(symbol))?,
        Repair::EndDownTo(depth) => trial.end_down_to(depth).and_then(|()| trial.admit(symbol, false))?,
        Repair::Keep(depth) => trial.end_down_to(depth).map(|()| trial.tolerate(symbol))?,
        Repair::Doubled => (trial.top_mut().is_faulty, trial.top_mut().doubt) = (true, Doubt::Doubled),
        Repair::EndTag(_) => return trial.end(Some(symbol)),
        Repair::Wrap(wrapper) => {
            trial.admit(wrapper, false)?;
            trial.invent(wrapper);
            trial.admit(symbol, false)?;
        }
        Repair::WrapDeeper(wrapper) => {
            trial.tolerate(wrapper);
            trial.invent(wrapper);
            trial.admit(symbol, false)?;
        }
    }
    trial.push(symbol);
    Some(())
}

/// Whether the content of `element` can begin with `symbol`, if need be inside elements that are inferred.
fn can_begin(schema: &Schema, element: Symbol, symbol: Symbol) -> bool {
    const MOST_INFERRED: usize = 4;
    let inferred = |&outer: &Symbol| {
        let required = schema.of(outer).model.as_ref()?.required(Position::START)?;
        schema.definition(required)?.omit_start.then_some(required)
    };
    std::iter::successors(Some(element), inferred).take(MOST_INFERRED).map(|own| schema.of(own)).any(|of| {
        let has_room = || of.step(Position::START, &mut vec![0; of.words()], symbol).is_some();
        (of.names(symbol) || matches!(of.mode, Mode::Cdata | Mode::Rcdata)) && has_room()
    })
}
