//! Reads SGML DTDs into content models.

pub mod analysis;
mod catalog;
#[allow(missing_docs)]
mod declare;
mod diagnostic;
#[allow(missing_docs)]
mod dtd;
mod error;
#[allow(missing_docs)]
mod input;
mod limits;
#[allow(missing_docs)]
mod model;
#[allow(missing_docs)]
mod not_xml;
#[allow(missing_docs)]
mod prolog;
mod source;
mod suggest;
#[allow(missing_docs)]
mod syntax;
#[allow(missing_docs)]
mod value;
#[allow(missing_docs)]
mod warnings;

pub use analysis::{Verdict, compare};
pub use diagnostic::{Diagnostic, Inclusion, Location, Note, Severity};
pub use dtd::{Dtd, DtdBuilder};
pub use error::{Error, ErrorKind};
pub use limits::{Limit, Limits};
pub use source::{
    Dependency, EntityRequest, Excerpt, Excerpts, MemoryResolver, RequestKind, ResolveError, Resolver,
    Search, Source,
};
pub use warnings::Warnings;

/// What the other crates of the workspace share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::declare::{
        DoctypeHead, Expansion, InstanceDeclarations, Instruction, SectionStatus, misplaced_declaration,
        push_records,
    };
    pub use crate::dtd::*;
    pub use crate::input::*;
    pub use crate::model::*;
    pub use crate::not_xml::NotXml;
    pub use crate::prolog::*;
    pub use crate::source::{Decoder, EntityRequest, Filled, Finder, Located, Origin, RequestKind, Source};
    pub use crate::suggest::*;
    pub use crate::syntax::*;
    pub use crate::value::*;
    pub use crate::warnings::Check;
}
