//! Plays transfers against a model of the chips, so that each byte lands at its own offset.

use std::collections::BTreeMap;

use super::history::{Content, End, History, MIN_LEN, Seen};
use super::transfer::Transfer;
use crate::edid::{self, BLOCK_LEN, HEADER, RESEMBLES};
use crate::formats::found::{Found, MAX_FOUND, ReadError};
use crate::formats::{blocks, memory};

/// What one byte of offset reaches; E-DDC's segment pointer chooses among such.
const SEGMENT_LEN: usize = 256;
const CAPTURE_AGAIN: &str = "capture the whole read again, or read the chip itself";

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
            self.read.end_if_changed(offset, data, transfer.line);
            self.written.record_write(offset, data, transfer.line);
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
            found.extend(offer(&history.into_contents(), &format!("0x{address:02X} {verb}")));
        }
    }
    found
}

/// The EDIDs of each content, with all that casts doubt on them.
fn offer(contents: &[Content], label: &str) -> Vec<Found> {
    let (mut offered, mut left_out) = (Vec::new(), None);
    for (nth, content) in contents.iter().enumerate() {
        let found = edids(&content.seen);
        // An extension that a later read of the whole replaces is no EDID of its own.
        let is_prelude = nth == 0
            && content.end == End::Contradicted
            && content.seen.range(HEADER.len()..BLOCK_LEN).count() < MIN_LEN;
        if !found.is_empty() && !is_prelude {
            offered.push((content, found));
        } else if content.end == End::Contradicted || content.differs_at.is_some() {
            let line = content.seen.values().next().map(|byte| byte.line);
            left_out = left_out.or(content.differs_at).or(line);
        }
        if offered.len() > MAX_FOUND {
            break;
        }
    }
    let left_out = left_out.map(|line| {
        format!("the bytes at line {line} differ from others at their offset, and are left out")
    });
    let (count, mut all) = (offered.len(), Vec::new());
    for (nth, (content, found)) in offered.into_iter().enumerate() {
        for mut one in found {
            one.warnings.extend(content.doubts.iter().chain(&left_out).cloned());
            if let (End::Rewritten { line }, true) = (content.end, nth + 1 == count) {
                one.warnings.push(format!("the write at line {line} came after this was read"));
            }
            let since = content.differs_at.or(one.line).filter(|_| count > 1);
            one.name(since.map_or(label.into(), |line| format!("{label} as of line {line}")));
            all.push(one);
        }
    }
    all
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
    in_turn.map(|((_, byte), _)| byte.value).collect()
}

fn edids(seen: &Seen) -> Vec<Found> {
    let bytes = run_from(seen, 0);
    let line = seen.values().next().map(|byte| byte.line);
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
