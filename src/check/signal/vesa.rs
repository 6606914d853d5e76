//! The signals of the modes that the base block only names: VESA's DMT, and GTF for the rest.

use super::rates::Signal;
use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::modes::{Mode, by_name, items};
use crate::edid::tables;
use crate::keys::Value;

/// A mode's name, its pixel clock in MHz, and its pixels and lines with the blanking.
type Raster = (&'static str, f64, u32, f64);

/// Those of DMT 1.13 that an established or a standard timing can name.
#[rustfmt::skip]
const DMT: &[Raster] = &[
    ("640x350@85", 31.5, 832, 445.0), ("640x400@85", 31.5, 832, 445.0), ("640x480@60", 25.175, 800, 525.0),
    ("640x480@72", 31.5, 832, 520.0), ("640x480@75", 31.5, 840, 500.0), ("640x480@85", 36.0, 832, 509.0),
    ("720x400@85", 35.5, 936, 446.0), ("800x600@56", 36.0, 1024, 625.0), ("800x600@60", 40.0, 1056, 628.0),
    ("800x600@72", 50.0, 1040, 666.0), ("800x600@75", 49.5, 1056, 625.0), ("800x600@85", 56.25, 1048, 631.0),
    ("848x480@60", 33.75, 1088, 517.0), ("1024x768@60", 65.0, 1344, 806.0), ("1024x768@70", 75.0, 1328, 806.0),
    ("1024x768@75", 78.75, 1312, 800.0), ("1024x768@85", 94.5, 1376, 808.0), ("1024x768@87i", 44.9, 1264, 408.5),
    ("1152x864@75", 108.0, 1600, 900.0), ("1280x720@60", 74.25, 1650, 750.0), ("1280x768@60", 79.5, 1664, 798.0),
    ("1280x768@60rb", 68.25, 1440, 790.0), ("1280x768@75", 102.25, 1696, 805.0), ("1280x768@85", 117.5, 1712, 809.0),
    ("1280x800@60", 83.5, 1680, 831.0), ("1280x800@75", 106.5, 1696, 838.0), ("1280x800@85", 122.5, 1712, 843.0),
    ("1280x960@60", 108.0, 1800, 1000.0), ("1280x960@85", 148.5, 1728, 1011.0), ("1280x1024@60", 108.0, 1688, 1066.0),
    ("1280x1024@75", 135.0, 1688, 1066.0), ("1280x1024@85", 157.5, 1728, 1072.0), ("1360x768@60", 85.5, 1792, 795.0),
    ("1400x1050@60", 121.75, 1864, 1089.0), ("1400x1050@60rb", 101.0, 1560, 1080.0),
    ("1400x1050@75", 156.0, 1896, 1099.0), ("1400x1050@85", 179.5, 1912, 1105.0), ("1440x900@60", 106.5, 1904, 934.0),
    ("1440x900@60rb", 88.75, 1600, 926.0), ("1440x900@75", 136.75, 1936, 942.0), ("1440x900@85", 157.0, 1952, 948.0),
    ("1600x900@60", 108.0, 1800, 1000.0), ("1600x1200@60", 162.0, 2160, 1250.0), ("1600x1200@65", 175.5, 2160, 1250.0),
    ("1600x1200@70", 189.0, 2160, 1250.0), ("1600x1200@75", 202.5, 2160, 1250.0), ("1600x1200@85", 229.5, 2160, 1250.0),
    ("1680x1050@60", 146.25, 2240, 1089.0), ("1680x1050@60rb", 119.0, 1840, 1080.0),
    ("1680x1050@75", 187.0, 2272, 1099.0), ("1680x1050@85", 214.75, 2288, 1105.0),
    ("1792x1344@60", 204.75, 2448, 1394.0), ("1792x1344@75", 261.0, 2456, 1417.0),
    ("1856x1392@60", 218.25, 2528, 1439.0), ("1856x1392@75", 288.0, 2560, 1500.0),
    ("1920x1080@60", 148.5, 2200, 1125.0), ("1920x1200@60", 193.25, 2592, 1245.0),
    ("1920x1200@60rb", 154.0, 2080, 1235.0), ("1920x1200@75", 245.25, 2608, 1255.0),
    ("1920x1200@85", 281.25, 2624, 1262.0), ("1920x1440@60", 234.0, 2600, 1500.0),
    ("1920x1440@75", 297.0, 2640, 1500.0), ("2048x1152@60", 162.0, 2250, 1200.0),
];

/// The established timings that are IBM's and Apple's.
#[rustfmt::skip]
const OLDER: &[Raster] = &[
    ("640x480@67", 30.24, 864, 525.0), ("720x400@70", 28.32, 900, 449.0), ("720x400@88", 35.5, 900, 449.0),
    ("832x624@75", 57.284, 1152, 667.0), ("1152x870@75", 100.0, 1456, 915.0),
];

/// GTF 1.1 with its default curve: the line rate in kHz, and a line's blanking in pixels.
fn gtf(mode: &Mode) -> (f64, f64) {
    const SYNC_AND_BACK_PORCH_US: f64 = 550.0;
    let lines = f64::from(mode.height + 1);
    let rough_line_us = (1e6 / mode.refresh_hz - SYNC_AND_BACK_PORCH_US) / lines;
    let khz = mode.refresh_hz * (lines + (SYNC_AND_BACK_PORCH_US / rough_line_us).round()) / 1e3;
    let percent = 30.0 - 300.0 / khz;
    (khz, (f64::from(mode.width) * percent / (100.0 - percent) / 16.0).round() * 16.0)
}

fn signal(image: &Image, name: &Value, key: &str, is_standard: bool) -> Option<Signal> {
    let mut mode = Mode::named(by_name(name)?, 0);
    let mut known = DMT.iter().chain(OLDER.iter().filter(|_| !is_standard));
    if let Some(&(_, mhz, pixels, lines)) = known.find(|known| name.as_text() == Some(known.0)) {
        let khz = mhz * 1e3 / f64::from(pixels);
        mode.refresh_hz = khz * 1e3 / lines;
        return Some(Signal::new(mode, khz, mhz, key));
    }
    // Before EDID 1.2 no formula stood behind a standard timing.
    if !basics::is_at_least(image.view(), 2) {
        return Some(Signal::new(mode, 0.0, 0.0, key));
    }
    let (khz, blanking) = gtf(&mode);
    let pixels = f64::from(mode.width) + blanking;
    let sync = (pixels * 0.08 / 8.0).round() * 8.0;
    let signal = Signal::new(mode, khz, khz * pixels / 1e3, key);
    Some(Signal { is_possible: blanking / 2.0 > sync, ..signal })
}

pub(in crate::check) fn signals(image: &Image) -> Vec<Signal> {
    let own = [("display.established_timings", false), ("display.standard_timings", true)];
    let mut lists =
        Vec::from(own.map(|(key, is_standard)| (key.to_owned(), image.basic(key), is_standard)));
    for slot in tables::slots(image) {
        if let Some(modes) = slot.get("modes") {
            let key = format!("{}.modes", slot.table);
            lists.push((key, Some(modes), slot.is("standard-timings")));
        }
    }
    let mut signals = Vec::new();
    for (key, names, is_standard) in lists {
        signals
            .extend(items(names).iter().filter_map(|name| signal(image, name, &key, is_standard)));
    }
    signals
}
