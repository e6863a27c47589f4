//! Holds an instance to its declarations, infers omitted tags, and repairs what does not fit.

mod attributes;
mod content;
mod ending;
mod ids;
mod infer;
mod lenient;
mod lookahead;
mod recover;
mod references;
mod stack;

use foldhash::{HashMap, HashSet};
use sgml_dtd::internal::Symbol;
use smol_str::SmolStr;

pub use attributes::{Attributes, Written};
pub use ids::Ids;
use lookahead::TagCounts;
pub use stack::{Fit, Open, Stack};

use crate::scan::Undeclared;

/// What is remembered so that one mistake gives one message.
#[derive(Default)]
pub struct Repairs {
    pub entities: Undeclared,
    reported: HashSet<(&'static str, SmolStr)>,
    /// The elements that a repair has ended, whose own end-tags may still come.
    ended_early: HashMap<Symbol, usize>,
    /// The declared element that each undeclared one is probably a slip for.
    meant: HashMap<Symbol, Option<Symbol>>,
    tags: TagCounts,
    /// Whether the first element type lies above the second in the fallback DTD.
    encloses: HashMap<(Symbol, Symbol), bool>,
}

impl Repairs {
    /// Whether this fault of this subject comes up for the first time.
    pub fn is_news(&mut self, code: &'static str, subject: &str) -> bool {
        self.reported.insert((code, subject.into()))
    }
}
