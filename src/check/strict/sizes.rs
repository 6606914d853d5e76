//! Every block that gives the picture's size has to give the same one, to a centimetre.

use super::reading::{Placed, placed};
use super::{hdmi, timings};
use crate::check::findings::Findings;
use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::detailed::Detailed;
use crate::edid::modes::pair;

const CM: f64 = 10.0;
/// The base block cannot state a size from this one up.
const BEYOND_BASE_MM: f64 = 2560.0;

pub(super) fn check(image: &Image, found: &mut Findings) {
    let stated = pair(basics::SIZE_CM.read(image.view())).filter(|cm| !cm.contains(&0.0));
    let stated = stated.unwrap_or_default().map(|cm| cm * CM);
    let mut sized = image.detailed();
    sized.retain(|timing| !timings::is_displayid(image, timing));

    let (mut screen, mut largest, mut last) = (stated, stated, None);
    for index in 0..image.blocks().len() {
        for block in if index == 0 { Vec::new() } else { placed(image, index) } {
            if hdmi::counts_in_5_cm(&block) {
                screen = screen.map(|mm| mm * 5.0);
            }
            if let Some(size) = displayid_size(&block) {
                largest = if size[0] > largest[0] || size[1] > largest[1] { size } else { largest };
                last = Some((block.table, size));
            }
        }
        for timing in sized.iter().filter(|timing| timing.block == index) {
            fills(timing, screen, found);
        }
    }
    if let Some(timing) = sized.iter().find(|timing| !fits(timing, largest)) {
        let ([width, height], table) = (timing.timing.size_mm, timing.table());
        let message = format!(
            "the screen must be stated, and as large as the {width} x {height} mm of {table}: set display.size_cm, or change {table}.size_mm"
        );
        found.error("size-mismatch", message);
    }
    if let Some((table, size)) = last {
        agrees(&table, size, screen, found);
    }
}

fn displayid_size(block: &Placed<'_>) -> Option<[f64; 2]> {
    pair(block.data.get("size_mm").or_else(|| block.data.get("large_size_mm")))
}

fn fits(timing: &Detailed<'_>, screen: [f64; 2]) -> bool {
    let fits =
        |(&own, most): (&u32, f64)| own == 0 || most > 0.0 && f64::from(own) < most.floor() + CM;
    timing.timing.size_mm.iter().zip(screen).all(fits)
}

/// A picture may leave bars on two sides of the screen, but not on all four.
fn fills(timing: &Detailed<'_>, screen: [f64; 2], found: &mut Findings) {
    let size = timing.timing.size_mm.map(f64::from);
    let spare = [screen[0] - size[0], screen[1] - size[1]];
    let is_wrong = size.contains(&0.0)
        || spare.iter().any(|&mm| mm <= -CM)
        || spare.iter().all(|&mm| mm >= CM);
    if screen[0] > 0.0 && is_wrong {
        let message = format!(
            "a timing's size must match the screen's {} x {} mm: change {}.size_mm from {} x {}, or display.size_cm",
            screen[0],
            screen[1],
            timing.table(),
            size[0],
            size[1]
        );
        found.error("size-mismatch", message);
    }
}

fn agrees(table: &str, size: [f64; 2], screen: [f64; 2], found: &mut Findings) {
    let is_comparable = size[0] > 0.0 && size.iter().all(|&mm| mm < BEYOND_BASE_MM);
    if is_comparable && size.iter().zip(screen).any(|(own, base)| (own - base).abs() >= CM) {
        let message = format!(
            "DisplayID's size must match the screen's {} x {} mm: change {table}.size_mm from {} x {}",
            screen[0], screen[1], size[0], size[1]
        );
        found.error("size-mismatch", message);
    }
}
