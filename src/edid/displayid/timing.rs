//! DisplayID's detailed timings of types I and VII, which differ in the step of their clock.

use crate::edid::base::timing::{Axis, POLARITY, Timing};
use crate::edid::layout::bits::{Bits, View};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::data_block::DataBlock;
use crate::edid::layout::field::{Field, Preset};
use crate::edid::layout::number::Number;

pub(super) const LEN: usize = 20;
pub(super) const TYPE_7_TAG: u8 = 0x22;
const PREFERRED: Bits = &[(3, 7, 1)];

/// Every length is stored less one.
pub(super) const fn length(bits: Bits) -> Codec {
    Codec::Number(Number::whole(bits).bias(1))
}

pub(super) const fn clock(bits: Bits, steps_to_a_mhz: i64) -> Codec {
    Codec::Number(Number::stepped(bits, steps_to_a_mhz).bias(1))
}

#[rustfmt::skip]
const fn fields(steps_to_a_mhz: i64) -> [Field; 15] {
    [
        Field::new("pixel_clock_mhz", clock(&[(2, 0, 8), (1, 0, 8), (0, 0, 8)], steps_to_a_mhz), "Pixel clock"),
        Field::new("horizontal.active", length(&[(5, 0, 8), (4, 0, 8)]), "Visible pixels"),
        Field::new("horizontal.blanking", length(&[(7, 0, 8), (6, 0, 8)]), "Front porch, sync and back porch, in pixels"),
        Field::new("horizontal.front_porch", length(&[(9, 0, 7), (8, 0, 8)]), "Sync offset in pixels"),
        Field::new("horizontal.sync_width", length(&[(11, 0, 8), (10, 0, 8)]), "Sync pulse in pixels"),
        Field::new("vertical.active", length(&[(13, 0, 8), (12, 0, 8)]), "Visible lines, of a whole frame even if interlaced"),
        Field::new("vertical.blanking", length(&[(15, 0, 8), (14, 0, 8)]), "Front porch, sync and back porch, in lines"),
        Field::new("vertical.front_porch", length(&[(17, 0, 7), (16, 0, 8)]), "Sync offset in lines"),
        Field::new("vertical.sync_width", length(&[(19, 0, 8), (18, 0, 8)]), "Sync pulse in lines"),
        Field::flag("interlaced", &[(3, 4, 1)], "Two fields to a frame"),
        Field::choice("hsync_polarity", &[(9, 7, 1)], POLARITY, "Horizontal sync"),
        Field::choice("vsync_polarity", &[(17, 7, 1)], POLARITY, "Vertical sync"),
        Field::flag("preferred", PREFERRED, "The preferred timing; from revision 2 of type VII, one that takes YCbCr 4:2:0"),
        Field::new("aspect", Codec::Number(Number::whole(&[(3, 0, 4)]).stored(9, 15).names(&[("1:1", 0), ("5:4", 1), ("4:3", 2), ("15:9", 3),
            ("16:9", 4), ("16:10", 5), ("64:27", 6), ("256:135", 7), ("undefined", 8)])), "Aspect ratio; a number is a reserved code")
            .or(Preset::Text("undefined")),
        Field::choice("stereo", &[(3, 5, 2)], &[("none", 0), ("always", 1), ("switchable", 2), ("reserved", 3)], "Stereo viewing"),
    ]
}

pub(super) const TYPE_1: &[Field] = &fields(100);
pub(super) const TYPE_7: &[Field] = &fields(1000);

/// A timing with these `fields`, in the terms of the base block's.
pub(crate) fn read(fields: &[Field], view: View<'_>) -> Timing {
    let value = |index: usize| fields[index].codec.decode(view);
    let number = |index| value(index).and_then(|value| value.as_float()).unwrap_or_default();
    let interlaced = value(9).and_then(|value| value.as_bool()).unwrap_or_default();
    let axis = |first: usize, fields: u32| {
        let [active, blanking, front_porch, sync_width] =
            [0, 1, 2, 3].map(|next| number(first + next) as u32 / fields);
        Axis { active, blanking, front_porch, sync_width }
    };
    Timing {
        pixel_clock_mhz: number(0),
        horizontal: axis(1, 1),
        vertical: axis(5, 1 + u32::from(interlaced)),
        size_mm: [0; 2],
        interlaced,
    }
}

/// True if the timing `item` of `block` is the preferred one. From revision 2 of type VII, that bit
/// means something else.
pub(crate) fn is_preferred(block: &DataBlock<'_>, item: View<'_>) -> bool {
    let is_reused = block.bytes[0] == TYPE_7_TAG && block.bytes[1] & 7 >= 2;
    item.get(PREFERRED) == 1 && !is_reused
}

/// True for the keys that these timings take from the first `[[timing]]`. Their stereo has other names.
pub(crate) fn inherits(key: &str) -> bool {
    key != "stereo" && TYPE_1.iter().any(|field| field.key == key)
}
