//! Reads SGML DTDs into content models.

mod diagnostic;
mod error;
mod limits;
#[allow(missing_docs)]
mod model;
#[allow(missing_docs)]
mod syntax;

pub use diagnostic::{Diagnostic, Inclusion, Location, Note, Severity};
pub use error::{Error, ErrorKind};
pub use limits::{Limit, Limits};

/// What the other crates of the workspace share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::model::*;
    pub use crate::syntax::*;
}
