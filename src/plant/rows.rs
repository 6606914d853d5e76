//! A record as a row of the plant's table, and back.

use std::collections::BTreeMap;

use clap::ValueEnum;
use jiff::Timestamp;
use serde_json::{Value, json};

use super::connect::{Row, RowError};
use crate::ledger::{Attempt, Ending, Membership, Record, Tally, Verdict};
use crate::text;

/// What [`record`] takes, before the three columns of bytes and whether it is a retry.
pub(super) const COLUMNS: &str = "id, time_ms, command, station, operator, slot, bus, address, barcode, serial, \
    counted, rework, panel, variant, backup, work_order, unit, tally, product, stamps, result, cause, detail, \
    chip, duration_ms, partial, identities, plant_ms, known_passes";

/// PostgreSQL's text cannot hold a NUL, which a scanner may send. No two texts are stored alike.
pub(super) fn storable(text: &str) -> String {
    text.replace('␛', "␛␛").replace('␀', "␛␀").replace('\0', "␀")
}

fn restored(stored: &str) -> String {
    let mut chars = stored.chars();
    let next = || {
        chars.next().map(|c| match c {
            '␀' => '\0',
            '␛' => chars.next().unwrap_or(c),
            _ => c,
        })
    };
    std::iter::from_fn(next).collect()
}

/// As JSON, since that cannot hold a NUL there either.
fn texts(texts: &BTreeMap<String, String>) -> Value {
    let cleaned: BTreeMap<_, _> =
        texts.iter().map(|(key, text)| (storable(key), storable(text))).collect();
    json!((!texts.is_empty()).then(|| json!(cleaned).to_string()))
}

/// The row of a local record.
pub(super) fn row(record: &Record, own: &Membership) -> Value {
    let (a, e) = (&record.attempt, &record.ending);
    let in_plant = |id: Option<i64>| id.map(|id| own.in_plant(id));
    let bytes = |bytes: &Option<Vec<u8>>| {
        bytes.as_deref().map(|bytes| format!("\\x{}", text::hex(bytes, "")))
    };
    let mut row = json!({
        "id": in_plant(record.id), "time_ms": a.time.as_millisecond(), "command": a.command, "station": a.station,
        "operator": a.operator, "slot": a.slot, "bus": a.bus, "address": a.address, "barcode": a.barcode,
        "serial": a.serial, "counted": a.counted, "rework": a.rework, "panel": a.panel, "variant": a.variant,
        "backup": a.backup, "work_order": a.order,
        "unit": in_plant(a.unit), "tally": a.tally as u8, "product": a.product,
        "plant_ms": a.plant_ms, "nonce": a.nonce,
        "known_passes": a.known_passes, "blind": a.blind,
        "result": e.verdict.name(), "cause": e.cause, "detail": e.detail, "chip": e.chip,
        "duration_ms": e.duration_ms, "partial": e.partial, "crc32": record.crc32(),
        "image": bytes(&a.image), "before": bytes(&a.before), "after": bytes(&e.after),
    });
    for value in row.as_object_mut().into_iter().flat_map(|row| row.values_mut()) {
        if let Value::String(text) = value {
            *text = storable(text);
        }
    }
    (row["stamps"], row["identities"]) = (texts(&a.stamps), texts(&a.identities));
    row
}

pub(super) fn record(row: &Row) -> Result<Record, RowError> {
    let small = |at: usize| {
        row.try_get::<_, Option<i64>>(at)
            .map(|number| number.and_then(|number| u32::try_from(number).ok()))
    };
    let text = |at: usize| row.try_get::<_, Option<&str>>(at).map(|text| text.map(restored));
    let texts = |at: usize| {
        let json = row.try_get::<_, Option<&str>>(at)?.unwrap_or_default();
        let stored: BTreeMap<String, String> = serde_json::from_str(json).unwrap_or_default();
        Ok::<_, RowError>(
            stored.iter().map(|(key, text)| (restored(key), restored(text))).collect(),
        )
    };
    let attempt = Attempt {
        time: Timestamp::from_millisecond(row.try_get(1)?).unwrap_or_default(),
        command: row.try_get(2)?,
        station: row.try_get(3)?,
        operator: row.try_get(4)?,
        slot: small(5)?,
        bus: row.try_get(6)?,
        address: small(7)?.unwrap_or_default() as u8,
        barcode: text(8)?,
        serial: small(9)?,
        counted: row.try_get(10)?,
        rework: row.try_get(11)?,
        panel: row.try_get(12)?,
        variant: row.try_get(13)?,
        // Schema 1 has a record's name on its own station here, which means another record on any other.
        backup: row
            .try_get::<_, Option<String>>(14)?
            .filter(|name| !name.starts_with(Record::BACKUP_PREFIX)),
        order: row.try_get(15)?,
        unit: row.try_get(16)?,
        tally: Tally::from_code(row.try_get(17)?),
        product: small(18)?,
        stamps: texts(19)?,
        identities: texts(26)?,
        plant_ms: row.try_get(27)?,
        known_passes: small(28)?,
        image: row.try_get(29)?,
        before: row.try_get(30)?,
        ..Attempt::default()
    };
    let ending = Ending {
        verdict: Verdict::from_str(row.try_get(20)?, false).unwrap_or_default(),
        cause: row.try_get(21)?,
        detail: text(22)?,
        chip: row.try_get(23)?,
        duration_ms: small(24)?,
        partial: row.try_get(25)?,
        after: row.try_get(31)?,
        hint: None,
    };
    Ok(Record { id: row.try_get(0)?, attempt, ending, is_retry: row.try_get(32)? })
}
