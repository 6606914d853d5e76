//! The fields that follow from the rest of an extension, where a file leaves their keys out.

use crate::edid::layout::bits::View;
use crate::edid::layout::field::Field;
use crate::edid::layout::writer::Writer;
use crate::edid::{cta, displayid};
use crate::keys::{Layer, Value};

/// When such a field is derived. Where it is not, it is zero or absent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Derive {
    Always,
    /// Only in a table that has been overridden. A schema 1 import left out what was zero or absent.
    WhereOverridden,
    Never,
}

impl Derive {
    /// Gives `field` of `table` the derived `value`, unless it has a key. True if it has.
    pub(super) fn fill(
        self,
        writer: &mut Writer<'_>,
        table: &str,
        field: &Field,
        value: &Value,
    ) -> bool {
        let (key, view) = (format!("{table}.{}", field.key), View::whole(&writer.canvas.block));
        let patch = field.codec.encode(value, view).ok().filter(|_| writer.value(&key).is_none());
        let Some(patch) = patch else { return false };
        let is_overridden = || {
            writer
                .reader
                .settings
                .below(table)
                .any(|(_, setting)| setting.origin.layer > Layer::File)
        };
        if self == Self::Always || self == Self::WhereOverridden && is_overridden() {
            writer.canvas.fill(0, &patch);
            return true;
        }
        if self == Self::WhereOverridden && field.codec.decode(view).as_ref() != Some(value) {
            let message = format!(
                "`{key}` should be {value}, but a schema 1 import is built as it was found"
            );
            let help = "write schema = 2 to have it derived";
            writer.reader.warn(&writer.reader.origin(table), message, help);
        }
        false
    }

    /// Derives the fields of a data block that has `len` bytes, and tells its length then. It grows
    /// to take them in, unless it `is_fixed`.
    pub(super) fn fill_block(
        self,
        writer: &mut Writer<'_>,
        table: &str,
        fields: &[Field],
        mut len: usize,
        is_fixed: bool,
    ) -> usize {
        for (field, derive) in fields.iter().filter_map(|field| Some((field, field.derive?))) {
            let reach = len.max(field.end());
            let view = View::whole(&writer.canvas.block[..reach.min(writer.canvas.block.len())]);
            // A code that no key can express has been given as unnamed bits.
            let is_free = field.read(view).is_some() && (reach == len || !is_fixed);
            let value = derive(view).filter(|_| is_free);
            if value.is_some_and(|value| self.fill(writer, table, field, &value)) {
                len = reach;
            }
        }
        len
    }
}

/// True if some field of this name is derived.
pub(crate) fn is_derived(name: &str) -> bool {
    let kinds = cta::STANDARD.kinds.iter().chain(displayid::STANDARD.kinds);
    name == displayid::FURTHER_SECTIONS.key
        || kinds
            .flat_map(|kind| kind.fields)
            .any(|field| field.key == name && field.derive.is_some())
}
