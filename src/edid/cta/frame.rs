//! The frame of a CTA-861 extension: four bytes, the data blocks, then timings (CTA-861-G, 7.5).

use super::blocks::STANDARD;
use crate::edid::base::descriptor::SLOT_LEN;
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT};
use crate::edid::layout::bits::View;
use crate::edid::layout::data_block::DataBlock;
use crate::edid::layout::field::{Field, Preset};

pub(crate) const TAG: u8 = 0x02;
/// The byte that says where the data blocks end and the timings start.
pub(crate) const SLOTS_AT: usize = 2;
pub(crate) const BLOCKS_AT: usize = 4;

pub(crate) const FIELDS: &[Field] = &[
    Field::count("revision", &[(1, 0, 8)], "Revision of the extension").or(Preset::Int(3)),
    Field::flag("underscan", &[(3, 7, 1)], "Underscans computer formats by default"),
    Field::flag("basic_audio", &[(3, 6, 1)], "Takes basic audio"),
    Field::flag("ycbcr444", &[(3, 5, 1)], "Takes YCbCr 4:4:4"),
    Field::flag("ycbcr422", &[(3, 4, 1)], "Takes YCbCr 4:2:2"),
    Field::count("native_timings", &[(3, 0, 4)], "How many of the EDID's first timings are native"),
];

fn blocks_end(block: &[u8; BLOCK_LEN]) -> Option<usize> {
    Some(usize::from(block[SLOTS_AT]))
        .filter(|end| block[0] == TAG && (BLOCKS_AT..=CHECKSUM_AT).contains(end))
}

/// `None` if this is no CTA-861 extension with a place for data blocks.
pub(crate) fn data_blocks(block: &[u8; BLOCK_LEN]) -> Option<Vec<DataBlock<'_>>> {
    Some(STANDARD.split(block, BLOCKS_AT..blocks_end(block)?))
}

/// The timings and descriptors, up to the first slot of zeros.
pub(crate) fn slots(block: &[u8; BLOCK_LEN]) -> impl Iterator<Item = View<'_>> {
    let starts =
        (blocks_end(block).unwrap_or(BLOCK_LEN)..=CHECKSUM_AT - SLOT_LEN).step_by(SLOT_LEN);
    starts
        .map(|start| View { block, start })
        .take_while(|view| view.bytes(0, SLOT_LEN) != [0; SLOT_LEN])
}
