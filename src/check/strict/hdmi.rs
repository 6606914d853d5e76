//! What HDMI 1.4b (8.3.2) and HDMI 2.1 (10.3) require of their data blocks.

use super::reading::{Placed, is_named, is_set, revision, whole};
use crate::check::findings::Findings;
use crate::check::signal::cta::{listed, of_hdmi};
use crate::edid::modes::pair;
use crate::edid::{Image, cta};

/// The fastest TMDS clock without the HDMI Forum's scrambling, and with it.
const PLAIN_MHZ: i64 = 340;
const SCRAMBLED_MHZ: i64 = 600;
const FORUM: [&str; 2] = ["hdmi-forum", "hdmi-sink"];
/// The first of the optional bytes, which move up when others are left out.
const LATENCIES_AT: usize = 9;
const COMPRESSION_AT: usize = 11;

pub(super) fn is_present(image: &Image) -> bool {
    let mut blocks = image.blocks()[1..].iter().filter_map(cta::data_blocks).flatten();
    blocks.any(|data| data.kind.name == "hdmi")
}

/// `before` has the kinds of the CTA-861 blocks so far.
pub(super) fn check(image: &Image, block: &Placed<'_>, before: &[&str], found: &mut Findings) {
    match block.data.kind.name {
        "hdmi" => {
            sink(image, block, found);
            stereo(image, block, found);
        }
        cta::OVERRIDE => count_override(block, before, found),
        kind if FORUM.contains(&kind) => {
            forum_place(block, before, found);
            forum_link(block, found);
            forum_features(block, found);
        }
        _ => {}
    }
}

fn latencies_end(block: &Placed<'_>) -> usize {
    let has = |key| is_set(block.data.get(key));
    let pairs = usize::from(has("latency_present")) << u8::from(has("interlaced_latency_present"));
    LATENCIES_AT + 2 * pairs
}

pub(super) fn counts_in_5_cm(block: &Placed<'_>) -> bool {
    cta::hdmi_video_at(block.data.bytes).is_some_and(|at| block.byte(at) >> 3 & 3 == 3)
}

/// HDMI's own VICs, also where latencies have moved them.
pub(super) fn own_codes(block: &Placed<'_>) -> Vec<usize> {
    let Some(at) = cta::hdmi_video_at(block.data.bytes) else { return Vec::new() };
    let count = usize::from(block.byte(at + 1) >> 5);
    (0..count).map(|index| block.byte(at + 2 + index).into()).collect()
}

fn sink(image: &Image, block: &Placed<'_>, found: &mut Findings) {
    let table = &block.table;
    if revision(image) != 3 {
        let message = format!(
            "HDMI requires EDID 1.3: set display.edid_version = \"1.3\", or remove {table}"
        );
        found.error("hdmi-version", message);
    }
    if whole(block.data.get("max_tmds_mhz")) > PLAIN_MHZ {
        let message = format!(
            "{table}.max_tmds_mhz must be at most {PLAIN_MHZ}; more goes in an hdmi-forum block"
        );
        found.error("hdmi-rate", message);
    }
    if (LATENCIES_AT..latencies_end(block)).any(|at| (252..255).contains(&block.byte(at))) {
        let message = format!(
            "a latency must be at most 500 ms: set {table}.video_latency_ms and audio_latency_ms"
        );
        found.error("reserved-code", message);
    }
    if own_codes(block).into_iter().any(|code| of_hdmi(code).is_none()) {
        found.error(
            "hdmi-vic",
            format!("with video_present, {table}.hdmi_vics must be given, as codes from 1 to 4"),
        );
    }
}

/// The 3D fields name VICs by their place in the video blocks.
fn stereo(image: &Image, block: &Placed<'_>, found: &mut Findings) {
    let Some(flags_at) = cta::hdmi_video_at(block.data.bytes) else { return };
    let mut at = flags_at + 2 + own_codes(block).len();
    let end = at + usize::from(block.byte(flags_at + 1) & 0x1F);
    if at == end {
        return;
    }
    let (multi, places) = (block.byte(flags_at) >> 5 & 3, listed(image, "video").len());
    let mut is_sound = true;
    if multi == 2 {
        let mask = u16::from_be_bytes([block.byte(at + 2), block.byte(at + 3)]);
        is_sound = mask.checked_ilog2().is_none_or(|last| (last as usize) < places);
    }
    at += [0, 2, 4, 0][usize::from(multi)];
    while at < end {
        let (place, structure) = (usize::from(block.byte(at) >> 4), block.byte(at) & 15);
        let has_known_detail = matches!(block.byte(at + 1) >> 4, 0 | 1 | 6..=10);
        is_sound &= place < places && (structure <= 6 || structure == 8 && has_known_detail);
        at += 1 + usize::from(structure >= 8);
    }
    if !is_sound {
        let message = format!(
            "3D fields must give known structures for listed VICs: change {}.stereo_bytes and tail",
            block.table
        );
        found.error("hdmi-stereo", message);
    }
}

fn count_override(block: &Placed<'_>, before: &[&str], found: &mut Findings) {
    let table = &block.table;
    if !before.is_empty() {
        found.error(
            "block-order",
            format!("HDMI's override must be the first data block: move {table}"),
        );
    }
    if block.data.bytes.len() != block.data.kind.least || whole(block.data.get("extensions")) == 0 {
        let message = format!(
            "HDMI's override must hold only a count above 0: remove {table}.extensions and tail"
        );
        found.error("extension-count", message);
    }
}

fn forum_place(block: &Placed<'_>, before: &[&str], found: &mut Findings) {
    let table = &block.table;
    if before.iter().any(|kind| FORUM.contains(kind)) {
        found.error(
            "block-repeated",
            format!("there may be only one block of the HDMI Forum: remove {table}"),
        );
    } else if before.last() != Some(&"hdmi") {
        found.error(
            "block-order",
            format!("{table} must come directly after a block with kind = \"hdmi\""),
        );
    }
}

fn forum_link(block: &Placed<'_>, found: &mut Findings) {
    let (table, mhz) = (&block.table, whole(block.data.get("max_tmds_mhz")));
    let has_frl = |name| is_named(block.data.get("max_frl"), name);
    let allowed = if block.data.get("max_frl").is_none() {
        return found
            .error("reserved-code", format!("{table}.max_frl must not be a reserved code"));
    } else if !has_frl("none") && !has_frl("3x3") && mhz != SCRAMBLED_MHZ {
        format!("{SCRAMBLED_MHZ} with this max_frl")
    } else if (mhz != 0 || has_frl("3x3")) && !(PLAIN_MHZ + 1..=SCRAMBLED_MHZ).contains(&mhz) {
        format!("above {PLAIN_MHZ} and at most {SCRAMBLED_MHZ}, or 0 with no max_frl")
    } else {
        return;
    };
    found.error("hdmi-rate", format!("{table}.max_tmds_mhz must be {allowed}"));
}

fn forum_features(block: &Placed<'_>, found: &mut Findings) {
    let table = &block.table;
    let [low, high] = pair(block.data.get("vertical_hz")).unwrap_or_default();
    if low > 48.0 || high > 0.0 && (low == 0.0 || high < 100.0) {
        let message =
            format!("{table}.vertical_hz must start at 1 to 48, and end at 100 or more, or at 0");
        found.error("hdmi-refresh", message);
    }
    let link_and_slices = block.byte(COMPRESSION_AT + 1);
    if block.data.bytes.len() > COMPRESSION_AT
        && (link_and_slices >> 4 > 6 || link_and_slices & 15 > 7)
    {
        let message = format!(
            "compression needs a known link and slices: set {table}.dsc_max_frl and dsc_slices"
        );
        found.error("reserved-code", message);
    }
}
