//! The signals of the modes that CTA-861 names by a Video Identification Code.

use super::rates::{Chroma, Signal};
use crate::edid::layout::data_block::DataBlock;
use crate::edid::modes::{Mode, items};
use crate::edid::{Image, cta, extension};

/// CTA-861-G, table 1: a pixel clock in MHz, the pixels of a whole line, and the VICs with both.
#[rustfmt::skip]
const CLOCKS: &[(f64, u32, &[u8])] = &[
    (25.175, 800, &[1]), (27.0, 858, &[2, 3]), (27.0, 864, &[17, 18]), (27.0, 1716, &[6, 7, 8, 9]),
    (27.0, 1728, &[21, 22, 23, 24]), (54.0, 858, &[48, 49]), (54.0, 864, &[42, 43]), (54.0, 1716, &[14, 15, 50, 51]),
    (54.0, 1728, &[29, 30, 44, 45]), (54.0, 3432, &[10, 11, 12, 13]), (54.0, 3456, &[25, 26, 27, 28]),
    (59.4, 2640, &[81]), (59.4, 3168, &[80]), (59.4, 3300, &[60, 65, 79]), (72.0, 2304, &[39]), (74.25, 1650, &[4, 69]),
    (74.25, 1980, &[19, 68]), (74.25, 2200, &[5, 34, 74]), (74.25, 2640, &[20, 33, 73]), (74.25, 2750, &[32, 72]),
    (74.25, 3300, &[62, 67]), (74.25, 3960, &[61, 66]), (82.5, 2200, &[82]), (90.0, 2500, &[108, 109]),
    (90.0, 3200, &[87]), (99.0, 2200, &[83]), (99.0, 2750, &[110]), (99.0, 3750, &[86]), (108.0, 858, &[56, 57]),
    (108.0, 864, &[52, 53]), (108.0, 1716, &[58, 59]), (108.0, 1728, &[54, 55]), (108.0, 3432, &[35, 36]),
    (108.0, 3456, &[37, 38]), (118.8, 3520, &[88]), (148.5, 1650, &[47, 71]), (148.5, 1980, &[41, 70]),
    (148.5, 2200, &[16, 46, 76]), (148.5, 2640, &[31, 40, 75]), (148.5, 2750, &[111, 112]), (165.0, 2000, &[84]),
    (185.625, 3300, &[89]), (198.0, 2000, &[85]), (198.0, 3000, &[90]), (198.0, 3750, &[113]), (297.0, 2200, &[63, 78]),
    (297.0, 2640, &[64, 77]), (297.0, 4400, &[95, 100, 105]), (297.0, 5280, &[94, 99, 104]),
    (297.0, 5500, &[93, 98, 103]), (371.25, 2970, &[91]), (396.0, 6000, &[123]), (396.0, 7200, &[122]),
    (396.0, 7500, &[121]), (495.0, 3300, &[92]), (594.0, 4400, &[97, 102, 107]), (594.0, 5280, &[96, 101, 106]),
    (594.0, 5500, &[114, 115, 116]), (742.5, 5500, &[126]), (742.5, 6250, &[124]), (742.5, 6600, &[125]),
    (1188.0, 4400, &[118, 120, 219]), (1188.0, 5280, &[117, 119, 218]), (1188.0, 9000, &[196, 204]),
    (1188.0, 10800, &[195, 203]), (1188.0, 11000, &[194, 202]), (1485.0, 5500, &[193]), (1485.0, 6600, &[127]),
    (1485.0, 11000, &[212]), (1485.0, 12500, &[210]), (1485.0, 13500, &[211]), (2376.0, 9000, &[199, 207]),
    (2376.0, 10800, &[198, 206]), (2376.0, 11000, &[197, 205]), (2970.0, 11000, &[215]), (2970.0, 12500, &[213]),
    (2970.0, 13500, &[214]), (4752.0, 8800, &[201, 209]), (4752.0, 10560, &[200, 208]), (5940.0, 11000, &[217]),
    (5940.0, 13200, &[216]),
];

/// Each VIC of a video or 4:2:0 video block, and whether it is marked as native (7.5.1).
pub(in crate::check) fn vics(data: &DataBlock<'_>) -> Vec<(u8, bool)> {
    let is_list = ["video", "ycbcr420-video"].contains(&data.kind.name);
    let vic = |&code: &u8| match code {
        128..=192 => (code & 0x7F, true),
        _ => (code, false),
    };
    if is_list { data.bytes[data.kind.least..].iter().map(vic).collect() } else { Vec::new() }
}

/// The VICs of all blocks of one kind that stand directly in a CTA-861 extension.
pub(in crate::check) fn listed(image: &Image, kind: &str) -> Vec<u8> {
    let blocks = image.blocks()[1..].iter().filter_map(cta::data_blocks).flatten();
    blocks
        .filter(|data| data.kind.name == kind)
        .flat_map(|data| vics(&data))
        .map(|vic| vic.0)
        .collect()
}

/// The whole numbers that a block lists under `key`.
pub(in crate::check) fn numbers(data: &DataBlock<'_>, key: &str) -> Vec<usize> {
    items(data.get(key)).iter().filter_map(|item| item.as_int()?.try_into().ok()).collect()
}

/// The VIC that HDMI's own `code` stands for.
pub(in crate::check) fn of_hdmi(code: usize) -> Option<u8> {
    let mode = cta::hdmi_mode(code.try_into().ok()?)?;
    (1..=u8::MAX).find(|&vic| cta::mode(vic) == Some(mode))
}

fn signal(vic: u8, block: usize, key: &str, chroma: Chroma) -> Option<Signal> {
    let &(mhz, pixels, _) = CLOCKS.iter().find(|row| row.2.contains(&vic))?;
    let mhz = if chroma == Chroma::Halved { mhz / 2.0 } else { mhz };
    let mode = Mode::named(cta::mode(vic)?, block);
    Some(Signal { chroma, ..Signal::new(mode, mhz * 1e3 / f64::from(pixels), mhz, key) })
}

pub(in crate::check) fn signals(image: &Image) -> Vec<Signal> {
    let regular = listed(image, "video");
    let at = |position: &usize| regular.get(position.checked_sub(1)?).copied();
    let mapped = |map: &DataBlock<'_>| numbers(map, "positions").iter().filter_map(at).collect();
    let map = image.data_blocks().into_iter().find(|data| data.kind.name == "ycbcr420-map");
    let halvable: Vec<u8> = match map {
        Some(map) if map.bytes.len() == map.kind.least => regular.clone(),
        Some(map) => mapped(&map),
        None => Vec::new(),
    };
    let (mut signals, mut seen) = (Vec::new(), Vec::new());
    for (index, block) in image.blocks().iter().enumerate().skip(1) {
        for data in extension::all_blocks(block) {
            let own = || vics(&data).into_iter().map(|vic| vic.0).collect();
            let hdmi = || numbers(&data, "hdmi_vics").into_iter().filter_map(of_hdmi).collect();
            let (key, codes, chroma): (_, Vec<u8>, _) = match data.kind.name {
                "video" => ("vics", own(), Chroma::Full),
                "hdmi" => ("hdmi_vics", hdmi(), Chroma::Full),
                "ycbcr420-video" => ("vics", own(), Chroma::Halved),
                "ycbcr420-map" => ("positions", mapped(&data), Chroma::Halved),
                _ => continue,
            };
            let key = format!("{key} in extension.{index}");
            for vic in codes {
                // However often a damaged image repeats them, there are only so many.
                if seen.contains(&(vic, chroma)) {
                    continue;
                }
                seen.push((vic, chroma));
                let is_either = chroma == Chroma::Full && halvable.contains(&vic);
                signals.extend(signal(
                    vic,
                    index,
                    &key,
                    if is_either { Chroma::Either } else { chroma },
                ));
            }
        }
    }
    signals
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_vic_has_a_clock_that_leaves_room_for_its_picture() {
        for (vic, (width, height, interlaced, hz)) in
            (0..=255).filter_map(|vic| Some((vic, cta::mode(vic)?)))
        {
            let signal = signal(vic, 1, "", Chroma::Full).unwrap();
            let lines = signal.line_khz * 1e3 / hz * if interlaced { 2.0 } else { 1.0 };
            assert!((lines - lines.round()).abs() < 0.05 && lines > f64::from(height), "{vic}");
            assert!(signal.clock_mhz * 1e3 / signal.line_khz > f64::from(width), "{vic}");
        }
    }
}
