//! The modes that a CTA-861 data block names by code.

use super::vics::{hdmi_mode, mode};
use crate::edid::layout::data_block::DataBlock;

/// Width, height, whether interlaced, and refresh rate.
pub(crate) type Format = (u32, u32, bool, f64);

/// The byte of HDMI's block that says which of its later parts are there (HDMI 1.4b, 8.3.2).
const HDMI_PARTS_AT: usize = 8;
const LATENCY: u8 = 0x80;
const INTERLACED_LATENCY: u8 = 0x40;
const HDMI_VIDEO: u8 = 0x20;

/// CTA-861-G, 7.5.1: the codes 129 to 192 are VICs 1 to 64, marked as native.
pub(crate) fn vic(code: u8) -> u8 {
    if (129..=192).contains(&code) { code & 0x7F } else { code }
}

/// Where the video fields start in HDMI's `block`, if it has them. Each pair of latencies moves them
/// two bytes on, where no key names them.
pub(crate) fn hdmi_video_at(block: &[u8]) -> Option<usize> {
    let parts = *block.get(HDMI_PARTS_AT)?;
    let latencies = match (parts & LATENCY != 0, parts & INTERLACED_LATENCY != 0) {
        (false, _) => 0,
        (true, false) => 2,
        (true, true) => 4,
    };
    (parts & HDMI_VIDEO != 0).then_some(HDMI_PARTS_AT + 1 + latencies)
}

fn hdmi_vics(block: &[u8]) -> Option<&[u8]> {
    let [_stereo, lengths, vics @ ..] = block.get(hdmi_video_at(block)?..)? else { return None };
    vics.get(..usize::from(lengths >> 5))
}

pub(crate) fn listed_modes(block: &DataBlock<'_>) -> Vec<Format> {
    match block.kind.name {
        "video" | "ycbcr420-video" => {
            block.bytes[block.kind.least..].iter().filter_map(|&code| mode(vic(code))).collect()
        }
        "hdmi" => {
            hdmi_vics(block.bytes).into_iter().flatten().copied().filter_map(hdmi_mode).collect()
        }
        _ => Vec::new(),
    }
}
