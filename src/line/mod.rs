//! The production station: a job, its slots running in parallel, and the scans between them.
//! It has no screen of its own; a front end polls it.

mod advice;
mod error;
mod job;
mod keys;
mod label;
mod recipe;
mod scan;
mod serial;
mod slot;
mod state;
mod station;
mod unit;

pub(crate) use advice::advice;
pub(crate) use error::Error;
pub(crate) use job::{Job, MAX_SLOTS, SCHEMA, Start};
pub(crate) use keys::KEYS;
pub(crate) use label::MAX_LABEL_BYTES;
pub(crate) use state::{Event, Phase};
pub(crate) use station::Station;
