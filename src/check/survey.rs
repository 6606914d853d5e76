//! One pass over an image, with every check that does not belong to `--strict`.

use super::findings::{Depth, Findings};
use super::{base, extensions, limits, signal, tmds};
use crate::edid::{Image, uniform};

pub(super) fn survey(image: &Image, depth: Depth) -> Findings {
    let mut found = Findings::new(depth);
    if let Some(fill) = uniform(image.base()) {
        found.error("blank", format!("there is no EDID: every byte is 0x{fill:02X}"));
        return found;
    }
    base::check(image, &mut found);
    extensions::check(image, &mut found);
    let detailed = signal::detailed(image);
    limits::check(image, &detailed, &mut found);
    tmds::check(image, &detailed, &mut found);
    found
}
