//! Where a number sits in a block.

/// Stored numbers by name.
pub(crate) type Names = &'static [(&'static str, u32)];

/// The pieces of a number, most significant first, as (byte, lowest bit, width).
pub(crate) type Bits = &'static [(usize, u32, u32)];

/// Some bytes, seen from the start of one of their structures.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub block: &'a [u8],
    pub start: usize,
}

impl<'a> View<'a> {
    pub fn whole(block: &'a [u8]) -> Self {
        Self { block, start: 0 }
    }

    pub fn bytes(self, at: usize, len: usize) -> &'a [u8] {
        &self.block[self.start + at..][..len]
    }

    /// From byte `at` to the end.
    pub fn rest(self, at: usize) -> &'a [u8] {
        self.block.get(self.start + at..).unwrap_or_default()
    }

    pub fn get(self, bits: Bits) -> u32 {
        bits.iter().fold(0, |number, &(byte, shift, width)| {
            number << width | u32::from(self.block[self.start + byte]) >> shift & mask(width)
        })
    }
}

fn mask(width: u32) -> u32 {
    (1 << width) - 1
}

/// The largest number that fits.
pub(crate) const fn capacity(bits: Bits) -> u32 {
    let (mut total, mut index) = (0, 0);
    while index < bits.len() {
        total += bits[index].2;
        index += 1;
    }
    ((1u64 << total) - 1) as u32
}

/// A change to some bits of one byte.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edit {
    pub at: usize,
    pub mask: u8,
    pub bits: u8,
    /// Padding, which another key may overwrite.
    pub filler: bool,
}

/// The edits that store one value.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Patch(pub Vec<Edit>);

impl Patch {
    pub fn number(bits: Bits, mut number: u32) -> Self {
        let edit = |&(at, shift, width): &(usize, u32, u32)| {
            let bits = ((number & mask(width)) << shift) as u8;
            number >>= width;
            Edit { at, mask: (mask(width) << shift) as u8, bits, filler: false }
        };
        Self(bits.iter().rev().map(edit).collect())
    }

    pub fn bytes(at: usize, bytes: &[u8]) -> Self {
        let edit = |(&bits, at)| Edit { at, mask: 0xFF, bits, filler: false };
        Self(bytes.iter().zip(at..).map(edit).collect())
    }

    pub fn filler(at: usize, bytes: &[u8]) -> Self {
        Self(
            Self::bytes(at, bytes)
                .0
                .into_iter()
                .map(|edit| Edit { filler: true, ..edit })
                .collect(),
        )
    }

    /// Leaves out the bits that are set in `other`, a patch of the same place.
    pub fn except(mut self, other: &Self) -> Self {
        for (edit, free) in self.0.iter_mut().zip(&other.0) {
            edit.mask &= !free.bits;
            edit.bits &= !free.bits;
        }
        self
    }

    pub fn apply(&self, bytes: &mut [u8]) {
        for edit in &self.0 {
            bytes[edit.at] = bytes[edit.at] & !edit.mask | edit.bits;
        }
    }

    /// One past the last byte that it changes.
    pub fn end(&self) -> usize {
        self.0.iter().map(|edit| edit.at + 1).max().unwrap_or(0)
    }

    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}
