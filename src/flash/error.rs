//! The ways in which a flash ends badly, each with the chip's state and a next step.

use std::{fmt, io};

use crate::edid::Finding;
use crate::eeprom::{Chip, FREE_THE_DATA_LINE};
use crate::{bus, os};

/// Why a flash did not succeed. Only after [`Error::Failed`] can the chip have changed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bus or the chip cannot be used.
    #[error(transparent)]
    Bus(#[from] bus::Error),
    /// A guard said no.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// The old contents could not be saved.
    #[error("the backup could not be saved: {0}")]
    Backup(io::Error),
    /// The write was tried and did not verify.
    #[error(transparent)]
    Failed(Box<Failure>),
}

impl Error {
    /// A stable name for scripts and records, such as `stuck-bit`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Bus(error) => error.kind().code(),
            Self::Refused(Refusal::InvalidImage(_)) => "invalid-image",
            Self::Refused(Refusal::TooLarge(_)) => "image-too-large",
            Self::Refused(Refusal::MemoryModule(_)) => "memory-module",
            Self::Refused(Refusal::ForeignData | Refusal::DataBehindEdid(_)) => "foreign-data",
            Self::Refused(Refusal::ChipChanged) => "chip-changed",
            Self::Backup(_) => "backup",
            Self::Failed(failure) => failure.cause.facts()[0],
        }
    }

    /// The next step, for a person.
    pub fn help(&self) -> &str {
        match self {
            Self::Bus(error) => error.help(),
            Self::Refused(Refusal::InvalidImage(_)) => {
                "`edidforge check` explains it, and --repair or --repair-from-donors may mend it; \
                 --allow-invalid-image writes it as it is"
            }
            Self::Refused(Refusal::TooLarge(_)) => {
                "if the panel's chip is that large, name it with --chip; do not drop a block to make \
                 it fit, since it may hold the panel's fastest mode"
            }
            Self::Refused(Refusal::MemoryModule(_)) => {
                "check the bus: overwriting it would stop that memory from working; --allow-spd \
                 lifts this guard"
            }
            Self::Refused(Refusal::ForeignData) => {
                "check the bus and address, and look with `edidforge read`; --allow-foreign-data \
                 lifts this guard"
            }
            Self::Refused(Refusal::DataBehindEdid(_)) => {
                "it may be the panel's own settings or firmware: check that the image is for this \
                 panel, and look with `edidforge read`; --allow-foreign-data lifts this guard"
            }
            Self::Refused(Refusal::ChipChanged) => {
                "check which panel is plugged in, then flash again"
            }
            Self::Backup(_) => "free some space, or give a writable --state-dir",
            Self::Failed(failure) if failure.on_display && failure.cause.is_write_protect() => {
                "a monitor may unlock its EDID in its service menu. Otherwise pull the chip's WP \
                 pin (pin 7) to ground; on a 24LC21 it must be high. Some displays have no chip, \
                 and take no write at all. An override needs no write: see 'Try before you \
                 flash' in the repair guide"
            }
            Self::Failed(failure) => failure.cause.facts()[2],
        }
    }

    /// What the chip holds now.
    pub fn chip_state(&self) -> ChipState {
        if let Self::Failed(failure) = self { failure.state } else { ChipState::Unchanged }
    }
}

/// A guard's objection.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The image has these errors.
    #[error("the image is invalid: {}", .0.iter().map(|f| f.message.as_str()).collect::<Vec<_>>().join("; "))]
    InvalidImage(Vec<Finding>),
    /// The image has this many bytes, more than the chip holds.
    #[error("the image has {0} bytes, more than the chip holds: {room}", room = room_for(*.0))]
    TooLarge(usize),
    /// The chip holds the SPD of a memory module of this type.
    #[error("the chip holds a {0} memory module's SPD, not an EDID")]
    MemoryModule(&'static str),
    /// The chip holds data that is neither erased nor any kind of EDID.
    #[error("the chip holds data that is no EDID")]
    ForeignData,
    /// The image is longer than the chip's EDID, and the block at this offset holds other data.
    #[error(
        "the image would overwrite other data behind the chip's EDID, in the block at 0x{0:02X}"
    )]
    DataBehindEdid(usize),
    /// The chip no longer holds what it held when the plan was made.
    #[error("the chip's contents changed before the write, as if the panel had been swapped")]
    ChipChanged,
}

fn room_for(len: usize) -> String {
    Chip::holding(len)
        .map_or("no chip has room".into(), |chip| format!("it takes --chip {chip} or larger"))
}

/// What a chip holds after a failure. Every state but `Unknown` has been read from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChipState {
    /// Its old contents; nothing changed.
    Unchanged,
    /// Its old contents, which were written back.
    RolledBack,
    /// Neither the old contents nor the image.
    Incomplete,
    /// It can no longer be read.
    Unknown,
}

impl ChipState {
    /// A stable name for scripts and records.
    pub fn code(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::RolledBack => "rolled-back",
            Self::Incomplete => "incomplete",
            Self::Unknown => "unknown",
        }
    }

    /// True if the chip holds exactly what it held before.
    pub fn is_as_before(self) -> bool {
        matches!(self, Self::Unchanged | Self::RolledBack)
    }
}

impl fmt::Display for ChipState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unchanged => "unchanged: it holds its old contents",
            Self::RolledBack => "rolled back: it holds its old contents again, verified",
            Self::Incomplete => "INCOMPLETE: it holds neither its old contents nor the image",
            Self::Unknown => "UNKNOWN: it may be half-written",
        })
    }
}

/// The likely reason for a failed write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The chip acknowledges data and drops it.
    WriteProtectSilent,
    /// The chip answers, but refuses data.
    WriteProtectNack,
    /// The pin that unlocks the chip could not be driven.
    WriteProtectPin,
    /// A few bytes keep coming back wrong.
    StuckBit,
    /// The chip is smaller than the image.
    ChipTooSmall,
    /// The chip stopped answering.
    LostContact,
    /// The adapter was unplugged.
    AdapterLost,
    /// Many bytes come back wrong, or differently each time.
    Garbled,
    /// The chip is not of the kind that was named, which only a write could show.
    WrongChip,
    /// Nothing showed that a chip is there, on an adapter that hides missing acknowledges.
    NoAnswer,
    /// The data line was held low.
    DataLineLow,
    /// The chip took some bytes, and ignored or refused others.
    PartlyTaken,
}

impl Cause {
    pub(super) fn is_write_protect(self) -> bool {
        matches!(self, Self::WriteProtectSilent | Self::WriteProtectNack)
    }

    /// The code, what happened, and the next step.
    fn facts(self) -> [&'static str; 3] {
        const UNLOCK: &str = concat!(
            "pull the chip's WP pin (pin 7) to ground",
            os::advice::or_by_gpio!(),
            ". If it is marked 24LC21, pin 7 must be high instead, so give --chip 24lc21. If it is \
             blank and marked 24C32 or 24C64, name that with --chip. If it stays locked, an \
             override needs no write: see 'Try before you flash' in the repair guide"
        );
        match self {
            Self::WriteProtectSilent => [
                "write-protect-silent",
                "the chip is write-protected: it acknowledges the data and ignores it",
                UNLOCK,
            ],
            Self::WriteProtectNack => [
                "write-protect-nack",
                "the chip is write-protected: it answers, but refuses the data (NACK)",
                UNLOCK,
            ],
            Self::WriteProtectPin => {
                ["gpio", "the write-protect line could not be driven", "check the GPIO line"]
            }
            Self::PartlyTaken => [
                "partly-taken",
                "the chip took some of the bytes and not the rest, even one at a time",
                "on some chips pin 7 locks only a part, so check that it is firmly at ground; \
                 otherwise try another adapter",
            ],
            Self::StuckBit => [
                "stuck-bit",
                "the chip has a stuck bit",
                "it is worn or faulty; replace the chip or the panel",
            ],
            Self::ChipTooSmall => [
                "chip-too-small",
                "the chip is too small for the image",
                "check its marking against --chip, and fit a larger one; do not drop a block to \
                 make the image fit, since it may hold the panel's fastest mode",
            ],
            Self::WrongChip => [
                "wrong-chip",
                "the chip takes one-byte addresses, so it is no 24C32 or 24C64",
                "leave --chip out for a 24C02, or give the 24c01 to 24c16 that is marked on it",
            ],
            Self::NoAnswer => [
                "no-chip",
                "no panel, or a blank chip that takes no write: this adapter does not report \
                 whether a chip answers, and every byte still reads 0xFF",
                "check that a panel is plugged in; if it is, its chip is write-protected, or is a \
                 24C32 or 24C64 that needs --chip",
            ],
            Self::LostContact => [
                "lost-contact",
                "the panel stopped answering during the write",
                "reseat the cable, then flash again",
            ],
            Self::DataLineLow => [
                "data-line-low",
                "the data line (SDA) was held low during the write",
                FREE_THE_DATA_LINE,
            ],
            Self::AdapterLost => [
                "adapter",
                "the adapter went away during the write",
                "plug it in again, then flash again",
            ],
            Self::Garbled => [
                "garbled",
                "the chip does not read back as written",
                "check the cable, the pull-up resistors and the 3.3 V supply, and that --chip \
                 names the chip by its marking",
            ],
        }
    }
}

/// One byte that is not what the image has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// From the start of the chip.
    pub offset: usize,
    /// The image's byte.
    pub expected: u8,
    /// The chip's byte.
    pub found: u8,
}

impl Mismatch {
    pub(crate) fn between(image: &[u8], chip: &[u8]) -> Vec<Self> {
        let pairs = image.iter().zip(chip).enumerate();
        let all = pairs.map(|(offset, (&expected, &found))| Self { offset, expected, found });
        all.filter(|byte| byte.expected != byte.found).collect()
    }
}

/// A write that did not verify.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .cause.facts()[1])]
#[non_exhaustive]
pub struct Failure {
    /// The likely reason.
    pub cause: Cause,
    /// What the chip holds now.
    pub state: ChipState,
    /// The wrong bytes, as read before any rollback. Empty if the chip could not be read.
    pub mismatches: Vec<Mismatch>,
    /// The chip's bytes now, unless its state is unknown.
    pub after: Option<Vec<u8>>,
    /// Some of the image was never sent.
    pub(crate) partial: bool,
    pub(super) on_display: bool,
}
