//! Repairs an end-tag that names no open element, or not the one that has to end first.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Symbol, nearest};

use super::ahead::Token;
use super::stack::Doubt;
use super::trial::{REACH, Trial};
use crate::reader::{Reader, Rigour};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Repair {
    /// It ends the element at this depth, which it names, and end-tags are missing before it.
    Through(usize),
    Ignore,
    /// It is meant for the element at this depth.
    Rename(usize),
    /// It is meant as a start-tag.
    StartTag,
}

impl Reader {
    /// `named` is the depth of the open element that the tag names.
    #[cold]
    pub(super) fn recover_end_tag_of(&mut self, symbol: Symbol, named: Option<usize>, place: usize) {
        if let (None, Some(count @ 1..)) = (named, self.repairs.ended_early.get_mut(&symbol)) {
            return *count -= 1;
        }
        if self.rigour == Rigour::Lenient {
            return match named {
                Some(depth) => self.end_through(depth, place),
                None if self.schema.of(symbol).is_empty => {}
                None => self.report(self.stray_end_tag(symbol), place),
            };
        }
        if let Some(depth) = named.filter(|depth| self.stack.depth() - depth >= REACH) {
            return self.end_through(depth, place);
        }
        let ahead = self.tokens_ahead(None);
        let repairs = self.repairs_for_end_tag(symbol, named);
        let best = self.best_repair(&ahead, repairs, |trial, repair| rehearse(trial, repair, symbol));
        let Some((repair, score)) = best else { return };
        let finding = match named.and_then(|depth| self.innermost_unclosed(depth)) {
            Some(inner) => self.missing_end_tag(inner, &format!("</{}>", self.schema.name(symbol))),
            None => self.stray_end_tag(symbol),
        };
        match repair {
            Repair::Through(depth) => self.end_through(depth, place),
            Repair::Ignore => {
                let is_followed = matches!(ahead.first(), Some(Token::Start(_)));
                self.repairs.has_lost_a_wrapper = is_followed && score.distance == 0;
                self.report(finding, place);
            }
            Repair::Rename(depth) => {
                let open = self.stack.at(depth);
                if open.doubt != Doubt::Phantom && self.repairs.meant_by(open.symbol) != Some(symbol) {
                    let help = format!("did you mean </{}>?", self.schema.name(open.symbol));
                    self.report(finding.with_help(help), place);
                }
                self.close_down_to(depth, place);
                self.close(place, false);
            }
            Repair::StartTag => {
                self.report(
                    finding.with_help(format!("did you mean <{}>?", self.schema.name(symbol))),
                    place,
                );
                self.admit(symbol, place);
                self.open_inferred(symbol, true, place);
            }
        }
    }

    /// The repairs to try, likeliest first.
    fn repairs_for_end_tag(&self, symbol: Symbol, named: Option<usize>) -> Vec<Repair> {
        let top = self.stack.depth();
        let floor = self.innermost_unclosed(0).unwrap_or(1).max(top.saturating_sub(REACH - 1));
        let endable = (floor..=top).rev();
        let is_slip_for = |&depth: &usize| {
            let own = self.stack.at(depth).symbol;
            self.repairs.meant_by(own) == Some(symbol)
                || !self.schema.of(symbol).is_declared
                    && nearest(self.schema.name(symbol), [self.schema.name(own)]).is_some()
        };
        let mut repairs: Vec<Repair> = named.map(Repair::Through).into_iter().collect();
        repairs.extend(endable.clone().find(is_slip_for).map(Repair::Rename));
        repairs.push(Repair::Ignore);
        repairs.extend(endable.map(Repair::Rename));
        let of = self.schema.of(symbol);
        repairs.extend(
            (!of.is_empty && (of.is_declared || self.rigour != Rigour::Valid)).then_some(Repair::StartTag),
        );
        repairs
    }

    fn stray_end_tag(&self, symbol: Symbol) -> Diagnostic {
        let name = self.schema.name(symbol);
        let message = match self.schema.of(symbol).is_empty {
            true => format!("{name} is EMPTY, so it can have no end-tag"),
            false => format!("</{name}> ends no open element"),
        };
        let finding = Diagnostic::error("stray-end-tag", message).with_subject(name);
        self.with_open_element(finding, self.stack.written_depth())
    }
}

fn rehearse(trial: &mut Trial<'_>, repair: Repair, symbol: Symbol) -> Option<()> {
    match repair {
        Repair::Through(depth) => trial.cross_down_to(depth).and_then(|()| trial.end_down_to(depth - 1)),
        Repair::Ignore => Some(()),
        Repair::Rename(depth) => trial.end_down_to(depth - 1),
        Repair::StartTag => trial.admit(symbol, false).map(|()| trial.push(symbol)),
    }
}
