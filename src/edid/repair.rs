//! Mending what can be known of a damaged EDID.

use super::block::{BLOCK_LEN, CHECKSUM_AT, HEADER, checksum};
use super::displayid;
use super::image::Image;
use super::resemble::{RESEMBLES, resemblance};

/// One byte that a repair changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mend {
    pub what: &'static str,
    pub offset: usize,
    pub old: u8,
    pub new: u8,
}

impl Image {
    /// Restores the fixed header, and with `checksums` makes each block and DisplayID section sum to zero.
    /// `None` if the image is too unlike an EDID for that to mean anything.
    pub(crate) fn repair(&mut self, checksums: bool) -> Option<Vec<Mend>> {
        if resemblance(self.as_bytes()) < RESEMBLES {
            return None;
        }
        let mut mends = Vec::new();
        let mut mend = |what, offset: usize, block: &mut [u8; BLOCK_LEN], new: u8| {
            let old = std::mem::replace(&mut block[offset % BLOCK_LEN], new);
            mends.extend((old != new).then_some(Mend { what, offset, old, new }));
        };
        for (offset, byte) in HEADER.into_iter().enumerate() {
            mend("header", offset, &mut self.blocks_mut()[0], byte);
        }
        for (index, block) in self.blocks_mut().iter_mut().enumerate().filter(|_| checksums) {
            if let Some((at, sum)) = displayid::checksum(block).filter(|_| index > 0) {
                mend("DisplayID checksum", index * BLOCK_LEN + at, block, sum);
            }
            mend("checksum", index * BLOCK_LEN + CHECKSUM_AT, block, checksum(block));
        }
        Some(mends)
    }
}
