//! An image's slots and data blocks, each with the table that a panel file has for it.

use super::base::descriptor::{self, KINDS, Kind, SLOTS, slot_view};
use super::base::vendor;
use super::image::Image;
use super::layout::bits::View;
use super::layout::data_block::DataBlock;
use super::layout::field::value;
use super::{cta, extension};
use crate::keys::Value;

/// Eighteen bytes of the base block or of CTA-861.
pub(crate) struct Slot<'a> {
    /// The block that it is in; 0 is the base block.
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

pub(crate) fn slots(image: &Image) -> Vec<Slot<'_>> {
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

pub(crate) struct Tabled<'a> {
    /// The block that it is in.
    pub block: usize,
    pub data: DataBlock<'a>,
    /// Such as `extension.1.block.2`, or `extension.1.block.2.block.1` for one inside that.
    pub table: String,
}

/// Every data block, each followed by those inside it.
pub(crate) fn data_blocks(image: &Image) -> Vec<Tabled<'_>> {
    let mut found = Vec::new();
    for (block, bytes) in image.blocks().iter().enumerate().skip(1) {
        let (mut outer, mut inner, mut outer_end) = (0, 0, 0);
        for data in extension::all_blocks(bytes) {
            let table = if data.start < outer_end {
                inner += 1;
                format!("extension.{block}.block.{outer}.block.{inner}")
            } else {
                (outer, inner, outer_end) = (outer + 1, 0, data.start + data.bytes.len());
                format!("extension.{block}.block.{outer}")
            };
            found.push(Tabled { block, data, table });
        }
    }
    found
}
