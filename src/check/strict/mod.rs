//! What the standards require of a new panel. Each breach is an error that names the key to change.
//!
//! Where a standard leaves room, these rules draw the line where edid-decode of March 2022 does;
//! `tests/suite/oracle.rs` compares the two.

mod audio;
mod base;
mod block_map;
mod cta;
mod descriptors;
mod displayid;
mod hdmi;
mod ranges;
mod reading;
mod sizes;
mod timings;
mod video;

use super::findings::{Depth, Findings};
use super::survey::survey;
use crate::edid::{Finding, Image, Severity, uniform};

/// Every finding of any kind, errors first. `this_year` bounds the date of manufacture.
pub(crate) fn findings(image: &Image, this_year: i64) -> Vec<Finding> {
    let mut found = survey(image, Depth::Full);
    if uniform(image.base()).is_some() {
        return found.into_sorted();
    }
    let mut required = Findings::new(Depth::Full);
    base::check(image, this_year, &mut required);
    for check in [
        descriptors::check,
        timings::check,
        ranges::check,
        sizes::check,
        block_map::check,
        cta::check,
        displayid::check,
    ] {
        check(image, &mut required);
    }
    // An error says all that the warning with its code would.
    let is_restated = |code| required.noted.iter().any(|noted| noted.finding.code == code);
    found.noted.retain(|noted| {
        noted.finding.severity == Severity::Error || !is_restated(noted.finding.code)
    });
    found.noted.extend(required.noted);
    found.into_sorted()
}
