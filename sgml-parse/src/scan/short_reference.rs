//! Short references: the longest delimiter is found first, and only then looked up in the map.

use std::sync::Arc;

use sgml_dtd::Dtd;
use sgml_dtd::internal::{Entity, Quantity, Syntax};

use crate::reader::Reader;
use crate::schema::Mode;

/// However large BSEQLEN is, a run of blanks is not measured again and again beyond this.
const LONGEST_BLANKS: usize = 4096;

/// Bits of [`Map::classes`]: the byte is a delimiter that matters, starts a longer one, or is second in one.
const ALONE: u8 = 1;
const FIRST: u8 = 2;
const SECOND: u8 = FIRST << 2;

/// A map, prepared on its first use.
pub struct Map {
    entities: Vec<Option<Arc<Entity>>>,
    classes: [u8; 256],
}

impl Map {
    fn new(index: usize, syntax: &Syntax, dtd: &Dtd) -> Self {
        let bindings = dtd.structure().maps.get_index(index).map_or(&[][..], |(_, map)| &map.bindings);
        let entity = |name: &smol_str::SmolStr| dtd.entity(name).or(dtd.default_entity()).cloned();
        let entities: Vec<_> = bindings.iter().map(|name| name.as_ref().and_then(entity)).collect();
        let mut classes = [0; 256];
        let mut mark = |pattern: u8, class: u8| {
            let matching = (0..=255).filter(|&byte| matches(syntax, pattern, byte));
            matching.for_each(|byte| classes[usize::from(byte)] |= class);
        };
        for (delimiter, entity) in syntax.short_references.iter().zip(&entities) {
            match *delimiter.as_bytes() {
                [only] if entity.is_some() => mark(only, ALONE),
                [first, second, ..] => {
                    mark(first, FIRST);
                    mark(second, SECOND);
                    // More blanks may come before the second character, and a file spells RE as a line feed.
                    mark(if first == b'B' { b'B' } else { b'\n' }, SECOND);
                    mark(b'\n', SECOND);
                }
                _ => {}
            }
        }
        Self { entities, classes }
    }

    /// The offset of the first byte that could start a short reference, or has a bit of `mask` in `stops`.
    #[inline]
    pub fn first_stop(&self, text: &[u8], stops: &[u8; 256], mask: u8) -> Option<usize> {
        let class = |byte: u8| self.classes[usize::from(byte)];
        let could_start = |byte: u8, next: u8| {
            class(byte) & (next >> 2 | ALONE) & (ALONE | FIRST) | stops[usize::from(byte)] & mask != 0
        };
        let before_last = text.windows(2).position(|pair| could_start(pair[0], class(pair[1])));
        before_last.or_else(|| text.last().filter(|&&last| could_start(last, SECOND)).map(|_| text.len() - 1))
    }
}

#[derive(Default)]
pub struct ShortReferences {
    maps: Vec<Option<Box<Map>>>,
    /// For each ASCII byte, and last for all others, the delimiters that can start with it.
    candidates: Vec<Vec<u16>>,
}

impl ShortReferences {
    #[inline]
    pub fn filter(&mut self, map: u32, syntax: &Syntax, dtd: &Dtd) -> &Map {
        if self.maps.is_empty() {
            self.prepare(syntax, dtd);
        }
        self.maps[map as usize].get_or_insert_with(|| Box::new(Map::new(map as usize, syntax, dtd)))
    }

    #[cold]
    fn prepare(&mut self, syntax: &Syntax, dtd: &Dtd) {
        self.maps.resize_with(dtd.structure().maps.len(), || None);
        let starting_with = |byte: u8| {
            let starts = |first: u8| if byte < 128 { matches(syntax, first, byte) } else { first >= 128 };
            (0..=u16::MAX)
                .zip(&syntax.short_references)
                .filter(|(_, one)| one.bytes().next().is_some_and(starts))
                .map(|(index, _)| index)
                .collect()
        };
        self.candidates = (0..=128).map(starting_with).collect();
    }
}

#[inline]
fn matches(syntax: &Syntax, pattern: u8, byte: u8) -> bool {
    match pattern {
        b'B' => syntax.naming.is_blank(byte),
        _ => pattern == byte || syntax.naming.folds_general && pattern.eq_ignore_ascii_case(&byte),
    }
}

/// A place in an entity, which may be before the record start that a file does not spell.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    /// A character that a reference has named, which comes before the rest.
    referenced: Option<u8>,
    rest: &'a [u8],
    at_line_start: bool,
    joins_records: bool,
    /// How many bytes and record starts are behind it.
    passed: usize,
}

impl Cursor<'_> {
    #[inline]
    fn next(self) -> Option<(u8, Self)> {
        let passed = self.passed + 1;
        if let Some(byte) = self.referenced {
            return Some((byte, Self { referenced: None, passed, ..self }));
        }
        let (&byte, rest) = self.rest.split_first()?;
        Some(match byte {
            _ if self.at_line_start => (b'\n', Self { at_line_start: false, passed, ..self }),
            b'\n' if self.joins_records => (b'\r', Self { rest, at_line_start: true, passed, ..self }),
            _ => (byte, Self { rest, passed, ..self }),
        })
    }

    /// The place after `delimiter`, if that comes next. The last `B` of a run takes all the blanks.
    #[inline]
    fn after(mut self, syntax: &Syntax, delimiter: &[u8]) -> Option<Self> {
        for (index, &pattern) in delimiter.iter().enumerate() {
            self = self.next().filter(|&(byte, _)| matches(syntax, pattern, byte))?.1;
            if pattern == b'B' && !self.at_line_start && delimiter.get(index + 1) != Some(&b'B') {
                let most = syntax.quantities.get(Quantity::Bseqlen).min(LONGEST_BLANKS).saturating_sub(1);
                let more =
                    self.rest.iter().take(most).take_while(|&&byte| syntax.naming.is_blank(byte)).count();
                self = Self { rest: &self.rest[more..], passed: self.passed + more, ..self };
            }
        }
        Some(self)
    }
}

/// A delimiter that comes next.
struct Found {
    entity: Option<Arc<Entity>>,
    /// In bytes and record starts.
    length: usize,
    /// The offset after it, and whether a record start comes next there.
    end: usize,
    at_line_start: bool,
}

impl Reader {
    /// Reads the short reference delimiter that comes next, if it is longer than the markup that does.
    pub(super) fn short_reference(&mut self, map: u32, markup_length: usize) -> bool {
        let found = self.longest_delimiter(map, None).filter(|found| found.length > markup_length);
        let Some(found) = found.filter(|found| found.entity.is_some() || found.length > 1) else {
            return false;
        };
        self.take_delimiter(found, self.input.position());
        true
    }

    /// A reference such as `&#RS;` acts as the typed character would, so it can start a longer delimiter.
    /// It began at offset `reference`, and has been passed.
    pub(super) fn short_reference_from_function(
        &mut self,
        function: &Arc<Entity>,
        reference: usize,
        mode: Mode,
    ) -> bool {
        let map = self.stack.top().map.filter(|_| matches!(mode, Mode::Elements | Mode::Mixed));
        let found = map.and_then(|map| self.longest_delimiter(map, function.text().bytes().next()));
        let Some(found) = found.filter(|found| found.length > 1) else { return false };
        if found.entity.is_none() && self.input.open(function.clone(), reference) {
            self.character(mode);
            self.input.pop();
        }
        self.take_delimiter(found, reference);
        true
    }

    #[inline]
    fn take_delimiter(&mut self, found: Found, reference: usize) {
        if let Some(entity) = found.entity {
            self.input.seek(found.end);
            self.input.set_at_line_start(found.at_line_start);
            return self.use_entity(entity, reference, false);
        }
        while (self.input.position(), !self.input.at_line_start()) < (found.end, !found.at_line_start) {
            self.character(self.stack.top().mode);
        }
    }

    #[inline]
    fn longest_delimiter(&mut self, map: u32, referenced: Option<u8>) -> Option<Found> {
        self.scanner.short_references.filter(map, &self.syntax, &self.schema.dtd);
        if self.input.has_more() {
            self.input.ensure(LONGEST_BLANKS + 64);
        }
        let (syntax, input) = (&*self.syntax, &self.input);
        let (rest, at_line_start) = (input.rest().as_bytes(), input.at_line_start());
        let start =
            Cursor { referenced, rest, at_line_start, joins_records: input.joins_records(), passed: 0 };
        let candidates = &self.scanner.short_references.candidates[usize::from(start.next()?.0.min(128))];
        let found = candidates.iter().filter_map(|&index| {
            let delimiter = syntax.short_references[usize::from(index)].as_bytes();
            let end = start.after(syntax, delimiter)?;
            // At equal length a literal delimiter beats one with blanks, and more blanks beat fewer.
            let blanks = delimiter.iter().filter(|&&pattern| pattern == b'B').count();
            Some(((end.passed, blanks.wrapping_sub(1)), usize::from(index), end))
        });
        let (_, index, end) = found.max_by_key(|found| found.0)?;
        let entities = &self.scanner.short_references.filter(map, syntax, &self.schema.dtd).entities;
        Some(Found {
            entity: entities.get(index).cloned().flatten(),
            length: end.passed,
            end: input.text().len() - end.rest.len(),
            at_line_start: end.at_line_start,
        })
    }
}
