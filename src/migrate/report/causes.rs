//! The findings of all documents, gathered by cause.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::advice::{Topic, advice};
use crate::migrate::record::{Example, Finding, Record, Severity};

/// The most examples of one cause. Drawn tables get more, since each shows its own fault.
const MOST_EXAMPLES: usize = 3;
const MOST_DRAWINGS: usize = 12;

#[derive(Serialize)]
pub struct Cause {
    pub code: String,
    /// The worst that it has anywhere.
    pub severity: Severity,
    pub topic: Topic,
    pub documents: u64,
    pub occurrences: u64,
    pub advice: &'static str,
    /// The names or identifiers that it is about, the most widespread first.
    pub subjects: Vec<Subject>,
    pub examples: Vec<Sample>,
}

#[derive(Serialize)]
pub struct Subject {
    pub subject: String,
    pub documents: u64,
    pub occurrences: u64,
    pub first_document: String,
}

#[derive(Serialize)]
pub struct Sample {
    pub document: String,
    #[serde(flatten)]
    pub example: Example,
}

/// A count of the documents that something occurs in, which come one after another.
#[derive(Default)]
struct Tally<'a> {
    documents: u64,
    occurrences: u64,
    first: &'a str,
    last: &'a str,
}

impl<'a> Tally<'a> {
    fn add(&mut self, document: &'a str, count: u64) {
        if self.documents == 0 {
            self.first = document;
        }
        self.documents += u64::from(std::mem::replace(&mut self.last, document) != document);
        self.occurrences += count;
    }
}

#[derive(Default)]
struct Gathered<'a> {
    tally: Tally<'a>,
    subjects: BTreeMap<&'a str, Tally<'a>>,
    findings: Vec<(&'a str, &'a Finding)>,
}

/// The causes, from the one that affects the most documents down.
pub fn rank<'a>(records: impl Iterator<Item = &'a Record>) -> Vec<Cause> {
    let mut by_code: BTreeMap<&str, Gathered<'_>> = BTreeMap::new();
    for record in records {
        for finding in record.conversion.iter().flat_map(|conversion| &conversion.findings) {
            let gathered = by_code.entry(&finding.code).or_default();
            gathered.tally.add(&record.path, finding.count);
            gathered.findings.push((&record.path, finding));
            if let Some(subject) = &finding.subject {
                gathered.subjects.entry(subject).or_default().add(&record.path, finding.count);
            }
        }
    }
    let mut causes: Vec<Cause> =
        by_code.into_iter().map(|(code, gathered)| gathered.into_cause(code)).collect();
    causes.sort_by_key(|cause| Reverse((cause.documents, cause.severity, cause.occurrences)));
    causes
}

impl Gathered<'_> {
    fn into_cause(self, code: &str) -> Cause {
        let topic = Topic::of(code, self.is_drawn());
        let examples = self.examples();
        let subjects = self.subjects.into_iter().map(|(subject, tally)| Subject {
            subject: subject.to_owned(),
            documents: tally.documents,
            occurrences: tally.occurrences,
            first_document: tally.first.to_owned(),
        });
        let mut subjects: Vec<Subject> = subjects.collect();
        subjects.sort_by_key(|subject| Reverse((subject.documents, subject.occurrences)));
        let severity =
            self.findings.iter().map(|(_, finding)| finding.severity).max().unwrap_or(Severity::Warning);
        let Tally { documents, occurrences, .. } = self.tally;
        Cause {
            code: code.to_owned(),
            severity,
            topic,
            documents,
            occurrences,
            advice: advice(code, topic, severity),
            subjects,
            examples,
        }
    }

    fn is_drawn(&self) -> bool {
        self.findings
            .iter()
            .filter_map(|(_, finding)| finding.example.as_ref())
            .any(|example| example.picture.is_some())
    }

    /// One for each of the most widespread subjects, then others from other documents.
    fn examples(&self) -> Vec<Sample> {
        let spread = |finding: &Finding| Some(self.subjects.get(finding.subject.as_deref()?)?.documents);
        let mut candidates: Vec<_> =
            self.findings.iter().filter(|(_, finding)| finding.example.is_some()).collect();
        candidates.sort_by_cached_key(|(_, finding)| Reverse(spread(finding)));
        let most = if self.is_drawn() { MOST_DRAWINGS } else { MOST_EXAMPLES };
        let mut chosen: Vec<(&str, &Finding)> = Vec::new();
        for needs_new_subject in [true, false] {
            for &&(document, finding) in &candidates {
                let repeats = |other: &(&str, &Finding)| {
                    if needs_new_subject { other.1.subject == finding.subject } else { other.0 == document }
                };
                if chosen.len() < most && !chosen.iter().any(repeats) {
                    chosen.push((document, finding));
                }
            }
        }
        let sample = |(document, finding): (&str, &Finding)| {
            Some(Sample { document: document.to_owned(), example: *finding.example.clone()? })
        };
        chosen.into_iter().filter_map(sample).collect()
    }
}
