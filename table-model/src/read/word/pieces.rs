//! The piece table, which says where in the stream each stretch of the text is kept.

use std::ops::Range;

use encoding_rs::WINDOWS_1252;
use sgml_dtd::Error;

use super::bytes::{self, Bytes, Plc, Stretch};
use super::refusal::damaged;
use super::sprm::{self, Sprm};

const ONE_BYTE_CHARACTERS: u32 = 1 << 30;

/// Consecutive characters that are also consecutive in the stream.
pub(super) struct Piece<'a> {
    pub positions: Range<usize>,
    offset: usize,
    bytes_a_character: usize,
    /// Properties that a fast save added to the whole piece: a list, or one sprm.
    pub added_list: &'a [u8],
    pub added_sprm: Option<Sprm<'a>>,
}

impl<'a> Piece<'a> {
    fn new(stretch: &Stretch<'a>, end: usize, blocks: &[&'a [u8]]) -> Option<Self> {
        let (place, modifier) = (stretch.record.u32_at(2)?, stretch.record.u16_at(6)?);
        let offset = (place & (ONE_BYTE_CHARACTERS - 1)) as usize;
        let (offset, bytes_a_character) =
            if place & ONE_BYTE_CHARACTERS == 0 { (offset, 2) } else { (offset / 2, 1) };
        let (added_list, added_sprm) = if modifier & 1 == 1 {
            (*blocks.get(usize::from(modifier >> 1))?, None)
        } else {
            (&[][..], Sprm::abbreviated(modifier as u8 >> 1, stretch.record.get(7..)?))
        };
        Some(Self { positions: stretch.start..end, offset, bytes_a_character, added_list, added_sprm })
    }

    fn bytes<'d>(&self, document: &'d [u8]) -> Option<&'d [u8]> {
        document.part(self.offset, self.positions.len().checked_mul(self.bytes_a_character)?)
    }

    /// The stream offset of the character at `position`, which is in the piece or just after it.
    pub fn offset_of(&self, position: usize) -> usize {
        self.offset + (position - self.positions.start) * self.bytes_a_character
    }

    /// The first position of the piece at or after the stream offset, or else the piece's end.
    pub fn position_from(&self, offset: usize) -> usize {
        let characters = offset.saturating_sub(self.offset).div_ceil(self.bytes_a_character);
        self.positions.start + characters.min(self.positions.len())
    }

    pub fn added(&self) -> impl Iterator<Item = Sprm<'a>> + use<'a> {
        sprm::list(self.added_list).chain(self.added_sprm)
    }
}

/// The pieces of the main text, in order and without gaps.
pub(super) struct Pieces<'a>(Vec<Piece<'a>>);

impl<'a> Pieces<'a> {
    pub fn new(clx: &'a [u8], text_length: usize) -> Result<Self, Error> {
        Self::parse(clx, text_length).ok_or_else(|| damaged("its piece table does not cover its text"))
    }

    fn parse(mut clx: &'a [u8], text_length: usize) -> Option<Self> {
        let mut blocks = Vec::new();
        while clx.u8_at(0)? == 1 {
            let block = clx.counted_by_u16(1)?;
            blocks.push(block);
            clx = clx.get(3 + block.len()..)?;
        }
        let index = Plc::new(clx.strip_prefix(&[2])?.part(4, clx.u32_at(1)? as usize)?, 8);
        let (mut pieces, mut covered) = (Vec::new(), 0);
        while covered < text_length {
            let stretch = index.get(pieces.len()).filter(|it| it.start == covered && it.end >= covered)?;
            covered = stretch.end.min(text_length);
            pieces.push(Piece::new(&stretch, covered, &blocks)?);
        }
        Some(Self(pieces))
    }

    /// The whole text, as one UTF-16 code unit a position.
    pub fn text(&self, document: &[u8]) -> Result<Vec<u16>, Error> {
        let mut text = Vec::new();
        for piece in self.0.iter().filter(|piece| !piece.positions.is_empty()) {
            let stored =
                piece.bytes(document).ok_or_else(|| damaged("a piece of its text is out of range"))?;
            if piece.bytes_a_character == 2 {
                text.extend(bytes::units(stored));
            } else {
                text.extend(WINDOWS_1252.decode_without_bom_handling(stored).0.encode_utf16());
            }
        }
        Ok(text)
    }

    pub fn holding(&self, position: usize) -> Result<&Piece<'a>, Error> {
        let index = self.0.partition_point(|piece| piece.positions.end <= position);
        self.0.get(index).ok_or_else(|| damaged("a position is outside its text"))
    }
}
