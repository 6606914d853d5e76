//! Changing a block's bytes, with its lengths and checksums. What has no part in it stays put.
//!
//! Each gives `None` if there is no room, or if the block is damaged: a new checksum would hide that.

use std::ops::Range;

use crate::edid::base::descriptor::SLOT_LEN;
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT, checksum, sums_to_zero};
use crate::edid::layout::bits::{Patch, capacity};
use crate::edid::layout::data_block::{DataBlock, Rest};
use crate::edid::{cta, displayid, extension};

pub(super) type Block = [u8; BLOCK_LEN];

pub(super) fn sealed(mut block: Block) -> Block {
    if let Some((at, sum)) = displayid::checksum(&block) {
        block[at] = sum;
    }
    block[CHECKSUM_AT] = checksum(&block);
    block
}

/// Hosts pass over a DisplayID section with a wrong checksum, whatever junk it holds.
fn is_sound(block: &Block) -> bool {
    sums_to_zero(block) && sealed(*block) == *block
}

pub(super) fn overwrite(block: &Block, at: usize, bytes: &[u8]) -> Option<Block> {
    let mut new = *block;
    new[at..][..bytes.len()].copy_from_slice(bytes);
    if new == *block { Some(new) } else { is_sound(block).then(|| sealed(new)) }
}

/// Where the data blocks end, and where all that an extension holds does.
pub(super) fn ends(block: &Block) -> Option<[usize; 2]> {
    let data = extension::all_blocks(block);
    if !is_sound(block) || data.iter().any(DataBlock::overruns) {
        None
    } else if cta::data_blocks(block).is_some() {
        let slots_at = usize::from(block[cta::SLOTS_AT]);
        Some([slots_at, slots_at + SLOT_LEN * cta::slots(block).count()])
    } else {
        let end = data.iter().map(|data| data.start + data.bytes.len()).max();
        displayid::section_end(block).map(|_| [end.unwrap_or(displayid::BLOCKS_AT); 2])
    }
}

/// Puts `with` in place of `range`, and moves the contents behind it. The result is not sealed.
pub(super) fn splice(block: &Block, range: Range<usize>, with: &[u8]) -> Option<Block> {
    let ([_, old_end], mut new) = (ends(block)?, *block);
    let end = old_end + with.len() - range.len();
    // What would be read as more contents, were it not zero: DisplayID's checksum, or a further slot.
    let mut clear = end + SLOT_LEN * usize::from(end + SLOT_LEN <= CHECKSUM_AT);
    if let Some(sum_at) = displayid::section_end(block) {
        new[sum_at] = 0;
        new[displayid::LENGTH_AT] = u8::try_from(sum_at.max(end) - displayid::BLOCKS_AT).ok()?;
        clear = end + 1;
    }
    new[range.start..old_end].fill(0);
    if clear > CHECKSUM_AT || new[range.start..clear].iter().any(|&byte| byte != 0) {
        return None;
    }
    new[range.start..end].copy_from_slice(&[with, &block[range.end..old_end]].concat());
    Some(new)
}

/// Gives the data block `old` the bytes `with`, whose length is then derived. None remove it.
pub(super) fn replace(block: &Block, old: &DataBlock<'_>, with: &[u8]) -> Option<Block> {
    if with.len() == old.bytes.len() {
        return overwrite(block, old.start, with);
    }
    let is_around = |outer: &DataBlock<'_>| {
        matches!(outer.kind.rest, Rest::Blocks(_))
            && (outer.start + 1..outer.start + outer.bytes.len()).contains(&old.start)
    };
    let outer = extension::all_blocks(block).into_iter().find(is_around);
    let is_cta = block[0] == cta::TAG;
    let standard = if is_cta || outer.is_some() { &cta::STANDARD } else { &displayid::STANDARD };
    let mut with = with.to_vec();
    if let Some(length) = with.len().checked_sub(standard.header) {
        let length = u32::try_from(length).ok().filter(|&it| it <= capacity(standard.length))?;
        Patch::number(standard.length, length).apply(&mut with);
    }
    let mut new = splice(block, old.start..old.start + old.bytes.len(), &with)?;
    let outer_length = outer.map(|outer| outer.start + displayid::STANDARD.length[0].0);
    if let Some(at) = outer_length.or(is_cta.then_some(cta::SLOTS_AT)) {
        new[at] = (usize::from(new[at]) + with.len() - old.bytes.len()) as u8;
    }
    Some(sealed(new))
}
