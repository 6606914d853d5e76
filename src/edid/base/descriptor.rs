//! The four 18-byte slots, and the display descriptors that go in them (E-EDID 1.4, 3.10.3).

use super::basics::{coordinate, gamma, standard_timings};
use super::established;
use crate::edid::block::BLOCK_LEN;
use crate::edid::layout::bits::{Bits, Patch, View};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::{Field, Preset, Test};
use crate::edid::layout::number::Number;

pub(crate) const SLOTS: usize = 4;
pub(crate) const SLOT_LEN: usize = 18;
pub(crate) const TAG: Bits = &[(3, 0, 8)];
pub(crate) const PAYLOAD_AT: usize = 5;
pub(crate) const PAYLOAD_LEN: usize = 13;
pub(crate) const TEXT_TAG: u8 = 0xFE;

pub(crate) const RANGE_LIMITS_TAG: u8 = 0xFD;

/// The offset of a slot, counted from 0.
pub(crate) const fn slot_start(slot: usize) -> usize {
    0x36 + SLOT_LEN * slot
}

pub(crate) fn slot_view(block: &[u8; BLOCK_LEN], slot: usize) -> View<'_> {
    View { block, start: slot_start(slot) }
}

/// A kind of display descriptor.
pub(crate) struct Kind {
    pub name: &'static str,
    pub tag: u8,
    /// The payload before any field is written; the rest of it is zero.
    pub template: &'static [u8],
    pub fields: &'static [Field],
}

impl Kind {
    pub(crate) fn blank(&self) -> Patch {
        let zeros = Patch::filler(0, &[0; SLOT_LEN]);
        zeros
            .and(Patch::filler(TAG[0].0, &[self.tag]))
            .and(Patch::filler(PAYLOAD_AT, self.template))
    }

    /// True if this kind's keys give the slot's clock bytes, tag and payload again.
    /// The reserved bytes 2 and 4 may differ: they cost only a narrow escape.
    pub(crate) fn reproduces(&self, view: View<'_>) -> bool {
        let mut copy = view.block.to_vec();
        self.blank().apply(&mut copy[view.start..]);
        for field in self.fields.iter().filter(|field| field.exists(view)) {
            let so_far = View { block: &copy, start: view.start };
            match field.read(view).map(|value| field.codec.encode(&value, so_far)) {
                Some(Ok(patch)) => patch.apply(&mut copy[view.start..]),
                None if !matches!(field.preset, Preset::Required) => {}
                _ => return false,
            }
        }
        (0..SLOT_LEN).all(|at| at == 2 || at == 4 || copy[view.start + at] == view.bytes(at, 1)[0])
    }

    /// The key that makes `kind = ...` needless.
    pub fn telling_key(&self) -> Option<&'static str> {
        let first = self.fields.first()?.key;
        (first == self.name || first == "tag").then_some(first)
    }
}

const ENDING: Field = Field::new(
    "ending",
    Codec::Ending { at: PAYLOAD_AT, len: PAYLOAD_LEN },
    "Bytes after the text, where they are not 0A and spaces",
)
.or(Preset::Derived);

macro_rules! text_kind {
    ($name:literal, $tag:expr, $doc:literal) => {
        Kind {
            name: $name,
            tag: $tag,
            template: &[],
            fields: &[Field::new($name, Codec::text(PAYLOAD_AT, PAYLOAD_LEN), $doc), ENDING],
        }
    };
}

const DATA: Field =
    Field::new("data", Codec::Bytes { at: PAYLOAD_AT, len: PAYLOAD_LEN }, "The payload");

pub(crate) const VENDOR: Kind = Kind {
    name: "vendor",
    tag: 0,
    template: &[],
    fields: &[Field::new("tag", Codec::hex(TAG), "0x00 to 0x0F are the makers' own"), DATA],
};
pub(crate) const ZERO: Kind = Kind { name: "zero", tag: 0, template: &[], fields: &[] };
pub(crate) const DUMMY: Kind = Kind {
    name: "dummy",
    tag: 0x10,
    template: &[],
    fields: &[DATA.or(Preset::Text("00 00 00 00 00 00 00 00 00 00 00 00 00"))],
};

const FORMULA: Bits = &[(10, 0, 8)];
const NO_CURVE: (Test, &str) = (|view| view.get(FORMULA) < 2, "formula default-gtf or none");
const GTF: (Test, &str) = (|view| view.get(FORMULA) == 2, "formula = \"secondary-gtf\"");
const CVT: (Test, &str) = (|view| view.get(FORMULA) == 4, "formula = \"cvt\"");

const fn rate(byte: Bits, plus_255: Bits) -> Codec {
    Codec::Rate { byte, plus_255 }
}

const fn steps(bits: Bits, step: i64) -> Codec {
    Codec::Number(Number::whole(bits).step(step))
}

const fn parts(bits: Bits, divisor: i64) -> Codec {
    Codec::Number(Number::stepped(bits, divisor))
}

/// 3.10.3.3
#[rustfmt::skip]
pub(crate) const RANGE_LIMITS: &[Field] = &[
    Field::new("vertical_hz", Codec::List(&[rate(&[(5, 0, 8)], &[(4, 0, 1)]), rate(&[(6, 0, 8)], &[(4, 1, 1)])]),
        "Lowest and highest refresh rate"),
    Field::new("horizontal_khz", Codec::List(&[rate(&[(7, 0, 8)], &[(4, 2, 1)]), rate(&[(8, 0, 8)], &[(4, 3, 1)])]),
        "Lowest and highest line rate"),
    Field::new("max_pixel_clock_mhz", steps(&[(9, 0, 8)], 10), "Highest pixel clock"),
    Field::choice("formula", FORMULA, &[("default-gtf", 0), ("none", 1), ("secondary-gtf", 2), ("cvt", 4)],
        "How modes within the limits are worked out"),
    Field::new("padding", Codec::Bytes { at: 11, len: 7 }, "The unused bytes")
        .or(Preset::Text("0a 20 20 20 20 20 20")).needs(NO_CURVE),
    Field::new("gtf.start_khz", steps(&[(12, 0, 8)], 2), "Line rate at which the curve starts").needs(GTF),
    Field::new("gtf.c", parts(&[(13, 0, 8)], 2), "GTF parameter C").needs(GTF),
    Field::new("gtf.m", Codec::whole(&[(15, 0, 8), (14, 0, 8)]), "GTF parameter M").needs(GTF),
    Field::new("gtf.k", Codec::whole(&[(16, 0, 8)]), "GTF parameter K").needs(GTF),
    Field::new("gtf.j", parts(&[(17, 0, 8)], 2), "GTF parameter J").needs(GTF),
    Field::new("cvt.version", Codec::hex(&[(11, 0, 8)]), "0x11 is CVT 1.1").or(Preset::Int(0x11)).needs(CVT),
    Field::new("cvt.clock_trim_mhz", parts(&[(12, 2, 6)], 4), "Taken off max_pixel_clock_mhz")
        .or(Preset::Int(0)).needs(CVT),
    Field::new("cvt.max_width", steps(&[(12, 0, 2), (13, 0, 8)], 8), "Most active pixels; 0 is no limit")
        .or(Preset::Int(0)).needs(CVT),
    Field::new("cvt.aspects", Codec::Set { at: 14, names: &["4:3", "16:9", "16:10", "5:4", "15:9"] },
        "Aspect ratios supported").needs(CVT),
    Field::choice("cvt.preferred_aspect", &[(15, 5, 3)],
        &[("4:3", 0), ("16:9", 1), ("16:10", 2), ("5:4", 3), ("15:9", 4)], "Aspect ratio preferred").needs(CVT),
    Field::flag("cvt.reduced_blanking", &[(15, 4, 1)], "Supports reduced blanking").needs(CVT),
    Field::flag("cvt.standard_blanking", &[(15, 3, 1)], "Supports standard blanking").needs(CVT),
    Field::new("cvt.scaling", Codec::Set { at: 16, names: &["h-shrink", "h-stretch", "v-shrink", "v-stretch"] },
        "Scaling supported").or(Preset::EmptyList).needs(CVT),
    Field::new("cvt.preferred_hz", Codec::whole(&[(17, 0, 8)]), "Refresh rate preferred").needs(CVT),
];

/// 3.10.3.5: the two white points, which start at bytes 5 and 10.
macro_rules! white_points {
    ($($name:literal at $at:literal),*) => { &[$(
        Field::new(concat!($name, ".index"), Codec::whole(&[($at, 0, 8)]), "Number of the white point; 0 is unused")
            .or(Preset::Int(0)),
        Field::new(
            concat!($name, ".white"),
            Codec::List(&[
                coordinate(&[($at + 2, 0, 8), ($at + 1, 2, 2)]),
                coordinate(&[($at + 3, 0, 8), ($at + 1, 0, 2)]),
            ]),
            "CIE 1931 x and y",
        ).needs((|view| view.get(&[($at, 0, 8)]) != 0, "an index above 0")),
        Field::new(concat!($name, ".gamma"), gamma(&[($at + 4, 0, 8)]), "Gamma at this white point")
            .needs((|view| view.get(&[($at, 0, 8)]) != 0, "an index above 0")),
    )*] };
}

/// 3.10.3.7: six coefficients of two bytes each.
macro_rules! coefficients {
    ($($key:literal at $at:literal),*) => {
        &[$(Field::new($key, parts(&[($at + 1, 0, 8), ($at, 0, 8)], 100), "DCM coefficient"),)*]
    };
}

/// 3.10.3.8: four codes of three bytes each.
macro_rules! cvt_codes {
    ($($name:literal at $at:literal),*) => { &[$(
        Field::new(
            concat!($name, ".lines"),
            Codec::Number(
                Number::whole(&[($at + 1, 4, 4), ($at, 0, 8)]).bias(1).step(2).stored(1, 0xFFF).names(&[("unused", 0)]),
            ),
            "Active lines",
        ).or(Preset::Text("unused")),
        Field::choice(concat!($name, ".aspect"), &[($at + 1, 2, 2)],
            &[("4:3", 0), ("16:9", 1), ("16:10", 2), ("15:9", 3)], "Aspect ratio"),
        Field::choice(concat!($name, ".preferred_hz"), &[($at + 2, 5, 2)],
            &[("50", 0), ("60", 1), ("75", 2), ("85", 3)], "Refresh rate preferred"),
        Field::flag(concat!($name, ".hz_50"), &[($at + 2, 4, 1)], "Supports 50 Hz"),
        Field::flag(concat!($name, ".hz_60"), &[($at + 2, 3, 1)], "Supports 60 Hz"),
        Field::flag(concat!($name, ".hz_75"), &[($at + 2, 2, 1)], "Supports 75 Hz"),
        Field::flag(concat!($name, ".hz_85"), &[($at + 2, 1, 1)], "Supports 85 Hz"),
        Field::flag(concat!($name, ".hz_60_reduced"), &[($at + 2, 0, 1)], "Supports 60 Hz with reduced blanking"),
    )*] };
}

/// Decoding takes the first kind with the slot's tag that gives the same payload again.
pub(crate) const KINDS: &[Kind] = &[
    text_kind!("name", 0xFC, "The product's name"),
    text_kind!("text", TEXT_TAG, "Free text"),
    text_kind!("serial", 0xFF, "The serial number as text"),
    Kind { name: "range-limits", tag: RANGE_LIMITS_TAG, template: &[], fields: RANGE_LIMITS },
    Kind {
        name: "white-points",
        tag: 0xFB,
        template: b"\0\0\0\0\0\0\0\0\0\0\n  ",
        fields: white_points!("first" at 5, "second" at 10),
    },
    Kind {
        name: "standard-timings",
        tag: 0xFA,
        template: b"\0\0\0\0\0\0\0\0\0\0\0\0\n",
        fields: &[Field::new("modes", standard_timings(PAYLOAD_AT, 6), "Further modes")],
    },
    Kind {
        name: "color-management",
        tag: 0xF9,
        template: &[3],
        fields: coefficients!(
            "red_a3" at 6, "red_a2" at 8, "green_a3" at 10, "green_a2" at 12, "blue_a3" at 14, "blue_a2" at 16
        ),
    },
    Kind {
        name: "cvt-codes",
        tag: 0xF8,
        template: &[1],
        fields: cvt_codes!("first" at 6, "second" at 9, "third" at 12, "fourth" at 15),
    },
    Kind {
        name: "established-timings",
        tag: 0xF7,
        template: &[0x0A],
        fields: &[Field::new(
            "modes",
            Codec::Set { at: 6, names: established::ESTABLISHED_III },
            "Further DMT modes",
        )],
    },
    DUMMY,
    ZERO,
    VENDOR,
];

/// The tag of a display descriptor; `None` for a timing.
pub(crate) fn tag(view: View<'_>) -> Option<u8> {
    (view.bytes(0, 2) == [0, 0]).then(|| view.get(TAG) as u8)
}
