//! All that the page draws of an image, which it asks for at each keystroke.

use serde_json::json;

use super::bench::Bench;
use super::trouble::{Answer, Trouble};
use super::wording::{all_plain, image_json};
use super::work::{Made, Step, Work};
use crate::edid::{self, explain};
use crate::report::form::form;
use crate::report::page::figures;
use crate::source::Repair;
use crate::{donors, panel, text};

pub(super) fn draft(bench: &Bench, work: &Work) -> Answer {
    let Made { held, built, told, remarks, mistakes, .. } = work.make(&bench.shelf)?;
    let (image, opened) = (&built.image, bench.shelf.mended(&held, Repair::Nothing)?.image);
    let fields = explain::fields(image);
    let is_edid = edid::resemblance(image.as_bytes()) >= edid::RESEMBLES;
    let is_only_short = image.is_truncated() && image.has_right_checksums();
    let outcome = |step: usize| {
        json!({
            "mistake": mistakes.get(&step).map(|mistake| &mistake.trouble),
            "remark": remarks.get(&step),
            "notes": all_plain(told.get(&step).into_iter().flat_map(|told| &told.notes)),
            "cautions": all_plain(told.get(&step).into_iter().flat_map(|told| &told.warnings)),
        })
    };
    // A key that waits, and those that it waits for, need inputs though the image lacks them.
    let mut wanted: Vec<&str> = Vec::new();
    for (&step, mistake) in &mistakes {
        if let Step::Set { key, .. } = &work.steps[step] {
            wanted.extend([key].into_iter().chain(&mistake.lacks).map(String::as_str));
        }
    }
    let members = json!({
        "hex": text::hex(image.as_bytes(), ""),
        "opened": text::hex(opened.as_bytes(), ""),
        "is_damaged": is_edid && !donors::is_sound(image) && !is_only_short,
        "doubt": built.doubt.map(|(message, help)| Trouble::input(message, help)),
        "notes": all_plain(&built.notes),
        "cautions": all_plain(&built.cautions),
        "outcomes": Vec::from_iter((0..work.steps.len()).map(outcome)),
        "form": if is_edid { form(image, &fields, &wanted) } else { Vec::new() },
        "figures": figures(image, fields),
        // So that the work can still be saved once the server has stopped.
        "toml": panel::import(image),
    });
    Ok(image_json(image, members))
}
