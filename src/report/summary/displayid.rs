//! The words for DisplayID's fields and data blocks.

use super::cta::{LUMINANCE, OWNER};
use super::phrase::{Phrase, Wording, Words, omit, say, wording};

/// The version goes with the extension's name.
pub(super) const FRAME: &[Phrase] = &[omit(&["version", "product_type", "further_sections"])];

const REVISION: Phrase = omit(&["revision"]);
const SIZE: Phrase = say(&["size_mm"], "{} x {} mm");
const PIXELS: Phrase = say(&["native_pixels"], "{}x{} pixels");
const DEPTH: Phrase = say(&["bits_per_color"], "{} bits per colour");
const GAMMA: Phrase = say(&["gamma"], "gamma {}").always();

const DEPTHS: [Phrase; 3] = [
    say(&["rgb_bits"], "{}-bit RGB"),
    say(&["ycbcr444_bits"], "{}-bit YCbCr 4:4:4"),
    say(&["ycbcr422_bits"], "{}-bit YCbCr 4:2:2"),
];

#[rustfmt::skip]
const fn product(maker: Phrase) -> [Phrase; 7] {
    [
        say(&["name"], "{}"), say(&["code"], "code {}"), maker, say(&["serial"], "serial {}"),
        say(&["week", "year"], "made in week {} of {}"), say(&["year"], "from {}"), REVISION,
    ]
}

/// Colour spaces, and the transfer functions that go by their names.
#[rustfmt::skip]
const SPACES: Words = &[
    ("srgb", "sRGB"), ("bt601", "BT.601"), ("bt709", "BT.709"), ("bt1886", "BT.1886"), ("adobe-rgb", "Adobe RGB"), ("dci-p3", "DCI-P3"),
    ("bt2020", "BT.2020"), ("bt2020-pq", "BT.2020 (PQ)"), ("pq", "PQ"), ("hlg", "HLG"), ("undefined", "unstated"),
];

#[rustfmt::skip]
pub(super) const WORDINGS: &[Wording] = &[
    wording("type-1-timings", "Timings", &[REVISION]),
    wording("type-7-timings", "Timings", &[REVISION, say(&["dsc_pass_through"], "DSC pass-through")]),
    wording("product-1", "Product", &product(say(&["manufacturer"], "by {}"))),
    wording("product", "Product", &product(say(&["oui"], "by vendor {}"))),
    wording("interface-1", "Interface", &[
        say(&["interface"], "{}").with(&[("lvds", "LVDS"), ("tmds", "TMDS"), ("rsds", "RSDS"), ("dvi", "DVI-D"), ("dvi-i-analog", "analog DVI-I"),
            ("dvi-i", "DVI-I"), ("hdmi-a", "HDMI"), ("hdmi-b", "HDMI type B"), ("mddi", "MDDI"), ("displayport", "DisplayPort")]),
        DEPTHS[0], DEPTHS[1], DEPTHS[2], omit(&["revision", "links"]),
    ]),
    wording("display-parameters-1", "Panel", &[
        PIXELS, SIZE, say(&["aspect_ratio"], "aspect ratio {}:1"), DEPTH, say(&["overall_bits_per_color"], "{} bits with dithering"), GAMMA,
        say(&["features"], "{}").with(&[("acp-isrc", ""), ("audio-override", ""), ("separate-audio", "separate audio inputs")]),
        REVISION,
    ]),
    wording("display-parameters", "Panel", &[
        say(&["technology"], "{}").with(&[("lcd", "LCD"), ("oled", "OLED")]),
        PIXELS, SIZE, say(&["large_size_mm"], "{} x {} mm"), DEPTH, GAMMA,
        LUMINANCE[0], LUMINANCE[1], say(&["peak_luminance"], "peaks of {} cd/m²"),
        say(&["red"], "red ({}, {})"), say(&["green"], "green ({}, {})"), say(&["blue"], "blue ({}, {})"), say(&["white"], "white ({}, {})"),
        say(&["cie"], "in CIE 1976 coordinates").with(&[("1931", "")]),
        say(&["scan"], "scanned {}").with(&[("left-down", "right to left"), ("down-left", "in columns from the top right"),
            ("up-left", "in columns from the bottom right"), ("left-up", "upside down"), ("right-up", "bottom to top"),
            ("up-right", "in columns from the bottom left"), ("down-right", "in columns from the top left")]),
        say(&["dark_theme"], "prefers a dark theme"),
        omit(&["revision", "large", "luminance_is", "external_speakers"]),
    ]),
    wording("range-limits", "Limits", &[
        say(&["vertical_hz"], "refresh {}-{} Hz"), say(&["pixel_clock_mhz"], "pixel clock {}-{} MHz"),
        say(&["seamless"], "changes rate without blanking"), REVISION,
    ]),
    wording("interface-features", "Interface", &[
        DEPTHS[0], DEPTHS[1], DEPTHS[2],
        say(&["ycbcr420_bits"], "{}-bit YCbCr 4:2:0"), say(&["ycbcr420_from_mhz"], "4:2:0 from {} MHz"),
        say(&["spaces"], "{}").with(SPACES), say(&["audio_khz"], "audio at {} kHz"), omit(&["revision", "combinations"]),
    ]),
    wording("combination", "Colour space", &[
        say(&["space", "eotf"], "{} with the {} curve").with(SPACES), say(&["space"], "{}").with(SPACES), say(&["eotf"], "{} curve").with(SPACES),
    ]),
    wording("adaptive-sync", "Adaptive sync", &[REVISION]),
    wording("range", "", &[
        say(&["vertical_hz"], "Adaptive sync {}-{} Hz"),
        say(&["native"], "native to the panel"),
        say(&["vtotal"], "{}").always().with(&[("fixed-average", "at a fixed average rate"), ("adaptive", "")]),
        say(&["not_seamless"], "blanks when switched to"),
        say(&["max_increase_ms"], "a frame up to {} ms longer than the last"),
        say(&["max_decrease_ms"], "a frame up to {} ms shorter than the last"),
        omit(&["increase_without_jitter", "decrease_without_jitter"]),
    ]),
    wording("brightness", "SDR brightness", &[
        say(&["min_sdr_luminance", "max_sdr_luminance"], "{} to {} cd/m²"), say(&["max_sdr_luminance"], "up to {} cd/m²"),
        say(&["min_sdr_luminance"], "from {} cd/m²"), say(&["boost_sdr_luminance"], "{} cd/m² with boost"), REVISION,
    ]),
    wording("vendor", "Vendor's data", &[OWNER, REVISION]),
    wording("apple", "Apple's data", &[
        say(&["type"], "type {}").always().with(&[("1", "1 (backlight)")]), say(&["version"], "version {}"), REVISION,
    ]),
    wording("cta", "CTA-861 data", &[REVISION]),
    wording("other", "", &[omit(&["tag", "revision"])]),
];

/// What a block without keys is, by its first byte.
pub(super) fn title_by_tag(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes.first()? {
        0x00 => "Product",
        0x02 => "Colour characteristics",
        0x04 | 0x05 | 0x11 | 0x13 | 0x24 => "Further timings",
        0x06 | 0x23 => "Listed modes",
        0x07 => "VESA modes",
        0x08 => "TV modes",
        0x09 => "Limits",
        0x0A => "Serial number",
        0x0B => "Text",
        0x0C => "Display device data",
        0x0D => "Power sequence",
        0x0E => "Transfer curve",
        0x0F => "Interface",
        0x10 | 0x27 => "3D interface",
        0x12 | 0x28 => "Tile layout",
        0x29 => "Container ID",
        0x7F => "Vendor's data",
        _ => return None,
    })
}
