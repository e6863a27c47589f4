//! Converting a whole archive: which files are due, on which cores, and the record of it all.

mod archive;
mod checksum;
mod convert;
mod export;
mod findings;
mod graphics;
mod inputs;
mod kind;
mod manifest;
mod merge;
mod pattern;
mod plan;
mod proof;
mod record;
mod report;
mod run;
mod selection;
mod store;
mod summary;
mod target;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use sgml_dtd::Error;

use self::archive::Archive;
pub use self::pattern::Pattern;
pub use self::plan::{Plan, Wishes};
use self::run::Run;
pub use self::selection::Shard;
use self::store::Store;
use crate::render::Messages;
use crate::status::Status;

/// What one call of the command is to do.
pub struct Task<'a> {
    pub root: &'a Path,
    pub out: &'a Path,
    pub excluded: &'a [Pattern],
    pub shard: Option<Shard>,
    pub list: Option<&'a Path>,
    /// Converts even what has not changed.
    pub force: bool,
    /// Converts nothing, and merges the output folder with these others.
    pub merge: Option<&'a [PathBuf]>,
}

pub fn migrate(task: &Task<'_>, wishes: Wishes<'_>, messages: &Messages) -> Result<Status, Error> {
    let real_root = Archive::locate(task.root)?;
    let plan = Plan::new(task.root, wishes, messages)?;
    let store = Store::open(task.out, &real_root)?;
    let archive = Archive::list(task.root, &store.real_root, task.excluded, plan.search())?;
    let run = Run::new(&archive, &store, &plan, messages, task.force);
    let mut report = messages.report();
    let mut selected: Vec<usize> = (0..archive.entries.len()).collect();
    if let Some(list) = task.list {
        let faults;
        (selected, faults) = selection::listed(list, &archive)?;
        faults.iter().for_each(|fault| report.add(fault));
    }
    selected.retain(|&index| task.shard.is_none_or(|shard| shard.holds(&archive.entries[index].name)));
    let status = report.finish();
    let is_partial = task.merge.is_none() && selected.len() < archive.entries.len();
    match task.merge {
        Some(others) => others.iter().try_for_each(|other| merge::import(other, &store))?,
        None => run.convert(&selected, is_partial)?,
    }
    let turn = store.turn()?;
    store.retire(&turn);
    let (manifest, report) = match store.has_other_runs(&turn, is_partial) {
        true => (store.read(&turn)?, None),
        false => merge::merge(&archive, &store, &turn, &run.given())
            .map(|(manifest, report)| (manifest, Some(report)))?,
    };
    drop(turn);
    let records = selected.iter().filter_map(|&index| manifest.records.get(&archive.entries[index].name));
    let status = records.map(summary::status).fold(status, Status::max);
    summary::print(task.merge.is_none().then(|| run.progress()), report.as_ref(), task.out)?;
    Ok(status)
}

/// A worker's panic is caught and recorded, so a poisoned lock is no reason to stop.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
