//! Each detailed timing of an image, with the place where it is held.

use super::base::descriptor::{SLOTS, slot_view};
use super::base::timing::{self, Timing};
use super::block::BLOCK_LEN;
use super::image::Image;
use super::layout::bits::View;
use super::layout::data_block::Rest;
use super::layout::field::Field;
use super::{cta, displayid, extension};

/// A detailed timing, of any standard.
#[derive(Clone, Copy)]
pub(crate) struct Detailed<'a> {
    pub timing: Timing,
    /// The block that holds it; 0 is the base block.
    pub block: usize,
    /// Its place among that block's timings, from 1.
    pub number: usize,
    /// Its bytes, within that block.
    pub view: View<'a>,
    pub fields: &'static [Field],
    /// DisplayID marks it as preferred.
    pub preferred: bool,
}

impl Detailed<'_> {
    /// Its table in a panel file.
    pub fn table(&self) -> String {
        match self.block {
            0 => format!("timing.{}", self.number),
            block => format!("extension.{block}.timing.{}", self.number),
        }
    }

    /// True if it is of the base block's kind, and not DisplayID's.
    pub fn is_in_slot(&self) -> bool {
        self.block == 0 || self.view.block[0] == cta::TAG
    }

    pub fn pixels(&self) -> u64 {
        let lines = self.timing.vertical.active << u8::from(self.timing.interlaced);
        u64::from(self.timing.horizontal.active) * u64::from(lines)
    }
}

fn in_block(index: usize, block: &[u8; BLOCK_LEN]) -> Vec<Detailed<'_>> {
    let slots: Vec<View<'_>> = match index {
        0 => (0..SLOTS).map(|slot| slot_view(block, slot)).collect(),
        _ => cta::slots(block).collect(),
    };
    let in_slot = |view| Some((Timing::read(view)?, view, timing::FIELDS, false));
    let mut found: Vec<_> = slots.into_iter().filter_map(in_slot).collect();
    let data_blocks = if index == 0 { Vec::new() } else { extension::all_blocks(block) };
    for data in data_blocks.iter().filter(|data| !data.overruns()) {
        let Rest::Timings { size, fields } = data.kind.rest else { continue };
        found.extend(data.items(size).map(|item| {
            let view = View { block, start: data.start + item.start };
            let preferred = displayid::is_preferred(data, item);
            (displayid::read_timing(fields, view), view, fields, preferred)
        }));
    }
    let detailed = |((timing, view, fields, preferred), number)| Detailed {
        timing,
        block: index,
        number,
        view,
        fields,
        preferred,
    };
    found.into_iter().zip(1..).map(detailed).collect()
}

impl Image {
    /// The detailed timings of every block, in order.
    pub(crate) fn detailed(&self) -> Vec<Detailed<'_>> {
        self.blocks().iter().enumerate().flat_map(|(index, block)| in_block(index, block)).collect()
    }

    /// The timing with the panel's own size: the first, unless DisplayID prefers a larger one, as it
    /// does where that is too large for the base block.
    pub(crate) fn native_timing(&self) -> Option<Detailed<'_>> {
        let all = self.detailed();
        let first = *all.first()?;
        let is_native = |other: &Detailed<'_>| {
            other.preferred && (first.block > 0 || other.pixels() > first.pixels())
        };
        Some(all.into_iter().find(is_native).unwrap_or(first))
    }
}
