//! What each mode asks of a link and a panel, whether it is given in detail or only named.

pub(super) mod cta;
mod rates;
mod vesa;

pub(super) use rates::{Chroma, Signal};

use crate::edid::detailed::Detailed;
use crate::edid::{Image, Mode};

pub(super) fn detailed(image: &Image) -> Vec<Signal> {
    let signal = |found: &Detailed<'_>| {
        let (timing, mode) = (found.timing, Mode::of(found.timing, found.block));
        Signal::new(mode, timing.line_rate_khz(), timing.pixel_clock_mhz, &found.table())
    };
    image.detailed().iter().map(signal).collect()
}

pub(super) fn named(image: &Image) -> Vec<Signal> {
    vesa::signals(image).into_iter().chain(cta::signals(image)).collect()
}
