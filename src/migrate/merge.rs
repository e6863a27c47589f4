//! Bringing the work of all runs together in one manifest and one report.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::Path;

use sgml_dtd::Error;

use super::archive::Archive;
use super::manifest::{MANIFEST, Manifest};
use super::record::{Kind, OutputKind, Record, plain_path, stored_path};
use super::report::Report;
use super::store::{self, Store, Turn};

/// For each entry of the archive, the documents that read it: how many, and the first.
pub struct Usage(Vec<Option<(u64, String)>>);

impl Usage {
    /// `given` are the files that the command line and the catalogs name.
    pub fn new<'a>(archive: &Archive, records: impl Iterator<Item = &'a Record>, given: &[String]) -> Self {
        let mut usage = Self(vec![None; archive.entries.len()]);
        for record in records.filter(|record| archive.index_of(&record.path).is_some()) {
            let read = record.conversion.iter().flat_map(|conversion| &conversion.inputs.read);
            let reached: HashSet<usize> = read.flat_map(|name| archive.reached_by(name)).collect();
            for index in reached.into_iter().filter(|&index| archive.entries[index].name != record.path) {
                usage.0[index].get_or_insert_with(|| (0, record.path.clone())).0 += 1;
            }
        }
        for index in given.iter().flat_map(|name| archive.reached_by(name)) {
            usage.0[index].get_or_insert_with(|| (0, String::new()));
        }
        usage
    }

    pub fn is_used(&self, index: usize) -> bool {
        self.0[index].is_some()
    }

    pub fn users(&self, index: usize) -> Option<(u64, &str)> {
        self.0[index].as_ref().filter(|(count, _)| *count > 0).map(|(count, first)| (*count, first.as_str()))
    }
}

/// Writes the manifest and the report, and gives the manifest.
pub fn merge(
    archive: &Archive,
    store: &Store,
    turn: &Turn,
    given: &[String],
) -> Result<(Manifest, Report), Error> {
    let mut manifest = store.read(turn)?;
    // The outputs of a source that has gone are kept: it may be only a disk that is not mounted.
    manifest.records.retain(|name, _| archive.index_of(name).is_some());
    record_the_rest(archive, &mut manifest);
    let usage = Usage::new(archive, manifest.records.values(), given);
    withdraw_fragments(archive, &usage, &mut manifest);
    let current: HashSet<&str> =
        manifest.records.values().flat_map(Record::files).map(|output| &*output.path).collect();
    manifest.superseded.iter().filter(|old| !current.contains(&*old.path)).for_each(|old| store.remove(old));
    let report = Report::new(archive, &manifest, &Usage::new(archive, manifest.records.values(), given));
    store.write(MANIFEST, OutputKind::Report, |out| manifest.write(out))?;
    report.write(store)?;
    store.clear_runs(turn);
    Ok((manifest, report))
}

/// A list of files often has only the documents. The others need no more than a look.
fn record_the_rest(archive: &Archive, manifest: &mut Manifest) {
    for entry in &archive.entries {
        if !manifest.records.contains_key(&entry.name)
            && entry.kind().is_ok_and(|kind| !kind.is_convertible())
        {
            manifest.insert(entry.record());
        }
    }
}

/// A shard converts markup that it cannot know to be part of another shard's document.
fn withdraw_fragments(archive: &Archive, usage: &Usage, manifest: &mut Manifest) {
    for record in manifest.records.values_mut().filter(|record| record.kind == Kind::Markup) {
        if archive.index_of(&record.path).is_some_and(|index| usage.is_used(index)) {
            manifest.superseded.extend(record.files().cloned());
            record.conversion = None;
        }
    }
}

/// Takes over the outputs and records of the output folder `other`.
pub fn import(other: &Path, store: &Store) -> Result<(), Error> {
    if !other.join(store::WORK_FOLDER).is_dir() && !other.join(MANIFEST).is_file() {
        return Err(Error::read(
            &other.to_string_lossy(),
            io::Error::other("it is not an output folder of migrate"),
        ));
    }
    let manifest = store::read_folder(other)?;
    for record in manifest.records.values() {
        for output in record.outputs().iter().filter(|output| !store.holds(output)) {
            let path = other.join(plain_path(&stored_path(&output.path)).unwrap_or_default());
            let unreadable = |cause| Error::read(&path.to_string_lossy(), cause);
            if super::checksum::of_file(&path).map_err(unreadable)? != output.sha256 {
                return Err(unreadable(io::Error::other(
                    "it has changed since it was written; run its shard again",
                )));
            }
            let mut file = File::open(&path).map_err(unreadable)?;
            store.write(&output.path, output.kind, |out| io::copy(&mut file, out).map(drop))?;
        }
        let outside = record
            .conversion
            .as_ref()
            .and_then(|conversion| manifest.outside.get(&conversion.inputs.outside));
        store.append(record, outside)?;
    }
    Ok(())
}
