//! The data blocks of HDMI, the HDMI Forum and AMD. Bytes count from the block's first.

use super::forms::{HDMI_VICS, PEAK_LUMINANCE, PHYSICAL_ADDRESS, black_luminance};
use crate::edid::layout::bits::{Bits, Names, Patch, capacity};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::{Field, Preset, Test};
use crate::edid::layout::form::{Form, Shape};
use crate::edid::layout::number::Number;
use crate::keys::Value;

const fn tmds(bits: Bits) -> Codec {
    Codec::Number(Number::whole(bits).step(5))
}

/// Stored as half the time, plus one.
const fn latency(bits: Bits) -> Codec {
    Codec::Number(
        Number::whole(bits)
            .bias(-1)
            .step(2)
            .stored(1, 251)
            .names(&[("unknown", 0), ("unsupported", 255)]),
    )
}

const LATENCY: (Test, &str) = (|view| view.get(&[(8, 7, 1)]) == 1, "latency_present = true");
const BOTH_LATENCIES: (Test, &str) =
    (|view| view.get(&[(8, 6, 2)]) == 3, "both kinds of latency present");
/// With latencies these bytes come later, and are left in the tail.
const VIDEO: (Test, &str) =
    (|view| view.get(&[(8, 5, 3)]) == 1, "video_present = true, and no latency");

#[rustfmt::skip]
pub(super) const HDMI: &[Field] = &[
    Field::new("physical_address", Codec::form(4, &PHYSICAL_ADDRESS), "The source's CEC address").or(Preset::Text("0.0.0.0")),
    Field::set("supports", 6, &["dvi-dual", "", "", "deep-ycbcr444", "30-bit", "36-bit", "48-bit", "ai"], "Deep colour, and ACP and ISRC packets (ai)"),
    Field::new("max_tmds_mhz", tmds(&[(7, 0, 8)]), "Highest TMDS clock; 0 is not stated").or(Preset::Int(0)),
    Field::set("content_types", 8, &["graphics", "photo", "cinema", "game"], "Kinds of content with processing of their own"),
    Field::flag("latency_present", &[(8, 7, 1)], "Latencies follow"),
    Field::flag("interlaced_latency_present", &[(8, 6, 1)], "Latencies for interlaced video follow"),
    Field::flag("video_present", &[(8, 5, 1)], "HDMI's own video formats follow"),
    Field::optional("video_latency_ms", latency(&[(9, 0, 8)]), "Delay of video").needs(LATENCY),
    Field::optional("audio_latency_ms", latency(&[(10, 0, 8)]), "Delay of audio").needs(LATENCY),
    Field::optional("interlaced_video_latency_ms", latency(&[(11, 0, 8)]), "Delay of interlaced video").needs(BOTH_LATENCIES),
    Field::optional("interlaced_audio_latency_ms", latency(&[(12, 0, 8)]), "Delay of its audio").needs(BOTH_LATENCIES),
    Field::flag("stereo_present", &[(9, 7, 1)], "Takes the mandatory 3D formats").needs(VIDEO),
    Field::count("stereo_multi", &[(9, 5, 2)], "Which further 3D fields follow").needs(VIDEO),
    Field::choice("image_size", &[(9, 3, 2)], &[("unstated", 0), ("aspect-only", 1), ("centimetres", 2), ("5-centimetres", 3)],
        "What the base block's size means").needs(VIDEO),
    Field::count("stereo_bytes", &[(10, 0, 5)], "How many bytes of 3D fields are in the tail").needs(VIDEO),
    Field::optional("hdmi_vics", Codec::form(10, &HDMI_VICS), "HDMI's 4K formats").needs(VIDEO),
];

const LINK_RATES: Names =
    &[("none", 0), ("3x3", 1), ("3x6", 2), ("4x6", 3), ("4x8", 4), ("4x10", 5), ("4x12", 6)];

/// The same in the vendor block and in the sink capability block.
#[rustfmt::skip]
pub(super) const HDMI_FORUM: &[Field] = &[
    Field::count("version", &[(4, 0, 8)], "Version of the block").or(Preset::Int(1)),
    Field::new("max_tmds_mhz", tmds(&[(5, 0, 8)]), "Highest TMDS character rate; 0 is at most 340").or(Preset::Int(0)),
    Field::set("supports", 6, &["osd-disparity", "dual-view", "independent-view", "scrambling-to-340", "ccbpci", "cable-status",
        "read-request", "scdc"], "3D, scrambling and the status channel"),
    Field::set("deep_ycbcr420", 7, &["30-bit", "36-bit", "48-bit"], "Deep colour in 4:2:0"),
    Field::flag("uhd_vic", &[(7, 3, 1)], "Takes CTA's VICs for the 4K formats"),
    Field::choice("max_frl", &[(7, 4, 4)], LINK_RATES, "Fixed rate link, as lanes x Gbit/s"),
    Field::set("features", 8, &["fapa-start", "allm", "fva", "negative-mvrr", "cinema-vrr", "m-delta", "qms", "fapa-end"],
        "Low latency and variable refresh features"),
    Field::optional("vertical_hz", Codec::List(&[Codec::whole(&[(9, 0, 6)]), Codec::whole(&[(9, 6, 2), (10, 0, 8)])]),
        "Lowest and highest variable refresh rate"),
    Field::set("compression", 11, &["10-bit", "12-bit", "16-bit", "all-bpp", "", "", "native-420", "dsc-1.2"], "Display Stream Compression"),
    Field::set("qms_limits", 11, &["", "", "", "", "tfr-min", "tfr-max"], "The flags on quick media switching's frame rates"),
    Field::choice("dsc_max_frl", &[(12, 4, 4)], LINK_RATES, "Fixed rate link with compression"),
    Field::choice("dsc_slices", &[(12, 0, 4)], &[("none", 0), ("1", 1), ("2", 2), ("4", 3), ("8", 4), ("8-at-400-mhz", 5), ("12", 6), ("16", 7)],
        "Most slices"),
    Field::optional("dsc_chunk_kb", Codec::Number(Number::whole(&[(13, 0, 6)]).bias(1)), "Most kilobytes in a line of chunks"),
];

const AMD_2: (Test, &str) = (|view| view.get(&[(4, 0, 8)]) >= 2, "version 2 or later");
const AMD_3: (Test, &str) = (|view| view.get(&[(4, 0, 8)]) >= 3, "version 3 or later");
const ONLY_AMD_2: (Test, &str) = (|view| view.get(&[(4, 0, 8)]) == 2, "version = 2");

const AMD_TOP: Bits = &[(15, 0, 2), (14, 0, 8)];

/// A byte each. Version 3 holds the highest a second time, with room for more than 255.
const AMD_RATES: Form = Form {
    len: 2,
    shape: Shape::Range,
    expected: "an array of 2 whole numbers from 0 to 255; with version 3, the second to 1023",
    encode: |value, view, at| {
        let Value::List(rates) = value else { return None };
        let [low, high] = &rates[..] else { return None };
        let (low, high) = (u8::try_from(low.as_int()?).ok()?, u32::try_from(high.as_int()?).ok()?);
        match u8::try_from(high) {
            Ok(high) => Some(Patch::bytes(at, &[low, high])),
            Err(_) => (AMD_3.0(view) && high <= capacity(AMD_TOP))
                .then(|| Patch::bytes(at, &[low, u8::MAX]).and(Patch::number(AMD_TOP, high))),
        }
    },
    decode: |view, at| {
        Some(Value::List(view.bytes(at, 2).iter().map(|&hz| Value::Int(hz.into())).collect()))
    },
};

#[rustfmt::skip]
pub(super) const AMD: &[Field] = &[
    Field::count("version", &[(4, 0, 8)], "Version of the block").or(Preset::Int(1)),
    Field::flag("freesync", &[(5, 0, 1)], "Supports FreeSync"),
    Field::set("features", 5, &["", "hdr", "", "local-dimming"], "With hdr, the luminances apply").needs(AMD_2),
    Field::flag("global_backlight", &[(5, 2, 1)], "The source may set the backlight").needs(ONLY_AMD_2),
    Field::set("link_features", 5, &["", "", "", "", "replay-psr-switch", "dynamic-link-rate", "replay", "fast-transport"],
        "Power saving and transport features").needs(AMD_3),
    Field::new("vertical_hz", Codec::form(6, &AMD_RATES), "Lowest and highest variable refresh rate"),
    Field::new("mccs_code", Codec::hex(&[(8, 0, 8)]), "The MCCS control that switches it; 0 is none").or(Preset::Int(0)),
    Field::set("eotfs", 9, &["srgb", "bt709", "gamma-2.2", "gamma-2.6", "pq-interim"], "Transfer functions").needs(ONLY_AMD_2),
    Field::set("supports", 9, &["", "", "gamma-2.2", "", "smart-power-oled", "hdr10"], "Transfer functions and power saving").needs(AMD_3),
    Field::choice("technology", &[(9, 6, 2)], &[("unstated", 0), ("mini-led", 1), ("oled", 2)], "Kind of panel").needs(AMD_3),
    Field::optional("max_luminance", Codec::form(10, &PEAK_LUMINANCE), "In cd/m²").needs(AMD_2),
    Field::optional("min_luminance", Codec::form(11, &black_luminance::<1>()), "In cd/m²").needs(AMD_2),
    Field::optional("second_max_luminance", Codec::form(12, &PEAK_LUMINANCE), "Without local dimming, or at the lowest backlight").needs(AMD_2),
    Field::optional("second_min_luminance", Codec::form(13, &black_luminance::<1>()), "The lowest that goes with second_max_luminance").needs(AMD_2)
        .derived(|_| Some(Value::Float(0.0))),
    Field::optional("max_refresh_hz", Codec::whole(AMD_TOP), "Takes the place of the highest in vertical_hz").needs(AMD_3)
        .derived(|view| Some(Value::Int(view.get(&[(7, 0, 8)]).into()))),
    Field::new("fast_transport_mhz", Codec::Number(Number::stepped(&[(18, 0, 8), (17, 0, 8), (16, 0, 8)], 1000)),
        "Highest pixel clock of fast transport").or(Preset::Int(0)).needs(AMD_3),
    Field::flag("has_info_register", &[(19, 7, 1)], "info_register applies").needs(AMD_3),
    Field::count("info_register", &[(19, 0, 7)], "DPCD address of further information, less 0x403").needs(AMD_3),
    Field::flag("has_handshake_register", &[(20, 7, 1)], "handshake_register applies").needs(AMD_3),
    Field::count("handshake_register", &[(20, 0, 7)], "DPCD address of the eDP handshake, less 0x380").needs(AMD_3),
];
