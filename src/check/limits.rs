//! Modes outside the range limits, of the base block or of DisplayID.

use std::fmt;

use super::findings::{Depth, Findings, ModeId, Subject};
use super::signal::{self, Signal};
use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::base::descriptor::RANGE_LIMITS;
use crate::edid::layout::bits::{Bits, View};
use crate::edid::modes::pair;

/// E-EDID 1.4, 3.10.3.3: two flags for the vertical rates, then two for the horizontal.
pub(super) const PLUS_255: Bits = &[(4, 0, 4)];
/// Makers often state a line rate or clock that is some way short of their own fastest mode's.
const SLOPPY: f64 = 1.1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Refresh,
    LineRate,
    Clock,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Limit {
    pub quantity: Quantity,
    pub low: f64,
    /// Zero if it is not stated.
    pub high: f64,
}

impl Limit {
    pub fn measure(&self, signal: &Signal) -> f64 {
        match self.quantity {
            Quantity::Refresh => signal.mode.refresh_hz,
            Quantity::LineRate => signal.line_khz,
            Quantity::Clock => signal.clock_mhz,
        }
    }

    /// Limits are whole numbers, so less than one short is within.
    pub fn is_undercut_by(&self, signal: &Signal) -> bool {
        self.measure(signal) > 0.0 && self.measure(signal) <= self.low - 1.0
    }

    pub fn is_exceeded_by(&self, signal: &Signal, slack: f64) -> bool {
        self.high > 0.0 && self.measure(signal) >= self.high + slack
    }

    fn against(&self, signal: &Signal) -> String {
        let needed = self.measure(signal);
        match self.quantity {
            Quantity::Refresh => format!("they give {self}"),
            Quantity::LineRate => format!("its line rate is {needed:.1} kHz, not {self}"),
            Quantity::Clock => format!("its clock is {needed:.2} MHz, above {} MHz", self.high),
        }
    }

    /// Past what the panel is said to bear, by more than a maker's carelessness explains.
    fn is_overclocked_by(&self, signal: &Signal) -> bool {
        self.is_exceeded_by(signal, 1.0)
            && (self.quantity == Quantity::Refresh || self.measure(signal) > self.high * SLOPPY)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = ["Hz", "kHz", "MHz"][self.quantity as usize];
        write!(f, "{} to {} {unit}", self.low, self.high)
    }
}

/// A range limits descriptor's three limits, as the image's version of EDID reads them.
pub(super) fn of_descriptor(image: &Image, view: View<'_>) -> [Limit; 3] {
    let has_flags = basics::is_at_least(image.view(), 4);
    let rates = |quantity, index: usize| {
        let [low, high] = pair(RANGE_LIMITS[index].read(view)).unwrap_or_default();
        let flags = view.get(PLUS_255) >> (2 * index);
        // The lowest rate's flag counts only together with the highest's.
        let ignored = if has_flags && flags & 2 != 0 { 0 } else { flags };
        let less = |bit: u32| f64::from(ignored >> bit & 1) * 255.0;
        Limit { quantity, low: low - less(0), high: high - less(1) }
    };
    let high = RANGE_LIMITS[2].read(view).and_then(|mhz| mhz.as_float()).unwrap_or_default();
    let clock = Limit { quantity: Quantity::Clock, low: 0.0, high };
    [rates(Quantity::Refresh, 0), rates(Quantity::LineRate, 1), clock]
}

fn stated(image: &Image) -> Vec<Limit> {
    let mut limits: Vec<Limit> =
        image.range_limits().flat_map(|view| of_descriptor(image, view)).collect();
    for block in image.data_blocks().iter().filter(|block| block.kind.name == "range-limits") {
        let [low, high] = pair(block.get("vertical_hz")).unwrap_or_default();
        limits.push(Limit { quantity: Quantity::Refresh, low, high });
        let [_, high] = pair(block.get("pixel_clock_mhz")).unwrap_or_default();
        limits.push(Limit { quantity: Quantity::Clock, low: 0.0, high });
    }
    limits.retain(|limit| limit.high > 0.0);
    limits
}

pub(super) fn check(image: &Image, detailed: &[Signal], found: &mut Findings) {
    flags(image, found);
    let limits = stated(image);
    if limits.is_empty() {
        return;
    }
    // A named mode outside the limits is never more than a remark.
    let named = if found.depth == Depth::Full { signal::named(image) } else { Vec::new() };
    for signal in detailed.iter().chain(&named).filter(|signal| signal.mode.refresh_hz > 0.0) {
        outside(signal, &limits, found);
    }
}

fn flags(image: &Image, found: &mut Findings) {
    if basics::is_at_least(image.view(), 4) {
        return;
    }
    for view in image.range_limits().filter(|view| view.get(PLUS_255) != 0) {
        let [vertical, horizontal, _] = of_descriptor(image, view);
        let message = format!(
            "range limits past 255 need EDID 1.4; in 1.3 and earlier Linux ignores their +255 flags, and reads {vertical} and {horizontal}"
        );
        found.warn("range-flags", message);
    }
}

fn outside(signal: &Signal, limits: &[Limit], found: &mut Findings) {
    let (mut passed, mut bits) = (Vec::new(), 0);
    for limit in limits {
        let (under, over) = (limit.is_undercut_by(signal), limit.is_exceeded_by(signal, 1.0));
        bits |= (u8::from(under) | u8::from(over) << 1) << (2 * limit.quantity as u8);
        if (under || over) && !passed.contains(limit) {
            passed.push(*limit);
        }
    }
    if passed.is_empty() {
        return;
    }
    let is_overclocked =
        signal.mode.timing.is_some() && passed.iter().any(|limit| limit.is_overclocked_by(signal));
    let passed: Vec<String> = passed.iter().map(|limit| limit.against(signal)).collect();
    let message = format!("{} is outside the range limits: {}", signal.mode, passed.join(", and "));
    let tell = if is_overclocked { Findings::warn_of } else { Findings::remark };
    tell(found, Subject::Outside(ModeId::of(&signal.mode), bits), "outside-limits", message);
}
