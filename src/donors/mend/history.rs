//! Chips that a write of this machine's left half done. Its backups say more than any donor.

use std::path::PathBuf;

use super::block::is_sound;
use super::told::{self, Verdict};
use crate::backup::Backup;
use crate::donors::unit;
use crate::edid::block::CHECKSUM_AT;
use crate::edid::{self, BLOCK_LEN, Image};

/// So many odd bytes in one page are a power cut's, and not another unit's serial.
const GARBLED: usize = 16;
/// Fewer bytes that are not the new image's may be damage to a panel that has that image.
const MIN_UNWRITTEN: usize = 4;

type Write = (PathBuf, Backup);

/// True if `memory` can be what the write left, and shows that it began.
fn began(write: &Backup, memory: &[u8]) -> bool {
    let (old, new) = (&write.bytes, &write.replaced_by);
    let changed = || (0..memory.len().min(old.len())).filter(|&at| memory[at] != old[at]);
    let odd: Vec<usize> = changed().filter(|&at| new.get(at) != Some(&memory[at])).collect();
    // A cut leaves its page erased or garbled.
    let is_torn_page = odd.iter().all(|&at| memory[at] == 0xFF)
        || odd.len() >= GARBLED && edid::uniform(old).is_none();
    let has_begun = changed().count() > odd.len() || odd.len() >= GARBLED;
    write.was_torn_into(memory) && is_torn_page && has_begun
}

/// True if it also shows that the write did not end. An erased page does not, unless the chip was
/// blank: any panel with the new image may lose one.
fn left(write: &Backup, memory: &[u8]) -> bool {
    let (old, new) = (&write.bytes, &write.replaced_by);
    let mut unwritten = (0..memory.len().min(new.len())).filter(|&at| memory[at] != new[at]);
    let has_not_ended = match edid::uniform(old) {
        Some(_) => unwritten.count() >= MIN_UNWRITTEN,
        None => unwritten.any(|at| old.get(at) == Some(&memory[at]) && memory[at] != 0xFF),
    };
    has_not_ended && began(write, memory)
}

/// The first writes of the chains that can have ended in `memory`.
fn first_writes<'a>(writes: &'a [Write], memory: &[u8]) -> Vec<&'a Write> {
    let (mut firsts, mut chips) = (Vec::new(), vec![(memory, None)]);
    // Newest first, so that each write is asked about all that came after it.
    for write in writes.iter().rev() {
        let made: Vec<usize> = (0..chips.len()).filter(|&at| left(&write.1, chips[at].0)).collect();
        if !made.is_empty() {
            let later: Vec<&PathBuf> = made.iter().filter_map(|&at| chips[at].1).collect();
            firsts.retain(|first: &&Write| !later.contains(&&first.0));
            firsts.push(write);
            chips.push((&write.1.bytes, Some(&write.0)));
        }
    }
    firsts
}

fn advice<'a>(writes: impl Iterator<Item = &'a Write>) -> Option<String> {
    let names: Vec<String> = writes.map(|(name, _)| name.display().to_string()).collect();
    let advice = "if it is that very panel, `edidforge restore` puts a backup back";
    (!names.is_empty()).then(|| format!("{advice}: {}", names.join(" or ")))
}

/// For a chip that a write may have left when it had all but ended, or that has lost a page since.
pub(super) fn hint(memory: &Image, writes: &[Write]) -> Option<String> {
    let fits = |(_, write): &&Write| {
        Image::intact_in(&write.bytes).is_some() && began(write, memory.as_bytes())
    };
    let advice = advice(writes.iter().filter(fits))?;
    Some(format!("a write that was cut short here may have left it; {advice}"))
}

/// `None` if no unfinished write explains `memory`, or if the chip was damaged before it.
pub(super) fn cut_write(memory: &Image, writes: &[Write]) -> Option<Verdict> {
    let firsts = first_writes(writes, memory.as_bytes());
    let (name, first) = firsts.first()?;
    let refusal = |why: &str| Verdict::Refused {
        why: format!("it looks like a chip whose write was cut short here, {why}"),
        help: advice(firsts.iter().copied()).unwrap_or_default(),
        nearest: Vec::new(),
    };
    let sound = |bytes: &[u8]| Image::from_memory(bytes).filter(is_sound);
    if firsts.iter().all(|(_, write)| sound(&write.bytes).is_none()) {
        // There is no original to give back, and one of the donors may be the twin.
        let is_plain = |(_, write): &&Write| {
            edid::uniform(&write.bytes).is_some() && write.replaced_by == first.replaced_by
        };
        let image = sound(&first.replaced_by).filter(|_| firsts.iter().all(is_plain))?;
        let lost =
            image.as_bytes().iter().zip(memory.as_bytes()).take_while(|(a, b)| a == b).count();
        let is_enough = lost >= GARBLED
            && unit::is_told_before(image.base(), lost)
            && left(first, memory.as_bytes());
        let evidence =
            format!("the image that was being written to a blank chip, by {}", name.display());
        return is_enough.then(|| told::from_backup(memory, image, evidence));
    }
    let is_alone = firsts.iter().all(|(_, write)| sound(&write.bytes) == sound(&first.bytes));
    let Some(original) = sound(&first.bytes).filter(|_| is_alone) else {
        return Some(refusal("and more than one backup fits it"));
    };
    if memory.as_bytes().starts_with(original.as_bytes()) {
        return None;
    }
    // Once a changed block has its new checksum, the chip is as much the new image as the old.
    let is_old = |at: usize| memory.as_bytes().get(at) == original.as_bytes().get(at);
    let is_confirmed = (CHECKSUM_AT..original.as_bytes().len()).step_by(BLOCK_LEN).all(is_old);
    Some(if is_confirmed {
        told::from_backup(
            memory,
            original,
            format!("what the chip held before a cut write, by {}", name.display()),
        )
    } else {
        refusal("after its old checksum was gone")
    })
}
