//! Why a bus or its chip cannot be used.

use std::fmt::Display;
use std::fs::TryLockError;

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No adapter, or more than one, has that name.
    NoSuchBus,
    /// The adapter exists, but the i2c-dev module is not loaded.
    NoI2cDev,
    /// This user may not open the device.
    Permission,
    /// Another process owns the bus.
    Busy,
    /// The adapter is gone, broken, or capable of no usable transfer.
    Adapter,
    /// No chip answers.
    NoChip,
    /// The chip answers, but no two reads of it agree.
    Unstable,
    /// The write-protect line cannot be driven.
    Gpio,
    /// An address or page size is out of range.
    Setting,
    /// Guard: the bus is the mainboard's SMBus.
    Smbus,
    /// Guard: the bus is a graphics card's, and leads to no connector.
    GpuBus,
    /// Guard: a kernel driver holds the address.
    DriverBound,
    /// Guard: the chip is not of the kind that was named.
    WrongChip,
    /// The data line is held low, so that everything reads as 0x00.
    DataLineLow,
}

impl ErrorKind {
    /// A stable name for scripts and records.
    pub fn code(self) -> &'static str {
        match self {
            Self::NoSuchBus => "no-such-bus",
            Self::NoI2cDev => "no-i2c-dev",
            Self::Permission => "permission",
            Self::Busy => "bus-busy",
            Self::Adapter => "adapter",
            Self::NoChip => "no-chip",
            Self::Unstable => "unstable-read",
            Self::DataLineLow => "data-line-low",
            Self::Gpio => "gpio",
            Self::Setting => "usage",
            Self::Smbus => "mainboard-smbus",
            Self::GpuBus => "gpu-bus",
            Self::WrongChip => "wrong-chip",
            Self::DriverBound => "driver-bound",
        }
    }
}

/// A bus or chip that cannot be used. Nothing has been written.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: String,
    /// The reads differ because a byte of the chip does, whatever the contact.
    pub(crate) keeps_changing: bool,
}

impl Error {
    pub(crate) fn new(
        kind: ErrorKind,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self { kind, message: message.into(), help: help.into(), keeps_changing: false }
    }

    /// What kind of trouble it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The next step, for a person.
    pub fn help(&self) -> &str {
        &self.help
    }
}

/// Why the lock that gives one process the bus was not to be had.
pub(super) fn not_locked(bus: impl Display, why: TryLockError) -> Error {
    match why {
        TryLockError::WouldBlock => Error::new(
            ErrorKind::Busy,
            format!("{bus} is in use by another process"),
            "wait for the other flash to end, or stop the station or the workbench that has this bus",
        ),
        TryLockError::Error(error) => Error::new(
            ErrorKind::Adapter,
            format!("cannot lock {bus}: {error}"),
            "use a file system that has locks",
        ),
    }
}
