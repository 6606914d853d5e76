//! Video modes that are named rather than described: established and standard timings.

use super::base;
use super::bits::{Edit, Patch, View};
use crate::keys::Value;

/// E-EDID 1.4, 3.8, in bit order.
#[rustfmt::skip]
pub(super) const ESTABLISHED: &[&str] = &[
    "720x400@70", "720x400@88", "640x480@60", "640x480@67", "640x480@72", "640x480@75", "800x600@56", "800x600@60",
    "800x600@72", "800x600@75", "832x624@75", "1024x768@87i", "1024x768@60", "1024x768@70", "1024x768@75", "1280x1024@75",
    "1152x870@75",
];

/// 3.10.3.9, in bit order; `rb` is reduced blanking.
#[rustfmt::skip]
pub(super) const ESTABLISHED_III: &[&str] = &[
    "640x350@85", "640x400@85", "720x400@85", "640x480@85", "848x480@60", "800x600@85", "1024x768@85", "1152x864@75",
    "1280x768@60rb", "1280x768@60", "1280x768@75", "1280x768@85", "1280x960@60", "1280x960@85", "1280x1024@60", "1280x1024@85",
    "1360x768@60", "1440x900@60rb", "1440x900@60", "1440x900@75", "1440x900@85", "1400x1050@60rb", "1400x1050@60", "1400x1050@75",
    "1400x1050@85", "1680x1050@60rb", "1680x1050@60", "1680x1050@75", "1680x1050@85", "1600x1200@60", "1600x1200@65", "1600x1200@70",
    "1600x1200@75", "1600x1200@85", "1792x1344@60", "1792x1344@75", "1856x1392@60", "1856x1392@75", "1920x1200@60rb", "1920x1200@60",
    "1920x1200@75", "1920x1200@85", "1920x1440@60", "1920x1440@75",
];

const UNUSED: [u8; 2] = [1, 1];
const UNUSED_NAME: &str = "unused";

fn bit(at: usize, index: usize) -> (usize, u8) {
    (at + index / 8, 0x80 >> (index % 8))
}

pub(super) fn encode_set(items: &[Value], at: usize, names: &[&str]) -> Option<Patch> {
    let mut chosen = vec![false; names.len()];
    for item in items {
        chosen[names.iter().position(|name| item.is_named(name))?] = true;
    }
    let edit = |(index, on)| {
        let (at, mask) = bit(at, index);
        Edit { at, mask, bits: if on { mask } else { 0 }, filler: false }
    };
    Some(Patch(chosen.into_iter().enumerate().map(edit).collect()))
}

pub(super) fn decode_set(view: View<'_>, at: usize, names: &[&str]) -> Value {
    let is_on = |(at, mask): (usize, u8)| view.bytes(at, 1)[0] & mask != 0;
    let chosen = names.iter().enumerate().filter(|&(index, _)| is_on(bit(at, index)));
    Value::List(chosen.map(|(_, name)| Value::text(*name)).collect())
}

/// The height that each aspect-ratio code gives. Code 0 meant 1:1 before EDID 1.3.
fn heights(width: u32, view: View<'_>) -> [u32; 4] {
    let first = if base::is_at_least(view, 3) { width * 10 / 16 } else { width };
    [first, width * 3 / 4, width * 4 / 5, width * 9 / 16]
}

fn encode_mode(item: &Value, view: View<'_>) -> Option<[u8; 2]> {
    if item.is_named(UNUSED_NAME) {
        return Some(UNUSED);
    }
    let (size, hz) = item.as_text()?.split_once('@')?;
    let (width, height) = size.split_once(['x', 'X'])?;
    let [width, height, hz] = [width, height, hz].map(|number| number.trim().parse::<u32>().ok());
    let width = width.filter(|width| width % 8 == 0 && (256..=2288).contains(width))?;
    let aspect = heights(width, view).iter().position(|&h| Some(h) == height)?;
    let hz = hz.filter(|hz| (60..=123).contains(hz))?;
    Some([(width / 8 - 31) as u8, (aspect as u8) << 6 | (hz - 60) as u8])
        .filter(|&pair| pair != UNUSED)
}

pub(super) fn encode_standard(
    items: &[Value],
    at: usize,
    count: usize,
    view: View<'_>,
) -> Option<Patch> {
    let mut patch = Patch::filler(at, &UNUSED.repeat(count));
    for (index, item) in items.iter().enumerate() {
        let pair = encode_mode(item, view).filter(|_| index < count)?;
        let store = if pair == UNUSED { Patch::filler } else { Patch::bytes };
        patch = patch.and(store(at + 2 * index, &pair));
    }
    Some(patch)
}

pub(super) fn decode_standard(view: View<'_>, at: usize, count: usize) -> Value {
    let mode = |&pair: &[u8; 2]| {
        if pair == UNUSED || pair[0] == 0 {
            return Value::text(UNUSED_NAME);
        }
        let width = (u32::from(pair[0]) + 31) * 8;
        let height = heights(width, view)[usize::from(pair[1] >> 6)];
        Value::Text(format!("{width}x{height}@{}", (pair[1] & 63) + 60))
    };
    let mut modes: Vec<Value> = view.bytes(at, 2 * count).as_chunks().0.iter().map(mode).collect();
    while modes.pop_if(|last| last.is_named(UNUSED_NAME)).is_some() {}
    Value::List(modes)
}

pub(super) fn expected(count: usize) -> String {
    format!(
        "an array of at most {count} modes such as \"1280x1024@60\", or \"{UNUSED_NAME}\": 256 to \
         2288 wide in steps of 8, in 16:10, 4:3, 5:4 or 16:9, at 60 to 123 Hz"
    )
}
