//! Everything that an image says a panel can show, in whichever block it says so.

use std::fmt;

use super::base::descriptor::{self, KINDS, RANGE_LIMITS, RANGE_LIMITS_TAG, SLOTS, slot_view};
use super::base::{basics, timing::Timing};
use super::image::Image;
use super::layout::bits::View;
use super::layout::codec::Codec;
use super::layout::data_block::{DataBlock, Rest};
use super::layout::field::{self, Field};
use super::{cta, displayid, extension};
use crate::keys::Value;

/// A smaller spread than this is tolerance, not a variable refresh rate.
pub(crate) const MIN_VARIABLE_HZ: f64 = 10.0;

/// The kinds of block that give a range of variable refresh, the most specific first.
const WITH_RANGE: [&str; 4] = ["amd", "hdmi-forum", "hdmi-sink", "range-limits"];

/// The kinds of block that give luminance, the most trusted first, with their highest and lowest.
const WITH_LUMINANCE: [(&str, &str, &str); 4] = [
    ("hdr-static", "max_luminance", "min_luminance"),
    ("amd", "max_luminance", "min_luminance"),
    ("display-parameters", "max_luminance", "min_luminance"),
    ("brightness", "max_sdr_luminance", "min_sdr_luminance"),
];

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
        (width, height, interlaced, refresh_hz): cta::Format,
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
pub(crate) fn by_name(name: &Value) -> Option<cta::Format> {
    let (size, rate) = name.as_text()?.split_once('@')?;
    let (width, height) = size.split_once('x')?;
    Some((
        width.parse().ok()?,
        height.parse().ok()?,
        rate.ends_with('i'),
        rate.trim_end_matches(char::is_alphabetic).parse().ok()?,
    ))
}

/// The modes in those of `fields` that list some by name.
fn named_in(fields: &[Field], view: View<'_>) -> impl Iterator<Item = Mode> {
    let lists = fields
        .iter()
        .filter(|field| matches!(field.codec, Codec::Set { .. } | Codec::Modes { .. }));
    let names = lists.flat_map(move |field| items(field.read(view)));
    names.filter_map(|name| Some(Mode::named(by_name(&name)?, 0)))
}

/// The modes that a display descriptor names.
pub(crate) fn in_descriptor(view: View<'_>) -> Vec<Mode> {
    let kind = KINDS.iter().find(|kind| Some(kind.tag) == descriptor::tag(view));
    kind.into_iter().flat_map(|kind| named_in(kind.fields, view)).collect()
}

/// False for a block of DisplayID's own. That standard carries CTA-861's blocks too.
pub(crate) fn is_cta(block: &DataBlock<'_>) -> bool {
    cta::STANDARD.kinds.iter().any(|kind| std::ptr::eq(kind, block.kind))
}

/// The modes that a data block of the extension `index` names by code.
pub(crate) fn in_data_block(block: &DataBlock<'_>, index: usize) -> Vec<Mode> {
    let formats = match is_cta(block) {
        true => cta::listed_modes(block),
        // What runs past a DisplayID section is more likely stray bytes than a block.
        false if block.overruns() => Vec::new(),
        false => displayid::listed_modes(block.bytes),
    };
    formats.into_iter().map(|format| Mode::named(format, index)).collect()
}

/// A field of a block's items, for each of them.
fn in_items(block: &DataBlock<'_>, key: &str) -> Vec<Option<Value>> {
    let Rest::Items { size, fields, .. } = block.kind.rest else { return Vec::new() };
    let field = field::find(fields, key);
    block.items(size).map(|item| field?.read(item)).collect()
}

/// A block's own range of refresh rates. AMD's gives a highest rate past 255 Hz apart.
pub(crate) fn refresh_range(block: &DataBlock<'_>) -> Option<[f64; 2]> {
    let [low, high] = pair(block.get("vertical_hz"))?;
    let extended = block.get("max_refresh_hz").and_then(|hz| hz.as_float());
    Some([low, extended.filter(|&top| top > 0.0).unwrap_or(high)])
}

fn is_variable(&[low, high]: &[f64; 2]) -> bool {
    low > 0.0 && high - low > MIN_VARIABLE_HZ
}

/// Of all adaptive-sync ranges, a native one; of several, the fastest, and then the widest.
fn adaptive_sync(blocks: &[DataBlock<'_>]) -> Option<[f64; 2]> {
    let ranges = blocks
        .iter()
        .filter(|block| block.kind.name == "adaptive-sync")
        .flat_map(|block| in_items(block, "native").into_iter().zip(in_items(block, "vertical_hz")))
        .filter_map(|(native, hz)| Some((native?.as_bool()?, pair(hz).filter(is_variable)?)));
    let best = ranges.max_by_key(|&(native, [low, high])| (native, high as i64, -low as i64));
    best.map(|(_, range)| range)
}

/// True if the block names a transfer function that only HDR has.
pub(crate) fn takes_hdr(block: &DataBlock<'_>) -> bool {
    let is_any = |value: &Value, names: &[&str]| names.iter().any(|name| value.is_named(name));
    let lists = |key, names: &[&str]| items(block.get(key)).iter().any(|item| is_any(item, names));
    match block.kind.name {
        "hdr-static" => lists("eotfs", &["hdr", "pq", "hlg"]),
        // Real SDR displays have either alone: the flag beside plain gamma, or PQ with no flag.
        "amd" => {
            lists("features", &["hdr"])
                && (lists("eotfs", &["pq-interim"]) || lists("supports", &["hdr10"]))
        }
        "interface-features" => {
            lists("spaces", &["bt2020-pq"])
                || in_items(block, "eotf").iter().flatten().any(|eotf| is_any(eotf, &["pq", "hlg"]))
        }
        _ => false,
    }
}

impl Image {
    /// Every mode in every block: the native mode, the other detailed timings in order, then those
    /// that are only named. The native mode is the first detailed timing, unless DisplayID prefers
    /// a larger one.
    pub fn modes(&self) -> Vec<Mode> {
        let mut detailed = self.detailed();
        // Every build comes here, so the timings are read again only if the order can change.
        if detailed.iter().any(|found| found.preferred) {
            let native = self.native_timing().map(|native| (native.block, native.number));
            detailed.sort_by_key(|found| Some((found.block, found.number)) != native);
        }
        let mut modes: Vec<Mode> =
            detailed.iter().map(|found| Mode::of(found.timing, found.block)).collect();
        modes.extend(named_in(basics::FIELDS, self.view()));
        modes.extend((0..SLOTS).flat_map(|slot| in_descriptor(slot_view(self.base(), slot))));
        for (index, block) in self.blocks().iter().enumerate().skip(1) {
            let found = extension::all_blocks(block);
            modes.extend(found.iter().flat_map(|found| in_data_block(found, index)));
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

    /// The lowest and highest rate in `field` of the range limits descriptor `view`. The flags that
    /// add 255 count only from EDID 1.4, as in Linux: before that, their byte was reserved.
    pub(crate) fn rate_limits(&self, field: &Field, view: View<'_>) -> Option<[f64; 2]> {
        let Codec::List(&[Codec::Rate { byte: low, .. }, Codec::Rate { byte: high, .. }]) =
            field.codec
        else {
            return None;
        };
        if basics::is_at_least(self.view(), 4) {
            pair(field.read(view))
        } else {
            Some([low, high].map(|byte| view.get(byte).into()))
        }
    }

    /// True if hosts take the rates of these range `limits` as those of variable refresh: they apply
    /// to any rate, and have no formula for other modes.
    pub(crate) fn reads_as_variable(&self, limits: View<'_>) -> bool {
        self.basic("display.continuous_frequency") == Some(Value::Bool(true))
            && RANGE_LIMITS[3].read(limits) == Some(Value::text("none"))
    }

    /// The lowest and highest rate of variable refresh, from the most specific block that has one.
    pub(crate) fn variable_refresh(&self) -> Option<[f64; 2]> {
        let blocks = self.data_blocks();
        let of_kind = |name| blocks.iter().filter(move |block| block.kind.name == name);
        let in_blocks = WITH_RANGE.into_iter().flat_map(of_kind).filter_map(refresh_range);
        let bare = self.range_limits().filter(|&view| self.reads_as_variable(view));
        let in_limits = bare.filter_map(|view| self.rate_limits(&RANGE_LIMITS[0], view));
        adaptive_sync(&blocks).or_else(|| in_blocks.chain(in_limits).find(is_variable))
    }

    /// True if the panel takes an HDR transfer function. Many SDR panels state a luminance too.
    pub(crate) fn is_hdr(&self) -> bool {
        self.data_blocks().iter().any(takes_hdr)
    }

    /// The highest luminance in cd/m², and the lowest if it is given.
    pub(crate) fn luminance(&self) -> Option<(f64, Option<f64>)> {
        let blocks = self.data_blocks();
        WITH_LUMINANCE.into_iter().find_map(|(name, high, low)| {
            blocks.iter().filter(|block| block.kind.name == name).find_map(|block| {
                let get = |key| block.get(key)?.as_float();
                Some((get(high).filter(|&high| high > 0.0)?, get(low)))
            })
        })
    }
}
