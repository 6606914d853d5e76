//! What CTA-861 requires of its extensions, and of its data blocks wherever they stand (7.5).

use super::reading::{Placed, is_named, is_set, is_zero, placed, whole};
use super::video::Formats;
use super::{audio, block_map, hdmi};
use crate::check::findings::Findings;
use crate::edid::base::descriptor::SLOT_LEN;
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT};
use crate::edid::layout::bits::View;
use crate::edid::layout::field::value;
use crate::edid::modes::items;
use crate::edid::{Image, cta};
use crate::keys::Value;

/// The byte with the flags and the number of native timings.
const FLAGS_AT: usize = 3;
const VENDOR: u8 = 3;
const EXTENDED: u8 = 7;
/// The OUI, as it is stored, of a maker's block that must go on to give its version.
const HDR10_PLUS: u32 = 0x8B8490;

/// A block's tag, and its further tag if it has one. Many have no kind of their own here.
type Tag = (u8, Option<u8>);

/// The blocks that may appear once, with the bytes that they have at least.
#[rustfmt::skip]
const SINGLE: &[(Tag, usize)] = &[
    ((4, None), 4), ((5, None), 8), ((EXTENDED, Some(0x00)), 3), ((EXTENDED, Some(0x02)), 32), ((EXTENDED, Some(0x05)), 4),
    ((EXTENDED, Some(0x06)), 4), ((EXTENDED, Some(0x0D)), 3), ((EXTENDED, Some(0x0F)), 2), ((EXTENDED, Some(0x12)), 4),
    ((EXTENDED, Some(0x13)), 6), ((EXTENDED, Some(0x78)), 3), ((EXTENDED, Some(0x79)), 4),
];

/// What the extensions so far have said. A host reads them in order, and each must be whole by then.
struct Walk<'a> {
    image: &'a Image,
    /// The extension whose flags count: the last to come before any data block.
    leader: Option<usize>,
    /// Each data block's kind and tag, and whether DisplayID carries it.
    seen: Vec<(&'static str, Tag, bool)>,
    formats: Formats<'a>,
}

pub(super) fn check(image: &Image, found: &mut Findings) {
    let mut walk = Walk { image, leader: None, seen: Vec::new(), formats: Formats::new(image) };
    let mut has_cta = false;
    for (index, block) in image.blocks().iter().enumerate().skip(1) {
        let is_own = block[0] == cta::TAG;
        if is_own {
            frame(image, index, found);
            walk.flags(index, found);
        }
        if !is_own || revision(block) >= 3 {
            for data in placed(image, index).iter().filter(|data| data.is_cta) {
                walk.data_block(data, !is_own, found);
            }
        }
        if is_own && !has_cta {
            walk.required(index, found);
        }
        if is_own {
            walk.formats.check_hdmi_twins(found);
        }
        has_cta |= is_own;
    }
    if has_cta {
        walk.formats.check_native(found);
    }
}

fn field(block: &[u8; BLOCK_LEN], key: &str) -> Option<Value> {
    value(cta::FIELDS, View::whole(block), key)
}

fn revision(block: &[u8; BLOCK_LEN]) -> i64 {
    whole(field(block, "revision"))
}

fn frame(image: &Image, index: usize, found: &mut Findings) {
    let block = &image.blocks()[index];
    let slots_at = usize::from(block[cta::SLOTS_AT]);
    let is_allowed = match revision(block) {
        3 => true,
        0 | 2 => false,
        _ if hdmi::is_present(image) => false,
        // It has no flags, and its 8-byte timings were never defined.
        1 => block[FLAGS_AT] == 0 && slots_at < cta::BLOCKS_AT + 8,
        _ => true,
    };
    if !is_allowed {
        // Without a place for data blocks it has no named keys.
        let step = match cta::data_blocks(block) {
            Some(_) => format!("set extension.{index}.revision = 3"),
            None => format!("write extension.{index} anew with kind = \"cta\""),
        };
        let message = format!("CTA-861's flags and data blocks need revision 3: {step}");
        found.error("cta-revision", message);
    }
    let end = slots_at + SLOT_LEN * cta::slots(block).count();
    if slots_at >= cta::BLOCKS_AT && !block.get(end..CHECKSUM_AT).is_some_and(is_zero) {
        found.error(
            "padding",
            format!("only zeros may follow CTA-861's timings: remove extension.{index}.raw"),
        );
    }
}

impl Walk<'_> {
    fn flag(&self, key: &str) -> bool {
        self.leader.is_some_and(|index| is_set(field(&self.image.blocks()[index], key)))
    }

    fn flags(&mut self, index: usize, found: &mut Findings) {
        let blocks = self.image.blocks();
        let block = &blocks[index];
        if revision(block) < 2 || usize::from(block[cta::SLOTS_AT]) < cta::BLOCKS_AT {
            return;
        }
        if self.seen.is_empty() {
            self.leader = Some(index);
            self.formats.take_native_timings(index, whole(field(block, "native_timings")), found);
            let first = 1 + usize::from(block_map::is_first(self.image));
            if index != first && hdmi::is_present(self.image) {
                let message = format!(
                    "HDMI requires CTA-861 to come first: make extension.{index} extension {first}"
                );
                found.error("block-order", message);
            }
        } else if block[FLAGS_AT] != self.leader.map_or(0, |leader| blocks[leader][FLAGS_AT]) {
            let advice = match self.leader {
                Some(leader) => format!(
                    "give extension.{index} the underscan, basic_audio, ycbcr444, ycbcr422 and native_timings of extension.{leader}"
                ),
                None => format!(
                    "move extension.{index} before the DisplayID that carries CTA-861's blocks"
                ),
            };
            found.error("cta-flags", format!("all of CTA-861 must have the same flags: {advice}"));
        }
    }

    fn data_block(&mut self, block: &Placed<'_>, is_carried: bool, found: &mut Findings) {
        let (kind, table) = (block.data.kind.name, &block.table);
        let first = block.byte(0) >> 5;
        let tag = (first, block.data.bytes.get(1).copied().filter(|_| first == EXTENDED));
        let is_repeated = self.seen.iter().any(|seen| (seen.1, seen.2) == (tag, is_carried));
        shape(block, tag, is_repeated, found);
        if matches!(tag, (1 | 4, _) | (EXTENDED, Some(0x11..=0x14))) && !self.flag("basic_audio") {
            let message = format!(
                "{table} is about audio, which needs basic_audio = true in the first CTA-861 extension"
            );
            found.error("basic-audio", message);
        }
        match kind {
            "audio" => audio::check(block, found),
            "video-capability" => self.capability(block, found),
            "colorimetry" if !items(block.data.get("gamut_metadata")).is_empty() => {
                let message = format!(
                    "the bits of gamut metadata are reserved: remove {table}.gamut_metadata"
                );
                found.error("reserved-bits", message);
            }
            "hdr-static" if block.byte(2) & 0x30 != 0 => {
                let message = format!(
                    "only four transfer functions are defined: remove {table}.unnamed_bits"
                );
                found.error("reserved-bits", message);
            }
            _ => {}
        }
        let before: Vec<&str> = self.seen.iter().map(|seen| seen.0).collect();
        hdmi::check(self.image, block, &before, found);
        self.formats.take(block, found);
        self.seen.push((kind, tag, is_carried));
    }

    fn capability(&self, block: &Placed<'_>, found: &mut Findings) {
        let table = &block.table;
        if !is_set(block.data.get("rgb_range_selectable")) {
            let message = format!(
                "a source must be able to choose RGB's range: set {table}.rgb_range_selectable = true"
            );
            found.error("rgb-range", message);
        }
        let underscan = self.flag("underscan");
        if is_named(block.data.get("it_scan"), if underscan { "overscan" } else { "underscan" }) {
            let message = format!(
                "{table}.it_scan must agree with its extension's underscan, which is {underscan}"
            );
            found.error("underscan", message);
        }
    }

    fn required(&self, index: usize, found: &mut Findings) {
        let established = items(self.image.basic("display.established_timings"));
        if !self.formats.has_vga() && !established.contains(&Value::text("640x480@60")) {
            let message = format!(
                "CTA-861 requires 640x480 at 60 Hz: add \"640x480@60\" to display.established_timings, or VIC 1 to extension.{index}"
            );
            found.error("vga-missing", message);
        }
        if !self.seen.iter().any(|seen| seen.0 == "video-capability") {
            let message = format!(
                "a source must be able to choose RGB's range: give extension.{index} a block with kind = \"video-capability\" and rgb_range_selectable = true"
            );
            found.error("rgb-range", message);
        }
    }
}

fn shape(block: &Placed<'_>, tag: Tag, is_repeated: bool, found: &mut Findings) {
    let (table, single) = (&block.table, SINGLE.iter().find(|single| single.0 == tag));
    if block.data.overruns() {
        let message = format!("a data block must fit in its room: remove {table}.declared_length");
        found.error("block-overrun", message);
    }
    if single.is_some() && is_repeated {
        found.error(
            "block-repeated",
            format!("there may be only one block of its kind: remove {table}"),
        );
    }
    let least = match tag {
        (EXTENDED, Some(0x01)) if block.oui(2) == HDR10_PLUS => 6,
        _ => single.map_or(1 + usize::from(tag.0 == EXTENDED), |single| single.1),
    };
    if block.data.bytes.len() < least {
        let message = format!(
            "a block with its tag must have at least {least} bytes: give {table} a longer tail, or remove it"
        );
        found.error("block-length", message);
    }
    match tag {
        (VENDOR, _) => block.check_oui(1, found),
        (EXTENDED, Some(0x01 | 0x11)) => block.check_oui(2, found),
        _ => {}
    }
}
