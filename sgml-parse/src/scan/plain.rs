//! The short way through ordinary content: text, and valid tags that have been seen before.
//!
//! It changes nothing until it is sure, and leaves all else to [`Reader::step`], which gives the same result.

use std::ops::Range;

use sgml_dtd::Limit;
use sgml_dtd::internal::{Check, DefaultValue, Delimiter, Keyword, Quantity, Symbol, Syntax};
use wide::u8x16;

use super::known::{WIDTH, halves, picked};
use crate::batch::{CAPACITY, Given, Item, Place, Span, TagItem, TextItem, TextKind};
use crate::reader::{Reader, Rigour};
use crate::schema::Mode;
use crate::validate::{Fit, Open};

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

/// The offset of the first byte that `wanted` picks, unless it is among the last few.
#[inline(always)]
fn find(text: &[u8], mut position: usize, wanted: impl Fn(u8x16) -> u8x16) -> Option<usize> {
    loop {
        let found = picked(halves(text.get(position..)?.first_chunk()?), &wanted);
        if found != 0 {
            return Some(position + found.trailing_zeros() as usize);
        }
        position += WIDTH;
    }
}

impl Reader {
    /// Reads on while the content is ordinary.
    #[inline]
    pub fn run_plain(&mut self) {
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
        }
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
                let is_other = |bytes: u8x16| !(bytes.simd_eq(space) | bytes.simd_eq(line_end));
                let Some(end) = find(text, position, is_other) else { break };
                position = end;
            } else {
                let is_stop = |bytes: u8x16| bytes.simd_eq(one) | bytes.simd_eq(two) | bytes.simd_eq(three);
                let Some(end) = find(text, position, is_stop) else { break };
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
            let Some(tag) = text.get(position..).and_then(<[u8]>::first_chunk::<{ WIDTH + 2 }>) else {
                break;
            };
            let is_end_tag = tag[1] == plain.slash;
            let opener = 1 + usize::from(is_end_tag);
            let inside = tag[opener..].first_chunk().filter(|_| tag[0] == plain.opener);
            let Some((known, length)) = inside.and_then(|inside| scanner.known.find(inside, close)) else {
                break;
            };
            if is_end_tag {
                let names_it = known.is_name & (known.symbol == top.symbol) | (length == 0) & empty_end_tags;
                if !names_it || !current.plain_end(top.position) {
                    break;
                }
                stack.pop_plain(batch, records, position, false);
            } else {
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
            }
            position += opener + length + 1;
        }
        position
    }

    /// Remembers a name that has been read without a fault.
    pub(super) fn learn_name(&mut self, spelling: Range<usize>, symbol: Symbol) {
        if let Some(known) = self.scanner.known.entry(&self.input.text()[spelling]) {
            (known.symbol, known.is_name) = (symbol, true);
        }
    }

    /// Remembers a start-tag that has been read without a fault, if it would mean the same anywhere.
    pub(super) fn learn_start_tag(&mut self, inside: Range<usize>, tag: &TagItem) {
        let (of, list) = (self.schema.of(tag.symbol), self.schema.attributes(tag.symbol));
        let is_plain = inside.len() < WIDTH
            && !inside.is_empty()
            && of.is_plain
            && !tag.is_empty
            && self.rigour != Rigour::Lenient
            && (of.is_declared || self.rigour == Rigour::WellFormed)
            && self.schema.dtd.structure().stems.is_empty()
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
        if !is_plain || !given.iter().all(has_no_effect) {
            return;
        }
        let spelling = &self.input.text()[inside];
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
