//! What an operator should do next, in one plain sentence.

use super::serial::{SERIAL_TAKEN, WRONG_PANEL};
use super::unit::WRONG_LABEL;
use crate::ledger::{Record, Verdict};

pub(crate) fn advice(record: &Record) -> &'static str {
    match (record.ending.verdict, record.ending.cause.as_deref().unwrap_or_default()) {
        (Verdict::Pass, _) => "Take it out.",
        (Verdict::Fail, WRONG_LABEL) => "Wrong label. Scan again, or set it aside.",
        (Verdict::Fail, WRONG_PANEL) => "Passed before under another label. Set it aside.",
        (Verdict::Fail, SERIAL_TAKEN) => "Its number is in use. Set it aside.",
        (
            Verdict::Fail,
            "no-chip" | "lost-contact" | "unstable-read" | "garbled" | "chip-changed",
        ) => "Bad contact. Unplug it and try once more.",
        (Verdict::Fail, "write-protect-silent" | "write-protect-nack") => {
            "Chip is locked. Set it aside."
        }
        (Verdict::Fail, "memory-module" | "foreign-data" | "chip-too-small" | "wrong-chip") => {
            "Wrong kind of chip. Set it aside."
        }
        (Verdict::Fail, _) => "Faulty chip. Set it aside.",
        (Verdict::Error | Verdict::Interrupted, _) => {
            "Station fault; panel not done. Call the engineer."
        }
    }
}
