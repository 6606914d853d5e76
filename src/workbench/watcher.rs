//! Looking whether a panel is on a bus.

use std::sync::Mutex;

use super::status::{Presence, Status};
use crate::bus::{self, ErrorKind, Target};
use crate::edid::{self, BLOCK_LEN};
use crate::eeprom::{self, BANK_LEN, Chip, Eeprom, Setup};
use crate::flash;
use crate::line::Seen;
use crate::sync::lock;

/// How much one look reads, where it reads more than whether a chip answers.
const SAMPLE_LEN: usize = 32;
/// A two-byte chip is only read from its start, so its whole EDID is compared at one look of so many.
const LOOKS_PER_EDID: usize = 8;

pub(super) struct Watcher<'a> {
    status: &'a Mutex<Status>,
    /// A programmer stays open between looks, since closing one hands it back to its driver.
    /// Any other bus is left free for the command.
    open: Option<(Target, Eeprom<'static>)>,
    hides_nacks: Option<bool>,
    mark: Option<String>,
    looks: usize,
}

impl<'a> Watcher<'a> {
    pub fn new(status: &'a Mutex<Status>) -> Self {
        Self { status, open: None, hides_nacks: None, mark: None, looks: 0 }
    }

    pub fn release(&mut self) {
        self.open = None;
    }

    /// Looks once. A job that has just ended had the chip in sight, and may have changed its look.
    pub fn observe(&mut self, follows_job: bool) {
        let (target, setup, known, asked) = {
            let (mut status, asked) = (lock(self.status), Seen::now());
            let mark = status.target.panel_mark();
            if mark != std::mem::replace(&mut self.mark, mark.clone()) {
                status.forget_panel();
            } else if status.seen.is_stale() && !follows_job {
                status.lose_sight();
            } else if status.seen.is_stale() {
                // The job may have been long because this process was stopped.
                status.backups.clear();
            }
            let known = status.known.clone().filter(|_| !status.in_doubt);
            (status.target.clone(), status.setup.clone(), known, asked)
        };
        let sight = self.sight(&target, &setup, known.as_ref(), asked);
        let (mut status, seen) = (lock(self.status), Seen::now());
        let fault = sight.clone().err().filter(|error| error.kind() != ErrorKind::NoChip);
        status.trouble = fault.clone().map(Into::into);
        if fault.is_some_and(|error| error.kind() == ErrorKind::Busy) {
            status.in_doubt = true;
            return;
        } else if asked.is_stale() {
            status.lose_sight();
        }
        let (presence, is_as_known) = sight.unwrap_or((Presence::Absent, false));
        // Where a look cannot tell, or was not allowed to read, the whole chip will.
        let has_changed = [presence, status.presence].contains(&Presence::Absent)
            || !follows_job && status.known.is_none();
        if presence != status.presence && has_changed {
            status.forget_panel();
            self.hides_nacks = None;
        }
        (status.presence, status.seen) = (presence, seen);
        status.in_doubt = (status.in_doubt || !is_as_known) && status.known.is_some();
        if let Some((setup, _)) = status.known.clone().filter(|_| status.in_doubt) {
            drop(status);
            self.confirm(&target, &setup);
        }
    }

    /// Reads the whole chip, which shows whether it is still the one that is known.
    fn confirm(&mut self, target: &Target, setup: &Setup) {
        self.release();
        let read = setup
            .open(target)
            .and_then(|mut chip| Ok((flash::read(&mut chip)?, Seen::now(), chip.was_away())));
        let mut status = lock(self.status);
        match read {
            Ok((_, _, true)) => status.lose_sight(),
            Ok((bytes, seen, false)) => {
                status.learn(setup, &bytes);
                (status.seen, status.in_doubt) = (seen, false);
            }
            Err(_) => {
                status.forget_panel();
                (status.seen, status.in_doubt) = (Seen::now(), false);
            }
        }
    }

    /// Whether a panel is there, and whether a sample of its chip is as it is `known` to be. Another
    /// program may have written it, and where NACKs are hidden nothing else shows that it has left.
    fn sight(
        &mut self,
        target: &Target,
        setup: &Setup,
        known: Option<&(Setup, Vec<u8>)>,
        asked: Seen,
    ) -> Result<(Presence, bool), bus::Error> {
        let kind = known.map_or(setup.chip, |(setup, _)| setup.chip);
        let mut chip = match self.open.take().filter(|(open, _)| open == target) {
            Some((_, chip)) => chip,
            None => Setup { chip: kind, ..setup.clone() }.open(target)?,
        };
        self.looks += 1;
        // This sends no offset, and so suits any chip.
        let answers = chip.answers()?;
        let is_blind = answers && *self.hides_nacks.get_or_insert_with(|| chip.hides_nacks());
        let bytes = known.map(|(_, bytes)| &bytes[..bytes.len().min(kind.size())]);
        let look = Look { turn: self.looks, is_blind, asked };
        let sight = if !answers {
            (Presence::Absent, false)
        } else if kind.has_two_byte_offsets() {
            chip.treated_as(kind, |chip| look.at_two_byte_chip(chip, bytes))?
        } else {
            chip.treated_as(kind, |chip| look.at_one_byte_chip(chip, bytes))?
        };
        self.open = target.is_programmer().then(|| (target.clone(), chip));
        Ok(sight)
    }
}

/// One look at a chip that answers. Each gives its presence, and whether it is as it is `known` to be.
struct Look {
    turn: usize,
    /// The adapter hides NACKs, so an empty socket answers too.
    is_blind: bool,
    asked: Seen,
}

impl Look {
    fn at_one_byte_chip(
        &self,
        chip: &mut Eeprom<'_>,
        known: Option<&[u8]>,
    ) -> Result<(Presence, bool), bus::Error> {
        if known.is_none() && !self.is_blind {
            return Ok((Presence::Present, true));
        }
        let at = known.map_or(0, |bytes| sample(bytes, self.turn));
        let found = chip.read(at..at + SAMPLE_LEN)?;
        let is_unsure = self.is_blind && eeprom::is_erased(&found);
        let presence = if is_unsure { Presence::Unsure } else { Presence::Present };
        Ok((presence, known.is_none_or(|bytes| bytes[at..].starts_with(&found))))
    }

    /// A two-byte offset is data to a one-byte chip. Only a read from 0 is harmless to one, and only
    /// if the chip stays, so none goes to a socket that may be empty.
    fn at_two_byte_chip(
        &self,
        chip: &mut Eeprom<'_>,
        known: Option<&[u8]>,
    ) -> Result<(Presence, bool), bus::Error> {
        let Some(bytes) = known else {
            return Ok((if self.is_blind { Presence::Unsure } else { Presence::Present }, true));
        };
        let first = bytes.iter().position(|&byte| byte != 0xFF);
        if self.is_blind && first.is_none() {
            let found = chip.treated_as(Chip::default(), |chip| chip.read(0..BANK_LEN))?;
            return Ok((Presence::Unsure, eeprom::is_erased(&found)));
        }
        let least = if self.turn.is_multiple_of(LOOKS_PER_EDID) {
            edid_len(bytes)
        } else if self.is_blind {
            SAMPLE_LEN
        } else {
            return Ok((Presence::Present, true));
        };
        let len = first.map_or(0, |at| at + 1).max(least);
        Ok((Presence::Present, !self.asked.is_stale() && bytes.starts_with(&chip.read(0..len)?)))
    }
}

fn edid_len(bytes: &[u8]) -> usize {
    edid::declared_len(bytes).unwrap_or(BLOCK_LEN).min(bytes.len())
}

/// The offset of each part of a chip's EDID in turn, but for erased ones, which an empty socket could
/// give. So a panel is seen to leave before the next can come.
fn sample(bytes: &[u8], turn: usize) -> usize {
    let is_telling = |&at: &usize| !eeprom::is_erased(&bytes[at..at + SAMPLE_LEN]);
    let offsets: Vec<usize> = (0..edid_len(bytes)).step_by(SAMPLE_LEN).filter(is_telling).collect();
    turn.checked_rem(offsets.len()).map_or(0, |index| offsets[index])
}
