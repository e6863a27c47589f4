//! A small cache in front of the element names. A large DTD names each element in dozens of models.

use crate::dtd::Structure;
use crate::model::Symbol;

const SLOTS: usize = 512;

/// Each slot has a name of up to 16 bytes, as its first and last eight and its length.
pub struct RecentSymbols(Box<[([u64; 2], u32, Symbol); SLOTS]>);

impl RecentSymbols {
    pub fn new() -> Self {
        Self(Box::new([([0; 2], 0, Symbol::DATA); SLOTS]))
    }

    #[inline]
    pub fn intern(&mut self, structure: &mut Structure, name: &str) -> Symbol {
        let Some(ends) = ends(name.as_bytes()) else { return structure.intern(name) };
        let hash = (ends[0] ^ ends[1].rotate_left(31)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let slot = &mut self.0[(hash >> 55) as usize];
        if (slot.0, slot.1) != (ends, name.len() as u32) {
            *slot = (ends, name.len() as u32, structure.intern(name));
        }
        slot.2
    }
}

/// Two pieces that together cover all of a name of 4 to 16 bytes.
#[inline]
fn ends(name: &[u8]) -> Option<[u64; 2]> {
    match name.len() {
        4..8 => Some([name.first_chunk()?, name.last_chunk()?].map(|&end| u32::from_le_bytes(end).into())),
        8..=16 => Some([name.first_chunk()?, name.last_chunk()?].map(|&end| u64::from_le_bytes(end))),
        _ => None,
    }
}
