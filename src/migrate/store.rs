//! The output folder: files that appear whole or not at all, and runs that share it.
//!
//! Each run has a folder under `.sgmlkit` for its journal and its unfinished files, and holds a lock
//! on the journal while it lives. The last run to end merges the journals into the manifest.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use sgml_dtd::{Diagnostic, Error, ErrorKind};

use super::checksum::{self, Memo, Summing};
use super::lock;
use super::manifest::{MANIFEST, Manifest, write_line};
use super::record::{FORMAT, Line, Output, OutputKind, Outside, Record, plain_path, stored_path};

pub const WORK_FOLDER: &str = ".sgmlkit";
const JOURNAL: &str = "journal.jsonl";

pub struct Store {
    pub root: PathBuf,
    pub real_root: PathBuf,
    run_folder: PathBuf,
    /// The journal, and the ids of the `outside` lines in it.
    journal: Mutex<(File, HashSet<String>)>,
    can_lock: bool,
    drafts: AtomicU64,
    folders: Memo<Result<(), String>>,
}

/// A file that is being written. Dropped, it leaves nothing.
pub struct Draft {
    writer: BufWriter<Summing<File>>,
    path: Scratch,
}

/// A file that is written in full, and not yet in its place.
pub struct Written {
    path: Scratch,
    bytes: u64,
    sha256: String,
}

struct Scratch(Option<PathBuf>);

/// While it is held, no other run starts or merges.
pub struct Turn {
    _lock: File,
}

impl Store {
    /// Starts a run in `root`, unless outputs there could replace files of the archive at `real_archive`.
    pub fn open(root: &Path, real_archive: &Path) -> Result<Self, Error> {
        let failed = |cause| unwritable(root, &cause);
        fs::create_dir_all(root).map_err(failed)?;
        let real_root = fs::canonicalize(root).map_err(failed)?;
        let work = root.join(WORK_FOLDER);
        // In this order, since another shard may be starting too.
        let is_foreign = fs::read_dir(root).map_err(failed)?.next().is_some() && !work.is_dir();
        if real_archive.starts_with(&real_root) || real_root.starts_with(real_archive) && is_foreign {
            let message =
                format!("{} holds files of the archive, which outputs could overwrite", root.display());
            let fault =
                Diagnostic::error("output-is-source", message).with_help("name a new folder as the output");
            return Err(Error::new(ErrorKind::Usage, fault));
        }
        fs::create_dir_all(&work).map_err(failed)?;
        let _turn = Turn::take(root)?;
        let started = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        let run_folder = work.join(format!("run-{started:020}-{}", std::process::id()));
        fs::create_dir(&run_folder).map_err(failed)?;
        let mut journal = File::create_new(run_folder.join(JOURNAL)).map_err(failed)?;
        let can_lock = journal.lock().is_ok();
        write_line(&mut journal, &Line::Format(FORMAT)).map_err(failed)?;
        let journal = Mutex::new((journal, HashSet::new()));
        Ok(Self {
            root: root.to_owned(),
            real_root,
            run_folder,
            journal,
            can_lock,
            drafts: 0.into(),
            folders: Memo::default(),
        })
    }

    /// Waits until no other run is starting or merging.
    pub fn turn(&self) -> Result<Turn, Error> {
        Turn::take(&self.root)
    }

    /// The manifest, with the journals of all runs on top.
    pub fn read(&self, _: &Turn) -> Result<Manifest, Error> {
        read_folder(&self.root)
    }

    /// Whether another run is at work. Where files cannot be locked, the answer is `unknown`.
    pub fn has_other_runs(&self, _: &Turn, unknown: bool) -> bool {
        let is_live = |folder: PathBuf| {
            let journal = File::options().append(true).open(folder.join(JOURNAL));
            journal.is_ok_and(|journal| matches!(journal.try_lock(), Err(TryLockError::WouldBlock)))
        };
        if self.can_lock {
            runs(&self.root).into_iter().filter(|run| *run != self.run_folder).any(is_live)
        } else {
            unknown
        }
    }

    /// Marks this run as over. It must happen within the turn, or two runs could each leave the merge to the other.
    pub fn retire(&self, _: &Turn) {
        let _ = lock(&self.journal).0.unlock();
    }

    /// Removes the journals, once they are merged, with whatever killed runs left unfinished.
    pub fn clear_runs(&self, _: &Turn) {
        for folder in runs(&self.root) {
            // What stays is merged again by the next run, to the same effect.
            let _ = fs::remove_dir_all(folder);
        }
    }

    pub fn append(&self, record: &Record, outside: Option<&Outside>) -> Result<(), Error> {
        let failed = |cause| unwritable(&self.run_folder.join(JOURNAL), &cause);
        let mut line = Vec::new();
        write_line(&mut line, &Line::File(Cow::Borrowed(record))).map_err(failed)?;
        let (journal, written) = &mut *lock(&self.journal);
        if let Some(outside) = outside.filter(|outside| written.insert(outside.id.clone())) {
            let mut first = Vec::new();
            write_line(&mut first, &Line::Outside(Cow::Borrowed(outside))).map_err(failed)?;
            line.splice(..0, first);
        }
        journal.write_all(&line).map_err(failed)
    }

    pub fn draft(&self) -> Result<Draft, Error> {
        let path = self.run_folder.join(format!("{}.tmp", self.drafts.fetch_add(1, Ordering::Relaxed)));
        let file = File::create_new(&path).map_err(|cause| unwritable(&path, &cause))?;
        Ok(Draft {
            writer: BufWriter::with_capacity(64 << 10, Summing::new(file)),
            path: Scratch(Some(path)),
        })
    }

    /// Puts a file in its place, which `name` gives from the top of the folder.
    pub fn publish(&self, mut file: Written, name: &str, kind: OutputKind) -> Result<Output, Error> {
        let path = self.prepared_path(name)?;
        fs::rename(file.path(), &path).map_err(|cause| unwritable(&path, &cause))?;
        file.path.0 = None;
        Ok(Output { path: name.to_owned(), kind, bytes: file.bytes, sha256: file.sha256, proof: None })
    }

    /// Writes a whole file with `write`.
    pub fn write(
        &self,
        name: &str,
        kind: OutputKind,
        write: impl FnOnce(&mut Draft) -> io::Result<()>,
    ) -> Result<Output, Error> {
        let mut draft = self.draft()?;
        write(&mut draft)
            .and_then(|()| draft.flush())
            .map_err(|cause| unwritable(&self.path_of(name), &cause))?;
        self.publish(draft.finish()?, name, kind)
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.root.join(stored_path(name))
    }

    /// Whether an output is still as it was written.
    pub fn holds(&self, output: &Output) -> bool {
        checksum::of_file(&self.path_of(&output.path)).is_ok_and(|sum| sum == output.sha256)
    }

    /// Removes an output, and the folders that this empties. One that somebody has changed is left.
    pub fn remove(&self, output: &Output) {
        let Some(path) = self.holds(output).then(|| self.prepared_path(&output.path).ok()).flatten() else {
            return;
        };
        if fs::remove_file(&path).is_ok() {
            let _ = path
                .ancestors()
                .skip(1)
                .take_while(|folder| *folder != self.root)
                .try_for_each(fs::remove_dir);
        }
    }

    /// The path of `name`, with its folders made. None of them may be a link, which could lead to the sources.
    fn prepared_path(&self, name: &str) -> Result<PathBuf, Error> {
        let inside = plain_path(&stored_path(name)).filter(|inside| !inside.starts_with(WORK_FOLDER));
        let inside = inside.ok_or_else(|| unwritable(Path::new(name), &"it is no place for an output"))?;
        let mut folder = self.root.clone();
        for step in inside.parent().into_iter().flatten() {
            folder.push(step);
            let made = self.folders.get(&folder, || match fs::create_dir(&folder) {
                Err(_) if folder.is_symlink() => {
                    Err("it is a link, and outputs are not written through links".to_owned())
                }
                Err(cause) if !folder.is_dir() => Err(cause.to_string()),
                _ => Ok(()),
            });
            made.map_err(|cause| unwritable(&folder, &cause))?;
        }
        Ok(self.root.join(inside))
    }
}

/// The manifest of an output folder, with the journals of its runs on top.
pub fn read_folder(root: &Path) -> Result<Manifest, Error> {
    let mut manifest = Manifest::default();
    manifest.read(&root.join(MANIFEST))?;
    runs(root).iter().try_for_each(|run| manifest.read(&run.join(JOURNAL)))?;
    Ok(manifest)
}

/// The folders of runs that are not merged yet, oldest first.
fn runs(root: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(root.join(WORK_FOLDER)).into_iter().flatten().flatten();
    let mut folders: Vec<PathBuf> = entries
        .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"run-"))
        .map(|entry| entry.path())
        .collect();
    folders.sort_unstable();
    folders
}

pub fn unwritable(path: &Path, cause: &dyn std::fmt::Display) -> Error {
    Error::write(io::Error::other(format!("{}: {cause}", path.display())))
}

impl Turn {
    fn take(root: &Path) -> Result<Self, Error> {
        let path = root.join(WORK_FOLDER).join("lock");
        let file = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .map_err(|cause| unwritable(&path, &cause))?;
        // Some network file systems have no locks. `Store::has_other_runs` allows for that.
        let _ = file.lock();
        Ok(Self { _lock: file })
    }
}

impl Draft {
    pub fn finish(self) -> Result<Written, Error> {
        let sum = self.writer.into_inner().map_err(|failure| Error::write(failure.into_error()))?;
        let (_, bytes, sha256) = sum.finish();
        Ok(Written { path: self.path, bytes, sha256 })
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Written {
    pub fn path(&self) -> &Path {
        self.path.0.as_deref().unwrap_or(Path::new(""))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // The folder of the run is removed in the end anyway.
        let _ = self.0.as_ref().map(fs::remove_file);
    }
}
