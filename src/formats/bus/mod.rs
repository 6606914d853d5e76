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

pub(super) fn read(lines: &[&str]) -> Claim {
    let lines = lower(lines);
    let transcript = export::read(&lines).unwrap_or_else(|| log::read(&lines));
    Claim { found: replay::replay(&transcript.transfers), lines: transcript.lines }
}

/// For a text in which nothing else has found an EDID.
pub(super) fn read_unknown(lines: &[&str]) -> Vec<Found> {
    unknown::read(&lower(lines))
}
