//! Mending a damaged image from the donors, or saying why that cannot be done.
//!
//! First comes what this machine knows of its own cut writes. Then each damaged block is weighed
//! against the nearest donors, with its stored checksum as the evidence. A block that has lost
//! that too is taken only from a donor that has every byte which is left.

mod block;
mod history;
mod judge;
mod mosaic;
mod odds;
mod told;
mod torn;
mod weigh;
mod witnesses;

use std::path::Path;

use block::{Donors, Mend};
pub(crate) use block::{is_sound, is_sound_block};
pub(crate) use told::Verdict;

use super::find::Rows;
use super::index::{Error, Index};
use super::ruler::runs;
use super::unit::Block;
use crate::backup;
use crate::edid::{self, BLOCK_LEN, HEADER, Image};

const NEAREST: Rows = Rows { most: 5, each_unit: true };

/// `memory` is a chip or a dump with all its blocks, since the count of them may be damaged too.
pub(crate) fn mend(memory: &Image, state_dir: Option<&Path>) -> Result<Verdict, Error> {
    let writes = state_dir.map(backup::unfinished).unwrap_or_default();
    if let Some(verdict) = history::cut_write(memory, &writes) {
        return Ok(verdict);
    }
    let index = Index::open(state_dir)?;
    index.steadily(|| {
        let mut blocks = memory.blocks().to_vec();
        blocks[0][..HEADER.len()].copy_from_slice(&HEADER);
        let donors = index.near(&blocks[0])?;
        let (mut mends, mut warnings, mut at) = (Vec::new(), Vec::new(), 0);
        while Some(at * BLOCK_LEN) < edid::declared_len(blocks.as_flattened()) {
            // A missing block is as lost as an erased one.
            blocks.resize(blocks.len().max(at + 1), [0xFF; BLOCK_LEN]);
            match mend_last(&blocks[..=at], &donors) {
                Ok(None) => warnings.extend(torn::stranger(&blocks[..=at], &donors)),
                Ok(Some(mend)) => {
                    blocks[at] = mend.block;
                    mends.extend(mend.donors.into_iter().map(|id| (at, id)));
                    warnings.extend(mend.warnings);
                }
                Err(why) => {
                    let shown = Image::from_memory(memory.as_bytes());
                    let nearest =
                        index.nearest_of(donors, shown.as_ref().unwrap_or(memory), NEAREST)?;
                    return Ok(told::refusal(at, &why, history::hint(memory, &writes), nearest));
                }
            }
            at += 1;
        }
        let image = Image::from_memory(blocks.as_flattened()).unwrap_or_else(|| memory.clone());
        if memory.as_bytes().starts_with(image.as_bytes()) {
            return Ok(Verdict::Sound { warnings });
        }
        warnings.extend(history::hint(memory, &writes));
        let donors = mends.into_iter().map(|(at, id)| Ok((at, index.donor(id)?)));
        Ok(told::mended(memory, image, &donors.collect::<Result<Vec<_>, Error>>()?, warnings))
    })
}

/// What this machine's unfinished writes say of `memory`, if one of them may have left it.
pub(crate) fn cut_write(memory: &Image, state_dir: &Path) -> Option<Verdict> {
    let writes = backup::unfinished(state_dir);
    history::cut_write(memory, &writes).or_else(|| {
        let help = format!("{}. If not, use --repair-from-donors", history::hint(memory, &writes)?);
        Some(Verdict::Refused { why: "a part of it is lost".into(), help, nearest: Vec::new() })
    })
}

/// Mends the last of `blocks`, if it needs that; the others are sound.
fn mend_last(blocks: &[Block], donors: Donors<'_>) -> Result<Option<Mend>, String> {
    let (at, found) = (blocks.len() - 1, &blocks[blocks.len() - 1]);
    if is_sound_block(found, at) {
        return judge::right_by_chance(blocks, donors);
    } else if let Some(lost) = runs(found).pop().filter(|run| run.end == BLOCK_LEN) {
        let ended = torn::lost_end(blocks, lost.start, donors);
        // An extension ends in zeros anyway, and one checksum in 256 is zero.
        if ended.is_ok() || at == 0 || lost.start == 0 || found[lost.start] == 0xFF {
            return ended.map(Some);
        }
    }
    let written_over = if at == 0 { torn::written_over(found, donors) } else { None };
    written_over.unwrap_or_else(|| judge::damaged(blocks, donors)).map(Some)
}
