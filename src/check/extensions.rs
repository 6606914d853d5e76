//! What is doubtful in an extension, or between blocks. Real panels ship with all of it.

use super::findings::{Findings, Subject};
use crate::edid::Image;
use crate::edid::block::{BLOCK_LEN, CHECKSUM_AT};
use crate::edid::layout::bits::View;
use crate::edid::modes::pair;
use crate::edid::{cta, displayid, extension};
use crate::edit;
use crate::keys::Value;

pub(super) fn check(image: &Image, found: &mut Findings) {
    for (index, block) in image.blocks().iter().enumerate().skip(1) {
        frame(index, block, found);
        agreement(image, index, found);
    }
    for place in edit::backward_ranges(image) {
        let message = format!("a range of refresh rates ends below its start ({place})");
        found.warn("range-order", message);
    }
    for edit::Disagreement { fact, message } in edit::disagreements(image) {
        found.warn_of(Subject::Part(fact), "blocks-disagree", message);
    }
}

fn frame(index: usize, block: &[u8; BLOCK_LEN], found: &mut Findings) {
    let (name, is_too_long) = match block[0] {
        cta::TAG => (
            "CTA-861",
            matches!(usize::from(block[cta::SLOTS_AT]), 1..cta::BLOCKS_AT | BLOCK_LEN..),
        ),
        displayid::TAG => ("DisplayID", displayid::section_end(block).is_none()),
        _ => return,
    };
    let start = index * BLOCK_LEN;
    if is_too_long {
        let message = format!(
            "{name} extension {index} gives its data blocks a length that it cannot have, at 0x{:02X}",
            start + 2
        );
        found.warn_of(Subject::Part(name), "block-overrun", message);
    }
    for over in extension::all_blocks(block).iter().filter(|block| block.overruns()) {
        let message = format!(
            "{name} extension {index}: the data block at 0x{:02X} declares {} bytes, and has room for {}",
            start + over.start,
            over.declared,
            over.bytes.len()
        );
        found.warn_of(Subject::Part(over.kind.name), "block-overrun", message);
    }
    if let Some((at, right)) =
        displayid::checksum(block).filter(|&(at, right)| block[at] != right && at < CHECKSUM_AT)
    {
        let message = format!(
            "the DisplayID checksum at 0x{:02X} is 0x{:02X}, but its section needs 0x{right:02X}",
            start + at,
            block[at]
        );
        found.warn("displayid-checksum", message);
    }
}

fn agreement(image: &Image, index: usize, found: &mut Findings) {
    let block = &image.blocks()[index];
    let encodings = image.basic("display.color_encoding");
    if let Some(encodings) = encodings.filter(|_| block[0] == cta::TAG && block[1] >= 2) {
        let says = |key| {
            cta::FIELDS.iter().any(|field| {
                field.key == key
                    && field.read(View::whole(block)).and_then(|flag| flag.as_bool()) == Some(true)
            })
        };
        for (key, name) in [("ycbcr444", "YCbCr 4:4:4"), ("ycbcr422", "YCbCr 4:2:2")] {
            if says(key) != encodings.to_string().contains(key) {
                let [extension, base] = [format!("extension {index}"), "the base block".into()];
                let (one, other) = if says(key) { (extension, base) } else { (base, extension) };
                let message = format!(
                    "{one} offers {name}, and {other} does not (display.color_encoding, extension.{index}.{key})"
                );
                // Hosts go by the extension, so only an offer there can surprise anyone. And many
                // makers leave in the base block the code that meant plain RGB in EDID 1.3.
                let tell = if says(key) { Findings::warn_of } else { Findings::remark };
                tell(found, Subject::Offer(key, says(key)), "blocks-disagree", message);
            }
        }
    }
    for data in extension::all_blocks(block) {
        let is_fast = pair(data.get("vertical_hz")).is_some_and(|[_, high]| high > 255.0);
        if data.kind.name == "range-limits"
            && is_fast
            && data.get("revision") == Some(Value::Int(0))
        {
            let message = format!(
                "the range limits of extension {index} need revision 1 for a rate past 255 Hz; hosts read less"
            );
            found.warn_of(Subject::Part(data.kind.name), "range-flags", message);
        }
        let pixels = pair(data.get("native_pixels")).filter(|pixels| !pixels.contains(&0.0));
        if let Some([width, height]) = pixels.filter(|pixels| {
            image.modes().iter().all(|mode| [mode.width, mode.height].map(f64::from) != *pixels)
        }) {
            let message = format!(
                "extension {index} gives {width}x{height} as the native size, and no mode has it"
            );
            found.warn_of(Subject::Part("native_pixels"), "blocks-disagree", message);
        }
    }
}
