//! Lets `table-model` replace an element that has just been written.

use std::io::Write;
use std::ops::Range;

use sgml_dtd::Error;

use super::{WRAPPER, XmlWriter};
use crate::Event;
use crate::write::NameCase;

/// Offsets count the bytes written from the root's start-tag on. None of this is a stable interface.
#[doc(hidden)]
#[allow(missing_docs)]
impl<W: Write> XmlWriter<W> {
    /// As [`Self::event`], but all text stays at hand until [`Self::release`].
    pub fn held_event(&mut self, event: &Event<'_>) {
        self.converter.event(event);
    }

    /// Writes out what is held, if that is much.
    pub fn release(&mut self) -> Result<(), Error> {
        self.write_if_full()
    }

    pub fn lowers_tokens(&self) -> bool {
        self.converter.scope.case != NameCase::Upper
    }

    pub fn offset(&self) -> usize {
        self.written + self.converter.buffer.len()
    }

    pub fn last_start_tag(&self) -> Range<usize> {
        self.written + self.converter.tag_start..self.offset()
    }

    /// The text in `range`, unless it is gone.
    pub fn held(&self, range: Range<usize>) -> Option<&str> {
        self.converter
            .buffer
            .get(range.start.checked_sub(self.written)?..range.end.checked_sub(self.written)?)
    }

    /// Has the entities that start after `offset` written in place, until [`Self::resume_entities`].
    pub fn suspend_entities(&mut self, offset: usize) {
        self.converter.kept.suspend(offset.saturating_sub(self.written));
    }

    pub fn resume_entities(&mut self) {
        self.converter.kept.is_suspended = false;
        self.converter.after_end();
    }

    /// Puts `xml`, which is balanced, in place of the element that began at `start` and has just ended.
    pub fn replace_last_element(&mut self, start: usize, xml: &str) {
        let converter = &mut self.converter;
        let is_root = converter.root.has_just_closed(converter.buffer.len());
        let Some(start) = start.checked_sub(self.written).filter(|&it| converter.buffer.is_char_boundary(it))
        else {
            return;
        };
        converter.buffer.truncate(start);
        if !is_root {
            return converter.buffer.push_str(xml);
        }
        let name = sole_element(xml);
        converter.buffer +=
            &name.map_or_else(|| format!("<{WRAPPER}>\n{xml}\n</{WRAPPER}>"), |_| xml.to_owned());
        let (name, end) = (name.unwrap_or(WRAPPER), converter.buffer.len());
        converter.root.close(end - name.len() - "</>".len()..end);
        converter.root.name = Some(name.into());
    }
}

/// The name of the one element that `xml` is, from a start-tag to an end-tag.
fn sole_element(xml: &str) -> Option<&str> {
    let (mut rest, mut depth) = (xml.starts_with('<').then_some(xml)?, 0_usize);
    loop {
        let markup = rest.split_once('<')?.1;
        let close = if markup.starts_with('!') {
            "-->"
        } else if markup.starts_with('?') {
            "?>"
        } else {
            ">"
        };
        let (inside, after) = markup.split_once(close)?;
        match inside.strip_prefix('/') {
            Some(name) if depth <= 1 => return after.is_empty().then_some(name),
            Some(_) => depth -= 1,
            None if close == ">" && !inside.ends_with('/') => depth += 1,
            None if depth == 0 => return None,
            None => {}
        }
        rest = after;
    }
}
