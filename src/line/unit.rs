//! One attempt on one panel, from the first read to the verdict on disk.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use jiff::{Timestamp, ZonedDateTime};

use super::error::Error;
use super::job::Job;
use super::label::Order;
use super::serial::{self, Decision};
use crate::eeprom::Eeprom;
use crate::flash::{self, Allow, Plan};
use crate::ledger::{Attempt, Ending, Ledger, Record, Verdict};

pub(super) const WRONG_LABEL: &str = "wrong-label";

/// What every slot works with.
pub(super) struct Bench {
    pub job: Job,
    pub operator: String,
    pub ledger: Mutex<Ledger>,
    /// Set once the station can start no more units.
    pub halt: Mutex<Option<Error>>,
}

/// No state behind a lock here is left half-changed by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Why a unit did not pass.
enum Stop {
    Flash(flash::Error),
    Refused(&'static str, String),
    Station(Error),
}

impl From<crate::ledger::Error> for Stop {
    fn from(error: crate::ledger::Error) -> Self {
        Self::Station(error.into())
    }
}

pub(super) struct Unit<'a> {
    bench: &'a Bench,
    attempt: Attempt,
    id: Option<i64>,
    start: Instant,
}

impl<'a> Unit<'a> {
    /// `slot` counts from 0.
    pub fn new(bench: &'a Bench, slot: usize, bus: String, barcode: Option<String>) -> Self {
        let attempt = Attempt {
            time: Timestamp::now(),
            command: "line".into(),
            station: bench.job.station.clone(),
            operator: bench.operator.clone(),
            slot: Some(slot as u32 + 1),
            bus,
            address: bench.job.slots[slot].options.address,
            barcode,
            ..Attempt::default()
        };
        Self { bench, attempt, id: None, start: Instant::now() }
    }

    pub fn reject_label(self, why: String) -> Record {
        self.conclude(Err(Stop::Refused(WRONG_LABEL, why)))
    }

    pub fn program(mut self, chip: &mut Eeprom<'_>, order: &Order) -> Record {
        let result = self.write(chip, order);
        self.conclude(result)
    }

    fn write(&mut self, chip: &mut Eeprom<'_>, order: &Order) -> Result<(), Stop> {
        let job = &self.bench.job;
        let recipe = &job.cookbook.recipes[order.recipe];
        (self.attempt.panel, self.attempt.variant) =
            (Some(recipe.panel.clone()), recipe.variant.clone());
        chip.start_afresh();
        let before = flash::read(chip).map_err(|error| Stop::Flash(error.into()))?;
        let read_at = Instant::now();
        self.attempt.before = Some(before.clone());
        let date = job.stamp_date.then(|| ZonedDateTime::now().date());

        let ledger = lock(&self.bench.ledger);
        // Nothing of a transaction that fails is kept, so a refused unit takes no serial.
        let (plan, attempt, id) = ledger.exclusively(|| {
            let (serial, counted, rework) =
                match serial::decide(&ledger, job.serials.as_ref(), order, &before)
                    .map_err(Stop::Station)?
                {
                    Decision::Give { serial, counted, rework } => (serial, counted, rework),
                    Decision::Refuse(cause, detail) => return Err(Stop::Refused(cause, detail)),
                };
            let image = recipe.image_for(serial, date);
            let plan = Plan::new(before, read_at, &image, chip.page_size(), Allow::default())
                .map_err(|refusal| Stop::Flash(refusal.into()))?;
            let attempt = Attempt {
                serial,
                counted,
                rework,
                image: Some(image.as_bytes().to_vec()),
                ..self.attempt.clone()
            };
            let id = ledger.begin(&attempt)?;
            Ok((plan, attempt, id))
        })?;
        drop(ledger);
        (self.attempt, self.id) = (attempt, Some(id));
        // The record that was just committed is the backup.
        flash::commit(chip, &plan, |_| Ok(())).map_err(Stop::Flash)
    }

    /// A verdict that cannot be stored is not given.
    fn conclude(self, result: Result<(), Stop>) -> Record {
        let Self { bench, attempt, id, start } = self;
        let halt = |error: Error| {
            let ending =
                Ending::untouched(&attempt, Verdict::Error, error.code(), error.to_string(), start);
            lock(&bench.halt).get_or_insert(error);
            ending
        };
        let ending = match result {
            Ok(()) => Ending::of(&attempt, Ok(()), start),
            Err(Stop::Flash(error)) => Ending::of(&attempt, Err(&error), start),
            Err(Stop::Refused(cause, detail)) => {
                Ending::untouched(&attempt, Verdict::Fail, cause, detail, start)
            }
            Err(Stop::Station(error)) => halt(error),
        };
        let stored = lock(&bench.ledger).finish(id, &attempt, &ending);
        let (id, ending) = match stored {
            Ok(id) => (Some(id), ending),
            Err(error) => {
                (id, Ending { chip: ending.chip, after: ending.after, ..halt(error.into()) })
            }
        };
        Record { id, attempt, ending }
    }
}
