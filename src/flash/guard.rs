//! What may be written, and what may be written over.

use super::error::Refusal;
use crate::edid::{self, BLOCK_LEN, Image, RESEMBLES, Severity};

/// Worn cells may leave this many odd bytes in a chip that is otherwise erased.
const STRAY_BYTES: usize = 2;

/// The guards to lift. By default every one stands.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Allow {
    /// Write an image that has errors, such as a bad checksum or a missing extension.
    pub invalid_image: bool,
    /// Overwrite what looks like a memory module's SPD.
    pub spd: bool,
    /// Overwrite other data that is clearly no EDID.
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
        _ if resemblance >= RESEMBLES || is_unused(chip, image) || allow.foreign_data => Ok(()),
        _ => Err(Refusal::ForeignData),
    }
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
