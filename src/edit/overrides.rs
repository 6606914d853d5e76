//! `--set` and `--unset`: keys laid over those of a file or an image, and the image that they make.

use super::follow::follow;
use super::misread::misread;
use super::places::TOP_RATE;
use super::removals::{COUNT_KEY, remove};
use super::rules::Rules;
use super::tables::{build, clear, name_data, pin_later_timings, pin_shared_clocks};
use super::{order, vics};
use crate::edid::base::descriptor::{self, KINDS, Kind, SLOT_LEN, SLOTS, slot_start, slot_view};
use crate::edid::block::{CHECKSUM_AT, EXTENSION_COUNT_AT};
use crate::edid::{self, Derive, Image};
use crate::keys::{self, Complaint, Key, Layer, Origin, Reader, Settings, Step, Value};
use crate::text;

/// The tables that a file repeats, and that a dotted key numbers.
const LISTS: [&str; 3] = ["timing", "descriptor", "extension"];

/// All removals come before all assignments.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overrides {
    pub removals: Vec<String>,
    /// Each is `key=value`.
    pub assignments: Vec<String>,
}

impl Overrides {
    pub fn is_empty(&self) -> bool {
        self.removals.is_empty() && self.assignments.is_empty()
    }

    /// Overrides the keys of `reader`, and builds them. Mistakes go to `reader`, but for an
    /// assignment that cannot be read at all.
    pub fn build(
        &self,
        reader: &mut Reader,
        derive: Derive,
        rules: Rules,
    ) -> Result<Image, Complaint> {
        if self.is_empty() {
            return Ok(edid::compile(reader, derive));
        }
        let unedited = reader.settings.clone();
        let removals: Vec<String> = self.removals.iter().map(|key| keys::typed(key)).collect();
        let removals: Vec<Key<'_>> = removals.iter().map(|key| Key(key)).collect();
        let absent = remove(&mut reader.settings, removals.clone(), rules);
        for (index, assignment) in self.assignments.iter().enumerate() {
            let layer =
                keys::parse_assignment(assignment, index, |key| numbered(key, &reader.settings))?;
            assign(&mut reader.settings, &layer, rules);
        }
        drop_stale_raw(&mut reader.settings, &unedited);
        let mut image = edid::compile(reader, derive);
        for key in absent.iter().filter(|key| !reader.knows(key)).collect::<Vec<_>>() {
            let message = format!("--unset {}: there is no such key", text::excerpt(key));
            reader.error(&Origin::default(), message, reader.suggest(key));
        }
        if rules == Rules::Current && !reader.has_failed() {
            let original = build(&unedited, derive);
            // Places are matched by their order, so those that were removed must be gone from both.
            let entries: Vec<Key<'_>> =
                removals.into_iter().filter(|key| key.as_entry().is_some()).collect();
            let thinned = (!entries.is_empty()).then(|| {
                let mut settings = unedited;
                remove(&mut settings, entries, rules);
                build(&settings, derive)
            });
            settle(reader, [&original, thinned.as_ref().unwrap_or(&original)], &mut image);
            let old = misread(&original);
            for limit in misread(&image).iter().filter(|it| !old.contains(it)) {
                reader.fail(limit.complaint());
            }
        }
        Ok(image)
    }
}

/// Makes the rest of `image` follow what has been overridden.
fn settle(reader: &mut Reader, [original, thinned]: [&Image; 2], image: &mut Image) {
    let assigned =
        reader.settings.iter().filter(|(_, it)| matches!(it.origin.layer, Layer::Assignment(_)));
    let named: Vec<(String, Value)> =
        assigned.map(|(key, it)| (key.into(), it.value.clone())).collect();
    let mut stuck = follow(thinned, image, &named).stuck;
    stuck.extend(vics::follow(original, image, &named));
    stuck.extend(order::copies_left(original, image));
    order::recount_native(original, image);
    let is_pinned = named.iter().any(|(key, _)| Key(key).name() == "slot" || key == "raw");
    if order::has_timings_first(original.base()) && !is_pinned {
        *image = image.with_block(0, order::timings_first(image.base()).unwrap_or(*image.base()));
    }
    let help = "keep to one extension where that matters";
    stuck.extend(order::follow(original, image).map(|warning| (warning, help.into())));
    for (message, help) in stuck {
        reader.warn(&Origin::default(), message, help);
    }
}

/// Turns `timing.x` into `timing.1.x` where there is only one timing to mean.
fn numbered(key: String, settings: &Settings) -> String {
    match Key(&key).steps()[..] {
        [Step::Name(list), Step::Name(_), ..]
            if LISTS.contains(&list) && settings.count(list) <= 1 =>
        {
            format!("{list}.1.{}", Key(&key).split_at(1).1)
        }
        _ => key,
    }
}

/// Lays one assignment over the keys.
fn assign(settings: &mut Settings, layer: &Settings, rules: Rules) {
    for (key, setting) in layer.iter().filter(|(_, setting)| !setting.value.is_table()) {
        let (key, table) = (Key(key), Key(key).parent().0);
        if !matches!(key.names()[..], ["extension", "data" | "checksum" | "kind"]) {
            name_data(settings, key, rules);
        }
        if replaces_table(settings, key, &setting.value) {
            clear(settings, table);
        }
        let gives_way: &[&str] = match key.name() {
            _ if rules == Rules::First => &[],
            "modeline" => &["interlaced"],
            "vertical_hz" => &[TOP_RATE],
            _ => &[],
        };
        match (key, rules) {
            (Key("timing.1.modeline"), Rules::Current) => pin_later_timings(settings),
            (Key("timing.1.refresh_hz"), Rules::Current) => pin_shared_clocks(settings),
            _ => {}
        }
        for key in gives_way.iter().map(|name| format!("{table}.{name}")) {
            if settings
                .get(&key)
                .is_some_and(|old| !matches!(old.origin.layer, Layer::Assignment(_)))
            {
                settings.remove(&key);
            }
        }
    }
    settings.overlay(layer);
    if layer.get("extension").is_some_and(|list| list.value != Value::Table) {
        settings.remove(COUNT_KEY);
    }
}

/// True if giving `key` this value makes its table something of another kind.
fn replaces_table(settings: &Settings, key: Key<'_>, value: &Value) -> bool {
    let has = |name: &str| settings.value(key.parent().0, name);
    let is_descriptor = key.parent().parent().name() == "descriptor";
    let tells = |kind: &Kind| kind.telling_key().filter(|_| is_descriptor);
    match key.name() {
        "kind" => {
            let is_told = KINDS
                .iter()
                .any(|kind| value.is_named(kind.name) && tells(kind).and_then(has).is_some());
            !is_told && !has("kind").and_then(Value::as_text).is_some_and(|old| value.is_named(old))
        }
        "data" => key.names() == ["extension", "data"] && has("kind").is_some(),
        name => KINDS.iter().any(|kind| tells(kind) == Some(name)) && has(name).is_none(),
    }
}

/// An image's odd bytes belong to what was in their place: a slot's go with its kind of content.
fn drop_stale_raw(settings: &mut Settings, unedited: &Settings) {
    let imported =
        settings.below("raw").filter(|(_, setting)| setting.origin.layer == Layer::Imported);
    let odd: Vec<(String, Vec<u8>)> = imported
        .map(|(key, setting)| (key.to_owned(), setting.value.as_bytes().unwrap_or_default()))
        .collect();
    if odd.is_empty() {
        return;
    }
    let [old, new] = [unedited, settings].map(|settings| {
        let mut plain = settings.clone();
        plain.remove("raw");
        *build(&plain, Derive::Always).base()
    });
    let tag = |block, slot| descriptor::tag(slot_view(block, slot));
    for (key, bytes) in odd {
        settings.remove(&key);
        for (byte, at) in bytes.into_iter().zip(Key(&key).offset("raw").unwrap_or_default()..) {
            let slot = (0..SLOTS)
                .find(|&slot| (slot_start(slot)..slot_start(slot) + SLOT_LEN).contains(&at));
            let is_stale = slot.is_some_and(|slot| tag(&old, slot) != tag(&new, slot))
                || at == EXTENSION_COUNT_AT && old[at] != new[at];
            // Only the odd bits are kept; the rest of the byte follows the keys.
            let odd_bits = if at == CHECKSUM_AT { 0xFF } else { byte ^ old[at] };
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
