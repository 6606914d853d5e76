//! What every slot works with, and how many more units may start.

use std::collections::HashSet;
use std::sync::Mutex;

use super::error::Error;
use super::job::Job;
use crate::ledger::{Ledger, Record, Tally};
use crate::program::lock;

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
    good: HashSet<i64>,
    running: usize,
}

pub(super) struct Bench {
    pub job: Job,
    pub shift: Shift,
    pub ledger: Mutex<Ledger>,
    /// Set once the station can start no more units.
    pub halt: Mutex<Option<Error>>,
    progress: Mutex<Progress>,
}

impl Bench {
    pub fn new(job: Job, shift: Shift, ledger: Ledger) -> Self {
        Self {
            job,
            shift,
            ledger: Mutex::new(ledger),
            halt: Mutex::default(),
            progress: Mutex::default(),
        }
    }

    /// Lets a unit start, unless those in progress could already make up the quantity.
    pub fn admit(&self) -> bool {
        let mut progress = lock(&self.progress);
        let has_room =
            self.shift.quantity.is_none_or(|most| progress.good.len() + progress.running < most);
        progress.running += usize::from(has_room);
        has_room
    }

    /// An admitted unit has its verdict.
    pub fn release(&self, record: &Record) {
        let mut progress = lock(&self.progress);
        progress.running -= 1;
        if self.shift.quantity.is_some() && record.passed() && record.attempt.tally == Tally::Counts
        {
            progress.good.extend(record.unit());
        }
    }

    pub fn is_complete(&self) -> bool {
        self.shift.quantity.is_some_and(|wanted| lock(&self.progress).good.len() >= wanted)
    }
}
