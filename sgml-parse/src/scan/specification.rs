//! The attribute specifications of a start-tag.

use std::ops::Range;

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Delimiter, NotXml, Symbol};

use super::tag::{TagClose, feature_off};
use crate::reader::Reader;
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
            || self.has_lost_its_indicator(symbol)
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
            self.repairs.damage_end = Some(self.input.place());
        } else {
            self.input.advance(length);
        }
        is_text
    }

    /// Whether the word just passed is the name of an attribute, and a literal follows it with no `=`.
    fn has_lost_its_indicator(&mut self, symbol: Symbol) -> bool {
        self.next_quote().is_some() && self.schema.attributes(symbol).find(&self.scanner.name).is_some()
    }

    /// Goes on after a name or a lone value, which the scanner holds folded.
    fn specification(&mut self, symbol: Symbol, name: Range<usize>) {
        let place = self.input.place_of(name.start);
        let is_name = self.syntax.naming.starts_name(&self.input.text()[name.clone()]);
        if is_name {
            self.input.skip_space();
        }
        let has_indicator = is_name && self.input.eat(Delimiter::Vi);
        if !has_indicator && self.has_lost_its_indicator(symbol) {
            let message = format!("\"=\" is missing between {} and its value", self.scanner.name);
            self.input.report(Diagnostic::error("bad-tag", message), self.input.place());
        } else if !has_indicator {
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
        self.value(symbol, index);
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
