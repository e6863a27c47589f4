//! The formatting pages (FKPs), which give the properties in force at each offset of the stream.

use sgml_dtd::Error;

use super::bytes::{Bytes, Plc};
use super::refusal::damaged;

const PAGE_SIZE: usize = 512;

/// Text with the same properties.
pub(super) struct Run<'a> {
    /// The stream offset just after it.
    pub end: usize,
    pub properties: &'a [u8],
}

pub(super) struct Pages<'a> {
    document: &'a [u8],
    index: Plc<'a>,
    entry_size: usize,
    properties_at: fn(&[u8], usize) -> Option<&[u8]>,
}

impl<'a> Pages<'a> {
    /// Pages whose runs have a sprm list.
    pub fn of_characters(document: &'a [u8], index: &'a [u8]) -> Self {
        Self { document, index: Plc::new(index, 4), entry_size: 1, properties_at: <[u8]>::counted_by_u8 }
    }

    /// Pages whose runs have a style index and a sprm list.
    pub fn of_paragraphs(document: &'a [u8], index: &'a [u8]) -> Self {
        Self { document, index: Plc::new(index, 4), entry_size: 13, properties_at: counted_in_words }
    }

    /// The run that holds the stream offset, if any does.
    pub fn run(&self, offset: usize) -> Result<Option<Run<'a>>, Error> {
        let Some(number) = self.index.find(offset).and_then(|stretch| stretch.record.u32_at(0)) else {
            return Ok(None);
        };
        let out_of_range = || damaged("a page of its formatting is out of range");
        let page = self.document.part((number & 0x3F_FFFF) as usize * PAGE_SIZE, PAGE_SIZE);
        let page = page.ok_or_else(out_of_range)?;
        let count = page.last().map_or(0, |&count| usize::from(count));
        if 4 + count * (4 + self.entry_size) >= PAGE_SIZE {
            return Err(out_of_range());
        }
        let Some(run) = Plc::with_count(page, count, self.entry_size).find(offset) else {
            return Ok(None);
        };
        let properties = match run.record.first() {
            None | Some(0) => &[],
            Some(&half) => (self.properties_at)(page, 2 * usize::from(half)).ok_or_else(out_of_range)?,
        };
        Ok(Some(Run { end: run.end, properties }))
    }
}

fn counted_in_words(page: &[u8], at: usize) -> Option<&[u8]> {
    match page.u8_at(at)? {
        0 => page.part(at + 2, 2 * usize::from(page.u8_at(at + 1)?)),
        words => page.part(at + 1, 2 * usize::from(words) - 1),
    }
}
