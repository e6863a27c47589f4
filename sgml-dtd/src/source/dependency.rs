//! The files on which the result of a parse depends.

use std::path::Path;
use std::sync::Arc;

/// A file that was read, or a path at which one was looked for in vain.
///
/// While the files that were read are unchanged and the others are still missing, the same
/// document parses to the same result.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Dependency {
    path: Arc<Path>,
    was_read: bool,
}

impl Dependency {
    pub(crate) fn new(path: &Path, was_read: bool) -> Self {
        Self { path: path.into(), was_read }
    }

    /// The path that was tried.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether a file was there and could be read.
    pub fn was_read(&self) -> bool {
        self.was_read
    }
}
