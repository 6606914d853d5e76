//! The words for CTA-861's fields and data blocks.

use super::phrase::{Phrase, Wording, Words, omit, say, wording};

#[rustfmt::skip]
pub(super) const FRAME: &[Phrase] = &[
    say(&["revision"], "revision {}"),
    say(&["basic_audio"], "stereo audio"),
    say(&["ycbcr444", "ycbcr422"], "YCbCr 4:4:4 and 4:2:2"),
    say(&["ycbcr444"], "YCbCr 4:4:4"),
    say(&["ycbcr422"], "YCbCr 4:2:2"),
    say(&["underscan"], "no overscan on PC modes"),
    omit(&["native_timings"]),
];

/// Whose block it is, by IEEE OUI.
#[rustfmt::skip]
pub(super) const OWNER: Phrase = say(&["oui"], "{}").with(&[
    ("00-00-1A", "AMD"), ("00-04-4B", "NVIDIA"), ("00-0C-03", "HDMI"), ("00-0C-6E", "ASUS"), ("00-10-FA", "Apple"), ("00-D0-46", "Dolby"),
    ("3A-02-92", "VESA"), ("C4-5D-D8", "HDMI Forum"), ("CA-12-5C", "Microsoft"),
]);

pub(super) const LUMINANCE: [Phrase; 2] = [
    say(&["min_luminance", "max_luminance"], "{} to {} cd/m²").always(),
    say(&["max_luminance"], "up to {} cd/m²"),
];

/// The title of a static metadata block that names no HDR transfer function.
pub(super) const SDR_TITLE: &str = "Luminance";

#[rustfmt::skip]
const CODINGS: Words = &[
    ("lpcm", "PCM"), ("reserved", "unknown coding"), ("ac-3", "Dolby Digital"), ("mpeg-1", "MPEG-1"), ("mp3", "MP3"), ("mpeg-2", "MPEG-2"),
    ("aac-lc", "AAC"), ("dts", "DTS"), ("atrac", "ATRAC"), ("one-bit", "DSD"), ("e-ac-3", "Dolby Digital Plus"), ("dts-hd", "DTS-HD"),
    ("mat", "Dolby TrueHD"), ("dst", "DST"), ("wma-pro", "WMA Pro"), ("extended", "an extended coding"),
];

#[rustfmt::skip]
const SPEAKERS: Words = &[
    ("fl-fr", "front pair"), ("lfe1", "subwoofer"), ("fc", "centre"), ("bl-br", "rear pair"), ("bc", "rear centre"),
    ("flc-frc", "inner front pair"), ("rlc-rrc", "inner rear pair"), ("flw-frw", "wide front pair"), ("tpfl-tpfr", "top front pair"),
    ("tpc", "top centre"), ("tpfc", "top front centre"), ("ls-rs", "surround pair"), ("lfe2", "second subwoofer"), ("tpbc", "top rear centre"),
    ("sil-sir", "side pair"), ("tpsil-tpsir", "top side pair"), ("tpbl-tpbr", "top rear pair"), ("btfc", "bottom centre"),
    ("btfl-btfr", "bottom pair"),
];

#[rustfmt::skip]
const SPACES: Words = &[
    ("xvycc601", "xvYCC 601"), ("xvycc709", "xvYCC 709"), ("sycc601", "sYCC"), ("opycc601", "Adobe YCC"), ("oprgb", "Adobe RGB"),
    ("bt2020-cycc", "BT.2020 cYCC"), ("bt2020-ycc", "BT.2020 YCbCr"), ("bt2020-rgb", "BT.2020 RGB"), ("default-rgb", "its own RGB"),
    ("srgb", "sRGB"), ("ictcp", "ICtCp"), ("dci-p3", "DCI-P3"),
];

const SCANS: Words =
    &[("overscan", "overscan"), ("underscan", "no overscan"), ("both", "optional overscan")];

#[rustfmt::skip]
const LINK_RATES: Words =
    &[("3x3", "9"), ("3x6", "18"), ("4x6", "24"), ("4x8", "32"), ("4x10", "40"), ("4x12", "48")];

#[rustfmt::skip]
const HDMI: &[Phrase] = &[
    say(&["max_tmds_mhz"], "clock up to {} MHz"),
    say(&["supports"], "{}").with(&[("dvi-dual", "dual-link DVI"), ("deep-ycbcr444", "deep colour in YCbCr"), ("30-bit", "10-bit colour"),
        ("36-bit", "12-bit colour"), ("48-bit", "16-bit colour"), ("ai", "")]),
    say(&["content_types"], "picture settings for {}").with(&[("photo", "photos"), ("cinema", "films"), ("game", "games")]),
    say(&["video_latency_ms"], "video delay {} ms").always().with(&[("unsupported", "no video")]),
    say(&["audio_latency_ms"], "audio delay {} ms").always().with(&[("unsupported", "no audio")]),
    say(&["interlaced_video_latency_ms"], "interlaced video delay {} ms").always(),
    say(&["interlaced_audio_latency_ms"], "interlaced audio delay {} ms").always(),
    say(&["stereo_present"], "3D"),
    say(&["physical_address"], "CEC address {}").always(),
    omit(&["latency_present", "interlaced_latency_present", "video_present", "stereo_multi", "image_size", "stereo_bytes", "hdmi_vics"]),
];

#[rustfmt::skip]
const HDMI_FORUM: &[Phrase] = &[
    say(&["max_tmds_mhz"], "clock up to {} MHz"),
    say(&["max_frl"], "link up to {} Gbit/s").with(LINK_RATES),
    say(&["vertical_hz"], "variable refresh {}-{} Hz"),
    say(&["deep_ycbcr420"], "{}-bit colour in 4:2:0").with(&[("30-bit", "10"), ("36-bit", "12"), ("48-bit", "16")]),
    say(&["features"], "{}").with(&[("allm", "automatic low latency"), ("fva", "quick frame transport"), ("cinema-vrr", "variable refresh for films"),
        ("qms", "quick media switching"), ("fapa-start", ""), ("fapa-end", ""), ("negative-mvrr", ""), ("m-delta", "")]),
    say(&["supports"], "{}").with(&[("scdc", "status channel (SCDC)"), ("scrambling-to-340", "scrambling at low clocks"),
        ("dual-view", "3D dual view"), ("independent-view", "3D independent view"), ("osd-disparity", "3D menus"), ("ccbpci", ""),
        ("cable-status", ""), ("read-request", "")]),
    say(&["compression"], "{}").with(&[("dsc-1.2", "DSC 1.2 compression"), ("10-bit", ""), ("12-bit", ""), ("16-bit", ""), ("all-bpp", ""),
        ("native-420", "")]),
    say(&["dsc_max_frl"], "compressed up to {} Gbit/s").with(LINK_RATES),
    omit(&["version", "uhd_vic", "qms_limits", "dsc_slices", "dsc_chunk_kb"]),
];

#[rustfmt::skip]
const AMD: &[Phrase] = &[
    say(&["freesync", "vertical_hz"], "FreeSync {}-{} Hz"),
    say(&["freesync"], "FreeSync"),
    say(&["vertical_hz"], "refresh {}-{} Hz"),
    say(&["technology"], "{}").with(&[("mini-led", "mini-LED"), ("oled", "OLED")]),
    LUMINANCE[0], LUMINANCE[1],
    // Whether it is HDR takes more than this flag, and has a row of its own.
    say(&["features"], "{}").with(&[("hdr", "")]),
    say(&["global_backlight"], "backlight set by the source"),
    say(&["eotfs"], "takes {}").with(&[("srgb", "sRGB"), ("bt709", "BT.709"), ("pq-interim", "PQ")]),
    say(&["supports"], "{}").with(&[("gamma-2.2", "gamma 2.2"), ("smart-power-oled", "OLED power saving"), ("hdr10", "PQ")]),
    say(&["link_features"], "{}").with(&[("replay", "Panel Replay"), ("replay-psr-switch", "switching between Replay and PSR")]),
    say(&["fast_transport_mhz"], "fast transport up to {} MHz"),
    omit(&["version", "mccs_code", "max_refresh_hz", "second_max_luminance", "second_min_luminance", "has_info_register", "info_register",
        "has_handshake_register", "handshake_register"]),
];

#[rustfmt::skip]
pub(super) const WORDINGS: &[Wording] = &[
    wording("zeros", "Padding", &[]),
    wording("audio", "Audio", &[]),
    wording("format", "Audio", &[
        say(&["coding"], "{}").always().with(CODINGS),
        say(&["channels"], "{}").with(&[("1", "mono"), ("2", "stereo"), ("3", "3 channels"), ("4", "4 channels"), ("5", "5 channels"),
            ("6", "6 channels"), ("7", "7 channels"), ("8", "8 channels")]),
        say(&["rates_khz"], "{} kHz"),
        say(&["bits"], "{}-bit"),
        say(&["max_kbps"], "up to {} kbit/s"),
        omit(&["detail"]),
    ]),
    wording("video", "Video", &[omit(&["vics"])]),
    wording("hdmi", "HDMI", HDMI),
    wording("hdmi-forum", "HDMI 2", HDMI_FORUM),
    wording("hdmi-sink", "HDMI 2", HDMI_FORUM),
    wording("amd", "AMD", AMD),
    wording("vendor", "Vendor's data", &[OWNER]),
    wording("vendor-video", "Vendor's video data", &[OWNER.with(&[("00-D0-46", "Dolby Vision"), ("90-84-8B", "HDR10+")])]),
    wording("vendor-audio", "Vendor's audio data", &[OWNER]),
    wording("speakers", "Speakers", &[say(&["speakers"], "{}").with(SPEAKERS)]),
    wording("video-capability", "Picture", &[
        say(&["rgb_range_selectable", "ycc_range_selectable"], "full or limited range in RGB and YCbCr"),
        say(&["rgb_range_selectable"], "full or limited range in RGB"),
        say(&["ycc_range_selectable"], "full or limited range in YCbCr"),
        say(&["it_scan"], "{} on PC modes").with(SCANS),
        say(&["ce_scan"], "{} on TV modes").with(SCANS),
        omit(&["preferred_scan"]),
    ]),
    wording("colorimetry", "Colour spaces", &[say(&["spaces"], "{}").with(SPACES), omit(&["gamut_metadata"])]),
    wording("hdr-static", "HDR", &[
        say(&["eotfs"], "takes {}").with(&[("sdr", "SDR"), ("hdr", "HDR gamma"), ("pq", "PQ (HDR10)"), ("hlg", "HLG")]),
        LUMINANCE[0], LUMINANCE[1],
        say(&["max_average_luminance"], "{} cd/m² over a whole frame"),
        omit(&["metadata_type_1"]),
    ]),
    wording("ycbcr420-video", "Only in YCbCr 4:2:0", &[omit(&["vics"])]),
    wording("ycbcr420-map", "Also in YCbCr 4:2:0", &[omit(&["positions"])]),
    wording("hdmi-override", "HDMI's count of extensions", &[say(&["extensions"], "{}").always()]),
    wording("other", "", &[omit(&["tag"])]),
];

/// What a block without keys is, by its first two bytes (CTA-861-G, 7.5).
pub(super) fn title_by_tag(bytes: &[u8]) -> Option<&'static str> {
    Some(match (bytes.first()? >> 5, bytes.get(1)) {
        (3, _) => "Vendor's data",
        (5, _) => "Transfer curve",
        (7, Some(0x02)) => "Display device data",
        (7, Some(0x07)) => "Dynamic HDR metadata",
        (7, Some(0x0D)) => "Order of preferred modes",
        (7, Some(0x12)) => "HDMI audio",
        (7, Some(0x13 | 0x14)) => "Speaker layout",
        (7, Some(0x20)) => "InfoFrames that it takes",
        (7, Some(0x22 | 0x23 | 0x2A)) => "Further timings",
        _ => return None,
    })
}
