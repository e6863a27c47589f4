//! The short way through ordinary content: text, and valid tags that are only a name.
//!
//! It changes nothing until it is sure, and leaves all else to [`Reader::step`], which gives the same result.

use sgml_dtd::Limit;
use sgml_dtd::internal::{Check, Delimiter, Quantity, Symbol, Syntax};

use crate::batch::{CAPACITY, Item, Place, Span, TagItem, TextItem, TextKind};
use crate::reader::Reader;
use crate::schema::Mode;
use crate::validate::Open;

const SLOTS: usize = 256;
/// A tag's opener, and the 16 bytes that are searched for its close.
const MARGIN: usize = 18;

/// The spellings of element names that the general scanner has found to need nothing special.
pub struct PlainTags {
    /// The byte of STAGO, the byte that makes it ETAGO, and TAGC. None if the syntax has longer ones.
    delimiters: Option<[u8; 3]>,
    spellings: Box<[u128; SLOTS]>,
    symbols: Box<[Symbol; SLOTS]>,
}

impl PlainTags {
    pub fn new(syntax: &Syntax) -> Self {
        let spelt =
            [Delimiter::Stago, Delimiter::Etago, Delimiter::Tagc].map(|one| syntax.delimiter(one).as_bytes());
        let delimiters = match spelt {
            [&[open], &[again, slash], &[close]] if open == again => Some([open, slash, close]),
            _ => None,
        };
        // No name is 16 bytes long here, so this spelling matches nothing.
        Self { delimiters, spellings: Box::new([u128::MAX; SLOTS]), symbols: Box::new([Symbol::DATA; SLOTS]) }
    }

    #[inline]
    fn slot(spelling: u128) -> usize {
        let mixed =
            (spelling as u64 ^ ((spelling >> 64) as u64).rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed >> 56) as usize
    }

    pub fn learn(&mut self, spelling: &str, symbol: Symbol) {
        let mut bytes = [0; 16];
        if let Some(start) = bytes[..15].get_mut(..spelling.len()) {
            start.copy_from_slice(spelling.as_bytes());
            let spelling = u128::from_le_bytes(bytes) | 1 << (8 * spelling.len());
            (self.spellings[Self::slot(spelling)], self.symbols[Self::slot(spelling)]) = (spelling, symbol);
        }
    }

    /// The known element, or none for an empty tag, whose name and `close` start `text`; and the name's length.
    #[inline(always)]
    fn find(&self, text: &[u8], close: u8) -> Option<(Option<Symbol>, usize)> {
        const ONES: u128 = u128::MAX / 255;
        let word = u128::from_le_bytes(*text.first_chunk()?);
        let differences = word ^ (ONES * u128::from(close));
        let closes = differences.wrapping_sub(ONES) & !differences & ONES << 7;
        // The bit above the name tells it from the same name with NUL characters after it.
        let above = (closes & closes.wrapping_neg()) >> 7;
        let spelling = word & above.wrapping_sub(1) | above;
        let (slot, length) = (Self::slot(spelling), closes.trailing_zeros() as usize / 8);
        if self.spellings[slot] == spelling && length < 16 {
            Some((Some(self.symbols[slot]), length))
        } else {
            (length == 0).then_some((None, 0))
        }
    }
}

impl Reader {
    /// Reads on while the content is ordinary.
    pub fn run_plain(&mut self) {
        let (Some([opener, slash, close]), Some([one, two, three])) =
            (self.scanner.plain.delimiters, self.scanner.few_stops)
        else {
            return;
        };
        if !self.stack.top().is_plain()
            || !self.input.joins_records()
            || self.input.at_line_start()
            || self.scanner.section_mode.is_some()
            || self.stack.null_enabled > 0
            || self.options.long_way
            || self.input.looks_for_not_xml()
        {
            return;
        }
        let empty_end_tags = self.syntax.features.empty_end_tags && !self.checks(Check::EmptyTag);
        let Self { input, batch, stack, schema, records, scanner, syntax, .. } = self;
        let (text, mut position, features) = (input.text().as_bytes(), input.position(), &syntax.features);
        let most_open =
            syntax.quantities.get(Quantity::Taglvl).min(input.limits().get(Limit::ElementDepth) as usize);
        let end = text.len().saturating_sub(MARGIN);
        while position < end && batch.items.len() < CAPACITY {
            let top = stack.top_mut();
            if !top.is_plain() {
                break;
            }
            if text[position] != opener {
                let start = position;
                if top.mode == Mode::Elements {
                    position += syntax.naming.space_length(&text[start..end]);
                } else {
                    let Some(next) = schema.of(top.symbol).step(top.position, &mut [], Symbol::DATA) else {
                        break;
                    };
                    let Some(length @ 1..) = memchr::memchr3(one, two, three, &text[start..end]) else {
                        break;
                    };
                    (top.position, position) = (next, start + length);
                    if features.keep_record_ends {
                        let item = TextItem::new(
                            Span::window(start..position),
                            TextKind::WholeRecords,
                            Place::at(start),
                        );
                        batch.items.push(Item::Text(item));
                    } else {
                        records.lines(batch, text, start..position);
                    }
                }
                if text[position] != opener {
                    break;
                }
            }
            let is_end_tag = text[position + 1] == slash;
            let name = position + 1 + usize::from(is_end_tag);
            let Some((symbol, length)) = scanner.plain.find(&text[name..], close) else { break };
            let current = schema.of(top.symbol);
            if is_end_tag {
                let names_it = symbol.map_or(empty_end_tags, |symbol| symbol == top.symbol);
                if !names_it || !current.can_end(top.position, &[]) {
                    break;
                }
                stack.pop_plain(batch, records, position, false);
            } else {
                let Some(symbol) = symbol else { break };
                if stack.depth() >= most_open {
                    break;
                }
                let Some(next) = stack.make_way(schema, batch, records, symbol, position, features.omit_tags)
                else {
                    break;
                };
                let (parent, opened) = (stack.top_mut(), schema.of(symbol));
                parent.position = next;
                let mut exceptions = parent.exceptions;
                if opened.has_exceptions {
                    exceptions = stack.enter(schema, exceptions, symbol);
                }
                records.start_element(batch, false);
                batch.items.push(Item::Start(TagItem::new(symbol, position, false)));
                stack.push(Open { exceptions, ..Open::new(symbol, opened.mode, position) });
            }
            position = name + length + 1;
        }
        input.seek(position);
    }
}
