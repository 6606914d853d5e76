//! Which timing or descriptor gets which of the four slots.

use super::descriptor::SLOTS;
use super::vendor::{self, Part};
use crate::keys::{Key, Layer, Reader};

pub(crate) enum Occupant {
    Timing,
    Descriptor,
    Vendor(&'static Part),
}

/// Each table's key, with its slot counted from 0; or with none, which has then been reported.
pub(crate) fn assign(reader: &mut Reader) -> Vec<(String, Occupant, Option<usize>)> {
    // More than fit are still read, so that their mistakes are reported too.
    let timings =
        reader.entries("timing", 2 * SLOTS).into_iter().map(|key| (key, Occupant::Timing));
    let descriptors =
        reader.entries("descriptor", 2 * SLOTS).into_iter().map(|key| (key, Occupant::Descriptor));
    let fixed =
        |part: &'static Part| (part.kind.name.to_owned(), Occupant::Vendor(part), Some(part.slot));
    let mut occupants: Vec<_> = vendor_parts(reader).into_iter().map(fixed).collect();
    for (key, occupant) in timings.chain(descriptors) {
        let pin = reader.read(&format!("{key}.slot"), "1, 2, 3 or 4", |value| {
            usize::try_from(value.as_int()?).ok()?.checked_sub(1).filter(|&slot| slot < SLOTS)
        });
        occupants.push((key, occupant, pin));
    }
    while occupants.len() > SLOTS {
        let Some(spare) = occupants.iter().rposition(|(key, ..)| is_spare(reader, key)) else {
            break;
        };
        let (key, ..) = occupants.remove(spare);
        reader.settings.remove(&key);
    }
    occupants.sort_by_key(|(.., pin)| pin.is_none());

    let mut taken: [Option<&str>; SLOTS] = [None; SLOTS];
    for (key, _, slot) in &mut occupants {
        let pin = *slot;
        *slot = pin
            .or_else(|| taken.iter().position(Option::is_none))
            .filter(|&slot| taken[slot].is_none());
        match *slot {
            Some(slot) => taken[slot] = Some(key),
            None => no_room(reader, key, pin, &taken),
        }
    }
    occupants
}

/// An image's empty descriptor makes way for what an edit adds.
fn is_spare(reader: &Reader, table: &str) -> bool {
    let keys: Vec<_> =
        reader.settings.below(table).filter(|(key, _)| Key(key).name() != "slot").collect();
    matches!(keys[..], [(_, kind)] if kind.origin.layer == Layer::Imported && ["dummy", "zero"].iter().any(|name| kind.value.is_named(name)))
}

fn vendor_parts(reader: &mut Reader) -> Vec<&'static Part> {
    let mut parts = Vec::new();
    if reader.get("dell").is_some() {
        parts.push(&vendor::DELL_IDENTITY);
        let older = vendor::DELL_BRIGHTNESS.kind.fields.iter();
        if older.filter_map(|field| reader.get(&format!("dell.{}", field.key))).count() > 0 {
            parts.push(&vendor::DELL_BRIGHTNESS);
        }
        if reader.get("dell.features").is_some() {
            parts.push(&vendor::DELL_FEATURES);
        }
    }
    if reader.get("auo").is_some() {
        parts.extend(&vendor::AUO);
    }
    parts
}

fn no_room(reader: &mut Reader, key: &str, pin: Option<usize>, taken: &[Option<&str>; SLOTS]) {
    let (message, help) = match pin.and_then(|slot| Some((slot + 1, taken[slot]?))) {
        Some((slot, "dell")) if key == vendor::DELL_FEATURES.kind.name => (
            format!("[dell.features] and the brightness keys both need slot {slot}"),
            "keep one of the two layouts".to_owned(),
        ),
        Some((slot, other)) => {
            (format!("`{key}` and `{other}` both need slot {slot}"), "keep one, or move it".into())
        }
        None => (
            format!("too many descriptors: there is no slot left for `{key}`"),
            format!(
                "the limit is {SLOTS}, taken by {}; remove one, on a command line with --unset",
                taken.map(|k| k.unwrap_or("")).join(", ")
            ),
        ),
    };
    reader.error(&reader.origin(key), message, help);
}
