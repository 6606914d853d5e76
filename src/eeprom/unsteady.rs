//! Reads that never agree in a few bytes, as when a panel keeps a counter behind its EDID.

use super::chip::{BANK_LEN, Chip};
use crate::bus::{Error, ErrorKind};
use crate::edid::{self, BLOCK_LEN, RESEMBLES};

const STOP_IT: &str =
    "stop what changes that byte: power the EDID chip alone, with the panel's logic off";

/// A counter is no longer than this, even where a small chip shows it twice.
const MAX_UNSTEADY: usize = 16;

/// A read from which a later one differs in no more than a counter.
pub(super) fn nearly_agreed(reads: &[Vec<u8>]) -> Option<&[u8]> {
    let is_near =
        |a: &[u8], b: &[u8]| a.iter().zip(b).filter(|(a, b)| a != b).count() <= MAX_UNSTEADY;
    let recurs =
        |&index: &usize| reads[index + 1..].iter().any(|later| is_near(&reads[index], later));
    (0..reads.len()).find(recurs).map(|index| &reads[index][..])
}

/// The error for `reads` of a whole `chip` that differ only behind an EDID.
pub(super) fn behind_the_edid(reads: &[Vec<u8>], chip: Chip) -> Option<Error> {
    let (first, others) = reads.split_first()?;
    let at = (0..first.len()).find(|&at| others.iter().any(|read| read[at] != first[at]))?;
    let steady = &first[..at];
    let len = edid::declared_len(steady)
        .filter(|&len| len <= at && edid::resemblance(steady) >= RESEMBLES)?;
    Some(changing_at(at, len, chip))
}

/// The same behind a first block that is blank or torn, where no more than a counter differs.
pub(super) fn behind_the_first_block(reads: &[Vec<u8>], chip: Chip) -> Option<Error> {
    let (first, others) = reads.split_first()?;
    let unsteady: Vec<usize> =
        (0..first.len()).filter(|&at| others.iter().any(|read| read[at] != first[at])).collect();
    let at = *unsteady.first().filter(|&&at| at >= BLOCK_LEN && unsteady.len() <= MAX_UNSTEADY)?;
    Some(changing_at(at, BLOCK_LEN, chip))
}

/// True if `bytes` come round after `period`, but for a few that differ every time round.
pub(super) fn comes_round(bytes: &[u8], period: usize) -> bool {
    let turns = bytes.len() / period - 1;
    let changes = |at: usize| {
        (0..turns)
            .filter(|turn| bytes[at + turn * period] != bytes[at + (turn + 1) * period])
            .count()
    };
    let unsteady: Vec<usize> = (0..period).map(changes).filter(|&count| count > 0).collect();
    unsteady.len() <= MAX_UNSTEADY * (period / BANK_LEN)
        && unsteady.iter().all(|&count| count == turns)
}

/// The first `len` bytes are the ones that matter.
fn changing_at(at: usize, len: usize, chip: Chip) -> Error {
    let stops_short = |smaller: &&Chip| {
        (len..=at).contains(&smaller.size())
            && smaller.has_two_byte_offsets() == chip.has_two_byte_offsets()
            && smaller.writes_when_high == chip.writes_when_high
    };
    let help = match Chip::ALL.iter().rfind(stops_short) {
        Some(smaller) => format!(
            "give --chip {smaller}, which reads, backs up and writes only the first {} bytes. \
             For a longer image or backup, {STOP_IT}",
            smaller.size()
        ),
        None => format!("no smaller --chip holds the EDID and ends before it, so {STOP_IT}"),
    };
    let message = format!(
        "the EDID reads the same each time, but the byte at 0x{at:02X} behind it keeps changing"
    );
    let mut error = Error::new(ErrorKind::Unstable, message, help);
    error.keeps_changing = true;
    error
}
