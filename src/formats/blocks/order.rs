//! Which base block an array of extensions belongs to, and where among its others.

use super::arrays::Array;

/// How many words two names share, at their starts and at their ends.
fn likeness(a: &Array, b: &Array) -> usize {
    let pairs = a.name.iter().zip(&b.name);
    let from_end = a.name.iter().rev().zip(b.name.iter().rev());
    pairs.take_while(|(a, b)| a == b).count() + from_end.take_while(|(a, b)| a == b).count()
}

/// The index of the base that `arrays[extension]` belongs to: the one with the likest name, or
/// among equally like ones the neighbour on the side where the file has its bases.
pub(super) fn owner(arrays: &[Array], bases: &[usize], extension: usize) -> Option<usize> {
    let scores: Vec<usize> =
        bases.iter().map(|&at| likeness(&arrays[at], &arrays[extension])).collect();
    let best = scores.iter().max()?;
    let likest: Vec<usize> =
        bases.iter().zip(&scores).filter(|(_, score)| *score == best).map(|(&at, _)| at).collect();
    match likest[..] {
        [only] => Some(only),
        _ if bases[0] == 0 => likest.into_iter().rfind(|&base| base < extension),
        _ => likest.into_iter().find(|&base| base > extension),
    }
}

/// The number in a name such as `block2` or `ext_2`.
pub(super) fn stated_number(array: &Array) -> Option<usize> {
    const BLOCK: [&str; 5] = ["block", "blocks", "blk", "ext", "extension"];
    let numbered = array.name.windows(2).filter(|pair| BLOCK.contains(&pair[0].as_str()));
    // A larger number is the array's size.
    numbered.filter_map(|pair| pair[1].parse().ok()).rfind(|&number| number < 100)
}

/// A number for each array, if their names state one or differ first in one.
fn numbers(arrays: &[&Array]) -> Option<Vec<usize>> {
    let first = &arrays.first()?.name;
    let differs = |&at: &usize| arrays.iter().any(|array| array.name.get(at) != first.get(at));
    let stated: Option<Vec<usize>> = arrays.iter().map(|array| stated_number(array)).collect();
    let differing = (0..first.len())
        .find(differs)
        .and_then(|at| arrays.iter().map(|array| array.name.get(at)?.parse().ok()).collect());
    [stated, differing].into_iter().flatten().find(|numbers| are_distinct(numbers))
}

/// Where each array is named on a line that names them all, as `base + cta + displayid` does.
fn mentions(arrays: &[&Array], lines: &[&str]) -> Option<Vec<usize>> {
    let is_own =
        |word: &&String| arrays.iter().filter(|a| a.declaration.contains(word)).count() == 1;
    let names: Vec<&String> =
        arrays.iter().map(|array| array.declaration.iter().find(is_own)).collect::<Option<_>>()?;
    lines.iter().filter(|line| line.len() < 256 && line.contains(names[0].as_str())).find_map(
        |line| {
            let words = || line.split(|c: char| !c.is_alphanumeric() && !"_$".contains(c));
            names.iter().map(|name| words().position(|word| word == *name)).collect()
        },
    )
}

fn are_distinct(keys: &[usize]) -> bool {
    keys.iter().enumerate().all(|(at, key)| !keys[..at].contains(key))
}

/// What has put the extensions in their order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Names,
    File,
    /// A block map, then CTA, then the rest, as nearly all displays have them.
    Custom,
}

/// Sorts the extensions of `base`. `None` if nothing tells their order.
pub(super) fn sort(base: &Array, extensions: &mut Vec<&Array>, lines: &[&str]) -> Option<Order> {
    let named = || numbers(extensions).or_else(|| mentions(extensions, lines));
    // The elements of one array of blocks share its name.
    let is_one_array = extensions.iter().all(|array| array.name == base.name);
    let (keys, order) = if extensions.len() < 2 || is_one_array {
        return Some(Order::Names);
    } else if let Some(keys) = named() {
        (keys, Order::Names)
    } else if extensions[0].line >= base.line {
        return Some(Order::File);
    } else {
        let rank = |array: &&Array| if array.bytes[0] == 0xF0 { 0 } else { array.bytes[0].into() };
        (
            Some(Vec::from_iter(extensions.iter().map(rank))).filter(|keys| are_distinct(keys))?,
            Order::Custom,
        )
    };
    let mut keyed: Vec<_> = keys.into_iter().zip(extensions.drain(..)).collect();
    keyed.sort_by_key(|&(key, _)| key);
    extensions.extend(keyed.into_iter().map(|(_, array)| array));
    Some(order)
}
