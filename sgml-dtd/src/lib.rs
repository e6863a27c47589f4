//! Reads SGML DTDs into content models.

mod catalog;
mod diagnostic;
mod error;
mod limits;
#[allow(missing_docs)]
mod model;
mod source;
#[allow(missing_docs)]
mod syntax;

pub use diagnostic::{Diagnostic, Inclusion, Location, Note, Severity};
pub use error::{Error, ErrorKind};
pub use limits::{Limit, Limits};
pub use source::{
    Dependency, EntityRequest, Excerpt, Excerpts, MemoryResolver, RequestKind, ResolveError, Resolver,
    Search, Source,
};

/// What the other crates of the workspace share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::model::*;
    pub use crate::source::{Decoder, EntityRequest, Filled, Finder, Located, Origin, RequestKind, Source};
    pub use crate::syntax::*;
}
