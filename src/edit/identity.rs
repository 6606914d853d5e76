//! `--identity-from`: a replacement panel's EDID, with the identity of the panel that it replaces.

use super::add_mode::Signal;
use super::facts::OUI;
use super::follow::{Mistake, follow};
use super::link::Link;
use super::order::{self, is_empty};
use super::rules::Rules;
use super::splice::sealed;
use super::told::Told;
use crate::edid::base::descriptor::{
    self, DUMMY, RANGE_LIMITS_TAG, SLOT_LEN, SLOTS, slot_start, slot_view,
};
use crate::edid::base::{timing, vendor};
use crate::edid::{Image, Mode, Timing};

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
    /// Its timing, for moving it to an extension.
    signal: Option<Signal>,
}

impl Slot {
    fn empty() -> Self {
        let mut bytes = [0; SLOT_LEN];
        DUMMY.blank().apply(&mut bytes);
        Self { content: Content::Empty, bytes, name: String::new(), signal: None }
    }
}

fn slots(image: &Image) -> Vec<Slot> {
    let parts = vendor::recognise(image.base());
    let timings = image.detailed();
    let fastest = timings.iter().map(|own| own.timing.refresh_hz()).fold(0.0, f64::max);
    let mut is_first = true;
    let slot = |index: usize| {
        let view = slot_view(image.base(), index);
        let own = timings.iter().find(|it| it.block == 0 && it.view.start == view.start);
        let mut bytes = [0; SLOT_LEN];
        bytes.copy_from_slice(view.bytes(0, SLOT_LEN));
        let part = parts.iter().find(|part| part.slot == index).map(|part| part.kind.name);
        let content = match (Timing::read(view), descriptor::tag(view), part) {
            (Some(_), ..) if std::mem::take(&mut is_first) => Content::NativeTiming,
            (Some(timing), ..)
                if timing.refresh_hz() >= fastest && timings[0].timing.refresh_hz() < fastest =>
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
        Slot { content, bytes, name, signal: own.map(|own| Signal::like(image, own)) }
    };
    (0..SLOTS).map(slot).collect()
}

/// `new`, with the identity of `old`.
pub(crate) fn take_identity(
    new: &Image,
    old: &Image,
    rules: Rules,
) -> Result<(Image, Told), Mistake> {
    let (mut slots, theirs) = (self::slots(new), self::slots(old));
    let mut told =
        Told { notes: Vec::new(), warnings: mismatches([(new, "new one"), (old, "old one")]) };
    // A module revision stands in for the second timing's flags only beside its own Dell descriptor.
    let is_identity = |slot: &Slot| matches!(slot.content, Content::Identity(_));
    if vendor::has_module_revision(new.base(), &vendor::recognise(new.base()))
        && !vendor::has_brightness(&vendor::recognise(old.base()))
        && theirs[vendor::DELL_IDENTITY.slot..].iter().any(is_identity)
    {
        slots[1].bytes[timing::FLAGS_AT] = slots[0].bytes[timing::FLAGS_AT];
    }
    let (taken, outside) = rearrange(&mut slots, &theirs, &mut told);
    let descriptors = match &taken[..] {
        [] => String::new(),
        _ => format!(", and the descriptors: {}", taken.join(", ")),
    };
    told.notes.insert(
        0,
        format!("took the ID {}, the serial number and the date{descriptors}", old.id()),
    );

    for slot in slots
        .iter()
        .filter(|slot| matches!(slot.content, Content::Identity(whose) if !taken.contains(&whose)))
    {
        told.notes.push(format!("kept {}, since the old panel has none", slot.name));
    }

    let mut base = *new.base();
    base[PRODUCT].copy_from_slice(&old.base()[PRODUCT]);
    for (index, slot) in slots.iter().enumerate() {
        base[slot_start(index)..][..SLOT_LEN].copy_from_slice(&slot.bytes);
    }
    let mut image = new.with_block(0, sealed(base));
    if rules == Rules::Current {
        settle([new, old], &mut image, &mut told);
    }
    for slot in outside {
        image = move_out(&slot, image, rules, &mut told)?;
    }
    Ok((image, told))
}

/// Makes the rest of `image`, which was `new`, follow the identity that its base block has from `old`.
fn settle([new, old]: [&Image; 2], image: &mut Image, told: &mut Told) {
    let ordered = order::timings_first(image.base()).filter(|base| base != image.base());
    if let Some(base) = ordered.filter(|_| order::has_timings_first(new.base())) {
        *image = image.with_block(0, base);
        told.notes.push("put the timings before the descriptors".into());
    }
    // No OUI follows from a PNP ID, but the old panel may have one.
    let mut named = Vec::new();
    if let (Some(own), Some(theirs)) = (OUI.find(image).first(), OUI.find(old).first())
        && let Ok(stored) = own.store(image, &theirs.value)
    {
        named.push((own.key(), theirs.value.clone()));
        *image = stored;
    }
    let followed = follow(new, image, &named);
    let keys: Vec<String> = named.into_iter().map(|(key, _)| key).chain(followed.keys).collect();
    told.notes.extend((!keys.is_empty()).then(|| format!("also changed {}", keys.join(", "))));
    told.warnings
        .extend(followed.stuck.into_iter().map(|(message, help)| format!("{message}; {help}")));
}

/// Keeps the mode of a slot that was given up in an extension, which is made only for the fastest.
fn move_out(slot: &Slot, image: Image, rules: Rules, told: &mut Told) -> Result<Image, Mistake> {
    let is_needed = slot.content == Content::FastestTiming;
    let placed = slot.signal.as_ref().and_then(|signal| {
        signal
            .place(&image, rules)
            .or_else(|| signal.place_in_new(&image, rules).filter(|_| is_needed))
    });
    match placed {
        Some(placed) => {
            told.notes.push(format!("moved {} to {}", slot.name, placed.place));
            told.notes.extend(placed.told.notes);
            told.warnings.extend(placed.told.warnings);
            Ok(placed.image)
        }
        None if is_needed => Err((
            format!("there is no room for {}, the panel's fastest", slot.name),
            "mend the image first; `edidforge check` shows how".into(),
        )),
        None => {
            told.warnings.push(format!("dropped {} to make room", slot.name));
            Ok(image)
        }
    }
}

/// Puts the identity descriptors of `theirs` into `slots`. Returns whose they are, and what no longer
/// has a slot.
fn rearrange(
    slots: &mut [Slot],
    theirs: &[Slot],
    told: &mut Told,
) -> (Vec<&'static str>, Vec<Slot>) {
    let (mut homeless, mut fixed, mut taken) = (Vec::new(), [false; SLOTS], Vec::new());
    for (index, wanted) in theirs.iter().enumerate() {
        let Content::Identity(whose) = wanted.content else { continue };
        for (slot, _) in slots
            .iter_mut()
            .zip(fixed)
            .filter(|(slot, fixed)| slot.content == wanted.content && !fixed)
        {
            *slot = Slot::empty();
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
            told.warnings.push(format!("there is no slot for the old panel's {whose} descriptor"));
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
                told.notes.push(format!("moved {} to slot {}", slot.name, place + 1));
                homeless.push(std::mem::replace(&mut slots[place], slot));
            }
            None if slot.content == Content::Empty => {}
            None => outside.push(slot),
        }
    }
    (taken, outside)
}

/// The ways in which the new panel may not work where the old one did. Each comes with its name.
pub(crate) fn mismatches([(new, new_name), (old, old_name)]: [(&Image, &str); 2]) -> Vec<String> {
    let size = |image: &Image| Some(Mode::of(image.native_timing()?.timing, 0).size());
    let links = [new, old].map(Link::of);
    let channels = |link| {
        if let Link::Lvds { channels } = link { Some(i64::to_string(&channels)) } else { None }
    };
    let rows = [
        ("resolution", [new, old].map(size), true),
        ("interface", links.map(|link| Some(link.to_string())), !links.contains(&Link::Unknown)),
        ("LVDS channels", links.map(channels), true),
    ];
    let warning = |(what, [new, old], is_sure): (&str, [Option<String>; 2], bool)| {
        let (new, old) = new.zip(old).filter(|(new, old)| new != old)?;
        let may = if is_sure { "" } else { "may " };
        Some(format!(
            "the panels {may}differ in {what}: the {old_name} has {old}, and the {new_name} {new}"
        ))
    };
    rows.into_iter().filter_map(warning).collect()
}
