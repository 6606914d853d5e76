//! The ledger's records as rows and cells, and their summary.

use std::collections::BTreeMap;

use jiff::tz::TimeZone;
use serde_json::{Map, Value, json};

use super::style::{BAD, DOUBTFUL, GOOD, paint};
use crate::ledger::{Record, Summary, Units, Verdict};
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
        other => text::printable(&other.to_string()),
    }
}

pub(crate) fn table_row([id, time, result, serial, crc32, rest]: [&str; 6]) -> String {
    format!("{id:>7}  {time:<19}  {result}  {serial:>10}  {crc32:<8}  {rest}")
}

pub(crate) fn record_row(record: &Record, zone: &TimeZone) -> String {
    let Record { id, attempt: a, ending, .. } = record;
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
        (!a.stamps.is_empty()).then(|| a.stamps.values().cloned().collect::<Vec<_>>().join(" ")),
        a.order.as_ref().map(|order| format!("order {order}")),
        ["audit", "restore"].contains(&&*a.command).then(|| a.command.clone()),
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

fn groups(summary: &Summary) -> [(&'static str, Vec<(String, Units)>); 3] {
    fn listed<K: ToString>(members: &BTreeMap<K, Units>) -> Vec<(String, Units)> {
        members.iter().map(|(name, &units)| (name.to_string(), units)).collect()
    }
    [
        ("slot", listed(&summary.by_slot)),
        ("operator", listed(&summary.by_operator)),
        ("order", listed(&summary.by_order)),
    ]
}

pub(crate) fn summary_text(summary: &Summary) -> String {
    let Summary { passed, failed, errors, interrupted, reworked, .. } = summary;
    let attempts = text::count(summary.attempts() as usize, "attempt");
    let mut text = format!(
        "{attempts}: {passed} pass, {failed} fail, {errors} error, {interrupted} interrupted; \
         {reworked} rework\n"
    );
    text.extend(
        summary.yield_percent().map(|percent| format!("Yield of attempts: {percent:.1}%\n")),
    );
    let figures = |units: &Units| {
        let percent = units.first_pass_yield().unwrap_or_default();
        format!("{}, first-pass yield {percent:.1}%", text::count(units.count as usize, "unit"))
    };
    let retried = text::count(summary.retried_units as usize, "earlier unit") + " retried";
    let counts = [(summary.units.count, figures(&summary.units)), (summary.retried_units, retried)];
    let counts: Vec<String> =
        counts.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words).collect();
    if !counts.is_empty() {
        text += &format!("{}; {} good\n", counts.join("; "), summary.good_units);
    }
    for (group, members) in groups(summary).into_iter().filter(|(_, members)| members.len() > 1) {
        let line = |(name, units): &(String, Units)| {
            format!("  {group} {}: {}\n", text::printable(name), figures(units))
        };
        text.extend(members.iter().map(line));
    }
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
    let mut members = json!({
        "attempts": summary.attempts(), "pass": summary.passed, "fail": summary.failed, "error": summary.errors,
        "interrupted": summary.interrupted, "rework": summary.reworked,
        "yield_percent": summary.yield_percent(),
        "causes": causes, "cycle_ms": cycle,
        "units": summary.units.count, "good_units": summary.good_units,
        "retried_units": summary.retried_units,
        "first_pass_yield": summary.units.first_pass_yield(),
    });
    for (group, listed) in groups(summary) {
        let figures = |(name, units): (String, Units)| {
            (name, json!({ "units": units.count, "first_pass_yield": units.first_pass_yield() }))
        };
        members[format!("by_{group}")] = Value::Object(listed.into_iter().map(figures).collect());
    }
    members
}
