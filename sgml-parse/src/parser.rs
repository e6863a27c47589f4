//! The pull parser: hands out one batch after another, through subdocuments and documents end to end.

use std::path::Path;

use sgml_dtd::internal::Input;
use sgml_dtd::{Dependency, Diagnostic, Error, Location, Source};

use crate::batch::Item;
use crate::reader::{Outcome, Reader};
use crate::{Event, Options, StartTag};

/// A streaming, validating parser. Its memory does not grow with the document, IDs aside.
///
/// After an error in the input it gives an [`Event::Diagnostic`], repairs the fault and goes on.
pub struct Parser {
    reader: Box<Reader>,
    /// The documents around the open subdocuments.
    outer: Vec<Reader>,
    /// How many items of the batch are delivered.
    delivered: usize,
    is_finished: bool,
}

/// What [`Parser::next_tag`] gives.
#[derive(Clone, Copy, Debug)]
pub enum Tag<'a> {
    /// An element starts.
    Start(StartTag<'a>),
    /// The innermost element ends.
    End,
}

impl Parser {
    /// Opens a file, and reads its prolog.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::new(Source::from_path(path)?, options)
    }

    /// The same for a document in memory.
    pub fn from_text(text: impl Into<String>, options: &Options) -> Result<Self, Error> {
        Self::new(Source::from_text("<text>", text), options)
    }

    /// The same for any source.
    pub fn new(source: Source, options: &Options) -> Result<Self, Error> {
        let finder = options.search().for_document(source.origin());
        let reader = Reader::new(Input::new(source, finder, *options.limits()), options.clone(), None, 0);
        Ok(Self { reader, outer: Vec::new(), delivered: 0, is_finished: false })
    }

    /// The next event, or `None` at the end. After an `Err` there are no more, and elements may be left open.
    #[inline(always)]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>, Error> {
        if self.delivered >= self.reader.batch.items.len() && !self.next_batch()? {
            return Ok(None);
        }
        self.delivered += 1;
        let Some(item) = self.reader.batch.items.get(self.delivered - 1) else { return Ok(None) };
        Ok(Some(Event::new(&self.reader, item)))
    }

    /// The next event if it is a start-tag or an end-tag and at hand. A loop that asks this first is faster.
    #[doc(hidden)]
    #[inline(always)]
    pub fn next_tag(&mut self) -> Option<Tag<'_>> {
        let reader = &*self.reader;
        let tag = match reader.batch.items.get(self.delivered)? {
            Item::Start(item) => Tag::Start(StartTag { reader, item }),
            Item::End(_) => Tag::End,
            _ => return None,
        };
        self.delivered += 1;
        Some(tag)
    }

    /// Delivers the items at hand to `take`, up to the first that it declines.
    #[inline(always)]
    pub(crate) fn deliver_while(&mut self, mut take: impl FnMut(&Reader, &Item) -> bool) {
        let ready = self.reader.batch.items.get(self.delivered..).unwrap_or_default();
        self.delivered += ready.iter().take_while(|item| take(&self.reader, item)).count();
    }

    #[inline(never)]
    fn next_batch(&mut self) -> Result<bool, Error> {
        self.delivered = 0;
        self.reader.batch.clear();
        while !self.is_finished && self.reader.batch.items.is_empty() {
            // Under a focus, a batch can fill with attributes and give no event.
            self.reader.batch.clear();
            if let Some(failure) = self.reader.input.take_failure() {
                self.is_finished = true;
                return Err(failure);
            }
            match self.reader.advance() {
                Outcome::Batch => {}
                Outcome::Subdocument(inner) => self.outer.push(*std::mem::replace(&mut self.reader, inner)),
                Outcome::NextDocument => self.reader.restart(),
                Outcome::End => match self.outer.pop() {
                    Some(outer) => {
                        let inner = std::mem::replace(&mut *self.reader, outer);
                        self.reader.resume(inner);
                    }
                    None => self.is_finished = true,
                },
            }
        }
        Ok(!self.is_finished)
    }

    /// The place of the last event.
    pub fn location(&self) -> Location {
        let last = self.delivered.checked_sub(1).and_then(|index| self.reader.batch.items.get(index));
        let place = last.and_then(|item| Event::new(&self.reader, item).location());
        place.unwrap_or_else(|| self.reader.input.locate(self.reader.input.place()))
    }

    /// Adds to a finding about the last event the references that led to its file.
    pub fn with_inclusions(&self, finding: Diagnostic) -> Diagnostic {
        self.reader.input.with_file_chain(finding)
    }

    /// The entity files that were read or missed so far.
    pub fn dependencies(&self) -> Vec<Dependency> {
        self.reader.input.finder().dependencies()
    }

    /// The document whose prolog was read last. Its events may be still to come.
    #[doc(hidden)]
    pub fn doctype(&self) -> crate::Doctype<'_> {
        crate::Doctype::new(&self.reader)
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser").field("location", &self.location()).finish_non_exhaustive()
    }
}
