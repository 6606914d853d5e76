//! How much of a text is read, which bounds the time and the memory that it takes.

use super::found::ReadError;
use crate::text;

const MAX_VALUES: usize = 250_000;
/// So many characters count as one more value.
const CHARS_TO_A_VALUE: usize = 32;
/// What is kept of a long line, from just before its first header.
const MAX_LINE: usize = 200_000;
/// The lines before and after a header that can belong to its dump.
const AROUND: (usize, usize) = (16, 600);
/// The middle of a header, as a log may have it.
const HEADERS: [&str; 6] = [
    "ff ff ff ff ff ff 00",
    "ffffffffffff00",
    "ffff ffff ff00",
    "0xff, 0xff, 0xff, 0x00",
    "0xff 0xff 0xff 0x00",
    "ap//////",
];

pub(super) fn check(text: &str) -> Result<(), ReadError> {
    text::within_counts(text, "words and numbers", MAX_VALUES, count_values)
        .map_err(|why| ReadError::new(None, why, "cut out the dump that you want"))
}

/// Words and numbers, the empty cells of a table, and what may start a comment.
fn count_values(line: &str) -> usize {
    let is_word = |c: u8| c.is_ascii_alphanumeric() || !c.is_ascii() || c == b'.';
    let ends_value = |pair: &&[u8]| {
        if is_word(pair[0]) { !is_word(pair[1]) } else { b",;:=|\t/#'-".contains(&pair[1]) }
    };
    1 + line.len() / CHARS_TO_A_VALUE + line.as_bytes().windows(2).filter(ends_value).count()
}

pub(super) fn header_in(line: &str) -> Option<usize> {
    let lower = Some(line).filter(|line| line.len() >= 8)?.to_ascii_lowercase();
    HEADERS.iter().filter_map(|header| lower.find(header)).min()
}

fn clipped(line: &str) -> &str {
    let start =
        header_in(line).filter(|_| line.len() > MAX_LINE).map_or(0, |at| at.saturating_sub(200));
    let boundary =
        |at: usize| (0..=at.min(line.len())).rfind(|&at| line.is_char_boundary(at)).unwrap_or(0);
    &line[boundary(start)..boundary(start + MAX_LINE)]
}

/// The text with every line emptied that is far from a header.
pub(super) fn near_headers(text: &str) -> String {
    let headers: Vec<usize> = text
        .lines()
        .enumerate()
        .filter(|(_, line)| header_in(line).is_some())
        .map(|(index, _)| index)
        .collect();
    let is_near = |index: usize| {
        let next = headers.partition_point(|&header| header + AROUND.1 < index);
        headers.get(next).is_some_and(|&header| header <= index + AROUND.0)
    };
    let kept = text.lines().take(headers.last().map_or(0, |last| last + AROUND.1)).enumerate();
    kept.flat_map(|(index, line)| [if is_near(index) { clipped(line) } else { "" }, "\n"]).collect()
}
