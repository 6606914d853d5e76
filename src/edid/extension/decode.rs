//! An extension's keys.

use super::walk;
use crate::edid::base::descriptor::SLOT_LEN;
use crate::edid::base::timing::{self, Timing};
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT, checksum};
use crate::edid::layout::bits::{Patch, View};
use crate::edid::layout::data_block::{DataBlock, Rest, Standard};
use crate::edid::layout::field::Field;
use crate::edid::layout::readings::Readings;
use crate::edid::{cta, displayid};
use crate::keys::Value;
use crate::text;

fn hex(bytes: &[u8]) -> Value {
    Value::Text(text::hex(bytes, " "))
}

/// Adds the keys of the image's block `index`: named, unless `as_data` or no standard here has it.
pub(crate) fn decode(
    readings: &mut Readings,
    blocks: &[[u8; BLOCK_LEN]],
    index: usize,
    as_data: bool,
) {
    let (table, block) = (format!("extension.{index}"), &blocks[index]);
    readings.origin = index * BLOCK_LEN;
    let as_cta = cta::data_blocks(block).filter(|_| !as_data);
    let as_displayid =
        displayid::section_end(block).and(displayid::data_blocks(block)).filter(|_| !as_data);
    let is_named = as_cta.is_some() || as_displayid.is_some();
    readings.table(&table, 0..if is_named { CHECKSUM_AT } else { 0 }, false);
    let tags = blocks[1..].iter().map(|block| block[0]).collect();
    let mut decoder =
        Decoder { readings, table, block, tags, index: index - 1, timings: Vec::new() };
    match (as_cta, as_displayid) {
        (Some(found), _) => decoder.cta(&found),
        (_, Some(found)) => decoder.displayid(found),
        _ => {
            decoder.own("data", hex(&block[..CHECKSUM_AT]), 0..CHECKSUM_AT, false);
            decoder.checksum("checksum", CHECKSUM_AT, checksum(block));
        }
    }
}

struct Decoder<'a> {
    readings: &'a mut Readings,
    table: String,
    block: &'a [u8; BLOCK_LEN],
    /// Of all the extensions, and this one's place among them.
    tags: Vec<u8>,
    index: usize,
    /// Those found in data blocks so far, by their start and their fields.
    timings: Vec<(usize, usize, &'static [Field])>,
}

impl Decoder<'_> {
    fn own(
        &mut self,
        name: &str,
        value: Value,
        offsets: impl IntoIterator<Item = usize>,
        implied: bool,
    ) {
        self.readings.push(format!("{}.{name}", self.table), value, offsets, implied);
    }

    fn checksum(&mut self, name: &str, at: usize, right: u8) {
        self.own(name, Value::Hex(self.block[at].into(), 2), [at], self.block[at] == right);
    }

    /// The extension's own keys, which a file has to give before its tables. Whatever is not zero
    /// from `used` on is stray.
    fn frame(&mut self, kind: &str, fields: &'static [Field], used: usize) {
        self.own("kind", Value::text(kind), [0], false);
        for field in fields {
            let derived = (field.key == displayid::FURTHER_SECTIONS.key)
                .then(|| displayid::further_sections(&self.tags, self.index));
            self.readings.field(
                field,
                &format!("{}.", self.table),
                View::whole(self.block),
                derived,
            );
        }
        let section = displayid::checksum(self.block);
        if let Some((at, right)) = section {
            let length = at - displayid::BLOCKS_AT;
            self.own(
                "length",
                Value::Int(length as i64),
                [displayid::LENGTH_AT],
                length == displayid::MAX_LENGTH,
            );
            self.checksum("section_checksum", at, right);
        }
        self.checksum("checksum", CHECKSUM_AT, checksum(self.block));
        let is_stray =
            |&at: &usize| self.block[at] != 0 && section.is_none_or(|(sum, _)| sum != at);
        let stray: Vec<usize> = (used..CHECKSUM_AT).filter(is_stray).collect();
        for run in stray.chunk_by(|&a, &b| a + 1 == b) {
            self.own(
                &format!("raw.0x{:02x}", run[0]),
                hex(&self.block[run[0]..][..run.len()]),
                run.to_vec(),
                false,
            );
        }
    }

    fn cta(&mut self, found: &[DataBlock<'_>]) {
        let slots: Vec<View<'_>> = cta::slots(self.block).collect();
        let timings = slots.iter().take_while(|&&view| Timing::read(view).is_some()).count();
        let is_descriptor = |view: &&View<'_>| {
            view.bytes(0, 3) == [0; 3] && view.bytes(3, 2)[0] != 0 && view.bytes(3, 2)[1] == 0
        };
        let descriptors = slots[timings..].iter().take_while(is_descriptor).count();
        self.frame(
            "cta",
            cta::FIELDS,
            usize::from(self.block[cta::SLOTS_AT]) + (timings + descriptors) * SLOT_LEN,
        );
        self.blocks(&self.table.clone(), &cta::STANDARD, found);
        for (view, number) in slots[..timings].iter().zip(1..) {
            self.timing(number, view.start, SLOT_LEN, timing::FIELDS);
        }
        for (&view, number) in slots[timings..][..descriptors].iter().zip(1..) {
            self.readings.descriptor(&format!("{}.descriptor.{number}", self.table), view, false);
        }
    }

    fn displayid(&mut self, mut found: Vec<DataBlock<'_>>) {
        // What runs past the section is more likely stray bytes than a block.
        found.pop_if(|last| last.overruns());
        let used = found.last().map_or(displayid::BLOCKS_AT, |last| last.start + last.bytes.len());
        self.frame("displayid", displayid::FIELDS, used);
        self.blocks(&self.table.clone(), &displayid::STANDARD, &found);
        for ((start, size, fields), number) in
            std::mem::take(&mut self.timings).into_iter().zip(1..)
        {
            self.timing(number, start, size, fields);
        }
    }

    /// Stated in full, but for defaults that the first timing does not change and for its size.
    fn timing(&mut self, number: usize, start: usize, size: usize, fields: &'static [Field]) {
        let (table, view) =
            (format!("{}.timing.{number}", self.table), View { block: self.block, start });
        self.readings.table(&table, start..start + size, false);
        for field in fields {
            let first = self.readings.stated(&format!("timing.1.{}", field.key));
            let fallback = match first {
                _ if field.key == timing::SIZE_MM.key => self.readings.stated("display.size_mm"),
                // No value equals this, so the key is stated.
                Some(_) => Some(Value::Table),
                None => None,
            };
            self.readings.field(field, &format!("{table}."), view, fallback);
        }
    }

    fn blocks(&mut self, table: &str, standard: &Standard, found: &[DataBlock<'_>]) {
        let last_with_timings =
            found.iter().rposition(|block| matches!(block.kind.rest, Rest::Timings { .. }));
        for (index, block) in found.iter().enumerate() {
            self.block(
                &format!("{table}.block.{}", index + 1),
                standard,
                block,
                last_with_timings == Some(index),
            );
        }
    }

    fn block(
        &mut self,
        table: &str,
        standard: &Standard,
        found: &DataBlock<'_>,
        takes_the_rest: bool,
    ) {
        let (kind, bytes, origin) = (found.kind, found.bytes, self.readings.origin);
        let new_readings = || Readings { all: Vec::new(), origin: origin + found.start };
        let (mut own, mut below) = (new_readings(), new_readings());
        own.table(table, 0..bytes.len(), false);
        own.push(format!("{table}.kind"), Value::text(kind.name), [], false);
        let mut cover = Cover { left: bytes.to_vec(), end: kind.least, stated_end: kind.least };
        let frame =
            Patch::number(standard.length, 0).and(Patch::bytes(standard.header, kind.prefix));
        cover.take(
            0,
            &kind.tag.iter().fold(frame, |frame, _| frame.and(Patch::number(standard.tag, 0))),
        );
        let count = (kind.name == cta::OVERRIDE).then_some(Value::Int(self.tags.len() as i64));
        cover.read(&mut own, table, found, kind.fields, 0, count);
        match kind.rest {
            Rest::Nothing => {}
            Rest::Items { key, size, fields } => {
                for (view, number) in found.items(size).zip(1..) {
                    let item = format!("{table}.{key}.{number}");
                    below.table(&item, view.start..view.start + size, false);
                    cover.read(&mut below, &item, found, fields, view.start, None);
                    (cover.end, cover.stated_end) = (view.start + size, view.start + size);
                }
            }
            Rest::Timings { size, fields } => {
                let count = found.items(size).count();
                self.timings
                    .extend(found.items(size).map(|view| (found.start + view.start, size, fields)));
                own.push(format!("{table}.count"), Value::Int(count as i64), [], takes_the_rest);
                cover.skip_to(kind.least + count * size);
            }
            Rest::Blocks(_) => cover.skip_to(bytes.len()),
        }
        cover.finish(&mut own, table, standard, found);
        self.readings.all.extend(own.all.into_iter().chain(below.all));
        if let Rest::Blocks(inner) = kind.rest {
            self.blocks(table, inner, &walk::inner(self.block, found));
        }
    }
}

/// How much of a data block its named keys account for.
struct Cover {
    /// The block, less every bit that a key gives.
    left: Vec<u8>,
    /// One past the last byte that has a key; and that a file states or derives.
    end: usize,
    stated_end: usize,
}

impl Cover {
    fn take(&mut self, start: usize, patch: &Patch) {
        patch.0.iter().for_each(|edit| self.left[start + edit.at] &= !edit.mask);
    }

    fn skip_to(&mut self, end: usize) {
        self.left[self.end..end].fill(0);
        (self.end, self.stated_end) = (end, end);
    }

    fn read(
        &mut self,
        readings: &mut Readings,
        table: &str,
        found: &DataBlock<'_>,
        fields: &'static [Field],
        start: usize,
        fallback: Option<Value>,
    ) {
        let view = View { block: found.bytes, start };
        for field in fields.iter().filter(|field| found.has(field, start)) {
            let Some((patch, value)) = field
                .read(view)
                .and_then(|value| Some((field.codec.encode(&value, view).ok()?, value)))
            else {
                continue;
            };
            let derived = field.derive.and_then(|derive| derive(view));
            let default = derived.or_else(|| fallback.clone()).or_else(|| field.default_value());
            let implied = default.is_some_and(|default| field.same(&value, &default, view));
            self.take(start, &patch);
            self.end = self.end.max(start + patch.end());
            if !implied || field.derive.is_some() {
                self.stated_end = self.stated_end.max(start + patch.end());
            }
            let mut offsets: Vec<usize> = patch.0.iter().map(|edit| start + edit.at).collect();
            offsets.dedup();
            readings.push(format!("{table}.{}", field.key), value, offsets, implied);
            readings.of(field);
        }
    }

    /// Adds the keys for whatever is left over.
    fn finish(
        &self,
        readings: &mut Readings,
        table: &str,
        standard: &Standard,
        found: &DataBlock<'_>,
    ) {
        let has_tail = self.left[self.end..].iter().any(|&byte| byte != 0);
        let named = if has_tail { self.end } else { self.left.len() };
        let unnamed =
            self.left[..named].iter().rposition(|&bits| bits != 0).map_or(0, |last| last + 1);
        let mut push = |name: &str, value, offsets: Vec<usize>| {
            readings.push(format!("{table}.{name}"), value, offsets, false)
        };
        let is_cut_off = |field: &Field| {
            field.derive.is_some() && field.exists(View::whole(found.bytes)) && field.end() > named
        };
        if named > self.stated_end.max(unnamed) || found.kind.fields.iter().any(is_cut_off) {
            push("length", Value::Int((named - standard.header) as i64), Vec::new());
        }
        if found.overruns() {
            push(
                "declared_length",
                Value::Int((found.declared - standard.header) as i64),
                vec![standard.header - 1],
            );
        }
        if unnamed > 0 {
            push(
                "unnamed_bits",
                hex(&self.left[..unnamed]),
                (0..unnamed).filter(|&at| self.left[at] != 0).collect(),
            );
        }
        if has_tail {
            push("tail", hex(&found.bytes[named..]), (named..found.bytes.len()).collect());
        }
    }
}
