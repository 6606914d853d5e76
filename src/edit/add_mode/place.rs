//! Where one more detailed timing goes.

use super::fresh;
use super::signal::Signal;
use crate::edid::base::descriptor::{SLOT_LEN, SLOTS, slot_start, slot_view};
use crate::edid::detailed::Detailed;
use crate::edid::explain::extension_name;
use crate::edid::layout::data_block::Rest;
use crate::edid::{Image, Timing, cta, displayid};
use crate::edit::order;
use crate::edit::rules::Rules;
use crate::edit::splice::{self, Block};
use crate::edit::told::Told;
use crate::keys::Value;

/// The extended tag of CTA-861's Video Format Preference block, in which these codes are timings.
const PREFERENCES: u8 = 0x0D;
const TIMING_CODES: std::ops::RangeInclusive<u8> = 129..=144;

pub(in crate::edit) struct Placed {
    pub image: Image,
    /// As it is stored.
    pub timing: Timing,
    /// For a person.
    pub place: String,
    /// What came with it.
    pub told: Told,
}

impl Signal {
    /// The image with this timing in a block that it has.
    pub(in crate::edit) fn place(&self, image: &Image, rules: Rules) -> Option<Placed> {
        (0..image.blocks().len()).find_map(|index| {
            let old = &image.blocks()[index];
            let block = match old[0] {
                _ if rules == Rules::Current
                    && old[0] != displayid::TAG
                    && renumbers(image, index) =>
                {
                    None
                }
                _ if index == 0 => self.in_base(old, rules),
                cta::TAG => self.in_cta(old),
                displayid::TAG if rules == Rules::First => {
                    self.in_displayid(&splice::sealed(*old), rules)
                }
                displayid::TAG => self.in_displayid(old, rules),
                _ => None,
            }?;
            let new = image.with_block(index, block);
            let is_new =
                |it: &Detailed<'_>| it.block == index && (index > 0 || is_added(image, &new, it));
            let added = new.detailed().into_iter().rfind(is_new)?;
            let place = match index {
                0 => format!(
                    "slot {} of the base block",
                    (added.view.start - slot_start(0)) / SLOT_LEN + 1
                ),
                _ => format!("{} extension {index}", extension_name(old)),
            };
            let timing = added.timing;
            Some(Placed { image: new, timing, place, told: Told::default() })
        })
    }

    /// The image with this timing in a new extension.
    pub(in crate::edit) fn place_in_new(&self, image: &Image, rules: Rules) -> Option<Placed> {
        fresh::extensions(image, rules).into_iter().find_map(|(empty, note)| {
            let block = match empty[0] {
                cta::TAG => self.in_cta(&empty),
                _ => self.in_displayid(&empty, rules),
            }?;
            let mut new = order::counted([image.blocks(), &[block]].concat())?;
            let mut told = Told { notes: note.into_iter().collect(), warnings: Vec::new() };
            match rules {
                Rules::Current => told.warnings.extend(order::follow(image, &mut new)),
                Rules::First => order::relist(&mut new),
            }
            let timing = new.detailed().last()?.timing;
            let place = format!("a new {} extension", extension_name(&block));
            Some(Placed { image: new, timing, place, told })
        })
    }

    fn in_base(&self, base: &Block, rules: Rules) -> Option<Block> {
        let slot = (0..SLOTS).find(|&slot| order::is_empty(slot_view(base, slot)))?;
        let new = splice::overwrite(base, slot_start(slot), &self.slot()?)?;
        match rules {
            Rules::First => Some(new),
            // The first timing is the preferred one, which an added mode is not.
            Rules::Current => Timing::read(slot_view(base, 0)).and(order::timings_first(&new)),
        }
    }

    fn in_cta(&self, block: &Block) -> Option<Block> {
        let timings = cta::slots(block).take_while(|&view| Timing::read(view).is_some()).count();
        let [slots_at, _] = splice::ends(block)?;
        let at = slots_at + SLOT_LEN * timings;
        let is_last = cta::slots(block).skip(timings).all(|view| Timing::read(view).is_none());
        splice::splice(block, at..at, &self.slot()?).filter(|_| is_last).map(splice::sealed)
    }

    fn in_displayid(&self, block: &Block, rules: Rules) -> Option<Block> {
        let blocks = displayid::data_blocks(block)?;
        let last = blocks.iter().rfind(|data| matches!(data.kind.rest, Rest::Timings { .. }));
        // A block may say of all its timings that they are compressed.
        let is_plain = |flag: Option<Value>| {
            rules == Rules::First || flag.and_then(|it| it.as_bool()) != Some(true)
        };
        if let Some(last) = last.filter(|last| is_plain(last.get("dsc_pass_through"))) {
            let item = self.item(last.kind, false)?;
            let whole = last.kind.least + last.items(item.len()).count() * item.len();
            return splice::replace(
                block,
                last,
                &[&last.bytes[..whole], &item, &last.bytes[whole..]].concat(),
            );
        }
        let (kind, [end, _]) = (displayid::timings_kind(block[1]), splice::ends(block)?);
        let data =
            fresh::data_block(&displayid::STANDARD, kind.name, &[], &self.item(kind, false)?)?;
        splice::splice(block, end..end, &data).map(splice::sealed)
    }
}

/// True if `new` has more timings like `one` than `old` has.
fn is_added(old: &Image, new: &Image, one: &Detailed<'_>) -> bool {
    let count =
        |image: &Image| image.timings().iter().filter(|&&timing| timing == one.timing).count();
    count(new) > count(old)
}

/// True if one more timing in block `index` would change what CTA-861 calls native or preferred,
/// which it does by counting timings from the first.
fn renumbers(image: &Image, index: usize) -> bool {
    let timings = order::counted_timings(image);
    let blocks = image.data_blocks();
    let lists = blocks
        .iter()
        .filter(|data| data.bytes[0] >> 5 == 7 && data.bytes.get(1) == Some(&PREFERENCES));
    let codes = lists.flat_map(|data| &data.bytes[2..]).filter(|code| TIMING_CODES.contains(code));
    let preferred = codes.map(|code| usize::from(code - TIMING_CODES.start()) + 1);
    let counted = preferred.fold(order::native_count(image), usize::max);
    let before = timings.iter().filter(|timing| timing.block <= index).count();
    before < counted.min(timings.len())
}
