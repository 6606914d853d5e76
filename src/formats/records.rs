//! Intel HEX and Motorola S-records, as EEPROM programmers save them.

use ihex::Record;

use super::found::{Found, ReadError};
use super::memory::{self, DUMP_AGAIN};
use crate::edid::BLOCK_LEN;
use crate::text;

enum Piece {
    /// An offset, and the bytes there.
    Data(u64, Vec<u8>),
    /// Where the offsets that follow count from.
    Base(u64),
    Other,
}

/// `None` if the text has no sound data record.
pub(super) fn read(lines: &[&str]) -> Option<Vec<Found>> {
    let pieces = || (1..).zip(lines).filter_map(|(number, line)| Some((number, parse(line)?)));
    let (first, _) = pieces().find(|(_, piece)| matches!(piece, Ok(Piece::Data(..))))?;
    Some(match assemble(pieces()) {
        Ok(bytes) => memory::carve(&bytes, Some(first)),
        Err(error) => {
            in_sections(pieces()).unwrap_or_else(|| vec![Found::new(Err(error), Some(first))])
        }
    })
}

/// `None` if the line is not meant as a record.
fn parse(line: &str) -> Option<Result<Piece, String>> {
    let record = line.trim_start_matches([' ', '\t', '>']).trim_end();
    let (mark, digits) = record.split_at_checked(1)?;
    if digits.len() < 9 || !digits.bytes().all(|c| c.is_ascii_alphanumeric()) {
        return None;
    }
    match mark {
        ":" => Some(intel(record).map_err(|error| format!("bad Intel HEX record: {error}"))),
        "S" if digits.starts_with(char::is_numeric) => {
            Some(motorola(digits).ok_or("bad S-record".into()))
        }
        _ => None,
    }
}

fn intel(record: &str) -> Result<Piece, ihex::ReaderError> {
    Ok(match Record::from_record_string(record)? {
        Record::Data { offset, value } => Piece::Data(offset.into(), value),
        Record::ExtendedSegmentAddress(segment) => Piece::Base(u64::from(segment) << 4),
        Record::ExtendedLinearAddress(upper) => Piece::Base(u64::from(upper) << 16),
        _ => Piece::Other,
    })
}

/// A type digit; then a count, the address, the data, and a byte that makes them sum to 0xFF.
fn motorola(digits: &str) -> Option<Piece> {
    let (kind, bytes) = (digits.as_bytes()[0] - b'0', text::parse_hex(&digits[1..])?);
    let [count, body @ .., _] = &bytes[..] else { return None };
    let sum = bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
    (usize::from(*count) == body.len() + 1 && sum == 0xFF).then_some(())?;
    if !(1..=3).contains(&kind) {
        return Some(Piece::Other);
    }
    let (address, data) = body.split_at_checked(usize::from(kind) + 1)?;
    Some(Piece::Data(address.iter().fold(0, |at, &byte| at << 8 | u64::from(byte)), data.to_vec()))
}

fn assemble(
    pieces: impl Iterator<Item = (usize, Result<Piece, String>)>,
) -> Result<Vec<u8>, ReadError> {
    let mut placed = Vec::new();
    let mut base = 0;
    for (line, piece) in pieces {
        match piece.map_err(|message| ReadError::new(Some(line), message, DUMP_AGAIN))? {
            Piece::Data(offset, bytes) => placed.push((base + offset, line, bytes)),
            Piece::Base(address) => base = address,
            Piece::Other => {}
        }
    }
    placed.sort();
    let start = placed.first().map_or(0, |piece| piece.0 & !0x7F);
    let mut bytes = Vec::new();
    for (address, line, data) in placed {
        let expected = start + bytes.len() as u64;
        if address != expected {
            let message =
                format!("this record is for 0x{address:04X}, but 0x{expected:04X} is next");
            return Err(ReadError::new(Some(line), message, DUMP_AGAIN));
        }
        bytes.extend(data);
    }
    Ok(bytes)
}

/// A file may hold several memories, or firmware with gaps. Each stretch of records in turn is then
/// read alone, and counts if it holds a whole EDID.
fn in_sections(pieces: impl Iterator<Item = (usize, Result<Piece, String>)>) -> Option<Vec<Found>> {
    let mut sections: Vec<(usize, u64, Vec<u8>)> = Vec::new();
    let mut base = 0;
    for (line, piece) in pieces {
        match (piece.ok()?, sections.last_mut()) {
            (Piece::Data(offset, data), Some((_, start, bytes)))
                if *start + bytes.len() as u64 == base + offset =>
            {
                bytes.extend(data)
            }
            (Piece::Data(offset, data), _) => sections.push((line, base + offset, data)),
            (Piece::Base(address), _) => base = address,
            (Piece::Other, _) => {}
        }
    }
    let mut found = Vec::new();
    for (line, _, bytes) in sections.iter().filter(|(.., bytes)| bytes.len() >= BLOCK_LEN) {
        found.extend(memory::carve(bytes, Some(*line)).into_iter().filter(Found::is_intact));
    }
    let mut lines = sections.iter().map(|&(line, ..)| line);
    if let Some(other) = lines.find(|&line| found.iter().all(|one| one.line != Some(line))) {
        let note = format!("the records from line {other} are another section, and are left out");
        found.iter_mut().for_each(|one| one.notes.push(note.clone()));
    }
    (!found.is_empty()).then_some(found)
}
