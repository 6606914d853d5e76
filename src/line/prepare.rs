//! All that stands between reading a panel and writing it: the `before` hook, the plant, the rules
//! and the record. Any of them may take a while, so none of this touches the chip.

use std::cell::OnceCell;
use std::sync::atomic::Ordering;
use std::sync::{MutexGuard, TryLockError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use jiff::ZonedDateTime;
use serde_json::json;

use super::bench::Bench;
use super::error::Error;
use super::facts::{self, Case, Refusal};
use super::hooks::{self, Objection};
use super::watch::Watch;
use crate::edid::Image;
use crate::flash::Plan;
use crate::job::Ticket;
use crate::ledger::{Attempt, Record};
use crate::plant::{self, Answer, Claim, Link, Question};
use crate::program::{Begun, Run, Stop};
use crate::sync::lock;
use crate::text;

pub(super) const HOOK_REFUSED: &str = "hook-refused";
const HOOK_FAILED: &str = "hook-failed";
/// How long a hook may still take once the station is told to end.
const LAST_WORD: Duration = Duration::from_secs(2);
/// How long another station's claim may take to turn into its record,
const CLAIM_WAIT: Duration = Duration::from_millis(1500);
/// and for the server to see that a station has gone, where that overrules its claim.
const OVERRULE_WAIT: Duration = Duration::from_secs(4);
const PLANT_POLL: Duration = Duration::from_millis(20);
const TURN_POLL: Duration = Duration::from_micros(500);

/// Why one try gave no plan.
enum Setback {
    Final(Stop),
    /// The counter's next number is in use.
    Spent(u32),
    /// The plant's answer has led to a serial that is not claimed yet.
    Unclaimed,
    /// Another station has a claim, or the next lease is on its way.
    Early,
    Away,
}

impl<E: Into<Stop>> From<E> for Setback {
    fn from(error: E) -> Self {
        Self::Final(error.into())
    }
}

pub(super) struct Preparation<'a, 'r> {
    pub bench: &'a Bench,
    pub ticket: &'a Ticket,
    pub claim: Option<&'a Claim<'a>>,
    pub watch: &'a Watch,
    pub run: &'a mut Run<'r>,
}

fn cancelled() -> Stop {
    Stop::CalledOff(Stop::CANCELLED, "the station was stopped before this panel was written".into())
}

impl<'a> Preparation<'a, '_> {
    /// Ends with the attempt's record on disk. If the panel is lost, or the station stops while this
    /// waits, it ends as cancelled.
    pub fn carry_out(
        mut self,
        chip: &[u8],
        plan: impl Fn(&Image) -> Result<Plan, Stop>,
    ) -> Result<Begun, Stop> {
        let earlier = facts::of_label(lock(&self.bench.ledger).history(), self.ticket)?;
        self.run.attempt.unit = earlier.last().and_then(Record::unit);
        self.ask_hook()?;
        let (mut case, began) = (Case::new(&self.bench.job, self.ticket, chip), Instant::now());
        loop {
            match self.try_once(&mut case, &earlier, began, &plan) {
                Ok(begun) => return Ok(begun),
                Err(Setback::Final(stop)) => return Err(stop),
                Err(Setback::Spent(serial)) => lock(&self.bench.ledger).mark_taken(&[serial])?,
                Err(Setback::Unclaimed) => {}
                Err(Setback::Away) if self.gives_up() => {
                    let why = "the unit was waiting for the plant's server, and was not written";
                    return Err(Stop::CalledOff(plant::Error::CODE, why.into()));
                }
                Err(Setback::Early) if self.gives_up() => return Err(cancelled()),
                Err(Setback::Early | Setback::Away) => {
                    self.bench.plant.iter().for_each(Link::wake);
                    sleep(PLANT_POLL);
                }
            }
        }
    }

    fn is_stopping(&self) -> bool {
        self.bench.stop.load(Ordering::SeqCst)
    }

    fn gives_up(&self) -> bool {
        self.watch.is_lost() || self.is_stopping()
    }

    fn try_once(
        &mut self,
        case: &mut Case<'_>,
        earlier: &[Record],
        began: Instant,
        plan: &impl Fn(&Image) -> Result<Plan, Stop>,
    ) -> Result<Begun, Setback> {
        let (bench, watch, today) = (self.bench, self.watch, ZonedDateTime::now().date());
        let (mut turn, mut claimed) = (None, None);
        if let Some((link, claim)) = bench.plant.as_ref().zip(self.claim) {
            turn = Some(self.await_turn()?);
            let foreseen = case.foresee(&lock(&bench.ledger), &self.run.attempt, today);
            let question = case.question(&foreseen, earlier);
            let answer = self.ask(link, claim, &question)?;
            let is_online = answer.is_some();
            case.answer = answer.unwrap_or_default();
            let patience = if question.overrules { OVERRULE_WAIT } else { CLAIM_WAIT };
            if case.is_held_up(&foreseen) && began.elapsed() < patience {
                return Err(Setback::Early);
            }
            claimed = is_online.then_some(question.keys);
            self.run.attempt.plant_ms = case.answer.plant_ms;
        }
        let mut standing = None;
        let result = self.run.begin(|ledger, attempt| {
            // The ledger is locked by now, so the next slot will see this one's serial.
            drop(turn);
            let image = case.judge(ledger, attempt, today);
            standing = Some((attempt.unit, attempt.tally));
            let image = image.map_err(|refusal| setback(bench, refusal))?;
            if watch.is_lost() {
                return Err(cancelled().into());
            } else if claimed.is_some_and(|claimed| !case.is_covered(attempt, &claimed)) {
                return Err(Setback::Unclaimed);
            }
            Ok(plan(&image)?)
        });
        // A refusal keeps nothing else of what the rules filled in.
        if let (Some(standing), Err(Setback::Final(_))) = (standing, &result) {
            (self.run.attempt.unit, self.run.attempt.tally) = standing;
        }
        result
    }

    /// One slot at a time claims the counter's next number and records it, or all would claim the same.
    fn await_turn(&self) -> Result<MutexGuard<'a, ()>, Stop> {
        while !self.watch.is_lost() {
            match self.bench.turn.try_lock() {
                Ok(turn) => return Ok(turn),
                Err(TryLockError::Poisoned(turn)) => return Ok(turn.into_inner()),
                Err(TryLockError::WouldBlock) => sleep(TURN_POLL),
            }
        }
        Err(cancelled())
    }

    /// What the other stations know. `None` if the server is away, and the job works on without it.
    fn ask(
        &self,
        link: &Link,
        claim: &Claim<'_>,
        question: &Question,
    ) -> Result<Option<Answer>, Setback> {
        match link.ask(question, claim, || self.watch.is_lost()).ok_or_else(cancelled)? {
            Ok(answer) => Ok(Some(answer)),
            Err(error) if error.is_lasting => Err(self.bench.halt_for(error.into()).into()),
            Err(_) if link.continues() => Ok(None),
            Err(_) => Err(Setback::Away),
        }
    }

    fn ask_hook(&self) -> Result<(), Stop> {
        let Some(hook) = &self.bench.job.hooks.before else { return Ok(()) };
        let (a, ticket): (&Attempt, _) = (&self.run.attempt, self.ticket);
        let unit = json!({
            "time": format!("{:.3}", a.time), "command": a.command, "station": a.station,
            "operator": a.operator, "order": a.order, "slot": a.slot, "bus": a.bus,
            "barcode": a.barcode, "captures": ticket.captures, "serial": ticket.serial,
            "panel": a.panel, "variant": a.variant,
            "before": a.before.as_deref().map(|bytes| text::hex(bytes, "")),
        });
        let stopped = OnceCell::new();
        let is_late =
            || self.is_stopping() && stopped.get_or_init(Instant::now).elapsed() > LAST_WORD;
        hooks::run(hook, &unit, || self.watch.is_lost() || is_late()).map_err(|objection| {
            match objection {
                Objection::No(reason) => Stop::Rejected(HOOK_REFUSED, reason),
                Objection::Broken(why) => Stop::CalledOff(HOOK_FAILED, why),
                Objection::Abandoned => cancelled(),
            }
        })
    }
}

fn setback(bench: &Bench, refusal: Refusal) -> Setback {
    match (refusal, &bench.plant) {
        (Refusal::Unit(cause, detail), _) => Stop::Rejected(cause, detail).into(),
        (Refusal::Spent(serial), _) => Setback::Spent(serial),
        (Refusal::Station(Error::SerialsUsedUp(_)), Some(link)) if !link.is_used_up() => {
            if link.trouble().is_some() { Setback::Away } else { Setback::Early }
        }
        (Refusal::Station(error), _) => bench.halt_for(error).into(),
    }
}
