//! An image's keys, and the chores on their tables that setting and removing share.

use super::rules::Rules;
use crate::edid::base::slots::{self, Occupant};
use crate::edid::base::timing::CLOCK;
use crate::edid::{self, Derive, Image, extension};
use crate::keys::{Key, Layer, Origin, Reader, Settings, Step, Value};

/// An image's keys for editing. Beyond those of `import`, they have the empty descriptors, so that
/// every number that `show` gives is there; and all of each extension's timings, so that those do
/// not follow the first. Rules that derive nothing also need what is derived.
pub(crate) fn settings_of(image: &Image, rules: Rules) -> Settings {
    let mut readings = edid::decode(image);
    for reading in &mut readings {
        reading.implied &= match Key(&reading.key).names()[..] {
            ["descriptor", "kind"] => reading.value != Value::text("dummy"),
            ["extension", "timing", "size_mm"] => rules == Rules::First,
            ["extension", "timing", _, ..] => false,
            ["extension", .., name] => rules == Rules::Current || !extension::is_derived(name),
            _ => true,
        };
    }
    edid::settings(&readings)
}

/// What the keys come to, whatever mistakes they have.
pub(super) fn build(settings: &Settings, derive: Derive) -> Image {
    edid::compile(&mut Reader::new(settings.clone()), derive)
}

/// Empties a table of all but its slot and what the user has just set.
pub(super) fn clear(settings: &mut Settings, table: &str) {
    let is_old = |key, layer| !matches!(layer, Layer::Assignment(_)) && Key(key).name() != "slot";
    let old = settings.below(table).filter(|(key, setting)| is_old(key, setting.origin.layer));
    for key in old.map(|(key, _)| key.to_owned()).collect::<Vec<_>>() {
        settings.remove(&key);
    }
}

/// Gives the extension that `key` is inside its named keys, if it is written as `data`.
pub(super) fn name_data(settings: &mut Settings, key: Key<'_>, rules: Rules) {
    let [Step::Name("extension"), Step::Entry(_), _, ..] = key.steps()[..] else { return };
    let extension = key.split_at(2).0.0;
    if settings.value(extension, "data").is_none() {
        return;
    }
    let named = settings_of(&build(settings, Derive::Always), rules);
    if named.value(extension, "kind").is_some() {
        settings.remove(extension);
        for (key, setting) in named.below(extension) {
            settings.insert(key, setting.value.clone(), &setting.origin);
        }
    }
}

/// Gives each timing and descriptor its present slot, so that none moves when another goes.
pub(super) fn pin_slots(settings: &mut Settings) {
    for (key, occupant, slot) in slots::assign(&mut Reader::new(settings.clone())) {
        if let (Occupant::Timing | Occupant::Descriptor, Some(slot)) = (occupant, slot) {
            settings.insert(&format!("{key}.slot"), Value::Int(slot as i64 + 1), &Origin::IMPORTED);
        }
    }
}

fn later_timings(settings: &Settings) -> Vec<String> {
    let mut later = settings.entries("timing").split_off(settings.count("timing").min(1));
    for extension in settings.entries("extension") {
        later.extend(settings.entries(&format!("{extension}.timing")));
    }
    later
}

/// Gives each later timing the keys that it takes from the first, so that it stays as it is.
pub(super) fn pin_later_timings(settings: &mut Settings) {
    let mut reader = Reader::new(settings.clone());
    edid::shorthand::expand(&mut reader);
    let expanded = reader.settings;
    for table in later_timings(settings) {
        let extension = Key(&table).parent().parent().0;
        let by_frame = settings.value(extension, "kind").is_some_and(|it| it.is_named("displayid"));
        for field in edid::base::timing::FIELDS {
            if by_frame && !edid::displayid::inherits(field.key) {
                continue;
            }
            let value =
                [&*table, "timing.1"].into_iter().find_map(|it| expanded.value(it, field.key));
            let value = value.cloned().or_else(|| field.default_value());
            if let Some(value) = value.filter(|_| settings.value(&table, field.key).is_none()) {
                settings.insert(&format!("{table}.{}", field.key), value, &Origin::IMPORTED);
            }
        }
    }
}

/// Gives the first timing's clock to each later one that shares it but has other totals. At the
/// first's new rate, such a timing would need a clock that the panel never had.
pub(super) fn pin_shared_clocks(settings: &mut Settings) {
    let has_rate = |settings: &Settings, table: &str| {
        ["refresh_hz", "modeline"].iter().any(|name| settings.value(table, name).is_some())
    };
    let clock = settings.value("timing.1", CLOCK.key).filter(|_| !has_rate(settings, "timing.1"));
    let Some(clock) = clock.cloned() else { return };
    for table in later_timings(settings) {
        let has = |name| settings.value(&table, name).is_some();
        if (has("horizontal") || has("vertical")) && !has(CLOCK.key) && !has_rate(settings, &table)
        {
            settings.insert(&format!("{table}.{}", CLOCK.key), clock.clone(), &Origin::IMPORTED);
        }
    }
}
