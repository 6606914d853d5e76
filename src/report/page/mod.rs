//! One image, or two compared, as a web page.

mod bytes;
mod frame;
mod gamut;
pub(crate) mod shift;
mod side;
mod timings;

use maud::{Markup, html};

use super::summary::summary;
use crate::edid::compare::differences;
use crate::edid::{Image, Reading, Severity, explain};
use crate::keys::{Key, Value};
use crate::text;
use side::Side;

pub(crate) use frame::FIGURE_STYLES;

/// The page for one or two SOURCEs, each with its name.
pub(crate) fn page(sources: &[(&str, &Image)]) -> String {
    let letters = if sources.len() > 1 { ["A", "B"] } else { ["", ""] };
    let side = |(&(name, image), letter)| {
        // A page is handed to others, who need not see the folders.
        let name = str::rsplit(name, std::path::is_separator)
            .next()
            .filter(|_| !str::starts_with(name, "/dev/"))
            .unwrap_or(name);
        Side { letter, name: text::printable(name), image, fields: explain::fields(image) }
    };
    let sides: Vec<Side<'_>> = sources.iter().zip(letters).map(side).collect();
    let title = sides.iter().map(|side| side.name.as_str()).collect::<Vec<_>>().join(" and ");
    let other = |index: usize| sides.get(1 - index).map(|side| side.image);
    let body = html! {
        @if let [a, b] = &sides[..] { (compared(a.image, b.image)) }
        div.columns {
            @for side in &sides { section { h2 { "Summary" } (side.heading()) (overview(side)) (findings(side.image)) } }
            @if sides.iter().any(Side::is_edid) { section { h2 { "Gamut" } (gamut::figure(&sides)) } }
        }
        @if sides.iter().any(Side::is_edid) { h2 { "Timings" } }
        @for side in sides.iter().filter(|side| side.is_edid()) { (side.heading()) (timings::figures(side.image)) }
        h2 { "Bytes" }
        @for (index, side) in sides.iter().enumerate() { (side.heading()) (bytes::map(side, other(index))) }
    };
    frame::document(
        &format!("EDID of {title}"),
        body,
        "These are the values that the EDID states, not measurements.",
    )
}

/// An image's findings, summary, gamut and timings, as a part of another page.
pub(crate) fn figures(image: &Image, fields: Vec<Reading>) -> String {
    let side = Side { letter: "", name: String::new(), image, fields };
    let figures = html! {
        h3 { "Findings" } (findings(image))
        h3 { "Summary" } (overview(&side))
        @if side.is_edid() {
            h3 { "Gamut" } (gamut::figure(std::slice::from_ref(&side)))
            h3 { "Timings" } (timings::figures(image))
        }
    };
    figures.into_string()
}

fn overview(side: &Side<'_>) -> Markup {
    html! {
        table.summary { @for row in summary(side.image, &side.fields) {
            tr.more[row.label.is_empty()] {
                @if row.label.is_empty() { td {} } @else { th scope="row" { (row.label) } }
                td { @for piece in row.pieces() { span { (piece) } " " } }
            }
        } }
    }
}

fn findings(image: &Image) -> Markup {
    let findings = image.findings();
    html! {
        ul.findings {
            @for finding in &findings {
                @let level = if finding.severity == Severity::Error { "error" } else { "warning" };
                li class=(level) { b { (level) } " " (finding.message) }
            }
            @if findings.is_empty() { li.ok { "No errors and no warnings." } }
        }
    }
}

/// A key that may go on to the next line after any dot.
fn breakable(key: Key<'_>) -> Markup {
    match key.split_at(1) {
        (last, Key("")) => html! { (last) },
        (first, rest) => html! { (first) "." wbr; (breakable(rest)) },
    }
}

fn compared(a: &Image, b: &Image) -> Markup {
    let cell = |value: &Option<Value>| value.as_ref().map_or("-".into(), Value::to_string);
    html! {
        h2 { "Differences" }
        @if a == b { p { "The images are identical." } } @else {
            table.differences {
                thead { tr { th { "Field" } th { "A" } th { "B" } } }
                @for row in differences(a, b) { tr { td { (breakable(Key(&row.field))) } td { (cell(&row.a)) } td { (cell(&row.b)) } } }
            }
        }
    }
}
