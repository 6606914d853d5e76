//! Reads that are known to be true. I2C has no error check, so one read proves nothing alone.

use crate::bus::Error;
use crate::edid::{self, BLOCK_LEN, Image};
use crate::eeprom::{self, CAPACITY, DEFAULT_PAGE_SIZE, Eeprom};

const MAX_READS: usize = 5;
/// Enough of the header to show that a chip which read as blank really is in contact.
const SPOT_CHECK_LEN: usize = 2;

/// The chip's 256 bytes, whatever they are, read until two reads agree.
pub fn read(chip: &mut Eeprom<'_>) -> Result<Vec<u8>, Error> {
    agree(chip, Vec::new())
}

fn agree(chip: &mut Eeprom<'_>, mut earlier: Vec<Vec<u8>>) -> Result<Vec<u8>, Error> {
    while earlier.len() < MAX_READS {
        let bytes = chip.read(0..CAPACITY)?;
        if earlier.contains(&bytes) {
            return Ok(bytes);
        }
        earlier.push(bytes);
    }
    Err(eeprom::unstable())
}

/// Like [`read`], but without reading twice what vouches for itself.
///
/// A glitch breaks an EDID's checksum and an erased block's evenness. So an erased block is
/// spot-checked, a sound EDID has just the pages that `image` will overwrite read again, and
/// anything else, or any trouble on the bus, gets the full second read.
pub(super) fn read_before_writing(chip: &mut Eeprom<'_>, image: &[u8]) -> Result<Vec<u8>, Error> {
    let hiccups = chip.hiccups();
    let first = chip.read(0..CAPACITY)?;
    let sound_len = Image::intact_in(&first).map_or(0, |edid| edid.as_bytes().len());
    let (_, rest) = first.split_at(sound_len);
    let mut again: Vec<_> = eeprom::changed_pages(&first, image, DEFAULT_PAGE_SIZE).collect();
    let vouched =
        rest.chunks(BLOCK_LEN).all(|block| edid::uniform(block).is_some()) && !again.is_empty();
    again.retain(|page| page.start < sound_len);
    again.dedup_by(|next, run| {
        let adjacent = run.end == next.start;
        run.end = if adjacent { next.end } else { run.end };
        adjacent
    });
    if again.is_empty() {
        again.push(0..SPOT_CHECK_LEN);
    }
    let mut confirmed = vouched;
    for range in again {
        confirmed = confirmed && chip.read(range.clone())? == first[range];
    }
    if confirmed && chip.hiccups() == hiccups { Ok(first) } else { agree(chip, vec![first]) }
}
