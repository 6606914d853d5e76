//! What E-EDID requires of the display descriptors (1.4, 3.10.3), and SPWG of its two.

use super::reading::{is_set, is_zero, revision, whole};
use crate::check::findings::Findings;
use crate::edid::Image;
use crate::edid::base::descriptor::{
    self, PAYLOAD_AT, PAYLOAD_LEN, SLOT_LEN, SLOTS, TEXT_TAG, slot_start,
};
use crate::edid::base::vendor;
use crate::edid::tables::{self, Slot};

/// The tags up to this one are the makers' own.
const LAST_MAKERS_TAG: u8 = 0x0F;
/// Of those, the one that the Embedded Panel Interface has taken.
const EPI_TAG: u8 = 0x0E;
const STANDARD_TIMINGS_AT: usize = 0x26;

pub(super) fn check(image: &Image, found: &mut Findings) {
    let slots = tables::slots(image);
    required(image, &slots[..SLOTS], found);
    order(&slots, found);
    let own = &image.base()[STANDARD_TIMINGS_AT..slot_start(0)];
    standard_timings(own, "display.standard_timings", found);
    let is_spwg = is_spwg(&slots[..SLOTS]);
    for (index, slot) in slots.iter().enumerate() {
        let Some(tag) = descriptor::tag(slot.view) else { continue };
        frame(image, slot, found);
        if is_spwg && index < SLOTS {
            spwg(index, slot, found);
        } else {
            contents(tag, slot, found);
        }
    }
}

fn payload<'a>(slot: &Slot<'a>) -> &'a [u8] {
    slot.view.bytes(PAYLOAD_AT, PAYLOAD_LEN)
}

fn required(image: &Image, own: &[Slot<'_>], found: &mut Findings) {
    let has = |kind| own.iter().any(|slot| slot.is(kind));
    if revision(image) >= 3 && !has("name") {
        let message =
            "from EDID 1.3 the product's name is required: add a [[descriptor]] with name";
        found.error("name-missing", message.into());
    }
    let needed_by = match revision(image) {
        3 => "EDID 1.3",
        _ if is_set(image.basic("display.continuous_frequency")) => "display.continuous_frequency",
        _ => return,
    };
    if !has("range-limits") {
        let message = format!(
            "{needed_by} requires range limits: add a [[descriptor]] with kind = \"range-limits\""
        );
        found.error("limits-missing", message);
    }
}

fn order(slots: &[Slot<'_>], found: &mut Findings) {
    let is_timing = |slot| descriptor::tag(slot).is_none();
    for (before, slot) in slots.iter().zip(&slots[1..]) {
        if before.block == slot.block && is_timing(slot.view) && !is_timing(before.view) {
            let message = format!(
                "timings must come before descriptors: give {} a slot before that of {}",
                slot.table, before.table
            );
            found.error("slot-order", message);
        }
    }
}

fn frame(image: &Image, slot: &Slot<'_>, found: &mut Findings) {
    let (table, bytes) = (&slot.table, slot.view.bytes(0, SLOT_LEN));
    // In range limits, the low bits of byte 4 are flags, which have a rule of their own.
    let free = match slot.is("range-limits") {
        true if revision(image) >= 4 => 0xFF,
        true => 0x0F,
        false => 0,
    };
    if bytes[2] != 0 || bytes[4] & !free != 0 {
        let message = format!(
            "bytes 2 and 4 of a descriptor must be zero: remove what [raw] puts in {table}"
        );
        found.error("reserved-bits", message);
    }
    let since = if slot.is("established-timings") || slot.is("cvt-codes") { 4 } else { 1 };
    if revision(image) < since {
        let message = format!(
            "{table} needs EDID 1.{since}: raise display.edid_version, or use its slot for a timing"
        );
        found.error("descriptor-version", message);
    }
    if is_zero(bytes) {
        let message =
            format!("an unused slot must be a dummy, not zeros: set {table}.kind = \"dummy\"");
        found.error("unused-slot", message);
    }
}

fn contents(tag: u8, slot: &Slot<'_>, found: &mut Findings) {
    let table = &slot.table;
    match slot.kind().map(|kind| kind.name) {
        Some("name" | "text" | "serial") => text(payload(slot), table, found),
        Some("dummy") if !is_zero(payload(slot)) => {
            found
                .error("unused-slot", format!("a dummy must hold only zeros: remove {table}.data"));
        }
        Some("standard-timings") => {
            standard_timings(&payload(slot)[..12], &format!("{table}.modes"), found);
        }
        Some("cvt-codes") => cvt_codes(slot, found),
        None if tag == EPI_TAG && !is_epi(payload(slot)) => {
            let message = format!(
                "tag 0x0E is EPI's, and needs its layout: change {table}.tag or {table}.data"
            );
            found.error("descriptor-tag", message);
        }
        None if tag > LAST_MAKERS_TAG => {
            let message =
                format!("a maker's own descriptor must have a tag up to 0x0F: change {table}.tag");
            found.error("descriptor-tag", message);
        }
        _ => {}
    }
}

fn text(bytes: &[u8], table: &str, found: &mut Findings) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    let (text, padding) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let is_printable = |bytes: &[u8]| bytes.iter().all(|byte| (b' '..=b'~').contains(byte));
    let rule = if !is_printable(text) || !is_printable(padding) {
        "be printable, and end with one 0A and spaces"
    } else if text.is_empty() {
        "not be empty"
    } else if text.ends_with(b" ") {
        "not end in a space"
    } else {
        return;
    };
    found.error(
        "descriptor-text",
        format!("a descriptor's text must {rule}: change or remove {table}"),
    );
}

/// SPWG's layout is two timings and two descriptors that are tagged as text, but hold numbers.
fn is_spwg(own: &[Slot<'_>]) -> bool {
    let tags: Vec<_> = own.iter().map(|slot| descriptor::tag(slot.view)).collect();
    let last = own[vendor::DELL_BRIGHTNESS.slot].view;
    let self_test = last.bytes(14, 1)[0];
    tags == [None, None, Some(TEXT_TAG), Some(TEXT_TAG)]
        && vendor::LVDS_CHANNELS.read(last).is_some()
        && self_test <= 1
}

fn spwg(index: usize, slot: &Slot<'_>, found: &mut Findings) {
    let (table, bytes) = (&slot.table, payload(slot));
    let rule = if index == vendor::DELL_IDENTITY.slot {
        text(&bytes[6..], table, found);
        bytes[..5].contains(&0).then_some("start with a part number of five characters")
    } else {
        (!bytes.ends_with(b"\n  ")).then_some("end with 0A 20 20")
    };
    if let Some(rule) = rule {
        found.error("descriptor-text", format!("SPWG's descriptor must {rule}: change {table}"));
    }
}

/// True if no field has a reserved code, and no reserved bit is set.
fn is_epi(bytes: &[u8]) -> bool {
    let [format, interface, flips] = [bytes[0], bytes[1], bytes[2]];
    let is_format = format & 7 <= 2 && format >> 3 & 3 <= 2 && format >> 5 <= 1;
    let is_interface = interface & 0xCF <= 5;
    is_format && is_interface && flips <= 3 && bytes[6] & 0x40 == 0 && is_zero(&bytes[7..12])
}

fn standard_timings(codes: &[u8], key: &str, found: &mut Findings) {
    if codes.as_chunks().0.iter().any(|&[width, rest]| width <= 1 && [width, rest] != [1, 1]) {
        let message =
            format!("a standard timing must be wider than 256, or unused as 01 01: change {key}");
        found.error("standard-timing", message);
    }
}

fn cvt_codes(slot: &Slot<'_>, found: &mut Findings) {
    let (table, bytes) = (&slot.table, payload(slot));
    let codes = bytes[1..].as_chunks::<3>().0;
    for (code, name) in codes.iter().zip(["first", "second", "third", "fourth"]) {
        if is_zero(code) && name != "first" {
            continue;
        }
        let get = |key: &str| slot.get(&format!("{name}.{key}"));
        let (hz, is_reduced) = (whole(get("preferred_hz")), is_set(get("hz_60_reduced")));
        let has_full_blanking = [50, 60, 75, 85].iter().any(|hz| is_set(get(&format!("hz_{hz}"))));
        let (across, down) = [(4, 3), (16, 9), (16, 10), (15, 9)][usize::from(code[1] >> 2 & 3)];
        let width = whole(get("lines")) * across / down / 8 * 8;
        let (rule, key) = if bytes[0] != 1 || code[1] & 3 != 0 || code[2] & 0x80 != 0 {
            ("be of version 1, with no reserved bit set", "aspect".to_owned())
        } else if code[0] == 0 {
            ("have lines, and not 2 more than a multiple of 512", "lines".to_owned())
        } else if width == 0 || has_full_blanking && !has_cvt_porch(width) {
            ("be large enough for a sync pulse and a porch", "lines".to_owned())
        } else if !(is_set(get(&format!("hz_{hz}"))) || hz == 60 && is_reduced) {
            ("support the rate that it prefers", format!("hz_{hz}"))
        } else {
            continue;
        };
        found.error("cvt-code", format!("a CVT code must {rule}: set {table}.{name}.{key}"));
    }
}

/// CVT's blanking is at least a fifth of a line and its sync 8%, both rounded down to cells.
fn has_cvt_porch(width: i64) -> bool {
    let blanking = width / 64 * 16;
    let sync = (width + blanking) / 100 * 8;
    sync > 0 && blanking / 2 > sync
}
