//! Telling a damaged EDID from other data.

use super::base::basics;
use super::base::descriptor::{SLOTS, TAG, slot_view};
use super::base::timing::Timing;
use super::block::{BLOCK_LEN, HEADER, sums_to_zero};
use super::layout::bits::View;

/// The least [`resemblance`] at which a block counts as an EDID, however damaged.
pub(crate) const RESEMBLES: u32 = 3;

/// Adds up signs of an EDID that other data rarely shows. No weak sign is enough alone.
pub(crate) fn resemblance(bytes: &[u8]) -> u32 {
    let Some(block) = bytes.first_chunk::<BLOCK_LEN>() else { return 0 };
    let mut mended = *block;
    mended[..HEADER.len()].copy_from_slice(&HEADER);
    let header_bytes =
        block.iter().zip(HEADER).filter(|&(&found, expected)| found == expected).count();
    let is_standard_descriptor = |slot: &usize| {
        let view = slot_view(block, *slot);
        view.bytes(0, 3) == [0; 3]
            && view.get(TAG) >= 0xFC
            && view.bytes(4, 1)[0] < 0x10
            && view.bytes(5, 13).iter().any(|&byte| byte != 0 && byte != 0xFF)
    };
    let signs = [
        // A blank header is right in six bytes of eight.
        (header_bytes == 8, 4),
        (header_bytes == 7, 2),
        (basics::EDID_VERSION.read(View::whole(block)).is_some(), 2),
        (sums_to_zero(&mended), 1),
        (block[..0x36].ends_with(&[1; 8]), 2),
        (Timing::read(slot_view(block, 0)).is_some_and(|timing| timing.is_ordinary()), 1),
        ((0..SLOTS).any(|slot| is_standard_descriptor(&slot)), 3),
    ];
    signs.iter().filter(|(seen, _)| *seen).map(|(_, weight)| weight).sum()
}
