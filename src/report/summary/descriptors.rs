//! The rows on display descriptors, Dell's and AUO's among them.

use super::modes::in_brief;
use super::phrase::{Stated, Wording, look_up, omit, say, wording};
use super::row::Row;
use crate::edid::base::descriptor::{
    self, DUMMY, KINDS, Kind, PAYLOAD_AT, PAYLOAD_LEN, SLOTS, VENDOR, ZERO, slot_view,
};
use crate::edid::base::vendor;
use crate::edid::layout::bits::View;
use crate::edid::layout::codec::{Codec, printable_prefix};
use crate::edid::{Image, modes};

/// Fewer printable bytes than this, before others that are not, are taken for chance.
const MIN_TEXT: usize = 4;

macro_rules! cvt_codes {
    ($($name:literal),*) => { &[$(
        say(&[concat!($name, ".lines"), concat!($name, ".aspect"), concat!($name, ".preferred_hz")], "{} lines in {} (best at {} Hz)").always(),
        say(&[concat!($name, ".hz_50")], "50 Hz"),
        say(&[concat!($name, ".hz_60")], "60 Hz"),
        say(&[concat!($name, ".hz_75")], "75 Hz"),
        say(&[concat!($name, ".hz_85")], "85 Hz"),
        say(&[concat!($name, ".hz_60_reduced")], "60 Hz with reduced blanking"),
    )*] };
}

#[rustfmt::skip]
pub(super) const WORDINGS: &[Wording] = &[
    wording("name", "Name", &[say(&["name"], "{}"), omit(&["ending"])]),
    wording("text", "Text", &[say(&["text"], "{}"), omit(&["ending"])]),
    wording("serial", "Serial number", &[say(&["serial"], "{}"), omit(&["ending"])]),
    wording("range-limits", "Limits", &[
        say(&["vertical_hz"], "refresh {}-{} Hz"),
        say(&["horizontal_khz"], "line rate {}-{} kHz"),
        say(&["max_pixel_clock_mhz", "cvt.clock_trim_mhz"], "pixel clock up to {} MHz, which CVT lowers by {} MHz"),
        say(&["max_pixel_clock_mhz"], "pixel clock up to {} MHz"),
        say(&["gtf.start_khz"], "a second GTF curve from {} kHz"),
        say(&["formula"], "{}").with(&[("none", ""), ("secondary-gtf", ""), ("cvt", "CVT modes")]),
        say(&["cvt.max_width"], "up to {} pixels wide"),
        say(&["cvt.aspects"], "in {}"),
        say(&["cvt.reduced_blanking"], "reduced blanking"),
        say(&["cvt.standard_blanking"], "standard blanking"),
        say(&["cvt.preferred_aspect", "cvt.preferred_hz"], "best in {} at {} Hz").always(),
        omit(&["padding", "gtf.c", "gtf.m", "gtf.k", "gtf.j", "cvt.version", "cvt.scaling"]),
    ]),
    wording("white-points", "White points", &[
        say(&["first.white", "first.gamma"], "({}, {}) at gamma {}"), say(&["first.white"], "({}, {})"),
        say(&["second.white", "second.gamma"], "({}, {}) at gamma {}"), say(&["second.white"], "({}, {})"),
        omit(&["first.index", "second.index"]),
    ]),
    wording("standard-timings", "More modes", &[omit(&["modes"])]),
    wording("established-timings", "More modes", &[omit(&["modes"])]),
    wording("color-management", "Colour curves", &[
        say(&["red_a3", "red_a2"], "red {} and {}").always(),
        say(&["green_a3", "green_a2"], "green {} and {}").always(),
        say(&["blue_a3", "blue_a2"], "blue {} and {}").always(),
    ]),
    wording("cvt-codes", "CVT modes", cvt_codes!("first", "second", "third", "fourth")),
    wording("vendor", "Maker's data", &[say(&["data", "tag"], "{} (type {})").always()]),
    wording("auo", "AUO model", &[say(&["model"], "{}")]),
    wording("dell", "Dell", &[
        say(&["part_number"], "part number {}"),
        say(&["revision"], "revision {}").always(),
        say(&["supplier_part"], "supplier's part {}"),
        say(&["module_revision"], "module revision {}").always(),
        say(&["lvds_channels"], "{}-channel LVDS").with(&[("1", "single"), ("2", "dual")]),
        say(&["self_test"], "built-in self test"),
        say(&["brightness"], "brightness steps {} {} {} {} {} {} {} {}"),
        omit(&["brightness_tag"]),
    ]),
    // No public source explains these bytes, so they go by the datasheet's names.
    wording("dell.features", "Dell features", &[
        say(&["color_management"], "colour management {}"),
        say(&["panel_structure"], "panel structure {}"),
        say(&["frame_rate"], "frame rate code {}"),
        say(&["light_controller"], "backlight controller {}"),
        say(&["outdoor_features"], "outdoor use {}"),
        say(&["multimedia_1"], "first multimedia code {}"),
        say(&["multimedia_2"], "second multimedia code {}"),
        say(&["special_1"], "first special code {}"),
        say(&["special_2"], "second special code {}"),
        say(&["special_3"], "third special code {}"),
    ]),
];

/// The base block's descriptors: those that say which panel this is, and the others.
pub(super) fn rows(image: &Image) -> (Vec<Row>, Vec<Row>) {
    let (block, parts) = (image.base(), vendor::recognise(image.base()));
    let (mut naming, mut others) = (Vec::new(), Vec::new());
    let mut add =
        |kind: &Kind, row| if has_text(kind) { naming.push(row) } else { others.push(row) };
    for slot in (0..SLOTS).filter(|&slot| parts.iter().all(|part| part.slot != slot)) {
        let view = slot_view(block, slot);
        kind_of(view).into_iter().for_each(|kind| add(kind, told(image, kind, view)));
    }
    for part in &parts {
        let mut stated = Stated::read(part.kind.fields, slot_view(block, part.slot));
        if part.slot == vendor::DELL_IDENTITY.slot && vendor::has_module_revision(block, &parts) {
            let view = slot_view(block, vendor::MODULE_REVISION_SLOT);
            stated.0.extend(Stated::read(&[vendor::MODULE_REVISION], view).0);
        }
        let (title, phrases) = look_up(WORDINGS, part.kind.name);
        add(&part.kind, Row::new(title, stated.clauses(phrases)));
    }
    (naming, others)
}

/// `None` for a timing, and for a slot with nothing in it.
pub(super) fn row(image: &Image, view: View<'_>) -> Option<Row> {
    Some(told(image, kind_of(view)?, view))
}

fn has_text(kind: &Kind) -> bool {
    kind.fields.iter().any(|field| matches!(field.codec, Codec::Text { .. }))
}

/// By its tag, as a display's source reads it, even if the kind's keys could not build it again.
fn kind_of(view: View<'_>) -> Option<&'static Kind> {
    let (tag, payload) = (descriptor::tag(view)?, view.bytes(PAYLOAD_AT, PAYLOAD_LEN));
    let is_padding = |bytes: &[u8]| bytes.iter().all(|byte| b"\0\n ".contains(byte));
    if tag == DUMMY.tag || is_padding(payload) {
        return None;
    }
    // Makers keep data under the tags of text too.
    let (text, rest) = payload.split_at(printable_prefix(payload).len());
    let is_text =
        is_padding(rest) || text.len() >= MIN_TEXT || !text.is_empty() && rest[0] == b'\n';
    let kind = KINDS.iter().find(|kind| kind.tag == tag && tag != ZERO.tag);
    Some(kind.filter(|kind| is_text || !has_text(kind)).unwrap_or(&VENDOR))
}

fn told(image: &Image, kind: &Kind, view: View<'_>) -> Row {
    let mut stated = Stated::read(kind.fields, view);
    for field in kind.fields {
        stated.correct(field.key, image.rate_limits(field, view));
    }
    let (title, phrases) = look_up(WORDINGS, kind.name);
    Row::new(title, [in_brief(&modes::in_descriptor(view)), stated.clauses(phrases)].concat())
}
