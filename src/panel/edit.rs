//! Overrides and removals, and what has to give way to them.

use super::shorthand;
use crate::edid::base::descriptor::{self, KINDS, SLOT_LEN, SLOTS, slot_start, slot_view};
use crate::edid::base::slots::{self, Occupant};
use crate::edid::{self, BLOCK_LEN, Image, Reading};
use crate::keys::{Layer, Origin, Reader, Settings, Value, normal};

const COUNT_KEY: &str = "raw.0x7e";

/// An image's keys for editing. Beyond those of `import`, they have the empty descriptors, so that
/// every number that `show` gives is there; and all of each extension's timings, so that those do
/// not follow the first.
pub(super) fn settings_of(image: &Image) -> Settings {
    let mut readings = edid::decode(image);
    for reading in &mut readings {
        let is_dummy = reading.key.starts_with("descriptor.")
            && reading.value == Value::text("dummy")
            && reading.key.ends_with(".kind");
        reading.implied &=
            !(is_dummy || reading.key.contains(".timing.") && !reading.key.ends_with("size_mm"));
    }
    edid::settings(&readings)
}

/// Lays one `--set` over the keys.
pub(super) fn assign(settings: &mut Settings, layer: &Settings) {
    for (key, setting) in layer.iter().filter(|(_, setting)| !setting.value.is_table()) {
        let (table, name) = key.rsplit_once('.').unwrap_or_default();
        let extension = key
            .match_indices('.')
            .nth(1)
            .map(|(dot, _)| &key[..dot])
            .filter(|_| key.starts_with("extension."));
        if let Some(extension) = extension.filter(|&extension| {
            table != extension || !["data", "checksum", "kind"].contains(&name)
        }) {
            name_data(settings, extension);
        }
        let has =
            |name: &str| settings.get(&format!("{table}.{name}")).map(|old| old.value.clone());
        let is_descriptor = table.rsplit('.').nth(1) == Some("descriptor");
        let tells = |kind: &descriptor::Kind| kind.telling_key().filter(|_| is_descriptor);
        let replaces = match name {
            "kind" => {
                let is_told = KINDS.iter().any(|kind| {
                    setting.value.is_named(kind.name) && tells(kind).and_then(has).is_some()
                });
                !is_told
                    && has("kind").is_none_or(|old| {
                        !old.as_text().is_some_and(|old| setting.value.is_named(old))
                    })
            }
            "data" => extension == Some(table) && has("kind").is_some(),
            _ => KINDS.iter().any(|kind| tells(kind) == Some(name)) && has(name).is_none(),
        };
        if replaces {
            clear(settings, table);
        }
    }
    settings.overlay(layer);
    if layer.get("extension").is_some_and(|list| list.value != Value::Table) {
        settings.remove(COUNT_KEY);
    }
}

/// Empties a table of all but its slot and what the user has just set.
fn clear(settings: &mut Settings, table: &str) {
    let is_old =
        |key: &str, layer| !matches!(layer, Layer::Assignment(_)) && !key.ends_with(".slot");
    let old = settings.below(table).filter(|(key, setting)| is_old(key, setting.origin.layer));
    old.map(|(key, _)| key.to_owned())
        .collect::<Vec<_>>()
        .iter()
        .for_each(|key| settings.remove(key));
}

fn build(settings: Settings) -> Image {
    let mut reader = Reader::new(settings);
    shorthand::expand(&mut reader);
    edid::encode(&mut reader)
}

/// Gives an extension that is written as `data` its named keys, so that one of them can be changed.
fn name_data(settings: &mut Settings, extension: &str) {
    if settings.get(&format!("{extension}.data")).is_none() {
        return;
    }
    let named = settings_of(&build(settings.clone()));
    if named.get(&format!("{extension}.kind")).is_some() {
        settings.remove(extension);
        named.below(extension).for_each(|(key, setting)| {
            settings.insert(key, setting.value.clone(), &setting.origin)
        });
    }
}

/// Removes each of `keys`, and returns those that were not there.
pub(super) fn remove(settings: &mut Settings, keys: &[String]) -> Vec<String> {
    let mut keys: Vec<String> =
        keys.iter().map(|key| normal(key).replace('[', ".").replace(']', "")).collect();
    // Later entries go first, so that each number means what it meant to the user.
    keys.sort_by_cached_key(|key| {
        key.split('.').map(|part| (part.parse::<usize>().ok(), part.to_owned())).collect::<Vec<_>>()
    });
    keys.dedup();
    let mut absent = Vec::new();
    for key in keys.into_iter().rev() {
        if let Some((dot, _)) =
            key.match_indices('.').nth(1).filter(|_| key.starts_with("extension."))
        {
            name_data(settings, &key[..dot]);
        }
        let entry =
            key.rsplit_once('.').and_then(|(list, number)| Some((list, number.parse().ok()?)));
        // A dump may declare extensions that it lacks.
        let is_whole_extension =
            key == "extension" || entry.is_some_and(|(list, _)| list == "extension");
        let was_declared = is_whole_extension && settings.get(COUNT_KEY).is_some();
        if was_declared {
            settings.remove(COUNT_KEY);
        }
        if settings.get(&key).is_none() {
            absent.extend((!was_declared).then_some(key));
            continue;
        }
        match entry {
            Some(("descriptor", _)) => {
                clear(settings, &key);
                settings.insert(&format!("{key}.kind"), Value::text("dummy"), &Origin::IMPORTED);
            }
            Some(("timing", number)) => remove_timing(settings, number),
            Some((list, number)) => {
                shorten_block(settings, list, number);
                settings.remove_entry(list, number);
            }
            None => {
                if ["dell", "auo", "dell.features"].contains(&&*key) {
                    pin_slots(settings);
                }
                settings.remove(&key);
            }
        }
    }
    absent
}

/// Gives each timing and descriptor its present slot, so that none moves when another goes.
pub(super) fn pin_slots(settings: &mut Settings) {
    for (key, occupant, slot) in slots::assign(&mut Reader::new(settings.clone())) {
        if let (Occupant::Timing | Occupant::Descriptor, Some(slot)) = (occupant, slot) {
            settings.insert(&format!("{key}.slot"), Value::Int(slot as i64 + 1), &Origin::IMPORTED);
        }
    }
}

/// The others keep their values and slots, except that the second takes the first's.
fn remove_timing(settings: &mut Settings, number: usize) {
    let readings = edid::decode(&build(settings.clone()));
    pin_slots(settings);
    let slot = |settings: &Settings, number| {
        settings.get(&format!("timing.{number}.slot")).map(|slot| slot.value.clone())
    };
    // A Dell module revision is in the second slot's last byte.
    let leaves_second_slot = slot(settings, number.max(2)) == Some(Value::Int(2));
    if leaves_second_slot {
        settings.remove("dell.module_revision");
    }
    if number == 1 {
        let is_later = |reading: &&Reading| {
            reading.key.contains("timing.")
                && !reading.key.starts_with("timing.1.")
                && !reading.key.ends_with(".slot")
        };
        for reading in readings.iter().filter(is_later).filter(|reading| !reading.value.is_table())
        {
            let table = reading
                .key
                .split_inclusive(|c: char| c.is_ascii_digit())
                .take(1 + usize::from(reading.key.starts_with('e')))
                .collect::<String>();
            if settings.get(&table).is_some() {
                ["modeline", "refresh_hz"]
                    .iter()
                    .for_each(|name| settings.remove(&format!("{table}.{name}")));
                settings.insert(&reading.key, reading.value.clone(), &Origin::IMPORTED);
            }
        }
        if let Some(first) = slot(settings, 1).filter(|_| settings.count("timing") > 1) {
            // Where the module revision hid the second timing's flags, they were the first's.
            let hidden: Vec<_> = settings
                .below("timing.1")
                .map(|(key, setting)| (key.replacen('1', "2", 1), setting.clone()))
                .collect();
            for (key, setting) in hidden
                .into_iter()
                .filter(|(key, _)| !key.ends_with("modeline") && !key.ends_with("refresh_hz"))
            {
                if settings.get(&key).is_none() {
                    settings.insert(&key, setting.value, &Origin::IMPORTED);
                }
            }
            settings.insert("timing.2.slot", first, &Origin::IMPORTED);
        }
    }
    settings.remove_entry("timing", number);
}

/// When an extension loses its timing `number`, the block that held it holds one fewer.
fn shorten_block(settings: &mut Settings, list: &str, number: usize) {
    let Some(extension) = list.strip_suffix(".timing") else { return };
    let (blocks, mut before) = (format!("{extension}.block"), 0);
    for block in 1..=settings.count(&blocks) {
        let (kind, key) = (format!("{blocks}.{block}.kind"), format!("{blocks}.{block}.count"));
        if !settings
            .get(&kind)
            .and_then(|kind| kind.value.as_text())
            .is_some_and(|kind| kind.ends_with("timings"))
        {
            continue;
        }
        let stated =
            settings.get(&key).and_then(|count| usize::try_from(count.value.as_int()?).ok());
        let count = stated.unwrap_or(settings.count(list).saturating_sub(before));
        before = before.saturating_add(count);
        if before >= number && count == 1 {
            return settings.remove_entry(&blocks, block);
        } else if before >= number {
            return stated.iter().for_each(|count| {
                settings.insert(&key, Value::Int(*count as i64 - 1), &Origin::IMPORTED)
            });
        }
    }
}

/// An image's odd bytes belong to what was in their place: a slot's go with its kind of content.
pub(super) fn drop_stale_raw(settings: &mut Settings, mut unedited: Settings) {
    let imported =
        settings.below("raw").filter(|(_, setting)| setting.origin.layer == Layer::Imported);
    let odd: Vec<(String, Vec<u8>)> = imported
        .map(|(key, setting)| (key.to_owned(), setting.value.as_bytes().unwrap_or_default()))
        .collect();
    if odd.is_empty() {
        return;
    }
    let mut edited = settings.clone();
    [&mut unedited, &mut edited].into_iter().for_each(|settings| settings.remove("raw"));
    let [old, new] = [unedited, edited].map(|settings| *build(settings).base());
    let tags =
        |block| (0..SLOTS).map(|slot| descriptor::tag(slot_view(block, slot))).collect::<Vec<_>>();
    let (old_tags, new_tags) = (tags(&old), tags(&new));
    for (key, bytes) in odd {
        settings.remove(&key);
        let start = Value::text(&key["raw.".len()..]).as_int().unwrap_or_default() as usize;
        for (byte, at) in bytes.into_iter().zip(start..) {
            let slot = at
                .checked_sub(slot_start(0))
                .map(|into| into / SLOT_LEN)
                .filter(|&slot| slot < SLOTS);
            let is_stale = slot.is_some_and(|slot| old_tags[slot] != new_tags[slot])
                || at == BLOCK_LEN - 2 && old[at] != new[at];
            // Only the odd bits are kept; the rest of the byte follows the keys.
            let odd_bits = if at == BLOCK_LEN - 1 { 0xFF } else { byte ^ old[at] };
            if !is_stale {
                let kept = new[at] & !odd_bits | byte & odd_bits;
                settings.insert(
                    &format!("raw.0x{at:02x}"),
                    Value::Int(kept.into()),
                    &Origin::IMPORTED,
                );
            }
        }
    }
}
