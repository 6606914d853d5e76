//! The table of the facts that an image holds more than once, and their places.
//!
//! What refers to other parts by their position is in `vics.rs` and `order.rs`.

use super::places::Home::{Base, Block, Cta, Descriptor, FirstTiming, LaterTimings};
use super::places::{Home, Place, Role};

/// How the other places follow one that changes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// All do that state anything. A stale identity would give the old one away.
    Identity,
    /// All do that state anything, and a picture of another shape keeps its shape.
    Size,
    /// Each end does where it agreed, and no range is left outside the limits.
    Range,
    /// Those do that agreed, to within this much. The rest never held the same thing.
    WhereAgreed(f64),
}

pub(super) struct Fact {
    /// For a person.
    pub name: &'static str,
    pub rule: Rule,
    /// `check` warns where a data block says otherwise than the base block.
    pub is_checked: bool,
    /// Of several that change at once, the first leads.
    pub places: &'static [Place],
}

const fn at(home: Home, key: &'static str) -> Place {
    Place { home, key, role: Role::Peer, unit: 1.0 }
}

const fn only(role: Role, home: Home, key: &'static str) -> Place {
    Place { role, ..at(home, key) }
}

const PRODUCT: Home = Block(&["product-1", "product"]);
const PARAMETERS: Home = Block(&["display-parameters-1", "display-parameters"]);

macro_rules! fact {
    ($name:literal, $rule:expr, $($place:expr),+) => {
        Fact { name: $name, rule: $rule, is_checked: false, places: &[$($place),+] }
    };
    (checked $($rest:tt)+) => {
        Fact { is_checked: true, ..fact!($($rest)+) }
    };
}

pub(super) const NATIVE_TIMINGS: Place = at(Cta, "native_timings");
pub(super) const OUI: Place = only(Role::Follows, PRODUCT, "oui");

#[rustfmt::skip]
pub(super) const SIZE: Fact = fact!(checked "size", Rule::Size,
    at(FirstTiming, "size_mm"), at(PARAMETERS, "size_mm"), at(PARAMETERS, "large_size_mm"),
    Place { unit: 10.0, ..at(Base, "display.size_cm") }, only(Role::Follows, LaterTimings, "size_mm"));

/// What tells one unit of a product from the next.
#[rustfmt::skip]
pub(super) const OF_THE_UNIT: &[Fact] = &[
    fact!(checked "serial number", Rule::Identity, at(Base, "product.serial"), at(PRODUCT, "serial")),
    fact!("week", Rule::Identity, at(Base, "product.week"), at(PRODUCT, "week")),
    fact!("year", Rule::Identity, at(Base, "product.year"), at(PRODUCT, "year")),
];

#[rustfmt::skip]
pub(super) const OF_THE_PRODUCT: &[Fact] = &[
    fact!(checked "maker", Rule::Identity, at(Base, "product.manufacturer"), at(PRODUCT, "manufacturer"), OUI),
    fact!(checked "product code", Rule::Identity, at(Base, "product.code"), at(PRODUCT, "code")),
    fact!("name", Rule::Identity, at(Descriptor("name"), "name"), at(PRODUCT, "name")),
];

/// The base block has 10 bits for a coordinate, and DisplayID 12.
const COLOUR: Rule = Rule::WhereAgreed(0.002);
const SAME: Rule = Rule::WhereAgreed(0.0);

#[rustfmt::skip]
const OF_THE_PICTURE: &[Fact] = &[
    SIZE,
    fact!(checked "variable refresh range", Rule::Range,
        only(Role::Bounds, Descriptor("range-limits"), "vertical_hz"), only(Role::Bounds, Block(&["range-limits"]), "vertical_hz"),
        at(Block(&["adaptive-sync"]), "vertical_hz"), at(Block(&["amd"]), "vertical_hz"), at(Block(&["hdmi-forum", "hdmi-sink"]), "vertical_hz")),
    fact!("native resolution", SAME, only(Role::Leads, FirstTiming, "active"), only(Role::Follows, PARAMETERS, "native_pixels")),
    fact!("gamma", SAME, at(Base, "display.gamma"), at(PARAMETERS, "gamma")),
    fact!("colour depth", SAME, at(Base, "display.bits_per_color"), at(PARAMETERS, "bits_per_color"),
        only(Role::Follows, PARAMETERS, "overall_bits_per_color")),
    fact!("red", COLOUR, at(Base, "color.red"), at(PARAMETERS, "red")),
    fact!("green", COLOUR, at(Base, "color.green"), at(PARAMETERS, "green")),
    fact!("blue", COLOUR, at(Base, "color.blue"), at(PARAMETERS, "blue")),
    fact!("white point", COLOUR, at(Base, "color.white"), at(PARAMETERS, "white")),
    // Every CTA-861 extension repeats these.
    fact!("underscan flag", SAME, at(Cta, "underscan")),
    fact!("audio flag", SAME, at(Cta, "basic_audio")),
    fact!("YCbCr 4:4:4 flag", SAME, at(Cta, "ycbcr444")),
    fact!("YCbCr 4:2:2 flag", SAME, at(Cta, "ycbcr422")),
    fact!("count of native timings", SAME, NATIVE_TIMINGS),
];

pub(super) fn all() -> impl Iterator<Item = &'static Fact> {
    [OF_THE_PRODUCT, OF_THE_UNIT, OF_THE_PICTURE].into_iter().flatten()
}
