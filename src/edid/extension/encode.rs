//! Extensions from their keys. Offsets, padding and checksums are derived.

use super::derive::Derive;
use super::encode_block::{self, Surroundings, pass_over};
use crate::edid::base::descriptor::SLOT_LEN;
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT, checksum, overriding_count};
use crate::edid::layout::bits::Patch;
use crate::edid::layout::writer::Writer;
use crate::edid::{block_map, cta, displayid};
use crate::keys::{Complaint, Key, Layer, Reader, Settings, Topic, Value};

pub(crate) const MAX_EXTENSIONS: usize = 255;
/// More than fit are still read, so that the message can say by how much they do not.
const MAX_SLOTS: usize = 16;

type Block = [u8; BLOCK_LEN];

/// The extensions, and the count for the base block.
pub(crate) fn encode(reader: &mut Reader, derive: Derive) -> (Vec<Block>, u8) {
    let tables = reader.entries("extension", MAX_EXTENSIONS);
    let tags: Vec<u8> = tables.iter().map(|table| tag(&reader.settings, table)).collect();
    let block = |(index, table): (usize, &String)| {
        extension(&mut Writer::new(reader), table, &tags, index, derive)
    };
    let blocks: Vec<Block> = tables.iter().enumerate().map(block).collect();
    // A block that is given as `data` has never changed the count.
    let is_overridden = reader.settings.get("extension.1.kind").is_some()
        && blocks.first().is_some_and(|first| overriding_count(first).is_some());
    let count = if is_overridden { 1 } else { blocks.len() as u8 };
    (blocks, count)
}

fn kind(value: &Value) -> Option<u8> {
    let kinds = [("cta", cta::TAG), ("displayid", displayid::TAG), ("block-map", block_map::TAG)];
    kinds.into_iter().find(|(name, _)| value.is_named(name)).map(|(_, tag)| tag)
}

/// The first byte that `table` will have.
fn tag(settings: &Settings, table: &str) -> u8 {
    let of_data = || settings.value(table, "data")?.as_bytes()?.first().copied();
    settings.value(table, "kind").and_then(kind).or_else(of_data).unwrap_or(0)
}

/// The extension at `index`, among those with these `tags`.
fn extension(
    writer: &mut Writer<'_>,
    table: &str,
    tags: &[u8],
    index: usize,
    derive: Derive,
) -> Block {
    let key = format!("{table}.kind");
    if writer.reader.get(&key).is_none() && writer.reader.get(&format!("{table}.data")).is_some() {
        return as_data(writer, table);
    }
    let expected = "\"cta\", \"displayid\" or \"block-map\"; or else give the block as `data`";
    let Some(tag) = writer.reader.require(&key, expected, kind) else {
        pass_over(writer.reader, table);
        return [0; BLOCK_LEN];
    };
    if let Some(data) = writer.reader.get(&format!("{table}.data")) {
        writer.reader.error(
            &data.origin,
            format!("`{table}` has both `kind` and `data`"),
            "keep one of them",
        );
    }
    if tag == block_map::TAG {
        return block_map::of(&tags[index + 1..]);
    }
    let timings = writer.reader.entries(&format!("{table}.timing"), MAX_SLOTS);
    let around = &mut Surroundings { timings, extensions: tags.len(), derive };
    let (used, room) = if tag == cta::TAG {
        cta(writer, table, around)
    } else {
        let further = displayid::further_sections(tags, index);
        derive.fill(writer, table, &displayid::FURTHER_SECTIONS, &further);
        displayid(writer, table, around)
    };
    if used > room {
        let message = format!("`{table}` needs {} more bytes than an extension has", used - room);
        writer.reader.error(
            &writer.reader.origin(table),
            message,
            "move some of it into a further [[extension]]",
        );
    }
    raw(writer, table, used);
    let mut block = writer.canvas.block;
    let kept = kept_checksum(writer, table, "section_checksum");
    if let Some((at, sum)) = displayid::checksum(&block) {
        block[at] = kept.unwrap_or(sum);
    }
    block[CHECKSUM_AT] =
        kept_checksum(writer, table, "checksum").unwrap_or_else(|| checksum(&block));
    block
}

/// A wrong checksum is kept only for as long as nothing that it covers is changed.
fn kept_checksum(writer: &mut Writer<'_>, table: &str, name: &str) -> Option<u8> {
    let key = format!("{table}.{name}");
    let (sum, layer) = (writer.byte(&key)?, writer.layer(&key)?);
    let is_checksum = |key| ["checksum", "section_checksum"].contains(&Key(key).name());
    let mut others = writer.reader.settings.below(table).filter(|(key, _)| !is_checksum(key));
    others.all(|(_, setting)| setting.origin.layer <= layer).then_some(sum)
}

/// Puts as much of `bytes` in as there is room for, and tells where they would end.
fn place(writer: &mut Writer<'_>, at: usize, bytes: &[u8]) -> usize {
    Patch::bytes(at, &bytes[..bytes.len().min(CHECKSUM_AT - at)]).apply(&mut writer.canvas.block);
    at + bytes.len()
}

/// Both of these tell how many bytes they need, and how many they have.
fn cta(writer: &mut Writer<'_>, table: &str, around: &mut Surroundings) -> (usize, usize) {
    writer.canvas.block[0] = cta::TAG;
    cta::FIELDS.iter().for_each(|field| writer.field(field, table, 0, None));
    let blocks = encode_block::blocks(writer.reader, table, &cta::STANDARD, around);
    let mut end = place(writer, cta::BLOCKS_AT, &blocks);
    writer.canvas.block[cta::SLOTS_AT] = end as u8;
    let descriptors = writer.reader.entries(&format!("{table}.descriptor"), MAX_SLOTS);
    for (index, slot) in around.timings.iter().chain(&descriptors).enumerate() {
        // One that does not fit is written aside, so that its own mistakes are reported too.
        let mut aside = (end + SLOT_LEN > CHECKSUM_AT).then(|| std::mem::take(&mut writer.canvas));
        let start = if aside.is_some() { 0 } else { end };
        if index < around.timings.len() {
            writer.timing(slot, start)
        } else {
            writer.descriptor(slot, start)
        }
        aside.iter_mut().for_each(|real| std::mem::swap(real, &mut writer.canvas));
        end += SLOT_LEN;
    }
    (end, CHECKSUM_AT)
}

fn displayid(writer: &mut Writer<'_>, table: &str, around: &mut Surroundings) -> (usize, usize) {
    writer.canvas.block[0] = displayid::TAG;
    displayid::FIELDS.iter().for_each(|field| writer.field(field, table, 0, None));
    let mut blocks = encode_block::blocks(writer.reader, table, &displayid::STANDARD, around);
    if !around.timings.is_empty() {
        // The block is the one after the last, whose keys are all left out.
        let kind = displayid::timings_kind(writer.canvas.block[1]);
        let next = format!(
            "{table}.block.{}",
            writer.reader.settings.count(&format!("{table}.block")) + 1
        );
        blocks.extend(encode_block::block(
            writer.reader,
            &next,
            &displayid::STANDARD,
            kind,
            around,
        ));
    }
    let expected = format!("a number from 0 to {}", displayid::MAX_LENGTH);
    let length = writer.reader.read(&format!("{table}.length"), &expected, |value| {
        usize::try_from(value.as_int()?).ok().filter(|&length| length <= displayid::MAX_LENGTH)
    });
    let length = length.unwrap_or(displayid::MAX_LENGTH).max(blocks.len());
    writer.canvas.block[displayid::LENGTH_AT] = length.min(displayid::MAX_LENGTH) as u8;
    (place(writer, displayid::BLOCKS_AT, &blocks), displayid::BLOCKS_AT + displayid::MAX_LENGTH)
}

/// Applies the extension's `raw`, which is for the bytes from `used` on.
fn raw(writer: &mut Writer<'_>, table: &str, used: usize) {
    let table = format!("{table}.raw");
    writer
        .reader
        .read(&table, "a table of offset = bytes", |value| (*value == Value::Table).then_some(()));
    let keys: Vec<String> =
        writer.reader.settings.below(&table).map(|(key, _)| key.to_owned()).collect();
    for key in keys {
        let at = Key(&key).offset(&table);
        let inside = |value: &Value| {
            at.zip(value.as_bytes())
                .filter(|(at, bytes)| at.saturating_add(bytes.len()) <= CHECKSUM_AT)
        };
        let Some((at, bytes)) =
            writer.reader.read(&key, "bytes at an offset, which end before 0x7F", inside)
        else {
            continue;
        };
        let origin = writer.reader.origin(&key);
        if at >= used {
            place(writer, at, &bytes);
        } else if origin.layer == Layer::Imported {
            writer.reader.warn(
                &origin,
                format!("the stray bytes `{key}` have made way"),
                "check that nothing reads them",
            );
        } else {
            writer.reader.error(
                &origin,
                format!("`{key}` is where the blocks and timings are"),
                format!("remove it, or move it to 0x{used:02x} or later"),
            );
        }
    }
}

fn as_data(writer: &mut Writer<'_>, table: &str) -> Block {
    let key = format!("{table}.data");
    let expected = "127 bytes, or 128 with the checksum, as hex text or an array";
    let data = writer.reader.require(&key, expected, |value| {
        value.as_bytes().filter(|data| matches!(data.len(), CHECKSUM_AT | BLOCK_LEN))
    });
    let (data, mut block, origin) =
        (data.unwrap_or_default(), [0; BLOCK_LEN], writer.reader.origin(&key));
    block[..data.len()].copy_from_slice(&data);
    let sum = writer.byte(&format!("{table}.checksum")).unwrap_or_else(|| checksum(&block));
    if let Some(given) = data.get(CHECKSUM_AT).filter(|&&given| given != sum) {
        let message = format!("`{key}` ends in 0x{given:02X}, but its checksum is 0x{sum:02X}");
        writer.reader.warn(
            &origin,
            message,
            "check the bytes; leave the last one out to have it derived quietly",
        );
    }
    if let Some((at, inner)) = displayid::checksum(&block)
        .filter(|&(at, inner)| block[at] != inner && origin.layer != Layer::Imported)
    {
        let message = format!(
            "`{key}` has the DisplayID checksum 0x{:02X} at 0x{at:02X}, but its section needs 0x{inner:02X}",
            block[at]
        );
        let help = "--repair-checksum mends it; `edidforge import` gives named keys, from which it is derived";
        writer.reader.remark(Complaint::new(&origin, message, help).about(Topic::Checksum));
    }
    block[CHECKSUM_AT] = sum;
    block
}
