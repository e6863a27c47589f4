//! The attribute specifications of a start-tag.

use std::ops::Range;

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{
    Delimiter, Expansion, NotXml, Symbol, Value, excerpt, interpret, is_plain_literal, push_records,
};

use super::tag::{TagClose, feature_off};
use crate::reader::{Reader, Rigour};
use crate::validate::Written;

impl Reader {
    /// Passes the attributes and the close of a start-tag that began at `place`.
    pub(super) fn specifications(&mut self, symbol: Symbol, place: usize) -> TagClose {
        let mut is_damaged = false;
        while !self.input.has_failed() {
            self.input.skip_space();
            if let Some(close) = self.start_tag_close(place) {
                return close;
            }
            let start = self.input.position();
            let length = self.name();
            if length > 0 && self.has_lost_its_close(symbol, start, length) {
                break;
            } else if length > 0 {
                self.specification(symbol, start..start + length);
            } else if self.skip_junk(place, &mut is_damaged) {
                break;
            }
        }
        TagClose::Plain
    }

    /// Whether the word just passed is text after a tag that lacks its `>`. If so, reports that and goes back.
    #[inline]
    fn has_lost_its_close(&mut self, symbol: Symbol, start: usize, length: usize) -> bool {
        if self.input.at(Delimiter::Vi)
            || self.schema.attributes(symbol).find_by_token(&self.scanner.name).is_some()
        {
            return false;
        }
        self.input.seek(start);
        let is_text = self.runs_into_text();
        if is_text {
            let message =
                format!("the start-tag of {} lacks its \">\" before this text", self.schema.name(symbol));
            self.input.advance(length);
            self.input.skip_space();
            let end = self.input.locate(self.input.place());
            self.input.seek(start);
            self.input.report(Diagnostic::error("bad-tag", message).until(end), self.input.place());
        } else {
            self.input.advance(length);
        }
        is_text
    }

    /// Goes on after a name or a lone value, which the scanner holds folded.
    fn specification(&mut self, symbol: Symbol, name: Range<usize>) {
        let place = self.input.place_of(name.start);
        let is_name = self.syntax.naming.starts_name(&self.input.text()[name.clone()]);
        if is_name {
            self.input.skip_space();
        }
        if !is_name || !self.input.eat(Delimiter::Vi) {
            self.input.not_xml(NotXml::LoneValue, place);
            if !self.syntax.features.omit_attribute_names {
                let end = self.input.locate(self.input.place());
                self.input.report(feature_off("a value with no attribute name").until(end), place);
            }
            let index = self.attribute_by_token(symbol, &self.scanner.name.clone(), name.clone());
            return self.give(symbol, index, Written::Plain(name), place);
        }
        self.input.skip_space();
        let folded = std::mem::take(&mut self.scanner.name);
        let index = self.attribute_by_name(symbol, &folded, name);
        self.scanner.name = folded;
        let place = self.input.place();
        let value = match [Delimiter::Lit, Delimiter::Lita].into_iter().find(|&quote| self.input.at(quote)) {
            Some(quote) => self.literal(quote),
            None => Written::Plain(self.unquoted()),
        };
        self.give(symbol, index, value, place);
    }

    fn literal(&mut self, quote: Delimiter) -> Written {
        let opening = self.input.position();
        self.input.pass(quote);
        let start = self.input.position();
        let range = match self.input.take_until(quote) {
            Some(range) if !self.has_run_away(&range) => range,
            _ => self.recover_literal(opening, start),
        };
        let (text, in_file) = (&self.input.text()[range.clone()], self.input.in_file());
        if is_plain_literal(&self.syntax, text) {
            return Written::Plain(range);
        }
        let mut literal = String::new();
        push_records(text, self.input.joins_records(), &mut literal);
        let expansion = Expansion::new(&literal, self.input.place_of(start), in_file);
        let lookup = Self::lookup(&self.schema.dtd, self.prolog.is_complete, &self.options);
        let entities = &mut self.repairs.entities;
        let value: Value = interpret(&mut self.input, expansion, &mut |input, name, place| {
            entities.find(lookup, input, name, place)
        });
        Written::Replaced(value)
    }

    /// Whether a literal has plainly lost its closing quote, and ended at the opening one of a later tag.
    #[inline]
    fn has_run_away(&mut self, range: &Range<usize>) -> bool {
        self.input.ahead();
        let (text, next) = (&self.input.text()[range.clone()], self.input.rest());
        let word = self.syntax.naming.token_length(next);
        word > 0
            && text.contains(self.syntax.delimiter(Delimiter::Tagc))
            && self.syntax.strip(Delimiter::Vi, next[word..].trim_start()).is_none()
            && text.trim_end().ends_with(self.syntax.delimiter(Delimiter::Vi))
    }

    /// Ends a literal that lacks its closing quote at the end of the tag.
    #[cold]
    fn recover_literal(&mut self, opening: usize, start: usize) -> Range<usize> {
        let finding = Diagnostic::error("unclosed-markup", "this attribute value lacks its closing quote");
        let seen_at = if self.input.position() > start {
            self.input.position()
        } else {
            self.input.text().len().saturating_sub(1)
        };
        let finding = finding.until(self.input.locate(self.input.place_of(seen_at)));
        self.input.report(finding, self.input.place_of(opening));
        let end = self.input.find(self.syntax.delimiter(Delimiter::Tagc), start).unwrap_or(start);
        self.input.seek(end);
        start..end
    }

    /// Passes a value without quotes. One with more than name characters is an error, but is taken whole.
    fn unquoted(&mut self) -> Range<usize> {
        let (start, length) = (self.input.position(), self.input.token_length());
        self.input.advance(length);
        self.input.not_xml(NotXml::UnquotedValue, self.input.place());
        let is_lenient = self.rigour == Rigour::Lenient;
        let at_null_close = self.input.at(Delimiter::Nestc) && length > 0 && !is_lenient;
        if !self.at_end_of_value() && !at_null_close {
            while !self.at_end_of_value() {
                self.input.advance(self.input.rest().chars().next().map_or(0, char::len_utf8));
            }
            let value = excerpt(&self.input.text()[start..self.input.position()]);
            let finding = Diagnostic::error(
                "unquoted-value",
                format!("the value {value} has more than name characters, so it needs quotes"),
            );
            self.input.report_any((!is_lenient).then_some(finding), self.input.place_of(start));
        } else if length == 0 {
            self.input.report(Diagnostic::error("bad-tag", "a value must follow \"=\""), self.input.place());
        } else if !self.syntax.features.unquoted_values {
            self.input.report(feature_off("a value without quotes"), self.input.place_of(start));
        }
        start..self.input.position()
    }

    fn at_end_of_value(&mut self) -> bool {
        self.input.ahead().bytes().next().is_none_or(|byte| self.syntax.naming.is_space(byte))
            || self.input.at(Delimiter::Tagc)
            || self.at_next_tag()
            || self
                .input
                .after(Delimiter::Nestc)
                .is_some_and(|rest| self.syntax.strip(Delimiter::Tagc, rest).is_some())
    }

    /// Reports what cannot stand in a tag, and passes it if the tag has a close. Tells whether the tag is over.
    #[cold]
    fn skip_junk(&mut self, place: usize, is_damaged: &mut bool) -> bool {
        let rest = self.input.ensure(512);
        let Some(character) = rest.chars().next() else {
            self.report(Diagnostic::error("unclosed-markup", "the entity ends inside this start-tag"), place);
            return true;
        };
        let line = rest.lines().next().unwrap_or_default();
        let (opener, closer) =
            (self.syntax.delimiter(Delimiter::Stago), self.syntax.delimiter(Delimiter::Tagc));
        let near = &line[..(0..=line.len().min(512)).rfind(|&at| line.is_char_boundary(at)).unwrap_or(0)];
        let is_closed = near.find(closer).is_some_and(|close| !near[..close].contains(opener));
        let quoted = near.strip_prefix(['"', '\'']).and_then(|body| body.find(character)).map(|end| end + 2);
        if !std::mem::replace(is_damaged, true) {
            let help = match character {
                '"' | '\'' => "a value in quotes needs an attribute name and \"=\" before it",
                _ if is_closed => "if this is meant as text, write its \"<\" as a character reference",
                _ => "the tag may lack its \">\"",
            };
            let finding = Diagnostic::error("bad-tag", format!("{character:?} cannot stand in a start-tag"))
                .with_help(help);
            self.input.report(finding, self.input.place());
        }
        if is_closed && (quoted.is_some() || "=,;".contains(character)) {
            self.input.advance(quoted.unwrap_or(1));
            return false;
        }
        true
    }
}
