//! The running station: starts the slots, and gives each scan to the one panel that it can mean.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::slot::{State, Worker};
use super::unit::{Bench, Unit, lock};
use super::{Error, Job, MAX_LABEL_BYTES, Phase, Start};
use crate::ledger::{Ledger, Record};
use crate::text;

/// A panel that first answers this soon after a scan was already on its way in.
const SCAN_LEAD: Duration = Duration::from_millis(100);
/// How long a scan waits for a slot that is slow to say whether it has a panel.
const SLOW_SLOT: Duration = Duration::from_millis(1000);
/// How long `SLOT n` holds for the next label.
const SELECTION_LIFE: Duration = Duration::from_secs(15);
const MAX_PENDING_SCANS: usize = 32;

pub(crate) enum Event {
    /// A verdict, which is on disk unless it is an error that says otherwise.
    Unit(Arc<Record>),
    /// A sentence for the operator that belongs to no unit.
    Notice(String),
    /// The same, where nothing has gone wrong.
    Prompt(String),
}

struct Scan {
    label: String,
    at: Instant,
    /// The slot that a `SLOT n` scan just before it named.
    slot: Option<usize>,
}

impl Scan {
    /// A scan never means a panel that came later.
    fn can_mean(&self, state: &State) -> bool {
        state.inserted_at.is_some_and(|at| at <= self.at + SCAN_LEAD)
    }
}

pub(crate) struct Station {
    bench: Arc<Bench>,
    slots: Vec<Arc<Mutex<State>>>,
    threads: Vec<JoinHandle<()>>,
    /// Each slot waits until its gate is dropped.
    gates: Vec<Sender<()>>,
    stop: Arc<AtomicBool>,
    events: Receiver<Event>,
    scans: VecDeque<Scan>,
    selection: Option<(usize, Instant)>,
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
            selection: None,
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

    /// Takes a line from the scanner: a label, or `SLOT n` to say which slot the next one is for.
    pub fn scan(&mut self, line: &str) {
        let label = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let slot_number = label
            .get(..4)
            .filter(|word| word.eq_ignore_ascii_case("slot"))
            .and_then(|_| label[4..].trim().parse::<usize>().ok());
        let refusal = match slot_number {
            _ if label.is_empty() => return,
            _ if self.job().start == Start::Insert => "this job needs no scans".to_owned(),
            _ if line.len() > MAX_LABEL_BYTES => {
                format!("it is longer than {MAX_LABEL_BYTES} bytes")
            }
            _ if self.scans.len() == MAX_PENDING_SCANS => "too many scans at once".to_owned(),
            Some(number) if !(1..=self.slots.len()).contains(&number) => {
                "there is no such slot".to_owned()
            }
            Some(number) => {
                self.selection = Some((number - 1, Instant::now()));
                return self.outbox.push(Event::Prompt(format!(
                    "Now scan the label of the panel in slot {number}."
                )));
            }
            None => {
                let slot = self
                    .selection
                    .take()
                    .filter(|(_, at)| at.elapsed() < SELECTION_LIFE)
                    .map(|(slot, _)| slot);
                return self.scans.push_back(Scan {
                    label: label.to_owned(),
                    at: Instant::now(),
                    slot,
                });
            }
        };
        self.selection = None;
        self.drop_scan(label, &refusal);
    }

    fn drop_scan(&mut self, label: &str, why: &str) {
        self.outbox
            .push(Event::Notice(format!("Scan not used: {why}. ({})", text::excerpt(label))));
    }

    /// Deals out the waiting scans, and returns what has happened, waiting up to `wait` for it.
    pub fn poll(&mut self, wait: Duration) -> Vec<Event> {
        while self.scans.front().is_some_and(|scan| self.can_place(scan)) {
            self.scans.pop_front().into_iter().for_each(|scan| self.place(&scan));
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

    fn place(&mut self, scan: &Scan) {
        let slots = self.slots.clone();
        // All are held at once, so that no panel comes or goes while the scan is being placed.
        let mut states: Vec<_> = slots.iter().map(|state| lock(state)).collect();
        let has_label = |state: &State| state.label.as_ref() == Some(&scan.label);
        let is_waiting = |&index: &usize| {
            let state = &states[index];
            matches!(state.phase, Phase::NeedsLabel(_))
                && state.order.is_none()
                && scan.can_mean(state)
                && scan.slot.is_none_or(|slot| slot == index)
        };
        let waiting: Vec<usize> = (0..states.len()).filter(is_waiting).collect();
        let index = match (&waiting[..], states.iter().position(|state| has_label(state))) {
            _ if self.halted().is_some() => {
                return self.drop_scan(&scan.label, "the station has stopped");
            }
            (_, Some(other)) => {
                return self
                    .drop_scan(&scan.label, &format!("that is the panel in slot {}", other + 1));
            }
            ([], _) => return self.drop_scan(&scan.label, "insert a panel first, then scan it"),
            (&[index], _) => index,
            _ => {
                return self
                    .drop_scan(&scan.label, "several panels wait; scan the slot's card first");
            }
        };
        match self.job().order_for(&scan.label) {
            Ok(order) => {
                (states[index].order, states[index].label) = (Some(order), Some(scan.label.clone()))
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
