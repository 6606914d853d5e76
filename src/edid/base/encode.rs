//! The base block from its keys.

use super::descriptor::{self, KINDS, Kind, SLOTS, slot_start};
use super::slots::{self, Occupant};
use super::{basics, timing, vendor};
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT};
use crate::edid::layout::bits::View;
use crate::edid::layout::writer::Writer;
use crate::keys::{Key, Layer, Origin, Value};

impl Writer<'_> {
    pub(crate) fn basics(&mut self) {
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
        // Centimetres that went with the old size would be stale.
        let (mm, cm) = (self.layer(basics::SIZE_MM_KEY), self.layer(basics::SIZE_CM.key));
        if matches!(mm, Some(Layer::Assignment(_))) && !matches!(cm, Some(Layer::Assignment(_))) {
            self.reader.settings.remove(basics::SIZE_CM.key);
        }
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

    pub(crate) fn slots(&mut self) {
        let occupants = slots::assign(self.reader);
        for (key, occupant, slot) in &occupants {
            // One without a slot is written aside, so that its own mistakes are reported too.
            let real = slot.is_none().then(|| std::mem::take(&mut self.canvas));
            let start = slot_start(slot.unwrap_or(0));
            match occupant {
                Occupant::Timing => self.timing(key, start),
                Occupant::Descriptor => self.descriptor(key, start),
                Occupant::Vendor(part) => self.fields_of(&part.kind, key, start),
            }
            self.canvas = real.unwrap_or_else(|| std::mem::take(&mut self.canvas));
        }
        for slot in
            (0..SLOTS).filter(|&slot| occupants.iter().all(|(.., taken)| *taken != Some(slot)))
        {
            self.canvas.fill(slot_start(slot), &descriptor::DUMMY.blank());
        }
        if occupants.len() < SLOTS && self.reader.settings.count("timing") == 0 {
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

    pub(crate) fn descriptor(&mut self, table: &str, start: usize) {
        if let Some(kind) = self.kind_of(table) {
            self.fields_of(kind, table, start);
        }
    }

    fn fields_of(&mut self, kind: &Kind, table: &str, start: usize) {
        self.canvas.fill(start, &kind.blank());
        for field in kind.fields {
            self.field(field, table, start, None);
        }
    }

    pub(crate) fn timing(&mut self, table: &str, start: usize) {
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

    /// Applies `[raw]`, and tells whether it fixes the checksum.
    pub(crate) fn raw(&mut self) -> bool {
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
            let at = Key(&key).offset("raw");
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
            if let Some(other) = self
                .canvas
                .overwrite(at, &bytes, origin.layer)
                .filter(|_| origin.layer != Layer::Imported)
            {
                let help = format!("remove it if `{other}` is what you mean");
                self.reader.warn(&origin, format!("`{key}` overrides `{other}`"), help);
            }
        }
        covered[CHECKSUM_AT]
    }
}
