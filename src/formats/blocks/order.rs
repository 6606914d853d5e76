//! The order of a base block's extensions: the file's own, unless the file states another.

use std::collections::{BTreeMap, BTreeSet};

use super::arrays::Array;
use crate::edid::BLOCK_LEN;

const BLOCK: [&str; 3] = ["block", "blocks", "blk"];
const BLOCK_OR_EXTENSION: [&str; 5] = ["block", "blocks", "blk", "ext", "extension"];

/// What has put the extensions in their order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Names,
    File,
    /// A block map, then CTA, then the rest, as nearly all displays have them.
    Custom,
}

/// Why the extensions cannot be put in order.
pub(super) enum Doubt {
    Untold,
    Contradicted,
    Skipped { block: usize },
}

/// Sorts the extensions of `base`, of which there is at least one.
pub(super) fn sort(
    base: &Array,
    extensions: &mut Vec<&Array>,
    lines: &[&str],
) -> Result<Order, Doubt> {
    let mut stated = concatenations(base, extensions, lines);
    let (keys, order) = if stated.len() > 1 {
        return Err(Doubt::Contradicted);
    } else if let Some(keys) = stated.pop_first() {
        (keys, Order::Names)
    } else if let Some(block) = skipped_block(base, extensions) {
        return Err(Doubt::Skipped { block });
    } else if extensions.len() < 2 || extensions.iter().all(|array| array.name == base.name) {
        // The elements of one array of blocks share its name.
        return Ok(Order::Names);
    } else if let Some(keys) = block_numbers(base, extensions) {
        (keys, Order::Names)
    } else if extensions[0].line >= base.line {
        return Ok(Order::File);
    } else {
        (ranks(extensions).ok_or(Doubt::Untold)?, Order::Custom)
    };
    let mut keyed: Vec<_> = keys.into_iter().zip(extensions.drain(..)).collect();
    keyed.sort_by_key(|&(key, _)| key);
    extensions.extend(keyed.into_iter().map(|(_, array)| array));
    Ok(order)
}

fn ranks(extensions: &[&Array]) -> Option<Vec<usize>> {
    let rank = |array: &&Array| if array.bytes[0] == 0xF0 { 0 } else { array.bytes[0].into() };
    let ranks = Vec::from_iter(extensions.iter().map(rank));
    (BTreeSet::from_iter(&ranks).len() == ranks.len()).then_some(ranks)
}

/// The number in a name such as `block2` or `ext_2`.
pub(super) fn stated_number(array: &Array) -> Option<usize> {
    number_after(&BLOCK_OR_EXTENSION, array)
}

fn number_after(words: &[&str], array: &Array) -> Option<usize> {
    let numbered = array.name.windows(2).filter(|pair| words.contains(&pair[0].as_str()));
    // A larger number is a size, a tag or an offset, as in `block_80`.
    numbered.filter_map(|pair| pair[1].parse().ok()).rfind(|&number| number < 32)
}

/// The block that the EDID needs and the names leave out, as `block0` and `block2` do.
fn skipped_block(base: &Array, extensions: &[&Array]) -> Option<usize> {
    let first = number_after(&BLOCK, base).filter(|&number| number <= 1)?;
    let blocks = |array: &Array, number: usize| number..number + array.bytes.len() / BLOCK_LEN;
    let mut given = BTreeSet::new();
    for array in extensions {
        given.extend(blocks(array, number_after(&BLOCK, array).filter(|&number| number > first)?));
    }
    let next = blocks(base, first).end;
    let needed = (base.lacking() / BLOCK_LEN).min(extensions.len());
    (next..next + needed).find(|number| !given.contains(number))
}

/// The numbers in the names, if they count the blocks one by one: `ext1` and `ext2`, or `b1` and
/// `b2` after `b0`. Any other is a version, a resolution or the like.
fn block_numbers(base: &Array, extensions: &[&Array]) -> Option<Vec<usize>> {
    let stated: Option<Vec<usize>> = extensions.iter().map(|array| stated_number(array)).collect();
    let counted = extensions.iter().map(|array| count_from(base, array)).collect();
    let are_in_turn = |numbers: &Vec<usize>| {
        let mut sorted = numbers.clone();
        sorted.sort_unstable();
        sorted.windows(2).all(|pair| pair[1] - pair[0] == 1)
    };
    [stated, counted].into_iter().flatten().find(are_in_turn)
}

/// The number that is all the difference between an extension's name and its base block's.
fn count_from(base: &Array, extension: &Array) -> Option<usize> {
    let at = (0..extension.name.len()).find(|&at| base.name.get(at) != extension.name.get(at))?;
    let number: usize = extension.name[at].parse().ok()?;
    let (own, rest) = (&base.name[at..], &extension.name[at + 1..]);
    let follows = |(first, after): (&String, &[String])| {
        after == rest && first.parse().is_ok_and(|first: usize| first < number)
    };
    (own == rest || own.split_first().is_some_and(follows)).then_some(number)
}

/// Each extension's place in each expression that joins them all to the base block.
fn concatenations(base: &Array, extensions: &[&Array], lines: &[&str]) -> BTreeSet<Vec<usize>> {
    // A word that several declarations have, such as their type, names none of them.
    let mut names: BTreeMap<&str, Option<usize>> = BTreeMap::new();
    for (index, array) in [base].iter().chain(extensions).enumerate() {
        for word in &array.declaration {
            names
                .entry(word)
                .and_modify(|one| *one = one.filter(|&at| at == index))
                .or_insert(Some(index));
        }
    }
    let named = |word: &str| names.get(word).copied().flatten();
    let base_names = Vec::from_iter(base.declaration.iter().filter(|word| named(word) == Some(0)));
    let mut orders = BTreeSet::new();
    for line in lines.iter().filter(|line| line.len() < 256) {
        if !base_names.iter().any(|name| line.contains(name.as_str())) {
            continue;
        }
        for operands in joined_words(line) {
            let arrays = Vec::from_iter(operands.into_iter().filter_map(named));
            let place = |index: usize| arrays.iter().position(|&at| at == index);
            if arrays.first() == Some(&0) {
                orders.extend((1..=extensions.len()).map(place).collect::<Option<Vec<usize>>>());
            }
        }
    }
    orders
}

/// The runs of words that a line joins, as `a + b` and `concat(a, b)` do. A bare list does not.
fn joined_words(line: &str) -> Vec<Vec<&str>> {
    const OPERATORS: [&str; 6] = ["+", "++", "..", "&", ",...", ",*"];
    let lower = line.to_ascii_lowercase();
    let joins_list = ["concat", "join", "chain", "blocks"].iter().any(|word| lower.contains(word));
    let is_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
    let (mut runs, mut rest) = (Vec::<Vec<&str>>::new(), line);
    while let Some(start) = rest.find(is_word) {
        let (between, from_word) = rest.split_at(start);
        let (word, after) =
            from_word.split_at(from_word.find(|c| !is_word(c)).unwrap_or(from_word.len()));
        let mark = between.replace([' ', '\t'], "");
        let joins = OPERATORS.contains(&mark.as_str()) && (mark != ",*" || line.contains("[*"))
            || joins_list && [",", ",&"].contains(&mark.as_str());
        match runs.last_mut().filter(|_| joins) {
            Some(run) => run.push(word),
            None => runs.push(vec![word]),
        }
        rest = after;
    }
    runs
}
