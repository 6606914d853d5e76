//! The rows on an extension: one for its frame, and one for each block, item and descriptor in it.

use super::modes::in_brief;
use super::phrase::{Stated, look_up};
use super::row::Row;
use super::{cta, descriptors, displayid};
use crate::edid::layout::bits::View;
use crate::edid::layout::data_block::{DataBlock, Rest};
use crate::edid::{self, BLOCK_LEN, Image, explain, extension, modes};
use crate::keys::Value;
use crate::text;

pub(super) fn rows(image: &Image, index: usize) -> Vec<Row> {
    let block = &image.blocks()[index];
    let mut rows = vec![Row::new(format!("Extension {index}"), frame(block))];
    rows.extend(extension::all_blocks(block).iter().flat_map(|found| block_rows(found, index)));
    let slots = edid::cta::slots(block).filter_map(|view| descriptors::row(image, view));
    rows.extend(
        slots.filter(|row| !row.clauses.is_empty()).map(|row| titled(&row.label, row.clauses)),
    );
    rows
}

/// The standard that an extension follows, and what it says outside its data blocks.
fn frame(block: &[u8; BLOCK_LEN]) -> Vec<String> {
    let (fields, phrases) = match block[0] {
        edid::cta::TAG => (edid::cta::FIELDS, cta::FRAME),
        edid::displayid::TAG => (edid::displayid::FIELDS, displayid::FRAME),
        _ => Default::default(),
    };
    let (name, stated) = (explain::extension_name(block), Stated::read(fields, View::whole(block)));
    let version = stated.get("version").and_then(Value::as_text);
    let name = version.map(|version| format!("{name} {version}")).unwrap_or(name);
    [vec![name], stated.clauses(phrases)].concat()
}

/// A row under its extension's, with its title in front of the first clause.
fn titled(title: &str, mut clauses: Vec<String>) -> Row {
    if let Some(first) = clauses.first_mut().filter(|_| !title.is_empty()) {
        *first = format!("{title}: {first}");
    }
    Row::new("", clauses)
}

pub(super) fn block_rows(block: &DataBlock<'_>, index: usize) -> Vec<Row> {
    let wordings = if modes::is_cta(block) { cta::WORDINGS } else { displayid::WORDINGS };
    let (title, phrases) = look_up(wordings, block.kind.name);
    let mut stated = Stated::read(block.kind.fields, View::whole(block.bytes));
    stated.correct("vertical_hz", modes::refresh_range(block));
    let mut clauses = [stated.clauses(phrases), its_modes(block, index, &stated)].concat();

    let mut items = Vec::new();
    if let Rest::Items { key, size, fields } = block.kind.rest {
        let (title, phrases) = look_up(wordings, key);
        items.extend(
            block
                .items(size)
                .map(|item| titled(&title, Stated::read(fields, item).clauses(phrases))),
        );
        items.retain(|row| !row.clauses.is_empty());
    }
    // The rows of its items or its inner blocks speak for a block that has nothing of its own.
    let is_spoken_for = !items.is_empty() || matches!(block.kind.rest, Rest::Blocks(_));
    if clauses.is_empty() && !is_spoken_for {
        let has_keys = block.kind.tag.is_some() && !block.kind.fields.is_empty();
        clauses.push(if has_keys {
            "none stated".into()
        } else {
            text::count(block.bytes.len(), "byte")
        });
    }
    clauses.extend(block.overruns().then(|| "cut short".into()));
    [titled(&true_title(block, title), clauses)].into_iter().chain(items).collect()
}

/// For the blocks whose kind alone does not tell what they are.
fn true_title(block: &DataBlock<'_>, title: String) -> String {
    if block.kind.tag.is_none() {
        let by_tag = if modes::is_cta(block) { cta::title_by_tag } else { displayid::title_by_tag };
        by_tag(block.bytes).unwrap_or("Unknown block").into()
    } else if block.kind.name == "hdr-static" && !modes::takes_hdr(block) {
        cta::SDR_TITLE.into()
    } else {
        title
    }
}

/// The modes that a block is about.
fn its_modes(block: &DataBlock<'_>, index: usize, stated: &Stated) -> Vec<String> {
    match (&block.kind.rest, stated.get("positions")) {
        (&Rest::Timings { size, fields }, _) => block
            .items(size)
            .map(|item| edid::displayid::read_timing(fields, item).to_string())
            .collect(),
        // CTA-861-G, 7.5.11: with no map at all, every mode takes 4:2:0.
        (_, Some(_)) if block.bytes.len() == block.kind.least => vec!["all video modes".into()],
        (_, Some(Value::List(places))) => vec![format!("{} of the video modes", places.len())],
        _ => in_brief(&modes::in_data_block(block, index)),
    }
}
