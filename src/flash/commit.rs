//! The write itself: back up, write, verify, retry, and roll back if that fails.

use std::io;
use std::time::Duration;

use super::capture::read;
use super::error::{Cause, ChipState, Error, Failure, Mismatch, Refusal};
use super::plan::Plan;
use crate::bus::{self, ErrorKind};
use crate::edid::BLOCK_LEN;
use crate::eeprom::{self, DEFAULT_PAGE_SIZE, Eeprom, WriteError};

/// An older plan is checked against the chip again: a question or a slow disk leaves time for a swap.
const FRESH: Duration = Duration::from_millis(150);
const ATTEMPTS: usize = 3;
/// A few wrong bytes are worn cells; more are a fault of the bus or of the page size.
const MAX_STUCK_BYTES: usize = 4;

/// Carries out `plan`. `Ok` means that the image was read back from the chip.
///
/// `backup` gets the chip's old bytes before the first write, and has to have them on durable
/// storage when it returns `Ok`. It is not called if there is nothing to write. Bytes past the
/// image are left alone.
pub fn commit(
    chip: &mut Eeprom<'_>,
    plan: &Plan,
    backup: impl FnOnce(&[u8]) -> io::Result<()>,
) -> Result<(), Error> {
    let image = plan.image.as_bytes();
    if plan.before.starts_with(image) {
        let held = chip.read(0..image.len())? == image || read(chip)?.starts_with(image);
        return if held { Ok(()) } else { Err(eeprom::unstable().into()) };
    }
    backup(&plan.before).map_err(Error::Backup)?;
    if plan.read_at.elapsed() > FRESH && read(chip)? != plan.before {
        return Err(Refusal::ChipChanged.into());
    }
    let Err(Setback { cause, seen }) = write(chip, plan) else { return Ok(()) };
    let mismatches = seen.as_deref().map(|seen| Mismatch::between(image, seen)).unwrap_or_default();
    let (state, after) = match seen {
        Some(seen) if seen == plan.before => (ChipState::Unchanged, Some(seen)),
        Some(seen) => match roll_back(chip, &plan.before, seen) {
            Some(after) if after == plan.before => (ChipState::RolledBack, Some(after)),
            Some(after) => (ChipState::Incomplete, Some(after)),
            None => (ChipState::Unknown, None),
        },
        None => (ChipState::Unknown, None),
    };
    Err(Error::Failed(Box::new(Failure { cause, state, mismatches, after })))
}

/// A write that failed, and what the chip then held, if it could be read.
struct Setback {
    cause: Cause,
    seen: Option<Vec<u8>>,
}

/// Once the chip has been lost, nothing more is written: what answers next may be another one.
fn write(chip: &mut Eeprom<'_>, plan: &Plan) -> Result<(), Setback> {
    let (before, image) = (&plan.before[..], plan.image.as_bytes());
    let mut seen = before.to_vec();
    let mut stopped = None;
    for attempt in 0..ATTEMPTS {
        let hiccups = chip.hiccups();
        stopped = chip.write_changes(&seen, image, plan.page_size).err().map(cause_of);
        if let Some(cause @ (Cause::LostContact | Cause::AdapterLost)) = stopped {
            return Err(Setback { cause, seen: None });
        }
        let unreadable = |error: bus::Error| Setback { cause: cause_of(error.into()), seen: None };
        // One read-back proves a write that went smoothly. After any trouble it takes two, of the
        // whole chip, since a garbled offset may have sent data anywhere.
        let smooth = attempt == 0 && stopped.is_none() && chip.hiccups() == hiccups;
        if smooth && chip.read(0..image.len()).map_err(unreadable)? == image {
            return Ok(());
        }
        seen = read(chip).map_err(unreadable)?;
        let small_chip = is_mirrored(before) && is_mirrored(&seen) && seen != before;
        let rest_kept = small_chip || seen[image.len()..] == before[image.len()..];
        if stopped == Some(Cause::WriteProtectPin) {
            break;
        } else if seen.starts_with(image) && rest_kept {
            return Ok(());
        } else if small_chip && image.len() > BLOCK_LEN && !is_mirrored(image) {
            return Err(Setback { cause: Cause::ChipTooSmall, seen: Some(seen) });
        }
    }
    Err(Setback { cause: stopped.unwrap_or_else(|| diagnose(plan, &seen)), seen: Some(seen) })
}

/// A 128-byte chip ignores the top address bit, so both halves always read alike.
fn is_mirrored(bytes: &[u8]) -> bool {
    bytes[..BLOCK_LEN] == bytes[BLOCK_LEN..]
}

fn cause_of(error: WriteError) -> Cause {
    match error {
        WriteError::Rejected => Cause::WriteProtectNack,
        WriteError::Bus(error) => match bus::Error::kind(&error) {
            ErrorKind::NoChip => Cause::LostContact,
            ErrorKind::Gpio => Cause::WriteProtectPin,
            ErrorKind::Adapter => Cause::AdapterLost,
            _ => Cause::Garbled,
        },
    }
}

/// Why the chip holds `seen`, when every transfer went through.
fn diagnose(plan: &Plan, seen: &[u8]) -> Cause {
    let wrong = Mismatch::between(plan.image.as_bytes(), seen);
    let untouched = wrong.iter().all(|byte| byte.found == plan.before[byte.offset]);
    let few = (1..=MAX_STUCK_BYTES).contains(&wrong.len());
    if seen == plan.before || untouched && wrong.len() > MAX_STUCK_BYTES {
        Cause::WriteProtectSilent
    } else if few {
        Cause::StuckBit
    } else {
        Cause::Garbled
    }
}

/// Puts `before` back, and returns what the chip then holds.
fn roll_back(chip: &mut Eeprom<'_>, before: &[u8], mut seen: Vec<u8>) -> Option<Vec<u8>> {
    // Too large a page may be what went wrong, so this ends with single bytes.
    for page_size in [chip.page_size().min(DEFAULT_PAGE_SIZE), 1, 1] {
        let stopped = chip.write_changes(&seen, before, page_size).err().map(cause_of);
        if matches!(stopped, Some(Cause::LostContact | Cause::AdapterLost)) {
            return None;
        }
        seen = read(chip).ok()?;
        if seen == before {
            break;
        }
    }
    Some(seen)
}
