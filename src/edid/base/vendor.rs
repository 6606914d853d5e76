//! Dell's and AUO's descriptors, and how to recognise them.

use super::descriptor::{Kind, PAYLOAD_AT, PAYLOAD_LEN, TAG, TEXT_TAG, slot_view};
use super::timing::{self, Timing};
use crate::edid::block::BLOCK_LEN;
use crate::edid::layout::bits::View;
use crate::edid::layout::codec::{Codec, printable_prefix};
use crate::edid::layout::field::{Field, Preset};
use crate::edid::layout::number::Number;

/// A descriptor with a fixed slot, whose keys live in the table that `kind.name` names.
pub(crate) struct Part {
    /// Counted from 0.
    pub slot: usize,
    pub kind: Kind,
}

const DELL_TRAILER: &[u8] = b"\0\0\0\0\0\0\0\0\0\0\n  ";
/// One LVDS channel is specified to about this clock; faster panels use two.
pub(crate) const MAX_LVDS_CHANNEL_MHZ: f64 = 112.0;
const BRIGHTNESS_LEN: usize = 8;

pub(crate) const DELL_IDENTITY: Part = Part {
    slot: 2,
    kind: Kind {
        name: "dell",
        tag: TEXT_TAG,
        template: &[],
        fields: &[
            Field::new(
                "part_number",
                Codec::Text { at: 5, len: 5, min: 5, max: 5, end: b"" },
                "Dell part number, without its leading 0",
            ),
            Field::new("revision", Codec::DellRevision { at: 10 }, "Revision of the EDID")
                .or(Preset::Int(0)),
            Field::new("supplier_part", Codec::text(11, 7), "The panel maker's part number"),
        ],
    },
};

pub(crate) const LVDS_CHANNELS: Field = Field::new(
    "lvds_channels",
    Codec::Number(Number::whole(&[(13, 0, 8)]).stored(1, 2)),
    "LVDS channels",
);
const SELF_TEST: Field =
    Field::flag("self_test", &[(14, 0, 8)], "The panel has a built-in self test");

/// The older fourth descriptor, in the SPWG layout.
pub(crate) const DELL_BRIGHTNESS: Part = Part {
    slot: 3,
    kind: Kind {
        name: "dell",
        tag: TEXT_TAG,
        template: DELL_TRAILER,
        fields: &[
            Field::new(
                "brightness",
                Codec::List(&[
                    Codec::hex(&[(5, 0, 8)]),
                    Codec::hex(&[(6, 0, 8)]),
                    Codec::hex(&[(7, 0, 8)]),
                    Codec::hex(&[(8, 0, 8)]),
                    Codec::hex(&[(9, 0, 8)]),
                    Codec::hex(&[(10, 0, 8)]),
                    Codec::hex(&[(11, 0, 8)]),
                    Codec::hex(&[(12, 0, 8)]),
                ]),
                "The inverter's SMBus value at each brightness step",
            ),
            LVDS_CHANNELS,
            SELF_TEST,
            Field::new(
                "brightness_tag",
                Codec::hex(TAG),
                "Tag of this descriptor; some panels use 0x00",
            )
            .or(Preset::Int(TEXT_TAG as i64)),
        ],
    },
};

macro_rules! feature_bytes {
    ($($key:literal at $at:literal),*) => {
        &[$(Field::new($key, Codec::hex(&[($at, 0, 8)]), "As in the datasheet").or(Preset::Int(0)),)*]
    };
}

/// The newer fourth descriptor. No public source explains its bits, so they stay named bytes.
pub(crate) const DELL_FEATURES: Part = Part {
    slot: 3,
    kind: Kind {
        name: "dell.features",
        tag: 0,
        template: DELL_TRAILER,
        fields: feature_bytes!(
            "color_management" at 5, "panel_structure" at 6, "frame_rate" at 7, "light_controller" at 8,
            "outdoor_features" at 9, "multimedia_1" at 10, "multimedia_2" at 11,
            "special_1" at 12, "special_2" at 13, "special_3" at 14
        ),
    },
};

/// The slot whose last byte, 0x59, SPWG reuses.
pub(crate) const MODULE_REVISION_SLOT: usize = 1;
pub(crate) const MODULE_REVISION: Field = Field::new(
    "module_revision",
    Codec::whole(&[(timing::FLAGS_AT, 0, 8)]),
    "Takes byte 0x59, in place of the second timing's flags",
)
.or(Preset::Derived);

pub(crate) const AUO: [Part; 3] = [
    Part {
        slot: 1,
        kind: Kind { name: "auo", tag: 0x0F, template: b"\0\0\0\0\0\0\0\0\0\0\0\0 ", fields: &[] },
    },
    Part {
        slot: 2,
        kind: Kind { name: "auo", tag: TEXT_TAG, template: b"AUO\n         ", fields: &[] },
    },
    Part {
        slot: 3,
        kind: Kind {
            name: "auo",
            tag: TEXT_TAG,
            template: &[],
            fields: &[Field::new(
                "model",
                Codec::Text { at: PAYLOAD_AT, len: PAYLOAD_LEN, min: 0, max: 11, end: b" \n" },
                "The model, such as \"B156XW02 V1\"",
            )],
        },
    },
];

/// The vendor descriptors that a block holds.
pub(crate) fn recognise(block: &[u8; BLOCK_LEN]) -> Vec<&'static Part> {
    let fits = |part: &Part| part.kind.reproduces(slot_view(block, part.slot));
    if AUO.iter().all(fits) {
        return AUO.iter().collect();
    }
    if !is_dell_identity(slot_view(block, DELL_IDENTITY.slot)) {
        return Vec::new();
    }
    let fourth = slot_view(block, DELL_BRIGHTNESS.slot);
    let steps = fourth.bytes(PAYLOAD_AT, BRIGHTNESS_LEN);
    let is_ramp = steps.is_sorted() || steps.iter().rev().is_sorted();
    let older = match fourth.get(TAG) as u8 {
        TEXT_TAG => true,
        0 => is_ramp,
        _ => false,
    };
    let mut parts = vec![&DELL_IDENTITY];
    if older && fits(&DELL_BRIGHTNESS) {
        parts.push(&DELL_BRIGHTNESS);
    } else if fits(&DELL_FEATURES) {
        parts.push(&DELL_FEATURES);
    }
    parts
}

/// Five capitals or digits, then a revision byte that plain text would not have there.
fn is_dell_identity(view: View<'_>) -> bool {
    let (part_number, rest) = view.bytes(PAYLOAD_AT, PAYLOAD_LEN).split_at(5);
    DELL_IDENTITY.kind.reproduces(view)
        && part_number.iter().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit())
        && printable_prefix(rest).is_empty()
        && (rest[0] != b'\n' || rest[1].is_ascii_alphanumeric())
}

pub(crate) fn has_brightness(parts: &[&Part]) -> bool {
    parts.iter().any(|part| part.kind.fields.iter().any(|field| field.key == LVDS_CHANNELS.key))
}

/// Flags with digital sync start at 0x10; a smaller number beside the SPWG layout is a revision.
pub(crate) fn has_module_revision(block: &[u8; BLOCK_LEN], parts: &[&Part]) -> bool {
    let view = slot_view(block, MODULE_REVISION_SLOT);
    has_brightness(parts)
        && Timing::read(view).is_some()
        && view.bytes(timing::FLAGS_AT, 1)[0] < 0x10
}
