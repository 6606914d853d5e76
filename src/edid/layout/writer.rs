//! Keys to bytes, one field at a time. Every mistake goes to the [`Reader`], and writing carries on.

use super::bits::{Patch, View};
use super::canvas::Canvas;
use super::codec::Codec;
use super::field::{Field, Preset};
use crate::keys::{Layer, Reader, Setting, Value};

pub(crate) struct Writer<'a> {
    pub reader: &'a mut Reader,
    pub canvas: Canvas,
}

impl<'a> Writer<'a> {
    pub fn new(reader: &'a mut Reader) -> Self {
        Self { reader, canvas: Canvas::default() }
    }

    /// Writes one field from its key, or else from `fallback`, or else from its default.
    pub fn field(&mut self, field: &Field, table: &str, start: usize, fallback: Option<Value>) {
        let key =
            if table.is_empty() { field.key.to_owned() } else { format!("{table}.{}", field.key) };
        let view = View { block: &self.canvas.block, start };
        let makes_sense = |setting: &Setting| {
            field.exists(view) && field.codec.encode(&setting.value, view).is_ok()
        };
        let setting = self
            .reader
            .get(&key)
            .filter(|setting| setting.origin.layer != Layer::Imported || makes_sense(setting));
        if let Some((_, condition)) = field.needs.filter(|_| !field.exists(view)) {
            if let Some(setting) = setting {
                let help = format!("it needs {condition}");
                self.reader.error(&setting.origin, format!("`{key}` does not apply here"), help);
            }
        } else if let Some(setting) = setting {
            match field.codec.encode(&setting.value, view) {
                Ok(patch) => self.store(field, &key, &setting, start, &patch),
                Err(help) => self.reader.reject(&key, &setting, help + field.beyond),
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
        // A coding of its own may have wide steps, and only a miss that shows is worth a word.
        if let (Codec::Form { .. }, Some(given)) = (field.codec, setting.value.as_float())
            && let Some(stored) = field.codec.decode(View { block: &self.canvas.block, start })
            && stored.as_float().is_some_and(|stored| (stored - given).abs() > given * 0.01)
            && setting.origin.layer != Layer::Imported
        {
            self.warn_of_step(key, setting, &stored);
        }
    }

    pub fn warn_of_rounding(&mut self, codec: &Codec, key: &str, setting: &Setting) {
        if let Some(stored) = codec.rounded(&setting.value) {
            self.warn_of_step(key, setting, &stored);
        }
    }

    fn warn_of_step(&mut self, key: &str, setting: &Setting, stored: &Value) {
        let message = format!("`{key}` is stored as {stored}, the nearest step");
        self.reader.warn(&setting.origin, message, format!("write {stored} to say so"));
    }

    pub fn value(&self, key: &str) -> Option<Value> {
        self.reader.settings.get(key).map(|setting| setting.value.clone())
    }

    pub fn byte(&mut self, key: &str) -> Option<u8> {
        self.reader.read(key, "a number from 0 to 255", |value| u8::try_from(value.as_int()?).ok())
    }

    /// The layer that gives `key`.
    pub fn layer(&self, key: &str) -> Option<Layer> {
        self.reader.settings.get(key).map(|setting| setting.origin.layer)
    }
}
