//! A place for a chip, with a thread of its own, which does one job at a time and watches the panel between them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use super::status::Status;
use super::trouble::Trouble;
use super::watcher::Watcher;
use crate::bus::Target;
use crate::eeprom::Setup;
use crate::line::Seen;
use crate::sync::lock;

const POLL: Duration = Duration::from_millis(150);

/// Gives a last step, which is taken once the bus has been looked at again.
type Job = Box<dyn FnOnce(&Mutex<Status>) -> Box<dyn FnOnce()> + Send>;

#[derive(Clone)]
pub(super) struct Socket {
    jobs: Sender<Job>,
    status: Arc<Mutex<Status>>,
}

impl Socket {
    pub fn new(target: Target, setup: Setup) -> Self {
        let (status, (jobs, queue)) =
            (Arc::new(Mutex::new(Status::new(target, setup))), mpsc::channel());
        let shared = status.clone();
        thread::spawn(move || attend(&shared, &queue));
        Self { jobs, status }
    }

    pub fn status(&self) -> MutexGuard<'_, Status> {
        lock(&self.status)
    }

    /// Has the chip that these lead to watched, for as long as this is called again and again.
    pub fn watch(&self, target: &Target, setup: &Setup) {
        let mut status = self.status();
        if status.target != *target {
            status.forget_panel();
        }
        (status.target, status.setup, status.wanted) = (target.clone(), setup.clone(), Seen::now());
    }

    /// Does `job` with the bus to itself, between two looks at it.
    pub fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Mutex<Status>) -> T + Send + 'static,
    ) -> Result<T, Trouble> {
        let (done, result) = mpsc::channel();
        let _ = self.jobs.send(Box::new(move |status| {
            let value = job(status);
            Box::new(move || drop(done.send(value)))
        }));
        result.recv().map_err(|_| {
            let help = "read the chip to see what it holds; the history has its backup";
            Trouble::new("internal", "edidforge has met a fault of its own", help)
        })
    }
}

fn attend(status: &Mutex<Status>, queue: &Receiver<Job>) {
    let mut watcher = Watcher::new(status);
    loop {
        match queue.recv_timeout(POLL) {
            Ok(job) => {
                watcher.observe(false);
                watcher.release();
                lock(status).is_working = true;
                let finish = catch_unwind(AssertUnwindSafe(|| job(status)));
                watcher.observe(true);
                lock(status).is_working = false;
                finish.into_iter().for_each(|finish| finish());
            }
            Err(RecvTimeoutError::Timeout) if lock(status).wanted.is_stale() => watcher.release(),
            Err(RecvTimeoutError::Timeout) => watcher.observe(false),
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
