//! The job's `[plant]` table.

use std::ops::RangeInclusive;
use std::path::Path;

use super::keys::{named, optional, required, word};
use crate::keys::Reader;
use crate::plant::{Address, Terms};

/// A lease is at most this long by default, and at most this share of the range, so that one
/// station cannot starve the others.
const USUAL_LEASE: u32 = 1000;
const LEASES_TO_A_RANGE: u32 = 50;

/// `serials` is the counter's range, if the job draws from one.
pub(super) fn read(
    reader: &mut Reader,
    folder: &Path,
    station: &str,
    is_audit: bool,
    serials: Option<&RangeInclusive<u32>>,
) -> Option<Terms> {
    reader.settings.get("plant")?;
    let url = required(reader, "plant.url", word);
    let continues =
        named(reader, "plant.offline", &[("stop", false), ("continue", true)]).unwrap_or(false);
    let size = optional(reader, "plant.lease", |value| {
        u32::try_from(value.as_int()?).ok().filter(|size| (1..=1_000_000).contains(size))
    });
    let address = Address::parse(&url?, folder)
        .map_err(|error| reader.error(&reader.origin("plant.url"), error.to_string(), error.help))
        .ok()?;
    let leased = |range: &RangeInclusive<u32>| {
        let share = range.end().saturating_sub(*range.start()) / LEASES_TO_A_RANGE + 1;
        (range.clone(), size.unwrap_or(share.min(USUAL_LEASE)))
    };
    // An audit without the plant would fail every other station's units.
    Some(Terms {
        address,
        station: station.into(),
        continues: continues && !is_audit,
        serials: serials.filter(|_| !is_audit).map(leased),
    })
}
