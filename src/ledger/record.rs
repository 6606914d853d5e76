//! What is recorded of an attempt, and the one set of field names that every export uses.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde_json::{Value, json};

use crate::bus::SIM_PREFIX;
use crate::edid::Fingerprint;
use crate::os::process;
use crate::text;

/// Each ledger has this many record numbers in the plant. So a number below it is a local one, and
/// a local record can name another station's as its unit.
pub(crate) const IDS_PER_LEDGER: i64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Verdict {
    /// The image was read back from the chip
    Pass,
    /// The unit is at fault
    Fail,
    /// The station is at fault
    Error,
    /// The attempt began and has no verdict
    #[default]
    Interrupted,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Error => "error",
            Self::Interrupted => "interrupted",
        }
    }
}

/// What an attempt means for the count of units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tally {
    #[default]
    Counts = 0,
    /// A finished unit was plugged in again, or restored.
    Revisit = 1,
    /// The wrong label or panel was offered, and no unit was worked on.
    Slip = 2,
}

impl Tally {
    pub(crate) fn from_code(code: i64) -> Self {
        match code {
            0 => Self::Counts,
            1 => Self::Revisit,
            _ => Self::Slip,
        }
    }
}

/// What is known before the first write.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attempt {
    pub time: Timestamp,
    /// `line`, `audit`, `flash` or `restore`.
    pub command: String,
    pub station: String,
    pub operator: String,
    pub slot: Option<u32>,
    pub bus: String,
    pub address: u8,
    pub barcode: Option<String>,
    pub serial: Option<u32>,
    /// This attempt drew its serial from a job's counter.
    pub counted: bool,
    pub rework: bool,
    pub panel: Option<String>,
    pub variant: Option<String>,
    pub image: Option<Vec<u8>>,
    pub before: Option<Vec<u8>>,
    /// The backup file, if there is one.
    pub backup: Option<String>,
    /// The work order.
    pub order: Option<String>,
    /// The first attempt on this unit, unless this is it.
    pub unit: Option<i64>,
    pub tally: Tally,
    /// The fingerprint of the image before anything of the unit's went into it.
    pub product: Option<u32>,
    /// The text of each `[stamp]` key.
    pub stamps: BTreeMap<String, String>,
    /// Those stamps, or serial descriptors, that no other unit may share.
    pub identities: BTreeMap<String, String>,
    /// The process that made the attempt.
    pub runner: Option<String>,
    /// When it began, counted from the start of the computer.
    pub uptime_ms: Option<i64>,
    /// The token of its claim in the plant.
    pub claim: Option<String>,
    /// Tells a stored record from the one that a copy of the ledger has in its place.
    pub nonce: Option<i64>,
    /// Its time by the plant's clock, which orders the records of all stations.
    pub plant_ms: Option<i64>,
    /// How many passes of its label the rules knew of.
    pub known_passes: Option<u32>,
    /// It writes over what might be another station's product, without the job having asked for that.
    pub blind: Option<bool>,
    /// Storing it also queues it for the station's `after` hook.
    pub for_hook: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ending {
    pub verdict: Verdict,
    pub cause: Option<String>,
    pub detail: Option<String>,
    /// `verified`, or the code of a chip's state after a failure.
    pub chip: Option<String>,
    pub after: Option<Vec<u8>>,
    pub duration_ms: Option<u32>,
    /// The write stopped before all of it was sent, so no chip holds the image by this attempt.
    pub partial: bool,
    /// Not stored: it is for the operator who is there.
    pub hint: Option<Hint>,
}

/// Something behind a cause that calls for another next step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hint {
    CapsLock,
    KeyboardLayout,
    /// A byte differs from read to read, and not for a bad contact.
    KeepsChanging,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// `None` only for an attempt that the ledger failed to store.
    pub id: Option<i64>,
    pub attempt: Attempt,
    pub ending: Ending,
    /// Its unit has had a verdict before, from programming or, if this is one, from an audit.
    pub is_retry: bool,
}

impl Record {
    /// Starts the name by which `restore` finds a record's old bytes.
    pub const BACKUP_PREFIX: &str = "ledger:";
    /// Starts the `panel` of an image that was read from another panel, which holds it too.
    pub const COPY_PREFIX: &str = "another panel on ";

    /// What to give `restore` for this record's old bytes, if it has any.
    pub fn backup_name(&self) -> Option<String> {
        let id = self.id.filter(|_| self.attempt.before.is_some())?;
        Some(format!("{}{id}", Self::BACKUP_PREFIX))
    }

    /// The unit, by the record of its first attempt.
    pub fn unit(&self) -> Option<i64> {
        self.attempt.unit.or(self.id).filter(|_| self.attempt.tally != Tally::Slip)
    }

    /// True if it came from the plant, and not from this ledger.
    pub fn is_foreign(&self) -> bool {
        self.id >= Some(IDS_PER_LEDGER)
    }

    pub fn passed(&self) -> bool {
        self.ending.verdict == Verdict::Pass
    }

    /// How long ago it began, if that is known whatever the clock has done.
    pub fn age_ms(&self) -> Option<i64> {
        let Attempt { runner, uptime_ms, .. } = &self.attempt;
        runner
            .as_deref()?
            .ends_with(process::boot())
            .then_some(process::uptime().as_millis() as i64 - (*uptime_ms)?)
    }

    /// True if its verdict is still to come.
    pub fn is_running(&self) -> bool {
        self.ending.verdict == Verdict::Interrupted
            && self.attempt.runner.as_deref().is_some_and(process::is_alive)
    }

    /// True if `chip` starts with this attempt's image.
    pub fn is_on(&self, chip: &[u8]) -> bool {
        self.attempt.image.as_deref().is_some_and(|image| chip.starts_with(image))
    }

    /// True if its image was not on the chip already.
    pub fn wrote(&self) -> bool {
        self.attempt.image.is_some()
            && !self.attempt.before.as_deref().is_some_and(|before| self.is_on(before))
    }

    /// True if the chip was left in a state that nobody has read as old or new.
    pub fn is_unsettled(&self) -> bool {
        matches!(self.ending.chip.as_deref(), None | Some("unknown" | "incomplete"))
    }

    pub fn is_simulated(&self) -> bool {
        self.attempt.bus.starts_with(SIM_PREFIX)
    }

    pub fn crc32(&self) -> Option<String> {
        self.attempt.image.as_deref().map(|image| Fingerprint::of(image).to_string())
    }

    /// The fields of an export, in order.
    pub fn fields(&self) -> Vec<(&'static str, Value)> {
        let Self { id, attempt: a, ending: e, .. } = self;
        let hex =
            |bytes: &Option<Vec<u8>>| json!(bytes.as_deref().map(|bytes| text::hex(bytes, "")));
        vec![
            ("id", json!(id)),
            ("time", json!(format!("{:.3}", a.time))),
            ("result", json!(e.verdict.name())),
            ("serial", json!(a.serial)),
            ("barcode", json!(a.barcode)),
            ("station", json!(a.station)),
            ("operator", json!(a.operator)),
            ("command", json!(a.command)),
            ("slot", json!(a.slot)),
            ("bus", json!(a.bus)),
            ("address", json!(a.address)),
            ("simulated", json!(self.is_simulated())),
            ("panel", json!(a.panel)),
            ("variant", json!(a.variant)),
            ("crc32", json!(self.crc32())),
            ("rework", json!(a.rework)),
            ("cause", json!(e.cause)),
            ("detail", json!(e.detail)),
            ("chip", json!(e.chip)),
            ("duration_ms", json!(e.duration_ms)),
            ("backup", json!(a.backup.clone().or_else(|| self.backup_name()))),
            ("before", hex(&a.before)),
            ("image", hex(&a.image)),
            ("after", hex(&e.after)),
            ("order", json!(a.order)),
            ("unit", json!(self.unit())),
            ("stamps", json!(Some(&a.stamps).filter(|stamps| !stamps.is_empty()))),
        ]
    }

    pub fn field_names() -> Vec<&'static str> {
        Self::default().fields().into_iter().map(|(name, _)| name).collect()
    }

    pub fn to_json(&self) -> Value {
        Value::Object(
            self.fields().into_iter().map(|(name, value)| (name.to_owned(), value)).collect(),
        )
    }
}
