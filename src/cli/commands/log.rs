//! `log`: find, sum up and export the ledger's records. They stream, however many there are.

use std::io::{self, BufWriter, Write};

use clap::ValueEnum;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};
use serde_json::json;

use crate::cli::context::Context;
use crate::cli::output::{Exit, Failure, Outcome, written};
use crate::ledger::{self, Filter, Ledger, Record, Summary, Verdict};
use crate::plant::{self, Server};
use crate::report::page::shift::shift_report;
use crate::report::records::{csv_cell, record_row, summary_json, summary_text, table_row};
use crate::report::style::{HEADING, json_line, paint};
use crate::text;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Only the unit with this serial number or stamped text
    #[arg(long, visible_alias = "stamp", allow_hyphen_values = true)]
    pub serial: Option<String>,
    /// Only the units whose label has this in it, in any letter case
    #[arg(
        long,
        visible_alias = "barcode-contains",
        value_name = "PART",
        allow_hyphen_values = true
    )]
    pub label: Option<String>,
    /// Only the unit with exactly this label
    #[arg(long, allow_hyphen_values = true)]
    pub barcode: Option<String>,
    /// Only this station
    #[arg(long)]
    pub station: Option<String>,
    /// Only this slot
    #[arg(long, value_name = "N")]
    pub slot: Option<u32>,
    /// Only this operator
    #[arg(long, value_name = "NAME")]
    pub operator: Option<String>,
    /// Only this work order
    #[arg(long, value_name = "TEXT")]
    pub order: Option<String>,
    /// Only this verdict
    #[arg(long, visible_alias = "verdict", ignore_case = true)]
    pub result: Option<Verdict>,
    /// Only this day: 2026-03-01, today or yesterday, in local time
    #[arg(long, value_name = "DAY", conflicts_with_all = ["since", "until"])]
    pub date: Option<String>,
    /// From this day, or this time such as 2026-03-01T06:00
    #[arg(long, value_name = "WHEN")]
    pub since: Option<String>,
    /// Through this day, or up to this time
    #[arg(long, value_name = "WHEN")]
    pub until: Option<String>,
    /// Only the newest N
    #[arg(long, value_name = "N")]
    pub last: Option<u32>,
    /// Only the yield, failure causes and cycle times
    #[arg(long, conflicts_with = "format")]
    pub summary: bool,
    /// Write a one-page shift report, and print the summary
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    pub html: Option<std::path::PathBuf>,
    /// The whole plant's records, from this PostgreSQL URL
    #[arg(long, value_name = "URL")]
    pub plant: Option<String>,
    /// The shape of the output
    #[arg(long, default_value = "table", ignore_case = true, conflicts_with = "json")]
    pub format: LogFormat,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum LogFormat {
    Table,
    Csv,
    Jsonl,
}

enum Halt {
    Records(Failure),
    Output(io::Error),
}

impl From<ledger::Error> for Halt {
    fn from(error: ledger::Error) -> Self {
        Self::Records(error.into())
    }
}

impl From<plant::Error> for Halt {
    fn from(error: plant::Error) -> Self {
        Self::Records(error.into())
    }
}

fn local_ledger(context: &mut Context) -> Result<Option<Ledger>, Failure> {
    let state_dir = context.state_dir()?;
    let ledger = Ledger::open_existing(&state_dir)?;
    if ledger.is_none() {
        context.out.note(&format!("nothing has been recorded in {}", state_dir.display()));
    }
    if let Some(warning) = ledger.as_ref().map(Ledger::clock_warning).transpose()?.flatten() {
        context.out.warn(&warning);
    }
    for (station, count) in ledger.as_ref().map(Ledger::backlogs).transpose()?.unwrap_or_default() {
        let (records, station) = (text::count(count as usize, "record"), text::printable(&station));
        context
            .out
            .note(&format!("the `after` hook of the station {station} has yet to take {records}"));
    }
    Ok(ledger)
}

/// Which records a report is about, for its heading.
fn scope(args: &Args) -> String {
    let (slot, last) =
        (args.slot.map(|slot| slot.to_string()), args.last.map(|last| last.to_string()));
    let result = args.result.map(|verdict| verdict.name().to_owned());
    let parts = [
        ("station", &args.station),
        ("slot", &slot),
        ("operator", &args.operator),
        ("order", &args.order),
        ("serial", &args.serial),
        ("label", &args.barcode),
        ("labels with", &args.label),
        ("result", &result),
        ("the last", &last),
    ];
    let whose =
        if args.plant.is_some() { "The plant's records" } else { "This computer's records" };
    parts
        .iter()
        .filter_map(|(name, value)| Some(format!(", {name} {}", value.as_ref()?)))
        .fold(whose.into(), |all, part| all + &part)
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let filter = filter(args)?;
    let address = args.plant.as_deref().map(super::plant::address).transpose()?;
    let mut server = address.as_ref().map(Server::open).transpose()?.map(Server::for_reports);
    let ledger = if server.is_some() { None } else { local_ledger(context)? };
    let only_sums = args.summary || args.html.is_some();
    let notes = json!(context.out.notes());
    let mut summary = Summary::default();
    let mut stream = |each: &mut dyn FnMut(&Record, &Summary) -> io::Result<()>| {
        let visit = |record: Record| {
            each(&record, &summary).map_err(Halt::Output)?;
            summary.add(&record);
            Ok(())
        };
        let streamed = match &mut server {
            Some(server) => server.each(&filter, !only_sums, visit),
            None => ledger.as_ref().map_or(Ok(()), |ledger| ledger.each(&filter, visit)),
        };
        match streamed {
            Err(Halt::Records(failure)) => Err(failure),
            Err(Halt::Output(error)) => written(Err(error)),
            Ok(()) => Ok(()),
        }
    };
    if only_sums {
        stream(&mut |_, _| Ok(()))?;
        if let Some(file) = &args.html {
            context
                .out
                .save_page(file, &shift_report(&summary, &scope(args), &TimeZone::system()))?;
        }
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
                "notes": notes,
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

fn filter(args: &Args) -> Result<Filter, Failure> {
    let bound = |given: &Option<String>, end: bool| {
        args.date.as_ref().or(given.as_ref()).map(|when| moment(when, end)).transpose()
    };
    Ok(Filter {
        serial_or_stamp: args.serial.clone(),
        barcode_part: args.label.clone(),
        whole_units: true,
        slot: args.slot,
        operator: args.operator.clone(),
        order: args.order.clone(),
        barcode: args.barcode.clone(),
        station: args.station.clone(),
        verdict: args.result,
        since: bound(&args.since, false)?,
        before: bound(&args.until, true)?,
        last: args.last,
        ..Filter::default()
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
