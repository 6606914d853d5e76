//! Base64, bare or inside XML, a plist, JSON or quoted mail, on one line or wrapped.

use ::base64::Engine;
use ::base64::engine::general_purpose::STANDARD_NO_PAD;

use super::found::{Block, Found, MAX_FOUND};
use super::{blocks, memory};
use crate::edid::{self, BLOCK_LEN, RESEMBLES};

/// The first six bytes of the header.
const HEADER: &str = "AP//////";
/// Enough for the largest EDID.
const MAX_CHARS: usize = 44_000;
/// How many runs without a header are tried, for the sake of damaged images.
const MAX_GUESSES: usize = 50;

fn is_digit(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '+' || c == '/'
}

fn digits(text: &str) -> &str {
    &text[..text.find(|c| !is_digit(c)).unwrap_or(text.len())]
}

pub(super) fn read(lines: &[&str]) -> Vec<Found> {
    let mut found = Vec::new();
    let (mut index, mut guesses) = (0, 0);
    while index < lines.len() && found.len() <= MAX_FOUND {
        // JSON may escape every slash.
        let line = lines[index].replace("\\/", "/");
        let mut starts: Vec<usize> =
            line.match_indices(HEADER).map(|(at, _)| at).take(MAX_FOUND + 1).collect();
        let anchored = !starts.is_empty();
        let unquoted = line.trim_start_matches([' ', '\t', '>']);
        if !anchored && guesses < MAX_GUESSES && digits(unquoted).len() >= 40 {
            starts.push(line.len() - unquoted.len());
            guesses += 1;
        }
        let mut advance = 1;
        for start in starts {
            let (bytes, used) = decode(&line[start..], &lines[index + 1..]);
            if anchored
                || bytes.len().is_multiple_of(BLOCK_LEN) && edid::resemblance(&bytes) >= RESEMBLES
            {
                found.extend(memory::carve(&bytes, Some(index + 1)));
                advance = 1 + used;
            }
        }
        index += advance;
    }
    found
}

/// The runs that start as an extension block does, or as a block map before one.
pub(super) fn extensions(lines: &[&str]) -> Vec<Block> {
    let starts_one = |run: &str| {
        let start = run.get(..16).filter(|_| run.starts_with(['A', 'c', '8'])).map(to_bytes);
        start.is_some_and(|bytes| {
            blocks::starts_extension(&bytes) || bytes.starts_with(&[0xF0, 0x02])
        })
    };
    let mut seen = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let line = line.replace("\\/", "/");
        let mut rest = line.as_str();
        while let Some(start) = rest.find(is_digit).filter(|_| seen.len() < MAX_GUESSES) {
            let run = digits(&rest[start..]);
            if starts_one(run) {
                seen.push((index + 1, decode(&rest[start..], &lines[index + 1..]).0));
            }
            rest = &rest[start + run.len()..];
        }
    }
    // Any long base64, such as a picture's, has lines that start like that.
    seen.retain(|(_, bytes)| {
        bytes.len() == BLOCK_LEN || bytes.get(..BLOCK_LEN).is_some_and(edid::sums_to_zero)
    });
    seen
}

/// Decodes the run that starts `first`, and tells how many of the `following` lines it took.
fn decode(first: &str, following: &[&str]) -> (Vec<u8>, usize) {
    let first = &first
        [..(0..=MAX_CHARS.min(first.len())).rfind(|&end| first.is_char_boundary(end)).unwrap_or(0)];
    let mut run = digits(first).to_owned();
    let mut ends_line = first[run.len()..].trim().is_empty();
    let mut used = 0;
    for line in following.iter().take(MAX_CHARS / 16) {
        let line = line.trim_start_matches([' ', '\t', '>']);
        let is_whole = (run.len() * 3 / 4).is_multiple_of(BLOCK_LEN);
        if !ends_line
            || run.len() >= MAX_CHARS
            || line.starts_with(HEADER)
            || is_whole && is_complete(&run)
        {
            break;
        }
        run += digits(line);
        ends_line = line[digits(line).len()..].trim().is_empty();
        used += 1;
    }
    (to_bytes(&run), used)
}

fn is_complete(run: &str) -> bool {
    let bytes = to_bytes(run);
    edid::declared_len(&bytes).is_some_and(|len| bytes.len() >= len)
}

/// A run that was cut off gives the bytes that it still holds whole.
fn to_bytes(run: &str) -> Vec<u8> {
    let whole_groups = &run[..run.len() / 4 * 4];
    STANDARD_NO_PAD
        .decode(run)
        .or_else(|_| STANDARD_NO_PAD.decode(whole_groups))
        .unwrap_or_default()
}
