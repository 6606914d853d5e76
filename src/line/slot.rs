//! One slot's thread: watch for a panel, program it, wait for it to leave.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::advice::wants_another_scan;
use super::bench::Bench;
use super::state::{Event, Phase, State};
use super::unit::{Sight, Unit};
use super::watch::Seen;
use crate::bus::{self, Target};
use crate::edid::BLOCK_LEN;
use crate::eeprom::Eeprom;
use crate::job::{Start, Ticket};
use crate::ledger::Record;
use crate::sync::lock;

/// How often a slot is asked while it is empty or settling, which adds to every unit's time.
const QUICK_POLL: Duration = Duration::from_millis(8);
/// Two reads of a 24C02 at 100 kHz, until the slot has timed its own.
const USUAL_READ: Duration = Duration::from_millis(50);
const POLL: Duration = Duration::from_millis(20);
/// How often a finished panel is read, in case it was swapped between two polls.
const RECHECK: Duration = Duration::from_millis(300);
const REOPEN: Duration = Duration::from_millis(500);

pub(super) struct Worker {
    pub index: usize,
    pub bench: Arc<Bench>,
    pub state: Arc<Mutex<State>>,
    pub folder: PathBuf,
    pub stop: Arc<AtomicBool>,
    pub events: Sender<Event>,
}

impl Worker {
    /// Reports on `opened` whether the slot can be used, then waits for `go` to close.
    pub fn run(self, opened: Sender<Result<(), bus::Error>>, go: Receiver<()>) {
        let mut first = Some(opened);
        while !self.is_stopping() {
            let chip = self.open();
            if let Some(opened) = first.take() {
                let _ = opened.send(chip.as_ref().map(drop).map_err(Clone::clone));
                let _ = go.recv();
            }
            let outcome = chip.and_then(|(target, mut chip)| {
                lock(&self.state).bus = target.id();
                self.serve(&mut chip)
            });
            if let Some(error) = outcome.err().filter(|_| !self.is_stopping()) {
                let is_news = !matches!(lock(&self.state).phase, Phase::Broken(_));
                lock(&self.state).reset(Phase::Broken(error.to_string()));
                if is_news {
                    self.tell(Event::Notice(format!("Slot {}: {error}.", self.index + 1)));
                }
                sleep(REOPEN);
            }
        }
    }

    fn open(&self) -> Result<(Target, Eeprom<'static>), bus::Error> {
        let (job, slot) = (&self.bench.job, &self.bench.job.slots[self.index]);
        let target = Target::find(&slot.bus, &self.folder)?;
        let mut chip = slot.setup.open(&target)?;
        if job.start == Start::Insert && chip.answers()? && chip.hides_nacks() {
            return Err(bus::Error::new(
                bus::ErrorKind::Adapter,
                format!(
                    "{target} does not report whether a chip answers, so a blank panel looks like none"
                ),
                "write start = \"scan\", or use another adapter or driver",
            ));
        }
        slot.setup.arm(&mut chip)?;
        Ok((target, chip))
    }

    fn is_stopping(&self) -> bool {
        self.stop.load(Ordering::SeqCst)
    }

    fn tell(&self, event: Event) {
        // The station outlives its slots, so this cannot fail.
        let _ = self.events.send(event);
    }

    /// Returns once the station stops, or with the adapter's fault.
    fn serve(&self, chip: &mut Eeprom<'_>) -> Result<(), bus::Error> {
        let mut read_time = USUAL_READ;
        while let Some((ticket, seen, early)) = self.await_ticket(chip, &mut read_time)? {
            let bus = lock(&self.state).bus.clone();
            let unit = Unit::new(&self.bench, self.index, bus, ticket.label.clone());
            let (record, is_lost) = unit.program(chip, &ticket, seen, early);
            let record = Arc::new(record);
            // Where NACKs are hidden, a failed panel cannot be seen to leave.
            let rescan = wants_another_scan(&record)
                || !record.passed() && chip.answers().unwrap_or(false) && chip.hides_nacks();
            let mut state = lock(&self.state);
            if is_lost {
                state.saw(false, Instant::now());
                state.reset(Phase::Left(record.clone()));
            } else if rescan {
                (state.phase, state.label) = (Phase::NeedsLabel(Some(record.clone())), None);
            } else {
                state.phase = Phase::Done(record.clone());
            }
            self.tell(Event::Unit(record.clone()));
            drop(state);
            self.bench.release(&record);
            if record.passed() && record.wrote() && chip.write_may_be_volatile() {
                let advice =
                    "no write cycle was seen. Wait, cycle the display's power, and check it again";
                self.tell(Event::Notice(format!("Slot {}: {advice}.", self.index + 1)));
            }
            if is_lost {
                let why = record.ending.detail.as_deref().unwrap_or_default();
                self.tell(Event::Notice(format!("Slot {}: {why}.", self.index + 1)));
            } else if !rescan {
                self.await_removal(chip, &record)?;
            }
        }
        Ok(())
    }

    /// Also gives when the panel last answered; and a read of it, if one could be fitted into the end
    /// of its settling. A scan comes too long after that for the read to count.
    fn await_ticket(
        &self,
        chip: &mut Eeprom<'_>,
        read_time: &mut Duration,
    ) -> Result<Option<(Ticket, Seen, Option<Sight>)>, bus::Error> {
        let job = &self.bench.job;
        let (mut early, mut read_for, mut looked) = (None, None, Seen::now());
        while !self.is_stopping() {
            let now = Instant::now();
            // A panel that went unwatched may be another.
            let is_watched = !std::mem::replace(&mut looked, Seen::now()).is_stale();
            let present = chip.answers().map(|answers| answers && is_watched);
            let is_halted = lock(&self.bench.halt).is_some();
            let mut state = lock(&self.state);
            state.saw(matches!(present, Ok(true)), now);
            if (is_halted || !matches!(present, Ok(true))) && state.ticket.take().is_some() {
                let sentence =
                    format!("Slot {}: the panel lost contact. Scan it again.", self.index + 1);
                self.tell(Event::Notice(sentence));
                state.label = None;
            }
            let is_steady = state.inserted_at.is_some_and(|since| now >= since + job.settle);
            let mut ticket = None;
            match (present?, &state.phase) {
                (false, Phase::Left(_)) => {}
                (false, _) => state.reset(Phase::Empty),
                (true, Phase::Settling) if !is_steady || is_halted => {}
                (true, Phase::Settling) if job.start == Start::Insert => {
                    ticket = self.bench.admit().then(Ticket::default)
                }
                (true, Phase::Settling) => state.phase = Phase::NeedsLabel(None),
                (true, Phase::NeedsLabel(_)) => {
                    ticket = state.ticket.take_if(|_| self.bench.admit())
                }
                (true, _) => state.reset(Phase::Settling),
            }
            if let Some(ticket) = ticket {
                state.phase = Phase::Writing;
                return Ok(Some((ticket, looked, early.filter(|_| read_for == state.inserted_at))));
            }
            let settling = state.inserted_at.filter(|_| matches!(state.phase, Phase::Settling));
            let is_empty = matches!(state.phase, Phase::Empty | Phase::Left(_));
            drop(state);
            let mut pause =
                if is_empty || settling.is_some() { QUICK_POLL } else { POLL }.min(job.settle / 2);
            if let Some(since) = settling.filter(|_| !is_steady) {
                let left = (since + job.settle).saturating_duration_since(Instant::now());
                if job.start == Start::Insert
                    && read_for != settling
                    && left <= *read_time + QUICK_POLL
                {
                    (early, read_for) = (self.read_early(chip), settling);
                    *read_time = early
                        .as_ref()
                        .map_or(*read_time, |sight: &Sight| sight.ended - sight.began);
                    looked = Seen::now();
                    continue;
                }
                pause = pause.min(left);
            }
            sleep(pause);
        }
        Ok(None)
    }

    /// A panel that misses a transfer meanwhile has not answered steadily, and starts settling anew.
    fn read_early(&self, chip: &mut Eeprom<'_>) -> Option<Sight> {
        let (hiccups, began) = (chip.hiccups(), Instant::now());
        // Whatever else is wrong, the unit's own read will find and record.
        let sight = Sight::take(chip).ok();
        if chip.hiccups() == hiccups {
            return sight;
        }
        let mut state = lock(&self.state);
        state.saw(false, began);
        state.reset(Phase::Settling);
        None
    }

    /// A contact that flickers is no removal; a panel with other bytes is one, however quick.
    fn await_removal(&self, chip: &mut Eeprom<'_>, record: &Arc<Record>) -> Result<(), bus::Error> {
        let settle = self.bench.job.settle;
        let (mut absent_since, mut checked_at, mut was_seen) =
            (None::<Instant>, Instant::now(), false);
        while !self.is_stopping() {
            let now = Instant::now();
            let is_asked = lock(&self.state).probed_at.is_none();
            let present = chip.answers()?;
            if present {
                was_seen = true;
                if absent_since.take().is_some() || is_asked || now - checked_at > RECHECK {
                    checked_at = now;
                    if record
                        .ending
                        .after
                        .as_deref()
                        .is_some_and(|after| holds_other_bytes(chip, after))
                    {
                        lock(&self.state).reset(Phase::Settling);
                        break;
                    }
                }
            } else if now - *absent_since.get_or_insert(now) >= settle {
                let is_missed = !was_seen && !record.passed();
                lock(&self.state).reset(if is_missed {
                    Phase::Left(record.clone())
                } else {
                    Phase::Empty
                });
                break;
            }
            let mut state = lock(&self.state);
            if is_asked || state.probed_at.is_some() {
                state.saw(present, now);
            }
            drop(state);
            sleep(POLL.min(settle / 2));
        }
        Ok(())
    }
}

fn holds_other_bytes(chip: &mut Eeprom<'_>, after: &[u8]) -> bool {
    // A quick look at the base block first; a difference then has to stand up to a true read.
    let is_shorted = |error: bus::Error| error.kind() == bus::ErrorKind::DataLineLow;
    chip.read(0..BLOCK_LEN).map_or_else(is_shorted, |found| !after.starts_with(&found))
        && chip
            .agreed()
            .map_or_else(is_shorted, |found| found.is_none_or(|found| !found.starts_with(after)))
}
