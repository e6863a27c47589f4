//! Start-tags and end-tags, in all their SHORTTAG forms.

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Check, Delimiter, NetEnabling, Quantity, Symbol, excerpt};

use crate::batch::{TagItem, TextKind};
use crate::reader::{Reader, Rigour};

/// How a start-tag ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagClose {
    Plain,
    NullEnabling,
    /// `<a/>`: the null end-tag follows at once.
    Immediate,
}

impl Reader {
    /// Passes a name, leaves it folded in the scanner, and gives its length as written.
    #[inline]
    pub(super) fn name(&mut self) -> usize {
        let length = self.input.token_length();
        let name = &self.input.rest()[..length];
        self.scanner.name.clear();
        self.syntax.naming.push_general(name, &mut self.scanner.name);
        let excess = self.syntax.quantities.check_length(Quantity::Namelen, name, "the length of a name");
        self.input.report_any(excess, self.input.place());
        self.input.advance(length);
        length
    }

    /// Passes the name in a tag. None is there in an empty tag.
    fn element_name(&mut self) -> Option<Symbol> {
        let length = Some(self.name()).filter(|&length| length > 0)?;
        if let Some(symbol) = self.ranked(self.input.place()) {
            return Some(symbol);
        }
        let (name, spelling) =
            (&self.scanner.name, &self.input.text()[self.input.position() - length..self.input.position()]);
        let symbol = self.schema.intern(name, spelling);
        Some(symbol)
    }

    /// The element that the name last read stands for, if it is a rank stem.
    #[inline]
    fn ranked(&mut self, place: usize) -> Option<Symbol> {
        let (structure, name) = (self.schema.dtd.structure(), &self.scanner.name);
        if structure.stems.is_empty()
            || structure.symbol(name).is_some_and(|symbol| structure.definition(symbol).is_some())
        {
            return None;
        }
        let stem = structure.stems.get_index_of(name.as_str())?;
        let fault = match self.stack.ranks.get(&stem) {
            _ if !self.syntax.features.rank => {
                format!("the rank of {name} may be left out only under RANK YES")
            }
            Some(suffix) => return Some(self.schema.intern(&format!("{name}{suffix}"), name)),
            None => format!("the rank stem {name} has no current rank yet"),
        };
        self.input.report(Diagnostic::error("missing-rank", fault), place);
        let has_stem = |rank: &sgml_dtd::internal::Rank, symbol| {
            structure.name(symbol).strip_suffix(rank.suffix.as_str()) == Some(name)
        };
        structure
            .declared()
            .find(|(symbol, own)| own.rank.as_ref().is_some_and(|rank| has_stem(rank, *symbol)))
            .map(|(symbol, _)| symbol)
    }

    pub(super) fn start_tag(&mut self) {
        let (start, place) = (self.input.position(), self.input.place());
        self.input.pass(Delimiter::Stago);
        let (inside_start, findings) = (self.input.position(), self.findings());
        let Some(symbol) = self.element_name().or_else(|| self.empty_start_tag(place)) else {
            return self.input.pass(Delimiter::Tagc);
        };
        if !self.schema.of(symbol).is_declared && self.runs_into_text() {
            return self.opener_is_text(start);
        }
        let first = self.begin_attributes();
        let mut close = self.specifications(symbol, place);
        if close == TagClose::NullEnabling
            && self.lacks_declaration(symbol)
            && self.input.eat(Delimiter::Tagc)
        {
            // It is XML's `<br/>`. A null end-tag would take the next slash out of the text.
            close = TagClose::Immediate;
        }
        let inside = &self.input.text()[start..self.input.position()];
        if inside.len() > self.syntax.quantities.get(Quantity::Taglen) {
            let line_starts = inside.matches('\n').count();
            let length = (inside.chars().count() + line_starts).saturating_sub(2);
            self.syntax
                .quantities
                .check(Quantity::Taglen, length, "the length of a start-tag")
                .into_iter()
                .for_each(|excess| self.report(excess, place));
        }
        let mut tag = TagItem::new(symbol, place, false);
        self.end_attributes(&mut tag, first, place);
        let closer = self.syntax.delimiter(Delimiter::Tagc);
        let is_closed =
            close == TagClose::Plain && self.input.text()[..self.input.position()].ends_with(closer);
        if is_closed && self.stack.top().is_plain() && self.findings() == findings {
            self.learn_start_tag(inside_start..self.input.position() - closer.len(), &tag);
        }
        self.start_element(tag, close, place);
    }

    /// Whether only words come next, and then nothing that a tag could go on or end with.
    pub(super) fn runs_into_text(&mut self) -> bool {
        const REACH: usize = 512;
        let (syntax, rest) = (&*self.syntax, self.input.ensure(REACH));
        let (mut after, mut words) = (rest, 0);
        loop {
            after = &after[syntax.naming.space_length(after.as_bytes())..];
            match syntax.naming.token_length(after) {
                0 => break,
                _ if rest.len() - after.len() > REACH => return false,
                length => (after, words) = (&after[length..], words + 1),
            }
        }
        let is_next = |delimiter| syntax.strip(delimiter, after).is_some();
        let is_address = after.starts_with("//") && !syntax.is_xml() && self.scanner.name.ends_with(':');
        let is_null_close = syntax.strip(Delimiter::Nestc, after).is_some_and(|content| {
            !is_address && (words == 0 || syntax.strip(Delimiter::Tagc, content).is_some())
        });
        let goes_on = is_next(Delimiter::Tagc) || is_next(Delimiter::Vi) || is_null_close;
        !(goes_on || words == 0 && is_next(Delimiter::Stago) || after.is_empty() && self.input.has_more())
    }

    /// Takes the `<` at offset `start`, which no declared name and no tag follows, for the text that it is.
    #[cold]
    fn opener_is_text(&mut self, start: usize) {
        // As a tag, it would go wrong after its first word.
        self.input.skip_space();
        let word = self.input.token_length();
        self.input.advance(word);
        self.input.skip_space();
        let at_the_end = usize::from(self.input.ahead().is_empty());
        let end = self.input.locate(self.input.place_of(self.input.position() - at_the_end));
        self.input.seek(start);
        let message = format!("\"{}\" is no tag, so it is kept as text", excerpt(self.input.rest()));
        let finding =
            Diagnostic::error("bad-tag", message).with_help("write its \"<\" as a character reference");
        self.input.report(finding.until(end), self.input.place());
        self.keep_as_text(self.syntax.delimiter(Delimiter::Stago).len(), TextKind::Typed);
    }

    /// The element that `<>` stands for.
    #[cold]
    fn empty_start_tag(&mut self, place: usize) -> Option<Symbol> {
        if self.checks(Check::EmptyTag) {
            self.input.report(Diagnostic::warning("empty-tag", "this start-tag is empty"), place);
        }
        let repeated = match self.syntax.features.omit_tags {
            true => (self.stack.depth() > 0).then(|| self.stack.top().symbol),
            false => self.stack.last_ended,
        };
        let root = self.schema.dtd.root().and_then(|root| self.schema.find(root));
        if repeated.or(root).is_none() {
            self.input
                .report(Diagnostic::error("bad-tag", "an empty start-tag has no element to repeat"), place);
        }
        repeated.or(root)
    }

    /// Passes the close of a start-tag, if one comes next.
    #[inline]
    pub(super) fn start_tag_close(&mut self, place: usize) -> Option<TagClose> {
        if self.input.eat(Delimiter::Tagc) {
            return Some(TagClose::Plain);
        }
        let features = &self.syntax.features;
        if self.input.eat(Delimiter::Nestc) {
            let immediate_close =
                if self.rigour == Rigour::Lenient { Delimiter::Tagc } else { Delimiter::Net };
            let may_be_immediate =
                features.net_enabling == NetEnabling::Immediate || self.rigour == Rigour::Lenient;
            if may_be_immediate && self.input.eat(immediate_close) {
                return Some(TagClose::Immediate);
            }
            match features.net_enabling {
                NetEnabling::All => {}
                NetEnabling::No => self.report(feature_off("a start-tag that enables a null end-tag"), place),
                NetEnabling::Immediate => {
                    self.report(
                        Diagnostic::error(
                            "bad-tag",
                            "\"/\" must be the last character in an empty-element tag",
                        ),
                        place,
                    );
                    return None;
                }
            }
            return Some(TagClose::NullEnabling);
        }
        self.at_next_tag().then(|| {
            if !self.syntax.features.unclosed_start_tags {
                self.input.report(feature_off("a start-tag with no \">\""), self.input.place());
            }
            TagClose::Plain
        })
    }

    pub(super) fn at_next_tag(&mut self) -> bool {
        self.input.at(Delimiter::Stago) || self.input.at(Delimiter::Etago)
    }

    pub(super) fn end_tag(&mut self) {
        let place = self.input.place();
        self.input.pass(Delimiter::Etago);
        let (name, findings) = (self.input.position(), self.findings());
        let symbol = self.element_name();
        let is_fixed = self.schema.dtd.structure().stems.is_empty() && self.findings() == findings;
        if let Some(symbol) = symbol.filter(|_| is_fixed && self.stack.top().is_plain()) {
            self.learn_name(name..self.input.position(), symbol);
        }
        self.input.skip_space();
        if self.input.eat(Delimiter::Tagc) {
        } else if !self.at_next_tag() {
            self.recover_end_tag(place);
        } else if !self.syntax.features.unclosed_end_tags {
            self.input.report(feature_off("an end-tag with no \">\""), self.input.place());
        }
        if symbol.is_none() && self.checks(Check::EmptyTag) {
            self.report(Diagnostic::warning("empty-tag", "this end-tag is empty"), place);
        }
        self.end_named(symbol, place);
    }

    /// Passes what is left of a faulty end-tag, if that is short; else takes the `>` to be missing.
    #[cold]
    fn recover_end_tag(&mut self, place: usize) {
        let finding =
            Diagnostic::error("bad-tag", "an end-tag holds only a name, but this one has no \">\" after it");
        let at_end = self.input.ahead().is_empty();
        let end = self.input.place_of(self.input.position().saturating_sub(usize::from(at_end)));
        self.input.report(finding.until(self.input.locate(end)), place);
        let rest = self.input.ahead();
        let junk =
            rest.find(|next: char| next == '<' || next == '>' || next.is_whitespace()).unwrap_or(rest.len());
        if self.syntax.strip(Delimiter::Tagc, &rest[junk..]).is_some() {
            self.input.advance(junk);
            self.input.pass(Delimiter::Tagc);
        } else {
            let space = self.input.text()[..self.input.position()]
                .bytes()
                .rev()
                .take_while(|&byte| self.syntax.naming.is_space(byte));
            self.input.seek(self.input.position() - space.count());
        }
    }

    pub(super) fn null_end_tag(&mut self) {
        let place = self.input.place();
        self.input.pass(Delimiter::Net);
        if let Some(depth) = self.stack.find(|open| open.is_null_enabled) {
            self.end_through(depth, place);
        }
    }
}

pub(super) fn feature_off(what: &str) -> Diagnostic {
    Diagnostic::error("feature-off", format!("{what} needs a SHORTTAG feature that is off"))
}
