//! The production station: a job, its slots running in parallel, and the scans between them.
//! It has no screen of its own; a front end polls it.

mod advice;
mod bench;
mod error;
mod facts;
mod hooks;
mod job;
mod keyboard;
mod keys;
mod label;
mod marking;
mod plant;
mod recipe;
mod rules;
mod scan;
mod scanner;
mod slot;
mod state;
mod station;
mod template;
#[cfg(test)]
mod tests;
mod unit;

pub(crate) use advice::advice;
pub(crate) use bench::Shift;
pub(crate) use error::Error;
pub(crate) use job::{Job, MAX_SLOTS, SCHEMA, Start};
pub(crate) use keys::KEYS;
pub(crate) use label::MAX_LABEL_BYTES;
pub(crate) use plant::Outage;
pub(crate) use scanner::{ETX, Keyed, Scanner};
pub(crate) use state::{Event, Phase};
pub(crate) use station::Station;
