//! Bytes to keys. Any image decodes, and its keys encode to the same bytes.

use super::base::descriptor::{self, KINDS, Kind, SLOT_LEN, SLOTS, slot_view};
use super::base::timing::{self, Timing};
use super::base::{basics, vendor};
use super::block::{BLOCK_LEN, CHECKSUM_AT, checksum};
use super::encode::encode;
use super::image::Image;
use super::layout::bits::View;
use super::layout::field::Field;
use crate::keys::{Origin, Reader, Settings, Value};
use crate::text;

/// One key of an image.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub key: String,
    pub value: Value,
    /// The bytes of the image that hold it.
    pub offsets: Vec<usize>,
    /// True if a panel file gives the same bytes without this key.
    pub implied: bool,
}

/// Every key of `image`, table by table. Each `[[table]]` entry and vendor table starts with a
/// reading of its own, with [`Value::Table`].
pub(crate) fn decode(image: &Image) -> Vec<Reading> {
    let mut decoder = Decoder { block: image.base(), readings: Vec::new() };
    decoder.base();
    decoder.slots();
    for (index, block) in image.blocks().iter().enumerate().skip(1) {
        decoder.extension(index, block);
    }
    decoder.raw();
    decoder.readings
}

/// The keys that a panel file has to give.
pub(crate) fn settings(readings: &[Reading]) -> Settings {
    let mut settings = Settings::default();
    for reading in readings.iter().filter(|reading| !reading.implied) {
        settings.insert(&reading.key, reading.value.clone(), &Origin::default());
    }
    settings
}

struct Decoder<'a> {
    block: &'a [u8; BLOCK_LEN],
    readings: Vec<Reading>,
}

impl Decoder<'_> {
    fn push(&mut self, key: String, value: Value, offsets: Vec<usize>, implied: bool) {
        self.readings.push(Reading { key, value, offsets, implied });
    }

    /// Reads a field; it is implied if it equals `fallback`, or else its default.
    fn field(&mut self, field: &Field, prefix: &str, view: View<'_>, fallback: Option<Value>) {
        let fallback = fallback.or_else(|| field.default_value());
        if let Some(value) = field.read(view) {
            let implied = fallback.is_some_and(|fallback| field.same(&value, &fallback, view));
            let offsets = field.codec.offsets().into_iter().map(|at| view.start + at).collect();
            self.push(format!("{prefix}{}", field.key), value, offsets, implied);
        }
    }

    fn table(&mut self, key: &str, view: View<'_>, implied: bool) {
        self.push(
            key.to_owned(),
            Value::Table,
            (view.start..view.start + SLOT_LEN).collect(),
            implied,
        );
    }

    fn size_mm(&self) -> Option<[i64; 2]> {
        let first = (0..SLOTS).find_map(|slot| Timing::read(slot_view(self.block, slot)));
        first.map(|timing| timing.size_mm.map(i64::from))
    }

    fn base(&mut self) {
        let list = |pair: [i64; 2]| Value::List(pair.map(Value::Int).into());
        for field in basics::FIELDS {
            let size_mm = self.size_mm().filter(|_| field.key == basics::SIZE_CM.key);
            if let Some(mm) = size_mm {
                self.push(basics::SIZE_MM_KEY.into(), list(mm), Vec::new(), false);
            }
            self.field(
                field,
                "",
                View::whole(self.block),
                size_mm.map(|mm| list(mm.map(basics::to_cm))),
            );
        }
    }

    fn slots(&mut self) {
        let parts = vendor::recognise(self.block);
        let has_module_revision = vendor::has_module_revision(self.block, &parts);
        let free: Vec<usize> =
            (0..SLOTS).filter(|&slot| parts.iter().all(|p| p.slot != slot)).collect();
        let (timings, others): (Vec<usize>, Vec<usize>) =
            free.iter().partition(|&&slot| Timing::read(slot_view(self.block, slot)).is_some());

        for (index, &slot) in timings.iter().enumerate() {
            let skip_flags = has_module_revision && slot == vendor::MODULE_REVISION_SLOT;
            let table = format!("timing.{}", index + 1);
            self.table(&table, slot_view(self.block, slot), false);
            if slot != free[index] {
                self.push(format!("{table}.slot"), Value::Int(slot as i64 + 1), Vec::new(), false);
            }
            self.timing(&table, slot, (index > 0).then_some(timings[0]), skip_flags);
        }
        let is_filler = |slot: usize| {
            let mut filler = [0; SLOT_LEN];
            descriptor::DUMMY.blank().apply(&mut filler);
            !timings.is_empty() && slot_view(self.block, slot).bytes(0, SLOT_LEN) == filler
        };
        let stated = others.iter().rposition(|&slot| !is_filler(slot)).map_or(0, |last| last + 1);
        for (index, &slot) in others.iter().enumerate() {
            self.descriptor(&format!("descriptor.{}", index + 1), slot, index >= stated);
        }
        for part in parts {
            let (view, prefix) = (slot_view(self.block, part.slot), format!("{}.", part.kind.name));
            self.table(part.kind.name, view, false);
            for field in part.kind.fields {
                self.field(field, &prefix, view, None);
            }
            if has_module_revision && part.slot == vendor::DELL_IDENTITY.slot {
                let view = slot_view(self.block, vendor::MODULE_REVISION_SLOT);
                self.field(&vendor::MODULE_REVISION, &prefix, view, None);
            }
        }
    }

    /// `first` is the slot of the timing that this one inherits from.
    fn timing(&mut self, table: &str, slot: usize, first: Option<usize>, skip_flags: bool) {
        let (view, prefix) = (slot_view(self.block, slot), format!("{table}."));
        for field in timing::FIELDS {
            if skip_flags && field.codec.offsets().contains(&timing::FLAGS_AT) {
                continue;
            }
            let inherited = if field.key == timing::SIZE_MM.key {
                field.read(slot_view(self.block, first.unwrap_or(slot)))
            } else {
                let key = format!("timing.1.{}", field.key);
                let stated = self.readings.iter().find(|r| r.key == key && !r.implied);
                stated.map(|reading| reading.value.clone())
            };
            self.field(field, &prefix, view, inherited);
        }
    }

    fn descriptor(&mut self, table: &str, slot: usize, implied: bool) {
        let view = slot_view(self.block, slot);
        let kind = KINDS.iter().find(|kind| suits(kind, view)).unwrap_or(&descriptor::VENDOR);
        self.table(table, view, implied);
        let kind_implied = implied || kind.telling_key().is_some();
        self.push(format!("{table}.kind"), Value::text(kind.name), Vec::new(), kind_implied);
        for field in kind.fields {
            self.field(field, &format!("{table}."), view, None);
        }
    }

    fn extension(&mut self, index: usize, block: &[u8; BLOCK_LEN]) {
        let (table, start) = (format!("extension.{index}"), index * BLOCK_LEN);
        let data = Value::Text(text::hex(&block[..CHECKSUM_AT], " "));
        self.push(table.clone(), Value::Table, Vec::new(), false);
        self.push(format!("{table}.data"), data, (start..start + CHECKSUM_AT).collect(), false);
        let stored = block[CHECKSUM_AT];
        let offsets = vec![start + CHECKSUM_AT];
        self.push(
            format!("{table}.checksum"),
            Value::Hex(stored.into(), 2),
            offsets,
            stored == checksum(block),
        );
    }

    /// Escapes exactly the bytes that the keys so far do not give.
    fn raw(&mut self) {
        let mut built = *encode(&mut Reader::new(settings(&self.readings))).base();
        built[CHECKSUM_AT] = checksum(self.block);
        let odd: Vec<usize> = (0..BLOCK_LEN).filter(|&at| built[at] != self.block[at]).collect();
        for run in odd.chunk_by(|&a, &b| a + 1 == b && b != CHECKSUM_AT) {
            let bytes = Value::Text(text::hex(&self.block[run[0]..][..run.len()], " "));
            self.push(format!("raw.0x{:02x}", run[0]), bytes, run.to_vec(), false);
        }
    }
}

/// Binary data under a text tag reads better as `tag` and `data` than as empty text.
fn suits(kind: &Kind, view: View<'_>) -> bool {
    let is_text = kind.telling_key() == Some(kind.name);
    let starts_as_text = matches!(view.bytes(descriptor::PAYLOAD_AT, 1), [b'\n' | 0x20..0x7F]);
    (starts_as_text || !is_text) && kind.reproduces(view)
}
