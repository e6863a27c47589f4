//! Recognizes what comes next in an instance. Which delimiters are live depends on the validator.

mod characters;
mod declaration;
mod known;
mod maps;
mod plain;
mod reference;
mod short_reference;
mod specification;
mod tag;
mod value;

use sgml_dtd::internal::{
    Delimiter, NetEnabling, Syntax, at_sgml_declaration, at_xml_declaration, scan_reference,
};

use crate::reader::{Pause, Reader};
use crate::schema::Mode;
use declaration::Section;
pub use known::EndTagSpelling;
use known::KnownTags;
use maps::Maps;
use plain::PlainSyntax;
use reference::OpenEntity;
pub use reference::Undeclared;
pub use tag::TagClose;

/// Bits of [`Scanner::stops`].
const MARKUP: u8 = 1;
const NULL_END_TAG: u8 = 2;
const RECORD_BOUNDARY: u8 = 4;

pub struct Scanner {
    /// What each byte could start.
    stops: [u8; 256],
    /// The bytes that can start markup, if there are no more than three.
    few_stops: Option<[u8; 3]>,
    plain: Option<PlainSyntax>,
    known: KnownTags,
    maps: Maps,
    sections: Vec<Section>,
    /// The mode of the innermost marked section, if that is CDATA or RCDATA.
    section_mode: Option<Mode>,
    /// The entity depth at which CDATA or RCDATA began. Only there can it end.
    pub special_depth: usize,
    entities: Vec<OpenEntity>,
    /// The name last read, folded.
    name: String,
}

impl Scanner {
    pub fn new(syntax: &Syntax) -> Self {
        use Delimiter::{Cro, Ero, Etago, Hcro, Mdo, Msc, Net, Pio, Stago};
        let first = |delimiter| syntax.delimiter(delimiter).bytes().next();
        let mut openers: Vec<u8> =
            [Stago, Etago, Mdo, Pio, Ero, Cro, Hcro, Msc].into_iter().filter_map(first).collect();
        openers.sort_unstable();
        openers.dedup();
        let mut stops = [0; 256];
        openers.iter().for_each(|&byte| stops[usize::from(byte)] |= MARKUP);
        first(Net).into_iter().for_each(|byte| stops[usize::from(byte)] |= NULL_END_TAG);
        b"\r\n".iter().for_each(|&byte| stops[usize::from(byte)] |= RECORD_BOUNDARY);
        let few_stops =
            (1..=3).contains(&openers.len()).then(|| [0, 1, 2].map(|index| openers[index % openers.len()]));
        Self {
            stops,
            few_stops,
            plain: few_stops.and_then(|stops| PlainSyntax::new(syntax, stops)),
            known: KnownTags::new(),
            maps: Maps::default(),
            sections: Vec::new(),
            section_mode: None,
            special_depth: 0,
            entities: Vec::new(),
            name: String::new(),
        }
    }

    /// Whether a CDATA or RCDATA marked section is open.
    pub fn is_in_data_section(&self) -> bool {
        self.section_mode.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Markup {
    StartTag,
    EndTag,
    NullEndTag,
    Reference,
    Comment,
    SectionStart,
    SectionEnd,
    Declaration,
    Instruction,
}

impl Reader {
    /// Reads one piece of markup or one run of characters, whatever the state.
    pub fn step(&mut self) {
        let Some(&first) = self.input.ahead().as_bytes().first() else { return self.end_of_entity() };
        let mode = self.scanner.section_mode.unwrap_or(self.stack.top().mode);
        let map = self.stack.top().map.filter(|_| matches!(mode, Mode::Elements | Mode::Mixed));
        let could_be_markup = self.scanner.stops[usize::from(first)] & (MARKUP | NULL_END_TAG) != 0;
        let markup = if could_be_markup && !self.input.at_line_start() { self.recognize(mode) } else { None };
        if map.is_some_and(|map| self.short_reference(map, markup.map_or(0, |(_, length)| length))) {
            return;
        }
        match markup.map(|(markup, _)| markup) {
            None => self.characters(mode, map),
            Some(Markup::StartTag) => self.start_tag(),
            Some(Markup::EndTag) => self.end_tag(),
            Some(Markup::NullEndTag) => self.null_end_tag(),
            Some(Markup::Reference) => self.reference(mode),
            Some(Markup::Comment) => self.comment(),
            Some(Markup::SectionStart) => self.section_start(),
            Some(Markup::SectionEnd) => self.section_end(),
            Some(Markup::Declaration | Markup::Instruction) if self.at_next_document() => {
                self.finish(Pause::NextDocument)
            }
            Some(Markup::Declaration) => self.declaration(),
            Some(Markup::Instruction) => self.instruction(),
        }
    }

    /// The markup that comes next, and the length of its delimiter with the context that it needs.
    #[inline]
    fn recognize(&self, mode: Mode) -> Option<(Markup, usize)> {
        let (input, syntax) = (&self.input, &*self.syntax);
        let (rest, features) = (input.rest(), &syntax.features);
        let is_special = matches!(mode, Mode::Cdata | Mode::Rcdata);
        let can_end = !is_special || input.depth() <= self.scanner.special_depth;
        let in_section = self.scanner.section_mode.is_some();
        let opens_tag = |opener: Delimiter, may_be_empty: bool| {
            let body = syntax.strip(opener, rest)?;
            let is_tag = syntax.naming.starts_name(body)
                || may_be_empty && syntax.strip(Delimiter::Tagc, body).is_some();
            is_tag.then_some(rest.len() - body.len() + 1)
        };
        if let Some(length) =
            opens_tag(Delimiter::Etago, features.empty_end_tags).filter(|_| can_end && !in_section)
        {
            return Some((Markup::EndTag, length));
        }
        if let Some(length) = opens_tag(Delimiter::Stago, features.empty_start_tags).filter(|_| !is_special) {
            return Some((Markup::StartTag, length));
        }
        if mode != Mode::Cdata && scan_reference(syntax, rest, Delimiter::Ero, b'\n').is_some() {
            return Some((Markup::Reference, syntax.delimiter(Delimiter::Ero).len() + 1));
        }
        if let Some(length) = input.section_end_length().filter(|_| can_end && (in_section || !is_special)) {
            return Some((Markup::SectionEnd, length));
        }
        let has_null_end_tag = self.stack.null_enabled > 0 && features.net_enabling != NetEnabling::Immediate;
        if has_null_end_tag && can_end && !in_section && input.after(Delimiter::Net).is_some() {
            return Some((Markup::NullEndTag, syntax.delimiter(Delimiter::Net).len()));
        }
        let after_opener = syntax.delimiter(Delimiter::Mdo).len() + 1;
        match () {
            () if is_special => None,
            () if input.at_comment_declaration() => Some((Markup::Comment, after_opener)),
            () if input.at_section_start() => Some((Markup::SectionStart, after_opener)),
            () if input.declaration_keyword().is_some() => Some((Markup::Declaration, after_opener)),
            () => input.after(Delimiter::Pio).map(|body| (Markup::Instruction, rest.len() - body.len())),
        }
    }

    pub fn at_tag_or_declaration(&self) -> bool {
        matches!(
            self.recognize(Mode::Elements),
            Some((Markup::StartTag | Markup::EndTag | Markup::Declaration, _))
        )
    }

    /// Whether a new prolog begins, as in a file of many documents end to end.
    fn at_next_document(&self) -> bool {
        let (rest, keywords) = (self.input.rest(), &self.syntax.keywords);
        let keyword = self
            .input
            .declaration_keyword()
            .and_then(|name| keywords.find(&self.syntax.naming.general(name)));
        let may_start = self.stack.depth() == 0 || self.input.locate(self.input.place()).column() == 1;
        self.input.depth() == 0
            && self.stack.has_had_element
            && may_start
            && (keyword == Some(sgml_dtd::internal::Keyword::Doctype)
                || at_sgml_declaration(rest)
                || at_xml_declaration(rest) && (self.stack.depth() == 0 || self.syntax.is_xml()))
    }
}
