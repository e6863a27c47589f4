//! The tags and text that follow a fault, read roughly and without effect, so that repairs can be tried on them.

use sgml_dtd::internal::{
    Delimiter, Keyword, Nature, NetEnabling, Reference, Symbol, Syntax, find, scan_reference,
};

use super::lookahead::{NEAR, start_of};
use crate::reader::{Reader, Rigour};
use crate::scan::TagClose;
use crate::schema::{Mode, Schema};

const MOST_TOKENS: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A start-tag, or a stretch of text as [`Symbol::DATA`].
    Start(Symbol),
    /// An empty end-tag has no symbol.
    End(Option<Symbol>),
    EndOfDocument,
}

/// Its steps give `None` at whatever they cannot see through, such as a reference that may hold tags.
struct Sketch<'a> {
    syntax: &'a Syntax,
    schema: &'a mut Schema,
    needs_declarations: bool,
    rest: &'a str,
    /// The elements that a null end-tag would end, innermost last.
    null_enabled: Vec<Symbol>,
    tokens: Vec<Token>,
}

impl Reader {
    /// What comes next in this entity. `opened` is the start-tag just passed, if there is one.
    pub(super) fn tokens_ahead(&mut self, opened: Option<(Symbol, TagClose)>) -> Vec<Token> {
        if !self.repairs.can_afford(self.stack.depth()) {
            return Vec::new();
        }
        let is_whole = self.input.ensure(NEAR + 1).len() <= NEAR && self.input.depth() == 0;
        let frames = (1..=self.stack.depth()).map(|depth| self.stack.at(depth));
        let text = start_of(self.input.rest(), NEAR);
        let mut sketch = Sketch {
            syntax: &self.syntax,
            schema: &mut self.schema,
            needs_declarations: self.rigour == Rigour::Valid,
            rest: text,
            null_enabled: frames.filter(|open| open.is_null_enabled).map(|open| open.symbol).collect(),
            tokens: Vec::new(),
        };
        let has_ended = sketch.read(opened, self.scanner.is_in_data_section()).is_some();
        sketch.tokens.extend((has_ended && is_whole).then_some(Token::EndOfDocument));
        self.repairs.can_afford((text.len() - sketch.rest.len()) / 8);
        sketch.tokens
    }
}

impl Sketch<'_> {
    fn read(&mut self, opened: Option<(Symbol, TagClose)>, is_in_data_section: bool) -> Option<()> {
        if is_in_data_section {
            self.data_section()?;
        }
        opened.map_or(Some(()), |(symbol, close)| self.enter(symbol, close))?;
        loop {
            self.skip_space();
            if self.rest.is_empty() {
                return Some(());
            }
            (self.tokens.len() < MOST_TOKENS).then(|| self.step())??;
        }
    }

    fn step(&mut self) -> Option<()> {
        if self.eat_before_name(Delimiter::Etago) {
            let symbol = self.name()?;
            self.null_enabled.pop_if(|enabled| *enabled == symbol);
            self.tokens.push(Token::End(Some(symbol)));
            self.tag_close().map(drop)
        } else if self.eat_before_name(Delimiter::Stago) {
            let symbol = self.name()?;
            (self.schema.of(symbol).is_declared || !self.needs_declarations).then_some(())?;
            self.tokens.push(Token::Start(symbol));
            let close = self.tag_close()?;
            self.enter(symbol, close)
        } else if self.eat(Delimiter::Etago) {
            let is_tag = self.eat(Delimiter::Tagc);
            self.tokens.push(if is_tag { Token::End(None) } else { Token::Start(Symbol::DATA) });
            Some(())
        } else if self.eat(Delimiter::Mdo) {
            self.declaration()
        } else if self.eat(Delimiter::Pio) {
            self.pass(Delimiter::Pic)
        } else if !self.null_enabled.is_empty() && self.eat(Delimiter::Net) {
            self.tokens.push(Token::End(self.null_enabled.pop()));
            Some(())
        } else {
            self.text()
        }
    }

    /// Goes on after a start-tag.
    fn enter(&mut self, symbol: Symbol, close: TagClose) -> Option<()> {
        let of = self.schema.of(symbol);
        match close {
            _ if of.is_empty && !self.syntax.features.empty_takes_end_tag => {}
            TagClose::Immediate => self.tokens.push(Token::End(Some(symbol))),
            TagClose::NullEnabling => self.null_enabled.push(symbol),
            TagClose::Plain if matches!(of.mode, Mode::Cdata | Mode::Rcdata) => {
                self.skip_to(Delimiter::Etago)?
            }
            TagClose::Plain => {}
        }
        Some(())
    }

    fn tag_close(&mut self) -> Option<TagClose> {
        loop {
            if self.eat(Delimiter::Tagc) || self.syntax.strip(Delimiter::Stago, self.rest).is_some() {
                return Some(TagClose::Plain);
            } else if self.eat(Delimiter::Nestc) {
                let may_be_immediate = self.syntax.features.net_enabling == NetEnabling::Immediate;
                let is_immediate = may_be_immediate && self.eat(Delimiter::Net);
                return Some(if is_immediate { TagClose::Immediate } else { TagClose::NullEnabling });
            }
            match [Delimiter::Lit, Delimiter::Lita].into_iter().find(|&quote| self.eat(quote)) {
                Some(quote) => self.pass(quote)?,
                None => self.skip_character()?,
            }
        }
    }

    /// Passes a comment or a CDATA section, after its `<!`.
    fn declaration(&mut self) -> Option<()> {
        if self.eat(Delimiter::Dso) {
            self.skip_space();
            let keyword = &self.rest[..self.syntax.naming.token_length(self.rest)];
            let keyword = self.syntax.keywords.find(&self.syntax.naming.general(keyword))?;
            return (keyword == Keyword::Cdata).then(|| self.data_section())?;
        }
        while self.eat(Delimiter::Com) {
            self.pass(Delimiter::Com)?;
            self.skip_space();
        }
        self.eat(Delimiter::Mdc).then_some(())
    }

    fn data_section(&mut self) -> Option<()> {
        self.tokens.push(Token::Start(Symbol::DATA));
        while !self.eat(Delimiter::Mdc) {
            self.pass(Delimiter::Msc)?;
        }
        Some(())
    }

    /// Passes a word or a reference.
    fn text(&mut self) -> Option<()> {
        let reference = scan_reference(self.syntax, self.rest, Delimiter::Ero, b'\n');
        if let Some(Reference::Entity(name)) = reference.map(|scanned| scanned.reference)
            && let Some(entity) = self.schema.dtd.entity(&self.syntax.naming.entity(name))
            && entity.nature == Nature::Text
            && (entity.external().is_some()
                || entity.text().contains(self.syntax.delimiter(Delimiter::Stago)))
        {
            return None;
        }
        if self.tokens.last() != Some(&Token::Start(Symbol::DATA)) {
            self.tokens.push(Token::Start(Symbol::DATA));
        }
        self.skip_character()?;
        self.rest = self.rest.trim_start_matches(|next: char| next.is_alphanumeric() || next == ' ');
        Some(())
    }

    fn name(&mut self) -> Option<Symbol> {
        let (spelling, rest) = self.rest.split_at(self.syntax.naming.token_length(self.rest));
        let name = self.syntax.naming.general(spelling);
        self.rest = rest;
        match self.needs_declarations {
            true => self.schema.find(&name),
            false => (!rest.is_empty()).then(|| self.schema.intern(&name, spelling)),
        }
    }

    fn eat(&mut self, delimiter: Delimiter) -> bool {
        self.syntax.strip(delimiter, self.rest).map(|rest| self.rest = rest).is_some()
    }

    fn eat_before_name(&mut self, delimiter: Delimiter) -> bool {
        let body = self.syntax.strip(delimiter, self.rest);
        body.is_some_and(|body| self.syntax.naming.starts_name(body)) && self.eat(delimiter)
    }

    fn skip_to(&mut self, delimiter: Delimiter) -> Option<()> {
        let found = find(self.rest.as_bytes(), self.syntax.delimiter(delimiter).as_bytes());
        self.rest = &self.rest[found.unwrap_or(self.rest.len())..];
        found.map(drop)
    }

    fn pass(&mut self, delimiter: Delimiter) -> Option<()> {
        self.skip_to(delimiter)?;
        self.eat(delimiter).then_some(())
    }

    fn skip_space(&mut self) {
        self.rest = &self.rest[self.syntax.naming.space_length(self.rest.as_bytes())..];
    }

    fn skip_character(&mut self) -> Option<()> {
        self.rest = &self.rest[self.rest.chars().next()?.len_utf8()..];
        Some(())
    }
}
