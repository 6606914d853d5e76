//! Why a station cannot start or go on.

use crate::{bus, ledger, plant};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Bus(#[from] bus::Error),
    #[error(transparent)]
    Ledger(#[from] ledger::Error),
    #[error(transparent)]
    Plant(#[from] plant::Error),
    #[error("the job has no [plant], but other stations share its serial numbers")]
    SharedSerials,
    #[error("two slots of the job are on {0}")]
    SharedBus(String),
    #[error("the serial numbers {} to {} are used up", .0.start(), .0.end())]
    SerialsUsedUp(std::ops::RangeInclusive<u32>),
}

impl Error {
    pub fn code(&self) -> &'static str {
        match self {
            Self::Bus(error) => error.kind().code(),
            Self::Ledger(_) => ledger::Error::CODE,
            Self::Plant(_) => plant::Error::CODE,
            Self::SharedBus(_) | Self::SharedSerials => "bad-input",
            Self::SerialsUsedUp(_) => "serials-used-up",
        }
    }

    pub fn help(&self) -> &str {
        match self {
            Self::Bus(error) => error.help(),
            Self::Ledger(_) => ledger::Error::HELP,
            Self::Plant(error) => error.help,
            Self::SharedSerials => {
                "put [plant] back, with offline = \"continue\" if need be; or give [serial] a range of its own"
            }
            Self::SharedBus(_) => "give each slot its own bus",
            Self::SerialsUsedUp(_) => "give the job's [serial] a new range",
        }
    }
}
