//! An image in a person's terms: a one-line summary, the field behind each byte, differences.

use super::block::{BLOCK_LEN, CHECKSUM_AT, EXTENSION_COUNT_AT, HEADER, declared_len, uniform};
use super::decode::decode;
use super::image::Image;
use super::layout::readings::Reading;
use super::modes::Mode;
use super::resemble::{RESEMBLES, resemblance};
use crate::keys::Value;

/// The most sizes whose rates a summary lists.
const MAX_SIZES: usize = 3;

/// One line on what a chip or an image holds.
pub(crate) fn describe(bytes: &[u8]) -> String {
    let Some(image) = Image::from_memory(bytes) else { return "no whole block".into() };
    match uniform(image.base()) {
        Some(0xFF) => return "blank".into(),
        Some(_) => return "zeroed".into(),
        None if resemblance(bytes) < RESEMBLES => return "data that is no EDID".into(),
        None => {}
    }
    let mut words = vec![format!("{} 0x{:04X}", image.manufacturer(), image.product_code())];
    words.extend(modes_in_brief(&image.modes()));
    words.extend(variable_refresh(&image).map(|range| format!("variable {range}")));
    if image.is_hdr() {
        words.push(luminance(&image).map_or("HDR".into(), |range| format!("HDR {range}")));
    }
    words.extend((image.serial() != 0).then(|| format!("serial {}", image.serial())));
    let is_sound = bytes.starts_with(&HEADER) && image.has_right_checksums();
    let state = match declared_len(bytes).filter(|_| !image.is_intact()) {
        Some(len) if is_sound => format!("{} of an EDID's {len} bytes: ", image.as_bytes().len()),
        Some(_) => "a damaged EDID: ".into(),
        None => String::new(),
    };
    state + &words.join(", ")
}

/// Each size with its rates. Past a few sizes, the rest are counted, and the fastest is named.
fn modes_in_brief(modes: &[Mode]) -> Vec<String> {
    let mut sizes: Vec<(String, Vec<String>)> = Vec::new();
    for mode in modes.iter().filter(|mode| mode.refresh_hz > 0.0) {
        let known = sizes.iter().position(|(size, _)| *size == mode.size());
        let index = known.unwrap_or_else(|| {
            sizes.push((mode.size(), Vec::new()));
            sizes.len() - 1
        });
        let rate = format!("{:.2} Hz", mode.refresh_hz);
        if !sizes[index].1.contains(&rate) {
            sizes[index].1.push(rate);
        }
    }
    let rest = sizes.split_off(if sizes.len() > MAX_SIZES { 1 } else { sizes.len() });
    let mut words: Vec<String> =
        sizes.iter().map(|(size, rates)| format!("{size} at {}", rates.join(" or "))).collect();
    let others = || modes.iter().filter(|mode| rest.iter().any(|(size, _)| *size == mode.size()));
    if let Some(fastest) = others().max_by(|a, b| a.refresh_hz.total_cmp(&b.refresh_hz)) {
        let count: usize = rest.iter().map(|(_, rates)| rates.len()).sum();
        let largest = others()
            .max_by_key(|mode| u64::from(mode.width) * u64::from(mode.height))
            .unwrap_or(fastest);
        words.push(format!(
            "{count} more modes up to {} and {:.2} Hz",
            largest.size(),
            fastest.refresh_hz
        ));
    }
    words
}

pub(crate) fn variable_refresh(image: &Image) -> Option<String> {
    image.variable_refresh().map(|[low, high]| format!("{low}-{high} Hz"))
}

pub(crate) fn luminance(image: &Image) -> Option<String> {
    let (high, low) = image.luminance()?;
    Some(format!("{}to {high} cd/m²", low.map(|low| format!("{low} ")).unwrap_or("up ".into())))
}

/// The kind of an extension block, from its tag (E-EDID 1.4, 2.2.4).
pub(crate) fn extension_name(block: &[u8; BLOCK_LEN]) -> String {
    let name = match block[0] {
        0x02 => "CTA-861",
        0x10 => "Video Timing Block",
        0x20 => "EDID 2.0",
        0x40 => "Display Information",
        0x50 => "Localized String",
        0x60 => "Digital Packet Video Link",
        0x70 => "DisplayID",
        0xF0 => "block map",
        0xFF => "the maker's own",
        tag => return format!("unknown (tag 0x{tag:02X})"),
    };
    name.into()
}

/// Every field of `image`, the derived ones included.
pub(crate) fn fields(image: &Image) -> Vec<Reading> {
    let block = image.base();
    let derived = |key: &str, value, offsets: std::ops::Range<usize>| Reading {
        key: key.into(),
        value,
        offsets: offsets.collect(),
        implied: true,
        field: None,
    };
    let header = Value::Text(crate::text::hex(&block[..HEADER.len()], " "));
    let mut fields = vec![derived("header", header, 0..HEADER.len())];
    fields.extend(decode(image));
    let count = Value::Int(block[EXTENSION_COUNT_AT].into());
    fields.push(derived("extension_count", count, EXTENSION_COUNT_AT..CHECKSUM_AT));
    fields.push(derived(
        "checksum",
        Value::Hex(block[CHECKSUM_AT].into(), 2),
        CHECKSUM_AT..BLOCK_LEN,
    ));
    fields
}

/// For each byte of the image, the fields that it holds; or else the descriptor that it frames.
pub(crate) fn byte_map<'a>(image: &Image, fields: &'a [Reading]) -> Vec<Vec<&'a Reading>> {
    let mut owners = vec![Vec::<&Reading>::new(); image.as_bytes().len()];
    for tables in [false, true] {
        for field in fields.iter().filter(|field| field.value.is_table() == tables) {
            for &at in &field.offsets {
                let listed = owners[at].last().is_some_and(|last| tables || last.key == field.key);
                if !listed {
                    owners[at].push(field);
                }
            }
        }
    }
    owners
}
