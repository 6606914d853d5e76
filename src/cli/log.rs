//! `log`: find, sum up and export the ledger's records. They stream, however many there are.

use std::io::{self, BufWriter, Write};

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};
use serde_json::{Map, Value, json};

use super::args::{Log, LogFormat};
use super::failure::{Exit, Failure};
use super::output::{BAD, DOUBTFUL, GOOD, HEADING, json_line, paint, written};
use super::{Context, Outcome};
use crate::ledger::{self, Filter, Ledger, Record, Summary, Verdict};
use crate::text;

enum Halt {
    Ledger(ledger::Error),
    Output(io::Error),
}

impl From<ledger::Error> for Halt {
    fn from(error: ledger::Error) -> Self {
        Self::Ledger(error)
    }
}

pub(super) fn log(args: &Log, context: &mut Context) -> Outcome {
    let filter = filter(args)?;
    let state_dir = context.state_dir()?;
    let ledger = Ledger::open_existing(&state_dir)?;
    if ledger.is_none() {
        context.out.note(&format!("nothing has been recorded in {}", state_dir.display()));
    }
    let mut summary = Summary::default();
    let mut stream = |each: &mut dyn FnMut(&Record, &Summary) -> io::Result<()>| {
        let visit = |record: Record| {
            each(&record, &summary).map_err(Halt::Output)?;
            summary.add(&record);
            Ok(())
        };
        match ledger.as_ref().map_or(Ok(()), |ledger| ledger.each(&filter, visit)) {
            Err(Halt::Ledger(error)) => Err(Failure::from(error)),
            Err(Halt::Output(error)) => written(Err(error)),
            Ok(()) => Ok(()),
        }
    };
    if args.summary {
        stream(&mut |_, _| Ok(()))?;
        return context.out.result(
            Exit::Done,
            &summary_text(&summary),
            || json!({ "summary": summary_json(&summary) }),
        );
    }
    let mut out = BufWriter::new(anstream::stdout().lock());
    match args.format {
        LogFormat::Table if context.out.json => {
            written(write!(out, "{{\"records\":["))?;
            stream(&mut |record, so_far| {
                write!(
                    out,
                    "{}{}",
                    if so_far.attempts() == 0 { "" } else { "," },
                    json_line(&record.to_json())
                )
            })?;
            let rest = json!({
                "ok": true,
                "exit_code": 0,
                "summary": summary_json(&summary),
                "notes": [],
            });
            written(writeln!(out, "],{}", &json_line(&rest)[1..]))?;
        }
        LogFormat::Table => {
            let zone = TimeZone::system();
            stream(&mut |record, so_far| {
                if so_far.attempts() == 0 {
                    let heading = table_row([
                        "Record",
                        "Time",
                        &format!("{:11}", "Result"),
                        "Serial",
                        "CRC-32",
                        "Station, slot, panel, label, cause",
                    ]);
                    writeln!(out, "{}", paint(HEADING, heading))?;
                }
                writeln!(out, "{}", record_row(record, &zone))
            })?;
            written(write!(out, "{}", summary_text(&summary)))?;
        }
        LogFormat::Jsonl => {
            stream(&mut |record, _| writeln!(out, "{}", json_line(&record.to_json())))?
        }
        LogFormat::Csv => {
            let mut csv = csv::Writer::from_writer(&mut out);
            let io_error = |error: csv::Error| match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            };
            written(csv.write_record(Record::field_names()).map_err(io_error))?;
            stream(&mut |record, _| {
                csv.write_record(record.fields().iter().map(|(_, value)| csv_cell(value)))
                    .map_err(io_error)
            })?;
            written(csv.flush())?;
        }
    }
    written(out.flush()).map(|()| Exit::Done)
}

/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
fn csv_cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(cell) if cell.trim_start().starts_with(['=', '+', '-', '@']) => {
            format!("'{}", text::printable(cell))
        }
        Value::String(cell) => text::printable(cell),
        other => other.to_string(),
    }
}

fn filter(args: &Log) -> Result<Filter, Failure> {
    let bound = |given: &Option<String>, end: bool| {
        args.date.as_ref().or(given.as_ref()).map(|when| moment(when, end)).transpose()
    };
    Ok(Filter {
        id: None,
        torn_on: None,
        serial: args.serial,
        barcode: args.barcode.clone(),
        station: args.station.clone(),
        verdict: args.result,
        since: bound(&args.since, false)?,
        before: bound(&args.until, true)?,
        last: args.last,
    })
}

/// A time, or the start or `end` of a day. Only year-first dates are taken: others are ambiguous.
fn moment(when: &str, end: bool) -> Result<Timestamp, Failure> {
    let local = |time: DateTime| {
        time.to_zoned_datetime(TimeZone::system()).ok().map(|zoned| zoned.timestamp())
    };
    let of_day = |day: Date| local(if end { day.tomorrow().ok()? } else { day }.into());
    let found = match when.to_lowercase().as_str() {
        "today" => of_day(ZonedDateTime::now().date()),
        "yesterday" => ZonedDateTime::now().date().yesterday().ok().and_then(of_day),
        _ if !when.contains(':') => when.replace(['/', '.'], "-").parse().ok().and_then(of_day),
        _ => when.parse().ok().or_else(|| local(when.parse().ok()?)),
    };
    found.ok_or_else(|| {
        Failure::usage(
            format!("\"{when}\" is not a date"),
            "write the year first: 2026-03-01 or 2026-03-01T06:00; or today, yesterday",
        )
    })
}

fn table_row([id, time, result, serial, crc32, rest]: [&str; 6]) -> String {
    format!("{id:>7}  {time:<19}  {result}  {serial:>10}  {crc32:<8}  {rest}")
}

fn record_row(record: &Record, zone: &TimeZone) -> String {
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

const PERCENTILES: [(&str, u64); 3] = [("median", 50), ("p95", 95), ("max", 100)];

pub(super) fn summary_text(summary: &Summary) -> String {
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

fn summary_json(summary: &Summary) -> Value {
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
