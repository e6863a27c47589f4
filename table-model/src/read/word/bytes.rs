//! Little-endian reads that check their offsets, and the PLC index that the format uses throughout.

/// Reads that give `None` past the end.
pub(super) trait Bytes {
    fn part(&self, at: usize, length: usize) -> Option<&[u8]>;

    fn u8_at(&self, at: usize) -> Option<u8> {
        self.part(at, 1)?.first().copied()
    }

    fn u16_at(&self, at: usize) -> Option<u16> {
        Some(u16::from_le_bytes(self.part(at, 2)?.try_into().ok()?))
    }

    fn i16_at(&self, at: usize) -> Option<i16> {
        self.u16_at(at).map(u16::cast_signed)
    }

    fn u32_at(&self, at: usize) -> Option<u32> {
        Some(u32::from_le_bytes(self.part(at, 4)?.try_into().ok()?))
    }

    /// The bytes that a `u8` length at `at` counts.
    fn counted_by_u8(&self, at: usize) -> Option<&[u8]> {
        self.part(at.checked_add(1)?, self.u8_at(at)?.into())
    }

    /// The bytes that a `u16` length at `at` counts.
    fn counted_by_u16(&self, at: usize) -> Option<&[u8]> {
        self.part(at.checked_add(2)?, self.u16_at(at)?.into())
    }
}

impl Bytes for [u8] {
    fn part(&self, at: usize, length: usize) -> Option<&[u8]> {
        self.get(at..)?.get(..length)
    }
}

/// The UTF-16 code units in `bytes`.
pub(super) fn units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair))
}

/// Ascending positions, then one record for each stretch between two of them.
#[derive(Clone, Copy)]
pub(super) struct Plc<'a> {
    positions: &'a [[u8; 4]],
    records: &'a [u8],
    record_size: usize,
}

/// One stretch of a [`Plc`].
pub(super) struct Stretch<'a> {
    pub start: usize,
    pub end: usize,
    pub record: &'a [u8],
}

impl<'a> Plc<'a> {
    /// The index that fills `bytes`.
    pub fn new(bytes: &'a [u8], record_size: usize) -> Self {
        Self::with_count(bytes, bytes.len().saturating_sub(4) / (4 + record_size), record_size)
    }

    /// The index of `count` records that starts `bytes`. It is empty if the positions do not fit.
    pub fn with_count(bytes: &'a [u8], count: usize, record_size: usize) -> Self {
        let (positions, records) = bytes.split_at_checked(4 * (count + 1)).unwrap_or_default();
        Self { positions: positions.as_chunks().0, records, record_size }
    }

    pub fn get(&self, index: usize) -> Option<Stretch<'a>> {
        let position = |index| self.positions.get(index).map(|bytes| u32::from_le_bytes(*bytes) as usize);
        let (start, end) = (position(index)?, position(index + 1)?);
        Some(Stretch { start, end, record: self.records.part(index * self.record_size, self.record_size)? })
    }

    /// The stretch that holds `position`.
    pub fn find(&self, position: usize) -> Option<Stretch<'a>> {
        let after = self.positions.partition_point(|bytes| u32::from_le_bytes(*bytes) as usize <= position);
        self.get(after.checked_sub(1)?).filter(|stretch| (stretch.start..stretch.end).contains(&position))
    }
}
