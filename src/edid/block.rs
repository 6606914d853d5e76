//! What every block has in common, and how many blocks an EDID has.

pub(crate) const BLOCK_LEN: usize = 128;

/// E-EDID 1.4, 3.3.
pub(crate) const HEADER: [u8; 8] = [0x00, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x00];

/// 3.11.
pub(crate) const EXTENSION_COUNT_AT: usize = 0x7E;

pub(crate) const CHECKSUM_AT: usize = 0x7F;

/// The last byte that makes a block sum to zero.
pub(crate) fn checksum(block: &[u8]) -> u8 {
    block.iter().take(CHECKSUM_AT).fold(0u8, |sum, &byte| sum.wrapping_sub(byte))
}

pub(crate) fn sums_to_zero(block: &[u8]) -> bool {
    block.get(CHECKSUM_AT) == Some(&checksum(block))
}

pub(crate) const OVERRIDING_COUNT_AT: usize = 6;

/// The number of extensions by HDMI's override (HF-EEODB), which is first in the first extension.
pub(crate) fn overriding_count(first_extension: &[u8]) -> Option<u8> {
    match *first_extension {
        [0x02, 3..=0xFF, 7..=0xFF, _, 0xE2..=0xFF, 0x78, count @ 1..=0xFF, ..] => Some(count),
        _ => None,
    }
}

/// The length that an EDID announces, once there is a whole base block.
pub(crate) fn declared_len(bytes: &[u8]) -> Option<usize> {
    let (base, rest) = bytes.split_first_chunk::<BLOCK_LEN>()?;
    let count = base[EXTENSION_COUNT_AT];
    let count = overriding_count(rest).filter(|_| count > 0).unwrap_or(count);
    Some(BLOCK_LEN * (1 + usize::from(count)))
}

/// The byte that fills an erased or zeroed memory, if `bytes` is one.
pub(crate) fn uniform(bytes: &[u8]) -> Option<u8> {
    [0xFF, 0x00].into_iter().find(|fill| bytes.iter().all(|byte| byte == fill))
}
