//! Writers that take the parser's events one at a time.

mod esis;

pub use esis::{EsisOptions, EsisWriter};
