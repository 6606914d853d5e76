//! The station's side of a plant: its `[plant]` table, and when units have to wait for the server.

use std::ops::RangeInclusive;
use std::path::Path;

use super::keys::{named, optional, required, word};
use crate::keys::Reader;
use crate::ledger::plant::{Address, Link, Terms};

/// A lease is at most this long by default, and at most this share of the range, so that one
/// station cannot starve the others.
const USUAL_LEASE: u32 = 1000;
const LEASES_TO_A_RANGE: u32 = 50;

/// How the station stands with its plant, when all is not well.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outage {
    /// Units are made from the lease.
    Continuing,
    /// No unit starts until this has passed.
    Waiting(String),
}

impl Outage {
    pub fn sentence(&self) -> String {
        match self {
            Self::Continuing => {
                "OFFLINE: the plant's server is away. Work goes on, and the records will follow."
                    .into()
            }
            Self::Waiting(why) => format!("STOP: {why}. The station goes on by itself."),
        }
    }

    /// `has_serial` is false once the lease is spent.
    pub(super) fn of(link: &Link, has_serial: bool) -> Option<Self> {
        let trouble = link.trouble()?;
        Some(match (link.terms.continues && !trouble.is_lasting, has_serial) {
            (true, true) => Self::Continuing,
            (true, false) => {
                Self::Waiting(format!("the leased serial numbers are used up, and {trouble}"))
            }
            (false, _) => Self::Waiting(trouble.to_string()),
        })
    }
}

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
