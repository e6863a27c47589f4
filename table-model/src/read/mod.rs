//! The readers, one for each kind of source.

#[cfg(feature = "word")]
mod word;
