//! The write itself: back up, write, verify, retry, and roll back if that fails.

use std::io;
use std::time::Duration;

use super::error::{Cause, ChipState, Error, Failure, Mismatch, Refusal};
use super::plan::Plan;
use super::setback::{Setback, stopped_by};
use super::trial;
use crate::eeprom::{self, BANK_LEN, Eeprom, Pace, SAFE_PAGE_SIZE};

/// An older plan is checked against the chip again: a question or a slow disk leaves time for a swap.
const FRESH: Duration = Duration::from_millis(150);
const ATTEMPTS: usize = 3;
/// A few wrong bytes are worn cells; more are a fault of the bus.
const MAX_STUCK_BYTES: usize = 4;

/// Carries out `plan`. `Ok` means that the image was read back from the chip.
///
/// `backup` gets the chip's old bytes before the first write, and has to have them on durable
/// storage when it returns `Ok`. It is not called if there is nothing to write. Bytes past the
/// image are left alone. After writing to a display, ask [`Eeprom::write_may_be_volatile`].
pub fn commit(
    chip: &mut Eeprom<'_>,
    plan: &Plan,
    backup: impl FnOnce(&[u8]) -> io::Result<()>,
) -> Result<(), Error> {
    let (before, image) = (plan.before(), plan.image.as_bytes());
    let was_away = chip.begin_on(before);
    if before.len() != chip.chip().size() {
        return Err(Refusal::ChipChanged.into());
    }
    if before.starts_with(image) {
        chip.confirm(&plan.before)?;
        // A two-byte offset is a write to a one-byte chip, which this may still be.
        let held = if chip.chip().has_two_byte_offsets() && !plan.before.sure {
            chip.capture()?.bytes.starts_with(image)
        } else {
            chip.read(0..image.len())? == image
                || chip.agreed()?.is_some_and(|now| now.starts_with(image))
        };
        return if held { Ok(()) } else { Err(eeprom::unstable().into()) };
    }
    chip.check_writable()?;
    backup(before).map_err(Error::Backup)?;
    let is_old =
        chip.begin_on(before) || was_away || plan.read_at.is_none_or(|at| at.elapsed() > FRESH);
    if is_old && chip.capture()?.bytes != before {
        return Err(Refusal::ChipChanged.into());
    }
    let mut partial = eeprom::changed_pages(before, image, 1).nth(1).is_some();
    let (cause, state, seen, after) = match write(chip, plan, &mut partial) {
        Ok(()) => return Ok(()),
        Err(Setback::Harmless(error)) => return Err(error.into()),
        Err(Setback::Undone) => {
            (Cause::WrongChip, ChipState::RolledBack, None, Some(before.to_vec()))
        }
        Err(Setback::Lost(cause)) => (cause, ChipState::Unknown, None, None),
        Err(Setback::Seen(cause, seen)) if seen == before => {
            (cause, ChipState::Unchanged, Some(seen.clone()), Some(seen))
        }
        Err(Setback::Seen(cause, seen)) => {
            let after = roll_back(chip, before, seen.clone()).ok();
            let state = match &after {
                Some(after) if after == before => ChipState::RolledBack,
                Some(_) => ChipState::Incomplete,
                None => ChipState::Unknown,
            };
            // A chip that has changed is not write-protected, whatever it refused after that.
            let cause = if cause.is_write_protect() { Cause::PartlyTaken } else { cause };
            (cause, state, Some(seen), after)
        }
    };
    let mismatches = seen.map(|seen| Mismatch::between(image, &seen)).unwrap_or_default();
    let on_display = chip.is_display;
    Err(Error::Failed(Box::new(Failure { cause, state, mismatches, after, partial, on_display })))
}

/// Clears `partial` once the chip may hold all of the image.
fn write(chip: &mut Eeprom<'_>, plan: &Plan, partial: &mut bool) -> Result<(), Setback> {
    let (before, image) = (plan.before(), plan.image.as_bytes());
    let (hiccups, mut pace, mut page_size) = (chip.hiccups(), Pace::Learning, plan.page_size);
    let mut seen = before.to_vec();
    let may_not_fit =
        eeprom::mirrored_sizes(before).any(|size| !eeprom::repeats_after(image, size));
    // Where NACKs are hidden, a trial that erases the last byte looks like a lost chip. None is
    // needed there: the capture has surveyed any one-byte chip that showed more than one value.
    let is_surveyed = !chip.chip().has_two_byte_offsets() && !eeprom::repeats_after(before, 1);
    if may_not_fit || !(plan.before.sure || is_surveyed && eeprom::is_erased(image)) {
        seen = trial::first_byte(chip, plan, &mut pace)?;
    }
    if may_not_fit {
        seen = read_back(chip, &seen)?;
        if !eeprom::repeats_after(image, real_size(before, &seen)) {
            return Err(Setback::Seen(Cause::ChipTooSmall, seen));
        }
    }
    // A contact that opens during a read gives 0xFF, which would hide bytes that were not erased.
    let erases = before.iter().zip(image).any(|(&old, &new)| new == 0xFF && old != 0xFF);
    // A data line that is held low for a moment gives 0x00 to the end of the read, and hides as much.
    let mut zero_tail = before.iter().zip(image).rev().take_while(|&(_, &new)| new == 0x00);
    let erases = erases || zero_tail.any(|(&old, _)| old != 0x00);
    let mut stopped = None;
    for attempt in 0..ATTEMPTS {
        let written = chip.write_changes(&seen, image, page_size, &mut pace);
        *partial &= chip.left_unsent;
        stopped = stopped_by(written)?;
        // One read-back proves a write that went smoothly. After any trouble it takes two, of the
        // whole chip, since a garbled offset may have sent data anywhere.
        let smooth = attempt == 0 && stopped.is_none() && chip.hiccups() == hiccups;
        if smooth && !erases && chip.read(0..image.len())? == image {
            return Ok(());
        }
        seen = read_back(chip, image)?;
        let size = real_size(before, &seen);
        let kept = image.len().min(size)..size;
        if stopped == Some(Cause::WriteProtectPin) {
            break;
        } else if seen.starts_with(image) && seen[kept.clone()] == before[kept] {
            return Ok(());
        }
        // Single bytes get past an adapter that cannot send a page, and suit a page of any size.
        let needs_bytes = stopped == Some(Cause::WriteProtectNack) || attempt > 0 && seen != before;
        page_size = if needs_bytes { 1 } else { page_size.min(SAFE_PAGE_SIZE) };
        pace = Pace::Careful;
    }
    Err(Setback::Seen(stopped.unwrap_or_else(|| diagnose(plan, &seen)), seen))
}

/// The whole chip, after an attempt to write `wanted`.
fn read_back(chip: &mut Eeprom<'_>, wanted: &[u8]) -> Result<Vec<u8>, Setback> {
    let seen = chip.agreed()?.ok_or(Setback::Lost(Cause::Garbled))?;
    if eeprom::is_erased(&seen) && !eeprom::is_erased(wanted) && chip.hides_nacks() {
        return Err(Setback::Lost(Cause::LostContact));
    }
    Ok(seen)
}

/// The size at which a change showed more than once.
fn real_size(before: &[u8], seen: &[u8]) -> usize {
    let mirrored = eeprom::mirrored_sizes(before).find(|&size| eeprom::repeats_after(seen, size));
    mirrored.filter(|_| seen != before).unwrap_or(seen.len())
}

/// Why the chip holds `seen`, when every transfer went through.
fn diagnose(plan: &Plan, seen: &[u8]) -> Cause {
    let (before, wrong) = (plan.before(), Mismatch::between(plan.image.as_bytes(), seen));
    let untouched = wrong.iter().all(|byte| byte.found == before[byte.offset]);
    let few = (1..=MAX_STUCK_BYTES).contains(&wrong.len());
    // Where NACKs are hidden, a bank that is not there reads as erased.
    let bank = wrong.first().map_or(0, |byte| byte.offset / BANK_LEN);
    if bank > 0 && !few && seen != before && eeprom::is_erased(&seen[bank * BANK_LEN..]) {
        Cause::ChipTooSmall
    } else if seen == before || untouched && wrong.len() > MAX_STUCK_BYTES {
        Cause::WriteProtectSilent
    } else if few {
        Cause::StuckBit
    } else {
        Cause::Garbled
    }
}

/// Puts `before` back, and returns what the chip then holds.
fn roll_back(chip: &mut Eeprom<'_>, before: &[u8], mut seen: Vec<u8>) -> Result<Vec<u8>, Setback> {
    // Too large a page may be what went wrong, so this ends with single bytes.
    for page_size in [chip.page_size().min(SAFE_PAGE_SIZE), 1, 1] {
        let size = real_size(before, &seen);
        stopped_by(chip.write_changes(
            &seen[..size],
            &before[..size],
            page_size,
            &mut Pace::Careful,
        ))?;
        seen = read_back(chip, before)?;
        if seen == before {
            break;
        }
    }
    Ok(seen)
}
