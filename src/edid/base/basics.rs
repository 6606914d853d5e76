//! Bytes 0x08 to 0x35 of the base block. Sections are those of VESA E-EDID 1.4.

use super::established;
use crate::edid::layout::bits::{Bits, View};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::{Field, Preset, Test};
use crate::edid::layout::number::Number;

const VERSION: Bits = &[(0x12, 0, 8), (0x13, 0, 8)];
const IS_DIGITAL: Bits = &[(0x14, 7, 1)];
const INTERFACE: Bits = &[(0x14, 0, 4)];
const COLOR_FORMAT: Bits = &[(0x18, 3, 2)];
const CONTINUOUS: Bits = &[(0x18, 0, 1)];
pub(crate) const SERIAL: Bits = &[(0x0F, 0, 8), (0x0E, 0, 8), (0x0D, 0, 8), (0x0C, 0, 8)];

/// True from EDID 1.`revision` on. A version that does not exist is read as 1.3, the default.
pub(crate) fn is_at_least(view: View<'_>, revision: u32) -> bool {
    let version = View::whole(view.block).get(VERSION);
    revision <= if (0x100..=0x104).contains(&version) { version - 0x100 } else { 3 }
}

fn is_digital(view: View<'_>) -> bool {
    view.get(IS_DIGITAL) == 1
}

fn lists_encodings(view: View<'_>) -> bool {
    is_digital(view) && is_at_least(view, 4)
}

/// Before 1.4 only bit 0 had a meaning, but real panels use the 1.4 codes under any version.
fn uses_dfp_bit(view: View<'_>) -> bool {
    !is_at_least(view, 4) && view.get(INTERFACE) <= 1
}

fn gives_aspect(view: View<'_>) -> bool {
    is_at_least(view, 4) && ASPECT_RATIO.codec.decode(view).is_some()
}

const DIGITAL: (Test, &str) = (is_digital, "a digital input");
const ANALOG: (Test, &str) = (|view| !is_digital(view), "input = \"analog\"");

pub(crate) const MANUFACTURER: Field =
    Field::new("product.manufacturer", Codec::Manufacturer, "The maker's PNP ID");
pub(crate) const CODE: Field = Field::new(
    "product.code",
    Codec::hex(&[(0x0B, 0, 8), (0x0A, 0, 8)]),
    "The maker's product code",
);
pub(crate) const WEEK: Field = Field::new(
    "product.week",
    Codec::Number(Number::whole(&[(0x10, 0, 8)]).stored(0, 54).names(&[("model-year", 0xFF)])),
    "Week of manufacture; 0 is unspecified",
)
.or(Preset::Int(0));
pub(crate) const YEAR: Field = Field::new(
    "product.year",
    Codec::Number(Number::whole(&[(0x11, 0, 8)]).bias(1990)),
    "Year of manufacture, or the model year",
);

pub(crate) const EDID_VERSION: Field = Field::choice(
    "display.edid_version",
    VERSION,
    &[("1.3", 0x103), ("1.4", 0x104), ("1.0", 0x100), ("1.1", 0x101), ("1.2", 0x102)],
    "Version of the standard",
);

/// Has no bytes of its own: it gives [`SIZE_CM`] and each timing's size.
pub(crate) const SIZE_MM_KEY: &str = "display.size_mm";
pub(crate) const SIZE_CM: Field = Field::new(
    "display.size_cm",
    Codec::List(&[Codec::whole(&[(0x15, 0, 8)]), Codec::whole(&[(0x16, 0, 8)])]),
    "Screen size, where it is not size_mm rounded",
)
.or(Preset::Derived)
.preferred(|view| !gives_aspect(view));
pub(crate) const ASPECT_RATIO: Field = Field::new(
    "display.aspect_ratio",
    Codec::Aspect { at: 0x15 },
    "Width over height, in place of size_cm",
)
.or(Preset::Derived)
.needs((|view| is_at_least(view, 4), "edid_version = \"1.4\""));

/// The centimetres that go with a size in millimetres.
pub(crate) fn to_cm(mm: i64) -> i64 {
    (mm + 5) / 10
}

/// 3.6.3: gamma is stored as 100 times its value, less 100.
pub(crate) const fn gamma(bits: Bits) -> Codec {
    Codec::Number(Number::stepped(bits, 100).bias(100).stored(0, 254).names(&[("extension", 0xFF)]))
}

pub(crate) const fn coordinate(bits: Bits) -> Codec {
    Codec::Number(Number::fraction(bits))
}

/// 3.9: the first aspect code meant 1:1 before EDID 1.3.
pub(super) const fn standard_timings(at: usize, count: usize) -> Codec {
    Codec::Modes { at, count, square: |view| !is_at_least(view, 3) }
}

/// 3.7: eight high bits each, and two low bits packed into `$low`.
macro_rules! chromaticity {
    ($key:literal, $x:literal, $low:literal, $shift:literal) => {
        Field::new(
            $key,
            Codec::List(&[
                coordinate(&[($x, 0, 8), ($low, $shift + 2, 2)]),
                coordinate(&[($x + 1, 0, 8), ($low, $shift, 2)]),
            ]),
            "CIE 1931 x and y",
        )
    };
}

pub(crate) const COLOR: [Field; 4] = [
    chromaticity!("color.red", 0x1B, 0x19, 4),
    chromaticity!("color.green", 0x1D, 0x19, 0),
    chromaticity!("color.blue", 0x1F, 0x1A, 4),
    chromaticity!("color.white", 0x21, 0x1A, 0),
];
pub(crate) const SRGB: [[f64; 2]; 4] = [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06], [0.3127, 0.329]];

pub(crate) const BITS_PER_COLOR: Field = Field::choice(
    "display.bits_per_color",
    &[(0x14, 4, 3)],
    &[("undefined", 0), ("6", 1), ("8", 2), ("10", 3), ("12", 4), ("14", 5), ("16", 6)],
    "Colour depth (EDID 1.4)",
)
.needs(DIGITAL);

/// In the order of encoding: a field's condition looks only at the fields above it.
#[rustfmt::skip]
pub(crate) const FIELDS: &[Field] = &[
    // 3.4
    MANUFACTURER,
    CODE,
    Field::new("product.serial", Codec::whole(SERIAL), "Serial number; 0 is none").or(Preset::Int(0)),
    WEEK,
    YEAR,
    // 3.5 to 3.6.3
    EDID_VERSION,
    SIZE_CM,
    ASPECT_RATIO,
    Field::new("display.gamma", gamma(&[(0x17, 0, 8)]), "Transfer characteristic").or(Preset::Float(2.2)),
    Field::choice("display.input", IS_DIGITAL, &[("digital", 1), ("analog", 0)], "Kind of video input"),
    BITS_PER_COLOR,
    Field::choice("display.interface", INTERFACE,
        &[("undefined", 0), ("dvi", 1), ("hdmi-a", 2), ("hdmi-b", 3), ("mddi", 4), ("displayport", 5)],
        "Digital interface (EDID 1.4); eDP is displayport",
    ).needs(DIGITAL).preferred(|view| !uses_dfp_bit(view)),
    Field::flag("display.dfp_compatible", &[(0x14, 0, 1)], "Compatible with VESA DFP 1.x (EDID 1.3)")
        .needs(DIGITAL).preferred(uses_dfp_bit),
    Field::choice("display.signal_level", &[(0x14, 5, 2)],
        &[("0.700/0.300", 0), ("0.714/0.286", 1), ("1.000/0.400", 2), ("0.700/0.000", 3)],
        "Video and sync levels in volts",
    ).needs(ANALOG),
    Field::flag("display.blank_to_black", &[(0x14, 4, 1)], "Expects a blank-to-black setup").needs(ANALOG),
    Field::flag("display.separate_sync", &[(0x14, 3, 1)], "Takes separate H and V sync").needs(ANALOG),
    Field::flag("display.composite_sync", &[(0x14, 2, 1)], "Takes composite sync on H").needs(ANALOG),
    Field::flag("display.sync_on_green", &[(0x14, 1, 1)], "Takes sync on green").needs(ANALOG),
    Field::flag("display.serrated_vsync", &[(0x14, 0, 1)], "Takes serrated vertical sync").needs(ANALOG),
    // 3.6.4
    Field::flag("display.standby", &[(0x18, 7, 1)], "Supports DPMS standby"),
    Field::flag("display.suspend", &[(0x18, 6, 1)], "Supports DPMS suspend"),
    Field::flag("display.active_off", &[(0x18, 5, 1)], "Supports active off"),
    Field::choice("display.color_type", COLOR_FORMAT,
        &[("rgb", 1), ("monochrome", 0), ("non-rgb", 2), ("undefined", 3)],
        "Kind of display",
    ).needs((|view| !lists_encodings(view), "an analog input, or an EDID before 1.4")),
    Field::choice("display.color_encoding", COLOR_FORMAT,
        &[("rgb", 0), ("rgb+ycbcr444", 1), ("rgb+ycbcr422", 2), ("rgb+ycbcr444+ycbcr422", 3)],
        "Pixel encodings accepted",
    ).needs((lists_encodings, "a digital input and EDID 1.4")),
    Field::flag("display.srgb", &[(0x18, 2, 1)], "sRGB is the default colour space"),
    Field::flag("display.preferred_timing", &[(0x18, 1, 1)], "The first timing is preferred (1.3) or native (1.4)")
        .or(Preset::Flag(true)),
    Field::flag("display.continuous_frequency", CONTINUOUS, "Takes any mode within its range limits (EDID 1.4)")
        .preferred(|view| is_at_least(view, 4)),
    Field::flag("display.default_gtf", CONTINUOUS, "Takes default GTF modes (EDID 1.3)")
        .preferred(|view| !is_at_least(view, 4)),
    // 3.8 and 3.9
    Field::new("display.established_timings", Codec::Set { at: 0x23, names: established::ESTABLISHED }, "Legacy modes")
        .or(Preset::EmptyList),
    Field::new("display.manufacturer_timings", Codec::hex(&[(0x25, 0, 7)]), "The maker's own mode bits")
        .or(Preset::Int(0)),
    Field::new("display.standard_timings", standard_timings(0x26, 8), "Further modes")
        .or(Preset::EmptyList),
    COLOR[0], COLOR[1], COLOR[2], COLOR[3],
];
