//! One slot's thread: watch for a panel, program it, wait for it to leave.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::job::{self, Start};
use super::label::Order;
use super::state::{Event, Phase, State};
use super::unit::{Bench, Unit};
use crate::bus::{self, Target};
use crate::edid::BLOCK_LEN;
use crate::eeprom::Eeprom;
use crate::ledger::{Record, Verdict};
use crate::program::lock;

const POLL: Duration = Duration::from_millis(20);
/// How often a finished panel is read, in case it was swapped between two polls.
const RECHECK: Duration = Duration::from_millis(300);
const REOPEN: Duration = Duration::from_millis(500);

fn open(
    slot: &job::Slot,
    folder: &std::path::Path,
) -> Result<(Target, Eeprom<'static>), bus::Error> {
    let target = Target::find(&slot.bus, folder)?;
    let mut chip = slot.setup.open(&target)?;
    // An empty slot would look like a blank panel, and a blank panel like no change at all.
    if chip.answers()? && chip.hides_nacks() {
        return Err(bus::Error::new(
            bus::ErrorKind::Adapter,
            format!(
                "{target} does not report whether a chip answers, so a station cannot see panels come and go"
            ),
            "use another adapter or driver; `edidforge flash` works with this one",
        ));
    }
    slot.setup.arm(&mut chip)?;
    Ok((target, chip))
}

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
            let chip = open(&self.bench.job.slots[self.index], &self.folder);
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

    fn is_stopping(&self) -> bool {
        self.stop.load(Ordering::SeqCst)
    }

    fn tell(&self, event: Event) {
        // The station outlives its slots, so this cannot fail.
        let _ = self.events.send(event);
    }

    /// Returns once the station stops, or with the adapter's fault.
    fn serve(&self, chip: &mut Eeprom<'_>) -> Result<(), bus::Error> {
        while let Some(order) = self.await_order(chip)? {
            let bus = lock(&self.state).bus.clone();
            let record = Arc::new(
                Unit::new(&self.bench, self.index, bus, order.barcode.clone())
                    .program(chip, &order),
            );
            lock(&self.state).phase = Phase::Done(record.clone());
            self.tell(Event::Unit(record.clone()));
            self.await_removal(chip, &record)?;
        }
        Ok(())
    }

    fn await_order(&self, chip: &mut Eeprom<'_>) -> Result<Option<Order>, bus::Error> {
        let job = &self.bench.job;
        while !self.is_stopping() {
            let now = Instant::now();
            let present = chip.answers();
            let may_start = lock(&self.bench.halt).is_none();
            let mut state = lock(&self.state);
            state.saw(matches!(present, Ok(true)), now);
            let mut order = state.order.take();
            if order.is_some() && !(matches!(present, Ok(true)) && may_start) {
                self.tell(Event::Notice(format!(
                    "Slot {}: the panel lost contact. Scan it again.",
                    self.index + 1
                )));
                (order, state.label) = (None, None);
            }
            let is_steady = state.inserted_at.is_some_and(|since| now - since >= job.settle);
            match (present?, &state.phase) {
                // The failure of a panel that was pulled too early stays up until the next one.
                (false, Phase::Done(_)) => state.label = None,
                (false, _) => state.reset(Phase::Empty),
                (true, Phase::Settling) if !is_steady || !may_start => {}
                (true, Phase::Settling) if job.start == Start::Insert => {
                    order = Some(job.standing_order())
                }
                (true, Phase::Settling) => state.phase = Phase::NeedsLabel(None),
                (true, Phase::NeedsLabel(_)) => {}
                (true, _) => state.reset(Phase::Settling),
            }
            if order.is_some() {
                state.phase = Phase::Writing;
                return Ok(order);
            }
            drop(state);
            sleep(POLL.min(job.settle / 2));
        }
        Ok(None)
    }

    /// A contact that flickers is no removal; a panel with other bytes is one, however quick.
    fn await_removal(&self, chip: &mut Eeprom<'_>, record: &Record) -> Result<(), bus::Error> {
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
                if was_seen || record.ending.verdict == Verdict::Pass {
                    lock(&self.state).reset(Phase::Empty);
                }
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
    chip.read(0..BLOCK_LEN).is_ok_and(|found| !after.starts_with(&found))
        && chip.agreed().is_ok_and(|found| found.is_none_or(|found| !found.starts_with(after)))
}
