//! `--add-mode`: one more detailed timing, in the first place that has room for it.

mod fresh;
mod limits;
mod place;
mod signal;
mod wanted;

use super::follow::Mistake;
use super::link::is_built_in;
use super::rules::Rules;
use super::told::{Told, overclock};
use crate::edid::{Image, Mode, Timing};
use place::Placed;
pub(super) use signal::Signal;

/// `image` with the mode that `text` gives.
pub(crate) fn add_mode(image: &Image, text: &str, rules: Rules) -> Result<(Image, Told), Mistake> {
    if image.is_truncated() {
        return Err((
            "the image lacks an extension that it declares".into(),
            "get the whole dump first".into(),
        ));
    }
    let signals = wanted::parse(image, text, rules)?;
    if let Some(old) = signals.first().and_then(|signal| present(image, &signal.timing)) {
        let notes = vec![format!("the image has {old} already")];
        return Ok((image.clone(), Told { notes, warnings: Vec::new() }));
    }
    let placed = (signals.iter().find_map(|signal| signal.place(image, rules)))
        .or_else(|| signals.iter().find_map(|signal| signal.place_in_new(image, rules)));
    let Placed { image: mut new, timing, place, mut told } = placed.ok_or_else(|| {
        let help = "check its numbers: each porch and sync pulse needs at least 1";
        ("no block can hold that mode".to_owned(), help.to_owned())
    })?;
    told.notes.insert(
        0,
        format!("added {timing} in {place}, with a pixel clock of {} MHz", timing.pixel_clock_mhz),
    );
    limits::widen(&mut new, &timing, rules, &mut told);
    told.warnings.extend(overclock(image, &new).into_iter().chain(other_size(image, &timing)));
    Ok((new, told))
}

fn present(image: &Image, wanted: &Timing) -> Option<Timing> {
    let shape = |timing: &Timing| (timing.horizontal, timing.vertical, timing.interlaced);
    let is_it = |old: &Timing| {
        shape(old) == shape(wanted)
            && (old.refresh_hz() - wanted.refresh_hz()).abs() < wanted::SAME_HZ
    };
    image.detailed().into_iter().map(|found| found.timing).find(is_it)
}

fn other_size(image: &Image, added: &Timing) -> Option<String> {
    let native = Mode::of(image.native_timing()?.timing, 0).size();
    (Mode::of(*added, 0).size() != native && is_built_in(image)).then(|| {
        format!(
            "this looks like a built-in panel, which shows only its native size of {native}; Linux on Intel graphics drops {added}"
        )
    })
}
