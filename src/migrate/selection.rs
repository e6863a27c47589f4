//! Which files of the archive one run deals with.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use sgml_dtd::{Diagnostic, Error};

use super::archive::Archive;
use super::checksum;
use super::record::{bytes_path, path_text, plain_path};

/// The Kth of N parts. A file's part depends on its name alone, so it stays put when others come and go.
#[derive(Clone, Copy)]
pub struct Shard {
    number: u64,
    count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        let shard = numbers.filter(|&(number, count)| (1..=count).contains(&number));
        shard
            .map(|(number, count)| Self { number, count })
            .ok_or("expected K/N with K from 1 to N, as in 2/4")
    }
}

impl Shard {
    pub fn holds(self, name: &str) -> bool {
        u64::from_str_radix(&checksum::of_text(name)[..15], 16)
            .is_ok_and(|hash| hash % self.count == self.number - 1)
    }
}

/// The indices of the entries that a list names, and an error for each path that is no entry.
///
/// Paths end with a line end, or with NUL if there is one. Each is taken from the working directory,
/// or else from the top of the archive.
pub fn listed(list: &Path, archive: &Archive) -> Result<(Vec<usize>, Vec<Diagnostic>), Error> {
    let mut bytes = Vec::new();
    let read = match list == Path::new("-") {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|cause| Error::read(&list.to_string_lossy(), cause))?;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let ends: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let (mut indices, mut faults) = (Vec::new(), Vec::new());
    for line in bytes.split(|byte| ends.contains(byte)).filter(|line| !line.is_empty()) {
        let path = bytes_path(line.to_vec());
        match index_of(&path, archive) {
            Some(index) => indices.push(index),
            // As `find` lists them.
            None if path.is_dir() || archive.root.join(&path).is_dir() => {}
            None => {
                let message = format!(
                    "{} is on the list, but is no file of {}",
                    path.display(),
                    archive.root.display()
                );
                faults.push(Diagnostic::error("not-in-archive", message));
            }
        }
    }
    indices.sort_unstable();
    indices.dedup();
    Ok((indices, faults))
}

fn index_of(path: &Path, archive: &Archive) -> Option<usize> {
    let from_here = || {
        let real = Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?);
        archive.index_of(&path_text(real.strip_prefix(&archive.real_root).ok()?))
    };
    from_here().or_else(|| archive.index_of(&path_text(&plain_path(path)?)))
}
