//! What the user is told of an edit.

use super::overrides::Overrides;
use crate::edid::compare::differences;
use crate::edid::{self, Image, Timing};
use crate::keys::{self, Key, Step, Value};

/// Past this many, changes that were not named are counted.
const MAX_LISTED: usize = 40;

/// What an edit did, and what speaks against it.
#[derive(Default)]
pub(crate) struct Told {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// A warning, if `new` has a faster pixel clock than any timing of `old`.
pub(crate) fn overclock(old: &Image, new: &Image) -> Option<String> {
    let clock = |timing: &Timing| timing.pixel_clock_mhz;
    let timings = |image: &Image| Vec::from_iter(image.detailed().iter().map(|found| found.timing));
    let (old, new) = (timings(old), timings(new));
    let own = old.iter().filter(|timing| timing.is_ordinary()).map(clock).reduce(f64::max)?;
    let added = new.iter().filter(|timing| !old.contains(timing));
    // A clock that is copied into a slot is rounded to its step.
    let fastest =
        added.max_by(|a, b| clock(a).total_cmp(&clock(b))).filter(|it| clock(it) > own + 0.0051)?;
    Some(format!(
        "{fastest} needs a pixel clock of {} MHz, and the panel's own timings end at {own} MHz; it may show noise, stay dark or run hot",
        clock(fastest)
    ))
}

/// A field, and its value before and after.
type Change = (String, Option<Value>, Option<Value>);

/// True if setting `key` is meant to change `field`: as itself, a table above it, or shorthand.
fn stands_for(key: Key<'_>, field: Key<'_>) -> bool {
    let table = key.parent();
    match key.names()[..] {
        ["product", "id"] => matches!(field.names()[..], ["product", "manufacturer" | "code"]),
        [.., "modeline" | "kind"] | ["extension", "data"] => field.inside(table.0).is_some(),
        [.., "timing", "refresh_hz" | "pixel_clock_mhz"] => {
            field.parent() == table && ["refresh_hz", "pixel_clock_mhz"].contains(&field.name())
        }
        _ => field.inside(key.0).is_some(),
    }
}

/// Each timing's refresh rate, by the key that would set it.
fn rates(image: &Image) -> Vec<(String, Value)> {
    let rate = |found: edid::detailed::Detailed<'_>| {
        let hz = (found.timing.refresh_hz() * 100.0).round() / 100.0;
        (format!("{}.refresh_hz", found.table()), Value::Float(hz))
    };
    image.detailed().into_iter().map(rate).collect()
}

fn changes(old: &Image, new: &Image) -> Vec<Change> {
    let readings = [old, new].map(edid::decode);
    // A descriptor that stays where it was may get another number.
    let is_renumbered = |field: &str| {
        let held = readings.iter().flatten().filter(|reading| reading.key == field);
        let mut offsets = held.flat_map(|reading| &reading.offsets);
        Key(field).inside("descriptor").is_some()
            && offsets.all(|&at| old.as_bytes().get(at) == new.as_bytes().get(at))
    };
    let is_derived =
        |field| ["checksum", "section_checksum", "extension_count"].contains(&Key(field).name());
    let all = differences(old, new);
    let news = all.iter().filter(|it| !is_derived(&it.field) && !is_renumbered(&it.field));
    let mut changes: Vec<Change> =
        news.map(|it| (it.field.clone(), it.a.clone(), it.b.clone())).collect();
    let new_rates = rates(new);
    for (field, before) in rates(old) {
        let after = new_rates.iter().find(|(other, after)| *other == field && *after != before);
        changes.extend(after.map(|(_, after)| (field, Some(before), Some(after.clone()))));
    }
    changes
}

impl Overrides {
    /// The keys that are assigned to.
    pub(crate) fn assigned(&self) -> Vec<String> {
        let mut assigned = Vec::new();
        for key in self.assignments.iter().map(|assignment| keys::assigned(assignment)) {
            // `timing.x` is `timing.1.x` where there is only one.
            let (list, rest) = Key(&key).split_at(1);
            assigned.push(format!("{list}.1.{rest}"));
            assigned.push(key);
        }
        assigned
    }

    /// A sentence for each field that changed from `old` to `new` without being named.
    pub(crate) fn side_effects(&self, old: &Image, new: &Image) -> Vec<String> {
        let assigned = self.assigned();
        let removed: Vec<String> = self.removals.iter().map(|key| keys::typed(key)).collect();
        // The entries after one that is removed only change their numbers.
        let is_removed = |key: Key<'_>, field: Key<'_>| {
            field.inside(key.as_entry().map_or(key, |(list, _)| list).0).is_some()
        };
        let mut changes = changes(old, new);
        changes.retain(|(field, ..)| {
            let field = Key::without_index(field);
            !assigned.iter().any(|key| stands_for(Key(key), field))
                && !removed.iter().any(|key| is_removed(Key(key), field))
        });
        let shown = |value: &Option<Value>| value.as_ref().map_or("nothing".into(), Value::quoted);
        let sentence = |(field, a, b): &Change| {
            format!("also changed {field}, from {} to {}", shown(a), shown(b))
        };
        let mut sentences: Vec<String> = changes.iter().take(MAX_LISTED).map(sentence).collect();
        if let Some(more @ 1..) = changes.len().checked_sub(MAX_LISTED) {
            sentences.push(format!("also changed {more} more fields; `edidforge diff` lists them"));
        }
        let is_first_modeline = |key: &String| {
            Key(key).steps() == [Step::Name("timing"), Step::Entry(1), Step::Name("modeline")]
        };
        if assigned.iter().any(is_first_modeline) {
            let (before, after) = (old.timings(), new.timings());
            let kept = after.iter().zip(1..).skip(1).filter(|(timing, _)| before.contains(timing));
            sentences
                .extend(kept.map(|(timing, number)| format!("timing.{number} stays {timing}")));
        }
        sentences
    }
}
