//! The production station: a job, its slots running in parallel, and the scans between them.
//! It has no screen of its own; a front end polls it.

mod advice;
mod job;
mod label;
mod recipe;
mod scan;
mod serial;
mod slot;
mod station;
mod unit;

pub(crate) use advice::advice;
pub(crate) use job::{Job, KEYS, MAX_SLOTS, SCHEMA, Start};
pub(crate) use label::MAX_LABEL_BYTES;
pub(crate) use slot::Phase;
pub(crate) use station::{Event, Station};

use crate::{bus, ledger};

/// Why a station cannot start or go on.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Bus(#[from] bus::Error),
    #[error(transparent)]
    Ledger(#[from] ledger::Error),
    #[error("the serial numbers {} to {} are used up", .0.start(), .0.end())]
    SerialsUsedUp(std::ops::RangeInclusive<u32>),
}

impl Error {
    pub fn code(&self) -> &'static str {
        match self {
            Self::Bus(error) => error.kind().code(),
            Self::Ledger(_) => ledger::Error::CODE,
            Self::SerialsUsedUp(_) => "serials-used-up",
        }
    }

    pub fn help(&self) -> &str {
        match self {
            Self::Bus(error) => error.help(),
            Self::Ledger(_) => ledger::Error::HELP,
            Self::SerialsUsedUp(_) => "give the job's [serial] a new range",
        }
    }
}
