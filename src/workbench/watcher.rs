//! Looking whether a panel is on a bus.

use std::sync::Mutex;

use super::status::{Presence, Status};
use crate::bus::{self, ErrorKind, Target};
use crate::edid::{self, BLOCK_LEN};
use crate::eeprom::{self, Chip, Eeprom, Setup};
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
        let mut read = |kind, range| chip.treated_as(kind, |chip| chip.read(range));
        let bytes = known.map(|(_, bytes)| &bytes[..bytes.len().min(kind.size())]);
        let sight = match bytes {
            _ if !answers => (Presence::Absent, false),
            Some(bytes) if kind.has_two_byte_offsets() => {
                let first = bytes.iter().position(|&byte| byte != 0xFF);
                let is_time = self.looks.is_multiple_of(LOOKS_PER_EDID);
                let len = first.map_or(0, |at| at + 1).max(if is_time {
                    edid_len(bytes)
                } else {
                    SAMPLE_LEN
                });
                // A two-byte offset is data to a one-byte chip. Only a read from 0 is harmless to one,
                // and only if the chip stays, so none goes to a socket that may be empty.
                if is_blind && first.is_none() {
                    let bank = Chip::default();
                    (Presence::Unsure, eeprom::is_erased(&read(bank, 0..bank.size())?))
                } else if is_blind || is_time {
                    (
                        Presence::Present,
                        !asked.is_stale() && bytes.starts_with(&read(kind, 0..len)?),
                    )
                } else {
                    (Presence::Present, true)
                }
            }
            None if kind.has_two_byte_offsets() => {
                (if is_blind { Presence::Unsure } else { Presence::Present }, true)
            }
            Some(bytes) => {
                let at = sample(bytes, self.looks);
                let found = read(kind, at..at + SAMPLE_LEN)?;
                let is_unsure = is_blind && eeprom::is_erased(&found);
                (
                    if is_unsure { Presence::Unsure } else { Presence::Present },
                    bytes[at..].starts_with(&found),
                )
            }
            None if is_blind && eeprom::is_erased(&read(kind, 0..SAMPLE_LEN)?) => {
                (Presence::Unsure, true)
            }
            None => (Presence::Present, true),
        };
        self.open = target.is_programmer().then(|| (target.clone(), chip));
        Ok(sight)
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
