//! The base block as edid-decode printed it until 2019: a label before each group of bytes.

use super::found::{Found, MAX_FOUND, ReadError};
use super::memory::{self, DUMP_AGAIN};
use crate::edid::HEADER;
use crate::text;

const GROUPS: [(&str, usize); 13] = [
    ("header:", 8),
    ("serial number:", 10),
    ("version:", 2),
    ("basic params:", 5),
    ("chroma info:", 10),
    ("established:", 3),
    ("standard:", 16),
    ("descriptor 1:", 18),
    ("descriptor 2:", 18),
    ("descriptor 3:", 18),
    ("descriptor 4:", 18),
    ("extensions:", 1),
    ("checksum:", 1),
];
/// The most text that one listing takes, with a log's prefix on each line.
const MAX_TEXT: usize = 4000;

pub(super) fn read(text: &str) -> Vec<Found> {
    let lower = text.to_ascii_lowercase();
    let (mut found, mut line, mut counted) = (Vec::new(), 1, 0);
    for (start, _) in lower.match_indices(GROUPS[0].0).take(20 * MAX_FOUND) {
        let end =
            (start..=lower.len().min(start + MAX_TEXT)).rfind(|&at| lower.is_char_boundary(at));
        let listing = &lower[start..end.unwrap_or(start)];
        let has_header = group(&listing[GROUPS[0].0.len()..], HEADER.len()).len() == HEADER.len();
        if !has_header || !listing.contains(GROUPS[3].0) {
            continue;
        }
        line += lower[counted..start].matches('\n').count();
        counted = start;
        found.extend(match bytes(listing) {
            Ok(bytes) => memory::carve(&bytes, Some(line)),
            Err(message) => {
                vec![Found::new(Err(ReadError::new(Some(line), message, DUMP_AGAIN)), Some(line))]
            }
        });
    }
    found
}

fn bytes(mut listing: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for (index, (label, len)) in GROUPS.into_iter().enumerate() {
        let (_, rest) =
            listing.split_once(label).ok_or(format!("the listing lacks its \"{label}\" row"))?;
        let next = GROUPS.get(index + 1).and_then(|(label, _)| rest.find(label));
        let values = group(&rest[..next.unwrap_or(rest.len())], len);
        if values.len() != len {
            return Err(format!("the \"{label}\" row has {} of {len} bytes", values.len()));
        }
        bytes.extend(values);
        listing = rest;
    }
    Ok(bytes)
}

/// Up to `len` bytes at the start of `text`. Where line breaks were lost, a word follows the last at once.
fn group(text: &str, len: usize) -> Vec<u8> {
    let words = text.split([' ', '\t', '\n', '>']).filter(|word| !word.is_empty()).take(len);
    let byte = |(word, nth): (&str, usize)| {
        text::parse_hex(word.get(..2).filter(|_| word.len() == 2 || nth == len)?)
    };
    words.zip(1..).map_while(byte).flatten().collect()
}
