//! Plays transfers against a model of the chips, so that each byte lands at its own offset.

use std::collections::BTreeMap;

use super::transfer::Transfer;
use crate::edid::{self, BLOCK_LEN, HEADER, RESEMBLES};
use crate::formats::found::{Found, MAX_FOUND, ReadError};
use crate::formats::{blocks, memory};

/// What one byte of offset reaches; E-DDC's segment pointer chooses among such.
const SEGMENT_LEN: usize = 256;
/// A host reads less than this to see whether a display is there.
const MIN_LEN: usize = 32;
const CAPTURE_AGAIN: &str = "capture the whole read again, or read the chip itself";

/// Bytes by offset, each with its line.
type Seen = BTreeMap<usize, (u8, usize)>;

/// What was read from one chip, or written to it.
#[derive(Default)]
struct History {
    /// Earlier contents, which a later transfer contradicted.
    earlier: Vec<Seen>,
    seen: Seen,
    /// What has passed since the last transfer at offset 0.
    this_pass: Seen,
    /// What passed before the first transfer at offset 0, and so may be another display's; with
    /// how many contents were `earlier` then.
    prelude: Option<(Seen, usize)>,
}

impl History {
    fn record(&mut self, offset: usize, data: &[u8], line: usize) {
        let placed = || (offset..).zip(data.iter().map(|&byte| (byte, line)));
        if offset == 0 {
            self.this_pass.clear();
            self.prelude
                .get_or_insert_with(|| (std::mem::take(&mut self.seen), self.earlier.len()));
        }
        self.this_pass.extend(placed());
        let differs = |(at, (new, _))| self.seen.get(&at).is_some_and(|&(old, _)| old != new);
        if !placed().any(differs) {
            placed().for_each(|(at, byte)| _ = self.seen.entry(at).or_insert(byte));
        } else if self.earlier.len() <= MAX_FOUND {
            let old = std::mem::replace(&mut self.seen, self.this_pass.clone());
            self.earlier.extend(Some(old).filter(|old| old.len() >= MIN_LEN));
        }
    }

    fn into_edids(self) -> Vec<Found> {
        let (prelude, first) = self.prelude.unwrap_or_default();
        let mut found = Vec::new();
        for (nth, mut seen) in self.earlier.into_iter().chain([self.seen]).enumerate() {
            let note = if nth == first { add_prelude(&prelude, &mut seen) } else { None };
            for mut one in edids(&seen) {
                one.warnings.extend(note.clone());
                found.push(one);
            }
        }
        found
    }
}

/// Fills the gaps of `seen` from the prelude, unless they disagree. Returns what to say about it.
fn add_prelude(prelude: &Seen, seen: &mut Seen) -> Option<String> {
    let differs = |(at, (early, _)): &(&usize, &(u8, usize))| {
        seen.get(at).is_some_and(|(late, _)| late != early)
    };
    if let Some((_, (_, line))) = prelude.iter().find(differs) {
        return Some(format!(
            "the bytes at line {line} came before the base block and differ from later ones, so they are left out"
        ));
    }
    let only_early = prelude.range(BLOCK_LEN..).find(|(at, _)| !seen.contains_key(at));
    let note = only_early.map(|(_, (_, line))| {
        format!("the extension at line {line} came only before the base block; it is another display's if one was swapped in between")
    });
    prelude.iter().for_each(|(&at, &byte)| _ = seen.entry(at).or_insert(byte));
    note
}

#[derive(Default)]
struct Chip {
    pointer: usize,
    /// The pointer was set since the last read.
    was_set: bool,
    read: History,
    written: History,
}

impl Chip {
    fn write(&mut self, transfer: &Transfer, segment: usize, is_wide: bool) {
        let (offset, data) =
            transfer.data.split_at(transfer.data.len().min(1 + usize::from(is_wide)));
        let offset =
            offset.iter().fold(segment, |high, &low| high * SEGMENT_LEN + usize::from(low));
        if !data.is_empty() {
            self.written.record(offset, data, transfer.line);
        }
        (self.pointer, self.was_set) = (offset + data.len(), true);
    }

    fn read(&mut self, transfer: &Transfer) {
        for (index, part) in transfer.data.chunks(SEGMENT_LEN).enumerate() {
            // The pointer has wrapped round, or the capture missed its being set.
            if part.starts_with(&HEADER) && (index > 0 || !self.was_set) {
                self.pointer = 0;
            }
            self.read.record(self.pointer, part, transfer.line);
            self.pointer += part.len();
        }
        self.was_set = false;
    }
}

pub(super) fn replay(transfers: &[Transfer]) -> Vec<Found> {
    let transfers: Vec<&Transfer> =
        transfers.iter().filter(|one| !one.is_refused && !one.data.is_empty()).collect();
    let is_wide = has_wide_offsets(&transfers);
    let mut chips: BTreeMap<u8, Chip> = BTreeMap::new();
    let mut previous: Option<&Transfer> = None;
    for transfer in transfers {
        if let Some(chip) = transfer.chip().map(|address| chips.entry(address).or_default()) {
            if transfer.reads() {
                chip.read(transfer);
            } else {
                chip.write(transfer, segment(previous, transfer), is_wide);
            }
        }
        previous = Some(transfer);
    }
    let mut found = Vec::new();
    for (address, chip) in chips {
        for (history, verb) in [(chip.read, "read"), (chip.written, "written")] {
            for mut one in history.into_edids() {
                one.name(format!("0x{address:02X} {verb}"));
                found.push(one);
            }
        }
    }
    found
}

/// True if every read follows an offset of two bytes, as on a 24C32.
fn has_wide_offsets(transfers: &[&Transfer]) -> bool {
    let seeks = transfers.windows(2).filter(|pair| {
        pair[0].chip().is_some()
            && pair[0].chip() == pair[1].chip()
            && !pair[0].reads()
            && pair[1].reads()
    });
    let mut lens = seeks.map(|pair| pair[0].data.len()).peekable();
    lens.peek().is_some() && lens.all(|len| len == 2)
}

/// The segment pointer holds only for the transfer after it.
fn segment(previous: Option<&Transfer>, transfer: &Transfer) -> usize {
    let pointer = if transfer.has_eight_bits() { 0x60 } else { 0x30 };
    previous.filter(|one| one.address == Some(pointer)).map_or(0, |one| one.data[0].into())
}

/// The bytes from `start` on, up to the first that was not seen.
fn run_from(seen: &Seen, start: usize) -> Vec<u8> {
    let in_turn = seen.range(start..).zip(start..).take_while(|((at, _), next)| *at == next);
    in_turn.map(|((_, &(byte, _)), _)| byte).collect()
}

fn edids(seen: &Seen) -> Vec<Found> {
    let bytes = run_from(seen, 0);
    let line = seen.values().next().map(|&(_, line)| line);
    let later = seen.range(bytes.len()..).next().map(|(&at, _)| at);
    let starts_well = bytes.starts_with(&HEADER) || edid::resemblance(&bytes) >= RESEMBLES;
    if seen.len() < MIN_LEN {
        return Vec::new();
    } else if !starts_well && !blocks::is_extension(&run_from(seen, BLOCK_LEN)) {
        return Vec::from_iter(memory::carve(&bytes, line).into_iter().filter(Found::may_be_edid));
    }
    let declared = edid::declared_len(&bytes).unwrap_or(BLOCK_LEN);
    let ends_with_block = later.is_none() && bytes.len().is_multiple_of(BLOCK_LEN);
    if bytes.len() < declared && !ends_with_block {
        let last = later.unwrap_or(declared).min(declared) - 1;
        let message = format!("the transcript lacks bytes 0x{:02X}-0x{last:02X}", bytes.len());
        return vec![Found::new(Err(ReadError::new(line, message, CAPTURE_AGAIN)), line)];
    }
    let mut found = memory::carve(&bytes, line);
    if let Some(at) = later {
        let note = format!(
            "the bytes from offset 0x{at:02X} on are not part of the EDID and are left out"
        );
        found.iter_mut().for_each(|one| one.notes.push(note.clone()));
    }
    found
}
