//! The first write to a chip that reading could not tell from another kind or size, such as a
//! blank one.
//!
//! It is a single byte. To a chip with two-byte offsets, a one-byte offset and one byte of data
//! are only an offset; a whole page would land somewhere else.

use super::error::Cause;
use super::plan::Plan;
use super::setback::{Setback, stopped_by};
use crate::bus::ErrorKind;
use crate::edid::{BLOCK_LEN, HEADER};
use crate::eeprom::{self, Chip, Eeprom, Pace};

/// A worn cell can swallow one byte, so several are tried.
const TRIES: usize = 3;

enum Outcome {
    /// The chip now holds this, which differs in that byte alone.
    Taken(Vec<u8>),
    Ignored,
    /// The chip shows other bytes than before, if any steady ones.
    Shifted(Option<Vec<u8>>),
}

/// Writes one byte of the image, and returns what the chip then holds.
pub(super) fn first_byte(
    chip: &mut Eeprom<'_>,
    plan: &Plan,
    pace: &mut Pace,
) -> Result<Vec<u8>, Setback> {
    if chip.chip().has_two_byte_offsets() && !plan.before.sure {
        chip.treated_as(Chip::default(), rule_out_one_byte)?;
    }
    let (before, image) = (plan.before(), plan.image.as_bytes());
    // Byte 0 comes last: any chip finds it, and a two-byte chip's EDID starts with the same value.
    let differing = (1..image.len()).chain([0]).filter(|&at| before[at] != image[at]);
    let mut cause = Cause::WriteProtectSilent;
    for at in differing.take(TRIES) {
        match try_byte(chip, before, at, image[at], pace) {
            Ok(Outcome::Taken(held)) => return Ok(held),
            Ok(Outcome::Ignored) => continue,
            Ok(Outcome::Shifted(_)) => cause = Cause::Garbled,
            Err(Setback::Lost(Cause::LostContact)) if is_unseen(chip, before) => {
                cause = Cause::NoAnswer
            }
            Err(setback) => return Err(setback),
        }
        break;
    }
    if cause != Cause::WriteProtectSilent {
        return Err(chip.shows_two_byte_offsets().map_or(Setback::Lost(cause), Setback::Harmless));
    }
    Err(match chip.confirm(&plan.before) {
        Ok(()) => Setback::Seen(cause, before.to_vec()),
        Err(error) if error.kind() == ErrorKind::WrongChip => Setback::Harmless(error),
        Err(error) => error.into(),
    })
}

/// True if nothing so far has shown that there is a chip at all.
fn is_unseen(chip: &mut Eeprom<'_>, before: &[u8]) -> bool {
    eeprom::is_erased(before) && chip.hides_nacks()
}

/// A chip that takes a byte at a one-byte offset is no 24C32, and gets its own byte back.
fn rule_out_one_byte(chip: &mut Eeprom<'_>) -> Result<(), Setback> {
    let Some(before) = chip.agreed()? else { return Ok(()) };
    if eeprom::is_distinctive(&before) {
        return Err(Setback::Undone);
    }
    for at in (HEADER.len() - 1..).take(TRIES) {
        let byte = if before[at] == 0x00 { 0x55 } else { 0x00 };
        match try_byte(chip, &before, at, byte, &mut Pace::Careful) {
            Ok(Outcome::Taken(held)) => {
                stopped_by(chip.write_changes(&held, &before, 1, &mut Pace::Careful))?;
                let is_undone = chip.agreed()?.is_some_and(|now| now == before);
                return Err(if is_undone {
                    Setback::Undone
                } else {
                    Setback::Lost(Cause::WrongChip)
                });
            }
            Ok(Outcome::Shifted(Some(now))) if eeprom::is_distinctive(&now) => {
                return Err(Setback::Lost(Cause::WrongChip));
            }
            Err(Setback::Lost(Cause::LostContact)) if is_unseen(chip, &before) => {}
            // A chip that refuses the byte has taken it for data.
            Err(Setback::Seen(Cause::WriteProtectNack, _)) => return Err(Setback::Undone),
            Err(Setback::Seen(cause, _)) => return Err(Setback::Lost(cause)),
            other => drop(other?),
        }
    }
    Ok(())
}

fn try_byte(
    chip: &mut Eeprom<'_>,
    before: &[u8],
    at: usize,
    byte: u8,
    pace: &mut Pace,
) -> Result<Outcome, Setback> {
    let mut wanted = before.to_vec();
    wanted[at] = byte;
    let stopped = stopped_by(chip.write_changes(before, &wanted, 1, pace))?;
    // A chip that was seen to be busy is in contact, and took the byte for data.
    let around = at.saturating_sub(1)..before.len().min(at + 2);
    if stopped.is_none()
        && *pace == Pace::Acknowledged
        && chip.read(around.clone())? == wanted[around]
    {
        return Ok(Outcome::Taken(wanted));
    }
    let Some(now) = chip.agreed()? else { return Ok(Outcome::Shifted(None)) };
    // A small chip shows the byte more than once.
    let is_elsewhere =
        |other: usize| now[other] != before[other] && other % BLOCK_LEN != at % BLOCK_LEN;
    match stopped {
        _ if (0..now.len()).any(is_elsewhere) => Ok(Outcome::Shifted(Some(now))),
        Some(cause) => Err(Setback::Seen(cause, now)),
        None if now[at] == before[at] => Ok(Outcome::Ignored),
        None => Ok(Outcome::Taken(now)),
    }
}
