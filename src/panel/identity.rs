//! `--identity-from`: a replacement panel's EDID, with the identity of the panel that it replaces.

use super::add_mode::{Mistake, Wanted, is_empty};
use crate::edid::base::descriptor::{
    self, DUMMY, RANGE_LIMITS_TAG, SLOT_LEN, SLOTS, slot_start, slot_view,
};
use crate::edid::base::{basics, timing, vendor};
use crate::edid::{self, Image, Mode, Reading, Timing};

/// Maker, product code, serial number and date.
const PRODUCT: std::ops::Range<usize> = 0x08..0x12;

/// What a slot holds, in the order in which things are given up to make room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Empty,
    Other,
    Identity(&'static str),
    Timing,
    RangeLimits,
    FastestTiming,
    NativeTiming,
}

#[derive(Clone)]
struct Slot {
    content: Content,
    bytes: [u8; SLOT_LEN],
    /// For a person.
    name: String,
    /// Its table among the image's keys.
    table: String,
}

fn slots(image: &Image, readings: &[Reading]) -> Vec<Slot> {
    let parts = vendor::recognise(image.base());
    let modes = image.modes();
    let fastest = modes
        .iter()
        .filter(|mode| mode.timing.is_some())
        .map(|mode| mode.refresh_hz)
        .fold(0.0, f64::max);
    let mut is_first = true;
    let slot = |index: usize| {
        let view = slot_view(image.base(), index);
        let table = readings.iter().find(|reading| {
            reading.value.is_table() && reading.offsets.first() == Some(&view.start)
        });
        let table = table.map(|table| table.key.clone()).unwrap_or_default();
        let mut bytes = [0; SLOT_LEN];
        bytes.copy_from_slice(view.bytes(0, SLOT_LEN));
        let part = parts.iter().find(|part| part.slot == index).map(|part| part.kind.name);
        let content = match (Timing::read(view), descriptor::tag(view), part) {
            (Some(_), ..) if std::mem::take(&mut is_first) => Content::NativeTiming,
            (Some(timing), ..)
                if timing.refresh_hz() >= fastest && modes[0].refresh_hz < fastest =>
            {
                Content::FastestTiming
            }
            (Some(_), ..) => Content::Timing,
            (.., Some("auo")) => Content::Other,
            (.., Some(_)) if index == vendor::DELL_IDENTITY.slot => {
                Content::Identity("Dell part number")
            }
            (.., Some(_)) => Content::Identity("Dell panel data"),
            // AUO's own filler has Lenovo's tag, and nothing in it.
            (_, Some(0x0F), _) if bytes[5..].iter().any(|byte| !b"\0 \n".contains(byte)) => {
                Content::Identity("Lenovo")
            }
            (_, Some(0x02), _) => Content::Identity("HP"),
            (_, Some(0xFC), _) => Content::Identity("name"),
            (_, Some(0xFF), _) => Content::Identity("serial"),
            (_, Some(RANGE_LIMITS_TAG), _) => Content::RangeLimits,
            _ if is_empty(view) => Content::Empty,
            _ => Content::Other,
        };
        let text = crate::text::printable(
            String::from_utf8_lossy(&bytes[5..]).trim_end_matches([' ', '\n', '\0']),
        );
        let name = match (content, Timing::read(view), descriptor::tag(view)) {
            (_, Some(timing), _) => format!("the mode {timing}"),
            (Content::RangeLimits, ..) => "the range limits".into(),
            (Content::Identity(whose), ..) => format!("its own {whose} descriptor"),
            (.., Some(0xFE)) => format!("the text \"{text}\""),
            (.., tag) => format!("the descriptor with tag 0x{:02X}", tag.unwrap_or_default()),
        };
        Slot { content, bytes, name, table }
    };
    (0..SLOTS).map(slot).collect()
}

/// What a swap did, and what speaks against it.
#[derive(Default)]
pub(crate) struct Swap {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// `new`, with the identity of `old`.
pub(crate) fn take_identity(new: &Image, old: &Image) -> Result<(Image, Swap), Mistake> {
    let (new_keys, old_keys) = (edid::decode(new), edid::decode(old));
    let (mut slots, theirs) = (self::slots(new, &new_keys), self::slots(old, &old_keys));
    let mut swap =
        Swap { warnings: mismatches([new, old], [&new_keys, &old_keys]), ..Swap::default() };
    let mut empty = Slot {
        content: Content::Empty,
        bytes: [0; SLOT_LEN],
        name: String::new(),
        table: String::new(),
    };
    DUMMY.blank().apply(&mut empty.bytes);
    // A module revision stands in for the second timing's flags only beside its own Dell descriptor.
    if new_keys.iter().any(|reading| reading.key == "dell.module_revision")
        && !old_keys.iter().any(|reading| reading.key == "dell.brightness")
    {
        let replaces_dell = theirs[vendor::DELL_IDENTITY.slot..]
            .iter()
            .any(|slot| matches!(slot.content, Content::Identity(_)));
        if replaces_dell {
            slots[1].bytes[timing::FLAGS_AT] = slots[0].bytes[timing::FLAGS_AT];
        }
    }

    let (mut homeless, mut fixed, mut taken) = (Vec::new(), [false; SLOTS], Vec::new());
    for (index, wanted) in theirs.iter().enumerate() {
        let Content::Identity(whose) = wanted.content else { continue };
        for (slot, _) in slots
            .iter_mut()
            .zip(fixed)
            .filter(|(slot, fixed)| slot.content == wanted.content && !fixed)
        {
            *slot = empty.clone();
        }
        // The native timing has to stay first.
        let least_needed = || {
            (0..SLOTS)
                .filter(|&other| {
                    !fixed[other] && !matches!(theirs[other].content, Content::Identity(_))
                })
                .min_by_key(|&other| slots[other].content)
        };
        let place = if slots[index].content == Content::NativeTiming {
            least_needed()
        } else {
            Some(index)
        };
        let Some(place) = place.filter(|&place| slots[place].content != Content::NativeTiming)
        else {
            swap.warnings.push(format!("there is no slot for the old panel's {whose} descriptor"));
            continue;
        };
        homeless.push(std::mem::replace(&mut slots[place], wanted.clone()));
        fixed[place] = true;
        taken.push(whose);
    }
    let mut outside = Vec::new();
    while let Some(index) = (0..homeless.len()).max_by_key(|&index| homeless[index].content) {
        let slot = homeless.swap_remove(index);
        let place = (0..SLOTS)
            .filter(|&place| !fixed[place] && slots[place].content < slot.content)
            .min_by_key(|&place| slots[place].content);
        match place {
            Some(place) => {
                swap.notes.push(format!("moved {} to slot {}", slot.name, place + 1));
                homeless.push(std::mem::replace(&mut slots[place], slot));
            }
            None if slot.content == Content::Empty => {}
            None => outside.push(slot),
        }
    }

    let mut image = new.clone();
    let base = &mut image.blocks_mut()[0];
    base[PRODUCT].copy_from_slice(&old.base()[PRODUCT]);
    slots.iter().enumerate().for_each(|(index, slot)| {
        base[slot_start(index)..][..SLOT_LEN].copy_from_slice(&slot.bytes)
    });
    let mut image = image.stamped(None, None);
    for slot in outside {
        let is_needed = slot.content == Content::FastestTiming;
        let is_mode = is_needed || slot.content == Content::Timing;
        match is_mode
            .then(|| Wanted::like(&new_keys, &slot.table).place(&image, is_needed))
            .flatten()
        {
            Some((grown, _, place)) => {
                swap.notes.push(format!("moved {} to {place}", slot.name));
                image = grown;
            }
            None if is_needed => {
                return Err((
                    format!("there is no room for {}, the panel's fastest", slot.name),
                    "mend the image first; `edidforge check` shows how".into(),
                ));
            }
            None => swap.warnings.push(format!("dropped {} to make room", slot.name)),
        }
    }
    let descriptors = if taken.is_empty() {
        String::new()
    } else {
        format!(", and the descriptors: {}", taken.join(", "))
    };
    swap.notes.insert(
        0,
        format!("took the ID {}, the serial number and the date{descriptors}", old.id()),
    );
    Ok((image, swap))
}

/// The ways in which the new panel may not work where the old one did.
fn mismatches(images: [&Image; 2], keys: [&[Reading]; 2]) -> Vec<String> {
    let get = |side: usize, key: &str| {
        keys[side]
            .iter()
            .find(|reading| reading.key == key)
            .map(|reading| reading.value.to_string().replace('"', ""))
    };
    let native = |side: usize| images[side].modes().first().copied();
    let interface = |side| {
        let named = get(side, "display.interface").filter(|name| name != "undefined");
        let analog = get(side, "display.input").filter(|input| input == "analog");
        // A digital panel before EDID 1.4 that names no interface is LVDS, since eDP came with 1.4.
        let is_lvds = get(side, "dell.lvds_channels").is_some()
            || !basics::is_at_least(images[side].view(), 4);
        named.or(analog).unwrap_or_else(|| if is_lvds { "LVDS" } else { "not stated" }.into())
    };
    let channels = |side| {
        let by_clock = || {
            native(side)?.timing.map(|timing| {
                if timing.pixel_clock_mhz > vendor::MAX_LVDS_CHANNEL_MHZ { "2" } else { "1" }
                    .to_owned()
            })
        };
        get(side, "dell.lvds_channels").or_else(by_clock).filter(|_| interface(side) == "LVDS")
    };
    let rows = [
        ("resolution", [0, 1].map(|side| native(side).as_ref().map(Mode::size))),
        ("interface", [0, 1].map(|side| Some(interface(side)))),
        ("LVDS channels", [0, 1].map(channels)),
    ];
    let warning = |(what, [new, old]): (&str, [Option<String>; 2])| {
        let (new, old) = new.zip(old).filter(|(new, old)| new != old)?;
        Some(format!("the panels differ in {what}: the old one has {old}, and the new one {new}"))
    };
    rows.into_iter().filter_map(warning).collect()
}
