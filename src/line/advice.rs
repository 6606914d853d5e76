//! What an operator should do next, in one plain sentence.

use super::facts::DOES_NOT_FIT;
use super::prepare::HOOK_REFUSED;
use super::rules::{
    CONFLICT, LABEL_USED, NOT_ACCEPTED, NOT_RECORDED, OTHER_PRODUCT, SERIAL_TAKEN, UNFINISHED,
    WRONG_LABEL, WRONG_PANEL,
};
use crate::ledger::{Hint, Record, Tally, Verdict};

/// True if the panel is untouched and only its label is in doubt, so that it may be scanned again.
pub(super) fn wants_another_scan(record: &Record) -> bool {
    record.attempt.barcode.is_some()
        && record.attempt.tally == Tally::Slip
        && matches!(record.ending.cause.as_deref(), Some(WRONG_LABEL | LABEL_USED | WRONG_PANEL))
}

/// `is_in` is false once the panel has been taken out.
pub(crate) fn advice(record: &Record, is_in: bool) -> String {
    let detail = record.ending.detail.as_deref().unwrap_or_default();
    let hint = record.ending.hint;
    let sentence = match (record.ending.verdict, record.ending.cause.as_deref().unwrap_or_default())
    {
        (Verdict::Pass, _) if record.attempt.tally == Tally::Revisit => {
            "Already done. Take it out."
        }
        (Verdict::Pass, _) if record.attempt.rework => "Rework. Take it out.",
        (Verdict::Pass, _) => "Take it out.",
        (Verdict::Fail, WRONG_LABEL) if hint == Some(Hint::CapsLock) => {
            "Caps Lock is on. Turn it off and scan again."
        }
        (Verdict::Fail, WRONG_LABEL) if hint == Some(Hint::KeyboardLayout) => {
            "Wrong keyboard layout. Call the engineer."
        }
        (Verdict::Fail, WRONG_LABEL) => "Wrong label. Scan THIS panel again, or take it out.",
        (Verdict::Fail, LABEL_USED) => "Label already used. Scan THIS panel, or take it out.",
        (Verdict::Fail, WRONG_PANEL) => "Label and panel do not match. Set it aside.",
        (Verdict::Fail, SERIAL_TAKEN) => "Its number is in use. Set it aside.",
        (Verdict::Fail, CONFLICT) => "Passed twice. Set it aside. Call the engineer.",
        (Verdict::Fail, OTHER_PRODUCT) => "Finished as another product. Take it out.",
        (Verdict::Fail, NOT_ACCEPTED) => "Not a panel for this job. Take it out.",
        (Verdict::Fail, UNFINISHED) => "Not a finished panel of this product. Set it aside.",
        (Verdict::Fail, NOT_RECORDED) => "No record of a PASS. Set it aside.",
        (Verdict::Fail, DOES_NOT_FIT) => "Its data does not fit. Call the engineer.",
        (_, "data-line-low") => "Short circuit. Take it out; if this stays, call the engineer.",
        (Verdict::Fail, HOOK_REFUSED) => return format!("Set it aside: {detail}"),
        (Verdict::Fail, "unstable-read") if hint == Some(Hint::KeepsChanging) => {
            "Its data keeps changing. Call the engineer."
        }
        (
            Verdict::Fail,
            "no-chip" | "lost-contact" | "unstable-read" | "garbled" | "chip-changed",
        ) => {
            if is_in {
                "Bad contact. Unplug it and try once more."
            } else {
                "That panel is not done. Plug it in again."
            }
        }
        (Verdict::Fail, "write-protect-silent" | "write-protect-nack") => {
            "Chip is locked. Set it aside."
        }
        (Verdict::Fail, "foreign-data") => "Chip holds other data. Set it aside.",
        (Verdict::Fail, "partly-taken") => "Chip is partly locked. Set it aside.",
        (Verdict::Fail, "memory-module" | "chip-too-small" | "wrong-chip") => {
            "Wrong kind of chip. Set it aside."
        }
        (Verdict::Fail, _) => "Faulty chip. Set it aside.",
        (Verdict::Error | Verdict::Interrupted, _) => {
            "Station fault; panel not done. Call the engineer."
        }
    };
    sentence.into()
}
