//! Looking whether a panel is on a bus.

use std::sync::Mutex;

use super::status::{Presence, Status, fresh_id};
use crate::bus::{self, ErrorKind, Target};
use crate::eeprom::{self, Eeprom, Setup};
use crate::flash;
use crate::line::Seen;
use crate::sync::lock;

/// Where NACKs are hidden, a panel shows by any of this many first bytes that is not 0xFF.
const TELLING_BYTES: usize = 16;

pub(super) struct Watcher<'a> {
    status: &'a Mutex<Status>,
    /// A programmer stays open between looks, since closing one hands it back to its driver.
    /// Any other bus is left free for the command.
    open: Option<(Target, u8, Eeprom<'static>)>,
    hides_nacks: Option<bool>,
    mark: Option<String>,
}

impl<'a> Watcher<'a> {
    pub fn new(status: &'a Mutex<Status>) -> Self {
        Self { status, open: None, hides_nacks: None, mark: None }
    }

    pub fn release(&mut self) {
        self.open = None;
    }

    /// Looks once. A job that has just ended had the chip in sight, and may have changed its look.
    pub fn observe(&mut self, follows_job: bool) {
        let (target, setup) = {
            let status = lock(self.status);
            (status.target.clone(), status.setup.clone())
        };
        let (sight, mark) = (self.sight(&target, &setup), target.panel_mark());
        let mut status = lock(self.status);
        status.trouble = sight.clone().err().map(Into::into);
        if sight.as_ref().is_err_and(|error| error.kind() == ErrorKind::Busy) {
            status.in_doubt = true;
            return;
        }
        let presence = sight.unwrap_or(Presence::Absent);
        let is_own_doing = follows_job && ![presence, status.presence].contains(&Presence::Absent);
        if presence != status.presence && !is_own_doing || mark != self.mark {
            status.forget_panel();
            self.hides_nacks = None;
        } else if status.seen.is_stale() && !follows_job {
            (status.spell, status.in_doubt) = (fresh_id(), true);
        }
        (status.presence, self.mark) = (presence, mark);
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

    fn sight(&mut self, target: &Target, setup: &Setup) -> Result<Presence, bus::Error> {
        let address = setup.options.address;
        let mut chip = match self.open.take().filter(|it| (&it.0, it.1) == (target, address)) {
            Some((.., chip)) => chip,
            // As a 24C02, since a two-byte offset is a write to whatever one-byte chip may come.
            None => Setup { options: setup.options.clone(), ..Setup::default() }.open(target)?,
        };
        let presence = if !chip.answers()? {
            Presence::Absent
        } else if !*self.hides_nacks.get_or_insert_with(|| chip.hides_nacks()) {
            Presence::Present
        } else if setup.chip.has_two_byte_offsets()
            || eeprom::is_erased(&chip.read(0..TELLING_BYTES)?)
        {
            Presence::Unsure
        } else {
            Presence::Present
        };
        self.open = target.is_programmer().then(|| (target.clone(), address, chip));
        Ok(presence)
    }
}
