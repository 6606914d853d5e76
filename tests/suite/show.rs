//! What `show` says of an image, and the modes and ranges behind it.

use edidforge::edid::Image;
use serde_json::{Value, json};

use crate::support::panels::modern;
use crate::support::{Desk, datasheet, edited, sealed, unhex};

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

/// What `show` prints, with its columns and lines run together.
fn told(bytes: &[u8]) -> String {
    let text = Desk::new().write("x", bytes).run("show x").exits(0).text();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn tells(bytes: &[u8], phrases: &[&str]) {
    let text = told(bytes);
    phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no {phrase:?} in: {text}"));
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
    tells(&five_k(), &["Native mode 5120x2880", "Other mode 2560x1600", "Size 344 x 215 mm"]);
}

#[test]
fn range_limits_go_past_255_only_from_edid_1_4() {
    assert_eq!(members(&with_range_limits(4))["variable_refresh_hz"], json!([48.0, 330.0]));
    assert_eq!(members(&with_range_limits(3))["variable_refresh_hz"], json!(null));
    tells(&with_range_limits(4), &["refresh 48-330 Hz, line rate 30-345 kHz"]);
    tells(&with_range_limits(3), &["refresh 48-75 Hz, line rate 30-90 kHz"]);
}

#[test]
fn a_modern_panel_reads_as_a_person_would_say_it() {
    let text = Desk::new().write("x", modern()).run("show x").exits(0).text();
    assert_eq!(
        text,
        "\
Maker             BOE
Product           0x0A1D, no serial number, made in 2024
Name              EXAMPLE 240
Size              344 x 215 mm (16.0\")
Native mode       2560x1600 at 60.00 Hz, pixel clock 280.7 MHz
Other mode        2560x1600 at 240.00 Hz, pixel clock 1122.82 MHz, in extension 1
Other mode        2560x1600 at 120.00 Hz, pixel clock 561.41 MHz, in extension 2
Variable refresh  48-240 Hz
HDR               up to 400 cd/m²
Input             digital, DisplayPort or eDP, 10 bits per colour
Colour            gamma 2.2, white point (0.313, 0.329)
Primaries         red (0.680, 0.320), green (0.265, 0.690), blue (0.150, 0.060)
EDID              version 1.4
Extension 1       DisplayID 2.0
                  Adaptive sync 48-240 Hz
                  Timings: 2560x1600 at 240.00 Hz
Extension 2       CTA-861
                  Colour spaces: BT.2020 RGB
                  HDR: takes SDR and PQ (HDR10), up to 400 cd/m², 400 cd/m² over a whole frame
Image             384 bytes, CRC-32 ee7e6c02
"
    );
}

#[test]
fn dells_descriptors_are_told_in_words() {
    tells(
        &datasheet("b141ew03-vb"),
        &[
            "part number GM521, revision 0, supplier's part B141EW3, module revision 0",
            "single-channel LVDS, built-in self test, brightness steps 0x27 0x35",
        ],
    );
    tells(&datasheet("b156hat01-0"), &["revision A02", "Dell features", "panel structure 0x"]);
}

#[test]
fn an_sdr_panel_has_a_luminance_and_no_hdr() {
    let bytes = image(&[cta("e6 06 01 01 60 60 50")]);
    tells(&bytes, &["Luminance 0.394 to 400 cd/m²"]);
    assert!(!told(&bytes).contains("HDR"));
}

#[test]
fn a_televisions_blocks_are_told_with_their_units() {
    let blocks =
        "44 90 04 03 61  26 097f07 150750  83 0b0000  6e 030c00 1000 383c a0 1100 0040 0102
        6a d85dc4 01 78 80 63 02 30 78  e2 0f 08  e5 01 46d000 00  e3 07 0000
        6f 1a0000 0301 30ff 00 00 0000 0000 6801";
    let bytes = image(&[cta(blocks), displayid("070002 0801  120002 0000  440001 00")]);
    tells(
        &bytes,
        &[
            "Video: 4 modes up to 3840x2160",
            "Audio: PCM, stereo, 32/44.1/48/88.2/96/176.4/192 kHz, 16/20/24-bit",
            "Audio: Dolby Digital, 6 channels, 32/44.1/48 kHz, up to 640 kbit/s",
            "Speakers: front pair, subwoofer, rear pair",
            "HDMI: clock up to 300 MHz",
            "video delay 32 ms, CEC address 1.0.0.0, 3840x2160 at 25/30 Hz",
            "link up to 48 Gbit/s, variable refresh 48-120 Hz, 10/12-bit colour in 4:2:0",
            "Also in YCbCr 4:2:0: 1 of the video modes",
            "Vendor's video data: Dolby Vision",
            "Dynamic HDR metadata: 4 bytes",
            "AMD: FreeSync 48-360 Hz",
            "VESA modes: 800x600 at 60 Hz, 640x480 at 60 Hz",
            "Tile layout: 5 bytes",
            "Unknown block: 4 bytes",
        ],
    );
    let text = Desk::new().write("x", bytes).run("show x").text();
    let mut rows = text.lines().take_while(|line| !line.starts_with("Image"));
    assert!(rows.all(|line| line.chars().count() <= 100), "{text}");
}

#[test]
fn oddities_of_the_base_block_are_told() {
    let with = |at, hex: &str| sealed(edited(&image(&[]), at, &unhex(hex)));
    tells(&with(0x15, "3c 22"), &["344 x 215 mm (16.0\"), but also given as 60 x 34 cm (27\")"]);
    tells(&with(0x10, "ff"), &["model year 2024"]);
    tells(&with(0x10, "60"), &["made in 2024", "Odd bytes one at 0x10"]);
    tells(&with(0x5A, "000000fe00 1b5b324a"), &["Maker's data 1b 5b 32 4a 00", "(type 0xFE)"]);
    tells(&with(0x5A, "000000fd00 3c3c 5a5a 1e 01"), &["refresh 60 Hz, line rate 90 kHz"]);
}

#[test]
fn a_name_in_displayid_cannot_steer_the_terminal() {
    let bytes = image(&[displayid("200010 000000 0100 00000000 00 18 04 1b5b324a")]);
    tells(&bytes, &["Product: \\u{1b}[2J, code 0x0001"]);
}
