//! What E-EDID requires of the range limits (1.4, 3.10.3.3), and of the modes beside them.

use super::reading::{is_named, is_set, is_zero, revision, whole};
use crate::check::findings::Findings;
use crate::check::limits::{self, Limit, PLUS_255, Quantity};
use crate::check::signal;
use crate::edid::Image;
use crate::edid::detailed::Detailed;
use crate::edid::layout::field::value;
use crate::edid::tables::{self, Slot};

const KEYS: [&str; 3] = ["vertical_hz", "horizontal_khz", "max_pixel_clock_mhz"];
/// The bytes after the formula, whose meaning depends on it.
const CURVE_AT: usize = 11;
const CURVE_LEN: usize = 7;

pub(super) fn check(image: &Image, found: &mut Findings) {
    let mut slots = tables::slots(image);
    slots.retain(|slot| slot.is("range-limits"));
    for slot in &slots {
        numbers(image, slot, found);
        formula(image, slot, found);
        curve(image, slot, found);
    }
    // From EDID 1.4 a mode that is listed counts for more than the limits.
    if let Some(last) = slots.last().filter(|_| revision(image) < 4) {
        modes(image, last, found);
    }
}

fn numbers(image: &Image, slot: &Slot<'_>, found: &mut Findings) {
    let (table, limits) = (&slot.table, limits::of_descriptor(image, slot.view));
    if revision(image) < 4 && slot.view.get(PLUS_255) != 0 {
        let message = format!(
            "range limits past 255 need EDID 1.4, and 1.3 has no flags for them: set display.edid_version = \"1.4\", or lower {table}.vertical_hz and horizontal_khz"
        );
        return found.error("range-flags", message);
    }
    for (_, key) in limits.iter().zip(KEYS).filter(|(limit, _)| limit.low > limit.high) {
        found.error("limits-order", format!("{table}.{key} must give the lower limit first"));
    }
    if revision(image) >= 4 && limits[Quantity::Clock as usize].high == 0.0 {
        let message = format!("EDID 1.4 requires a highest clock: set {table}.max_pixel_clock_mhz");
        found.error("limits-clock", message);
    }
}

fn formula(image: &Image, slot: &Slot<'_>, found: &mut Findings) {
    let table = &slot.table;
    let is = |name| is_named(slot.get("formula"), name);
    let is_continuous = is_set(image.basic("display.continuous_frequency"));
    let message = if slot.get("formula").is_none() {
        format!("the formula must not be a reserved code: set {table}.formula")
    } else if revision(image) < 4 && (is("none") || is("cvt")) {
        format!("before EDID 1.4 the formula must be GTF: set {table}.formula = \"default-gtf\"")
    } else if revision(image) >= 4 && !is("none") && !is_continuous {
        format!(
            "in EDID 1.4 a formula needs a continuous frequency: set {table}.formula = \"none\", or display.continuous_frequency = true"
        )
    } else {
        return;
    };
    found.error("limits-formula", message);
}

fn curve(image: &Image, slot: &Slot<'_>, found: &mut Findings) {
    let (table, bytes) = (&slot.table, slot.view.bytes(CURVE_AT, CURVE_LEN));
    if is_named(slot.get("formula"), "secondary-gtf") {
        let taken = image.detailed().iter().rev().find_map(secondary_khz).unwrap_or(0);
        if bytes[0] != 0 || is_zero(bytes) || whole(slot.get("gtf.start_khz")) <= taken {
            let message = format!(
                "a secondary curve must follow a zero byte, and start above {taken} kHz: raise {table}.gtf.start_khz"
            );
            found.error("limits-formula", message);
        }
    } else if is_named(slot.get("formula"), "cvt") {
        let reserved = (bytes[3] | bytes[4]) & 0x07 | bytes[5] & 0x0F;
        if reserved != 0 || slot.get("cvt.preferred_aspect").is_none() {
            let message =
                format!("CVT's reserved bits must be zero: remove what [raw] puts in {table}.cvt");
            found.error("reserved-bits", message);
        }
    } else if bytes != b"\n      " {
        found.error(
            "padding",
            format!("range limits must end with 0A and spaces: remove {table}.padding"),
        );
    }
}

/// The line rate of a timing that a monitor would take for one of the secondary curve, by its sync.
fn secondary_khz(found: &Detailed<'_>) -> Option<i64> {
    let is_positive = |key| is_named(value(found.fields, found.view, key), "positive");
    let is_alike = is_positive("hsync_polarity")
        && !is_positive("vsync_polarity")
        && found.timing.vertical.sync_width == 3;
    is_alike.then(|| found.timing.line_rate_khz() as i64)
}

fn modes(image: &Image, slot: &Slot<'_>, found: &mut Findings) {
    let limits = limits::of_descriptor(image, slot.view);
    for signal in signal::detailed(image).iter().chain(&signal::named(image)) {
        for (limit, key) in limits.iter().zip(KEYS) {
            if limit.is_undercut_by(signal) || limit.is_exceeded_by(signal, slack(limit)) {
                let message = format!(
                    "before EDID 1.4 every mode must be within the range limits, and {} ({}) needs {:.1} against {limit}: widen {}.{key}",
                    signal.mode,
                    signal.key,
                    limit.measure(signal),
                    slot.table
                );
                found.error("outside-limits", message);
            }
        }
    }
}

/// One step of the limit, which its maker may have rounded down.
fn slack(limit: &Limit) -> f64 {
    match limit.quantity {
        Quantity::Clock => 10.0,
        // It is the most that EDID 1.3 can say, so it stands for as much as 1.4 could.
        _ if limit.high == 255.0 => 256.0,
        _ => 1.0,
    }
}
