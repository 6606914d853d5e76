//! The order of a base block's extensions: the file's own, unless the file states another.

use std::collections::BTreeSet;

use super::arrays::Array;
use crate::edid::BLOCK_LEN;

const BLOCK: [&str; 3] = ["block", "blocks", "blk"];
const BLOCK_OR_EXTENSION: [&str; 5] = ["block", "blocks", "blk", "ext", "extension"];

/// What has put the extensions in their order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Names,
    File,
    /// The file's, though the numbers in the names point another way.
    Disputed,
}

/// Why the extensions cannot be put in order.
pub(super) enum Doubt {
    Untold,
    Skipped { block: usize },
}

/// Sorts the extensions of `base`, of which there is at least one.
pub(super) fn sort(base: &Array, extensions: &mut Vec<&Array>) -> Result<Order, Doubt> {
    let follow = extensions[0].line >= base.line;
    let given: usize = extensions.iter().map(|array| array.bytes.len()).sum();
    let stated: Option<Vec<usize>> = extensions.iter().map(|array| stated_number(array)).collect();
    if let Some(block) = skipped_block(base, extensions) {
        // The number in `cta_block_3` may be a version, if the EDID is whole without that block.
        let may_be_versions = extensions.iter().all(|array| words(array) != words(base))
            && stated.is_some_and(|numbers| BTreeSet::from_iter(numbers).len() == extensions.len());
        let is_whole = may_be_versions && follow && given == base.lacking();
        return if is_whole { Ok(Order::Disputed) } else { Err(Doubt::Skipped { block }) };
    } else if extensions.len() < 2 || extensions.iter().all(|array| array.name == base.name) {
        // The elements of one array of blocks share its name.
        return Ok(Order::Names);
    }
    let Some(keys) = block_numbers(base, extensions, follow) else {
        let agrees = stated.is_none_or(|numbers| numbers.is_sorted_by(|a, b| a < b));
        let order = if agrees { Order::File } else { Order::Disputed };
        return if follow { Ok(order) } else { Err(Doubt::Untold) };
    };
    let mut keyed: Vec<_> = keys.into_iter().zip(extensions.drain(..)).collect();
    keyed.sort_by_key(|&(key, _)| key);
    extensions.extend(keyed.into_iter().map(|(_, array)| array));
    Ok(Order::Names)
}

/// A name without its numbers.
fn words(array: &Array) -> Vec<&String> {
    array.name.iter().filter(|word| word.parse::<usize>().is_err()).collect()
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

/// The numbers in the names, if they plainly count the blocks: `ext1` and `ext2`, or `b1` and `b2`
/// after `b0`. Any other may be a version, a resolution or the like.
fn block_numbers(base: &Array, extensions: &[&Array], follow: bool) -> Option<Vec<usize>> {
    let stated: Option<Vec<usize>> = extensions.iter().map(|array| stated_number(array)).collect();
    let counted = extensions.iter().map(|array| count_from(base, array)).collect();
    let first_of_run = |numbers: &Vec<usize>| {
        let mut sorted = numbers.clone();
        sorted.sort_unstable();
        sorted.windows(2).all(|pair| pair[1] - pair[0] == 1).then(|| sorted[0])
    };
    // Against the file's order, `cta_ext_2` and `displayid_ext_1` are not plain enough.
    let are_alike = extensions.iter().all(|array| words(array) == words(extensions[0]));
    let counts_blocks = |numbers: &Vec<usize>| {
        first_of_run(numbers).is_some_and(|first| {
            stated_number(base).is_some_and(|own| own + 1 == first)
                || first <= 1 && (are_alike || !follow || numbers.is_sorted())
        })
    };
    let is_run = |numbers: &Vec<usize>| first_of_run(numbers).is_some();
    stated.filter(counts_blocks).or(Option::filter(counted, is_run))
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
