//! The kinds of CTA-861 data block. Bytes count from the block's first.

use super::forms::{PEAK_LUMINANCE, POSITIONS, VICS, black_luminance};
use super::makers;
use crate::edid::layout::bits::{Bits, Names};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::data_block::{BlockKind, Rest, Standard, ZEROS};
use crate::edid::layout::field::{Field, Preset};
use crate::edid::layout::form::OUI_REVERSED;
use crate::edid::layout::number::Number;

const TAG: Bits = &[(0, 5, 3)];
const VENDOR: u8 = 3;
/// The byte after the header is a further tag.
const EXTENDED: u8 = 7;
/// HDMI's count of extensions, which follows from their number.
pub(crate) const OVERRIDE: &str = "hdmi-override";

const CODING: Bits = &[(0, 3, 4)];

#[rustfmt::skip]
const AUDIO_FORMAT: &[Field] = &[
    Field::choice("coding", CODING, &[("lpcm", 1), ("reserved", 0), ("ac-3", 2), ("mpeg-1", 3), ("mp3", 4), ("mpeg-2", 5), ("aac-lc", 6), ("dts", 7),
        ("atrac", 8), ("one-bit", 9), ("e-ac-3", 10), ("dts-hd", 11), ("mat", 12), ("dst", 13), ("wma-pro", 14), ("extended", 15)], "Audio coding"),
    Field::new("channels", Codec::Number(Number::whole(&[(0, 0, 3)]).bias(1)), "Most channels"),
    Field::set("rates_khz", 1, &["32", "44.1", "48", "88.2", "96", "176.4", "192"], "Sample rates"),
    Field::set("bits", 2, &["16", "20", "24"], "Sample sizes").needs((|view| view.get(CODING) == 1, "coding = \"lpcm\"")),
    Field::new("max_kbps", Codec::Number(Number::whole(&[(2, 0, 8)]).step(8)), "Highest bit rate").or(Preset::Int(0))
        .needs((|view| (2..=8).contains(&view.get(CODING)), "a coding from ac-3 to atrac")),
    Field::new("detail", Codec::hex(&[(2, 0, 8)]), "The byte whose meaning is the coding's own").or(Preset::Int(0))
        .needs((|view| view.get(CODING) > 8, "a coding from one-bit on")),
];

#[rustfmt::skip]
const SPEAKERS: &[&str] = &[
    "fl-fr", "lfe1", "fc", "bl-br", "bc", "flc-frc", "rlc-rrc", "flw-frw", "tpfl-tpfr", "tpc", "tpfc", "ls-rs", "lfe2", "tpbc", "sil-sir",
    "tpsil-tpsir", "tpbl-tpbr", "btfc", "btfl-btfr",
];

const SCAN: Names = &[("unstated", 0), ("overscan", 1), ("underscan", 2), ("both", 3)];

#[rustfmt::skip]
const VIDEO_CAPABILITY: &[Field] = &[
    Field::flag("ycc_range_selectable", &[(2, 7, 1)], "The source may choose YCC's quantization range"),
    Field::flag("rgb_range_selectable", &[(2, 6, 1)], "The source may choose RGB's quantization range"),
    Field::choice("preferred_scan", &[(2, 4, 2)], SCAN, "Scanning of the preferred format"),
    Field::choice("it_scan", &[(2, 2, 2)], SCAN, "Scanning of computer formats"),
    Field::choice("ce_scan", &[(2, 0, 2)], SCAN, "Scanning of television formats"),
];

#[rustfmt::skip]
const COLORIMETRY: &[Field] = &[
    Field::set("spaces", 2, &["xvycc601", "xvycc709", "sycc601", "opycc601", "oprgb", "bt2020-cycc", "bt2020-ycc", "bt2020-rgb",
        "", "", "", "", "default-rgb", "srgb", "ictcp", "dci-p3"], "Colour spaces"),
    Field::set("gamut_metadata", 3, &["md0", "md1", "md2", "md3"], "Profiles of gamut metadata"),
];

#[rustfmt::skip]
const HDR_STATIC: &[Field] = &[
    Field::set("eotfs", 2, &["sdr", "hdr", "pq", "hlg"], "Transfer functions; pq is SMPTE ST 2084"),
    Field::flag("metadata_type_1", &[(3, 0, 1)], "Takes static metadata of type 1").or(Preset::Flag(true)),
    Field::optional("max_luminance", Codec::form(4, &PEAK_LUMINANCE), "Highest that content should have, in cd/m²"),
    Field::optional("max_average_luminance", Codec::form(5, &PEAK_LUMINANCE), "Highest average of a frame, in cd/m²"),
    Field::optional("min_luminance", Codec::form(6, &black_luminance::<2>()), "Lowest, in cd/m²"),
];

const fn vics(at: usize) -> Field {
    Field::new("vics", Codec::form(at, &VICS), "Video formats, most preferred first")
        .or(Preset::EmptyList)
}

const fn oui(at: usize) -> Field {
    Field::new("oui", Codec::form(at, &OUI_REVERSED), "Whose block it is")
}

const BY_HDMI_FORUM: &str = "HDMI 2.1, as in edid-decode and libdisplay-info";

#[rustfmt::skip]
pub(crate) static STANDARD: Standard = Standard {
    header: 1,
    tag: TAG,
    length: &[(0, 0, 5)],
    kinds: &[
        BlockKind::new(ZEROS, 0, 1, &[], "No block: zeros between blocks, one more than `length`"),
        BlockKind::new("audio", 1, 1, &[], "CTA-861-G, 7.5.2").then(Rest::Items { key: "format", size: 3, fields: AUDIO_FORMAT }),
        BlockKind::new("video", 2, 1, &[vics(1)], "CTA-861-G, 7.5.1"),
        BlockKind::new("hdmi", VENDOR, 6, makers::HDMI, "HDMI 1.4b, 8.3.2").after(&[0x03, 0x0C, 0x00]),
        BlockKind::new("hdmi-forum", VENDOR, 8, makers::HDMI_FORUM, BY_HDMI_FORUM).after(&[0xD8, 0x5D, 0xC4]),
        BlockKind::new("amd", VENDOR, 9, makers::AMD, "edid-decode's `cta_amd`; AMD publishes no specification").after(&[0x1A, 0x00, 0x00]),
        BlockKind::new("vendor", VENDOR, 4, &[oui(1)], "CTA-861-G, 7.5.4"),
        BlockKind::new("speakers", 4, 4, &[Field::set("speakers", 1, SPEAKERS, "Speakers and pairs of them")], "CTA-861-G, 7.5.3"),
        BlockKind::new("video-capability", EXTENDED, 3, VIDEO_CAPABILITY, "CTA-861-G, 7.5.6").after(&[0x00]),
        BlockKind::new("vendor-video", EXTENDED, 5, &[oui(2)], "CTA-861-G, 7.5.7").after(&[0x01]),
        BlockKind::new("colorimetry", EXTENDED, 4, COLORIMETRY, "CTA-861-G, 7.5.5, and CTA-861.6").after(&[0x05]),
        BlockKind::new("hdr-static", EXTENDED, 4, HDR_STATIC, "CTA-861-G, 7.5.13").after(&[0x06]),
        BlockKind::new("ycbcr420-video", EXTENDED, 2, &[vics(2)], "CTA-861-G, 7.5.10").after(&[0x0E]),
        BlockKind::new("ycbcr420-map", EXTENDED, 2, &[Field::new("positions", Codec::form(2, &POSITIONS),
            "Which of the video blocks' VICs also take 4:2:0; none means all").or(Preset::EmptyList)], "CTA-861-G, 7.5.11").after(&[0x0F]),
        BlockKind::new("vendor-audio", EXTENDED, 5, &[oui(2)], "CTA-861-G, 7.5.8").after(&[0x11]),
        BlockKind::new(OVERRIDE, EXTENDED, 3, &[Field::optional("extensions", Codec::whole(&[(2, 0, 8)]),
            "How many extensions there are, where that is not their number. As the first block of the first, this leaves byte 0x7E at 1")],
            BY_HDMI_FORUM).after(&[0x78]),
        BlockKind::new("hdmi-sink", EXTENDED, 8, makers::HDMI_FORUM, BY_HDMI_FORUM).after(&[0x79]),
        BlockKind { tag: None, ..BlockKind::new("other", 0, 1, &[Field::new("tag", Codec::whole(TAG), "The block's tag")], "Any other block") },
    ],
};
