//! Bytes among words that mean nothing here. The bytes that stand beside the same word belong
//! together, and the header shows which those are.

use std::collections::BTreeMap;

use super::transfer::{self, acknowledgement, byte};
use crate::edid::{self, BLOCK_LEN, HEADER};
use crate::formats::found::{Found, MAX_FOUND, ReadError};
use crate::formats::memory;

/// What a byte is told from other numbers by.
#[derive(Clone, Copy)]
enum Beside {
    Before,
    After,
    Any,
}

/// `lines` are in lower case. Only checksums vouch for such a reading, so it has to be intact.
pub(super) fn read(lines: &[String]) -> Vec<Found> {
    let numbered = lines.iter().zip(1..);
    let words: Vec<(&str, usize)> = numbered
        .flat_map(|(line, number)| {
            transfer::words(line).into_iter().map(move |word| (word, number))
        })
        .collect();
    let readings = [Beside::Before, Beside::After, Beside::Any].into_iter().map(|side| {
        series(&words, side).values().flat_map(|series| edids(series)).collect::<Vec<_>>()
    });
    readings.into_iter().find(|found| found.iter().any(Found::is_intact)).unwrap_or_default()
}

/// The bytes with their lines, by the word beside them.
fn series<'a>(words: &[(&'a str, usize)], side: Beside) -> BTreeMap<&'a str, Vec<(u8, usize)>> {
    let mut series: BTreeMap<&str, Vec<(u8, usize)>> = BTreeMap::new();
    for (at, &(word, line)) in words.iter().enumerate() {
        let Some(byte) = byte(word) else { continue };
        let neighbour = match side {
            Beside::Before => at.checked_sub(1).map(|before| words[before]),
            Beside::After => words.get(at + 1).copied(),
            Beside::Any => None,
        };
        let key = match neighbour.filter(|&(_, its_line)| its_line == line) {
            Some((word, _)) if acknowledgement(word).is_some() => "ack",
            Some((word, _)) if word.starts_with(|c: char| c.is_ascii_digit()) => "0",
            Some((word, _)) => word,
            None => "",
        };
        series.entry(key).or_default().push((byte, line));
    }
    series
}

fn edids(series: &[(u8, usize)]) -> Vec<Found> {
    let bytes: Vec<u8> = series.iter().map(|&(byte, _)| byte).collect();
    let starts = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(&HEADER));
    let edid = |at: usize| {
        let (line, rest) = (Some(series[at].1), &bytes[at..]);
        let len = edid::declared_len(rest).unwrap_or(BLOCK_LEN).min(rest.len());
        let intact = memory::carve(&rest[..len], line).into_iter().next().filter(Found::is_intact);
        let message = "the bytes between these words give no whole EDID";
        let error = ReadError::new(line, message, "leave only the EDID's bytes in the text");
        let mut one = intact.unwrap_or_else(|| Found::new(Err(error), line));
        one.notes.push("the bytes were picked from between other words; the checksums hold".into());
        one
    };
    starts.take(MAX_FOUND + 1).map(edid).collect()
}
