//! Finding a field wherever an image has it, and storing another value there.

use super::splice;
use crate::edid::base::{basics, timing};
use crate::edid::layout::bits::View;
use crate::edid::layout::data_block::{DataBlock, Rest};
use crate::edid::layout::field::{self, Field};
use crate::edid::modes::pair;
use crate::edid::tables::{self, Slot, Tabled};
use crate::edid::{Image, cta};
use crate::keys::Value;

/// AMD's version 3 has the highest rate a second time, and this one counts.
pub(super) const TOP_RATE: &str = "max_refresh_hz";

/// The structures that have a field.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Base,
    FirstTiming,
    /// Those of the base block's kind, in any block.
    LaterTimings,
    /// The base block's descriptors of this kind.
    Descriptor(&'static str),
    /// The head of each CTA-861 extension.
    Cta,
    /// The data blocks of these kinds, or their items.
    Block(&'static [&'static str]),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It leads or follows.
    Peer,
    Leads,
    Follows,
    /// A peer that all others have to be within.
    Bounds,
}

pub(super) struct Place {
    pub home: Home,
    /// The field's key, within its structure.
    pub key: &'static str,
    pub role: Role,
    /// How many of the fact's units one of the field's is.
    pub unit: f64,
}

/// One structure of an image.
struct Structure<'a> {
    table: String,
    /// The image's block, and the data block if it is in one.
    block: usize,
    data: Option<DataBlock<'a>>,
    /// Within the data block, or else within the block.
    view: View<'a>,
    fields: &'static [Field],
}

/// A field's value, where one structure holds it.
pub(super) struct Held<'a> {
    pub place: &'static Place,
    pub value: Value,
    field: &'static Field,
    at: Structure<'a>,
}

fn descriptors<'a>(image: &'a Image, name: &str) -> Vec<Structure<'a>> {
    let structure = |slot: Slot<'a>| {
        let fields = slot.kind().filter(|_| slot.block == 0 && slot.is(name))?.fields;
        Some(Structure { table: slot.table, block: 0, data: None, view: slot.view, fields })
    };
    tables::slots(image).into_iter().filter_map(structure).collect()
}

fn in_data_blocks<'a>(image: &'a Image, kinds: &[&str]) -> Vec<Structure<'a>> {
    let mut found = Vec::new();
    for Tabled { block, table, data } in tables::data_blocks(image) {
        if !kinds.contains(&data.kind.name) {
            continue;
        }
        let structure =
            |table, view, fields| Structure { table, block, data: Some(data), view, fields };
        if let Rest::Items { key, size, fields } = data.kind.rest {
            let item = |(view, number): (_, usize)| {
                structure(format!("{table}.{key}.{number}"), view, fields)
            };
            found.extend(data.items(size).zip(1..).map(item));
        }
        found.push(structure(table, View::whole(data.bytes), data.kind.fields));
    }
    found
}

impl Home {
    fn structures(self, image: &Image) -> Vec<Structure<'_>> {
        let plain =
            |table, block, view, fields| Structure { table, block, data: None, view, fields };
        let timings = || image.detailed().into_iter().filter(|found| found.is_in_slot());
        let first = &[timing::SIZE_MM, timing::ACTIVE];
        match self {
            Self::Base => vec![plain(String::new(), 0, image.view(), basics::FIELDS)],
            Self::FirstTiming => {
                timings().take(1).map(|it| plain(it.table(), it.block, it.view, first)).collect()
            }
            Self::LaterTimings => timings()
                .skip(1)
                .map(|it| plain(it.table(), it.block, it.view, it.fields))
                .collect(),
            Self::Descriptor(name) => descriptors(image, name),
            Self::Cta => (image.blocks().iter().enumerate().skip(1))
                .filter(|(_, block)| block[0] == cta::TAG)
                .map(|(at, block)| {
                    plain(format!("extension.{at}"), at, View::whole(block), cta::FIELDS)
                })
                .collect(),
            Self::Block(kinds) => in_data_blocks(image, kinds),
        }
    }
}

impl Structure<'_> {
    /// The field, if the structure is long enough for it, and its value.
    fn read(&self, key: &str) -> Option<(&'static Field, Value)> {
        let is_inside = |field: &&Field| self.view.start + field.end() <= self.view.block.len();
        let field = field::find(self.fields, key).filter(is_inside)?;
        Some((field, field.read(self.view)?))
    }
}

impl Place {
    /// Each time that `image` has this place, in order.
    pub fn find<'a>(&'static self, image: &'a Image) -> Vec<Held<'a>> {
        let held = |at: Structure<'a>| {
            let (field, mut value) = at.read(self.key)?;
            if let (Value::List(range), Some((_, top @ Value::Int(1..)))) =
                (&mut value, at.read(TOP_RATE))
            {
                range[1] = top;
            }
            Some(Held { place: self, value, field, at })
        };
        self.home.structures(image).into_iter().filter_map(held).collect()
    }
}

impl Held<'_> {
    /// Its key, as `show --bytes` gives it.
    pub fn key(&self) -> String {
        match &*self.at.table {
            "" => self.field.key.into(),
            table => format!("{table}.{}", self.field.key),
        }
    }

    pub fn view(&self) -> View<'_> {
        self.at.view
    }

    /// True for a range whose own bytes end above its [`TOP_RATE`].
    pub fn is_past_its_top(&self) -> bool {
        let top = |range: Option<Value>| pair(range).map_or(0.0, |[_, high]| high);
        top(self.field.read(self.at.view)) > top(Some(self.value.clone()))
    }

    /// Both of its numbers, in the fact's unit.
    pub fn pair(&self) -> Option<[f64; 2]> {
        Some(pair(Some(self.value.clone()))?.map(|number| number * self.place.unit))
    }

    /// `image`, in which this was found, with `value` here; or why that cannot be.
    pub fn store(&self, image: &Image, value: &Value) -> Result<Image, String> {
        let (view, old) = (self.at.view, &image.blocks()[self.at.block]);
        let patch = self.field.codec.encode(value, view)?;
        let mut bytes = view.block.to_vec();
        // A block that ends in its text ends with the new one.
        let old_end = self.field.codec.encode(&self.value, view).map(|old| view.start + old.end());
        if self.at.data.is_some() && value.as_text().is_some() && old_end == Ok(bytes.len()) {
            bytes.truncate(view.start + patch.end());
        }
        bytes.resize(bytes.len().max(view.start + patch.end()), 0);
        patch.apply(&mut bytes[view.start..]);
        let block = match &self.at.data {
            Some(data) => splice::replace(old, data, &self.rederived(bytes, value)),
            None => splice::overwrite(old, 0, &bytes),
        };
        let block = block.ok_or("its block is damaged, or has no room")?;
        Ok(image.with_block(self.at.block, block))
    }

    /// A data block's new `bytes`, with the fields that follow from this one.
    fn rederived(&self, mut bytes: Vec<u8>, value: &Value) -> Vec<u8> {
        for (field, derive) in self.at.fields.iter().filter_map(|it| Some((it, it.derive?))) {
            let Some((_, old)) = self.at.read(field.key) else { continue };
            let new = match value {
                Value::List(range) if field.key == TOP_RATE => range.last().cloned(),
                _ if derive(self.at.view) == Some(old) => derive(View::whole(&bytes)),
                _ => None,
            };
            if let Some(Ok(patch)) = new.map(|new| field.codec.encode(&new, View::whole(&bytes))) {
                patch.apply(&mut bytes);
            }
        }
        bytes
    }
}
