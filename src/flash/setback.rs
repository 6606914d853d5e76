//! A write that has gone wrong, before it is known what state the chip ends in.

use super::error::Cause;
use crate::bus::{self, ErrorKind};
use crate::eeprom::WriteError;

pub(super) enum Setback {
    /// What the chip held after the write, and so what there is to undo.
    Seen(Cause, Vec<u8>),
    /// Nothing more may be written: the chip was lost, and what answers next may be another one.
    Lost(Cause),
    /// The chip is of a kind on which nothing that was sent has any effect.
    Harmless(bus::Error),
    /// The chip is of another kind, took one byte, and has its own back.
    Undone,
}

impl From<bus::Error> for Setback {
    fn from(error: bus::Error) -> Self {
        Self::Lost(cause_of(error.into()))
    }
}

fn cause_of(error: WriteError) -> Cause {
    match error {
        WriteError::Rejected => Cause::WriteProtectNack,
        WriteError::Bus(error) => match error.kind() {
            ErrorKind::NoChip => Cause::LostContact,
            ErrorKind::Gpio => Cause::WriteProtectPin,
            ErrorKind::Adapter => Cause::AdapterLost,
            ErrorKind::DataLineLow => Cause::DataLineLow,
            _ => Cause::Garbled,
        },
    }
}

/// Why a write stopped early, if it did and the chip is still there.
pub(super) fn stopped_by(written: Result<(), WriteError>) -> Result<Option<Cause>, Setback> {
    match written.err().map(cause_of) {
        Some(cause @ (Cause::LostContact | Cause::AdapterLost | Cause::DataLineLow)) => {
            Err(Setback::Lost(cause))
        }
        stopped => Ok(stopped),
    }
}
