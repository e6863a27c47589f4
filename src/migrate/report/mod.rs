//! The report: what became of each file, and what needs a person. `report.json` is a stored format.

mod advice;
mod causes;
mod html;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use serde::Serialize;
use sgml_dtd::Error;

pub use self::causes::Cause;
pub use self::html::{counted, grouped};
use super::archive::Archive;
use super::manifest::Manifest;
use super::merge::Usage;
use super::record::{Conversion, Kind, Outcome, OutputKind, Record, Severity};
use super::store::Store;

const FORMAT: u32 = 1;
pub const JSON: &str = "report.json";
pub const HTML: &str = "report.html";

/// What became of a file. The order is that of the report: the most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Failed,
    Errors,
    Warnings,
    /// No run has dealt with it yet.
    Pending,
    /// No document, and no document reads it.
    Unused,
    Skipped,
    Clean,
    /// Read by a document, or named on the command line.
    Included,
    /// A graphic that a document refers to.
    Copied,
}

impl Status {
    pub const ALL: [Self; 9] = [
        Self::Failed,
        Self::Errors,
        Self::Warnings,
        Self::Pending,
        Self::Unused,
        Self::Skipped,
        Self::Clean,
        Self::Included,
        Self::Copied,
    ];

    /// Reads well after a number.
    pub fn label(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::Errors => "converted with errors",
            Self::Warnings => "converted with warnings",
            Self::Pending => "not done yet",
            Self::Unused => "not used by any document",
            Self::Skipped => "skipped",
            Self::Clean => "converted cleanly",
            Self::Included => "included by a document",
            Self::Copied => "copied to the output",
        }
    }
}

#[derive(Serialize)]
pub struct Report {
    format: u32,
    program: &'static str,
    /// The name of the archive's folder.
    archive: String,
    pub summary: Summary,
    pub causes: Vec<Cause>,
    /// The files that nothing includes, among them markup with no DOCTYPE, which is converted on its own.
    unreferenced: Vec<String>,
    files: Vec<File>,
}

#[derive(Default, Serialize)]
pub struct Summary {
    pub files: u64,
    pub statuses: BTreeMap<Status, u64>,
    pub xml_files: u64,
    /// The XML files that read back equal to their source.
    pub proven: u64,
    pub tables: u64,
}

#[derive(Serialize)]
struct File {
    path: String,
    kind: Option<Kind>,
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    included_by: Option<Includers>,
    #[serde(flatten)]
    document: Option<Document>,
}

#[derive(Serialize)]
struct Includers {
    documents: u64,
    first: String,
}

#[derive(Serialize)]
struct Document {
    doctype: Option<String>,
    outputs: Vec<String>,
    errors: u64,
    warnings: u64,
    /// Its weightiest diagnostic, in one line.
    first_message: Option<String>,
    /// How often each code occurs, with its subjects.
    causes: BTreeMap<String, Occurrences>,
}

#[derive(Default, Serialize)]
struct Occurrences {
    count: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    subjects: Vec<String>,
}

impl Report {
    pub fn new(archive: &Archive, manifest: &Manifest, usage: &Usage) -> Self {
        let outputs = || manifest.records.values().flat_map(Record::outputs);
        let copied: BTreeSet<&str> = outputs()
            .filter(|output| output.kind == OutputKind::Graphic)
            .map(|output| &*output.path)
            .collect();
        let (mut summary, mut files, mut unreferenced) = (Summary::default(), Vec::new(), Vec::new());
        summary.statuses = Status::ALL.map(|status| (status, 0)).into();
        for (index, entry) in archive.entries.iter().enumerate() {
            let record = manifest.records.get(&entry.name);
            let conversion = record.and_then(|record| record.conversion.as_deref());
            let kind = record.map(|record| record.kind);
            let status = match (conversion, kind) {
                (Some(conversion), _) => conversion.outcome.into(),
                _ if copied.contains(&*entry.name) => Status::Copied,
                _ if usage.is_used(index) => Status::Included,
                (_, Some(Kind::Skipped)) => Status::Skipped,
                (_, Some(kind)) if !kind.is_convertible() => Status::Unused,
                _ => Status::Pending,
            };
            if status == Status::Unused || conversion.is_some() && kind == Some(Kind::Markup) {
                unreferenced.push(entry.name.clone());
            }
            *summary.statuses.entry(status).or_default() += 1;
            summary.tables += conversion.map_or(0, |conversion| conversion.tables);
            files.push(File {
                path: entry.name.clone(),
                kind,
                status,
                reason: record.and_then(|record| record.reason.clone()),
                included_by: usage
                    .users(index)
                    .map(|(documents, first)| Includers { documents, first: first.to_owned() }),
                document: conversion.map(Document::new),
            });
        }
        summary.files = files.len() as u64;
        summary.xml_files = outputs().filter(|output| output.kind == OutputKind::Xml).count() as u64;
        summary.proven = outputs()
            .filter(|output| output.proof.as_ref().is_some_and(|proof| proof.matches))
            .count() as u64;
        Self {
            format: FORMAT,
            program: concat!("sgmlkit ", env!("CARGO_PKG_VERSION")),
            archive: archive.real_root.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            summary,
            causes: causes::rank(manifest.records.values()),
            unreferenced,
            files,
        }
    }

    pub fn write(&self, store: &Store) -> Result<(), Error> {
        store.write(JSON, OutputKind::Report, |out| {
            serde_json::to_writer_pretty(&mut *out, self)?;
            out.write_all(b"\n")
        })?;
        store.write(HTML, OutputKind::Report, |out| html::write(self, out)).map(drop)
    }
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Clean => Self::Clean,
            Outcome::Warnings => Self::Warnings,
            Outcome::Errors => Self::Errors,
            Outcome::Failed => Self::Failed,
        }
    }
}

impl Document {
    fn new(conversion: &Conversion) -> Self {
        let mut causes: BTreeMap<String, Occurrences> = BTreeMap::new();
        for finding in &conversion.findings {
            let occurrences = causes.entry(finding.code.clone()).or_default();
            occurrences.count += finding.count;
            occurrences.subjects.extend(finding.subject.clone());
        }
        let weightiest = conversion.findings.iter().rev().max_by_key(|finding| finding.severity);
        let outputs = conversion.outputs.iter().filter(|output| output.kind != OutputKind::Graphic);
        Self {
            doctype: conversion.doctype.clone(),
            outputs: outputs.map(|output| output.path.clone()).collect(),
            errors: conversion.count(Severity::Error) + conversion.count(Severity::Fatal),
            warnings: conversion.count(Severity::Warning),
            first_message: weightiest.and_then(|finding| finding.example.as_ref()).map(|example| {
                match &example.place {
                    Some(place) => format!("{}:{}: {}", place.file, place.line, example.message),
                    None => example.message.clone(),
                }
            }),
            causes,
        }
    }
}
