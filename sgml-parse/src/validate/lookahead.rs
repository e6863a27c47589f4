//! Looks ahead for end-tags, to guess at structure that no declaration settles.

use foldhash::HashMap;
use sgml_dtd::internal::{Delimiter, Symbol, Syntax, find};
use smol_str::SmolStr;

use crate::reader::{Reader, Rigour};

/// How far to look for an end-tag: without a DTD, and to repair a fault.
const FAR: usize = 8 << 20;
pub(super) const NEAR: usize = 32 << 10;

#[derive(Clone, Copy, Default)]
struct Count {
    starts: usize,
    ends: usize,
    /// The search stopped before the end of the document.
    is_partial: bool,
}

/// How often each name occurs in the tags ahead.
#[derive(Default)]
pub struct TagCounts(HashMap<SmolStr, Count>);

/// The names of the tags in `text` up to any DOCTYPE declaration, and whether each is an end-tag's.
fn tags<'a>(syntax: &'a Syntax, mut text: &'a str) -> impl Iterator<Item = (&'a str, bool)> {
    std::iter::from_fn(move || {
        loop {
            let opener = syntax.delimiter(Delimiter::Stago);
            let tag = text.get(find(text.as_bytes(), opener.as_bytes())?..)?;
            text = &tag[opener.len()..];
            if starts_a_document(tag) {
                return None;
            }
            let (body, is_end) =
                syntax.strip(Delimiter::Etago, tag).map_or((text, false), |body| (body, true));
            if syntax.naming.starts_name(body) {
                return Some((&body[..syntax.naming.token_length(body)], is_end));
            }
        }
    })
}

fn starts_a_document(text: &str) -> bool {
    text.as_bytes().get(..9).is_some_and(|head| head.eq_ignore_ascii_case(b"<!DOCTYPE"))
}

pub(super) fn start_of(text: &str, most: usize) -> &str {
    &text[..(0..=most.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

impl Reader {
    /// The counts for an element whose start-tag has just been passed.
    fn count(&mut self, symbol: Symbol) -> Count {
        let (name, counts) = (self.schema.name(symbol), &mut self.repairs.tags.0);
        if let Some(count) = counts.get(name) {
            return *count;
        }
        if !self.input.in_file() {
            return Count { starts: 1, ends: 1, is_partial: true };
        }
        let reach = if self.rigour == Rigour::Lenient { FAR } else { 8 * NEAR };
        let text = start_of(self.input.ensure(reach), reach);
        let (mut folded, mut end) = (String::new(), 0);
        counts.insert(name.into(), Count { starts: 1, ..Count::default() });
        for (spelling, is_end) in tags(&self.syntax, text) {
            folded.clear();
            self.syntax.naming.push_general(spelling, &mut folded);
            let count = counts.entry(folded.as_str().into()).or_default();
            *(if is_end { &mut count.ends } else { &mut count.starts }) += 1;
            end = spelling.as_ptr() as usize - text.as_ptr() as usize;
        }
        if text.len() + 4 > reach && end + NEAR > text.len() {
            counts.values_mut().for_each(|count| count.is_partial = true);
        }
        counts.get(name).copied().unwrap_or_default()
    }

    /// Whether no end-tag of this element is to be found, so that it is a field.
    pub(super) fn is_never_closed(&mut self, symbol: Symbol) -> bool {
        let count = self.count(symbol);
        // The one element that holds the rest of a very long document ends beyond the search.
        let holds_the_rest = count.is_partial && count.starts == 1 && {
            self.syntax.strip(Delimiter::Stago, self.input.ahead().trim_start()).is_some()
        };
        count.ends == 0 && !holds_the_rest
    }

    /// Whether some of this element's end-tags are left out.
    pub(super) fn is_sometimes_unclosed(&mut self, symbol: Symbol) -> bool {
        let count = self.count(symbol);
        count.ends < count.starts && !count.is_partial
    }
}
