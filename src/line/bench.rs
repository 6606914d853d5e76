//! What every slot works with, and how many more units may start.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use super::error::Error;
use super::outage::Outage;
use crate::bus::Target;
use crate::job::Job;
use crate::ledger::{Ledger, Record, Summary};
use crate::plant::Link;
use crate::program::Stop;
use crate::sync::lock;

/// Who runs the job this time, and for what.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shift {
    pub operator: String,
    /// The work order, for every record.
    pub order: Option<String>,
    /// The run ends after this many good units.
    pub quantity: Option<usize>,
}

#[derive(Default)]
struct Progress {
    made: Summary,
    running: usize,
}

pub(super) struct Bench {
    pub job: Job,
    pub shift: Shift,
    pub ledger: Mutex<Ledger>,
    /// Set once the station can start no more units.
    pub halt: Mutex<Option<Error>>,
    pub plant: Option<Link>,
    /// Set when the station is told to end.
    pub stop: Arc<AtomicBool>,
    /// Held by the slot that is asking the plant.
    pub turn: Mutex<()>,
    progress: Mutex<Progress>,
}

impl Bench {
    pub fn new(job: Job, shift: Shift, ledger: Ledger, plant: Option<Link>) -> Self {
        Self {
            job,
            shift,
            ledger: Mutex::new(ledger),
            halt: Mutex::default(),
            plant,
            stop: Arc::default(),
            turn: Mutex::default(),
            progress: Mutex::default(),
        }
    }

    /// Halts the station, and gives what that means for the unit in hand.
    pub fn halt_for(&self, error: Error) -> Stop {
        let stop = Stop::CalledOff(error.code(), error.to_string());
        lock(&self.halt).get_or_insert(error);
        stop
    }

    /// How many of the plant's serial numbers this station holds, if it draws on them.
    pub fn leased_left(&self) -> Option<u32> {
        let (range, _) = self.plant.as_ref()?.terms.serials.as_ref()?;
        lock(&self.ledger).leased_left(range).ok()
    }

    pub fn outage(&self) -> Option<Outage> {
        let link = self.plant.as_ref().filter(|link| link.trouble().is_some())?;
        Outage::of(link, self.leased_left() != Some(0))
    }

    /// Lets a unit start, unless those in progress could already make up the quantity, or the plant is awaited.
    pub fn admit(&self) -> bool {
        if matches!(self.outage(), Some(Outage::Waiting(_))) {
            return false;
        }
        let mut progress = lock(&self.progress);
        let has_room = self
            .shift
            .quantity
            .is_none_or(|most| progress.made.good_units as usize + progress.running < most);
        progress.running += usize::from(has_room);
        has_room
    }

    /// An admitted unit has its verdict.
    pub fn release(&self, record: &Record) {
        let mut progress = lock(&self.progress);
        progress.running -= 1;
        if self.shift.quantity.is_some() {
            progress.made.add(record);
        }
    }

    pub fn is_complete(&self) -> bool {
        self.shift
            .quantity
            .is_some_and(|wanted| lock(&self.progress).made.good_units as usize >= wanted)
    }
}

/// Looks up each slot's bus. Two spellings may turn out to name one.
pub(crate) fn targets(job: &Job, folder: &Path) -> Result<Vec<Target>, Error> {
    let mut targets: Vec<Target> = Vec::new();
    for slot in &job.slots {
        let target = Target::find(&slot.bus, folder)?;
        if targets.contains(&target) {
            return Err(Error::SharedBus(target.to_string()));
        }
        targets.push(target);
    }
    Ok(targets)
}
