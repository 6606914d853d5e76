//! Everything that an image says a panel can show, in whichever block it says so.

use std::fmt;

use super::base::descriptor::{self, KINDS, RANGE_LIMITS, RANGE_LIMITS_TAG, SLOTS, slot_view};
use super::base::{basics, timing::Timing};
use super::image::Image;
use super::layout::bits::View;
use super::layout::data_block::DataBlock;
use super::{cta, extension};
use crate::keys::Value;

/// A smaller spread than this is tolerance, not a variable refresh rate.
const MIN_VARIABLE_HZ: f64 = 10.0;

/// A size and rate that a display takes.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// In pixels.
    pub width: u32,
    /// In lines, of a whole frame.
    pub height: u32,
    /// Frames a second, or fields if interlaced.
    pub refresh_hz: f64,
    /// Two fields to a frame.
    pub interlaced: bool,
    /// The block that gives it; 0 is the base block.
    pub block: usize,
    /// Its details, unless it is only named, as by a VIC.
    pub timing: Option<Timing>,
}

impl Mode {
    pub(crate) fn of(timing: Timing, block: usize) -> Self {
        let (width, height) =
            (timing.horizontal.active, timing.vertical.active << u8::from(timing.interlaced));
        Self {
            width,
            height,
            refresh_hz: timing.refresh_hz(),
            interlaced: timing.interlaced,
            block,
            timing: Some(timing),
        }
    }

    pub(crate) fn named(
        (width, height, interlaced, refresh_hz): (u32, u32, bool, f64),
        block: usize,
    ) -> Self {
        Self { width, height, refresh_hz, interlaced, block, timing: None }
    }

    /// Such as `1920x1080i`.
    pub(crate) fn size(&self) -> String {
        format!("{}x{}{}", self.width, self.height, if self.interlaced { "i" } else { "" })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:.2} Hz", self.size(), self.refresh_hz)
    }
}

pub(crate) fn items(list: Option<Value>) -> Vec<Value> {
    if let Some(Value::List(items)) = list { items } else { Vec::new() }
}

/// The two numbers of a range or a size.
pub(crate) fn pair(value: Option<Value>) -> Option<[f64; 2]> {
    let items = items(value);
    Some([items.first()?.as_float()?, items.get(1)?.as_float()?])
}

/// From a name such as `1024x768@87i`.
pub(crate) fn by_name(name: &Value) -> Option<(u32, u32, bool, f64)> {
    let (size, rate) = name.as_text()?.split_once('@')?;
    let (width, height) = size.split_once('x')?;
    Some((
        width.parse().ok()?,
        height.parse().ok()?,
        rate.ends_with('i'),
        rate.trim_end_matches(char::is_alphabetic).parse().ok()?,
    ))
}

impl Image {
    /// Every mode in every block: the detailed timings in order, then those that are only named.
    /// The first is the native mode.
    pub fn modes(&self) -> Vec<Mode> {
        let extensions = || self.blocks().iter().enumerate().skip(1);
        let mut modes: Vec<Mode> =
            self.detailed().iter().map(|found| Mode::of(found.timing, found.block)).collect();
        let own = basics::FIELDS
            .iter()
            .filter(|field| field.key.ends_with("_timings"))
            .map(|field| field.read(self.view()));
        let in_descriptors =
            (0..SLOTS).map(|slot| slot_view(self.base(), slot)).filter_map(|view| {
                let kind = KINDS.iter().find(|kind| Some(kind.tag) == descriptor::tag(view))?;
                Some(kind.fields.iter().find(|field| field.key == "modes")?.read(view))
            });
        modes.extend(
            own.chain(in_descriptors)
                .flat_map(items)
                .filter_map(|name| Some(Mode::named(by_name(&name)?, 0))),
        );
        for (index, block) in extensions() {
            let code =
                |vic: &Value| vic.to_string().trim_matches('"').split(' ').next()?.parse().ok();
            for found in extension::all_blocks(block) {
                let listed =
                    items(found.get("vics")).into_iter().filter_map(|vic| cta::mode(code(&vic)?));
                let hdmi = items(found.get("hdmi_vics"))
                    .into_iter()
                    .filter_map(|vic| cta::hdmi_mode(code(&vic)?));
                modes.extend(listed.chain(hdmi).map(|mode| Mode::named(mode, index)));
            }
        }
        modes
    }

    pub(crate) fn data_blocks(&self) -> Vec<DataBlock<'_>> {
        self.blocks()[1..].iter().flat_map(extension::all_blocks).collect()
    }

    /// The base block's range limits descriptors.
    pub(crate) fn range_limits(&self) -> impl Iterator<Item = View<'_>> {
        (0..SLOTS)
            .map(|slot| slot_view(self.base(), slot))
            .filter(|&view| descriptor::tag(view) == Some(RANGE_LIMITS_TAG))
    }

    /// The lowest and highest rate of variable refresh, from the most specific block that has one.
    pub(crate) fn variable_refresh(&self) -> Option<[f64; 2]> {
        let blocks = self.data_blocks();
        let of_kind = |name| {
            blocks.iter().filter(move |block| block.kind.name == name).filter_map(|block| {
                let [low, high] = pair(block.get("vertical_hz"))?;
                Some([
                    low,
                    block
                        .get("max_refresh_hz")
                        .and_then(|hz| hz.as_float())
                        .unwrap_or(0.0)
                        .max(high),
                ])
            })
        };
        // DisplayPort gives it as limits that apply to any rate, with no formula for other modes.
        let flag =
            |key: &str| basics::FIELDS.iter().find(|field| field.key == key)?.read(self.view());
        let is_continuous = flag("display.continuous_frequency") == Some(Value::Bool(true));
        let bare = self.range_limits().filter(|&view| {
            is_continuous && RANGE_LIMITS[3].read(view) == Some(Value::text("none"))
        });
        let ranges = ["adaptive-sync", "amd", "hdmi-forum", "hdmi-sink", "range-limits"]
            .into_iter()
            .flat_map(of_kind);
        let mut ranges = ranges.chain(bare.filter_map(|view| pair(RANGE_LIMITS[0].read(view))));
        ranges.find(|&[low, high]| low > 0.0 && high - low > MIN_VARIABLE_HZ)
    }

    /// The highest luminance in cd/m², and the lowest if it is given, that HDR content should have.
    pub(crate) fn hdr_luminance(&self) -> Option<(f64, Option<f64>)> {
        let of = |block: &DataBlock<'_>| {
            let luminance = |key| block.get(key)?.as_float();
            let is_hdr = block.kind.name == "hdr-static"
                || items(block.get("features")).contains(&Value::text("hdr"));
            Some((
                block.kind.name != "hdr-static",
                luminance("max_luminance").filter(|_| is_hdr)?,
                luminance("min_luminance"),
            ))
        };
        self.data_blocks()
            .iter()
            .filter_map(of)
            .min_by_key(|found| found.0)
            .map(|(_, high, low)| (high, low))
    }
}
