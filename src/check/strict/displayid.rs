//! What DisplayID 1.3 and 2.x require of their sections and data blocks.

use super::reading::{Placed, VESA_OUI, all_placed, is_zero, placed, whole};
use crate::check::findings::Findings;
use crate::edid::block::CHECKSUM_AT;
use crate::edid::layout::bits::View;
use crate::edid::layout::data_block::Rest;
use crate::edid::layout::field::value;
use crate::edid::modes::pair;
use crate::edid::{Image, displayid};

const VERSION_AT: usize = 1;
const VERSION_2: u8 = 0x20;
const HEADER_LEN: usize = 3;

// The tags of a block in version 1 and in version 2. Some have no kind of their own here.
const PRODUCT: [u8; 2] = [0x00, 0x20];
const PARAMETERS: [u8; 2] = [0x01, 0x21];
const INTERFACE: [u8; 2] = [0x0F, 0x26];
const VENDOR: [u8; 2] = [0x7F, 0x7E];

/// The tags of the blocks that have a fixed length, with that of the payload.
#[rustfmt::skip]
const LENGTHS: &[(u8, usize)] = &[
    (0x01, 12), (0x09, 15), (0x0C, 13), (0x0D, 6), (0x0F, 10), (0x12, 22), (0x21, 29), (0x25, 9), (0x28, 22), (0x29, 16),
];

pub(super) fn check(image: &Image, found: &mut Findings) {
    let is_section = |&index: &usize| image.blocks()[index][0] == displayid::TAG;
    let sections: Vec<usize> = (1..image.blocks().len()).filter(is_section).collect();
    let Some(&first) = sections.first() else { return };
    first_header(image, first, sections.len() - 1, found);
    for &index in &sections {
        if index != first {
            later_header(image, index, first, found);
        }
        frame(image, index, found);
        for (position, block) in
            placed(image, index).iter().enumerate().filter(|(_, block)| !block.is_cta)
        {
            place(block, is_version_2(image, index), index == first && position == 0, found);
            length(block, found);
            contents(block, found);
        }
    }
    let mut blocks = all_placed(image);
    blocks.retain(|block| !block.is_cta);
    required(image, first, &blocks, found);
    preferred(first, &blocks, found);
}

fn header(image: &Image, index: usize, key: &str) -> i64 {
    whole(value(displayid::FIELDS, View::whole(&image.blocks()[index]), key))
}

fn is_version_2(image: &Image, index: usize) -> bool {
    image.blocks()[index][VERSION_AT] >= VERSION_2
}

fn first_header(image: &Image, index: usize, further: usize, found: &mut Findings) {
    let most = if is_version_2(image, index) { 8 } else { 6 };
    if !(1..=most).contains(&header(image, index, "product_type")) {
        let message = format!(
            "DisplayID's first section must say what the product is: set extension.{index}.product_type to 1 to {most}; a panel is 2"
        );
        found.error("product-type", message);
    }
    if header(image, index, "further_sections") != further as i64 {
        let message = format!(
            "DisplayID's first section must count the others: set extension.{index}.further_sections = {further}"
        );
        found.error("section-count", message);
    }
}

fn later_header(image: &Image, index: usize, first: usize, found: &mut Findings) {
    for (code, key) in [("product-type", "product_type"), ("section-count", "further_sections")] {
        if header(image, index, key) != 0 {
            found.error(
                code,
                format!(
                    "only DisplayID's first section may have {key}: remove extension.{index}.{key}"
                ),
            );
        }
    }
    if image.blocks()[index][VERSION_AT] != image.blocks()[first][VERSION_AT] {
        let message = format!(
            "DisplayID's sections must have one version: make extension.{index}.version that of extension.{first}"
        );
        found.error("displayid-version", message);
    }
}

fn frame(image: &Image, index: usize, found: &mut Findings) {
    let block = &image.blocks()[index];
    let Some((end, right)) = displayid::checksum(block) else {
        let most = displayid::MAX_LENGTH;
        return found
            .error("block-overrun", format!("extension.{index}.length must be at most {most}"));
    };
    if block[end] != right {
        let message = format!(
            "a DisplayID section must sum to zero: remove extension.{index}.section_checksum"
        );
        found.error("displayid-checksum", message);
    }
    let last = displayid::data_blocks(block).and_then(|blocks| blocks.last().copied());
    let used = last.map_or(displayid::BLOCKS_AT, |last| last.start + last.bytes.len());
    if !is_zero(&block[used..end]) || !is_zero(&block[end + 1..CHECKSUM_AT]) {
        found.error(
            "padding",
            format!("only zeros may follow DisplayID's blocks: remove extension.{index}.raw"),
        );
    }
}

fn place(block: &Placed<'_>, is_version_2: bool, is_first: bool, found: &mut Findings) {
    let (table, tag) = (&block.table, block.byte(0));
    let is_of_1 = tag < 0x20 || tag == VENDOR[0];
    if tag < 0x80 && is_of_1 == is_version_2 {
        let own = if is_of_1 { 1 } else { 2 };
        let message = format!(
            "{table} belongs to DisplayID {own}: change its extension's version, or remove it"
        );
        found.error("displayid-version", message);
    }
    if PRODUCT.contains(&tag) && !is_first {
        found.error(
            "block-order",
            format!("the product must be DisplayID's first block: move or remove {table}"),
        );
    }
}

fn length(block: &Placed<'_>, found: &mut Findings) {
    let (table, tag, len) = (&block.table, block.byte(0), block.data.bytes.len() - HEADER_LEN);
    if block.data.overruns() {
        let message = format!("a data block must fit in its room: remove {table}.declared_length");
        return found.error("block-overrun", message);
    }
    let (is_right, key) = match tag {
        0x26 => (
            (9..=9 + whole(block.data.get("combinations")) as usize).contains(&len),
            "combinations",
        ),
        0x2B => (len.is_multiple_of(6 + usize::from(block.byte(1) >> 4 & 7)), "tail"),
        0x7E if block.oui(HEADER_LEN) == VESA_OUI => ((5..=7).contains(&len), "tail"),
        _ => (LENGTHS.iter().all(|&(own, fixed)| own != tag || fixed == len), "tail"),
    };
    if !is_right {
        let message = format!(
            "a block must be as long as its layout, and {len} bytes is not: change {table}.{key}"
        );
        found.error("block-length", message);
    }
}

fn contents(block: &Placed<'_>, found: &mut Findings) {
    let (data, table, tag) = (&block.data, &block.table, block.byte(0));
    if VENDOR.contains(&tag) || PRODUCT.contains(&tag) {
        block.check_oui(HEADER_LEN, found);
    }
    if pair(data.get("native_pixels"))
        .is_some_and(|[width, height]| (width == 0.0) != (height == 0.0))
    {
        found.error(
            "native-formats",
            format!("{table}.native_pixels must give both sides, or neither"),
        );
    }
    if let Rest::Items { key: "range", size, fields } = data.kind.rest
        && data.items(size).any(|range| value(fields, range, "vtotal").is_none())
    {
        found.error(
            "reserved-code",
            format!("vtotal must not be a reserved code: set it in {table}.range"),
        );
    }
}

fn required(image: &Image, first: usize, blocks: &[Placed<'_>], found: &mut Findings) {
    let with = |tags: [u8; 2]| blocks.iter().filter(move |block| tags.contains(&block.byte(0)));
    let (is_version_2, product) =
        (is_version_2(image, first), header(image, first, "product_type"));
    // Test equipment and repeaters have no picture to describe.
    let is_display =
        if is_version_2 { (2..=8).contains(&product) } else { matches!(product, 2..=4 | 6) };
    let needs = [
        (PRODUCT, true, "the product", ["product-1", "product"]),
        (
            PARAMETERS,
            is_display,
            "a display's parameters",
            ["display-parameters-1", "display-parameters"],
        ),
        (INTERFACE, is_display, "a display's interface", ["interface-1", "interface-features"]),
    ];
    for (tags, is_needed, what, kinds) in needs {
        if is_needed && with(tags).next().is_none() {
            let kind = kinds[usize::from(is_version_2)];
            let message = format!(
                "DisplayID must state {what}: give extension.{first} a block with kind = \"{kind}\""
            );
            found.error("block-missing", message);
        }
    }
    for block in with(PARAMETERS).skip(1) {
        found.error(
            "block-repeated",
            format!("there may be only one block of parameters: remove {}", block.table),
        );
    }
}

fn preferred(first: usize, blocks: &[Placed<'_>], found: &mut Findings) {
    let has_preferred = |block: &Placed<'_>| match block.data.kind.rest {
        // From revision 2 the bit means something else.
        Rest::Timings { size, .. } if whole(block.data.get("revision")) < 2 => {
            block.data.items(size).any(|item| displayid::is_preferred(&block.data, item))
        }
        _ => false,
    };
    if !blocks.iter().any(has_preferred) {
        let message = format!(
            "DisplayID must have a preferred timing: give extension.{first} the native mode with extension.{first}.timing.1.preferred = true, in a block of revision 0 or 1"
        );
        found.error("preferred-timing", message);
    }
}
