//! The production station: a job, its slots running in parallel, and the scans between them.
//! It has no screen of its own; a front end polls it.

mod advice;
mod bench;
mod error;
mod facts;
mod hooks;
mod outage;
mod outset;
mod prepare;
mod reporter;
mod rules;
mod scanner;
mod slot;
mod state;
mod station;
#[cfg(test)]
mod tests;
mod unit;
mod watch;

pub(crate) use advice::advice;
pub(crate) use bench::{Shift, targets};
pub(crate) use error::Error;
pub(crate) use outage::Outage;
pub(crate) use scanner::{ETX, Keyed, Scanner};
pub(crate) use state::{Event, Phase};
pub(crate) use station::Station;
pub(crate) use watch::Seen;
