//! The short way through ordinary content: text, and valid tags that have been seen before.
//!
//! It changes nothing until it is sure, and leaves all else to [`Reader::step`], which gives the same result.

use std::hint::select_unpredictable;
use std::ops::Range;

use sgml_dtd::Limit;
use sgml_dtd::internal::{
    Check, DefaultValue, Delimiter, Keyword, Quantity, Symbol, Syntax, is_plain_literal,
};
use wide::u8x16;

use super::{EndTagSpelling, TagClose};
use crate::batch::{CAPACITY, Given, Item, Place, Span, TagItem, TextItem, TextKind};
use crate::reader::{Reader, Rigour};
use crate::schema::Mode;
use crate::validate::{Fit, Open, Written};
use crate::vectors::{WIDTH, find, picked};

/// The delimiters of a syntax whose tags the short way can read.
#[derive(Clone, Copy)]
pub struct PlainSyntax {
    opener: u8,
    /// What makes the opener that of an end-tag.
    slash: u8,
    close: u8,
    /// Every byte that can start markup.
    stops: [u8; 3],
}

impl PlainSyntax {
    pub fn new(syntax: &Syntax, stops: [u8; 3]) -> Option<Self> {
        match [Delimiter::Stago, Delimiter::Etago, Delimiter::Tagc]
            .map(|one| syntax.delimiter(one).as_bytes())
        {
            [&[opener], &[again, slash], &[close]]
                if opener == again && stops.iter().all(u8::is_ascii_punctuation) =>
            {
                Some(Self { opener, slash, close, stops })
            }
            _ => None,
        }
    }
}

impl Reader {
    /// Reads on while the content is ordinary. Tells whether it has ended with a tag that may have changed that.
    #[inline]
    pub fn run_plain(&mut self) -> bool {
        if let Some(plain) = self.scanner.plain
            && self.stack.top().is_plain()
            && self.input.joins_records()
            && !self.input.at_line_start()
            && self.scanner.section_mode.is_none()
            && self.stack.null_enabled == 0
            && !self.options.long_way
            && !self.input.looks_for_not_xml()
        {
            let position = self.plain_content(plain);
            self.input.seek(position);
            return !self.batch.is_full()
                && self.stack.top().is_plain()
                && self.tag_with_one_value(plain).is_some();
        }
        false
    }

    /// Reads a start-tag such as `<xref linkend="x">`, of which all but the value has been seen before.
    fn tag_with_one_value(&mut self, plain: PlainSyntax) -> Option<()> {
        let (text, place) = (self.input.text(), self.input.position());
        let inside = text.as_bytes().get(place..)?.strip_prefix(&[plain.opener])?;
        let &[equals] = self.syntax.delimiter(Delimiter::Vi).as_bytes() else { return None };
        let (known, length) = self.scanner.known.find(inside.first_chunk()?, u8x16::splat(equals))?;
        let (symbol, index, opening) = (known.symbol, known.takes_value?, place + length + 2);
        let &[quote] = self.syntax.delimiter(Delimiter::Lit).as_bytes() else { return None };
        let end = find(text.as_bytes(), opening + 1, |block| {
            picked(block, |bytes| bytes.simd_eq(u8x16::splat(quote)))
        })?;
        let is_simple = text.as_bytes()[opening] == quote
            && text.as_bytes().get(end + 1) == Some(&plain.close)
            && end + 2 - place <= self.syntax.quantities.get(Quantity::Taglen)
            && is_plain_literal(&self.syntax, text.get(opening + 1..end)?);
        is_simple.then(|| {
            let (first, mut tag) = (self.begin_attributes(), TagItem::new(symbol, place, false));
            self.input.seek(end + 1);
            self.give(symbol, index as usize, Written::Plain(opening + 1..end), opening);
            self.input.advance(1);
            self.end_attributes(&mut tag, first, place);
            self.start_element(tag, TagClose::Plain, place);
        })
    }

    /// Gives the offset at which it stops.
    #[inline(never)]
    fn plain_content(&mut self, plain: PlainSyntax) -> usize {
        let empty_end_tags = self.syntax.features.empty_end_tags && !self.checks(Check::EmptyTag);
        let Self { input, batch, stack, schema, records, scanner, syntax, .. } = self;
        let (text, mut position, features) = (input.text().as_bytes(), input.position(), &syntax.features);
        let most_open =
            syntax.quantities.get(Quantity::Taglvl).min(input.limits().get(Limit::ElementDepth) as usize);
        let ([one, two, three], close) = (plain.stops.map(u8x16::splat), u8x16::splat(plain.close));
        let (space, line_end) = (u8x16::splat(b' '), u8x16::splat(b'\n'));
        while batch.items.len() < CAPACITY {
            let top = stack.top_mut();
            if !top.is_plain() {
                break;
            }
            let current = schema.of(top.symbol);
            if top.mode == Mode::Elements {
                let is_space = |bytes: u8x16| bytes.simd_eq(space) | bytes.simd_eq(line_end);
                let Some(end) = find(text, position, |block| !picked(block, is_space)) else { break };
                position = end;
            } else {
                let is_stop = |bytes: u8x16| bytes.simd_eq(one) | bytes.simd_eq(two) | bytes.simd_eq(three);
                let Some(end) = find(text, position, |block| picked(block, is_stop)) else { break };
                if end > position {
                    let Some(next) = current.plain_step(top.position, Symbol::DATA) else { break };
                    top.position = next;
                    if top.wants_text && features.keep_record_ends {
                        let item = TextItem::new(
                            Span::window(position..end),
                            TextKind::WholeRecords,
                            Place::at(position),
                        );
                        batch.items.push(Item::Text(item));
                    } else if top.wants_text {
                        records.lines(batch, text, position..end);
                    }
                    position = end;
                }
            }
            let Some([opener, inside @ ..]) =
                text.get(position..).and_then(<[u8]>::first_chunk::<{ WIDTH + 1 }>)
            else {
                break;
            };
            if *opener != plain.opener {
                break;
            }
            if inside[0] == plain.slash {
                let is_empty = (inside[1] == plain.close) & empty_end_tags;
                let (is_own, length) = current.end_tag.starts(&inside[1..]);
                if !(is_own | is_empty) || !current.plain_end(top.position) {
                    break;
                }
                stack.pop_plain(batch, records, position, false);
                position += 2 + select_unpredictable(is_empty, 1, length);
            } else {
                let Some((known, length)) = scanner.known.find(inside, close) else { break };
                if !known.starts_plainly || stack.depth() >= most_open {
                    break;
                }
                let symbol = known.symbol;
                let Some(fit) = stack.make_way(schema, batch, records, symbol, position, features.omit_tags)
                else {
                    break;
                };
                let mut tag =
                    TagItem { is_included: fit == Fit::Inclusion, ..TagItem::new(symbol, position, false) };
                if !known.attributes.is_empty() {
                    tag.attributes.0 = batch.attributes.len() as u32;
                    for (index, value) in &known.attributes {
                        let value = batch.keep(value);
                        batch.attributes.push(Given {
                            index: *index,
                            value,
                            sdata: 0..0,
                            is_specified: true,
                        });
                    }
                    tag.attributes.1 = batch.attributes.len() as u32;
                }
                let of = schema.of(symbol);
                // The general way decides what the inferred end of an inclusion does to record ends.
                let open = Open {
                    is_special: tag.is_included & of.omit_end,
                    ..Open::new(symbol, of.mode, position)
                };
                stack.push(schema, batch, records, tag, open, false);
                position += length + 2;
            }
        }
        position
    }

    /// Remembers the name in an end-tag that has been read without a fault.
    pub(super) fn learn_name(&mut self, spelling: Range<usize>, symbol: Symbol) {
        if let Some(plain) = self.scanner.plain {
            self.schema.types[symbol.index()].end_tag =
                EndTagSpelling::new(&self.input.text()[spelling], plain.close);
        }
    }

    /// Remembers a start-tag that has been read without a fault, if it would mean the same anywhere.
    pub(super) fn learn_start_tag(&mut self, inside: Range<usize>, tag: &TagItem) {
        let (of, list) = (self.schema.of(tag.symbol), self.schema.attributes(tag.symbol));
        let has_fixed_meaning = self.rigour != Rigour::Lenient
            && (of.is_declared || !self.prolog.is_complete || self.syntax.features.imply_element)
            && self.schema.dtd.structure().stems.is_empty()
            && !self.syntax.features.implied_end_themselves
            && !self.checks(Check::ImmediateRecursion);
        let is_plain = inside.len() < WIDTH
            && !inside.is_empty()
            && of.is_plain
            && !tag.is_empty
            && has_fixed_meaning
            && !self.has_watched_attribute(tag);
        let given = &self.batch.attributes[tag.attributes.0 as usize..tag.attributes.1 as usize];
        let has_no_effect = |given: &Given| {
            given.sdata.is_empty()
                && list.get(given.index as usize).is_none_or(|definition| {
                    !matches!(definition.default, DefaultValue::Current(_) | DefaultValue::ContentReference)
                        && ![Keyword::Id, Keyword::Idref, Keyword::Idrefs]
                            .iter()
                            .any(|&kind| definition.declared.is(kind))
                })
        };
        let spelling = &self.input.text()[inside];
        if !is_plain || !given.iter().all(has_no_effect) {
            let head = spelling
                .split_once(self.syntax.delimiter(Delimiter::Vi))
                .filter(|_| has_fixed_meaning && of.is_declared);
            if let ([only], Some((head, _))) = (given, head)
                && list.get(only.index as usize).is_some()
                && let Some(known) = self.scanner.known.entry(head)
            {
                (known.symbol, known.takes_value) = (tag.symbol, Some(only.index));
            }
            return;
        }
        // An entity costs against a limit at each use.
        let has_reference =
            spelling.bytes().any(|byte| self.scanner.stops[usize::from(byte)] & super::MARKUP != 0);
        if let Some(known) = self.scanner.known.entry(spelling).filter(|_| !has_reference) {
            (known.symbol, known.starts_plainly) = (tag.symbol, true);
            known.attributes.clear();
            known.attributes.extend(
                given.iter().map(|given| (given.index, given.value.text("", &self.batch.buffer).into())),
            );
        }
    }
}
