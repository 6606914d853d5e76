//! The running station: starts the slots, and gives each scan to the one panel that it can mean.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::bench::{Bench, Shift};
use super::error::Error;
use super::outage::Outage;
use super::outset::Outset;
use super::reporter::Reporter;
use super::scanner::{
    CARD_LIFE, Card, SLOW_SLOT, Scan, slot_card, ticket_for, unframed, without_aim,
};
use super::slot::Worker;
use super::state::{Event, Phase, State};
use super::unit::Unit;
use crate::job::{Job, MAX_LABEL_BYTES, Start, Ticket};
use crate::ledger::Ledger;
use crate::plant::{Link, clock_warning};
use crate::sync::lock;
use crate::text;
use std::mem::discriminant;

const MAX_PENDING_SCANS: usize = 32;

pub(crate) struct Station {
    bench: Arc<Bench>,
    slots: Vec<Arc<Mutex<State>>>,
    threads: Vec<JoinHandle<()>>,
    /// Each slot waits until its gate is dropped.
    gates: Vec<Sender<()>>,
    stop: Arc<AtomicBool>,
    events: Receiver<Event>,
    scans: VecDeque<Scan>,
    card: Card,
    /// When REWORK was scanned, until a label follows.
    rework: Option<Instant>,
    /// What the `after` hook's reporter needs, until the station runs; and then the reporter.
    queue: Option<(Ledger, Sender<Event>)>,
    reporter: Option<Reporter>,
    /// How many serial numbers the counter had left at the start, if there is one.
    pub serials_left: Option<u32>,
    warnings: Vec<String>,
    /// Events of this thread's own making.
    outbox: Vec<Event>,
    /// How things stood with the plant at the last poll.
    pub outage: Option<Outage>,
    /// The warning, while this computer's clock is off.
    clock: Option<String>,
}

impl Station {
    /// Opens every slot. None of them begins until [`Self::run`]. For a `dry_run`, which never
    /// runs, the plant is only looked at.
    pub fn open(
        job: Job,
        folder: &Path,
        ledger: Ledger,
        shift: Shift,
        dry_run: bool,
        interrupted: &AtomicBool,
    ) -> Result<Self, Error> {
        let Outset { plant, serials_left, warnings } =
            Outset::check(&job, &ledger, &shift, dry_run, interrupted)?;
        let queue =
            job.hooks.after.as_ref().map(|_| ledger.reopen()?.without_syncs()).transpose()?;
        let bench = Arc::new(Bench::new(job, shift, ledger, plant));
        let ((events, received), (opened, verdicts)) = (mpsc::channel(), mpsc::channel());
        let stop = bench.stop.clone();
        let mut station = Self {
            bench: bench.clone(),
            slots: Vec::new(),
            threads: Vec::new(),
            gates: Vec::new(),
            stop: stop.clone(),
            events: received,
            scans: VecDeque::new(),
            card: Card::None,
            rework: None,
            queue: queue.map(|ledger| (ledger, events.clone())),
            reporter: None,
            clock: bench.plant.as_ref().and_then(|link| clock_warning(link.ahead_ms())),
            serials_left,
            warnings,
            outbox: Vec::new(),
            outage: bench.outage(),
        };
        for (index, slot) in bench.job.slots.iter().enumerate() {
            let state = Arc::new(Mutex::new(State::new(slot.bus.clone())));
            station.slots.push(state.clone());
            let worker = Worker {
                index,
                bench: bench.clone(),
                state,
                folder: folder.into(),
                stop: stop.clone(),
                events: events.clone(),
            };
            let (opened, (gate, go)) = (opened.clone(), mpsc::channel());
            station.gates.push(gate);
            station.threads.push(thread::spawn(move || worker.run(opened, go)));
        }
        drop(opened);
        verdicts.iter().take(station.slots.len()).collect::<Result<(), _>>()?;
        Ok(station)
    }

    pub fn run(&mut self) {
        self.reporter = self
            .queue
            .take()
            .map(|(ledger, events)| Reporter::start(self.bench.clone(), ledger, events));
        self.gates.clear();
    }

    /// What the engineer should know now: of the MES, of the clock, and of the job.
    pub fn warnings(&self) -> Vec<String> {
        let backlog = self.reporter.as_ref().and_then(Reporter::backlog);
        backlog.into_iter().chain(self.clock.clone()).chain(self.warnings.clone()).collect()
    }

    pub fn job(&self) -> &Job {
        &self.bench.job
    }

    pub fn shift(&self) -> &Shift {
        &self.bench.shift
    }

    /// True once the shift's quantity has been made.
    pub fn is_complete(&self) -> bool {
        self.bench.is_complete()
    }

    /// The slot, counted from 0, that a card has chosen for the next label.
    pub fn chosen_slot(&self) -> Option<usize> {
        match self.card {
            Card::Scanned(slot, since) if since.elapsed() < CARD_LIFE => Some(slot),
            _ => None,
        }
    }

    /// True if the next label confirms a rework.
    pub fn expects_rework(&self) -> bool {
        self.rework.is_some_and(|since| since.elapsed() < CARD_LIFE)
    }

    pub fn phases(&self) -> Vec<Phase> {
        self.slots.iter().map(|state| lock(state).phase.clone()).collect()
    }

    /// Why the station starts no more units, if it does not.
    pub fn halted(&self) -> Option<String> {
        lock(&self.bench.halt).as_ref().map(Error::to_string)
    }

    /// True if no scan is waiting and no unit is being written.
    pub fn is_idle(&self) -> bool {
        let busy = |state: &Arc<Mutex<State>>| {
            let state = lock(state);
            state.ticket.is_some() || matches!(state.phase, Phase::Writing)
        };
        self.scans.is_empty() && !self.slots.iter().any(busy)
    }

    /// Takes a line that the scanner sent `at` that time: a label, `SLOT n` to say which slot
    /// the next one is for, or `REWORK` to confirm it.
    pub fn scan(&mut self, line: &str, at: Instant) {
        let label = unframed(line);
        let refusal = match (slot_card(without_aim(label)), self.card) {
            _ if label.is_empty() => return,
            _ if self.job().start == Start::Insert => "this job needs no scans".to_owned(),
            _ if line.len() > MAX_LABEL_BYTES => {
                format!("it is longer than {MAX_LABEL_BYTES} bytes")
            }
            _ if self.scans.len() == MAX_PENDING_SCANS => "too many scans at once".to_owned(),
            _ if without_aim(label).eq_ignore_ascii_case("rework") => {
                self.rework = Some(at);
                return self
                    .outbox
                    .push(Event::Prompt("Rework: now scan the panel's label.".into()));
            }
            (Some(number), _) if !(1..=self.slots.len()).contains(&number) => {
                self.card = Card::Lapsed;
                "there is no such slot".to_owned()
            }
            (Some(number), _) => {
                self.card = Card::Scanned(number - 1, at);
                let prompt = format!("Now scan the label of the panel in slot {number}.");
                return self.outbox.push(Event::Prompt(prompt));
            }
            (None, Card::None) => return self.queue(label, at, None),
            (None, Card::Scanned(slot, since)) if at - since < CARD_LIFE => {
                return self.queue(label, at, Some(slot));
            }
            (None, _) => "scan the slot's card again, then the label".to_owned(),
        };
        self.rework = None;
        self.drop_scan(label, &refusal);
    }

    fn queue(&mut self, label: &str, at: Instant, slot: Option<usize>) {
        let ask = |state: &Arc<Mutex<State>>| {
            let mut state = lock(state);
            state.probed_at = None;
            state.wants_label()
        };
        let was_there = self.slots.iter().map(ask).collect();
        self.card = Card::None;
        let confirmed = self.rework.take().is_some_and(|since| at - since < CARD_LIFE);
        self.scans.push_back(Scan { label: label.to_owned(), at, slot, confirmed, was_there });
    }

    fn drop_scan(&mut self, label: &str, why: &str) {
        self.outbox
            .push(Event::Notice(format!("Scan not used: {why}. ({})", text::excerpt(label))));
    }

    /// Deals out the waiting scans, and returns what has happened, waiting up to `wait` for it.
    pub fn poll(&mut self, wait: Duration) -> Vec<Event> {
        while self.scans.front().is_some_and(|scan| self.can_place(scan)) {
            let Some(scan) = self.scans.pop_front() else { break };
            // The label will be scanned again, and must not then go to whichever slot is waiting.
            if !self.place(&scan) && scan.slot.is_some() && self.card == Card::None {
                self.card = Card::Lapsed;
            }
        }
        self.watch_plant();
        let mut events = std::mem::take(&mut self.outbox);
        events.extend(self.events.recv_timeout(if events.is_empty() {
            wait
        } else {
            Duration::ZERO
        }));
        events.extend(self.events.try_iter());
        for _ in events.iter().filter(|event| matches!(event, Event::Unit(_))) {
            self.reporter.iter().for_each(Reporter::notify);
        }
        events
    }

    fn watch_plant(&mut self) {
        let trouble = self.bench.plant.as_ref().and_then(Link::trouble);
        if let Some(error) = trouble.filter(|error| error.is_lasting) {
            lock(&self.bench.halt).get_or_insert(error.into());
            return;
        }
        let clock = self.bench.plant.as_ref().and_then(|link| clock_warning(link.ahead_ms()));
        let news = clock.as_ref().filter(|_| self.clock.is_none());
        self.outbox.extend(news.map(|warning| Event::Notice(format!("Warning: {warning}."))));
        self.clock = clock;
        let outage = self.bench.outage();
        if outage.as_ref().map(discriminant) != self.outage.as_ref().map(discriminant) {
            self.outbox.push(Event::Prompt(
                outage.as_ref().map_or("The plant's server is back.".into(), Outage::sentence),
            ));
        }
        self.outage = outage;
    }

    /// True once every slot has looked since the scan, and none is still making up its mind.
    fn can_place(&self, scan: &Scan) -> bool {
        let undecided = |state: &Arc<Mutex<State>>| {
            let state = lock(state);
            match state.phase {
                Phase::Writing | Phase::Broken(_) => false,
                Phase::Settling => scan.can_mean(&state),
                _ => state.probed_at.is_none_or(|at| at < scan.at),
            }
        };
        scan.at.elapsed() > self.job().settle + SLOW_SLOT || !self.slots.iter().any(undecided)
    }

    /// Returns whether a unit was started.
    fn place(&mut self, scan: &Scan) -> bool {
        let slots = self.slots.clone();
        // All are held at once, so that no panel comes or goes while the scan is being placed.
        let mut states: Vec<_> = slots.iter().map(|state| lock(state)).collect();
        let target = if self.halted().is_some() {
            Err("the station has stopped".into())
        } else {
            scan.target(&states)
        };
        let Ok(index) = target.map_err(|why| self.drop_scan(&scan.label, &why)) else {
            return false;
        };
        match ticket_for(self.job(), &scan.label) {
            Ok(ticket) => {
                states[index].ticket = Some(Ticket { confirmed: scan.confirmed, ..ticket });
                states[index].label = Some(scan.label.clone());
                true
            }
            Err((why, hint)) => {
                let unit = Unit::new(
                    &self.bench,
                    index,
                    states[index].bus.clone(),
                    Some(scan.label.clone()),
                );
                drop(states);
                let record = Arc::new(unit.reject_label(why, hint));
                if let Phase::NeedsLabel(rejected) = &mut lock(&slots[index]).phase {
                    *rejected = Some(record.clone());
                }
                self.outbox.push(Event::Unit(record));
                false
            }
        }
    }

    /// Lets the units in progress finish, and sends what is left to the MES; to that only briefly
    /// once `interrupted`. Returns the last events, and why the station had halted.
    pub fn stop(mut self, interrupted: &AtomicBool) -> (Vec<Event>, Option<Error>) {
        self.join();
        let unreported = self.reporter.take().and_then(|reporter| reporter.finish(interrupted));
        let mut events: Vec<Event> = self.outbox.drain(..).chain(self.events.try_iter()).collect();
        events.extend(unreported.map(Event::Notice));
        if self.bench.plant.as_ref().is_some_and(|link| !link.flush(interrupted)) {
            events.push(Event::Notice("The plant may lack the last records. They follow at the next start, or with `edidforge plant sync`.".into()));
        }
        (events, lock(&self.bench.halt).take())
    }

    fn join(&mut self) {
        self.stop.store(true, Ordering::SeqCst);
        self.gates.clear();
        for thread in self.threads.drain(..) {
            // A thread that panicked has said so itself, and its attempt stays interrupted.
            let _ = thread.join();
        }
    }
}

/// However the front end ends, no write is cut short.
impl Drop for Station {
    fn drop(&mut self) {
        self.join();
    }
}
