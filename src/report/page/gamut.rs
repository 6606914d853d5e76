//! A panel's primaries on the CIE 1931 diagram, and how much of sRGB and DCI-P3 they cover.

use maud::{Markup, html};

use super::side::Side;
use crate::edid::modes::pair;

type Point = [f64; 2];

/// The spectral locus of the CIE 1931 2° observer, from 380 to 700 nm.
#[rustfmt::skip]
const LOCUS: [Point; 27] = [
    [0.1741, 0.0050], [0.1644, 0.0109], [0.1440, 0.0297], [0.1241, 0.0578], [0.1096, 0.0868],
    [0.0913, 0.1327], [0.0687, 0.2007], [0.0454, 0.2950], [0.0235, 0.4127], [0.0082, 0.5384],
    [0.0039, 0.6548], [0.0139, 0.7502], [0.0389, 0.8120], [0.0743, 0.8338], [0.1142, 0.8262],
    [0.1547, 0.8059], [0.2296, 0.7543], [0.3016, 0.6923], [0.3731, 0.6245], [0.4441, 0.5547],
    [0.5125, 0.4866], [0.5752, 0.4242], [0.6270, 0.3725], [0.6658, 0.3340], [0.6915, 0.3083],
    [0.7190, 0.2809], [0.7347, 0.2653],
];
/// Each with its red, green and blue, which run anticlockwise, and the class that draws it.
const STANDARDS: [(&str, [Point; 3], &str); 2] = [
    ("sRGB", [[0.64, 0.33], [0.30, 0.60], [0.15, 0.06]], "srgb"),
    ("DCI-P3", [[0.680, 0.320], [0.265, 0.690], [0.150, 0.060]], "p3"),
];
/// Where each colour is laid over the diagram, to give its bearings.
const TINTS: [(&str, Point); 4] = [
    ("#ff3b30", [0.70, 0.28]),
    ("#00d05a", [0.17, 0.75]),
    ("#2447ff", [0.16, 0.03]),
    ("#00cfe0", [0.02, 0.38]),
];

fn area(corners: &[Point]) -> f64 {
    let next = corners.iter().cycle().skip(1);
    corners.iter().zip(next).map(|(a, b)| a[0] * b[1] - b[0] * a[1]).sum::<f64>().abs() / 2.0
}

/// The share of `standard`'s area that `panel` covers too, in percent.
fn coverage(panel: &[Point], standard: [Point; 3]) -> f64 {
    let mut shared = panel.to_vec();
    for (a, b) in standard.iter().zip(standard.iter().cycle().skip(1)) {
        let inward = |p: &Point| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
        let kept = |(p, q): (&Point, &Point)| {
            let along = inward(p) / (inward(p) - inward(q));
            let crossing = [0, 1].map(|axis| p[axis] + along * (q[axis] - p[axis]));
            [(inward(p) >= 0.0).then_some(*p), (inward(p) * inward(q) < 0.0).then_some(crossing)]
        };
        shared =
            shared.iter().zip(shared.iter().cycle().skip(1)).flat_map(kept).flatten().collect();
    }
    100.0 * area(&shared) / area(&standard)
}

fn place([x, y]: Point) -> Point {
    [36.0 + 400.0 * x, 370.0 - 400.0 * y].map(|at| (at * 10.0).round() / 10.0)
}

fn points(corners: &[Point]) -> String {
    corners.iter().map(|&corner| place(corner)).map(|[x, y]| format!("{x},{y} ")).collect()
}

/// Red, green, blue and white.
fn colours(side: &Side<'_>) -> Option<Vec<Point>> {
    let colour = |name| {
        pair(
            side.fields
                .iter()
                .find(|field| field.key == format!("color.{name}"))
                .map(|field| field.value.clone()),
        )
    };
    let all: Vec<Point> =
        ["red", "green", "blue", "white"].into_iter().map(colour).collect::<Option<_>>()?;
    (side.is_edid() && area(&all[..3]) > 0.0).then_some(all)
}

pub(super) fn figure(sides: &[Side<'_>]) -> Markup {
    let panels: Vec<_> =
        sides.iter().zip(["a", "b"]).map(|(side, class)| (side, class, colours(side))).collect();
    let key = |class: &str| html! { svg.key viewBox="0 0 28 8" aria-hidden="true" { path class=(class) d="M0 4H28" {} } };
    html! {
        svg.gamut viewBox="0 0 370 400" role="img" aria-label="CIE 1931 chromaticity diagram" {
            @for (index, (colour, at)) in TINTS.into_iter().enumerate() {
                radialGradient id={ "tint" (index) } gradientUnits="userSpaceOnUse" cx=(place(at)[0]) cy=(place(at)[1]) r=(if index == 3 { 130 } else { 200 }) {
                    stop offset="0" stop-color=(colour) stop-opacity="0.8" {}
                    stop offset="1" stop-color=(colour) stop-opacity="0" {}
                }
                polygon points=(points(&LOCUS)) fill={ "url(#tint" (index) ")" } {}
            }
            @for tenth in (0..9).map(|tenths| f64::from(tenths) / 10.0) {
                @let [x, y] = place([tenth, tenth]);
                path.grid d={ "M" (x) " 10V370M36 " (y) "H356" } {}
                text x=(x) y="386" text-anchor="middle" { (tenth) }
                text x="30" y=(y + 4.0) text-anchor="end" { (tenth) }
            }
            text x="196" y="399" { "x" }
            text x="0" y="194" { "y" }
            polygon.locus points=(points(&LOCUS)) {}
            @for (_, corners, class) in STANDARDS { polygon class=(class) points=(points(&corners)) {} }
            @for (_, class, colours) in &panels { @if let Some(all) = colours {
                polygon class=(class) points=(points(&all[..3])) {}
                circle class=(class) cx=(place(all[3])[0]) cy=(place(all[3])[1]) r="3" {}
            } }
        }
        table.coverage {
            thead { tr { th { "Coverage, in xy" } @for (name, _, class) in STANDARDS { th { (key(class)) (name) } } } }
            @for (side, class, colours) in &panels { tr {
                td { (key(class)) (if side.letter.is_empty() { "This panel" } else { side.letter }) }
                @for (_, corners, _) in STANDARDS {
                    td { (colours.as_ref().map_or("not stated".into(), |all| format!("{:.0}%", coverage(&all[..3], corners)))) }
                }
            } }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coverage_is_the_shared_area() {
        let [srgb, p3] = STANDARDS.map(|(_, corners, _)| corners);
        let reversed = [srgb[2], srgb[1], srgb[0]];
        let apart = [[0.0, 0.7], [0.1, 0.7], [0.0, 0.8]];
        let shares = [(p3, srgb), (srgb, p3), (reversed, p3), (apart, srgb)]
            .map(|(panel, of)| format!("{:.1}", coverage(&panel, of)));
        assert_eq!(shares, ["100.0", "73.7", "73.7", "0.0"]);
    }
}
