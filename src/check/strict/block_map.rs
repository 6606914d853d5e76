//! What E-EDID requires of the extensions as a whole: their kinds, their count and their map (2.2).

use super::reading::revision;
use crate::check::findings::Findings;
use crate::edid::block::{CHECKSUM_AT, EXTENSION_COUNT_AT, declared_len};
use crate::edid::block_map::TAG;
use crate::edid::{Image, cta, displayid};

/// A map lists the 126 blocks that follow it, so a second one comes after those.
const PLACES: [usize; 2] = [1, 128];
/// VTB-EXT, DI-EXT and LS-EXT, whose contents are not looked into.
const VESA_TAGS: [u8; 3] = [0x10, 0x40, 0x50];

pub(super) fn is_first(image: &Image) -> bool {
    image.blocks().get(PLACES[0]).is_some_and(|block| block[0] == TAG)
}

pub(super) fn check(image: &Image, found: &mut Findings) {
    count(image, found);
    let blocks = image.blocks();
    for (index, block) in blocks.iter().enumerate().skip(1) {
        match block[0] {
            TAG => map(image, index, found),
            cta::TAG | displayid::TAG => {}
            tag if VESA_TAGS.contains(&tag) => {}
            tag => {
                let message = format!(
                    "an extension must be of a standard kind, and tag 0x{tag:02X} is none: remove extension.{index}"
                );
                found.error("extension-kind", message);
            }
        }
    }
    for place in PLACES {
        if revision(image) == 3 && blocks.len() > place.max(2) && blocks[place][0] != TAG {
            let message = format!(
                "EDID 1.3 requires a block map before several extensions: put an extension with kind = \"block-map\" in as extension.{place}"
            );
            found.error("block-map", message);
        }
    }
}

fn count(image: &Image, found: &mut Findings) {
    let (stated, present) =
        (usize::from(image.base()[EXTENSION_COUNT_AT]), image.blocks().len() - 1);
    // Any other wrong count is an error of plain `check`.
    if stated != present && declared_len(image.as_bytes()) == Some(image.as_bytes().len()) {
        let message = format!(
            "byte 0x7E must count all {present} extensions, for hosts that do not know HDMI's override: remove extension.1.block.1"
        );
        found.error("extension-count", message);
    }
}

fn map(image: &Image, index: usize, found: &mut Findings) {
    let blocks = image.blocks();
    let tags = blocks[index + 1..].iter().map(|block| block[0]).chain(std::iter::repeat(0));
    let rule = if !PLACES.contains(&index) || !is_first(image) {
        "be the first extension, or follow a full one: move"
    } else if !blocks[index][1..CHECKSUM_AT].iter().zip(tags).all(|(&listed, tag)| listed == tag) {
        "list the tags of the extensions after it, and no others: correct"
    } else if index > 1 && blocks.len() > 255 {
        "list every extension: remove the last one after"
    } else {
        return;
    };
    found.error("block-map", format!("a block map must {rule} extension.{index}"));
}
