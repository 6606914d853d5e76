//! `--unset`, and what has to give way to it.

use super::rules::Rules;
use super::tables::{clear, name_data, pin_later_timings, pin_slots};
use crate::edid::displayid;
use crate::edid::layout::data_block::Rest;
use crate::keys::{Key, Origin, Settings, Step, Value};

/// Where an import keeps a count of extensions that the dump lacks.
pub(super) const COUNT_KEY: &str = "raw.0x7e";

/// Removes each of `keys`, and returns those that were not there.
pub(super) fn remove(settings: &mut Settings, mut keys: Vec<Key<'_>>, rules: Rules) -> Vec<String> {
    // Later entries go first, so that each number means what it meant to the user.
    keys.sort_by_cached_key(|key| key.steps());
    keys.dedup();
    let mut absent = Vec::new();
    for key in keys.into_iter().rev() {
        name_data(settings, key, rules);
        let is_extension = matches!(
            key.steps()[..],
            [Step::Name("extension")] | [Step::Name("extension"), Step::Entry(_)]
        );
        let was_declared = is_extension && settings.get(COUNT_KEY).is_some();
        if was_declared {
            settings.remove(COUNT_KEY);
        }
        if settings.get(key.0).is_none() {
            absent.extend((!was_declared).then(|| key.to_string()));
            continue;
        }
        match key.as_entry() {
            Some((Key("descriptor"), _)) => {
                clear(settings, key.0);
                settings.insert(&format!("{key}.kind"), Value::text("dummy"), &Origin::IMPORTED);
            }
            Some((Key("timing"), number)) => remove_timing(settings, number),
            Some((list, number)) => {
                if list.name() == "timing" {
                    shorten_block(settings, list, number);
                }
                settings.remove_entry(list.0, number);
            }
            None => {
                if ["dell", "auo", "dell.features"].contains(&key.0) {
                    pin_slots(settings);
                }
                settings.remove(key.0);
            }
        }
    }
    absent
}

/// The others keep their values and slots, except that the second takes the first's.
fn remove_timing(settings: &mut Settings, number: usize) {
    pin_slots(settings);
    let slot =
        |settings: &Settings, number| settings.value(&format!("timing.{number}"), "slot").cloned();
    // A Dell module revision is in the second slot's last byte.
    if slot(settings, number.max(2)) == Some(Value::Int(2)) {
        settings.remove("dell.module_revision");
    }
    if number == 1 {
        pin_later_timings(settings);
        if let Some(first) = slot(settings, 1).filter(|_| settings.count("timing") > 1) {
            settings.insert("timing.2.slot", first, &Origin::IMPORTED);
        }
    }
    settings.remove_entry("timing", number);
}

/// When an extension loses entry `number` of its `timings`, the block that held it holds one fewer.
fn shorten_block(settings: &mut Settings, timings: Key<'_>, number: usize) {
    let holds_timings = |name: &Value| {
        let mut kinds = displayid::STANDARD.kinds.iter();
        kinds.any(|kind| name.is_named(kind.name) && matches!(kind.rest, Rest::Timings { .. }))
    };
    let (blocks, mut before) = (format!("{}.block", timings.parent()), 0_usize);
    for (block, place) in settings.entries(&blocks).iter().zip(1..) {
        if !settings.value(block, "kind").is_some_and(holds_timings) {
            continue;
        }
        let stated =
            settings.value(block, "count").and_then(|it| usize::try_from(it.as_int()?).ok());
        let count = stated.unwrap_or(settings.count(timings.0).saturating_sub(before));
        before = before.saturating_add(count);
        if before < number {
            continue;
        } else if count == 1 {
            settings.remove_entry(&blocks, place);
        } else if stated.is_some() {
            let fewer = Value::Int(count as i64 - 1);
            settings.insert(&format!("{block}.count"), fewer, &Origin::IMPORTED);
        }
        return;
    }
}
