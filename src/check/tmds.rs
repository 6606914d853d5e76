//! Modes that are too fast for an HDMI sink's own link.

use super::findings::{Findings, ModeId, Subject};
use super::signal::{self, Chroma, Signal};
use crate::edid::Image;

/// The highest TMDS clock in MHz. `None` if none is stated, or a fixed rate link goes past it.
fn limit_mhz(image: &Image) -> Option<f64> {
    let mut blocks = image.data_blocks();
    blocks.retain(|block| ["hdmi", "hdmi-forum", "hdmi-sink"].contains(&block.kind.name));
    let has_frl =
        blocks.iter().filter_map(|block| block.get("max_frl")).any(|frl| !frl.is_named("none"));
    let stated = blocks.iter().filter_map(|block| block.get("max_tmds_mhz")?.as_float());
    stated.reduce(f64::max).filter(|&mhz| mhz > 0.0 && !has_frl)
}

pub(super) fn check(image: &Image, detailed: &[Signal], found: &mut Findings) {
    let Some(limit) = limit_mhz(image) else { return };
    let named = signal::cta::signals(image);
    for signal in detailed.iter().chain(&named).filter(|signal| signal.clock_mhz > limit) {
        let id = ModeId::of(&signal.mode);
        let twins = || named.iter().filter(|twin| ModeId::of(&twin.mode) == id);
        let has = |chroma| twins().any(|twin| twin.chroma == chroma);
        let goes_as_420 =
            if has(Chroma::Either) { signal.clock_mhz / 2.0 <= limit } else { has(Chroma::Halved) };
        if !goes_as_420 {
            let message = format!(
                "{}, with a clock of {} MHz, is past HDMI's TMDS limit of {limit} MHz, so Linux drops it",
                signal.mode, signal.clock_mhz
            );
            found.warn_of(Subject::Mode(id), "tmds-limit", message);
        }
    }
}
