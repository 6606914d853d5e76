//! The frame of a DisplayID extension: a section of data blocks, with a checksum of its own.

use super::blocks::STANDARD;
use crate::edid::block::BLOCK_LEN;
use crate::edid::layout::codec::Codec;
use crate::edid::layout::data_block::DataBlock;
use crate::edid::layout::field::Field;
use crate::keys::Value;

pub(crate) const TAG: u8 = 0x70;
/// The byte that gives the room for data blocks.
pub(crate) const LENGTH_AT: usize = 2;
pub(crate) const BLOCKS_AT: usize = 5;
pub(crate) const MAX_LENGTH: usize = 121;

#[rustfmt::skip]
pub(crate) const FIELDS: &[Field] = &[
    Field::choice("version", &[(1, 0, 8)], &[("1.3", 0x13), ("1.2", 0x12), ("2.0", 0x20), ("1.0", 0x10), ("1.1", 0x11), ("2.1", 0x21)],
        "Version of the standard"),
    Field::count("product_type", &[(3, 0, 8)], "The code of the kind of product (1.x) or of its use (2.x); 0 is as stated before"),
    FURTHER_SECTIONS,
];

pub(crate) const FURTHER_SECTIONS: Field = Field::optional(
    "further_sections",
    Codec::whole(&[(4, 0, 8)]),
    "In the first section, how many follow; 0 in those",
);

/// What [`FURTHER_SECTIONS`] is in the extension at `index`, among extensions with these `tags`.
pub(crate) fn further_sections(tags: &[u8], index: usize) -> Value {
    let sections = tags.iter().filter(|&&tag| tag == TAG).count();
    Value::Int(if tags[..index].contains(&TAG) { 0 } else { sections as i64 - 1 })
}

/// Where the section's checksum is; `None` if this is no DisplayID extension with room for one.
pub(crate) fn section_end(block: &[u8; BLOCK_LEN]) -> Option<usize> {
    let length = usize::from(block[LENGTH_AT]);
    (block[0] == TAG && length <= MAX_LENGTH).then_some(BLOCKS_AT + length)
}

/// The place of the section's checksum, and what it should be.
pub(crate) fn checksum(block: &[u8; BLOCK_LEN]) -> Option<(usize, u8)> {
    let end = section_end(block)?;
    Some((end, block[1..end].iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte))))
}

/// The blocks up to the padding. A section that is too long is read as far as it can be.
pub(crate) fn data_blocks(block: &[u8; BLOCK_LEN]) -> Option<Vec<DataBlock<'_>>> {
    let end = section_end(block).unwrap_or(BLOCKS_AT + MAX_LENGTH);
    let mut blocks = (block[0] == TAG).then(|| STANDARD.split(block, BLOCKS_AT..end))?;
    blocks.truncate(
        blocks.iter().take_while(|found| found.bytes[0] != 0 || found.bytes[2] != 0).count(),
    );
    Some(blocks)
}
