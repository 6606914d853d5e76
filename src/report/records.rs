//! The ledger's records as rows and cells, and their summary.

use jiff::tz::TimeZone;
use serde_json::{Map, Value, json};

use super::style::{BAD, DOUBTFUL, GOOD, paint};
use crate::ledger::{Record, Summary, Verdict};
use crate::text;

const PERCENTILES: [(&str, u64); 3] = [("median", 50), ("p95", 95), ("max", 100)];

/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
pub(crate) fn csv_cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(cell) if cell.trim_start().starts_with(['=', '+', '-', '@']) => {
            format!("'{}", text::printable(cell))
        }
        Value::String(cell) => text::printable(cell),
        other => other.to_string(),
    }
}

pub(crate) fn table_row([id, time, result, serial, crc32, rest]: [&str; 6]) -> String {
    format!("{id:>7}  {time:<19}  {result}  {serial:>10}  {crc32:<8}  {rest}")
}

pub(crate) fn record_row(record: &Record, zone: &TimeZone) -> String {
    let Record { id, attempt: a, ending } = record;
    let style = match ending.verdict {
        Verdict::Pass => GOOD,
        Verdict::Fail => BAD,
        Verdict::Error | Verdict::Interrupted => DOUBTFUL,
    };
    let panel = a.panel.as_ref().map(|panel| {
        a.variant.as_ref().map_or(panel.clone(), |variant| format!("{panel}#{variant}"))
    });
    let remarks = [
        Some(a.station.clone()),
        a.slot.map(|slot| format!("slot {slot}")),
        panel,
        a.barcode.clone(),
        ending.cause.clone(),
        a.rework.then(|| "rework".into()),
        record.is_simulated().then(|| "simulated".into()),
    ];
    table_row([
        &id.unwrap_or_default().to_string(),
        &a.time.to_zoned_datetime(zone.clone()).strftime("%Y-%m-%d %H:%M:%S").to_string(),
        &paint(style, format!("{:11}", ending.verdict.name())),
        &a.serial.map_or("-".into(), |serial| serial.to_string()),
        &record.crc32().unwrap_or("-".into()),
        &text::printable(&remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")),
    ])
}

pub(crate) fn summary_text(summary: &Summary) -> String {
    let Summary { passed, failed, errors, interrupted, reworked, .. } = summary;
    let attempts = text::count(summary.attempts() as usize, "attempt");
    let mut text = format!(
        "{attempts}: {passed} pass, {failed} fail, {errors} error, {interrupted} interrupted; \
         {reworked} rework\n"
    );
    text.extend(summary.yield_percent().map(|percent| format!("Yield: {percent:.1}%\n")));
    let times: Vec<String> = PERCENTILES
        .iter()
        .filter_map(|&(name, at)| Some(format!("{name} {} ms", summary.cycle_ms(at)?)))
        .collect();
    let causes: Vec<String> = summary
        .causes()
        .iter()
        .map(|(cause, count)| format!("{} {count}", text::printable(cause)))
        .collect();
    for (label, parts) in [("Cycle time", times), ("Causes", causes)]
        .into_iter()
        .filter(|(_, parts)| !parts.is_empty())
    {
        text += &format!("{label}: {}\n", parts.join(", "));
    }
    text
}

pub(crate) fn summary_json(summary: &Summary) -> Value {
    let causes: Map<_, _> = summary
        .causes()
        .into_iter()
        .map(|(cause, count)| (cause.to_owned(), json!(count)))
        .collect();
    let cycle: Map<_, _> = PERCENTILES
        .iter()
        .map(|&(name, at)| (name.to_owned(), json!(summary.cycle_ms(at))))
        .collect();
    json!({
        "attempts": summary.attempts(), "pass": summary.passed, "fail": summary.failed, "error": summary.errors,
        "interrupted": summary.interrupted, "rework": summary.reworked,
        "yield_percent": summary.yield_percent(),
        "causes": causes, "cycle_ms": cycle,
    })
}
