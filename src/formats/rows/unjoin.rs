//! Puts back the line breaks of a dump that was pasted as one line.

use crate::edid::BLOCK_LEN;

/// How much of a line is looked at, from the header on.
const MAX_TEXT: usize = 40_000;
/// The header in bytes, in words of either order, and unbroken.
const HEADERS: [&str; 5] = [
    "00 ff ff ff ff ff ff 00",
    "00ff ffff ffff ff00",
    "ff00 ffff ffff 00ff",
    "00ffffff ffffff00",
    "00ffffffffffff00",
];

/// Guesses at the rows that `line` was made of. None, unless it is long and holds a header.
pub(super) fn guesses(line: &str) -> Vec<Vec<String>> {
    if line.len() < 2 * BLOCK_LEN {
        return Vec::new();
    }
    let lower = line.to_ascii_lowercase();
    let found = HEADERS.iter().filter_map(|header| Some((lower.find(header)?, *header))).min();
    let Some((at, header)) = found else { return Vec::new() };
    let boundary =
        |at: usize| (0..=at.min(lower.len())).rfind(|&at| lower.is_char_boundary(at)).unwrap_or(0);
    let (before, data) =
        (&lower[boundary(at.saturating_sub(80))..at], &lower[at..boundary(at + MAX_TEXT)]);
    let mut guesses = Vec::new();
    for (step, radix) in
        [16, 8, 32].into_iter().flat_map(|step| [16, 10, 8].map(|radix| (step, radix)))
    {
        // The header's own text shows how long a row's is at least.
        guesses.extend(at_offsets(before, data, step, radix, header.len() * step / 8));
    }
    guesses.extend([at_prefixes(before, data), Some(vec![spaced(data)])].into_iter().flatten());
    guesses
}

/// Breaks before each offset that counts on from the one before the header.
fn at_offsets(
    before: &str,
    data: &str,
    step: usize,
    radix: u32,
    least: usize,
) -> Option<Vec<String>> {
    let lead = before.trim_end_matches(|c: char| !c.is_ascii_hexdigit());
    let gap = &before[lead.len()..];
    let digits = &lead[lead.trim_end_matches(|c: char| c.is_ascii_hexdigit()).len()..];
    // Text that ran into the first offset is no part of it.
    let width = digits.len() - digits.trim_end_matches('0').len();
    let mark = if lead.ends_with(&format!("0x{digits}")) { "0x" } else { "" };
    let offset = |at: usize, width: usize| match radix {
        16 => format!("{mark}{at:0width$x}{gap}"),
        10 => format!("{mark}{at:0width$}{gap}"),
        _ => format!("{mark}{at:0width$o}{gap}"),
    };
    let (mut rows, mut rest) = (Vec::new(), data);
    while let Some(end) =
        rest.get(least..).and_then(|tail| tail.find(&offset((rows.len() + 1) * step, width)))
    {
        rows.push(format!("{:08x}: {}", rows.len() * step, &rest[..least + end]));
        rest = &rest[least + end + offset(rows.len() * step, width).len()..];
    }
    let usual = rows.last().map_or(0, |row| row.len() - 10);
    rows.push(format!("{:08x}: {}", rows.len() * step, rest.get(..usual).unwrap_or(rest)));
    (width > 0 && rows.len() * step >= BLOCK_LEN).then_some(rows)
}

/// Breaks after each repeat of the word that a log puts before a row.
fn at_prefixes(before: &str, data: &str) -> Option<Vec<String>> {
    let word = before
        .split_whitespace()
        .last()
        .filter(|word| word.len() == 3 || word.contains(|c: char| !c.is_ascii_hexdigit()))?;
    Some(data.split(word).map(str::to_owned).collect())
}

/// Rows that ran together, as in `00 0001 10`, with a space between all their bytes again.
fn spaced(data: &str) -> String {
    let is_bytes =
        |word: &&str| word.len().is_multiple_of(2) && word.bytes().all(|c| c.is_ascii_hexdigit());
    let words = data.split([' ', '\t', '-']).filter(|word| !word.is_empty()).take_while(is_bytes);
    words
        .flat_map(|word| (0..word.len()).step_by(2).flat_map(|at| [&word[at..at + 2], " "]))
        .collect()
}
