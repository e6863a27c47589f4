//! Looks at 32 bytes of text at once. Runs are short, so a call to `memchr` would cost more than the search.

use wide::u8x16;

pub const WIDTH: usize = 32;

#[inline(always)]
pub fn halves(bytes: &[u8; WIDTH]) -> [u8x16; 2] {
    let (chunks, _) = bytes.as_chunks();
    [u8x16::from(chunks[0]), u8x16::from(chunks[1])]
}

/// A bit for each of the bytes that `wanted` picks.
#[inline(always)]
pub fn picked([low, high]: [u8x16; 2], wanted: impl Fn(u8x16) -> u8x16) -> u32 {
    wanted(low).to_bitmask() | wanted(high).to_bitmask() << 16
}

/// The bytes below the space.
#[inline(always)]
pub fn controls(bytes: u8x16) -> u8x16 {
    bytes.min(u8x16::splat(31)).simd_eq(bytes)
}

/// The offset of the first byte from `position` on whose bit `wanted` sets, unless it is among the last few.
#[inline(always)]
pub fn find(text: &[u8], mut position: usize, wanted: impl Fn([u8x16; 2]) -> u32) -> Option<usize> {
    loop {
        let found = wanted(halves(text.get(position..)?.first_chunk()?));
        if found != 0 {
            return Some(position + found.trailing_zeros() as usize);
        }
        position += WIDTH;
    }
}
