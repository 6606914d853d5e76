//! Keys to bytes. Every mistake is reported to the [`Reader`], and encoding carries on.

use super::base::descriptor::{self, KINDS, Kind, SLOTS, slot_start};
use super::base::vendor::{self, Part};
use super::base::{basics, timing};
use super::block::{BLOCK_LEN, CHECKSUM_AT, EXTENSION_COUNT_AT, HEADER, checksum};
use super::image::Image;
use super::layout::bits::{Patch, View};
use super::layout::canvas::Canvas;
use super::layout::codec::Codec;
use super::layout::field::{Field, Preset};
use crate::keys::{Origin, Reader, Setting, Value};

pub(crate) const MAX_EXTENSIONS: usize = 255;

/// The image is meaningful only if `reader` finishes without errors.
pub(crate) fn encode(reader: &mut Reader) -> Image {
    let mut encoder = Encoder { reader, canvas: Canvas::default() };
    Patch::bytes(0, &HEADER).apply(&mut encoder.canvas.block);
    encoder.base();
    encoder.slots();
    let extensions = encoder.extensions();
    encoder.canvas.block[EXTENSION_COUNT_AT] = extensions.len() as u8;
    let checksum_given = encoder.raw();
    let mut block = encoder.canvas.block;
    if !checksum_given {
        block[CHECKSUM_AT] = checksum(&block);
    }
    Image::from_blocks(block, extensions)
}

enum Occupant {
    Timing(String),
    Descriptor(String),
    Vendor(&'static Part),
}

struct Encoder<'a> {
    reader: &'a mut Reader,
    canvas: Canvas,
}

impl Encoder<'_> {
    /// Writes one field from its key, or else from `fallback`, or else from its default.
    fn field(&mut self, field: &Field, table: &str, start: usize, fallback: Option<Value>) {
        let key =
            if table.is_empty() { field.key.to_owned() } else { format!("{table}.{}", field.key) };
        let view = View { block: &self.canvas.block, start };
        let setting = self.reader.get(&key);
        if let Some((_, condition)) = field.needs.filter(|_| !field.exists(view)) {
            if let Some(setting) = setting {
                let help = format!("it needs {condition}");
                self.reader.error(&setting.origin, format!("`{key}` does not apply here"), help);
            }
        } else if let Some(setting) = setting {
            match field.codec.encode(&setting.value, view) {
                Ok(patch) => self.store(field, &key, &setting, start, &patch),
                Err(help) => self.reader.reject(&key, &setting, help),
            }
        } else if let Some(value) = fallback.or_else(|| field.default_value()) {
            // A bad fallback has been reported under its own key.
            if let Ok(patch) = field.codec.encode(&value, view) {
                self.canvas.fill(start, &patch);
            }
        } else if matches!(field.preset, Preset::Required) {
            self.reader.missing(&key, &field.codec.expected());
        }
    }

    fn store(&mut self, field: &Field, key: &str, setting: &Setting, start: usize, patch: &Patch) {
        if let Some(other) = self.canvas.claim(start, patch, key, setting.origin.layer) {
            let message = format!("`{key}` and `{other}` set the same bits differently");
            self.reader.error(&setting.origin, message, "keep one of them");
        }
        self.warn_of_rounding(&field.codec, key, setting);
    }

    fn warn_of_rounding(&mut self, codec: &Codec, key: &str, setting: &Setting) {
        if let Some(stored) = codec.rounded(&setting.value) {
            let message = format!("`{key}` is stored as {stored}, the nearest step");
            self.reader.warn(&setting.origin, message, format!("write {stored} to say so"));
        }
    }

    fn value(&self, key: &str) -> Option<Value> {
        self.reader.settings.get(key).map(|setting| setting.value.clone())
    }

    fn base(&mut self) {
        let size_cm = self.size_cm();
        let has_color = self.value("color").is_some();
        if !has_color {
            let help = "add [color] with the datasheet's red, green, blue and white";
            self.reader.warn(&Origin::default(), "there is no [color], so sRGB is used", help);
        }
        for field in basics::FIELDS {
            let primary = basics::COLOR.iter().position(|color| color.key == field.key);
            let fallback = match primary {
                Some(index) if !has_color => {
                    Some(Value::List(basics::SRGB[index].map(Value::Float).into()))
                }
                _ if field.key == basics::SIZE_CM.key => size_cm.clone(),
                _ => None,
            };
            self.field(field, "", 0, fallback);
        }
    }

    /// Checks `display.size_mm`, and gives the centimetres that follow from it.
    fn size_cm(&mut self) -> Option<Value> {
        let codec = timing::SIZE_MM.codec;
        let stated =
            [basics::SIZE_CM, basics::ASPECT_RATIO].iter().any(|f| self.value(f.key).is_some());
        let Some(setting) = self.reader.get(basics::SIZE_MM_KEY) else {
            if !stated {
                self.reader.missing(basics::SIZE_MM_KEY, &codec.expected());
            }
            return None;
        };
        let checked = codec.encode(&setting.value, View::whole(&self.canvas.block));
        let (Ok(_), Value::List(mm)) = (&checked, &setting.value) else {
            self.reader.reject(basics::SIZE_MM_KEY, &setting, checked.err().unwrap_or_default());
            return None;
        };
        self.warn_of_rounding(&codec, basics::SIZE_MM_KEY, &setting);
        let cm: Vec<i64> = mm
            .iter()
            .filter_map(Value::as_float)
            .map(|mm| basics::to_cm(mm.round() as i64))
            .collect();
        if !stated && cm.iter().any(|&cm| cm > 255) {
            let help = "the limit is 2554 mm, unless display.size_cm is given as well";
            self.reader.reject(basics::SIZE_MM_KEY, &setting, help.into());
        }
        Some(Value::List(cm.into_iter().map(Value::Int).collect()))
    }

    fn vendor_parts(&mut self) -> Vec<&'static Part> {
        let mut parts = Vec::new();
        if self.reader.get("dell").is_some() {
            parts.push(&vendor::DELL_IDENTITY);
            let older = vendor::DELL_BRIGHTNESS.kind.fields.iter();
            if older.filter_map(|field| self.reader.get(&format!("dell.{}", field.key))).count() > 0
            {
                parts.push(&vendor::DELL_BRIGHTNESS);
            }
            if self.reader.get("dell.features").is_some() {
                parts.push(&vendor::DELL_FEATURES);
            }
        }
        if self.reader.get("auo").is_some() {
            parts.extend(&vendor::AUO);
        }
        parts
    }

    fn slots(&mut self) {
        // More than fit are still read, so that their mistakes are reported too.
        let timings = self.reader.entries("timing", 2 * SLOTS);
        let descriptors = self.reader.entries("descriptor", 2 * SLOTS);
        let has_timing = !timings.is_empty();
        let mut occupants: Vec<(Option<usize>, String, Occupant)> = Vec::new();
        for part in self.vendor_parts() {
            occupants.push((Some(part.slot), part.kind.name.to_owned(), Occupant::Vendor(part)));
        }
        let timings = timings.into_iter().map(|key| (key.clone(), Occupant::Timing(key)));
        let descriptors =
            descriptors.into_iter().map(|key| (key.clone(), Occupant::Descriptor(key)));
        for (key, occupant) in timings.chain(descriptors) {
            let pin = self.reader.read(&format!("{key}.slot"), "1, 2, 3 or 4", |value| {
                usize::try_from(value.as_int()?).ok()?.checked_sub(1).filter(|&slot| slot < SLOTS)
            });
            occupants.push((pin, key, occupant));
        }
        occupants.sort_by_key(|(pin, ..)| pin.is_none());

        let mut taken: [Option<&str>; SLOTS] = [None; SLOTS];
        for (pin, key, occupant) in &occupants {
            match pin
                .or_else(|| taken.iter().position(Option::is_none))
                .filter(|&s| taken[s].is_none())
            {
                Some(slot) => {
                    taken[slot] = Some(key);
                    self.occupy(occupant, slot_start(slot));
                }
                None => {
                    self.no_room(key, *pin, &taken);
                    let real = std::mem::take(&mut self.canvas);
                    self.occupy(occupant, slot_start(0));
                    self.canvas = real;
                }
            }
        }
        for slot in (0..SLOTS).filter(|&slot| taken[slot].is_none()) {
            self.canvas.fill(slot_start(slot), &descriptor::DUMMY.blank());
        }
        if !has_timing && taken.contains(&None) {
            self.reader.missing("timing", "a [[timing]] table with the panel's native mode");
        }
        if self.value("dell").is_some() {
            self.field(
                &vendor::MODULE_REVISION,
                "dell",
                slot_start(vendor::MODULE_REVISION_SLOT),
                None,
            );
        }
    }

    fn no_room(&mut self, key: &str, pin: Option<usize>, taken: &[Option<&str>; SLOTS]) {
        let (message, help) = match pin.and_then(|slot| Some((slot + 1, taken[slot]?))) {
            Some((slot, "dell")) if key == vendor::DELL_FEATURES.kind.name => (
                format!("[dell.features] and the brightness keys both need slot {slot}"),
                "keep one of the two layouts".to_owned(),
            ),
            Some((slot, other)) => (
                format!("`{key}` and `{other}` both need slot {slot}"),
                "keep one, or move it".into(),
            ),
            None => (
                format!("too many descriptors: there is no slot left for `{key}`"),
                format!(
                    "the limit is {SLOTS}, taken by {}",
                    taken.map(|k| k.unwrap_or("")).join(", ")
                ),
            ),
        };
        self.reader.error(&self.reader.origin(key), message, help);
    }

    fn occupy(&mut self, occupant: &Occupant, start: usize) {
        let (kind, table) = match occupant {
            Occupant::Timing(table) => return self.timing(table, start),
            Occupant::Vendor(part) => (&part.kind, part.kind.name),
            Occupant::Descriptor(table) => match self.kind_of(table) {
                Some(kind) => (kind, table.as_str()),
                None => return,
            },
        };
        self.canvas.fill(start, &kind.blank());
        for field in kind.fields {
            self.field(field, table, start, None);
        }
    }

    fn timing(&mut self, table: &str, start: usize) {
        for field in timing::FIELDS {
            let mut inherited = self.value(&format!("timing.1.{}", field.key));
            if field.key == timing::SIZE_MM.key {
                inherited = inherited.or_else(|| self.value(basics::SIZE_MM_KEY));
                if inherited.is_none() && self.value(&format!("{table}.{}", field.key)).is_none() {
                    self.reader.missing(basics::SIZE_MM_KEY, &field.codec.expected());
                }
            }
            self.field(field, table, start, inherited);
        }
    }

    fn kind_of(&mut self, table: &str) -> Option<&'static Kind> {
        let key = format!("{table}.kind");
        let told = |kind: &&Kind| {
            kind.telling_key().is_some_and(|key| self.value(&format!("{table}.{key}")).is_some())
        };
        let kind = KINDS.iter().find(told).filter(|_| self.value(&key).is_none()).or_else(|| {
            let names: Vec<&str> = KINDS.iter().map(|kind| kind.name).collect();
            let expected = format!("one of {}", names.join(", "));
            self.reader
                .require(&key, &expected, |value| KINDS.iter().find(|k| value.is_named(k.name)))
        });
        if kind.is_none() {
            for field in KINDS.iter().flat_map(|kind| kind.fields) {
                self.reader.get(&format!("{table}.{}", field.key));
            }
        }
        kind
    }

    fn extensions(&mut self) -> Vec<[u8; BLOCK_LEN]> {
        let tables = self.reader.entries("extension", MAX_EXTENSIONS);
        let extension = |table: &String| {
            let key = format!("{table}.data");
            let expected = "127 bytes, or 128 with the checksum, as hex text or an array";
            let data = self.reader.require(&key, expected, |value| {
                value.as_bytes().filter(|data| matches!(data.len(), CHECKSUM_AT | BLOCK_LEN))
            });
            let fixed = self.reader.read(&format!("{table}.checksum"), "0x00 to 0xFF", |value| {
                u8::try_from(value.as_int()?).ok()
            });
            let (data, mut block) = (data.unwrap_or_default(), [0; BLOCK_LEN]);
            block[..data.len()].copy_from_slice(&data);
            let sum = fixed.unwrap_or_else(|| checksum(&block));
            if let Some(given) = data.get(CHECKSUM_AT).filter(|&&given| given != sum) {
                let message =
                    format!("`{key}` ends in 0x{given:02X}, but its checksum is 0x{sum:02X}");
                let help = "check the bytes; leave the last one out to have it derived quietly";
                self.reader.warn(&self.reader.origin(&key), message, help);
            }
            block[CHECKSUM_AT] = sum;
            block
        };
        tables.iter().map(extension).collect()
    }

    /// Applies `[raw]`, and tells whether it fixes the checksum.
    fn raw(&mut self) -> bool {
        if let Some(setting) =
            self.reader.get("raw").filter(|setting| setting.value != Value::Table)
        {
            self.reader.reject("raw", &setting, "it must be a table of offset = bytes".into());
        }
        let keys: Vec<String> =
            self.reader.settings.below("raw").map(|(key, _)| key.to_owned()).collect();
        let mut covered = [false; BLOCK_LEN];
        for key in keys {
            let origin = self.reader.origin(&key);
            let Some(bytes) =
                self.reader.read(&key, "bytes, as hex text or an array", Value::as_bytes)
            else {
                continue;
            };
            let at =
                Value::text(&key["raw.".len()..]).as_int().and_then(|at| usize::try_from(at).ok());
            let Some(at) = at.filter(|&at| at < BLOCK_LEN && at + bytes.len() <= BLOCK_LEN) else {
                let message = format!("`{key}` is not inside the base block");
                self.reader.error(
                    &origin,
                    message,
                    "write 0x59 = \"00\"; the offsets are 0x00 to 0x7F",
                );
                continue;
            };
            let range = &mut covered[at..at + bytes.len()];
            if range.contains(&true) {
                self.reader.error(
                    &origin,
                    format!("`{key}` overlaps another entry"),
                    "give each byte once",
                );
            }
            range.fill(true);
            if let Some(other) = self.canvas.overwrite(at, &bytes, origin.layer) {
                let help = format!("remove it if `{other}` is what you mean");
                self.reader.warn(&origin, format!("`{key}` overrides `{other}`"), help);
            }
        }
        covered[CHECKSUM_AT]
    }
}
