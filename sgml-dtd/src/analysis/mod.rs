//! Looks into DTDs: how two relate, where their parts came from, and what is wrong with them.

mod compare;
mod language;
mod outline;
mod shape;
mod spelling;

pub use compare::{Aspect, Change, Comparer, Comparison, Verdict, Witness, compare};
