//! An image in a person's terms: a one-line summary, the field behind each byte, differences.

use super::block::{BLOCK_LEN, CHECKSUM_AT, EXTENSION_COUNT_AT, HEADER, declared_len, uniform};
use super::decode::{Reading, decode};
use super::image::Image;
use super::resemble::{RESEMBLES, resemblance};
use crate::keys::Value;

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
    words.extend(image.timings().first().map(ToString::to_string));
    words.extend((image.serial() != 0).then(|| format!("serial {}", image.serial())));
    let is_sound = bytes.starts_with(&HEADER) && image.has_right_checksums();
    let state = match declared_len(bytes).filter(|_| !image.is_intact()) {
        Some(len) if is_sound => format!("{} of an EDID's {len} bytes: ", image.as_bytes().len()),
        Some(_) => "a damaged EDID: ".into(),
        None => String::new(),
    };
    state + &words.join(", ")
}

/// The kind of an extension block, from its tag (E-EDID 1.4, 2.2.4).
#[cfg(feature = "cli")]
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
