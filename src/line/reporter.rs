//! Gives each record to the `after` hook: at least once, and in order. The queue is in the ledger,
//! so it outlasts an outage of the MES and the end of this process. It holds up no slot.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::bench::Bench;
use super::hooks::{self, Objection};
use super::state::Event;
use crate::job::{Hook, Job};
use crate::ledger::{self, Ledger};
use crate::sync::lock;
use crate::text;

/// The pause after a failure starts as the first of these, and doubles up to the second.
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(4)];
/// How long the hook still gets once a person has asked the station to end.
const LAST_CALL: Duration = Duration::from_secs(1);
const GLANCE: Duration = Duration::from_millis(10);
/// A hook that works, but is this many records behind, is shown as well.
const FAR_BEHIND: usize = 20;

#[derive(Default)]
struct Shared {
    waiting: Mutex<Waiting>,
    /// No more records will come; and, with the second, no more are to be sent.
    is_ending: AtomicBool,
    is_abandoned: AtomicBool,
}

#[derive(Default)]
struct Waiting {
    count: usize,
    /// Why the oldest was not taken.
    why: Option<String>,
}

pub(super) struct Reporter {
    shared: Arc<Shared>,
    wake: SyncSender<()>,
    thread: JoinHandle<()>,
}

fn records_wait(count: usize) -> String {
    format!("{} {}", text::count(count, "record"), if count == 1 { "waits" } else { "wait" })
}

/// What to say of records that this job will not report; and, with `own_too`, of those that it will.
pub(super) fn warnings(
    job: &Job,
    ledger: &Ledger,
    own_too: bool,
) -> Result<Vec<String>, ledger::Error> {
    let mut warnings = Vec::new();
    for (station, _) in ledger.backlogs()? {
        let (count, is_own) = (
            ledger.unreported(&station)?.len(),
            station == job.station && job.hooks.after.is_some(),
        );
        let next = if is_own {
            "they go first"
        } else {
            "run a job with that `station` and its hook to send them"
        };
        if count > 0 && (own_too || !is_own) {
            warnings.push(format!(
                "{} for the `after` hook of the station {station}; {next}",
                records_wait(count)
            ));
        }
    }
    Ok(warnings)
}

impl Reporter {
    /// `ledger` is a connection of its own.
    pub fn start(bench: Arc<Bench>, ledger: Ledger, events: Sender<Event>) -> Self {
        let (shared, (wake, woken)) = (Arc::<Shared>::default(), mpsc::sync_channel(1));
        let own = shared.clone();
        let thread = thread::spawn(move || {
            if let Some(hook) = &bench.job.hooks.after {
                Courier { hook, station: &bench.job.station, ledger, shared: &own, events }
                    .run(&woken);
            }
        });
        Self { shared, wake, thread }
    }

    /// There is one more verdict.
    pub fn notify(&self) {
        lock(&self.shared.waiting).count += 1;
        // A full channel means that a round is due already.
        let _ = self.wake.try_send(());
    }

    /// A sentence for as long as the hook fails or is far behind.
    pub fn backlog(&self) -> Option<String> {
        let Waiting { count, why } = &*lock(&self.shared.waiting);
        let cause =
            why.as_ref().map(|why| format!(": {why}. Call the engineer")).unwrap_or_default();
        (why.is_some() || *count >= FAR_BEHIND)
            .then(|| format!("{} for the `after` hook{cause}.", records_wait(*count)))
    }

    /// Sends the rest for as long as the hook takes it, or briefly once `interrupted`. Says what is left.
    pub fn finish(self, interrupted: &AtomicBool) -> Option<String> {
        self.shared.is_ending.store(true, Ordering::SeqCst);
        drop(self.wake);
        let mut asked = None;
        while !self.thread.is_finished() {
            if interrupted.load(Ordering::SeqCst)
                && asked.get_or_insert_with(Instant::now).elapsed() > LAST_CALL
            {
                self.shared.is_abandoned.store(true, Ordering::SeqCst);
            }
            thread::sleep(GLANCE);
        }
        let count = lock(&self.shared.waiting).count;
        (count > 0).then(|| {
            format!(
                "{} for the `after` hook. The station's next run sends what is left.",
                records_wait(count)
            )
        })
    }
}

struct Courier<'a> {
    hook: &'a Hook,
    station: &'a str,
    ledger: Ledger,
    shared: &'a Shared,
    events: Sender<Event>,
}

impl Courier<'_> {
    fn run(&self, woken: &Receiver<()>) {
        let (mut pause, mut failing) = (PAUSES[0], None);
        loop {
            let is_last = self.shared.is_ending.load(Ordering::SeqCst);
            let failure = self.round().unwrap_or_else(|error| Some((0, error.to_string())));
            let (id, why) = failure.unzip();
            let news = match (id, &why) {
                _ if id == failing || self.is_abandoned() => None,
                (Some(id), Some(why)) => Some(Event::Notice(format!(
                    "Record {id} was not reported by the `after` hook: {why}. It is kept, and sent again until it is taken; {}.",
                    records_wait(lock(&self.shared.waiting).count)
                ))),
                _ => Some(Event::Prompt("The `after` hook has caught up.".into())),
            };
            // The station outlives this thread, unless it has panicked.
            news.map(|event| self.events.send(event));
            (lock(&self.shared.waiting).why, failing) = (why, id);
            if is_last || self.is_abandoned() {
                return;
            }
            let until = Instant::now() + if failing.is_some() { pause } else { PAUSES[1] };
            pause = if failing.is_some() { PAUSES[1].min(2 * pause) } else { PAUSES[0] };
            // A new verdict does not cut a pause short, but the station's end does.
            loop {
                match woken.recv_timeout(until.saturating_duration_since(Instant::now())) {
                    Ok(()) if failing.is_some() => {}
                    Err(mpsc::RecvTimeoutError::Disconnected)
                        if !self.shared.is_ending.load(Ordering::SeqCst) =>
                    {
                        return;
                    }
                    _ => break,
                }
            }
        }
    }

    fn is_abandoned(&self) -> bool {
        self.shared.is_abandoned.load(Ordering::SeqCst)
    }

    /// Sends what waits, up to an attempt that is still running. Gives the record that was not taken, and why.
    fn round(&self) -> Result<Option<(i64, String)>, ledger::Error> {
        let waiting = self.ledger.unreported(self.station)?;
        lock(&self.shared.waiting).count = waiting.len();
        for id in waiting {
            let Some(record) = self.ledger.record(id)?.filter(|record| !record.is_running()) else {
                break;
            };
            match hooks::run(self.hook, &record.to_json(), || self.is_abandoned()) {
                Ok(()) => self.ledger.mark_reported(id)?,
                Err(Objection::No(why) | Objection::Broken(why)) => return Ok(Some((id, why))),
                Err(Objection::Abandoned) => break,
            }
            let mut waiting = lock(&self.shared.waiting);
            (waiting.count, waiting.why) = (waiting.count.saturating_sub(1), None);
        }
        Ok(None)
    }
}
