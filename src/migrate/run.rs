//! One run: deals out the files, and skips those whose outputs are up to date.

use std::cmp::Reverse;
use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use sgml_dtd::Error;

use super::archive::{Archive, Entry};
use super::checksum::{self, Memo};
use super::convert::Job;
use super::inputs::States;
use super::manifest::Manifest;
use super::merge::Usage;
use super::plan::Plan;
use super::record::{Conversion, Kind, Outcome, Output, OutputKind, Record};
use super::store::Store;
use crate::render::Messages;

pub struct Run<'a> {
    pub archive: &'a Archive,
    pub store: &'a Store,
    pub plan: &'a Plan,
    pub messages: &'a Messages,
    pub states: States<'a>,
    /// The graphics that this run has copied, by their names in the output.
    pub copies: Memo<Result<Output, String>>,
    pub bar: ProgressBar,
    force: bool,
    converted: AtomicU64,
    unchanged: AtomicU64,
}

/// How many documents a run has worked on, and how many it found up to date.
pub struct Progress {
    pub converted: u64,
    pub unchanged: u64,
}

impl<'a> Run<'a> {
    pub fn new(
        archive: &'a Archive,
        store: &'a Store,
        plan: &'a Plan,
        messages: &'a Messages,
        force: bool,
    ) -> Self {
        let bar = if messages.is_human() && std::io::stderr().is_terminal() {
            ProgressBar::new(0)
        } else {
            ProgressBar::hidden()
        };
        if let Ok(style) =
            ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} files, {eta} left")
        {
            bar.set_style(style);
        }
        let (states, copies) = (States::new(archive), Memo::default());
        Self {
            archive,
            store,
            plan,
            messages,
            states,
            copies,
            bar,
            force,
            converted: 0.into(),
            unchanged: 0.into(),
        }
    }

    /// The files of the archive that the command line and the catalogs name.
    pub fn given(&self) -> Vec<String> {
        self.plan.files.iter().filter_map(|path| self.archive.name_of(path)).collect()
    }

    pub fn progress(&self) -> Progress {
        Progress {
            converted: self.converted.load(Ordering::Relaxed),
            unchanged: self.unchanged.load(Ordering::Relaxed),
        }
    }

    /// Records each of the entries, and converts the documents among them.
    ///
    /// Only when the documents with a DOCTYPE are done is it known which other markup is part of them.
    pub fn convert(&self, selected: &[usize], is_partial: bool) -> Result<(), Error> {
        self.bar.set_length(selected.len() as u64);
        let entry = |index: usize| &self.archive.entries[index];
        let mut files = selected.to_vec();
        // The largest first, so that no core is left alone with one at the end.
        files.par_sort_by_cached_key(|&index| Reverse(entry(index).size()));
        let earlier = self.store.read(&self.store.turn()?)?;
        let done = files.iter().par_bridge().map(|&index| match entry(index).kind() {
            Ok(Kind::Markup) => Ok(None),
            kind => self.visit(entry(index), kind.map_or(true, Kind::is_convertible), &earlier),
        });
        let done: Result<Vec<Option<Record>>, Error> = done.collect();
        files.retain(|&index| entry(index).kind() == Ok(Kind::Markup));
        let outcome = done.and_then(|done| {
            let mut known =
                if is_partial && !files.is_empty() { self.store.read(&self.store.turn()?)? } else { earlier };
            done.into_iter().flatten().for_each(|record| known.insert(record));
            let usage = Usage::new(self.archive, known.records.values(), &self.given());
            let visit = |&index: &usize| self.visit(entry(index), !usage.is_used(index), &known).map(drop);
            files.iter().par_bridge().try_for_each(visit)
        });
        self.bar.finish_and_clear();
        outcome
    }

    /// Brings one entry up to date, and gives its record if that has changed.
    fn visit(&self, entry: &Entry, is_document: bool, earlier: &Manifest) -> Result<Option<Record>, Error> {
        let mut record = entry.record();
        let (old, mut outside) = (earlier.records.get(&entry.name), None);
        if is_document {
            let job = Job::new(self, entry);
            let current =
                old.and_then(|old| old.conversion.as_ref()).filter(|old| self.is_current(old, &job, earlier));
            if current.is_some() {
                self.unchanged.fetch_add(1, Ordering::Relaxed);
                self.bar.inc(1);
                return Ok(None);
            }
            let (mut conversion, paths) = job.convert();
            if conversion.outcome == Outcome::Failed {
                conversion.keep_earlier(old);
            }
            (record.conversion, outside) = (Some(Box::new(conversion)), Some(paths));
            self.converted.fetch_add(1, Ordering::Relaxed);
        }
        self.bar.inc(1);
        if old == Some(&record) {
            return Ok(None);
        }
        self.store.append(&record, outside.as_ref())?;
        Ok(Some(record))
    }

    /// A failure is always tried again: its cause may have been a full disk.
    fn is_current(&self, old: &Conversion, job: &Job<'_>, earlier: &Manifest) -> bool {
        let is_intact = |output: &Output| match output.kind {
            OutputKind::Graphic => self.states.content(&self.store.path_of(&output.path)) == output.sha256,
            _ => self.store.holds(output),
        };
        !self.force
            && old.outcome != Outcome::Failed
            && old.settings == job.settings()
            && checksum::of_file(&job.entry.path).is_ok_and(|sum| sum == old.sha256)
            && earlier
                .outside
                .get(&old.inputs.outside)
                .is_some_and(|outside| self.states.checksum(&old.inputs, outside) == old.inputs.sha256)
            && old.outputs.iter().all(is_intact)
    }
}
