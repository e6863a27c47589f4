//! IDs, and the references that wait for theirs.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};
use sgml_dtd::internal::{Input, nearest};
use sgml_dtd::{Diagnostic, Location};
use smol_str::SmolStr;

#[derive(Default)]
pub struct Ids {
    /// A fault already reported may have hidden an ID, so no reference is held to dangle.
    pub may_lack_some: bool,
    defined: HashMap<SmolStr, Location>,
    waiting: Vec<(SmolStr, Location)>,
    defaults: HashSet<(SmolStr, Location)>,
}

impl Ids {
    pub fn define(&mut self, id: &str, input: &mut Input, place: usize) {
        match self.defined.entry(id.into()) {
            Entry::Vacant(free) => {
                free.insert(input.locate(place));
            }
            Entry::Occupied(first) => {
                let finding =
                    Diagnostic::error("duplicate-id", format!("the ID {id} is used twice")).with_subject(id);
                input.report(finding.with_note("it is first used here", Some(first.get().clone())), place);
            }
        }
    }

    pub fn refer(&mut self, id: &str, input: &Input, place: usize) {
        if !self.defined.contains_key(id) {
            self.waiting.push((id.into(), input.locate(place)));
        }
    }

    /// Whether this is the first tag to take `name` from this default value.
    pub fn is_new_default(&mut self, name: &str, default: &Location) -> bool {
        self.defaults.insert((name.into(), default.clone()))
    }

    pub fn refer_by_default(&mut self, id: &str, default: &Location) {
        if !self.defined.contains_key(id) && self.is_new_default(id, default) {
            self.waiting.push((id.into(), default.clone()));
        }
    }

    pub fn report_dangling(&mut self, input: &mut Input) {
        /// Finding the near name costs a pass over the IDs.
        const SUGGESTED: usize = 20;
        let dangling =
            self.waiting.drain(..).filter(|(id, _)| !self.may_lack_some && !self.defined.contains_key(id));
        for (nth, (id, location)) in dangling.enumerate() {
            let mut finding = Diagnostic::error("dangling-idref", format!("no element has the ID {id}"))
                .with_subject(id.as_str());
            if nth < SUGGESTED && self.defined.len() < 20_000 {
                let mut ids: Vec<&str> = self
                    .defined
                    .keys()
                    .map(SmolStr::as_str)
                    .filter(|other| other.len().abs_diff(id.len()) < 3)
                    .collect();
                ids.sort_unstable();
                finding = nearest(&id, ids)
                    .into_iter()
                    .fold(finding, |finding, near| finding.with_help(format!("did you mean {near}?")));
            }
            input.record(finding.at(location));
        }
    }
}
