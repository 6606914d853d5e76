//! The block map: an extension that lists the tags of those after it (E-EDID 1.4, 2.2.3).

use super::block::{BLOCK_LEN, CHECKSUM_AT, checksum};

pub(crate) const TAG: u8 = 0xF0;

/// The map of the extensions with these tags, as far as one map goes.
pub(crate) fn of(tags: &[u8]) -> [u8; BLOCK_LEN] {
    let mut map = [0; BLOCK_LEN];
    map[0] = TAG;
    map[1..CHECKSUM_AT].iter_mut().zip(tags).for_each(|(listed, &tag)| *listed = tag);
    map[CHECKSUM_AT] = checksum(&map);
    map
}
