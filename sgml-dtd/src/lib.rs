//! Reads SGML DTDs into content models.

mod diagnostic;
mod error;
mod limits;

pub use diagnostic::{Diagnostic, Inclusion, Location, Note, Severity};
pub use error::{Error, ErrorKind};
pub use limits::{Limit, Limits};
