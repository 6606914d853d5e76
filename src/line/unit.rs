//! One attempt on one panel, from the first read to the verdict on disk.

use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::bench::Bench;
use super::facts;
use super::prepare::Preparation;
use super::rules::WRONG_LABEL;
use super::watch::{Loss, Seen, Watch};
use crate::bus;
use crate::edid::Image;
use crate::eeprom::{Capture, Eeprom};
use crate::flash::{Allow, Plan};
use crate::job::Ticket;
use crate::ledger::{Attempt, Hint, Record, Tally};
use crate::plant::{Claim, Link};
use crate::program::{Run, Stop};
use crate::sync::lock;

/// A read from before the unit began serves if it is no older than this.
const STILL_FRESH: Duration = Duration::from_millis(60);

/// A true read of the chip, and when it was made.
pub(super) struct Sight {
    capture: Capture,
    pub began: Instant,
    pub ended: Instant,
}

impl Sight {
    pub fn take(chip: &mut Eeprom<'_>) -> Result<Self, bus::Error> {
        let began = Instant::now();
        chip.start_afresh();
        chip.capture().map(|capture| Self { capture, began, ended: Instant::now() })
    }
}

pub(super) struct Unit<'a> {
    bench: &'a Bench,
    run: Run<'a>,
    /// Lasts until the verdict is on disk.
    claim: Option<Claim<'a>>,
    /// The panel in the slot may no longer be this unit's.
    is_lost: bool,
}

impl<'a> Unit<'a> {
    /// `slot` counts from 0.
    pub fn new(bench: &'a Bench, slot: usize, bus: String, barcode: Option<String>) -> Self {
        let claim = bench.plant.as_ref().map(Link::new_claim);
        let attempt = Attempt {
            time: Timestamp::now(),
            command: if bench.job.is_audit() { "audit" } else { "line" }.into(),
            station: bench.job.station.clone(),
            operator: bench.shift.operator.clone(),
            order: bench.shift.order.clone(),
            slot: Some(slot as u32 + 1),
            bus,
            address: bench.job.slots[slot].setup.options.address,
            barcode,
            claim: claim.as_ref().map(Claim::token),
            for_hook: bench.job.hooks.after.is_some(),
            ..Attempt::default()
        };
        Self { bench, run: Run::new(attempt, &bench.ledger), claim, is_lost: false }
    }

    pub fn reject_label(mut self, why: String, hint: Option<Hint>) -> Record {
        self.run.attempt.tally = Tally::Slip;
        let mut record = self.conclude(Err(Stop::Rejected(WRONG_LABEL, why)));
        record.ending.hint = hint;
        record
    }

    /// The panel last answered when it was `seen`; `early` is a read that was made while it settled.
    /// Also tells whether what is in the slot now has to be taken for a new panel.
    pub fn program(
        mut self,
        chip: &mut Eeprom<'_>,
        ticket: &Ticket,
        seen: Seen,
        early: Option<Sight>,
    ) -> (Record, bool) {
        let result = self.write(chip, ticket, seen, early);
        let is_lost = self.is_lost;
        (self.conclude(result), is_lost)
    }

    fn write(
        &mut self,
        chip: &mut Eeprom<'_>,
        ticket: &Ticket,
        seen: Seen,
        early: Option<Sight>,
    ) -> Result<(), Stop> {
        let (bench, claim, run) = (self.bench, self.claim.as_ref(), &mut self.run);
        let recipe = &bench.job.cookbook.recipes[ticket.recipe];
        (run.attempt.panel, run.attempt.variant) =
            (Some(recipe.panel.clone()), recipe.variant.clone());
        self.is_lost = seen.is_stale();
        let early = early.filter(|sight| sight.ended.elapsed() < STILL_FRESH).map(Ok);
        let sight = if self.is_lost {
            Err(Loss::Stalled.into())
        } else {
            early.unwrap_or_else(|| Ok(Sight::take(chip)?))
        };
        let Sight { capture, began, ended } = sight.or_else(|stop: Stop| {
            let earlier = facts::of_label(lock(&bench.ledger).history(), ticket)?;
            run.attempt.unit = earlier.last().and_then(Record::unit);
            Err(stop)
        })?;
        (run.start, run.attempt.before) = (began, Some(capture.bytes.clone()));

        let page_size = chip.page_size();
        let plan = |image: &Image| {
            Ok(Plan::new(capture.clone(), ended, image, page_size, Allow::default())?)
        };
        let (begun, loss) = Watch::over(chip, &capture.bytes, |watch| {
            Preparation { bench, ticket, claim, watch, run }.carry_out(&capture.bytes, plan)
        });
        self.is_lost = loss.is_some();
        match (begun, loss) {
            (Ok(_) | Err(Stop::CalledOff(Stop::CANCELLED, _)), Some(loss)) => Err(loss.into()),
            (begun, _) => self.run.commit(chip, &begun?),
        }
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
