//! Tries a repair on the tokens ahead, gives no event, and puts the open elements back.
//!
//! The best repair is the one after which the most tokens fit. A fault further on, or markup that the tokens
//! misread, stops all good repairs at the same place, and the likeliest of those is then taken.

use sgml_dtd::internal::Symbol;

use super::ahead::Token;
use super::infer::Step;
use super::stack::{Doubt, Open};
use crate::reader::Reader;

/// How many of the open elements a repair, and the tokens after it, may end.
pub(super) const REACH: usize = 48;

/// Its steps give `None` at a fault.
pub(super) struct Trial<'a> {
    reader: &'a mut Reader,
    /// The frames from this one inwards will be put back.
    floor: usize,
    /// The elements that the repair has ended, and whose end-tags may still come.
    forgiven: Vec<Symbol>,
    /// How many end-tags belong to elements that earlier repairs have ended. They speak for no repair.
    idle: usize,
    /// The depth of the element that the repair has made up, while that is open.
    invented: Option<usize>,
    is_confirmed: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    /// How many tokens fit.
    pub distance: usize,
    /// The element that the repair made up has an end-tag among them.
    pub is_confirmed: bool,
}

impl Reader {
    /// Gives no score if the repair itself cannot be made.
    pub(super) fn try_repair(
        &mut self,
        ahead: &[Token],
        repair: impl FnOnce(&mut Trial<'_>) -> Option<()>,
    ) -> Option<Score> {
        let floor = self.stack.depth().saturating_sub(REACH);
        let saved = self.stack.save(&self.schema, floor);
        let mut trial =
            Trial { reader: self, floor, forgiven: Vec::new(), idle: 0, invented: None, is_confirmed: false };
        let score = repair(&mut trial).map(|()| {
            let distance = ahead.iter().take_while(|&&token| trial.read(token).is_some()).count();
            Score { distance: distance.saturating_sub(trial.idle), is_confirmed: trial.is_confirmed }
        });
        self.stack.restore(saved);
        self.repairs.can_afford(self.stack.depth() + score.map_or(0, |score| score.distance));
        score
    }

    /// The first of the `repairs` that get furthest.
    pub(super) fn best_repair<R: Copy>(
        &mut self,
        ahead: &[Token],
        repairs: impl IntoIterator<Item = R>,
        make: impl Fn(&mut Trial<'_>, R) -> Option<()>,
    ) -> Option<(R, Score)> {
        let mut best: Option<(R, Score)> = None;
        for repair in repairs {
            let Some(score) = self.try_repair(ahead, |trial| make(trial, repair)) else { continue };
            if best.is_none_or(|(_, best)| score.distance > best.distance) {
                best = Some((repair, score));
            }
            if score.distance == ahead.len() {
                break;
            }
        }
        best
    }
}

impl Trial<'_> {
    fn read(&mut self, token: Token) -> Option<()> {
        match token {
            Token::Start(symbol) => self.start(symbol),
            Token::End(symbol) => self.end(symbol),
            Token::EndOfDocument => self.infer_ends_down_to(0),
        }
    }

    pub fn depth(&self) -> usize {
        self.reader.stack.depth()
    }

    pub fn top_mut(&mut self) -> &mut Open {
        self.reader.stack.top_mut()
    }

    /// Reads a start-tag or text.
    pub fn start(&mut self, symbol: Symbol) -> Option<()> {
        while self.admit(symbol, false).is_none() {
            let top = *self.reader.stack.top();
            if self.reader.excuses(symbol) {
                self.reader.stack.skip_to(&self.reader.schema, symbol);
                break;
            }
            top.may_end_anywhere().then(|| self.pop())??;
        }
        self.push(symbol);
        Some(())
    }

    /// Infers the tags that make room for `symbol`: with `by_force`, even start-tags that may not be omitted.
    pub fn admit(&mut self, symbol: Symbol, by_force: bool) -> Option<()> {
        let is_stray = symbol == Symbol::DATA && self.reader.stack.top().has_stray_data;
        if self.take(symbol).is_some() || is_stray {
            return Some(());
        }
        let plan = self.reader.plan(symbol).filter(|plan| by_force || self.reader.is_lawful(plan))?;
        for step in plan {
            match step {
                Step::End => self.pop()?,
                Step::Start(required) => {
                    self.reader.stack.take_regardless(&self.reader.schema, required);
                    self.reader.stack.push_unseen(&self.reader.schema, required).is_inferred = true;
                    self.top_mut().is_faulty = by_force;
                }
            }
        }
        self.take(symbol)
    }

    fn take(&mut self, symbol: Symbol) -> Option<()> {
        self.reader.stack.take(&self.reader.schema, symbol).map(drop)
    }

    pub fn skip_to(&mut self, symbol: Symbol) {
        self.reader.stack.skip_to(&self.reader.schema, symbol);
    }

    /// Lets `symbol` stand in the innermost element, which has no room for it.
    pub fn tolerate(&mut self, symbol: Symbol) {
        self.reader.stack.tolerate(&self.reader.schema, symbol);
        self.top_mut().has_stray_data = symbol == Symbol::DATA;
    }

    /// Opens an element that has its place.
    pub fn push(&mut self, symbol: Symbol) {
        if symbol != Symbol::DATA {
            self.top_mut().has_stray_data = false;
            if !self.reader.ends_at_once(symbol) {
                self.reader.stack.push_unseen(&self.reader.schema, symbol);
            }
        }
    }

    /// The same for one that has no start-tag.
    pub fn invent(&mut self, symbol: Symbol) {
        self.push(symbol);
        let top = self.top_mut();
        (top.is_faulty, top.is_inferred, top.doubt) = (true, true, Doubt::Phantom);
        self.invented = Some(self.depth());
    }

    /// Reads an end-tag.
    pub fn end(&mut self, symbol: Option<Symbol>) -> Option<()> {
        let Some(depth) = self.reader.depth_ended_by(symbol) else {
            let symbol = symbol?;
            match self.forgiven.iter().position(|&own| own == symbol) {
                Some(index) => _ = self.forgiven.swap_remove(index),
                None if *self.reader.repairs.ended_early.get(&symbol)? > 0 => self.idle += 1,
                None => return None,
            }
            return Some(());
        };
        let is_invented = self.invented == Some(depth);
        self.infer_ends_down_to(depth - usize::from(self.reader.may_omit_end(self.reader.stack.at(depth))))?;
        if self.depth() == depth {
            self.reader.is_complete().then(|| self.pop())??;
        }
        self.is_confirmed |= is_invented;
        Some(())
    }

    fn infer_ends_down_to(&mut self, depth: usize) -> Option<()> {
        while self.depth() > depth {
            let reader = &*self.reader;
            (reader.may_omit_end(reader.stack.top()) && reader.is_complete()).then(|| self.pop())??;
        }
        Some(())
    }

    /// Ends elements whether they may end or not, until `depth` are open.
    pub fn end_down_to(&mut self, depth: usize) -> Option<()> {
        (depth..self.depth()).try_for_each(|_| self.pop())
    }

    /// The same, where their end-tags may only be out of order.
    pub fn cross_down_to(&mut self, depth: usize) -> Option<()> {
        let inside = (depth + 1..=self.depth()).map(|inner| self.reader.stack.at(inner));
        let unclosed = inside.filter(|open| !self.reader.may_omit_end(open)).map(|open| open.symbol);
        self.forgiven.extend(unclosed);
        self.end_down_to(depth)
    }

    fn pop(&mut self) -> Option<()> {
        self.invented.take_if(|depth| *depth == self.reader.stack.depth());
        (self.depth() > self.floor).then(|| self.reader.stack.pop_unseen(&self.reader.schema))
    }
}
