//! The fields in which two images differ.

use std::collections::BTreeMap;

use super::block::{BLOCK_LEN, CHECKSUM_AT};
use super::explain::{extension_name, fields};
use super::image::Image;
use super::layout::readings::Reading;
use super::resemble::{RESEMBLES, resemblance};
use crate::keys::{Key, Step, Value};

/// A field on which two images differ; `None` where an image has no such field.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Difference {
    pub field: String,
    pub a: Option<Value>,
    pub b: Option<Value>,
}

/// Empty exactly when the images are equal.
pub(crate) fn differences(a: &Image, b: &Image) -> Vec<Difference> {
    let mut rows: Vec<(String, [Option<Reading>; 2])> = Vec::new();
    let mut index: BTreeMap<String, usize> = BTreeMap::new();
    for (side, image) in [a, b].into_iter().enumerate() {
        for reading in comparable(image, [b, a][side]) {
            let row = *index.entry(reading.key.clone()).or_insert_with(|| {
                rows.push((reading.key.clone(), [None, None]));
                rows.len() - 1
            });
            rows[row].1[side] = Some(reading);
        }
    }
    // A default that only one image has a place for is no news.
    rows.retain(|(_, sides)| match sides {
        [Some(a), Some(b)] => a.value != b.value,
        _ => sides.iter().flatten().any(|reading| !reading.implied),
    });
    rows.sort_by_key(|(field, _)| field == "checksum");
    let difference = |(field, sides): (String, [Option<Reading>; 2])| {
        let [a, b] = sides.map(|side| side.map(|reading| reading.value));
        Difference { field, a, b }
    };
    rows.into_iter().map(difference).collect()
}

/// The fields. An extension that `other` lacks is only named, and one that has no keys is split
/// into its bytes.
fn comparable(image: &Image, other: &Image) -> Vec<Reading> {
    let mut readings = Vec::new();
    for field in fields(image) {
        let steps = Key(&field.key).steps();
        let [Step::Name("extension"), Step::Entry(index), ref inner @ ..] = steps[..] else {
            let repeats_checksum = field.offsets == [CHECKSUM_AT] && !field.implied;
            readings.extend((!field.value.is_table() && !repeats_checksum).then_some(field));
            continue;
        };
        let block: &[u8; BLOCK_LEN] = &image.blocks()[index];
        let data = format!("extension.{index}.data");
        let peer = other.blocks().get(index);
        match peer {
            _ if field.value.is_table() && !inner.is_empty() => {}
            None if field.value.is_table() => {
                readings.push(Reading {
                    key: data,
                    value: Value::Text(extension_name(block)),
                    ..field
                });
            }
            None => {}
            Some(_) if field.key == data => {
                readings.extend(field.offsets.iter().map(|&at| Reading {
                    key: format!("{data}[0x{:02X}]", at % BLOCK_LEN),
                    value: Value::Hex(image.as_bytes()[at].into(), 2),
                    offsets: vec![at],
                    implied: false,
                    field: None,
                }))
            }
            Some(_) => readings.extend((!field.value.is_table()).then_some(field)),
        }
    }
    readings
}

/// How `chip` differs from `image`, by field; nothing if the chip holds no EDID to have fields.
pub(crate) fn field_changes(chip: &[u8], image: &Image) -> Vec<Difference> {
    let [held, new] = [chip, image.as_bytes()]
        .map(|bytes| Image::from_memory(bytes).filter(|_| resemblance(bytes) >= RESEMBLES));
    held.zip(new).map(|(held, new)| differences(&held, &new)).unwrap_or_default()
}
