//! Holds an instance to its declarations, infers omitted tags, and repairs what does not fit.

mod ahead;
mod attributes;
mod content;
mod ending;
mod explain;
mod ids;
mod infer;
mod lenient;
mod lookahead;
mod mismatch;
mod recover;
mod references;
mod stack;
mod stray;
mod trial;
mod undeclared;

use foldhash::{HashMap, HashSet};
use sgml_dtd::Diagnostic;
use sgml_dtd::internal::Symbol;
use smol_str::SmolStr;

pub use attributes::{Attributes, Written};
pub use ids::Ids;
use lookahead::TagCounts;
pub use stack::{Fit, Open, Stack};

use crate::scan::Undeclared;

/// After this many steps, a document's faults get the likeliest repair untried, so that they take linear time.
const MOST_WORK: usize = 5_000_000;

/// What is remembered so that one mistake gives one message.
#[derive(Default)]
pub struct Repairs {
    pub entities: Undeclared,
    reported: HashSet<(&'static str, SmolStr)>,
    /// The elements that a repair has ended, whose own end-tags may still come.
    ended_early: HashMap<Symbol, usize>,
    /// The declared element that each undeclared one is probably a slip for.
    meant: HashMap<Symbol, Option<Symbol>>,
    /// The elements whose content can begin with each symbol.
    wrappers: HashMap<Symbol, Vec<Symbol>>,
    /// A stray end-tag has just been ignored, and what follows it does not fit.
    has_lost_a_wrapper: bool,
    /// The place where faulty markup was last taken to end.
    pub damage_end: Option<usize>,
    /// Findings of the start-tag that is being placed.
    held_back: Vec<Diagnostic>,
    /// The steps that trials have taken.
    work: usize,
    tags: TagCounts,
    /// Whether the first element type lies above the second in the fallback DTD.
    encloses: HashMap<(Symbol, Symbol), bool>,
}

impl Repairs {
    fn meant_by(&self, written: Symbol) -> Option<Symbol> {
        self.meant.get(&written).copied().flatten()
    }

    /// Counts `steps` of looking ahead, and tells whether the document may have more.
    fn can_afford(&mut self, steps: usize) -> bool {
        self.work = self.work.saturating_add(steps);
        self.work < MOST_WORK
    }

    /// Whether this fault of this subject comes up for the first time.
    pub fn is_news(&mut self, code: &'static str, subject: &str) -> bool {
        self.reported.insert((code, subject.into()))
    }
}
