//! A shift report: units and yield over time, causes, the slots side by side, and cycle times.

use std::collections::BTreeMap;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use super::frame::document;
use crate::ledger::{Summary, Units};
use crate::text;

/// The spans that one bar may stand for, in minutes. Past them it is whole days.
const SPANS: [i64; 7] = [1, 5, 15, 30, 60, 120, 360];
const MAX_BARS: i64 = 48;
const MINUTES_A_DAY: i64 = 1440;
/// A slot stands out if it fails twice as often as the others, and by this many standard deviations.
const UNLIKELY: f64 = 3.0;

const RETRIED: &str = "Earlier units retried";

fn percent(units: Units) -> String {
    units.first_pass_yield().map_or("-".into(), |percent| format!("{percent:.1}%"))
}

/// `scope` says which records these are.
pub(crate) fn shift_report(summary: &Summary, scope: &str, zone: &TimeZone) -> String {
    let local = |minute: i64, form: &str| {
        Timestamp::from_second(minute * 60)
            .unwrap_or_default()
            .to_zoned_datetime(zone.clone())
            .strftime(form)
            .to_string()
    };
    let span = summary.by_minute.keys().next().zip(summary.by_minute.keys().next_back());
    let median = summary.cycle_ms(50).map_or("-".into(), |ms| format!("{ms} ms"));
    let figures = [
        ("Units", summary.units.count.to_string()),
        (RETRIED, summary.retried_units.to_string()),
        ("Good", summary.good_units.to_string()),
        ("First-pass yield", percent(summary.units)),
        ("Attempts", summary.attempts().to_string()),
        ("Median cycle", median),
    ];
    document(
        "Shift report",
        html! {
            p { (text::printable(scope)) @if let Some((&first, &last)) = span { ", from " (local(first, "%Y-%m-%d %H:%M")) " to " (local(last, "%Y-%m-%d %H:%M %Z")) } }
            div.figures { @for (name, value) in figures.into_iter().filter(|(name, _)| summary.retried_units > 0 || *name != RETRIED) { div { b { (value) } (name) } } }
            @if let Some((&first, &last)) = span {
                h2 { "Units and first-pass yield" } (over_time(summary, first, last, &local))
                h2 { "First-pass yield by station and slot" } (slots(summary))
            }
            div.halves {
                section { h2 { "Causes" } (causes(summary)) }
                section { h2 { "Cycle times" } (cycles(summary)) }
            }
        },
        "A unit counts when and where it got its first verdict.",
    )
}

fn over_time(
    summary: &Summary,
    first: i64,
    last: i64,
    local: &dyn Fn(i64, &str) -> String,
) -> Markup {
    let fits = |span: &i64| (last - first) / span < MAX_BARS;
    let span = SPANS
        .into_iter()
        .find(fits)
        .unwrap_or(((last - first) / MAX_BARS / MINUTES_A_DAY + 1) * MINUTES_A_DAY);
    let start = first - first.rem_euclid(span.min(60));
    let mut bars = vec![Units::default(); ((last - start) / span + 1) as usize];
    summary
        .by_minute
        .iter()
        .for_each(|(minute, &units)| bars[((minute - start) / span) as usize] += units);
    let most = bars.iter().map(|bar| bar.count).max().unwrap_or(1).max(1) as f64;
    let lowest = (bars.iter().filter_map(|bar| bar.first_pass_yield()).fold(99.0, f64::min) / 5.0)
        .floor()
        * 5.0;
    let width = 560.0 / bars.len().max(6) as f64;
    let left = |index: usize| 44.0 + width * index as f64;
    let dots: Vec<[f64; 2]> = bars
        .iter()
        .enumerate()
        .filter_map(|(index, bar)| {
            Some([
                left(index) + width / 2.0,
                12.0 + 50.0 * (100.0 - bar.first_pass_yield()?) / (100.0 - lowest),
            ])
        })
        .collect();
    let form = if last - first < MINUTES_A_DAY { "%H:%M" } else { "%m-%d %H:%M" };
    html! {
        svg.chart viewBox="0 0 630 210" role="img" aria-label="Units and first-pass yield over time" {
            @for (y, name) in [(12, "100%".into()), (62, format!("{lowest}%")), (85, most.to_string()), (190, "0".into())] {
                path.grid d={ "M44 " (y) "H604" } {}
                text x="40" y=(y + 4) text-anchor="end" { (name) }
            }
            polyline.a points=(dots.iter().map(|[x, y]| format!("{x:.1},{y:.1} ")).collect::<String>()) {}
            @for [x, y] in &dots { circle cx=(x) cy=(y) r="2.5" {} }
            @for (index, bar) in bars.iter().enumerate() {
                @let time = local(start + span * index as i64, form);
                g {
                    title { (time) ": " (bar.count) " units, " (percent(*bar)) }
                    @for (class, count) in [("sync", bar.count), ("back", bar.first_pass)] {
                        @let height = 105.0 * count as f64 / most;
                        rect class=(class) x=(left(index) + 1.0) y=(190.0 - height) width=(width - 2.0) height=(height) {}
                    }
                }
                @if index % bars.len().div_ceil(6) == 0 { text x=(left(index)) y="205" { (time) } }
            }
        }
        p.legend { i.back {} "Passed first time " i.sync {} "Failed first time. Each bar is " (text::count(span as usize, "minute")) "." }
    }
}

/// True if `slot` fails so much more than the rest of `all` that chance does not explain it.
fn stands_out(slot: Units, all: Units) -> bool {
    let [failed, all_failed] = [slot, all].map(|units| (units.count - units.first_pass) as f64);
    let expected = slot.count as f64 * (all_failed - failed) / (all.count - slot.count) as f64;
    failed >= 2.0 * expected && failed > expected + UNLIKELY * expected.max(1.0).sqrt()
}

fn slots(summary: &Summary) -> Markup {
    let cell = |name: String, units: Units| {
        let is_worn = stands_out(units, summary.units);
        html! { div.worn[is_worn] { (name) b { (percent(units)) } "of " (units.count) @if is_worn { br; strong { "Check it" } } } }
    };
    let total = |slots: &BTreeMap<Option<u32>, Units>| {
        slots.values().fold(Units::default(), |mut sum, &units| {
            sum += units;
            sum
        })
    };
    html! { table { @for (station, slots) in &summary.by_station { tr {
        td.station { b { (text::printable(station)) } br; (percent(total(slots))) " of " (total(slots).count) }
        td { div.slots { @for (slot, &units) in slots { (cell(slot.map_or("By hand".into(), |slot| format!("Slot {slot}")), units)) } } }
    } } } }
}

/// Rows of a name, a count and a bar.
fn ranked(rows: &[(String, u64)], class: &str) -> Markup {
    let most = rows.iter().map(|row| row.1).max().unwrap_or(1).max(1);
    html! {
        @if rows.is_empty() { p { "None." } }
        table.ranked { @for (name, count) in rows {
            tr { td { (name) } td { (count) } td { i class=(class) style={ "width:" (100 * count / most) "%" } {} } }
        } }
    }
}

fn causes(summary: &Summary) -> Markup {
    ranked(
        &summary
            .causes()
            .into_iter()
            .map(|(cause, count)| (text::printable(cause), count))
            .collect::<Vec<_>>(),
        "sync",
    )
}

fn cycles(summary: &Summary) -> Markup {
    let Some((low, high)) = summary.cycle_ms(0).zip(summary.cycle_ms(99)) else {
        return ranked(&[], "back");
    };
    let step = (high - low) / 8 + 1;
    let mut rows: Vec<(String, u64)> =
        (low..=high).step_by(step as usize).map(|from| (format!("from {from} ms"), 0)).collect();
    let last = rows.len() - 1;
    summary
        .durations
        .iter()
        .for_each(|(&ms, count)| rows[last.min(((ms - low) / step) as usize)].1 += count);
    html! {
        (ranked(&rows, "back"))
        p.legend { "Of the passes, 95% took at most " (summary.cycle_ms(95).unwrap_or(high)) " ms, and the slowest " (summary.cycle_ms(100).unwrap_or(high)) " ms." }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slot_that_chance_cannot_explain_stands_out() {
        let all = Units { count: 8000, first_pass: 7800 };
        let marks = [(1000, 900), (1000, 970), (3, 2), (8000, 7800)]
            .map(|(count, first_pass)| stands_out(Units { count, first_pass }, all));
        assert_eq!(marks, [true, false, false, false]);
    }
}
