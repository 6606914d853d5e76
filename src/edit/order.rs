//! What depends on the order of things: timings before descriptors, the block map, and the counts
//! of extensions, of DisplayID's sections and of native timings.

use super::facts::NATIVE_TIMINGS;
use super::follow::Mistake;
use super::splice::{self, Block};
use crate::edid::base::descriptor::{self, SLOT_LEN, SLOTS, slot_start, slot_view};
use crate::edid::base::{basics, vendor};
use crate::edid::block::{EXTENSION_COUNT_AT, OVERRIDING_COUNT_AT, overriding_count};
use crate::edid::detailed::Detailed;
use crate::edid::layout::bits::View;
use crate::edid::{Image, Timing, block_map, displayid};
use crate::keys::Value;

/// The last of the tags that are the makers' own.
const LAST_VENDOR_TAG: u8 = 0x0F;

/// A dummy or all-zero slot, with nothing in it that anything could read.
pub(super) fn is_empty(view: View<'_>) -> bool {
    let is_padding = |byte: &u8| b"\0\n ".contains(byte);
    descriptor::tag(view) == Some(descriptor::DUMMY.tag) && view.bytes(5, 13).iter().all(is_padding)
        || view.bytes(0, SLOT_LEN) == [0; SLOT_LEN]
}

fn is_timing(base: &Block, slot: usize) -> bool {
    Timing::read(slot_view(base, slot)).is_some()
}

pub(super) fn has_timings_first(base: &Block) -> bool {
    (0..SLOTS).is_sorted_by_key(|slot| !is_timing(base, slot))
}

/// `base` with its timings before its descriptors, unless a maker's own stands in the way: firmware
/// may look for that in its slot.
pub(super) fn timings_first(base: &Block) -> Option<Block> {
    let parts = vendor::recognise(base);
    let can_move = |&slot: &usize| {
        let view = slot_view(base, slot);
        parts.iter().all(|part| part.slot != slot)
            && (is_empty(view) || descriptor::tag(view).is_none_or(|tag| tag > LAST_VENDOR_TAG))
    };
    let slots: Vec<usize> = (0..SLOTS).filter(can_move).collect();
    let mut sources = slots.clone();
    sources.sort_by_key(|&slot| !is_timing(base, slot));
    let mut new = *base;
    for (&to, from) in slots.iter().zip(sources) {
        new[slot_start(to)..][..SLOT_LEN].copy_from_slice(slot_view(base, from).bytes(0, SLOT_LEN));
    }
    splice::overwrite(base, 0, &new).filter(has_timings_first)
}

/// The timings that CTA-861 counts, in its order.
pub(super) fn counted_timings(image: &Image) -> Vec<Detailed<'_>> {
    image.detailed().into_iter().filter(Detailed::is_in_slot).collect()
}

/// How many of those it calls native.
pub(super) fn native_count(image: &Image) -> usize {
    NATIVE_TIMINGS.find(image).first().and_then(|held| held.value.as_int()).unwrap_or(0) as usize
}

/// Keeps the next timing from being counted as native, where one that was has been removed.
pub(super) fn recount_native(before: &Image, image: &mut Image) {
    let [old, new] = [before, image].map(counted_timings);
    if new.len() >= old.len() || native_count(image) != native_count(before) {
        return;
    }
    let native: Vec<Timing> = old.iter().take(native_count(before)).map(|it| it.timing).collect();
    let left = new.iter().take(native.len()).take_while(|it| native.contains(&it.timing)).count();
    for index in 0..NATIVE_TIMINGS.find(image).len() {
        if let Ok(stored) = NATIVE_TIMINGS.find(image)[index].store(image, &Value::Int(left as i64))
        {
            *image = stored;
        }
    }
}

/// A timing that an extension repeats is one mode, so changing or removing just one leaves it there.
pub(super) fn copies_left(before: &Image, image: &Image) -> Vec<Mistake> {
    let signal = |it: &Detailed<'_>| Timing { size_mm: [0; 2], ..it.timing };
    let (old, new) = (before.detailed(), image.detailed());
    let in_base =
        |all: &[Detailed<'_>], copy| all.iter().any(|it| it.block == 0 && signal(it) == copy);
    let is_left = |it: &&Detailed<'_>| {
        it.block > 0 && in_base(&old, signal(it)) && !in_base(&new, signal(it))
    };
    let warning = |copy: &Detailed<'_>| {
        let preferred = if copy.preferred { ", and hosts may prefer it" } else { "" };
        (
            format!("`{}` repeats the base block's old {}{preferred}", copy.table(), copy.timing),
            "change it in the same way, or remove it with --unset".to_owned(),
        )
    };
    new.iter().filter(is_left).map(warning).collect()
}

fn tags(image: &Image) -> Vec<u8> {
    image.blocks()[1..].iter().map(|block| block[0]).collect()
}

/// The image of these blocks, with their number where it is declared.
pub(super) fn counted(mut blocks: Vec<Block>) -> Option<Image> {
    let count = [u8::try_from(blocks.len() - 1).ok()?];
    let is_overridden = blocks.get(1).is_some_and(|first| overriding_count(first).is_some());
    let (index, at) = match is_overridden {
        true => (1, OVERRIDING_COUNT_AT),
        false => (0, EXTENSION_COUNT_AT),
    };
    blocks[index] = splice::overwrite(&blocks[index], at, &count)?;
    Image::from_bytes(blocks.as_flattened())
}

/// Lists the extensions anew in the block map, if there is one.
pub(super) fn relist(image: &mut Image) {
    if let [block_map::TAG, later @ ..] = &tags(image)[..] {
        *image = image.with_block(1, block_map::of(later));
    }
}

/// Brings up to date what lists or counts the extensions, if they are not those of `before`.
/// Returns a warning if that takes a new block map.
pub(super) fn follow(before: &Image, image: &mut Image) -> Option<String> {
    let (old, new) = (tags(before), tags(image));
    let goes_without =
        |image: &Image| basics::is_at_least(image.view(), 4) || image.blocks().len() <= 2;
    let needs_map = goes_without(before)
        && !goes_without(image)
        && new[0] != block_map::TAG
        && overriding_count(&image.blocks()[1]).is_none();
    if old == new && !needs_map {
        return None;
    }
    let sections = |tags: &[u8]| tags.iter().filter(|&&tag| tag == displayid::TAG).count();
    for index in
        (0..new.len()).filter(|&at| new[at] == displayid::TAG && sections(&old) != sections(&new))
    {
        let mut block = image.blocks()[index + 1];
        let further = displayid::further_sections(&new, index);
        if let Ok(patch) = displayid::FURTHER_SECTIONS.codec.encode(&further, View::whole(&block)) {
            patch.apply(&mut block);
        }
        if let Some(block) = splice::overwrite(&image.blocks()[index + 1], 0, &block) {
            *image = image.with_block(index + 1, block);
        }
    }
    if needs_map {
        let mut blocks = image.blocks().to_vec();
        blocks.insert(1, block_map::of(&[]));
        *image = counted(blocks)?;
    }
    relist(image);
    needs_map.then(|| {
        "EDID 1.3 needs a block map for more than one extension, so that is now extension 1; a host \
         that reads only 256 bytes sees none of the others"
            .into()
    })
}
