//! Blocks that stand apart from their base block: joined to it where they are arrays and the file
//! says how, and otherwise named in a note.

mod arrays;
mod order;
mod owner;

use std::collections::BTreeSet;

use arrays::{Array, lacking};
use order::{Doubt, Order};
use owner::Owners;

use super::found::{Block, Found, ReadError};
use super::memory;
use crate::edid::{self, BLOCK_LEN, RESEMBLES};

const JOIN_THEM: &str = "put the blocks in one array, in their order";
/// Lines are searched for the order of blocks only in a file with so few EDIDs.
const MAX_SEARCHES: usize = 8;
/// How many left-out blocks are named one by one.
const MAX_NOTES: usize = 8;

/// True if `bytes` start as a CTA or DisplayID block does.
pub(super) fn starts_extension(bytes: &[u8]) -> bool {
    matches!(bytes, [0x02, 1..=3, 0 | 4..=127, ..] | [0x70, 0x10..=0x13 | 0x20 | 0x21, 0..=121, ..])
}

/// True if `bytes` start with what looks like an extension block, sound or not.
pub(super) fn is_extension(bytes: &[u8]) -> bool {
    let Some(block) = bytes.get(..BLOCK_LEN) else { return false };
    let has_tag = matches!(block[0], 0x02 | 0x10 | 0x20 | 0x40 | 0x50 | 0x60 | 0x70 | 0xF0 | 0xFF);
    starts_extension(block)
        || has_tag && edid::sums_to_zero(block) && edid::uniform(block).is_none()
}

/// Corrects `found` by the file's arrays, since rows that follow one another need not belong
/// together. Returns the extension blocks that it has seen, each with its line.
pub(super) fn join(lines: &[&str], found: &mut Vec<Found>) -> Vec<Block> {
    let mut arrays = arrays::read(lines);
    arrays.retain(|array| is_base(array) || is_extension(&array.bytes));
    let (bases, extensions): (Vec<usize>, Vec<usize>) =
        (0..arrays.len()).partition(|&at| is_base(&arrays[at]));
    let owners = Owners::new(&arrays, &bases);
    let owned = Vec::from_iter(extensions.iter().filter_map(|&at| Some((owners.of(at)?, at))));
    let searched = if bases.len() <= MAX_SEARCHES { lines } else { &[] };
    let (mut joined, mut misnamed) = (Vec::new(), Vec::new());
    for &at in &bases {
        let own = || owned.iter().filter(|(owner, _)| *owner == at).map(|&(_, own)| own).take(255);
        let (base, blocks) = (&arrays[at], Vec::from_iter(own().map(|own| &arrays[own])));
        let results = if blocks.is_empty() {
            alone(base, found, &arrays)
        } else {
            with_extensions(base, blocks, owners.has_rival(base), found, searched)
        };
        joined.extend((!results.is_empty()).then_some((base, results)));
        misnamed
            .extend(own().find_map(|own| Some((base, &arrays[own], owners.namesake(at, own)?))));
    }
    replace(found, joined);
    for (base, extension, namesake) in misnamed {
        note_namesake(base, extension, namesake, found);
    }
    let spares = bases.iter().filter_map(|&at| spare_blocks(&arrays[at], found));
    extensions.iter().map(|&at| (arrays[at].line, arrays[at].bytes.clone())).chain(spares).collect()
}

/// What a base block's own array holds beyond its EDID, unless its reader has had its say.
fn spare_blocks(base: &Array, found: &[Found]) -> Option<Block> {
    let is_noted = found.iter().any(|one| one.line == Some(base.line) && !one.notes.is_empty());
    let rest = base.bytes.get(edid::declared_len(&base.bytes)?..)?;
    (starts_extension(rest) && !is_noted).then(|| (base.last_line, rest.to_vec()))
}

fn note_namesake(base: &Array, extension: &Array, namesake: &Array, found: &mut [Found]) {
    for one in found.iter_mut().filter(|one| one.line == Some(base.line)) {
        one.notes.push(format!(
            "the extension at line {} was taken for its place, though its name is more like that of the EDID at line {}",
            extension.line, namesake.line
        ));
    }
}

fn is_base(array: &Array) -> bool {
    !starts_extension(&array.bytes) && edid::resemblance(&array.bytes) > RESEMBLES
}

fn starts_with(one: &Found, base: &Array) -> bool {
    one.image().is_ok_and(|image| image.base()[..] == base.bytes[..BLOCK_LEN])
}

/// The array as an EDID of its own, if the other readers have missed it or given it another's blocks.
fn alone(base: &Array, found: &[Found], arrays: &[Array]) -> Vec<Found> {
    let mut here = found.iter().filter(|one| one.line == Some(base.line));
    let borrows = |one: &Found| {
        let rest = one.image().ok().and_then(|image| image.as_bytes().get(base.bytes.len()..));
        let is_other = |rest: &[u8]| {
            arrays.iter().any(|a| is_extension(&a.bytes) && rest.starts_with(&a.bytes))
        };
        starts_with(one, base) && rest.is_some_and(is_other)
    };
    let is_missed = !found.iter().any(|one| starts_with(one, base));
    let own = || memory::carve(&base.bytes, Some(base.line));
    if is_missed {
        let is_unseen = here.next().is_none();
        own().into_iter().filter(|one| is_unseen || one.is_intact()).collect()
    } else if here.any(borrows) {
        own()
    } else {
        Vec::new()
    }
}

fn with_extensions(
    base: &Array,
    mut own: Vec<&Array>,
    has_rival: bool,
    found: &[Found],
    lines: &[&str],
) -> Vec<Found> {
    let doubt = |message: &str| {
        vec![Found::new(Err(ReadError::new(Some(base.line), message, JOIN_THEM)), Some(base.line))]
    };
    let order = match order::sort(base, &mut own, lines) {
        Ok(order) => order,
        Err(Doubt::Untold) => {
            return doubt(
                "the extension blocks are in separate arrays, and nothing tells their order",
            );
        }
        Err(Doubt::Contradicted) => {
            return doubt("the file joins the arrays of blocks in several orders");
        }
        Err(Doubt::Skipped { block }) => {
            return doubt(&format!(
                "the arrays are numbered as blocks, and block {block} is missing"
            ));
        }
    };
    let all = concatenated(base, &own);
    let has_spares = edid::declared_len(&all)
        .is_some_and(|len| len + own[own.len() - 1].bytes.len() <= all.len());
    let is_counted = order == Order::Names && order::stated_number(base).is_some();
    if !has_spares || is_counted {
        let one = chain(base, &own, order);
        // Blocks that simply follow one another need no note.
        let is_known = order == Order::Names
            && found.iter().any(|old| (old.line, &old.image) == (one.line, &one.image));
        Vec::from_iter((!is_known).then_some(one))
    } else if has_rival {
        doubt("the blocks are in separate arrays, and nothing tells which extension is this EDID's")
    } else if own.iter().all(|array| lacking(&concatenated(base, &[array])) == 0) {
        let choice = |(index, array): (usize, &&Array)| {
            let mut one = chain(base, &[array], Order::Names);
            one.name(format!("with {}", array.declaration.join(" ")));
            Found { is_derived: index > 0, ..one }
        };
        own.iter().enumerate().map(choice).collect()
    } else {
        doubt("more extension blocks are in separate arrays than the EDID declares")
    }
}

fn concatenated(base: &Array, extensions: &[&Array]) -> Vec<u8> {
    [base].iter().chain(extensions).flat_map(|array| &array.bytes).copied().collect()
}

fn chain(base: &Array, extensions: &[&Array], order: Order) -> Found {
    let bytes = concatenated(base, extensions);
    let mut one = memory::take(&bytes, Some(base.line), false);
    let lines =
        [base].into_iter().chain(extensions.iter().copied()).map(|array| array.line.to_string());
    let why = match order {
        Order::Names => "",
        Order::File => "; their names give no order, so it is the file's",
        Order::Custom => "; their names give no order, so it is the usual one for their kinds",
    };
    one.notes.push(format!(
        "the blocks were joined from the arrays at lines {}{why}",
        Vec::from_iter(lines).join(", ")
    ));
    one
}

/// Puts each base's results in the place of what the other readers made of it.
fn replace(found: &mut Vec<Found>, joined: Vec<(&Array, Vec<Found>)>) {
    for (base, results) in joined {
        // The other readers also follow blocks that are too odd to be known as extensions.
        let is_short =
            results.iter().all(|one| one.image().is_ok_and(|image| lacking(image.as_bytes()) > 0));
        let is_here = |one: &Found| {
            one.line == Some(base.line) && (one.image().is_err() || starts_with(one, base))
        };
        let is_longer = |one: &Found| {
            let start = results[0].image().map_or(&[][..], |image| image.as_bytes());
            start.len() > base.bytes.len()
                && one.image().is_ok_and(|image| image.as_bytes().starts_with(start))
        };
        if is_short && found.iter().any(|one| is_here(one) && is_longer(one)) {
            continue;
        }
        // Rows from the middle of the array have passed for a torn dump.
        let is_inside = |line: usize| line > base.line && line <= base.last_line;
        found.retain(|one| {
            one.image().is_ok() || base.bytes.len() > BLOCK_LEN || !one.line.is_some_and(is_inside)
        });
        let place = found.iter().position(is_here);
        let at = place.unwrap_or(found.len());
        // Where it stays in place, it keeps its number among the EDIDs of one line.
        found.splice(at..at + usize::from(place.is_some()), results);
    }
}

/// Tells of each extension block that is in no image; with an error, if there is no image at all.
pub(super) fn note_strays(mut seen: Vec<Block>, found: &mut Vec<Found>) {
    let images = Vec::from_iter(found.iter().filter_map(|one| Some(one.image().ok()?.as_bytes())));
    let mut known: BTreeSet<&[u8]> =
        images.iter().flat_map(|image| image.chunks(BLOCK_LEN)).collect();
    // Rows in the middle of a block can start like one, and sum to zero through its padding.
    let is_inside = |block: &[u8]| {
        images.iter().any(|image| image.windows(BLOCK_LEN).any(|part| part == block))
    };
    seen.sort();
    let mut strays: Vec<usize> = Vec::new();
    for (line, bytes) in &seen {
        let mut blocks = bytes.chunks(BLOCK_LEN).filter(|block| is_extension(block));
        if strays.len() <= MAX_NOTES && blocks.any(|block| known.insert(block) && !is_inside(block))
        {
            strays.push(*line);
        }
    }
    let mut notes: Vec<String> = strays
        .iter()
        .take(MAX_NOTES)
        .map(|line| {
            format!("an extension block at line {line} is part of no EDID here, and is left out")
        })
        .collect();
    notes.extend(strays.get(MAX_NOTES).map(|line| format!("so are more, from line {line} on")));
    found.iter_mut().for_each(|one| one.notes.extend(notes.iter().cloned()));
    if let Some(&line) = strays.first().filter(|_| found.is_empty()) {
        let message = "this is an extension block, and the file has no base block for it";
        let error = ReadError::new(Some(line), message, memory::DUMP_AGAIN);
        found.push(Found::new(Err(error), Some(line)));
    }
}
