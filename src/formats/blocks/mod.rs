//! Blocks that stand apart from their base block: joined to it where they are arrays and the file
//! says how, and otherwise named in a note.

mod arrays;
mod order;
mod owner;
mod stated;

use std::collections::BTreeSet;

use arrays::{Array, lacking};
use order::{Doubt, Order};
use owner::Owners;

use super::found::{Block, Found, ReadError};
use super::memory;
use crate::edid::{self, BLOCK_LEN, RESEMBLES};

const JOIN_THEM: &str = "put the blocks in one array, in their order";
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
pub(super) fn join(lines: &[&str], source: &[&str], found: &mut Vec<Found>) -> Vec<Block> {
    let mut arrays = arrays::read(lines, source);
    arrays.retain(|array| is_base(array) || is_extension(&array.bytes));
    let (bases, extensions): (Vec<usize>, Vec<usize>) =
        (0..arrays.len()).partition(|&at| is_base(&arrays[at]));
    let owners = Owners::new(&arrays, &bases);
    let owned = Vec::from_iter(extensions.iter().filter_map(|&at| Some((owners.of(at)?, at))));
    let (stated, reversed) = (stated::read(&arrays, &bases, lines), owners.reversed());
    let taken = BTreeSet::from_iter(stated.values().flatten().flatten());
    let pick = |run: &[usize]| Vec::from_iter(run.iter().map(|&at| &arrays[at]));
    let (mut joined, mut doubts) = (Vec::new(), Vec::new());
    for &at in &bases {
        let base = &arrays[at];
        let own = owned.iter().filter(|(owner, _)| *owner == at).map(|&(_, own)| own).take(255);
        let own = Vec::from_iter(own);
        let runs = Vec::from_iter(stated.get(&at).into_iter().flatten());
        let is_whole = |run: &Vec<&Array>| lacking(&concatenated(base, run)) == 0;
        let whole = Vec::from_iter(runs.iter().map(|run| pick(run)).filter(is_whole));
        let mut doubt = |text: String| doubts.push((base.line, text));
        let results = if !whole.is_empty() {
            let is_plain = matches!(runs[..], [run] if *run == own);
            unless_known(choices(base, &whole, Order::Names), is_plain, found)
        } else if runs.iter().any(|run| !own.starts_with(run)) {
            refusal(
                base,
                "the file joins only some of this EDID's blocks, and not in its own order",
            )
        } else {
            let mut results = if own.is_empty() {
                alone(base, found, &arrays)
            } else {
                with_extensions(base, pick(&own), owners.has_rival(base), found)
            };
            let misnamed = own.iter().find_map(|&own| Some((own, owners.namesake(at, own)?)));
            if let Some((own, namesake)) = misnamed {
                doubt(format!(
                    "the extension at line {} was taken for its place, though its name is more like that of the EDID at line {}",
                    arrays[own].line, namesake.line
                ));
            }
            let is_taken = |own: &&usize| runs.is_empty() && taken.contains(own);
            let shared =
                own.iter().find(is_taken).or(own.first().filter(|_| owners.is_contested(at)));
            if let Some(&own) = shared {
                doubt(format!("the extension at line {} may be another EDID's", arrays[own].line));
            }
            let before = reversed.as_ref().and_then(|runs| runs.get(&at).cloned());
            let before = Vec::from_iter(before.into_iter().flatten());
            if !before.is_empty() && before != own && runs.is_empty() {
                doubt("nothing tells whether this file has its extensions before or after their base blocks".into());
                results = both_ways(base, pick(&own), pick(&before), owners.has_rival(base));
            }
            results
        };
        joined.extend((!results.is_empty()).then_some((base, results)));
    }
    replace(found, joined);
    for (line, doubt) in doubts {
        let here = found.iter_mut().filter(|one| one.line == Some(line));
        here.for_each(|one| one.warnings.push(doubt.clone()));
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

fn refusal(base: &Array, message: &str) -> Vec<Found> {
    vec![Found::new(Err(ReadError::new(Some(base.line), message, JOIN_THEM)), Some(base.line))]
}

/// Blocks that simply follow one another need no note, so the other readers' result stays.
fn unless_known(results: Vec<Found>, is_plain: bool, found: &[Found]) -> Vec<Found> {
    let is_known =
        |one: &Found| found.iter().any(|old| (old.line, &old.image) == (one.line, &one.image));
    if is_plain && matches!(&results[..], [one] if is_known(one)) { Vec::new() } else { results }
}

fn label(extensions: &[&Array]) -> String {
    let one = |array: &&Array| format!("{} (line {})", array.declaration.join(" "), array.line);
    format!("with {}", Vec::from_iter(extensions.iter().map(one)).join(", "))
}

/// One EDID for each run of extensions; labelled, if there are several.
fn choices(base: &Array, runs: &[Vec<&Array>], order: Order) -> Vec<Found> {
    let choice = |(index, run): (usize, &Vec<&Array>)| {
        let mut one = chain(base, run, order);
        if runs.len() > 1 {
            one.name(label(run));
        }
        Found { is_derived: index > 0, ..one }
    };
    runs.iter().enumerate().map(choice).collect()
}

/// The base with the extensions that it has in the file's order, and then with those before it.
fn both_ways(base: &Array, own: Vec<&Array>, before: Vec<&Array>, has_rival: bool) -> Vec<Found> {
    let mut results: Vec<Found> = Vec::new();
    for run in [own, before].into_iter().filter(|run| !run.is_empty()) {
        let (name, is_second) = (label(&run), !results.is_empty());
        for mut one in with_extensions(base, run, has_rival, &[]) {
            if !one.is_named {
                one.name(format!("{} {name}", base.declaration.join(" ")));
            }
            one.is_derived |= is_second;
            results.push(one);
        }
    }
    results
}

/// `own` is not empty.
fn with_extensions(
    base: &Array,
    mut own: Vec<&Array>,
    has_rival: bool,
    found: &[Found],
) -> Vec<Found> {
    let has_alternatives = own[1..].iter().any(|array| array.is_alternative);
    let order = order::sort(base, &mut own);
    let all = concatenated(base, &own);
    let has_spares = edid::declared_len(&all)
        .is_some_and(|len| len + own[own.len() - 1].bytes.len() <= all.len());
    let is_counted = matches!(order, Ok(Order::Names)) && order::stated_number(base).is_some();
    let are_choices = has_spares && (!is_counted || has_alternatives);
    let each_is_enough = own.iter().all(|array| lacking(&concatenated(base, &[array])) == 0);
    let message = match order {
        Err(Doubt::Skipped { block }) => {
            &format!("the arrays are numbered as blocks, and block {block} is missing")
        }
        _ if are_choices && has_rival => {
            "the blocks are in separate arrays, and nothing tells which extension is this EDID's"
        }
        _ if are_choices && each_is_enough => {
            return choices(base, &Vec::from_iter(own.iter().map(|&one| vec![one])), Order::Names);
        }
        _ if has_alternatives => {
            "the arrays of extension blocks are in different branches of an #if"
        }
        _ if are_choices => "more extension blocks are in separate arrays than the EDID declares",
        Err(Doubt::Untold) => {
            "the extension blocks are in separate arrays, and nothing tells their order"
        }
        Ok(order) => {
            return unless_known(vec![chain(base, &own, order)], order == Order::Names, found);
        }
    };
    refusal(base, message)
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
        Order::Disputed => {
            "; that is the file's order, though the numbers in their names suggest another, or a gap"
        }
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
