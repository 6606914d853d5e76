//! What `show` says of an image, and the modes and ranges behind it.

use edidforge::edid::Image;
use serde_json::{Value, json};

use crate::support::panels::modern;
use crate::support::{Desk, edited, sealed, unhex};

/// An EDID 1.4 base block for 2560x1600 at 60 Hz, and these extensions.
fn image(extensions: &[Vec<u8>]) -> Vec<u8> {
    let base = edited(&modern()[..128], 126, &[extensions.len() as u8]);
    sealed([base, extensions.concat()].concat())
}

fn cta(blocks: &str) -> Vec<u8> {
    let blocks = unhex(blocks);
    edited(&[0; 128], 0, &[&[2, 3, 4 + blocks.len() as u8, 0], &blocks[..]].concat())
}

fn displayid(blocks: &str) -> Vec<u8> {
    let mut block = edited(&[0; 128], 0, &[&[0x70, 0x20, 121, 0, 0], &unhex(blocks)[..]].concat());
    block[126] = block[1..126].iter().fold(0, |sum: u8, &byte| sum.wrapping_sub(byte));
    block
}

/// With range limits of 48-75 Hz and 30-90 kHz, and the flags that add 255 to the highest of each.
fn with_range_limits(revision: u8) -> Vec<u8> {
    let limits = unhex("000000fd0a 304b 1e5a 1e 01 0a202020202020");
    let bytes = edited(&edited(&image(&[]), 0x5A, &limits), 0x13, &[revision]);
    sealed(edited(&bytes, 0x18, &[0x03]))
}

fn members(bytes: &[u8]) -> Value {
    Desk::new().write("x", bytes).run("show x --json").exits(0).json()
}

fn listed(extension: Vec<u8>) -> Vec<String> {
    let modes = Image::from_bytes(&image(&[extension])).unwrap().modes();
    modes[1..].iter().map(ToString::to_string).collect()
}

#[test]
fn only_a_panel_with_an_hdr_transfer_function_is_hdr() {
    let amd = |flags: &str, supports: &str| {
        format!("6f1a0000 03 {flags} 3078 00 {supports} 6000 6000 7800")
    };
    let interface = |spaces: &str| format!("260009 020000000000 {spaces} 0000");
    for (extension, is_hdr) in [
        (cta("e5 06 01 01 60 60"), false),
        (cta("e5 06 05 01 60 60"), true),
        (cta("e5 06 09 01 60 60"), true),
        (cta(&amd("01", "20")), false),
        (cta(&amd("03", "04")), false),
        (cta(&amd("03", "20")), true),
        (displayid(&format!("810006 e5060101 6060 {}", interface("01"))), false),
        (displayid(&format!("810006 e5060101 6060 {}", interface("40"))), true),
    ] {
        let shown = members(&image(&[extension]));
        let summary = shown["summary"].as_str().unwrap();
        assert_eq!(summary.contains("HDR"), is_hdr, "{summary}");
        assert_eq!(shown["hdr_luminance"]["max"], if is_hdr { json!(400.0) } else { json!(null) });
    }
}

#[test]
fn the_native_adaptive_sync_range_counts_and_of_several_the_fastest() {
    let range = |native: u8, low: u8, high: u8| {
        format!("0{}00 {low:02x} {:02x}00 00", 4 + native, high - 1)
    };
    let block =
        |ranges: &[String]| displayid(&format!("2b00{:02x} {}", 6 * ranges.len(), ranges.concat()));
    for (extensions, expected) in [
        (vec![block(&[range(0, 48, 240), range(1, 60, 165)])], "variable 60-165 Hz"),
        (vec![block(&[range(1, 40, 60), range(1, 60, 120)])], "variable 60-120 Hz"),
        (vec![block(&[range(1, 48, 120), range(1, 60, 120)])], "variable 48-120 Hz"),
        (vec![block(&[range(0, 40, 60)]), block(&[range(1, 60, 144)])], "variable 60-144 Hz"),
    ] {
        Desk::new().write("x", image(&extensions)).run("build x").says(&[expected]);
    }
}

#[test]
fn displayid_names_modes_by_bitmap_and_by_code() {
    assert_eq!(
        listed(displayid("07000a 08400000000000000080")),
        ["640x480 at 59.94 Hz", "1024x768i at 86.96 Hz", "2560x1600 at 119.96 Hz"]
    );
    assert_eq!(listed(displayid("080002 0080")), ["1920x1080 at 60.00 Hz"]);
    assert_eq!(listed(displayid("060102 55ff")), ["1280x720 at 60.00 Hz"]);
    assert_eq!(listed(displayid("234804 6100 6101")), ["3840x2160 at 60.00 Hz"]);
    // CTA-861's reserved tag 0 with seven bytes starts as the DMT bitmap does.
    assert_eq!(listed(cta("07 ffffffffffffff")), [""; 0]);
}

#[test]
fn hdmi_vics_are_found_behind_any_latencies() {
    for block in [
        "6c 030c00 1000 003c 20 0040 0104",
        "6e 030c00 1000 003c a0 1111 0040 0104",
        "70 030c00 1000 003c e0 1111 2121 0040 0104",
    ] {
        assert_eq!(listed(cta(block)), ["3840x2160 at 30.00 Hz", "4096x2160 at 24.00 Hz"]);
    }
    assert_eq!(listed(cta("6e 030c00 1000 003c 80 1111 0040 0104")), [""; 0]);
    assert_eq!(listed(cta("6a 030c00 1000 003c e0 1111")), [""; 0]);
    assert_eq!(listed(cta("42 90 c1")), ["1920x1080 at 60.00 Hz", "5120x2160 at 120.00 Hz"]);
}

/// DisplayID prefers 5120x2880 at 60 Hz.
fn five_k() -> Vec<u8> {
    image(&[displayid("220014 11510e 84 ff13 9f00 2f80 1f00 3f0b 5100 0200 0400")])
}

#[test]
fn the_first_mode_is_the_native_one_also_when_displayid_holds_it() {
    let modes = Image::from_bytes(&five_k()).unwrap().modes();
    let places: Vec<_> = modes.iter().map(|mode| (mode.width, mode.block)).collect();
    assert_eq!(places, [(5120, 1), (2560, 0)]);
}

#[test]
fn range_limits_go_past_255_only_from_edid_1_4() {
    assert_eq!(members(&with_range_limits(4))["variable_refresh_hz"], json!([48.0, 330.0]));
    assert_eq!(members(&with_range_limits(3))["variable_refresh_hz"], json!(null));
}
