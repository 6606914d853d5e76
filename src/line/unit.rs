//! One attempt on one panel, from the first read to the verdict on disk.

use std::time::{Duration, Instant};

use jiff::{Timestamp, ZonedDateTime};
use serde_json::json;

use super::bench::Bench;
use super::error::Error;
use super::facts::{self, Case, Refusal};
use super::hooks::{self, Objection};
use super::rules::WRONG_LABEL;
use crate::eeprom::{Capture, Eeprom};
use crate::flash::{Allow, Plan};
use crate::job::Ticket;
use crate::ledger::{Attempt, Record, Tally};
use crate::plant::{self, Answer, Claim, Link, Question};
use crate::program::{Run, Stop, lock};
use crate::{bus, text};
use std::sync::atomic::Ordering;

pub(super) const HOOK_REFUSED: &str = "hook-refused";
const HOOK_FAILED: &str = "hook-failed";
/// A read from before the unit began serves if it is no older than this.
const STILL_FRESH: Duration = Duration::from_millis(60);

const PLANT_POLL: Duration = Duration::from_millis(20);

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
}

impl<'a> Unit<'a> {
    /// `slot` counts from 0.
    pub fn new(bench: &'a Bench, slot: usize, bus: String, barcode: Option<String>) -> Self {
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
            ..Attempt::default()
        };
        Self {
            bench,
            run: Run::new(attempt, &bench.ledger),
            claim: bench.plant.as_ref().map(Link::new_claim),
        }
    }

    pub fn reject_label(mut self, why: String) -> Record {
        self.run.attempt.tally = Tally::Slip;
        self.conclude(Err(Stop::Rejected(WRONG_LABEL, why)))
    }

    /// `early` is a read that was made while the panel settled.
    pub fn program(
        mut self,
        chip: &mut Eeprom<'_>,
        ticket: &Ticket,
        early: Option<Sight>,
    ) -> Record {
        let result = self.write(chip, ticket, early);
        self.conclude(result)
    }

    fn write(
        &mut self,
        chip: &mut Eeprom<'_>,
        ticket: &Ticket,
        early: Option<Sight>,
    ) -> Result<(), Stop> {
        let (bench, job) = (self.bench, &self.bench.job);
        let (recipe, attempt) = (&job.cookbook.recipes[ticket.recipe], &mut self.run.attempt);
        (attempt.panel, attempt.variant) = (Some(recipe.panel.clone()), recipe.variant.clone());
        let earlier = facts::of_label(lock(&bench.ledger).history(), ticket)?;
        attempt.unit = earlier.last().and_then(Record::unit);
        let early = early.filter(|sight| sight.ended.elapsed() < STILL_FRESH);
        let Sight { capture, began, ended } = early.map_or_else(|| Sight::take(chip), Ok)?;
        (self.run.start, self.run.attempt.before) = (began, Some(capture.bytes.clone()));
        self.ask_hook(ticket)?;

        let (mut case, page_size) = (Case::new(job, ticket, &capture.bytes), chip.page_size());
        let mut standing = None;
        let result = loop {
            case.answer = self.ask_plant(chip, || case.question(&earlier))?;
            let mut awaits_lease = false;
            let result = self.run.write(chip, |ledger, attempt| {
                let image = case.judge(ledger, attempt, ZonedDateTime::now().date());
                standing = Some((attempt.unit, attempt.tally));
                let image = image.map_err(|refusal| match refusal {
                    Refusal::Unit(cause, detail) => Stop::Rejected(cause, detail),
                    Refusal::Station(error) => {
                        let stop = Stop::CalledOff(error.code(), error.to_string());
                        awaits_lease = matches!(error, Error::SerialsUsedUp(_))
                            && bench.plant.as_ref().is_some_and(|link| !link.is_used_up());
                        if !awaits_lease {
                            lock(&bench.halt).get_or_insert(error);
                        }
                        stop
                    }
                })?;
                Ok(Plan::new(capture.clone(), ended, &image, page_size, Allow::default())?)
            });
            if !awaits_lease {
                break result;
            }
            self.await_plant(chip)?;
        };
        // A refusal keeps nothing else of what the rules filled in.
        if let Some(standing) = standing {
            (self.run.attempt.unit, self.run.attempt.tally) = standing;
        }
        result
    }

    /// What the other stations know. Unless the job works on without the server, this waits for it.
    fn ask_plant(
        &self,
        chip: &mut Eeprom<'_>,
        question: impl Fn() -> Question,
    ) -> Result<Answer, Stop> {
        let Some((link, claim)) = self.bench.plant.as_ref().zip(self.claim.as_ref()) else {
            return Ok(Answer::default());
        };
        loop {
            match link.ask(&question(), claim) {
                Ok(answer) => return Ok(answer),
                Err(error) if error.is_lasting => {
                    let stop = Stop::CalledOff(plant::Error::CODE, error.to_string());
                    lock(&self.bench.halt).get_or_insert(error.into());
                    return Err(stop);
                }
                Err(_) if link.terms.continues => return Ok(Answer::default()),
                Err(_) => self.await_plant(chip)?,
            }
        }
    }

    /// Waits a moment. A panel that leaves meanwhile ends the attempt, since another could take its place.
    fn await_plant(&self, chip: &mut Eeprom<'_>) -> Result<(), Stop> {
        self.bench.plant.iter().for_each(Link::wake);
        std::thread::sleep(PLANT_POLL);
        if chip.answers()? && !self.bench.stop.load(Ordering::SeqCst) {
            return Ok(());
        }
        Err(Stop::CalledOff(
            plant::Error::CODE,
            "the unit was waiting for the plant's server, and was not written".into(),
        ))
    }

    fn ask_hook(&self, ticket: &Ticket) -> Result<(), Stop> {
        let Some(hook) = &self.bench.job.hooks.before else { return Ok(()) };
        let a = &self.run.attempt;
        let unit = json!({
            "time": format!("{:.3}", a.time), "command": a.command, "station": a.station,
            "operator": a.operator, "order": a.order, "slot": a.slot, "bus": a.bus,
            "barcode": a.barcode, "captures": ticket.captures, "serial": ticket.serial,
            "panel": a.panel, "variant": a.variant,
            "before": a.before.as_deref().map(|bytes| text::hex(bytes, "")),
        });
        hooks::run(hook, &unit).map_err(|objection| match objection {
            Objection::No(reason) => Stop::Rejected(HOOK_REFUSED, reason),
            Objection::Broken(why) => Stop::CalledOff(HOOK_FAILED, why),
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
