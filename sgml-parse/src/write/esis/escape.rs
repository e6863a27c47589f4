//! Text as it stands in a line of ESIS.

use crate::Attribute;
use crate::batch::TextKind;

/// Appends text in which each character is itself: `\r` is a record end, `\n` a record start.
#[inline]
pub(super) fn push_literal(out: &mut Vec<u8>, text: &str) {
    push_text(out, text, TextKind::Literal);
}

#[inline]
pub(super) fn push_text(out: &mut Vec<u8>, text: &str, kind: TextKind) {
    let mut rest = text.as_bytes();
    while let Some(length) = first_special(rest) {
        out.extend_from_slice(&rest[..length]);
        match (rest[length], kind) {
            (b'\n', TextKind::Typed) | (b'\r', _) => out.extend_from_slice(b"\\n"),
            (b'\n', TextKind::WholeRecords) => out.extend_from_slice(b"\\n\\012"),
            (b'\\', _) => out.extend_from_slice(b"\\\\"),
            (control, _) => {
                out.extend_from_slice(&[b'\\', b'0', b'0' + (control >> 3), b'0' + (control & 7)])
            }
        }
        rest = &rest[length + 1..];
    }
    out.extend_from_slice(rest);
}

/// The offset of the first control character or backslash, sought eight bytes at a time.
#[inline]
fn first_special(bytes: &[u8]) -> Option<usize> {
    const EACH: u64 = u64::from_ne_bytes([1; 8]);
    // The lowest byte that is below `bound` gets its top bit set, and none before it does.
    let below = |word: u64, bound: u64| word.wrapping_sub(EACH * bound) & !word & (EACH << 7);
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        let found = below(word, 32) | below(word ^ (EACH * u64::from(b'\\')), 1);
        if found != 0 {
            return Some(index * 8 + found.trailing_zeros() as usize / 8);
        }
    }
    tail.iter().position(|&byte| byte < 32 || byte == b'\\').map(|offset| words.len() * 8 + offset)
}

#[inline]
pub(super) fn push_sdata(out: &mut Vec<u8>, text: &str) {
    out.extend_from_slice(b"\\|");
    push_literal(out, text);
    out.extend_from_slice(b"\\|");
}

/// Appends an attribute's value, with SDATA entities as they are declared.
#[inline]
pub(super) fn push_value(out: &mut Vec<u8>, attribute: &Attribute<'_>) {
    let (value, mut from) = (attribute.value.unwrap_or_default(), 0);
    for piece in attribute.sdata {
        push_literal(out, value.get(from..piece.range.start).unwrap_or_default());
        push_sdata(out, piece.entity.text());
        from = piece.range.end;
    }
    push_literal(out, value.get(from..).unwrap_or_default());
}

/// Appends a whole line: a letter and its text.
pub(super) fn push_line(out: &mut Vec<u8>, letter: u8, text: &str) {
    out.push(letter);
    push_literal(out, text);
    out.push(b'\n');
}

#[cfg(test)]
mod tests {
    use super::first_special;

    #[test]
    fn every_special_byte_is_found_at_every_offset() {
        for (byte, offset) in (0..=255).flat_map(|byte| (0..20).map(move |offset| (byte, offset))) {
            let mut bytes = *b"] \x80\xff[\xdc!\xa0 ] \x80\xff[\xdc!\xa0  .";
            bytes[offset] = byte;
            assert_eq!(first_special(&bytes), (byte < 32 || byte == b'\\').then_some(offset), "{byte}");
        }
    }
}
