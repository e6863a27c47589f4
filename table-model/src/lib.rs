//! Exact table semantics for CALS, OASIS Exchange, RFC 1942 and Word 97-2003.

// Until the readers land.
#![allow(dead_code, unused_imports)]

mod content;
mod grid;
pub mod layout;
mod read;
#[cfg(test)]
mod sketch;
pub mod write;

pub use content::{Content, Image, Item, Role, Span};
pub use grid::{
    Align, Cell, Column, Direction, Frame, Group, Length, Model, Row, Section, Side, Table, VAlign, Width,
};
pub use sgml_dtd::{Diagnostic, Error, ErrorKind, Limit, Limits, Location, Severity};
