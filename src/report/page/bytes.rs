//! Every byte with the fields that it holds, marked where another image differs.

use maud::{Markup, html};

use super::side::Side;
use crate::edid::Image;
use crate::report::bytes::byte_runs;

pub(super) fn map(side: &Side<'_>, other: Option<&Image>) -> Markup {
    let (bytes, runs) = (side.image.as_bytes(), byte_runs(side.image, &side.fields));
    let differs =
        |at: usize| other.is_some_and(|other| other.as_bytes().get(at) != Some(&bytes[at]));
    let hex = |at: usize| html! { @if differs(at) { mark { (format!("{:02x}", bytes[at])) } } @else { (format!("{:02x}", bytes[at])) } };
    html! {
        div.bytes {
            div.hex { @for run in &runs { @for at in run.offsets.clone() {
                @if at % 16 == 0 { b { (format!("{at:02X}")) } }
                span class={ "t" (run.table % 5) } title=(format!("0x{at:02X}: {}", run.names)) { (hex(at)) }
            } } }
            table { @for run in &runs { tr class={ "t" (run.table % 5) } {
                th scope="row" { (format!("{:02X}", run.offsets.start)) }
                td.run { @for at in run.offsets.clone() { (hex(at)) " " } }
                td { (run.names) }
            } } }
        }
    }
}
