//! Which serial number a unit gets. This runs inside the transaction that records the attempt.

use std::ops::RangeInclusive;

use super::error::Error;
use super::label::Order;
use crate::edid::Image;
use crate::ledger::{Filter, Ledger, Record, Verdict};

pub(super) const WRONG_PANEL: &str = "wrong-panel";
pub(super) const SERIAL_TAKEN: &str = "serial-taken";

pub(super) enum Decision {
    Give {
        serial: Option<u32>,
        counted: bool,
        rework: bool,
    },
    /// A cause, and its details.
    Refuse(&'static str, String),
}

pub(super) fn decide(
    ledger: &Ledger,
    range: Option<&RangeInclusive<u32>>,
    order: &Order,
    chip: &[u8],
) -> Result<Decision, Error> {
    let with_serial = |serial| ledger.find(&Filter { serial: Some(serial), ..Filter::default() });
    let mut history = match &order.barcode {
        Some(barcode) => {
            ledger.find(&Filter { barcode: Some(barcode.clone()), ..Filter::default() })?
        }
        None => Vec::new(),
    };
    // A label that was only ever rejected has not been worked on.
    history.retain(|record| record.attempt.image.is_some());
    let seen_before = !history.is_empty();
    if range.is_none() && order.serial.is_none() {
        return Ok(Decision::Give { serial: None, counted: false, rework: seen_before });
    }

    // A chip that holds, byte for byte, what passed earlier is that same unit.
    let is_this_chip = |record: &Record| {
        let held = record.attempt.image.as_deref().is_some_and(|image| chip.starts_with(image));
        held && record.attempt.command == "line" && record.ending.verdict == Verdict::Pass
    };
    let on_chip = Image::from_memory(chip).map_or(0, |image| image.serial());
    let holders: Vec<Record> = with_serial(on_chip)?.into_iter().filter(is_this_chip).collect();
    let labelled = holders.iter().find_map(|record| record.attempt.barcode.as_ref());
    let has_other_label =
        labelled.is_some() && order.barcode.is_some() && labelled != order.barcode.as_ref();
    let of_label =
        order.serial.or_else(|| history.iter().rev().find_map(|record| record.attempt.serial));

    Ok(match (holders.first(), of_label) {
        (Some(_), _) if has_other_label || of_label.is_some_and(|serial| serial != on_chip) => {
            let label =
                labelled.map(|label| format!(", with the label {label}")).unwrap_or_default();
            Decision::Refuse(
                WRONG_PANEL,
                format!("this panel has already passed as serial {on_chip}{label}"),
            )
        }
        (Some(_), _) => Decision::Give { serial: Some(on_chip), counted: false, rework: true },
        (None, Some(serial)) => {
            let is_own = history.iter().any(|record| record.attempt.serial == Some(serial));
            // A manual flash takes a serial only by passing, and not from the chip that has it.
            let takes_it = |record: &Record| {
                record.attempt.command == "line"
                    || record.ending.verdict == Verdict::Pass && on_chip != serial
            };
            if !is_own && with_serial(serial)?.iter().any(takes_it) {
                Decision::Refuse(
                    SERIAL_TAKEN,
                    format!("serial {serial} already belongs to another unit"),
                )
            } else {
                Decision::Give { serial: Some(serial), counted: false, rework: seen_before }
            }
        }
        (None, None) => {
            let next = range.map(|range| {
                ledger.next_serial(range)?.ok_or_else(|| Error::SerialsUsedUp(range.clone()))
            });
            Decision::Give { serial: next.transpose()?, counted: true, rework: seen_before }
        }
    })
}
