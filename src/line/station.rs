//! The running station: starts the slots, and gives each scan to the one panel that it can mean.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::error::Error;
use super::job::{Job, Start};
use super::label::MAX_LABEL_BYTES;
use super::scan::{CARD_LIFE, Card, SLOW_SLOT, Scan, slot_card};
use super::slot::Worker;
use super::state::{Event, Phase, State};
use super::unit::{Bench, Unit};
use crate::ledger::Ledger;
use crate::program::lock;
use crate::text;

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
    /// Events of this thread's own making.
    outbox: Vec<Event>,
}

impl Station {
    /// Opens every slot. None of them begins until [`Self::run`].
    pub fn open(job: Job, folder: &Path, ledger: Ledger, operator: String) -> Result<Self, Error> {
        if let Some(range) = &job.serials {
            ledger.next_serial(range)?.ok_or_else(|| Error::SerialsUsedUp(range.clone()))?;
        }
        let bench =
            Arc::new(Bench { job, operator, ledger: Mutex::new(ledger), halt: Mutex::new(None) });
        let ((events, received), (opened, verdicts)) = (mpsc::channel(), mpsc::channel());
        let stop = Arc::new(AtomicBool::new(false));
        let mut station = Self {
            bench: bench.clone(),
            slots: Vec::new(),
            threads: Vec::new(),
            gates: Vec::new(),
            stop: stop.clone(),
            events: received,
            scans: VecDeque::new(),
            card: Card::None,
            outbox: Vec::new(),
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
        self.gates.clear();
    }

    pub fn job(&self) -> &Job {
        &self.bench.job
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
            state.order.is_some() || matches!(state.phase, Phase::Writing)
        };
        self.scans.is_empty() && !self.slots.iter().any(busy)
    }

    /// Takes a line that the scanner sent `at` that time: a label, or `SLOT n` to say which slot
    /// the next one is for.
    pub fn scan(&mut self, line: &str, at: Instant) {
        let label = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let refusal = match (slot_card(label), self.card) {
            _ if label.is_empty() => return,
            _ if self.job().start == Start::Insert => "this job needs no scans".to_owned(),
            _ if line.len() > MAX_LABEL_BYTES => {
                format!("it is longer than {MAX_LABEL_BYTES} bytes")
            }
            _ if self.scans.len() == MAX_PENDING_SCANS => "too many scans at once".to_owned(),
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
        self.scans.push_back(Scan { label: label.to_owned(), at, slot, was_there });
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
        let mut events = std::mem::take(&mut self.outbox);
        events.extend(self.events.recv_timeout(if events.is_empty() {
            wait
        } else {
            Duration::ZERO
        }));
        events.extend(self.events.try_iter());
        events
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
        match self.job().order_for(&scan.label) {
            Ok(order) => {
                (states[index].order, states[index].label) =
                    (Some(order), Some(scan.label.clone()));
                true
            }
            Err(why) => {
                let unit = Unit::new(
                    &self.bench,
                    index,
                    states[index].bus.clone(),
                    Some(scan.label.clone()),
                );
                drop(states);
                let record = Arc::new(unit.reject_label(why));
                if let Phase::NeedsLabel(rejected) = &mut lock(&slots[index]).phase {
                    *rejected = Some(record.clone());
                }
                self.outbox.push(Event::Unit(record));
                false
            }
        }
    }

    /// Lets the units in progress finish. Returns their events, and why the station had halted.
    pub fn stop(mut self) -> (Vec<Event>, Option<Error>) {
        self.join();
        let events = self.outbox.drain(..).chain(self.events.try_iter()).collect();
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
