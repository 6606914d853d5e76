//! One data block from its keys. Its length is derived.

use super::derive::Derive;
use crate::edid::block::BLOCK_LEN;
use crate::edid::layout::bits::{Patch, capacity};
use crate::edid::layout::data_block::{BlockKind, Rest, Standard, ZEROS};
use crate::edid::layout::field::Field;
use crate::edid::layout::writer::Writer;
use crate::edid::{cta, displayid};
use crate::keys::{Reader, Value};

/// What a block's bytes depend on, outside its own table.
pub(super) struct Surroundings {
    /// The keys of the extension's timings that no block has taken yet.
    pub timings: Vec<String>,
    pub extensions: usize,
    pub derive: Derive,
}

/// The blocks of `table`, one after another.
pub(super) fn blocks(
    reader: &mut Reader,
    table: &str,
    standard: &Standard,
    around: &mut Surroundings,
) -> Vec<u8> {
    let mut bytes = Vec::new();
    for table in reader.entries(&format!("{table}.block"), BLOCK_LEN) {
        let names: Vec<&str> = standard.kinds.iter().map(|kind| kind.name).collect();
        let named = |value: &Value| standard.kinds.iter().find(|kind| value.is_named(kind.name));
        match reader.require(
            &format!("{table}.kind"),
            &format!("one of {}", names.join(", ")),
            named,
        ) {
            Some(kind) => bytes.extend(block(reader, &table, standard, kind, around)),
            None => pass_over(reader, &table),
        }
    }
    bytes
}

/// Keeps the keys of a table whose kind is wrong from being reported as well.
pub(super) fn pass_over(reader: &mut Reader, table: &str) {
    let keys: Vec<String> = reader.settings.below(table).map(|(key, _)| key.to_owned()).collect();
    keys.iter().for_each(|key| drop(reader.get(key)));
}

pub(super) fn block(
    reader: &mut Reader,
    table: &str,
    standard: &Standard,
    kind: &BlockKind,
    around: &mut Surroundings,
) -> Vec<u8> {
    let key = |name: &str| format!("{table}.{name}");
    let most =
        standard.header + (capacity(standard.length) as usize).min(BLOCK_LEN - standard.header);
    let mut writer = Writer::new(reader);
    Patch::number(standard.tag, kind.tag.unwrap_or(0).into()).apply(&mut writer.canvas.block);
    Patch::bytes(standard.header, kind.prefix).apply(&mut writer.canvas.block);
    let count = (kind.name == cta::OVERRIDE).then_some(Value::Int(around.extensions as i64));
    for field in kind.fields {
        writer.field(field, table, 0, count.clone());
    }
    let mut end = kind.least.max(writer.canvas.end());
    let mut structure =
        |writer: &mut Writer<'_>, table: &str, size: usize, fields: &[Field], inherits: bool| {
            for field in fields {
                let first = (inherits && displayid::inherits(field.key))
                    .then(|| writer.value(&format!("timing.1.{}", field.key)))
                    .flatten();
                let start = end.min(BLOCK_LEN - size);
                writer.field(field, table, start, first);
            }
            end += size;
        };
    let mut behind = Vec::new();
    match kind.rest {
        Rest::Nothing => {}
        Rest::Items { key: name, size, fields } => {
            for item in writer.reader.entries(&key(name), (most - kind.least) / size) {
                structure(&mut writer, &item, size, fields, false);
            }
        }
        Rest::Timings { size, fields } => {
            let (left, expected) =
                (around.timings.len(), "at most the number of timings that earlier blocks leave");
            let given = writer
                .reader
                .get(&key("count"))
                .filter(|count| count.origin.layer == crate::keys::Layer::Imported);
            let count = match given {
                Some(imported) => imported.value.as_int().map(|count| left.min(count as usize)),
                None => writer.reader.read(&key("count"), expected, |value| {
                    usize::try_from(value.as_int()?).ok().filter(|&count| count <= left)
                }),
            };
            for timing in around.timings.drain(..count.unwrap_or(left)) {
                structure(&mut writer, &timing, size, fields, true);
            }
        }
        Rest::Blocks(inner) => behind = blocks(writer.reader, table, inner, around),
    }
    let hex = |writer: &mut Writer<'_>, name: &str| {
        let fitting = |value: &Value| value.as_bytes().filter(|bytes| bytes.len() < BLOCK_LEN);
        writer
            .reader
            .read(&key(name), "fewer than 128 bytes, as hex text or an array", fitting)
            .unwrap_or_default()
    };
    let (unnamed, tail) = (hex(&mut writer, "unnamed_bits"), hex(&mut writer, "tail"));
    writer.canvas.add_bits(0, &unnamed);
    let padded = writer.byte(&key("length")).map(|length| standard.header + usize::from(length));
    let len = end.max(unnamed.len()).max(padded.unwrap_or(0));
    let len = around.derive.fill_block(&mut writer, table, kind.fields, len, padded.is_some());
    let mut bytes = writer.canvas.block.to_vec();
    bytes.resize(len, 0);
    bytes.extend(behind.into_iter().chain(tail));
    if kind.name == ZEROS {
        return bytes;
    }
    let length =
        writer.byte(&key("declared_length")).map_or(bytes.len() - standard.header, usize::from);
    if length.max(bytes.len() - standard.header) > most - standard.header {
        let message = format!(
            "`{table}` needs {} bytes, and a block holds {}",
            length.max(bytes.len() - standard.header),
            most - standard.header
        );
        reader.error(
            &reader.origin(table),
            message,
            "put some of it into a further block of the same kind",
        );
    }
    Patch::number(standard.length, length as u32).apply(&mut bytes);
    bytes
}
