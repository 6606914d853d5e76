//! New extensions, with what their standard requires and nothing that the image does not say.

use super::signal::{Signal, Values, structure};
use crate::edid::base::basics;
use crate::edid::layout::bits::{Patch, View};
use crate::edid::layout::data_block::Standard;
use crate::edid::layout::field::Field;
use crate::edid::modes::pair;
use crate::edid::{BLOCK_LEN, Image, Mode, cta, displayid};
use crate::edit::link::{Link, is_built_in};
use crate::edit::rules::Rules;
use crate::edit::splice::{Block, sealed};
use crate::keys::Value;

/// DisplayID 1.3's codes for a panel and for a monitor.
const PANEL: i64 = 2;
const MONITOR: i64 = 3;

/// Extensions without the new timing, the best first, each with what its user should know.
///
/// More hosts read CTA-861, but it requires 640x480, which a panel may not be able to show.
pub(super) fn extensions(image: &Image, rules: Rules) -> Vec<(Block, Option<String>)> {
    let first = |tag| image.blocks()[1..].iter().find(|block| block[0] == tag);
    let is_vga =
        |mode: &Mode| (mode.width, mode.height, mode.refresh_hz.round()) == (640, 480, 60.0);
    let has_vga = image.modes().iter().any(|mode| mode.timing.is_none() && is_vga(mode));
    let is_bare = |tag| rules == Rules::First || first(tag).is_some();

    let cta = match is_bare(cta::TAG) {
        true => cta(&head(image, first(cta::TAG)), &[]).map(|block| (block, None)),
        false => first_cta(image, has_vga),
    };
    let displayid = match is_bare(displayid::TAG) {
        true => displayid(&copied(first(displayid::TAG), &displayid::FIELDS[..1]), &[])
            .map(|block| (block, None)),
        false => first_displayid(image),
    };
    let best_first = if is_bare(cta::TAG) || has_vga { [cta, displayid] } else { [displayid, cta] };
    best_first.into_iter().flatten().collect()
}

fn copied(block: Option<&Block>, fields: &'static [Field]) -> Values {
    let value = |field: &'static Field| Some((field.key, field.read(View::whole(block?))?));
    fields.iter().filter_map(value).collect()
}

/// The head of a CTA-861 extension: that of the `first`, or else one that agrees with the base block.
fn head(image: &Image, first: Option<&Block>) -> Values {
    let encoding = image.basic("display.color_encoding");
    let encodings = encoding.as_ref().and_then(Value::as_text).unwrap_or_default();
    let flags = ["ycbcr444", "ycbcr422"]
        .map(|key| (key, Value::Bool(encodings.split('+').any(|it| it == key))));
    copied(first, cta::FIELDS).into_iter().chain(flags).collect()
}

/// A data block of the kind `name`, with `items` behind its fields.
pub(super) fn data_block(
    standard: &Standard,
    name: &str,
    values: &[(&str, Value)],
    items: &[u8],
) -> Option<Vec<u8>> {
    let kind = standard.kinds.iter().find(|kind| kind.name == name)?;
    let mut bytes = [&structure(vec![0; kind.least], kind.fields, values)?, items].concat();
    let length = Patch::number(standard.length, (bytes.len() - standard.header) as u32);
    let tag = Patch::number(standard.tag, kind.tag?.into());
    tag.and(length).and(Patch::bytes(standard.header, kind.prefix)).apply(&mut bytes);
    Some(bytes)
}

/// An extension with a head of these `fields` that ends at `blocks_at`, where byte 2 is `length`.
fn extension(tag: u8, head: Vec<u8>, length: usize, blocks: &[u8]) -> Block {
    let mut block = [0; BLOCK_LEN];
    block[..head.len() + blocks.len()].copy_from_slice(&[&head, blocks].concat());
    (block[0], block[2]) = (tag, length as u8);
    sealed(block)
}

fn cta(head: &Values, blocks: &[u8]) -> Option<Block> {
    let head = structure(vec![0; cta::BLOCKS_AT], cta::FIELDS, head)?;
    Some(extension(cta::TAG, head, cta::BLOCKS_AT + blocks.len(), blocks))
}

fn displayid(head: &Values, blocks: &[u8]) -> Option<Block> {
    let head = structure(vec![0; displayid::BLOCKS_AT], displayid::FIELDS, head)?;
    Some(extension(displayid::TAG, head, displayid::MAX_LENGTH, blocks))
}

fn first_cta(image: &Image, has_vga: bool) -> Option<(Block, Option<String>)> {
    let mut head = head(image, None);
    let has_ycbcr = head.iter().any(|(_, flag)| *flag == Value::Bool(true));
    head.push(("underscan", Value::Bool(true)));
    let capability = [
        ("rgb_range_selectable", Value::Bool(true)),
        ("ycc_range_selectable", Value::Bool(has_ycbcr)),
        ("it_scan", Value::text("underscan")),
        ("ce_scan", Value::text("underscan")),
    ];
    let mut blocks = Vec::new();
    if !has_vga {
        blocks.extend(data_block(&cta::STANDARD, "video", &[], &[1])?);
    }
    if image.data_blocks().iter().all(|data| data.kind.name != "video-capability") {
        blocks.extend(data_block(&cta::STANDARD, "video-capability", &capability, &[])?);
    }
    let note = (!has_vga)
        .then(|| "that extension also lists 640x480 at 60 Hz, which CTA-861 requires".into());
    Some((cta(&head, &blocks)?, note))
}

/// DisplayID 1.3 requires the product, its parameters, its interface and a preferred timing.
fn first_displayid(image: &Image) -> Option<(Block, Option<String>)> {
    let (native, standard) = (image.native_timing()?, &displayid::STANDARD);
    let (kind, is_panel) = (displayid::timings_kind(0x13), is_built_in(image));
    let stated_bits = basics::BITS_PER_COLOR.read(image.view()).and_then(|bits| bits.as_int());
    let bits = stated_bits.unwrap_or(if is_panel { 6 } else { 8 });
    let blocks = [
        data_block(standard, "product-1", &product(image), &[])?,
        data_block(
            standard,
            "display-parameters-1",
            &parameters(image, &Mode::of(native.timing, 0), bits),
            &[],
        )?,
        data_block(standard, "interface-1", &interface(Link::of(image)), &[])?,
        data_block(standard, kind.name, &[], &Signal::like(image, &native).item(kind, true)?)?,
    ];
    let head = vec![("product_type", Value::Int(if is_panel { PANEL } else { MONITOR }))];
    let note = "that extension also repeats the identity, the size and the native mode, which DisplayID requires";
    Some((displayid(&head, &blocks.concat())?, Some(note.into())))
}

fn product(image: &Image) -> Values {
    let year = basics::YEAR.read(image.view()).and_then(|year| year.as_int());
    vec![
        ("manufacturer", Value::Text(image.manufacturer())),
        ("code", Value::Int(image.product_code().into())),
        ("serial", Value::Int(image.serial().into())),
        ("week", basics::WEEK.read(image.view()).unwrap_or(Value::Int(0))),
        ("year", Value::Int(year.unwrap_or(0).max(2000))),
    ]
}

fn parameters(image: &Image, native: &Mode, bits: i64) -> Values {
    let numbers = |pair: [f64; 2]| Value::List(pair.map(Value::Float).into());
    let screen = pair(basics::SIZE_CM.read(image.view())).unwrap_or_default().map(|cm| cm * 10.0);
    // The timing's size is the finer one. Where the two disagree, neither is repeated.
    let is_near = |mm: [f64; 2]| (0..2).all(|axis| (mm[axis] - screen[axis]).abs() < 10.0);
    let size = match native.timing.map(|timing| timing.size_mm.map(f64::from)) {
        None | Some([0.0, 0.0]) => screen,
        Some(mm) => {
            if is_near(mm) {
                mm
            } else {
                [0.0; 2]
            }
        }
    };
    let [width, height] = [native.width, native.height].map(f64::from);
    let gamma = image.basic("display.gamma").filter(|gamma| gamma.as_float().is_some());
    vec![
        ("size_mm", numbers(size)),
        ("native_pixels", numbers([width, height])),
        ("gamma", gamma.unwrap_or(Value::text("undefined"))),
        ("aspect_ratio", Value::Float((width / height).max(height / width).min(3.55))),
        ("bits_per_color", Value::Int(bits)),
        ("overall_bits_per_color", Value::Int(bits)),
    ]
}

fn interface(link: Link) -> Values {
    let (name, links) = match link {
        Link::Analog => ("analog", 0),
        Link::Lvds { channels } => ("lvds", channels),
        Link::DisplayPort => ("displayport", 1),
        Link::Hdmi => ("hdmi-a", 1),
        Link::Dvi => ("dvi", 1),
        Link::Mddi => ("mddi", 1),
        Link::Unknown => ("proprietary", 1),
    };
    vec![("interface", Value::text(name)), ("links", Value::Int(links))]
}
