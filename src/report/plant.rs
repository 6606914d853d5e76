//! How a plant stands, as text and as JSON.

use jiff::tz::TimeZone;
use serde_json::{Value, json};

use super::style::{BAD, DOUBTFUL, headings, paint, table};
use crate::plant::{Conflict, Counter, Resolution, Station, clock_error};
use crate::text::{count, printable};

/// The text shows only the newest resolutions.
const RESOLUTIONS_SHOWN: usize = 10;

pub(crate) struct Status {
    pub stations: Vec<Station>,
    pub counters: Vec<Counter>,
    pub conflicts: Vec<Conflict>,
    pub resolutions: Vec<Resolution>,
}

fn station_row(station: &Station) -> Vec<String> {
    let remarks = [
        station.is_retired.then(|| "retired".to_owned()),
        (station.claims > 0).then(|| format!("{} claimed", count(station.claims as usize, "unit"))),
        station
            .ahead_ms
            .and_then(clock_error)
            .map(|error| paint(DOUBTFUL, format!("its clock is {error}"))),
    ];
    vec![
        printable(&station.name),
        station
            .heard
            .to_zoned_datetime(TimeZone::system())
            .strftime("%Y-%m-%d %H:%M:%S")
            .to_string(),
        station.serials_held.to_string(),
        remarks.into_iter().flatten().collect::<Vec<_>>().join("; "),
    ]
}

fn counter_line(Counter { first, last, left, free, held }: &Counter) -> String {
    let held: String = held
        .iter()
        .map(|holding| format!(", {} with {}", holding.left, printable(&holding.station)))
        .collect();
    format!("Serials {first} to {last}: {left} left ({free} free{held}).\n")
}

fn conflict_line(Conflict { kind, value, records, stations, reason }: &Conflict) -> String {
    let stations = stations.join(" and ");
    let sentence = match (kind.as_str(), reason) {
        (_, Some(reason)) => format!("the record {value} of {stations} was set aside: {reason}"),
        ("overwritten", _) => {
            format!("the finished unit {value} was overwritten, on {stations}: records {records:?}")
        }
        _ => format!(
            "the {kind} {value} has passed more than once, on {stations}: records {records:?}"
        ),
    };
    format!("{}: {}\n", paint(BAD, "conflict"), printable(&sentence))
}

impl Status {
    pub fn text(&self) -> String {
        let mut rows = vec![headings(&["Station", "Last heard", "Serials held", ""])];
        rows.extend(self.stations.iter().map(station_row));
        let mut text = if self.stations.is_empty() {
            "No station has been heard.\n".into()
        } else {
            table(&rows)
        };
        text.extend(self.counters.iter().map(counter_line));
        let shown = &self.resolutions[self.resolutions.len().saturating_sub(RESOLUTIONS_SHOWN)..];
        for Resolution { kind, value, note, by, time, .. } in shown {
            let day = time.split('T').next().unwrap_or(time);
            text +=
                &(printable(&format!("resolved: {kind} {value}, by {by} on {day}: {note}")) + "\n");
        }
        text.extend(self.conflicts.iter().map(conflict_line));
        text + if self.conflicts.is_empty() {
            "No conflicts.\n"
        } else {
            "Once one is dealt with, close it with `edidforge plant resolve URL VALUE --note TEXT`.\n"
        }
    }

    pub fn json(&self) -> Value {
        let station = |station: &Station| {
            json!({
                "station": station.name, "last_heard": format!("{:.3}", station.heard),
                "serials_held": station.serials_held, "claims": station.claims,
                "clock_ms": station.ahead_ms, "retired": station.is_retired,
            })
        };
        json!({
            "stations": self.stations.iter().map(station).collect::<Value>(), "serials": self.counters,
            "conflicts": self.conflicts, "resolved": self.resolutions,
        })
    }
}
