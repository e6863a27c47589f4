//! Short references: the longest delimiter is found first, and only then looked up in the map.

use std::sync::Arc;

use sgml_dtd::internal::{Entity, Quantity, Syntax};

use crate::reader::Reader;
use crate::schema::Mode;

/// However large BSEQLEN is, a run of blanks is not measured again and again beyond this.
const LONGEST_BLANKS: usize = 4096;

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
        let (first, second) = match (self.input.at_line_start(), self.input.rest().as_bytes()) {
            (true, [next, ..]) => (b'\n', *next),
            (false, [b'\n', ..]) if self.input.joins_records() => (b'\r', b'\n'),
            (false, [first, next, ..]) => (*first, *next),
            (_, rest) => (rest.first().copied().unwrap_or(0), b'\n'),
        };
        if !self.scanner.maps.get(map, &self.syntax, &self.schema.dtd).could_start(first, second) {
            return false;
        }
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
        if self.input.has_more() {
            self.input.ensure(LONGEST_BLANKS + 64);
        }
        self.scanner.maps.get(map, &self.syntax, &self.schema.dtd);
        let (syntax, input) = (&*self.syntax, &self.input);
        let (rest, at_line_start) = (input.rest().as_bytes(), input.at_line_start());
        let start =
            Cursor { referenced, rest, at_line_start, joins_records: input.joins_records(), passed: 0 };
        let candidates = self.scanner.maps.candidates(start.next()?.0);
        let found = candidates.iter().filter_map(|&index| {
            let delimiter = syntax.short_references[usize::from(index)].as_bytes();
            let end = start.after(syntax, delimiter)?;
            // At equal length a literal delimiter beats one with blanks, and more blanks beat fewer.
            let blanks = delimiter.iter().filter(|&&pattern| pattern == b'B').count();
            Some(((end.passed, blanks.wrapping_sub(1)), usize::from(index), end))
        });
        let (_, index, end) = found.max_by_key(|found| found.0)?;
        let entities = &self.scanner.maps.get(map, syntax, &self.schema.dtd).entities;
        Some(Found {
            entity: entities.get(index).cloned().flatten(),
            length: end.passed,
            end: input.text().len() - end.rest.len(),
            at_line_start: end.at_line_start,
        })
    }
}
