//! Collects diagnostics. A Word file has no lines, so paragraphs are counted in their place.

use std::collections::HashSet;
use std::sync::Arc;

use sgml_dtd::{Diagnostic, Location};

pub(super) struct Report<'a> {
    file: &'a Arc<str>,
    diagnostics: &'a mut Vec<Diagnostic>,
    errors: u64,
    said: HashSet<String>,
}

impl<'a> Report<'a> {
    pub fn new(file: &'a Arc<str>, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Self { file, diagnostics, errors: 0, said: HashSet::new() }
    }

    pub fn location(&self, paragraph: u32) -> Location {
        Location::new(self.file.clone(), paragraph, 1)
    }

    pub fn add(&mut self, paragraph: u32, diagnostic: Diagnostic) {
        self.errors += u64::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic.at(self.location(paragraph)));
    }

    /// Adds a diagnostic unless one with its message was added in this way before.
    pub fn add_once(&mut self, paragraph: u32, diagnostic: Diagnostic) {
        if self.said.insert(diagnostic.message().to_owned()) {
            self.add(paragraph, diagnostic);
        }
    }

    pub fn errors(&self) -> u64 {
        self.errors
    }
}
