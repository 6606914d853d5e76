//! What is required of a timing, in any block.

use super::reading::{is_named, whole};
use crate::check::findings::Findings;
use crate::check::signal;
use crate::edid::detailed::Detailed;
use crate::edid::layout::field::value;
use crate::edid::{Image, displayid};

/// A slower clock is taken for a damaged descriptor.
const MIN_CLOCK_MHZ: f64 = 10.0;

pub(super) fn check(image: &Image, found: &mut Findings) {
    for timing in image.detailed() {
        let (table, is_displayid) = (timing.table(), is_displayid(image, &timing));
        if is_displayid {
            codes(&timing, found);
        } else if timing.timing.pixel_clock_mhz < MIN_CLOCK_MHZ {
            let message = format!(
                "a pixel clock must be at least {MIN_CLOCK_MHZ} MHz: raise {table}.pixel_clock_mhz"
            );
            found.error("pixel-clock", message);
        }
        axis(&timing, "horizontal", false, is_displayid, found);
        axis(&timing, "vertical", timing.timing.interlaced, is_displayid, found);
    }
    for signal in signal::named(image).iter().filter(|signal| !signal.is_possible) {
        let message = format!(
            "a standard timing must be large enough for GTF to give it a porch: remove {} from {}",
            signal.mode, signal.key
        );
        found.error("standard-timing", message);
    }
}

pub(super) fn is_displayid(image: &Image, timing: &Detailed<'_>) -> bool {
    timing.block > 0 && image.blocks()[timing.block][0] == displayid::TAG
}

fn axis(
    timing: &Detailed<'_>,
    name: &str,
    interlaced: bool,
    is_displayid: bool,
    found: &mut Findings,
) {
    let get = |part: &str| whole(value(timing.fields, timing.view, &format!("{name}.{part}")));
    let table = timing.table();
    // DisplayID counts the lines of both fields, and each field needs one.
    let least = if interlaced && is_displayid { 2 } else { 1 };
    // An interlaced field's front porch has half a line besides.
    let least_porch = if interlaced { 0 } else { 1 };
    for (part, least) in [("active", least), ("front_porch", least_porch), ("sync_width", least)] {
        if get(part) < least {
            found.error("timing-zero", format!("{table}.{name}.{part} must be at least {least}"));
        }
    }
    let needed = get("front_porch") + get("sync_width") + 2 * get("border") + least;
    if get("blanking") < needed {
        let message = format!(
            "a timing must have a back porch: {table}.{name}.blanking has to be at least {needed}"
        );
        found.error("back-porch", message);
    }
}

fn codes(timing: &Detailed<'_>, found: &mut Findings) {
    let get = |key| value(timing.fields, timing.view, key);
    let is_reserved =
        [("aspect", whole(get("aspect")) > 0), ("stereo", is_named(get("stereo"), "reserved"))];
    for (key, _) in is_reserved.into_iter().filter(|&(_, is_reserved)| is_reserved) {
        found.error(
            "reserved-code",
            format!("{}.{key} must not be a reserved code", timing.table()),
        );
    }
}
