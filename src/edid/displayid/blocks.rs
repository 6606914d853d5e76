//! The kinds of DisplayID data block. Bytes count from the block's first.

use super::timing::{self, clock, length};
use crate::edid::cta;
use crate::edid::layout::bits::{Bits, Patch};
use crate::edid::layout::codec::{Codec, printable_prefix};
use crate::edid::layout::data_block::{BlockKind, Rest, Standard};
use crate::edid::layout::field::{Field, Preset};
use crate::edid::layout::form::{Form, OUI, Shape, shortest};
use crate::edid::layout::number::Number;
use crate::keys::Value;

const TAG: Bits = &[(0, 0, 8)];
const REVISION: Field = Field::count("revision", &[(1, 0, 3)], "Revision of the block");
const UNUSED: (&str, u16) = ("unused", 0x8000);

/// The value of an IEEE 754 half-precision number without a sign.
fn half(code: u16) -> f64 {
    let (exponent, fraction) = (i32::from(code >> 10), f64::from(code & 0x3FF) / 1024.0);
    if exponent == 0 {
        fraction * 2f64.powi(-14)
    } else {
        (1.0 + fraction) * 2f64.powi(exponent - 15)
    }
}

fn half_code(luminance: f64) -> Option<u16> {
    let exponent = (luminance.log2().floor() as i32).max(-14);
    let code = f64::from(exponent + 14) * 1024.0 + (luminance * 2f64.powi(10 - exponent)).round();
    (luminance >= 0.0 && code < f64::from(0x7C00)).then_some(code as u16)
}

const LUMINANCE: Form = Form {
    len: 2,
    shape: Shape::Number,
    expected: "a luminance from 0 to 65504 cd/m², or \"unused\"",
    encode: |value, _, at| {
        let code = if value.is_named(UNUSED.0) { UNUSED.1 } else { half_code(value.as_float()?)? };
        Some(Patch::bytes(at, &code.to_le_bytes()))
    },
    decode: |view, at| match u16::from_le_bytes([0, 1].map(|byte| view.bytes(at, 2)[byte])) {
        code @ ..0x7C00 => Some(shortest(half(code), |short| half_code(short) == Some(code))),
        code => (code == UNUSED.1).then(|| Value::text(UNUSED.0)),
    },
};

/// Text behind a byte that gives its length.
const COUNTED_TEXT: Form = Form {
    len: 1,
    shape: Shape::Text,
    expected: "text of at most 100 printable ASCII characters",
    encode: |value, _, at| {
        let text = value.as_text()?.as_bytes();
        let fits = text.len() <= 100 && printable_prefix(text) == text;
        fits.then(|| Patch::bytes(at, &[&[text.len() as u8], text].concat()))
    },
    decode: |view, at| {
        let text = view.rest(at + 1).get(..view.bytes(at, 1)[0].into())?;
        Some(Value::text(str::from_utf8(text).ok()?))
    },
};

const fn luminance(key: &'static str, at: usize, doc: &'static str) -> Field {
    Field::new(key, Codec::form(at, &LUMINANCE), doc).derived(|_| Some(Value::text(UNUSED.0)))
}

const fn tenths(bits: Bits) -> Codec {
    Codec::Number(Number::stepped(bits, 10))
}

/// Twelve bits each, packed into three bytes.
macro_rules! chromaticity {
    ($key:literal, $at:literal) => {
        Field::new(
            $key,
            Codec::List(&[
                Codec::Number(Number::fraction(&[($at + 1, 0, 4), ($at, 0, 8)])),
                Codec::Number(Number::fraction(&[($at + 2, 0, 8), ($at + 1, 4, 4)])),
            ]),
            "Chromaticity",
        )
    };
}

/// The two versions differ only in how they name the maker.
#[rustfmt::skip]
const fn product(maker: Field) -> [Field; 7] {
    [
        REVISION,
        maker,
        Field::new("code", Codec::hex(&[(7, 0, 8), (6, 0, 8)]), "The maker's product code"),
        Field::count("serial", &[(11, 0, 8), (10, 0, 8), (9, 0, 8), (8, 0, 8)], "Serial number; 0 is none"),
        Field::new("week", Codec::Number(Number::whole(&[(12, 0, 8)]).stored(0, 254).names(&[("model-year", 0xFF)])),
            "Week of manufacture; 0 is unspecified").or(Preset::Int(0)),
        Field::new("year", Codec::Number(Number::whole(&[(13, 0, 8)]).bias(2000)), "Year of manufacture, or the model year"),
        Field::new("name", Codec::form(14, &COUNTED_TEXT), "The product's name").or(Preset::Text("")),
    ]
}

const PNP_ID: Codec = Codec::Text { at: 3, len: 3, min: 3, max: 3, end: b"" };
const PRODUCT_1: &[Field] = &product(Field::optional("manufacturer", PNP_ID, "The maker's PNP ID"));
const PRODUCT_2: &[Field] = &product(Field::new("oui", Codec::form(3, &OUI), "The maker"));

const WIDTH: Bits = &[(4, 0, 8), (3, 0, 8)];
const HEIGHT: Bits = &[(6, 0, 8), (5, 0, 8)];
const IS_LARGE: Bits = &[(1, 7, 1)];
const SIZE_MM: Field = Field::new(
    "size_mm",
    Codec::List(&[tenths(WIDTH), tenths(HEIGHT)]),
    "Width and height of the image",
);
const PIXELS: Field = Field::new(
    "native_pixels",
    Codec::List(&[Codec::whole(&[(8, 0, 8), (7, 0, 8)]), Codec::whole(&[(10, 0, 8), (9, 0, 8)])]),
    "Width and height of the native format",
);

const fn gamma(bits: Bits) -> Field {
    let number = Number::stepped(bits, 100).bias(100).stored(0, 254).names(&[("undefined", 0xFF)]);
    Field::new("gamma", Codec::Number(number), "Transfer characteristic").or(Preset::Float(2.2))
}

#[rustfmt::skip]
const PARAMETERS_1: &[Field] = &[
    REVISION, SIZE_MM, PIXELS,
    Field::set("features", 11, &["deinterlacing", "acp-isrc", "fixed-pixel-format", "fixed-timing", "power-management", "audio-override",
        "separate-audio", "audio"], "Features supported"),
    gamma(&[(12, 0, 8)]),
    Field::new("aspect_ratio", Codec::Number(Number::stepped(&[(13, 0, 8)], 100).bias(100)), "Long side over short side"),
    Field::new("bits_per_color", length(&[(14, 0, 4)]), "Native colour depth"),
    Field::new("overall_bits_per_color", length(&[(14, 4, 4)]), "Colour depth with dithering"),
];

#[rustfmt::skip]
const PARAMETERS_2: &[Field] = &[
    REVISION,
    Field::flag("large", IS_LARGE, "The size is in whole millimetres, as large_size_mm"),
    SIZE_MM.needs((|view| view.get(IS_LARGE) == 0, "large = false")),
    Field::new("large_size_mm", Codec::List(&[Codec::whole(WIDTH), Codec::whole(HEIGHT)]), "Width and height of the image")
        .needs((|view| view.get(IS_LARGE) == 1, "large = true")),
    PIXELS,
    Field::choice("scan", &[(11, 0, 3)], &[("right-down", 0), ("left-down", 1), ("down-left", 2), ("up-left", 3), ("left-up", 4),
        ("right-up", 5), ("up-right", 6), ("down-right", 7)], "The direction along a line, then from line to line"),
    Field::choice("luminance_is", &[(11, 3, 2)], &[("guaranteed", 0), ("guidance", 1)], "What the luminances mean"),
    Field::choice("cie", &[(11, 6, 1)], &[("1931", 0), ("1976", 1)], "The chromaticities' coordinates"),
    Field::flag("external_speakers", &[(11, 7, 1)], "Speakers are not built in"),
    chromaticity!("red", 12), chromaticity!("green", 15), chromaticity!("blue", 18), chromaticity!("white", 21),
    luminance("max_luminance", 24, "Of the whole screen, in cd/m²"),
    luminance("peak_luminance", 26, "Of a tenth of the screen, in cd/m²"),
    luminance("min_luminance", 28, "In cd/m²"),
    Field::choice("bits_per_color", &[(30, 0, 3)], &[("undefined", 0), ("6", 1), ("8", 2), ("10", 3), ("12", 4), ("16", 5)], "Native colour depth"),
    Field::choice("technology", &[(30, 4, 3)], &[("unstated", 0), ("lcd", 1), ("oled", 2)], "Kind of panel"),
    Field::flag("dark_theme", &[(30, 7, 1)], "Prefers a dark theme"),
    gamma(&[(31, 0, 8)]),
];

#[rustfmt::skip]
const RANGE_LIMITS: &[Field] = &[
    Field { doc: "Revision of the block; 1 if a rate is past 255", ..REVISION }
        .derived(|view| Some(Value::Int((view.get(&[(11, 0, 2)]) > 0).into()))),
    Field::new("pixel_clock_mhz", Codec::List(&[clock(&[(5, 0, 8), (4, 0, 8), (3, 0, 8)], 1000), clock(&[(8, 0, 8), (7, 0, 8), (6, 0, 8)], 1000)]),
        "Lowest and highest pixel clock"),
    Field::new("vertical_hz", Codec::List(&[Codec::whole(&[(9, 0, 8)]), Codec::whole(&[(11, 0, 2), (10, 0, 8)])]),
        "Lowest and highest refresh rate"),
    Field::flag("seamless", &[(11, 7, 1)], "The rate can change with no break in the picture"),
];

const FULL_DEPTHS: &[&str] = &["6", "8", "10", "12", "14", "16"];
const SUBSAMPLED_DEPTHS: &[&str] = &["8", "10", "12", "14", "16"];

#[rustfmt::skip]
const INTERFACE_1: &[Field] = &[
    REVISION,
    Field::optional("interface", Codec::Choice(&[(3, 4, 4)], &[("analog", 0), ("lvds", 1), ("tmds", 2), ("rsds", 3), ("dvi", 4), ("dvi-i-analog", 5),
        ("dvi-i", 6), ("hdmi-a", 7), ("hdmi-b", 8), ("mddi", 9), ("displayport", 10), ("proprietary", 11)]), "Kind of link"),
    Field::count("links", &[(3, 0, 4)], "How many links or channels; if analog, the kind of connector"),
    Field::set("rgb_bits", 5, FULL_DEPTHS, "Colour depths in RGB"),
    Field::set("ycbcr444_bits", 6, FULL_DEPTHS, "Colour depths in YCbCr 4:4:4"),
    Field::set("ycbcr422_bits", 7, SUBSAMPLED_DEPTHS, "Colour depths in YCbCr 4:2:2"),
];

#[rustfmt::skip]
const INTERFACE: &[Field] = &[
    REVISION,
    Field::set("rgb_bits", 3, FULL_DEPTHS, "Colour depths in RGB"),
    Field::set("ycbcr444_bits", 4, FULL_DEPTHS, "Colour depths in YCbCr 4:4:4"),
    Field::set("ycbcr422_bits", 5, SUBSAMPLED_DEPTHS, "Colour depths in YCbCr 4:2:2"),
    Field::set("ycbcr420_bits", 6, SUBSAMPLED_DEPTHS, "Colour depths in YCbCr 4:2:0"),
    Field::new("ycbcr420_from_mhz", Codec::Number(Number::stepped(&[(7, 0, 8)], 4).step(297)), "Lowest pixel rate for 4:2:0, in steps of 74.25")
        .or(Preset::Int(0)),
    Field::set("audio_khz", 8, &["", "", "", "", "", "48", "44.1", "32"], "Sample rates"),
    Field::set("spaces", 9, &["srgb", "bt601", "bt709", "adobe-rgb", "dci-p3", "bt2020", "bt2020-pq"], "Colour spaces with their usual transfer functions"),
    Field::count("combinations", &[(11, 0, 3)], "How many further combinations follow")
        .derived(|view| Some(Value::Int(view.rest(12).len() as i64))),
];

#[rustfmt::skip]
const COMBINATION: &[Field] = &[
    Field::choice("space", &[(0, 4, 4)], &[("undefined", 0), ("srgb", 1), ("bt601", 2), ("bt709", 3), ("adobe-rgb", 4), ("dci-p3", 5), ("bt2020", 6),
        ("custom", 7)], "Colour space"),
    Field::choice("eotf", &[(0, 0, 4)], &[("undefined", 0), ("srgb", 1), ("bt601", 2), ("bt1886", 3), ("adobe-rgb", 4), ("dci-p3", 5), ("bt2020", 6),
        ("gamma", 7), ("pq", 8), ("hlg", 9), ("custom", 10)], "Transfer function"),
];

const fn quarters(key: &'static str, bits: Bits, doc: &'static str) -> Field {
    Field::new(key, Codec::Number(Number::stepped(bits, 4)), doc).or(Preset::Int(0))
}

#[rustfmt::skip]
const SYNC_RANGE: &[Field] = &[
    Field::new("vertical_hz", Codec::List(&[Codec::whole(&[(2, 0, 8)]), length(&[(4, 0, 2), (3, 0, 8)])]), "Lowest and highest refresh rate"),
    Field::flag("native", &[(0, 0, 1)], "The panel's own range"),
    Field::choice("vtotal", &[(0, 2, 2)], &[("fixed-average", 0), ("adaptive", 1)], "Whether each frame may have a length of its own"),
    Field::flag("not_seamless", &[(0, 4, 1)], "Changing to this range breaks the picture"),
    quarters("max_increase_ms", &[(1, 0, 8)], "Most that a frame may be longer than the last"),
    Field::flag("increase_without_jitter", &[(0, 1, 1)], "That increase has no effect on jitter"),
    quarters("max_decrease_ms", &[(5, 0, 8)], "Most that a frame may be shorter than the last"),
    Field::flag("decrease_without_jitter", &[(0, 5, 1)], "That decrease has no effect on jitter"),
];

#[rustfmt::skip]
const BRIGHTNESS: &[Field] = &[
    REVISION,
    luminance("min_sdr_luminance", 3, "Of the whole screen, in cd/m²"),
    luminance("max_sdr_luminance", 5, "The highest that is suggested, in cd/m²"),
    luminance("boost_sdr_luminance", 7, "The highest with boost, in cd/m²"),
];

#[rustfmt::skip]
const APPLE: &[Field] = &[REVISION, Field::count("type", &[(6, 0, 8)], "1 is backlight data"), Field::count("version", &[(7, 0, 8)], "Version of that type")];

const MAKER: &[Field] = &[REVISION, Field::new("oui", Codec::form(3, &OUI), "Whose block it is")];
const BY_1: &str = "DisplayID 1.3, as in edid-decode";
const BY_2: &str = "DisplayID 2.x, as in edid-decode";

#[rustfmt::skip]
pub(crate) static STANDARD: Standard = Standard {
    header: 3,
    tag: TAG,
    length: &[(2, 0, 8)],
    kinds: &[
        BlockKind::new("type-1-timings", 0x03, 3, &[REVISION.or(Preset::Int(1))], BY_1).then(Rest::Timings { size: timing::LEN, fields: timing::TYPE_1 }),
        BlockKind::new("type-7-timings", timing::TYPE_7_TAG, 3, &[REVISION, Field::flag("dsc_pass_through", &[(1, 3, 1)], "They take DSC pass-through")], BY_2)
            .then(Rest::Timings { size: timing::LEN, fields: timing::TYPE_7 }),
        BlockKind::new("display-parameters-1", 0x01, 15, PARAMETERS_1, BY_1),
        BlockKind::new("product-1", 0x00, 15, PRODUCT_1, BY_1),
        BlockKind::new("interface-1", 0x0F, 13, INTERFACE_1, BY_1),
        BlockKind::new("product", 0x20, 15, PRODUCT_2, BY_2),
        BlockKind::new("display-parameters", 0x21, 32, PARAMETERS_2, BY_2),
        BlockKind::new("range-limits", 0x25, 12, RANGE_LIMITS, BY_2),
        BlockKind::new("interface-features", 0x26, 12, INTERFACE, BY_2).then(Rest::Items { key: "combination", size: 1, fields: COMBINATION }),
        BlockKind::new("adaptive-sync", 0x2B, 3, &[REVISION], BY_2).then(Rest::Items { key: "range", size: 6, fields: SYNC_RANGE }),
        BlockKind::new("brightness", 0x2E, 9, BRIGHTNESS, BY_2),
        BlockKind::new("vendor", 0x7E, 6, MAKER, BY_2),
        BlockKind::new("apple", 0x7F, 8, APPLE, "edid-decode's `parse_displayid_apple`; nothing past the version is public").after(&[0xFA, 0x10, 0x00]),
        BlockKind::new("cta", 0x81, 3, &[REVISION], BY_2).then(Rest::Blocks(&cta::STANDARD)),
        BlockKind { tag: None, ..BlockKind::new("other", 0, 3, &[Field::new("tag", Codec::hex(TAG), "The block's tag"), REVISION], "Any other block") },
    ],
};

/// The kind of block that holds the timings of a section of this version.
pub(crate) fn timings_kind(version: u8) -> &'static BlockKind {
    &STANDARD.kinds[usize::from(version >= 0x20)]
}
