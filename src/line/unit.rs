//! One attempt on one panel, from the first read to the verdict on disk.

use std::sync::Mutex;
use std::time::Instant;

use jiff::{Timestamp, ZonedDateTime};

use super::error::Error;
use super::job::Job;
use super::label::Order;
use super::serial::{self, Decision};
use crate::eeprom::Eeprom;
use crate::flash::{Allow, Plan};
use crate::ledger::{Attempt, Ledger, Record};
use crate::program::{Run, Stop, lock};

pub(super) const WRONG_LABEL: &str = "wrong-label";

/// What every slot works with.
pub(super) struct Bench {
    pub job: Job,
    pub operator: String,
    pub ledger: Mutex<Ledger>,
    /// Set once the station can start no more units.
    pub halt: Mutex<Option<Error>>,
}

pub(super) struct Unit<'a> {
    bench: &'a Bench,
    run: Run<'a>,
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
            address: bench.job.slots[slot].setup.options.address,
            barcode,
            ..Attempt::default()
        };
        Self { bench, run: Run::new(attempt, &bench.ledger) }
    }

    pub fn reject_label(self, why: String) -> Record {
        self.conclude(Err(Stop::Rejected(WRONG_LABEL, why)))
    }

    pub fn program(mut self, chip: &mut Eeprom<'_>, order: &Order) -> Record {
        let result = self.write(chip, order);
        self.conclude(result)
    }

    fn write(&mut self, chip: &mut Eeprom<'_>, order: &Order) -> Result<(), Stop> {
        let (bench, job) = (self.bench, &self.bench.job);
        let recipe = &job.cookbook.recipes[order.recipe];
        (self.run.attempt.panel, self.run.attempt.variant) =
            (Some(recipe.panel.clone()), recipe.variant.clone());
        chip.start_afresh();
        let before = chip.capture()?;
        let (read_at, page_size) = (Instant::now(), chip.page_size());
        self.run.attempt.before = Some(before.bytes.clone());
        let date = job.stamp_date.then(|| ZonedDateTime::now().date());
        self.run.write(chip, |ledger, attempt| {
            let decision = serial::decide(ledger, job.serials.as_ref(), order, &before.bytes);
            (attempt.serial, attempt.counted, attempt.rework) = match decision {
                Ok(Decision::Give { serial, counted, rework }) => (serial, counted, rework),
                Ok(Decision::Refuse(cause, detail)) => return Err(Stop::Rejected(cause, detail)),
                Err(error) => {
                    let stop = Stop::CalledOff(error.code(), error.to_string());
                    lock(&bench.halt).get_or_insert(error);
                    return Err(stop);
                }
            };
            let image = recipe.image_for(attempt.serial, date);
            Ok(Plan::new(before, read_at, &image, page_size, Allow::default())?)
        })
    }

    /// A ledger that fails stops the station.
    fn conclude(self, result: Result<(), Stop>) -> Record {
        let done = self.run.conclude(result);
        let failed = if let Err(Stop::Ledger(error)) = done.result { Some(error) } else { None };
        if let Some(error) = failed.or(done.unrecorded) {
            lock(&self.bench.halt).get_or_insert(error.into());
        }
        done.record
    }
}
