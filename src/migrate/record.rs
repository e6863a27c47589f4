//! What the manifest says of each file. This is a stored format: a change of meaning needs a new [`FORMAT`].

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

pub const FORMAT: u32 = 1;

/// One line of the manifest or of a journal.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Line<'a> {
    Format(u32),
    Outside(Cow<'a, Outside>),
    File(Cow<'a, Record>),
}

/// What a file is, by its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// SGML, XML or HTML with a document type declaration.
    Document,
    /// Markup without one: a fragment if a document includes it, and else a document.
    Markup,
    /// A Word file, or something that passes for one.
    Word,
    /// A DTD, an entity set or an SGML declaration.
    Dtd,
    Catalog,
    Graphic,
    Other,
    /// Not looked into: excluded, or no regular file.
    Skipped,
}

impl Kind {
    pub fn is_convertible(self) -> bool {
        matches!(self, Self::Document | Self::Markup | Self::Word)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// From the top of the archive.
    pub path: String,
    pub kind: Kind,
    pub bytes: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conversion: Option<Box<Conversion>>,
}

impl Record {
    /// All that it accounts for in the output folder.
    pub fn files(&self) -> impl Iterator<Item = &Output> {
        self.conversion.iter().flat_map(|conversion| conversion.outputs.iter().chain(&conversion.stale))
    }

    pub fn outputs(&self) -> &[Output] {
        self.conversion.as_ref().map_or(&[], |conversion| &conversion.outputs)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    #[default]
    Clean,
    Warnings,
    Errors,
    Failed,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Conversion {
    pub outcome: Outcome,
    pub sha256: String,
    /// Stands for the program's version, the flags, the catalogs and the name of the output.
    pub settings: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub doctype: Option<String>,
    /// How many were exported.
    pub tables: u64,
    pub inputs: Inputs,
    pub outputs: Vec<Output>,
    /// After a failure, the outputs of an earlier run, which stay until a conversion succeeds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stale: Vec<Output>,
    pub findings: Vec<Finding>,
}

impl Conversion {
    pub fn keep_earlier(&mut self, earlier: Option<&Record>) {
        let rewritten: HashSet<&str> = self.outputs.iter().map(|output| &*output.path).collect();
        let files = earlier.into_iter().flat_map(Record::files);
        self.stale = files.filter(|output| !rewritten.contains(&*output.path)).cloned().collect();
    }

    pub fn count(&self, severity: Severity) -> u64 {
        self.findings.iter().filter(|finding| finding.severity == severity).map(|finding| finding.count).sum()
    }
}

/// The other files on which a conversion depends.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Inputs {
    pub read: Vec<String>,
    pub missing: Vec<String>,
    /// The `id` of the line that lists those outside the archive.
    pub outside: String,
    /// Stands for the content or absence of them all.
    pub sha256: String,
}

/// Paths outside the archive, which most documents share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outside {
    pub id: String,
    pub read: Vec<String>,
    pub missing: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OutputKind {
    Xml,
    Tables,
    Graphic,
    /// The manifest or the report, which no record lists.
    Report,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Output {
    /// From the top of the output folder.
    pub path: String,
    pub kind: OutputKind,
    pub bytes: u64,
    pub sha256: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<Proof>,
}

/// The result of reading an output back. The counts are the source's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub matches: bool,
    pub elements: u64,
    pub attributes: u64,
    pub characters: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    Warning,
    Error,
    /// The reason for which a document was not converted.
    Fatal,
}

/// All the diagnostics of one document that have the same code and subject.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub code: String,
    pub severity: Severity,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
    pub count: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub example: Option<Box<Example>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Example {
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
    /// The source line, split at the column.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excerpt: Option<[String; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub picture: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

const ESCAPE: char = char::REPLACEMENT_CHARACTER;

/// A path as it is stored. Old archives have names that are not UTF-8: each such byte becomes
/// U+FFFD and two hexadecimal digits, so that [`stored_path`] can restore it.
pub fn path_text(path: &Path) -> String {
    let escaped = |bytes: &[u8]| bytes.iter().map(|byte| format!("{ESCAPE}{byte:02X}")).collect::<String>();
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        if chunk.valid().contains(ESCAPE) {
            text += &chunk.valid().replace(ESCAPE, &escaped("\u{fffd}".as_bytes()));
        } else {
            text += chunk.valid();
        }
        text += &escaped(chunk.invalid());
    }
    if cfg!(windows) { text.replace('\\', "/") } else { text }
}

pub fn stored_path(text: &str) -> PathBuf {
    let mut pieces = text.split(ESCAPE);
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for (digits, rest) in pieces.filter_map(|piece| piece.split_at_checked(2)) {
        bytes.extend(u8::from_str_radix(digits, 16));
        bytes.extend_from_slice(rest.as_bytes());
    }
    bytes_path(bytes)
}

pub fn bytes_path(bytes: Vec<u8>) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    String::from_utf8_lossy(&bytes).into_owned().into()
}

/// `path` without `.` and `..`, or `None` if it is absolute or climbs out of where it starts.
pub fn plain_path(path: &Path) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for step in path.components() {
        match step {
            Component::Normal(name) => plain.push(name),
            Component::CurDir => {}
            Component::ParentDir if plain.pop() => {}
            _ => return None,
        }
    }
    Some(plain)
}
