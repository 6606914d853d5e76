//! The detailed timing descriptor (E-EDID 1.4, 3.10.2).

use std::fmt;

use crate::edid::layout::bits::{Bits, Names, View};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::{Field, Preset, Test};
use crate::edid::layout::number::Number;

const CLOCK_MHZ: Number = Number::stepped(&[(1, 0, 8), (0, 0, 8)], 100).stored(1, 0xFFFF);
const H_ACTIVE: Bits = &[(4, 4, 4), (2, 0, 8)];
const H_BLANKING: Bits = &[(4, 0, 4), (3, 0, 8)];
const V_ACTIVE: Bits = &[(7, 4, 4), (5, 0, 8)];
const V_BLANKING: Bits = &[(7, 0, 4), (6, 0, 8)];
const H_FRONT_PORCH: Bits = &[(11, 6, 2), (8, 0, 8)];
const H_SYNC_WIDTH: Bits = &[(11, 4, 2), (9, 0, 8)];
const V_FRONT_PORCH: Bits = &[(11, 2, 2), (10, 4, 4)];
const V_SYNC_WIDTH: Bits = &[(11, 0, 2), (10, 0, 4)];
const WIDTH_MM: Bits = &[(14, 4, 4), (12, 0, 8)];
const HEIGHT_MM: Bits = &[(14, 0, 4), (13, 0, 8)];

/// The byte of flags, which a Dell module revision may take.
pub(crate) const FLAGS_AT: usize = 17;
const INTERLACED: Bits = &[(FLAGS_AT, 7, 1)];
const STEREO_PAIR: Bits = &[(FLAGS_AT, 5, 2)];
const SYNC: Bits = &[(FLAGS_AT, 3, 2)];
pub(crate) const POLARITY: Names = &[("negative", 0), ("positive", 1)];

const TOO_LARGE: &str = "; a larger mode needs a DisplayID extension: give it to --add-mode, or put it under [[extension]] with kind = \"displayid\"";

const SEPARATE: (Test, &str) = (|view| view.get(SYNC) == 3, "sync = \"separate\"");
const COMPOSITE: (Test, &str) = (|view| view.get(SYNC) != 3, "a composite sync");
const DIGITAL: (Test, &str) = (|view| view.get(SYNC) >= 2, "a digital sync");
const ANALOG: (Test, &str) = (|view| view.get(SYNC) < 2, "an analog sync");

pub(crate) const CLOCK: Field =
    Field::new("pixel_clock_mhz", Codec::Number(CLOCK_MHZ), "Pixel clock, in steps of 0.01 MHz")
        .beyond(TOO_LARGE);
pub(crate) const SIZE_MM: Field = Field::new(
    "size_mm",
    Codec::List(&[
        Codec::Number(Number::stepped(WIDTH_MM, 1)),
        Codec::Number(Number::stepped(HEIGHT_MM, 1)),
    ]),
    "Width and height of the image",
)
.or(Preset::Derived);

/// Both directions as one value, for comparing with a size in pixels. It is no key.
pub(crate) const ACTIVE: Field = Field::new(
    "active",
    Codec::List(&[Codec::whole(H_ACTIVE), Codec::whole(V_ACTIVE)]),
    "Visible pixels and lines",
);

#[rustfmt::skip]
pub(crate) const FIELDS: &[Field] = &[
    CLOCK,
    Field::new("horizontal.active", Codec::whole(H_ACTIVE), "Visible pixels").beyond(TOO_LARGE),
    Field::new("horizontal.blanking", Codec::whole(H_BLANKING), "Front porch, sync and back porch, in pixels").beyond(TOO_LARGE),
    Field::new("horizontal.front_porch", Codec::whole(H_FRONT_PORCH), "Sync offset in pixels").beyond(TOO_LARGE),
    Field::new("horizontal.sync_width", Codec::whole(H_SYNC_WIDTH), "Sync pulse in pixels").beyond(TOO_LARGE),
    Field::new("horizontal.border", Codec::whole(&[(15, 0, 8)]), "Pixels on each side").or(Preset::Int(0)),
    Field::new("vertical.active", Codec::whole(V_ACTIVE), "Visible lines (per field, if interlaced)").beyond(TOO_LARGE),
    Field::new("vertical.blanking", Codec::whole(V_BLANKING), "Front porch, sync and back porch, in lines").beyond(TOO_LARGE),
    Field::new("vertical.front_porch", Codec::whole(V_FRONT_PORCH), "Sync offset in lines").beyond(TOO_LARGE),
    Field::new("vertical.sync_width", Codec::whole(V_SYNC_WIDTH), "Sync pulse in lines").beyond(TOO_LARGE),
    Field::new("vertical.border", Codec::whole(&[(16, 0, 8)]), "Lines above and below").or(Preset::Int(0)),
    SIZE_MM,
    Field::flag("interlaced", INTERLACED, "Two fields to a frame"),
    Field::choice("stereo", &[(FLAGS_AT, 5, 2), (FLAGS_AT, 0, 1)],
        &[("none", 0), ("none", 1), ("sequential-right", 2), ("sequential-left", 4), ("interleaved-right", 3),
          ("interleaved-left", 5), ("interleaved-4-way", 6), ("side-by-side", 7)],
        "Stereo viewing",
    ),
    // SPWG gives this meaning to the bit that VESA leaves free when there is no stereo.
    Field::flag("de_only", &[(FLAGS_AT, 0, 1)], "The panel follows data enable and ignores sync")
        .needs((|view| view.get(STEREO_PAIR) == 0, "stereo = \"none\"")),
    Field::choice("sync", SYNC,
        &[("separate", 3), ("digital-composite", 2), ("analog-composite", 0), ("bipolar-analog-composite", 1)],
        "Kind of sync signal",
    ),
    Field::choice("hsync_polarity", &[(FLAGS_AT, 1, 1)], POLARITY, "Horizontal sync").needs(DIGITAL),
    Field::choice("vsync_polarity", &[(FLAGS_AT, 2, 1)], POLARITY, "Vertical sync").needs(SEPARATE),
    Field::flag("serrations", &[(FLAGS_AT, 2, 1)], "H sync continues during V sync").needs(COMPOSITE),
    Field::flag("sync_on_rgb", &[(FLAGS_AT, 1, 1)], "Sync is on all three signals, not only green").needs(ANALOG),
];

/// One direction of a [`Timing`], in pixels or lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Axis {
    /// The visible part.
    pub active: u32,
    /// Front porch, sync pulse and back porch together.
    pub blanking: u32,
    /// From the end of the visible part to the sync pulse.
    pub front_porch: u32,
    /// The sync pulse.
    pub sync_width: u32,
}

/// A video mode that an image describes in detail.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// In the base block, 0.01 to 655.35.
    pub pixel_clock_mhz: f64,
    /// In pixels.
    pub horizontal: Axis,
    /// In lines; of one field, if interlaced.
    pub vertical: Axis,
    /// Width and height of the image; zero in DisplayID, which gives none.
    pub size_mm: [u32; 2],
    /// Two fields to a frame.
    pub interlaced: bool,
}

impl Timing {
    /// `None` if the slot holds a display descriptor, which starts with a zero clock.
    pub(crate) fn read(view: View<'_>) -> Option<Self> {
        let axis = |places: [Bits; 4]| {
            let [active, blanking, front_porch, sync_width] = places.map(|bits| view.get(bits));
            Axis { active, blanking, front_porch, sync_width }
        };
        (CLOCK_MHZ.get(view) > 0.0).then(|| Self {
            pixel_clock_mhz: CLOCK_MHZ.get(view),
            horizontal: axis([H_ACTIVE, H_BLANKING, H_FRONT_PORCH, H_SYNC_WIDTH]),
            vertical: axis([V_ACTIVE, V_BLANKING, V_FRONT_PORCH, V_SYNC_WIDTH]),
            size_mm: [view.get(WIDTH_MM), view.get(HEIGHT_MM)],
            interlaced: view.get(INTERLACED) == 1,
        })
    }

    /// Why no signal can have this timing.
    pub(crate) fn impossibility(&self) -> Option<String> {
        let axes = [("horizontal", self.horizontal), ("vertical", self.vertical)];
        axes.into_iter().find_map(|(name, axis)| {
            if axis.active == 0 || axis.blanking == 0 {
                return Some(format!("the {name} active or blanking is zero"));
            }
            let (porch, sync, blanking) = (axis.front_porch, axis.sync_width, axis.blanking);
            (porch + sync > blanking).then(|| {
                format!(
                    "the {name} front porch ({porch}) and sync ({sync}) exceed the blanking \
                     ({blanking})"
                )
            })
        })
    }

    pub(crate) fn is_ordinary(&self) -> bool {
        self.impossibility().is_none() && (20.0..=510.0).contains(&self.refresh_hz())
    }

    pub(crate) fn line_rate_khz(&self) -> f64 {
        self.pixel_clock_mhz * 1000.0
            / f64::from((self.horizontal.active + self.horizontal.blanking).max(1))
    }

    pub(crate) fn clocks_per_refresh(&self) -> f64 {
        let [width, height] =
            [self.horizontal, self.vertical].map(|a| f64::from(a.active + a.blanking));
        clocks_per_refresh(width, height, self.interlaced)
    }

    /// Frames a second, or fields if interlaced. Zero for a timing without pixels.
    pub fn refresh_hz(&self) -> f64 {
        let clocks = self.clocks_per_refresh();
        if clocks == 0.0 { 0.0 } else { self.pixel_clock_mhz * 1e6 / clocks }
    }
}

/// An interlaced field is half a line longer than the descriptor can say.
pub(crate) fn clocks_per_refresh(total_pixels: f64, total_lines: f64, interlaced: bool) -> f64 {
    total_pixels * (total_lines + if interlaced { 0.5 } else { 0.0 })
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (fields, suffix) = if self.interlaced { (2, "i") } else { (1, "") };
        let (width, height) = (self.horizontal.active, self.vertical.active * fields);
        write!(f, "{width}x{height}{suffix} at {:.2} Hz", self.refresh_hz())
    }
}
