//! Lists of names: sets of bits, and standard timings.

use super::bits::{Edit, Patch, View};
use crate::keys::Value;

const UNUSED: [u8; 2] = [1, 1];
const UNUSED_NAME: &str = "unused";

/// The byte and the mask of a set's Nth name, counted down from bit 7 of byte `at`.
pub(super) fn from_high(at: usize) -> impl Fn(usize) -> (usize, u8) {
    move |index| (at + index / 8, 0x80 >> (index % 8))
}

pub(super) fn from_low(at: usize) -> impl Fn(usize) -> (usize, u8) {
    move |index| (at + index / 8, 1 << (index % 8))
}

pub(super) fn encode_set(
    items: &[Value],
    names: &[&str],
    bit: impl Fn(usize) -> (usize, u8),
) -> Option<Patch> {
    let mut chosen = vec![false; names.len()];
    for item in items {
        chosen[names.iter().position(|name| !name.is_empty() && item.is_named(name))?] = true;
    }
    let edit = |(index, on)| {
        let (at, mask) = bit(index);
        Edit { at, mask, bits: if on { mask } else { 0 }, filler: false }
    };
    Some(Patch(
        chosen
            .into_iter()
            .enumerate()
            .filter(|&(index, _)| !names[index].is_empty())
            .map(edit)
            .collect(),
    ))
}

pub(super) fn decode_set(
    view: View<'_>,
    names: &[&str],
    bit: impl Fn(usize) -> (usize, u8),
) -> Value {
    let is_on = |(at, mask): (usize, u8)| view.bytes(at, 1)[0] & mask != 0;
    let chosen =
        names.iter().enumerate().filter(|&(index, name)| !name.is_empty() && is_on(bit(index)));
    Value::List(chosen.map(|(_, name)| Value::text(*name)).collect())
}

/// The height that each aspect-ratio code gives.
fn heights(width: u32, square: bool) -> [u32; 4] {
    let first = if square { width } else { width * 10 / 16 };
    [first, width * 3 / 4, width * 4 / 5, width * 9 / 16]
}

fn encode_mode(item: &Value, square: bool) -> Option<[u8; 2]> {
    if item.is_named(UNUSED_NAME) {
        return Some(UNUSED);
    }
    let (size, hz) = item.as_text()?.split_once('@')?;
    let (width, height) = size.split_once(['x', 'X'])?;
    let [width, height, hz] = [width, height, hz].map(|number| number.trim().parse::<u32>().ok());
    let width = width.filter(|width| width % 8 == 0 && (256..=2288).contains(width))?;
    let aspect = heights(width, square).iter().position(|&h| Some(h) == height)?;
    let hz = hz.filter(|hz| (60..=123).contains(hz))?;
    Some([(width / 8 - 31) as u8, (aspect as u8) << 6 | (hz - 60) as u8])
        .filter(|&pair| pair != UNUSED)
}

pub(super) fn encode_standard(
    items: &[Value],
    at: usize,
    count: usize,
    square: bool,
) -> Option<Patch> {
    let mut patch = Patch::filler(at, &UNUSED.repeat(count));
    for (index, item) in items.iter().enumerate() {
        let pair = encode_mode(item, square).filter(|_| index < count)?;
        let store = if pair == UNUSED { Patch::filler } else { Patch::bytes };
        patch = patch.and(store(at + 2 * index, &pair));
    }
    Some(patch)
}

pub(super) fn decode_standard(view: View<'_>, at: usize, count: usize, square: bool) -> Value {
    let mode = |&pair: &[u8; 2]| {
        if pair == UNUSED || pair[0] == 0 {
            return Value::text(UNUSED_NAME);
        }
        let width = (u32::from(pair[0]) + 31) * 8;
        let height = heights(width, square)[usize::from(pair[1] >> 6)];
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
