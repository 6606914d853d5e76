//! What is wrong with an image's frame or its base block, and what is merely doubtful.

use super::findings::{Findings, ModeId, Subject};
use crate::edid::Image;
use crate::edid::base::descriptor::slot_view;
use crate::edid::base::timing::Timing;
use crate::edid::base::{basics, vendor};
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT, HEADER, checksum, declared_len};
use crate::edid::modes::{Mode, pair};
use crate::text;

/// Below this clock a second channel would be pointless.
const MIN_DUAL_LVDS_MHZ: f64 = 80.0;

pub(super) fn check(image: &Image, found: &mut Findings) {
    for check in [structure, identity, timings, size, gamut, lvds] {
        check(image, found);
    }
}

fn structure(image: &Image, found: &mut Findings) {
    let bytes = image.as_bytes();
    if !bytes.starts_with(&HEADER) {
        let (is, should) = (text::hex(&bytes[..HEADER.len()], " "), text::hex(&HEADER, " "));
        found.error("header", format!("the header is {is}, not {should}"));
    }
    for (index, block) in image.blocks().iter().enumerate() {
        let (is, should) = (block[CHECKSUM_AT], checksum(block));
        if index > 0 && block == image.base() {
            found.warn(
                "extension-repeats-base",
                format!("extension {index} repeats the base block, as a chip of {} bytes does when it is read past its end", index * BLOCK_LEN),
            );
        } else if index > 0 && block.starts_with(&HEADER) {
            found.error(
                "extension-is-base",
                format!("extension {index} is another EDID's base block"),
            );
        }
        if is != should {
            let at = index * BLOCK_LEN + CHECKSUM_AT;
            let message = format!(
                "the checksum at 0x{at:02X} is 0x{is:02X}, but the block needs 0x{should:02X}"
            );
            found.error(if index == 0 { "checksum" } else { "extension-checksum" }, message);
        }
    }
    let (declared, present) =
        (declared_len(bytes).unwrap_or_default() / BLOCK_LEN - 1, image.blocks().len() - 1);
    if declared != present {
        let (code, how) = if declared > present {
            ("truncated", "truncated")
        } else {
            ("extra-blocks", "too long")
        };
        let declared = text::count(declared, "extension block");
        found
            .error(code, format!("the image is {how}: it declares {declared} and holds {present}"));
    }
}

fn identity(image: &Image, found: &mut Findings) {
    let id = image.manufacturer();
    if !id.bytes().all(|letter| letter.is_ascii_uppercase()) {
        found.warn("manufacturer", format!("the manufacturer ID \"{id}\" is not three letters"));
    }
    if basics::EDID_VERSION.read(image.view()).is_none() {
        found.warn("version", "the EDID version is not one of 1.0 to 1.4".into());
    }
    if basics::WEEK.read(image.view()).is_none() {
        found.warn("week", "the week of manufacture is past 54".into());
    }
}

fn timings(image: &Image, found: &mut Findings) {
    if Timing::read(slot_view(image.base(), 0)).is_none() {
        found.warn("no-native-timing", "the first descriptor is not a timing".into());
    }
    let mut unusable = Vec::new();
    for (timing, number) in image.timings().iter().zip(1..) {
        match timing.impossibility() {
            Some(why) if number == 1 => {
                found.error("timing-impossible", format!("timing 1: {why}"))
            }
            // Hosts skip a bad alternative mode and use the native one.
            Some(why) => {
                let size = [timing.horizontal.active, timing.vertical.active];
                let earlier = unusable.iter().filter(|&&other| other == size).count();
                unusable.push(size);
                let message = format!("timing {number}: {why}");
                found.warn_of(Subject::Unusable { size, earlier }, "timing-unusable", message);
            }
            None if timing.is_ordinary() => {}
            None => {
                let mode = Subject::Mode(ModeId::of(&Mode::of(*timing, 0)));
                let message = format!("timing {number} is {timing}, an unlikely rate");
                found.warn_of(mode, "refresh-rate", message);
            }
        }
    }
}

fn size(image: &Image, found: &mut Findings) {
    let Some(timing) = image.timings().into_iter().next() else { return };
    let [width, height] = timing.size_mm.map(f64::from);
    let pixels = [timing.horizontal.active, timing.vertical.active << u8::from(timing.interlaced)]
        .map(f64::from);
    if width == 0.0 || height == 0.0 || pixels.contains(&0.0) {
        return;
    }
    let (across, down) = (pixels[0] / width, pixels[1] / height);
    if !(0.3..=40.0).contains(&across) || !(0.8..=1.25).contains(&(across / down)) {
        found.warn("size", format!("{width} x {height} mm is an unlikely size for {timing}"));
    } else if let Some(cm) =
        pair(basics::SIZE_CM.read(image.view())).filter(|cm| !cm.contains(&0.0))
        && ((cm[0] * 10.0 - width).abs() > 20.0 || (cm[1] * 10.0 - height).abs() > 20.0)
    {
        let message = format!(
            "the screen is {} x {} cm, but timing 1 says {width} x {height} mm",
            cm[0], cm[1]
        );
        found.warn("size-mismatch", message);
    }
}

fn gamut(image: &Image, found: &mut Findings) {
    let [r, g, b, w] =
        basics::COLOR.map(|field| pair(field.read(image.view())).unwrap_or_default());
    let turn = |p: [f64; 2], q: [f64; 2], s: [f64; 2]| {
        (q[0] - p[0]) * (s[1] - p[1]) - (q[1] - p[1]) * (s[0] - p[0])
    };
    let white_inside = [(r, g), (g, b), (b, r)].iter().all(|&(p, q)| turn(p, q, w) > 0.0);
    if !white_inside || [r, g, b].iter().any(|[x, y]| x + y > 1.02) {
        found.warn(
            "gamut",
            "red, green and blue are not real colours around the white point".into(),
        );
    }
}

fn lvds(image: &Image, found: &mut Findings) {
    let Some(timing) = image.timings().into_iter().next() else { return };
    if !vendor::has_brightness(&vendor::recognise(image.base())) {
        return;
    }
    let channels =
        vendor::LVDS_CHANNELS.read(slot_view(image.base(), vendor::DELL_BRIGHTNESS.slot));
    let clock = timing.pixel_clock_mhz;
    let doubt = match channels.and_then(|channels| channels.as_int()) {
        Some(1) if clock > vendor::MAX_LVDS_CHANNEL_MHZ => "too fast for one LVDS channel",
        Some(2) if clock < MIN_DUAL_LVDS_MHZ => "slow for two LVDS channels",
        _ => return,
    };
    found.warn("lvds-channels", format!("a pixel clock of {clock} MHz is {doubt}"));
}
