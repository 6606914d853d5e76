//! Looking whether a panel is on a bus.

use std::sync::Mutex;

use super::status::{Presence, Status, fresh_id};
use crate::bus::{self, ErrorKind, Target};
use crate::eeprom::{self, BANK_LEN, Chip, Eeprom, Setup};
use crate::line::Seen;
use crate::sync::lock;
use crate::{edid, flash};

/// How much one look reads, where it reads more than whether a chip answers.
const SAMPLE_LEN: usize = 32;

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
        let (target, setup, known) = {
            let mut status = lock(self.status);
            let mark = status.target.panel_mark();
            let was_away = status.seen.is_stale() && !follows_job;
            if mark != std::mem::replace(&mut self.mark, mark.clone())
                || was_away && status.known.is_none()
            {
                status.forget_panel();
            } else if was_away {
                (status.spell, status.in_doubt) = (fresh_id(), true);
            }
            (
                status.target.clone(),
                status.setup.clone(),
                status.known.clone().filter(|_| !status.in_doubt),
            )
        };
        let sight = self.sight(&target, &setup, known.as_ref());
        let mut status = lock(self.status);
        status.trouble =
            sight.clone().err().filter(|error| error.kind() != ErrorKind::NoChip).map(Into::into);
        if sight.as_ref().is_err_and(|error| error.kind() == ErrorKind::Busy) {
            status.in_doubt = true;
            return;
        }
        let (presence, is_as_known) = sight.unwrap_or((Presence::Absent, false));
        // Where a look cannot tell, or was not allowed to read, the whole chip will.
        let has_changed = [presence, status.presence].contains(&Presence::Absent)
            || !follows_job && status.known.is_none();
        if presence != status.presence && has_changed {
            status.forget_panel();
            self.hides_nacks = None;
        }
        (status.presence, status.in_doubt) = (presence, status.in_doubt || !is_as_known);
        if let Some((setup, _)) = status.known.clone().filter(|_| status.in_doubt) {
            drop(status);
            self.release();
            let read = setup.open(&target).and_then(|mut chip| flash::read(&mut chip));
            status = lock(self.status);
            match read {
                Ok(bytes) => status.learn(&setup, &bytes),
                Err(_) => status.forget_panel(),
            }
        }
        (status.seen, status.in_doubt) = (Seen::now(), false);
    }

    /// Whether a panel is there, and whether a sample of its chip is as it is `known` to be. Another
    /// program may have written it, and where NACKs are hidden nothing else shows that it has left.
    fn sight(
        &mut self,
        target: &Target,
        setup: &Setup,
        known: Option<&(Setup, Vec<u8>)>,
    ) -> Result<(Presence, bool), bus::Error> {
        let mut chip = match self.open.take().filter(|(open, _)| open == target) {
            Some((_, chip)) => chip,
            // As a 24C02, since a two-byte offset is a write to whatever one-byte chip may come.
            None => Setup { options: setup.options.clone(), ..Setup::default() }.open(target)?,
        };
        self.looks += 1;
        let sight = if !chip.answers()? {
            (Presence::Absent, false)
        } else if let Some((kind, at, bytes)) = known.and_then(|known| sample(known, self.looks)) {
            let found = chip.treated_as(kind, |chip| chip.read(at..at + bytes.len()))?;
            (Presence::Present, found == bytes)
        } else if !*self.hides_nacks.get_or_insert_with(|| chip.hides_nacks()) {
            // A chip that is known to be blank gets a header when it is written.
            let is_blank = known.filter(|(setup, _)| !setup.chip.has_two_byte_offsets());
            (Presence::Present, is_blank.is_none() || eeprom::is_erased(&chip.read(0..SAMPLE_LEN)?))
        } else if setup.chip.has_two_byte_offsets() || eeprom::is_erased(&chip.read(0..SAMPLE_LEN)?)
        {
            (Presence::Unsure, true)
        } else {
            (Presence::Present, known.is_none())
        };
        self.open = target.is_programmer().then(|| (target.clone(), chip));
        Ok(sight)
    }
}

/// The kind of chip, an offset and the bytes there: each part of its EDID in turn, but for erased
/// ones, which an empty socket could give. So a panel is seen to leave before the next can come.
fn sample((setup, bytes): &(Setup, Vec<u8>), turn: usize) -> Option<(Chip, usize, &[u8])> {
    let len = edid::declared_len(bytes).unwrap_or(edid::BLOCK_LEN).min(bytes.len()).min(BANK_LEN);
    let parts =
        bytes[..len].chunks(SAMPLE_LEN).enumerate().filter(|(_, part)| !eeprom::is_erased(part));
    let (index, part) = parts.clone().nth(turn.checked_rem(parts.count())?)?;
    Some((setup.chip, index * SAMPLE_LEN, part))
}
