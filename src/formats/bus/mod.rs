//! Transcripts of an I2C bus, in which words, addresses and offsets stand between the bytes.
//!
//! [`log`] and [`export`] turn the text into transfers, and [`replay`] turns those into memories.

mod export;
mod log;
mod replay;
mod transfer;
mod unknown;

use super::found::{Claim, Found};

fn lower(lines: &[&str]) -> Vec<String> {
    lines.iter().map(|line| line.to_ascii_lowercase()).collect()
}

/// Also tells whether a chip is sent an offset, which makes the text a transcript beyond doubt.
pub(super) fn read(lines: &[&str]) -> (Claim, bool) {
    let lines = lower(lines);
    let transcript = export::read(&lines).unwrap_or_else(|| log::read(&lines));
    let has_offsets = transcript
        .transfers
        .iter()
        .any(|one| one.address.and(one.chip()).is_some() && !one.reads() && !one.data.is_empty());
    (Claim { found: replay::replay(&transcript.transfers), lines: transcript.lines }, has_offsets)
}

/// For a text in which nothing else has found an EDID.
pub(super) fn read_unknown(lines: &[&str]) -> Vec<Found> {
    unknown::read(&lower(lines))
}
