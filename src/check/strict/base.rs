//! What E-EDID requires of the base block's first 54 bytes (sections 3.4 to 3.9 of version 1.4).

use super::reading::{is_named, is_set, revision, whole};
use crate::check::findings::Findings;
use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::base::descriptor::slot_view;
use crate::edid::base::timing::Timing;
use crate::edid::layout::bits::Bits;
use crate::edid::modes::pair;

const MAJOR_VERSION: Bits = &[(0x12, 0, 8)];
/// What follows the flag for a digital input.
const INPUT_DETAILS: Bits = &[(0x14, 0, 7)];

pub(super) fn check(image: &Image, this_year: i64, found: &mut Findings) {
    identity(image, found);
    date(image, this_year, found);
    input(image, found);
    srgb(image, found);
    preferred_timing(image, found);
}

fn identity(image: &Image, found: &mut Findings) {
    if image.view().get(MAJOR_VERSION) != 1 {
        found.error("version", "the version must be 1.x: set display.edid_version".into());
    }
    if !image.manufacturer().bytes().all(|letter| letter.is_ascii_uppercase()) {
        let message = "the maker's ID must be three letters: change product.manufacturer";
        found.error("manufacturer", message.into());
    }
}

fn date(image: &Image, this_year: i64, found: &mut Findings) {
    let is_newest = revision(image) >= 4;
    let week = basics::WEEK.read(image.view());
    if week.is_none_or(|week| !is_newest && week.as_int().is_none_or(|week| week > 53)) {
        let allowed =
            if is_newest { "0 to 54, or \"model-year\"" } else { "0 to 53 before EDID 1.4" };
        found.error("week", format!("the week must be {allowed}: change product.week"));
    }
    let (year, latest) = (whole(basics::YEAR.read(image.view())), this_year + 1);
    if year > latest {
        found.error(
            "year",
            format!("the year must be {latest} at the latest: change product.year from {year}"),
        );
    }
}

fn input(image: &Image, found: &mut Findings) {
    if !is_named(image.basic("display.input"), "digital") {
        return;
    }
    let details = image.view().get(INPUT_DETAILS);
    let lacks = |key| image.basic(key).is_none();
    let message = match revision(image) {
        4 if lacks("display.bits_per_color") || lacks("display.interface") => {
            "the colour depth and the interface must not be reserved codes: set display.bits_per_color and display.interface"
        }
        0..4 if details > 1 => {
            "only EDID 1.4 may state a colour depth or an interface: set display.edid_version = \"1.4\", or remove display.bits_per_color and display.interface"
        }
        0..2 if details == 1 => "the DFP flag needs EDID 1.2 or 1.3: remove display.dfp_compatible",
        _ => return,
    };
    found.error("digital-input", message.into());
}

fn srgb(image: &Image, found: &mut Findings) {
    let stored = |point: [f64; 2]| point.map(|coordinate| (coordinate * 1024.0).round());
    let own = basics::COLOR.map(|field| pair(field.read(image.view())).unwrap_or_default());
    let is_srgb = own.map(stored) == basics::SRGB.map(stored);
    let message = match (is_set(image.basic("display.srgb")), is_srgb) {
        (true, false) => {
            "the sRGB flag needs exactly sRGB's colours, with white at [0.3127, 0.329]: set display.srgb = false, or change [color]"
        }
        (false, true) => "sRGB's colours must be flagged as such: set display.srgb = true",
        _ => return,
    };
    found.error("srgb", message.into());
}

fn preferred_timing(image: &Image, found: &mut Findings) {
    let is_flagged = is_set(image.basic("display.preferred_timing"));
    if revision(image) == 3 && !is_flagged {
        let message = "EDID 1.3 must prefer its first timing: set display.preferred_timing = true";
        found.error("preferred-timing", message.into());
    }
    if (is_flagged || revision(image) >= 4) && Timing::read(slot_view(image.base(), 0)).is_none() {
        let message = "slot 1 must hold the preferred timing: give timing.1, with slot = 1";
        found.error("no-native-timing", message.into());
    }
}
