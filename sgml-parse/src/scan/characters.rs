//! Data characters, white space and record boundaries.

use std::ops::Range;

use sgml_dtd::Diagnostic;
use sgml_dtd::internal::{Delimiter, NotXml, RE, RS};

use super::{MARKUP, NULL_END_TAG, RECORD_BOUNDARY};
use crate::batch::{Item, Place, Span, TextItem, TextKind};
use crate::reader::Reader;
use crate::schema::Mode;

impl Reader {
    /// Reads characters that are no markup: at least one, and as many more as cannot be.
    pub(super) fn characters(&mut self, mode: Mode, map: Option<u32>) {
        let (start, joins_records) = (self.input.position(), self.input.joins_records());
        let first = self.input.text().as_bytes()[start];
        let is_boundary = self.scanner.stops[usize::from(first)] & RECORD_BOUNDARY != 0;
        if self.input.at_line_start() || is_boundary && (!joins_records || map.is_some()) {
            return self.character(mode);
        }
        if mode == Mode::Elements && self.syntax.naming.is_space(first) {
            let length =
                if map.is_some() { 1 } else { self.syntax.naming.space_length(self.input.rest().as_bytes()) };
            return self.input.advance(length);
        }
        if self.scanner.stops[usize::from(first)] & MARKUP != 0 && mode != Mode::Cdata {
            self.warn_of_bare_delimiter(mode);
        }
        // What follows the first character is read in the element that this one opens.
        if !self.admit_data(self.input.place()) || mode == Mode::Elements {
            self.admitted_character();
            return self.stray_record_end();
        }
        // Where a map could act on a record end, or keep it, lines are taken one at a time.
        let spans_lines = joins_records
            && map.is_none_or(|map| {
                !self.syntax.features.keep_record_ends
                    && !self.scanner.maps.get(map, &self.syntax, &self.schema.dtd).binds_record_ends()
            });
        let mut end = self.run_end(map, spans_lines);
        let text = self.input.text();
        if !spans_lines {
            return self.typed(start..end);
        }
        if !self.syntax.features.keep_record_ends {
            self.records.lines(&mut self.batch, text.as_bytes(), start..end);
        } else {
            // No record start follows the last line end of a file.
            end -= usize::from(end == text.len() && text.ends_with('\n'));
            if end == start {
                return self.admitted_character();
            }
            let item = TextItem::new(Span::window(start..end), TextKind::WholeRecords, Place::at(start));
            self.batch.items.push(Item::Text(item));
        }
        self.input.seek(end);
    }

    /// Where OpenSP drops the spaces of misplaced text, KEEPRSRE still keeps a record end that follows a word.
    fn stray_record_end(&mut self) {
        let top = self.stack.top();
        let drops_spaces =
            top.has_stray_data && self.scanner.section_mode.unwrap_or(top.mode) == Mode::Elements;
        let record_end = if self.input.joins_records() { '\n' } else { RE };
        if drops_spaces && self.syntax.features.keep_record_ends && self.input.rest().starts_with(record_end)
        {
            self.admitted_character();
        }
    }

    /// Where the next byte stands, after the first character, that could start something else.
    fn run_end(&mut self, map: Option<u32>, spans_lines: bool) -> usize {
        let from = self.input.position() + self.input.rest().chars().next().map_or(0, char::len_utf8);
        let net = if self.stack.null_enabled > 0 { NULL_END_TAG } else { 0 };
        let mask = MARKUP | net | if spans_lines { 0 } else { RECORD_BOUNDARY };
        let (rest, stops) = (&self.input.text().as_bytes()[from..], &self.scanner.stops);
        let length = match (map, self.scanner.few_stops) {
            (Some(map), _) => {
                let has_plain_syntax = self.scanner.plain.is_some() && stops[usize::from(b' ')] & mask == 0;
                self.scanner.maps.get(map, &self.syntax, &self.schema.dtd).first_stop(
                    rest,
                    stops,
                    mask,
                    has_plain_syntax,
                )
            }
            (None, Some([one, two, three])) if mask == MARKUP => memchr::memchr3(one, two, three, rest),
            _ => rest.iter().position(|&byte| stops[usize::from(byte)] & mask != 0),
        };
        from + length.unwrap_or(rest.len())
    }

    /// Reads one character, or one record boundary, as content.
    pub(super) fn character(&mut self, mode: Mode) {
        let is_space = self.input.at_line_start()
            || self.input.rest().bytes().next().is_some_and(|byte| self.syntax.naming.is_space(byte));
        if mode == Mode::Elements && is_space {
            self.take_character();
        } else {
            self.admit_data(self.input.place());
            self.admitted_character();
        }
    }

    /// Passes the next character, as an internal entity would spell it.
    fn take_character(&mut self) -> char {
        if self.input.at_line_start() {
            self.input.set_at_line_start(false);
            return RS;
        }
        let character = self.input.rest().chars().next().unwrap_or_default();
        self.input.advance(character.len_utf8().min(self.input.rest().len()));
        if character == '\n' && self.input.joins_records() {
            self.input.set_at_line_start(true);
            return RE;
        }
        character
    }

    fn admitted_character(&mut self) {
        let (start, place, keeps) =
            (self.input.position(), self.input.place(), self.syntax.features.keep_record_ends);
        match self.take_character() {
            RS if keeps => self.data(Span::EMPTY, TextKind::RecordStart, place),
            RE if keeps => self.data(Span::LINE_END, TextKind::Typed, place),
            RS => self.records.record_start(),
            RE => self.records.record_end(&mut self.batch, place),
            _ => self.typed(start..self.input.position()),
        }
    }

    /// Passes data of the innermost entity that holds no record boundary.
    fn typed(&mut self, range: Range<usize>) {
        let place = self.input.place_of(range.start);
        self.input.seek(range.end);
        let span = if self.input.in_file() {
            Span::window(range)
        } else {
            self.batch.keep(&self.input.text()[range])
        };
        self.data(span, TextKind::Typed, place);
    }

    /// Gives data that the validator has admitted.
    #[inline]
    pub fn data(&mut self, span: Span, kind: TextKind, place: usize) {
        self.records.data(&mut self.batch);
        self.batch.items.push(Item::Text(TextItem::new(span, kind, Place::at(place))));
    }

    #[cold]
    fn warn_of_bare_delimiter(&mut self, mode: Mode) {
        if !self.syntax.is_xml() {
            if self.input.looks_for_not_xml()
                && (mode != Mode::Rcdata && self.input.at(Delimiter::Stago) || self.input.at(Delimiter::Ero))
            {
                self.input.not_xml(NotXml::BareDelimiter, self.input.place());
            }
            return;
        }
        for (delimiter, reference) in [(Delimiter::Stago, "&lt;"), (Delimiter::Ero, "&amp;")] {
            if self.input.at(delimiter) && self.repairs.is_news("bare-delimiter", reference) {
                let message = format!(
                    "\"{}\" starts no markup here, which XML forbids; it is kept as text",
                    self.syntax.delimiter(delimiter)
                );
                self.input.report(
                    Diagnostic::warning("bare-delimiter", message).with_help(format!("write {reference}")),
                    self.input.place(),
                );
            }
        }
    }
}
