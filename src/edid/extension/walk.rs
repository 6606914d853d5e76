//! What an extension holds, whichever standard it follows.

use crate::edid::block::BLOCK_LEN;
use crate::edid::layout::data_block::{DataBlock, Rest};
use crate::edid::{cta, displayid};

/// The blocks that `outer`, of `extension`, has inside it.
pub(super) fn inner<'a>(extension: &'a [u8], outer: &DataBlock<'_>) -> Vec<DataBlock<'a>> {
    let Rest::Blocks(standard) = outer.kind.rest else { return Vec::new() };
    standard.split(extension, outer.start + outer.kind.least..outer.start + outer.bytes.len())
}

/// Every data block, each followed by those inside it.
pub(crate) fn all_blocks(extension: &[u8; BLOCK_LEN]) -> Vec<DataBlock<'_>> {
    let outer = cta::data_blocks(extension)
        .or_else(|| displayid::data_blocks(extension))
        .unwrap_or_default();
    outer
        .into_iter()
        .flat_map(|block| [block].into_iter().chain(inner(extension, &block)))
        .collect()
}
