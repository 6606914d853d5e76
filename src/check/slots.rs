//! The 18-byte slots of the base block and of CTA-861, with the tables that a panel file has for them.

use crate::edid::base::descriptor::{self, KINDS, Kind, SLOTS, slot_view};
use crate::edid::base::vendor;
use crate::edid::layout::bits::View;
use crate::edid::layout::field::Field;
use crate::edid::{Image, cta};
use crate::keys::Value;

/// The value of the field of `fields` that has this key.
pub(super) fn value(fields: &[Field], view: View<'_>, key: &str) -> Option<Value> {
    fields.iter().find(|field| field.key == key)?.read(view)
}

pub(super) struct Slot<'a> {
    /// The block that it is in; 0 is the base block.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub block: usize,
    pub view: View<'a>,
    /// Such as `timing.2`, `dell` or `extension.1.descriptor.1`.
    pub table: String,
}

impl Slot<'_> {
    /// `None` for a timing, and for most of the makers' own descriptors.
    pub fn kind(&self) -> Option<&'static Kind> {
        let tag = descriptor::tag(self.view)?;
        KINDS.iter().find(|kind| kind.tag == tag)
    }

    pub fn is(&self, kind: &str) -> bool {
        self.kind().is_some_and(|own| own.name == kind)
    }

    pub fn get(&self, key: &str) -> Option<Value> {
        value(self.kind()?.fields, self.view, key)
    }
}

pub(super) fn all(image: &Image) -> Vec<Slot<'_>> {
    let parts = vendor::recognise(image.base());
    let mut slots = Vec::new();
    for (index, block) in image.blocks().iter().enumerate() {
        let (prefix, views): (_, Vec<_>) = match index {
            0 => (String::new(), (0..SLOTS).map(|slot| slot_view(block, slot)).collect()),
            _ => (format!("extension.{index}."), cta::slots(block).collect()),
        };
        let (mut timings, mut descriptors) = (0, 0);
        for (slot, view) in views.into_iter().enumerate() {
            let table = match parts.iter().find(|part| index == 0 && part.slot == slot) {
                Some(part) => part.kind.name.to_owned(),
                None if descriptor::tag(view).is_none() => {
                    timings += 1;
                    format!("{prefix}timing.{timings}")
                }
                None => {
                    descriptors += 1;
                    format!("{prefix}descriptor.{descriptors}")
                }
            };
            slots.push(Slot { block: index, view, table });
        }
    }
    slots
}
