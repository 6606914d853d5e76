//! What may be written, and what may be written over.

use super::error::Refusal;
use crate::edid::{self, BLOCK_LEN, Image, RESEMBLES, Severity};

/// Worn cells may leave this many odd bytes in a chip that is otherwise erased.
const STRAY_BYTES: usize = 2;
/// The first bytes of the standard extensions. Not 0xFF, the maker's own block, which is panel data.
const EXTENSION_TAGS: [u8; 8] = [0x02, 0x10, 0x20, 0x40, 0x50, 0x60, 0x70, 0xF0];
/// A damaged base block that declares more than this has lost its count.
const LIKELY_LEN: usize = 4 * BLOCK_LEN;

/// The guards to lift. By default every one stands.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Allow {
    /// Write an image that has errors, such as a bad checksum or a missing extension.
    pub invalid_image: bool,
    /// Overwrite what looks like a memory module's SPD.
    pub spd: bool,
    /// Overwrite other data that is clearly no EDID, in an EDID's place or behind it.
    pub foreign_data: bool,
}

/// `size` is that of the chip.
pub(crate) fn check_image(image: &Image, size: usize, allow: Allow) -> Result<(), Refusal> {
    if image.as_bytes().len() > size {
        return Err(Refusal::TooLarge(image.as_bytes().len()));
    }
    let mut errors = image.findings();
    errors.retain(|finding| finding.severity == Severity::Error);
    if errors.is_empty() || allow.invalid_image {
        Ok(())
    } else {
        Err(Refusal::InvalidImage(errors))
    }
}

pub(super) fn check_contents(chip: &[u8], image: &Image, allow: Allow) -> Result<(), Refusal> {
    let resemblance = edid::resemblance(chip);
    match memory_type(chip) {
        // An EDID whose header was hit can start like an SPD, but not go on like an EDID as well.
        Some(kind) if resemblance <= RESEMBLES + 1 => {
            allow.spd.then_some(()).ok_or(Refusal::MemoryModule(kind))
        }
        _ if allow.foreign_data => Ok(()),
        _ if resemblance >= RESEMBLES || is_unused(chip, image) => check_behind(chip, image),
        _ => Err(Refusal::ForeignData),
    }
}

/// An image may reach past the old EDID only over what is blank, a mirror or a stale extension.
fn check_behind(chip: &[u8], image: &Image) -> Result<(), Refusal> {
    let declared = edid::declared_len(chip).unwrap_or(BLOCK_LEN);
    // The count of a blank or torn base block may be anything. A damaged header leaves it alone.
    let mended = [&edid::HEADER, &chip[edid::HEADER.len()..BLOCK_LEN]].concat();
    let is_count_sound = edid::sums_to_zero(&mended);
    let is_count_likely = declared <= LIKELY_LEN && edid::resemblance(chip) >= RESEMBLES;
    for (index, (old, new)) in chip.chunks(BLOCK_LEN).zip(image.blocks()).enumerate().skip(1) {
        let start = index * BLOCK_LEN;
        let is_tagged = EXTENSION_TAGS.contains(&old[0]);
        // A tag alone shows little: 0x02 also starts most 8051 firmware.
        let is_own = start < declared && (is_count_sound || is_tagged && is_count_likely);
        let is_stale = is_tagged && edid::sums_to_zero(old);
        let is_mirror = chip[..start].chunks(BLOCK_LEN).any(|earlier| earlier == old)
            // A write that was cut short has left the first copy unlike the second.
            || !is_count_sound && old.starts_with(&edid::HEADER) && edid::sums_to_zero(old);
        // One byte may be a calibration, so here none counts as stray.
        let is_blank = is_blank_under(old, new);
        if !(is_own || is_stale || is_mirror || is_blank) {
            return Err(Refusal::DataBehindEdid(start));
        }
    }
    Ok(())
}

/// True if `old` is erased or zeroed throughout, but for the bytes that are already `new`'s.
fn is_blank_under(old: &[u8], new: &[u8]) -> bool {
    let only = |fill| old.iter().zip(new).all(|(&old, &new)| old == fill || old == new);
    only(0xFF) || only(0x00)
}

/// Erased or zeroed, but for what an interrupted write of `image` would have left.
fn is_unused(chip: &[u8], image: &Image) -> bool {
    let is_stray = |&(&found, &new): &(&u8, &u8)| ![0x00, 0xFF, new].contains(&found);
    let (first_page, rest) = chip[..BLOCK_LEN].split_at(edid::HEADER.len());
    // A first page that was torn can hold anything, though it keeps some of a header's bytes.
    let torn_header = edid::uniform(rest).is_some()
        && first_page.iter().zip(edid::HEADER).filter(|(a, b)| **a == *b).count() >= 4;
    torn_header || chip.iter().zip(image.base()).filter(is_stray).count() <= STRAY_BYTES
}

/// SPD byte 2 is the memory type; bytes 0 and 1 give the chip's size or the SPD's revision.
fn memory_type(chip: &[u8]) -> Option<&'static str> {
    Some(match *chip {
        [0x80, 0x08, 0x04, ..] => "SDRAM",
        [0x80, 0x08, 0x07, ..] => "DDR",
        [0x80, 0x08, 0x08, ..] => "DDR2",
        [0x01..=0xFE, 0x00..=0x2F, 0x0B, ..] => "DDR3",
        [0x01..=0xFE, 0x00..=0x2F, 0x0C | 0x0E, ..] => "DDR4",
        [0x01..=0xFE, 0x00..=0x2F, 0x0F..=0x11, ..] => "LPDDR",
        [0x01..=0xFE, 0x00..=0x2F, 0x12..=0x15, ..] => "DDR5",
        _ => return None,
    })
}
