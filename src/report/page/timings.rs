//! Each detailed timing as a frame with its porches and sync pulses, to scale.

use maud::{Markup, html};

use crate::edid::{Axis, Image, Mode, Timing};

const PARTS: [(&str, &str); 4] =
    [("Active", "active"), ("Front porch", "front"), ("Sync", "sync"), ("Back porch", "back")];

/// The length of each of [`PARTS`]. The back porch of an impossible timing is negative.
fn lengths(axis: Axis) -> [i64; 4] {
    let [active, blanking, front, sync] =
        [axis.active, axis.blanking, axis.front_porch, axis.sync_width].map(i64::from);
    [active, front, sync, blanking - front - sync]
}

pub(super) fn figures(image: &Image) -> Markup {
    html! { div.timings { @for mode in image.modes() { @if let Some(timing) = &mode.timing { (figure(&mode, timing)) } } } }
}

fn figure(mode: &Mode, timing: &Timing) -> Markup {
    let axes = [lengths(timing.horizontal), lengths(timing.vertical)];
    let end = |part: usize| {
        axes.map(|axis| axis[..=part].iter().map(|&length| length.max(0)).sum::<i64>().max(1))
    };
    let place =
        if mode.block == 0 { "the base block".into() } else { format!("extension {}", mode.block) };
    html! {
        figure {
            figcaption { b { (mode) } br; (timing.pixel_clock_mhz) " MHz, " (format!("{:.1}", timing.line_rate_khz())) " kHz" br; "in " (place) }
            svg viewBox={ "0 0 " (end(3)[0]) " " (end(3)[1]) } role="img" aria-label="The frame with its blanking" {
                @for part in (0..PARTS.len()).rev() { rect class=(PARTS[part].1) width=(end(part)[0]) height=(end(part)[1]) {} }
            }
            table {
                thead { tr { td {} th { "Pixels" } th { "Lines" } } }
                @for (part, (name, class)) in PARTS.into_iter().enumerate() {
                    tr { th scope="row" { i class=(class) {} (name) } td { (axes[0][part]) } td { (axes[1][part]) } }
                }
            }
        }
    }
}
