//! From the words of `--add-mode` to the timings that would give that mode.

use super::signal::Signal;
use crate::edid::detailed::Detailed;
use crate::edid::shorthand::MODELINE_FORM;
use crate::edid::{Image, Timing};
use crate::edit::follow::Mistake;
use crate::edit::rules::Rules;

/// Rates that are closer than this are one mode.
pub(super) const SAME_HZ: f64 = 0.05;

fn rate(digits: &str) -> Option<f64> {
    digits
        .trim()
        .trim_end_matches("hz")
        .trim()
        .parse()
        .ok()
        .filter(|hz| (1.0..=1000.0).contains(hz))
}

/// The timings that would do, the best first.
pub(super) fn parse(image: &Image, text: &str, rules: Rules) -> Result<Vec<Signal>, Mistake> {
    let lower = text.trim().to_lowercase();
    if let Some(hz) = rate(&lower) {
        let signals = match rules {
            Rules::Current => image.native_timing().map(|native| at_rate(image, &native, hz)),
            Rules::First => image.detailed().first().map(|first| {
                let mut signal = scaled(image, first, hz);
                signal.takes_slots = first.is_in_slot();
                vec![signal]
            }),
        };
        let (message, help) =
            ("the image has no native timing to copy", "give a size as well, as in 1920x1080@90");
        return signals.ok_or((message.into(), help.into()));
    }
    let line = by_formula(&lower).unwrap_or(lower);
    let mut signal =
        Signal::of_modeline(image, &line).filter(|it| it.timing.impossibility().is_none());
    // Those rules took a slot's size in millimetres from the first timing alone.
    if let Some(signal) = signal.as_mut().filter(|_| rules == Rules::First) {
        signal.takes_slots = !image.timings().is_empty();
    }
    signal.map(|signal| vec![signal]).ok_or_else(|| {
        let forms = "a rate from 1 to 1000 such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2";
        ("that is no mode".into(), format!("give {forms}, or {MODELINE_FORM}"))
    })
}

/// The clock at which `timing` has this rate, in the base block's steps.
fn clock_for(timing: &Timing, hz: f64) -> f64 {
    (hz * timing.clocks_per_refresh() / 1e4).round() / 100.0
}

fn scaled(image: &Image, own: &Detailed<'_>, hz: f64) -> Signal {
    let mut signal = Signal::like(image, own);
    signal.timing.pixel_clock_mhz = clock_for(&signal.timing, hz);
    signal
}

/// The native size at `hz`, from the panel's own timings of that size. It is made by slowing a faster
/// one down, so that it needs no faster clock than the panel has.
fn at_rate(image: &Image, native: &Detailed<'_>, hz: f64) -> Vec<Signal> {
    let size =
        |timing: &Timing| (timing.horizontal.active, timing.vertical.active, timing.interlaced);
    let rate = |own: &Detailed<'_>| own.timing.refresh_hz();
    let mut peers = image.detailed();
    peers.retain(|own| {
        size(&own.timing) == size(&native.timing) && own.timing.impossibility().is_none()
    });
    peers.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
    if let Some(same) = peers.iter().find(|own| (rate(own) - hz).abs() < SAME_HZ) {
        return vec![Signal::like(image, same)];
    }
    let (slower, faster) = peers.split_at(peers.partition_point(|own| rate(own) < hz));
    // Past its fastest, the one with the least blanking needs the least clock.
    let leanest = || {
        let clocks = |own: &&Detailed<'_>| own.timing.clocks_per_refresh();
        [native].into_iter().chain(&peers).min_by(|a, b| clocks(a).total_cmp(&clocks(b)))
    };
    let own = if rate(native) >= hz { Some(native) } else { faster.first().or_else(leanest) };
    let between = slower.last().zip(faster.first());
    let stretched = between.and_then(|(slower, faster)| stretched(image, [slower, faster], hz));
    stretched.into_iter().chain(own.map(|own| scaled(image, own, hz))).collect()
}

/// Many panels make a slower rate with more blank lines, at the same clock. Where these two show
/// that, a rate between them is made in the same way.
fn stretched(image: &Image, [slower, faster]: [&Detailed<'_>; 2], hz: f64) -> Option<Signal> {
    let (slow, fast) = (slower.timing, faster.timing);
    let is_stretched = (slow.pixel_clock_mhz / fast.pixel_clock_mhz - 1.0).abs() < 0.001
        && slow.horizontal.blanking == fast.horizontal.blanking
        && !fast.interlaced;
    let mut signal = is_stretched.then(|| Signal::like(image, faster))?;
    let (timing, total) = (&mut signal.timing, fast.vertical.active + fast.vertical.blanking);
    let lines = f64::from(total) * fast.refresh_hz() / hz;
    let is_near = (hz * lines / lines.round() - hz).abs() < SAME_HZ / 2.0;
    let more = (if is_near { lines.round() } else { lines.floor() } as u32).saturating_sub(total);
    timing.vertical.blanking += more;
    if slow.vertical.front_porch
        > fast.vertical.front_porch
            + (slow.vertical.blanking.saturating_sub(fast.vertical.blanking)) / 2
    {
        timing.vertical.front_porch += more;
    }
    if !is_near {
        timing.pixel_clock_mhz = clock_for(timing, hz).min(fast.pixel_clock_mhz);
    }
    Some(signal)
}

/// The modeline of `WxH@RATE`, by VESA CVT 1.2, 5.4: with reduced blanking of version 1, or of
/// version 2 after `:rb2`.
fn by_formula(text: &str) -> Option<String> {
    const MIN_BLANKING_US: f64 = 460.0;
    const MIN_BACK_PORCH: u32 = 6;
    let (mode, is_second) = match text.split_once(':').map(|(mode, version)| (mode, version.trim()))
    {
        None => (text, false),
        Some((mode, "rb" | "rb1")) => (mode, false),
        Some((mode, "rb2")) => (mode, true),
        Some(_) => return None,
    };
    let (size, hz) = mode.split_once('@')?;
    let (width, height) = size.split_once(['x', '×'])?;
    let side =
        |digits: &str| digits.trim().parse::<u16>().ok().filter(|&side| side > 0).map(u32::from);
    let (width, height, hz) = (side(width)?, side(height)?, rate(hz)?);

    // In version 1 the sync pulse tells the aspect ratio.
    let by_aspect = [(4, 3, 4), (16, 9, 5), (16, 10, 6), (5, 4, 7), (15, 9, 7)];
    let aspect = by_aspect.iter().find(|&&(wide, high, _)| height * wide / high == width);
    let (blanking, porch, steps_to_a_mhz, least_porch, sync) = match is_second {
        false => (160, 48, 4.0, 3, aspect.map_or(10, |aspect| aspect.2)),
        true => (80, 8, 1000.0, 1, 8),
    };
    let line_us = (1e6 / hz - MIN_BLANKING_US) / f64::from(height);
    let lines =
        height + ((MIN_BLANKING_US / line_us) as u32 + 1).max(least_porch + sync + MIN_BACK_PORCH);
    let pulse = if is_second { lines - MIN_BACK_PORCH - sync } else { height + least_porch };
    let pixels = hz * f64::from(lines) * f64::from(width + blanking);
    let mhz = (pixels / (1e6 / steps_to_a_mhz)).floor() / steps_to_a_mhz;
    let across = [width, width + porch, width + porch + 32, width + blanking];
    let marks =
        across.into_iter().chain([height, pulse, pulse + sync, lines]).map(|mark| mark.to_string());
    Some(format!("{mhz} {} +hsync -vsync", marks.collect::<Vec<_>>().join(" ")))
}
