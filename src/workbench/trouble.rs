//! What went wrong and what to do next, as the page shows it.

use serde::Serialize;
use serde_json::Value;

use super::wording::{all_plain, plain};
use crate::report::donors::match_line;
use crate::{bus, donors, flash, ledger, source};

/// The causes for which the pin table is worth a look.
const WIRING: [&str; 5] = ["no-chip", "unstable-read", "data-line-low", "garbled", "lost-contact"];

/// A guard that a tick lifts: the code of its refusal, and what the tick says.
pub(super) const GUARDS: [(&str, &str); 7] = [
    ("mainboard-smbus", "Use the mainboard's SMBus all the same"),
    ("gpu-bus", "Use this graphics card's bus all the same"),
    ("invalid-image", "Write the image with its errors"),
    ("memory-module", "Overwrite the memory module's SPD"),
    ("foreign-data", "Overwrite the other data"),
    (OTHER_PANEL, "Copy the earlier panel's image onto this one"),
    (OTHER_BACKUP, "Put the backup onto this panel all the same"),
];
pub(super) const OTHER_BACKUP: &str = "other-backup";
pub(super) const OTHER_PANEL: &str = "other-panel";

pub(super) type Answer = Result<Value, Trouble>;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Trouble {
    pub code: &'static str,
    pub message: String,
    pub help: String,
    pub details: Vec<String>,
    wiring: bool,
    /// What the tick that lifts it says.
    pub tick: Option<&'static str>,
}

impl Trouble {
    pub fn new(code: &'static str, message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        Self {
            code,
            message: plain(message.as_ref()),
            help: plain(help.as_ref()),
            details: Vec::new(),
            wiring: WIRING.contains(&code),
            tick: GUARDS.iter().find(|guard| guard.0 == code).map(|guard| guard.1),
        }
    }

    pub fn input(message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        Self::new("bad-input", message, help)
    }
}

impl From<flash::Error> for Trouble {
    fn from(error: flash::Error) -> Self {
        Self::new(error.code(), error.to_string(), error.help())
    }
}

impl From<bus::Error> for Trouble {
    fn from(error: bus::Error) -> Self {
        flash::Error::Bus(error).into()
    }
}

impl From<donors::Error> for Trouble {
    fn from(error: donors::Error) -> Self {
        Self::new(donors::Error::CODE, error.to_string(), donors::Error::HELP)
    }
}

impl From<ledger::Error> for Trouble {
    fn from(error: ledger::Error) -> Self {
        Self::new(ledger::Error::CODE, error.to_string(), ledger::Error::HELP)
    }
}

impl From<source::Error> for Trouble {
    fn from(error: source::Error) -> Self {
        let mut problems = error.problems().into_iter();
        let (message, help) = problems.next().unwrap_or_default();
        let details: Vec<String> = match &error {
            source::Error::Unmended { nearest, .. } => {
                nearest.iter().map(|row| format!("near: {}", match_line(row))).collect()
            }
            _ => problems.map(|(message, help)| format!("{message}; {help}")).collect(),
        };
        Self { details: all_plain(&details), ..Self::input(message, help) }
    }
}
