//! Transcripts of an I2C bus, in which words, addresses and offsets stand between the bytes.
//!
//! [`log`] and [`export`] turn the text into transfers, and [`replay`] turns those into memories.

mod export;
mod history;
mod log;
mod replay;
mod transfer;
mod unknown;

use super::found::{Claim, Found, MAX_FOUND};
use crate::text;

fn lower(lines: &[&str]) -> Vec<String> {
    lines.iter().map(|line| line.to_ascii_lowercase()).collect()
}

/// Also tells whether a chip is sent an offset, which makes the text a transcript beyond doubt.
pub(super) fn read(lines: &[&str]) -> (Claim, bool) {
    let lines = lower(lines);
    let buses = export::read(&lines).unwrap_or_else(|| log::read(&lines));
    let has_offsets = buses
        .values()
        .flat_map(|transcript| &transcript.transfers)
        .any(|one| one.address.and(one.chip()).is_some() && !one.reads() && !one.data.is_empty());
    let replayed =
        buses.iter().map(|(bus, transcript)| (bus, replay::replay(&transcript.transfers)));
    let replayed =
        Vec::from_iter(replayed.filter(|(_, found)| !found.is_empty()).take(MAX_FOUND + 1));
    let (mut claim, are_several) = (Claim::default(), replayed.len() > 1);
    for (bus, mut found) in replayed {
        if are_several {
            found.iter_mut().for_each(|one| one.name(text::excerpt(bus)));
        }
        claim.found.extend(found);
    }
    claim.lines.extend(buses.values().flat_map(|transcript| &transcript.lines));
    (claim, has_offsets)
}

/// For a text in which nothing else has found an EDID.
pub(super) fn read_unknown(lines: &[&str]) -> Vec<Found> {
    unknown::read(&lower(lines))
}
