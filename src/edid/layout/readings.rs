//! Bytes to keys, one field at a time.

use std::ops::Range;

use super::bits::View;
use super::field::Field;
use crate::keys::{Origin, Settings, Value};

/// One key of an image.
#[derive(Clone)]
pub(crate) struct Reading {
    pub key: String,
    pub value: Value,
    /// The bytes of the image that hold it.
    pub offsets: Vec<usize>,
    /// True if a panel file gives the same bytes without this key.
    pub implied: bool,
    /// `None` for a table, and for a key that frames one or keeps odd bytes.
    pub field: Option<&'static Field>,
}

/// The keys that a panel file has to give.
pub(crate) fn settings(readings: &[Reading]) -> Settings {
    let mut settings = Settings::default();
    for reading in readings.iter().filter(|reading| !reading.implied) {
        settings.insert(&reading.key, reading.value.clone(), &Origin::IMPORTED);
    }
    settings
}

#[derive(Default)]
pub(crate) struct Readings {
    pub all: Vec<Reading>,
    /// Where in the image the views start from.
    pub origin: usize,
}

impl Readings {
    pub fn push(
        &mut self,
        key: String,
        value: Value,
        offsets: impl IntoIterator<Item = usize>,
        implied: bool,
    ) {
        let offsets = offsets.into_iter().map(|at| self.origin + at).collect();
        self.all.push(Reading { key, value, offsets, implied, field: None });
    }

    /// Names the field behind the last reading.
    pub fn of(&mut self, field: &'static Field) {
        self.all.last_mut().into_iter().for_each(|reading| reading.field = Some(field));
    }

    /// Reads a field; it is implied if it equals `fallback`, or else its default.
    pub fn field(
        &mut self,
        field: &'static Field,
        prefix: &str,
        view: View<'_>,
        fallback: Option<Value>,
    ) {
        let fallback = fallback.or_else(|| field.default_value());
        if let Some(value) = field.read(view) {
            let implied = fallback.is_some_and(|fallback| field.same(&value, &fallback, view));
            let offsets = field.codec.offsets().into_iter().map(|at| view.start + at);
            self.push(format!("{prefix}{}", field.key), value, offsets, implied);
            self.of(field);
        }
    }

    pub fn table(&mut self, key: &str, bytes: Range<usize>, implied: bool) {
        self.push(key.to_owned(), Value::Table, bytes, implied);
    }

    /// The value that a panel file has to give for `key`, if it has to.
    pub fn stated(&self, key: &str) -> Option<Value> {
        self.all
            .iter()
            .find(|reading| reading.key == key && !reading.implied)
            .map(|reading| reading.value.clone())
    }
}
