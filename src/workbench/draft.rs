//! All that the page draws of an image, which it asks for at each keystroke.

use serde_json::json;

use super::bench::Bench;
use super::trouble::{Answer, Trouble};
use super::wording::all_plain;
use super::work::{Made, Work};
use crate::edid::{self, explain};
use crate::report::form::form;
use crate::report::image::image_json;
use crate::report::page::figures;
use crate::{panel, text};

pub(super) fn draft(bench: &Bench, work: &Work) -> Answer {
    let Made { held, built, remarks, .. } = work.make(&bench.shelf)?;
    let (image, opened) = (&built.image, bench.shelf.as_opened(&held)?.image);
    let fields = explain::fields(image);
    let is_edid = edid::resemblance(image.as_bytes()) >= edid::RESEMBLES;
    let members = json!({
        "hex": text::hex(image.as_bytes(), ""),
        "opened": text::hex(opened.as_bytes(), ""),
        "is_damaged": is_edid && built.damaged.is_some(),
        "doubt": built.doubt.map(|(message, help)| Trouble::input(message, help)),
        "notes": all_plain(&built.notes),
        "cautions": all_plain(&built.cautions),
        "remarks": remarks,
        "form": if is_edid { form(image, &fields) } else { Vec::new() },
        "figures": figures(image, fields),
        // So that the work can still be saved once the server has stopped.
        "toml": panel::import(image),
    });
    Ok(image_json(image, members))
}
