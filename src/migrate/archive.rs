//! The files of an archive, and the names that their outputs get.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use sgml_dtd::{Error, Search};
use walkdir::{DirEntry, WalkDir};

use super::checksum;
use super::kind::identify;
use super::pattern::Pattern;
use super::record::{Kind, Record, path_text, plain_path, stored_path};

const VERSION_CONTROL: [&str; 3] = [".git", ".hg", ".svn"];

pub struct Entry {
    /// From the top of the archive, as it is stored.
    pub name: String,
    /// The path to open.
    pub path: PathBuf,
    /// Why it is not looked into.
    pub skipped: Option<String>,
    /// Why a folder could not be listed.
    pub unreadable: Option<String>,
    is_link: bool,
    kind: OnceLock<Result<Kind, String>>,
}

impl Entry {
    pub fn size(&self) -> u64 {
        let file = self.skipped.is_none().then(|| self.path.metadata().ok()).flatten();
        file.filter(fs::Metadata::is_file).map_or(0, |file| file.len())
    }

    /// Its record, with no conversion.
    pub fn record(&self) -> Record {
        let kind = self.kind().unwrap_or(Kind::Other);
        Record {
            path: self.name.clone(),
            kind,
            bytes: self.size(),
            reason: self.skipped.clone(),
            conversion: None,
        }
    }

    pub fn kind(&self) -> Result<Kind, &str> {
        let kind = self.kind.get_or_init(|| match (&self.unreadable, &self.skipped) {
            (Some(cause), _) => Err(cause.clone()),
            (_, Some(_)) => Ok(Kind::Skipped),
            _ => identify(&self.path).map_err(|cause| cause.to_string()),
        });
        kind.as_ref().copied().map_err(String::as_str)
    }
}

pub struct Archive {
    /// As the user wrote it.
    pub root: PathBuf,
    pub real_root: PathBuf,
    /// Sorted by name.
    pub entries: Vec<Entry>,
    /// The indices of the entries whose outputs would have clashing names.
    families: HashMap<String, Vec<usize>>,
    lower_case_names: HashSet<String>,
}

impl Archive {
    /// The real path of the folder `root`.
    pub fn locate(root: &Path) -> Result<PathBuf, Error> {
        let real = fs::canonicalize(root).and_then(|real| match real.is_dir() {
            true => fs::read_dir(&real).map(|_| real),
            false => Err(io::Error::other("it is not a folder; `sgmlkit xml` converts a single file")),
        });
        real.map_err(|cause| Error::read(&root.to_string_lossy(), cause))
    }

    /// Lists the files under `root`, but for those in the folder whose real path is `out`.
    pub fn list(root: &Path, out: &Path, excluded: &[Pattern], search: &Search) -> Result<Self, Error> {
        let real_root = Self::locate(root)?;
        let out = out.strip_prefix(&real_root).map(|inside| root.join(inside)).ok();
        let mut entries = Vec::new();
        let mut walk = WalkDir::new(root).min_depth(1).into_iter();
        while let Some(found) = walk.next() {
            let path =
                found.as_ref().map_or_else(|fault| fault.path().unwrap_or(root), DirEntry::path).to_owned();
            let name = path_text(path.strip_prefix(root).unwrap_or(&path));
            let mut entry =
                Entry { name, path, skipped: None, unreadable: None, is_link: false, kind: OnceLock::new() };
            match found {
                Ok(found) if found.file_type().is_dir() => {
                    entry.skipped = reason_to_skip(&found, &entry.name, excluded, search);
                    let is_out = Some(found.path()) == out.as_deref();
                    if is_out || entry.skipped.is_some() {
                        walk.skip_current_dir();
                    }
                    if is_out || entry.skipped.is_none() {
                        continue;
                    }
                }
                Ok(found) => {
                    entry.skipped = reason_to_skip(&found, &entry.name, excluded, search);
                    entry.is_link = found.path_is_symlink();
                }
                Err(fault) => {
                    entry.unreadable = Some(fault.io_error().map_or(fault.to_string(), io::Error::to_string))
                }
            }
            entries.push(entry);
        }
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        entries.dedup_by(|a, b| a.name == b.name);
        let mut families: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, entry) in entries.iter().enumerate() {
            families.entry(family(stem(&entry.name))).or_default().push(index);
        }
        let lower_case_names = entries.iter().map(|entry| entry.name.to_lowercase()).collect();
        Ok(Self { root: root.to_owned(), real_root, entries, families, lower_case_names })
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.entries.binary_search_by(|entry| entry.name.as_str().cmp(name)).ok()
    }

    /// The stored name of `path`, if it is spelt as a path in the archive.
    pub fn name_of(&self, path: &Path) -> Option<String> {
        let inside = match path.strip_prefix(&self.root) {
            Ok(inside) => inside.to_owned(),
            Err(_) => std::path::absolute(path).ok()?.strip_prefix(&self.real_root).ok()?.to_owned(),
        };
        Some(path_text(&inside))
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.root.join(stored_path(name))
    }

    /// The entries that opening `name` reads: itself, and what its links and `..` lead to.
    pub fn reached_by(&self, name: &str) -> impl Iterator<Item = usize> + use<> {
        let direct = self.index_of(name);
        let real = direct.is_none_or(|index| self.entries[index].is_link).then(|| {
            let real = fs::canonicalize(self.path_of(name)).ok()?;
            self.index_of(&path_text(real.strip_prefix(&self.real_root).ok()?))
        });
        direct.into_iter().chain(real.flatten())
    }

    /// Whether DOS would find a file by `name`.
    pub fn has_any_spelling(&self, name: &str) -> bool {
        let plain = plain_path(Path::new(&name.replace('\\', "/").to_lowercase()));
        plain.is_some_and(|plain| self.lower_case_names.contains(&*plain.to_string_lossy()))
    }

    /// What the names of an entry's outputs start with: its name without the extension, unless
    /// another document has that too.
    pub fn output_stem(&self, entry: &Entry) -> String {
        let rivals = |stem: &str| {
            let members =
                self.families.get(&family(stem)).into_iter().flatten().map(|&index| &self.entries[index]);
            members.filter(|other| other.name != entry.name && other.kind().is_ok_and(Kind::is_convertible))
        };
        let name = &entry.name;
        if rivals(stem(name)).next().is_none() {
            return stem(name).to_owned();
        }
        // The count of lower-case names is a cheap way to know that no two differ only in case.
        let has_twin = self.lower_case_names.len() < self.entries.len()
            && rivals(stem(name)).any(|other| other.name.to_lowercase() == name.to_lowercase());
        if has_twin || rivals(name).next().is_some() {
            format!("{name}~{:.8}", checksum::of_text(name))
        } else {
            name.clone()
        }
    }
}

fn reason_to_skip(found: &DirEntry, name: &str, excluded: &[Pattern], search: &Search) -> Option<String> {
    let (kind, path) = (found.file_type(), found.path());
    let reason = if excluded.iter().any(|pattern| pattern.matches(name)) {
        "it matches --exclude"
    } else if kind.is_dir() && VERSION_CONTROL.iter().any(|folder| found.file_name() == *folder) {
        "it belongs to a version control system"
    } else if kind.is_dir() || kind.is_file() {
        return None;
    } else if !kind.is_symlink() {
        "it is not a regular file"
    } else if path.is_dir() {
        "it is a link to a folder"
    } else {
        let found = search.find_file(path, path, &found.file_name().to_string_lossy());
        return found.err().map(|fault| fault.message().to_owned());
    };
    Some(reason.to_owned())
}

fn stem(name: &str) -> &str {
    let is_extension =
        |(before, after): &(&str, &str)| !(before.is_empty() || before.ends_with('/') || after.contains('/'));
    name.rsplit_once('.').filter(is_extension).map_or(name, |(before, _)| before)
}

/// The same for two stems whose outputs could have the same name, on any file system.
fn family(stem: &str) -> String {
    let stem = stem.to_lowercase();
    let stem = [".tables", ".cals", ".exchange"]
        .iter()
        .find_map(|suffix| stem.strip_suffix(suffix))
        .unwrap_or(&stem);
    stem.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix(".part").unwrap_or(stem).to_owned()
}
