//! The diagnostics of one document, counted by kind, so that a million take no more room than ten.

use std::collections::HashMap;
use std::path::Path;

use sgml_dtd::{Diagnostic, Excerpts, Location};

use super::archive::Archive;
use super::record::{Example, Finding, Outcome, Place, Severity};
use crate::render::{Report, visible};

/// The most subjects that are told apart under one code, and how many of them keep an example.
const MOST_SUBJECTS: usize = 200;
const MOST_EXAMPLES: usize = 3;
/// The most characters of an excerpt on each side of the fault, and of a subject or a message.
const REACH: usize = 70;
const LONGEST_TEXT: usize = 600;

/// What the codes of faults against `--target-dtd` start with.
pub const TARGET_PREFIX: &str = "target-";

pub struct Findings<'a> {
    archive: &'a Archive,
    out: &'a Path,
    excerpts: Excerpts,
    /// Prints each diagnostic, for a program that reads them.
    echo: Option<Report>,
    list: Vec<Finding>,
    /// For each code and severity, the index in `list` of each subject.
    groups: HashMap<(String, Severity), HashMap<Option<String>, usize>>,
}

impl<'a> Findings<'a> {
    pub fn new(archive: &'a Archive, out: &'a Path, excerpts: Excerpts, echo: Option<Report>) -> Self {
        Self { archive, out, excerpts, echo, list: Vec::new(), groups: HashMap::new() }
    }

    pub fn add(&mut self, diagnostic: &Diagnostic) {
        self.add_as(diagnostic.code().to_owned(), severity(diagnostic), diagnostic);
    }

    pub fn extend(&mut self, diagnostics: Vec<Diagnostic>) {
        diagnostics.iter().for_each(|diagnostic| self.add(diagnostic));
    }

    /// Adds a fault of an output against the DTD that it is meant for.
    pub fn add_for_target(&mut self, diagnostic: &Diagnostic) {
        let fault = diagnostic.clone().with_note("this is in the output, under the target DTD", None);
        self.add_as(format!("{TARGET_PREFIX}{}", fault.code()), severity(&fault), &fault);
    }

    /// Adds the reason for which the document has no output, or one that cannot be trusted.
    pub fn add_fatal(&mut self, diagnostic: &Diagnostic) {
        self.add_as(diagnostic.code().to_owned(), Severity::Fatal, diagnostic);
    }

    fn add_as(&mut self, code: String, severity: Severity, diagnostic: &Diagnostic) {
        if let Some(echo) = &mut self.echo {
            echo.add(diagnostic);
        }
        let subjects = self.groups.entry((code.clone(), severity)).or_default();
        let rank = subjects.len();
        let subject = diagnostic
            .subject()
            .map(short)
            .filter(|subject| rank < MOST_SUBJECTS || subjects.contains_key(&Some(subject.clone())));
        let index = *subjects.entry(subject.clone()).or_insert(self.list.len());
        if index == self.list.len() {
            let example = (rank < MOST_EXAMPLES).then(|| Box::new(self.example(diagnostic)));
            self.list.push(Finding { code, severity, subject, count: 0, example });
        }
        self.list[index].count += 1;
    }

    fn example(&mut self, diagnostic: &Diagnostic) -> Example {
        let note = |message: &str, at: Option<&Location>| match at.map(|at| self.place(at)) {
            Some(Place { file, line, column }) => short(&format!("{message} ({file}:{line}:{column})")),
            None => short(message),
        };
        let notes = diagnostic.notes().iter().map(|one| note(one.message(), one.location()));
        let chain = diagnostic.inclusions().iter().take(3);
        let chain =
            chain.map(|link| note(&format!("in the entity {}", link.entity()), Some(link.location())));
        Example {
            message: short(diagnostic.message()),
            notes: notes.chain(chain).collect(),
            place: diagnostic.location().map(|at| self.place(at)),
            excerpt: diagnostic.location().and_then(|at| self.excerpt(at)),
            help: diagnostic.help().map(short),
            picture: diagnostic.picture().map(str::to_owned),
        }
    }

    /// Paths are given from the top of the archive or of the output, so that reports do not depend on where those are.
    fn place(&self, at: &Location) -> Place {
        let path = Path::new(at.file());
        let in_output = path.strip_prefix(self.out).ok().map(|inside| inside.to_string_lossy().into_owned());
        let in_archive = || path.is_file().then(|| self.archive.name_of(path))?;
        Place {
            file: in_output.or_else(in_archive).unwrap_or_else(|| at.file().to_owned()),
            line: at.line(),
            column: at.column(),
        }
    }

    fn excerpt(&mut self, at: &Location) -> Option<[String; 2]> {
        let excerpt = (!crate::input::is_word_file(at.file())).then(|| self.excerpts.get(at))??;
        let line: Vec<char> = visible(excerpt.text()).chars().collect();
        let split = (at.column().saturating_sub(excerpt.first_column()) as usize).min(line.len());
        let (start, end) = (split.saturating_sub(REACH), (split + REACH).min(line.len()));
        let ellipsis = |is_cut: bool| is_cut.then_some(&'…').into_iter();
        Some([
            ellipsis(start > 0).chain(&line[start..split]).collect(),
            line[split..end].iter().chain(ellipsis(end < line.len())).collect(),
        ])
    }

    pub fn finish(self) -> (Outcome, Vec<Finding>) {
        let outcome = match self.list.iter().map(|finding| finding.severity).max() {
            None => Outcome::Clean,
            Some(Severity::Warning) => Outcome::Warnings,
            Some(Severity::Error) => Outcome::Errors,
            Some(Severity::Fatal) => Outcome::Failed,
        };
        (outcome, self.list)
    }
}

fn severity(diagnostic: &Diagnostic) -> Severity {
    if diagnostic.is_error() { Severity::Error } else { Severity::Warning }
}

fn short(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", visible(&text[..end])),
        None => visible(text).into_owned(),
    }
}
