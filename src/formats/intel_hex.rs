//! Intel HEX, as EEPROM programmers save it.

use ihex::Record;

use super::memory::{self, DUMP_AGAIN};
use super::{Found, ReadError};

/// `None` if the text has no records.
pub(super) fn read(lines: &[&str]) -> Option<Vec<Found>> {
    let records: Vec<(usize, &str)> =
        (1..).zip(lines).filter_map(|(number, line)| Some((number, record_in(line)?))).collect();
    let is_data = |(_, record): &(usize, &str)| matches!(parse(record), Ok(Record::Data { .. }));
    let first = records.iter().find(|record| is_data(record))?.0;
    let bytes = match assemble(&records) {
        Ok(bytes) => bytes,
        Err(error) => return Some(vec![Found::new(Err(error), Some(first))]),
    };
    Some(memory::carve(&bytes, Some(first)))
}

fn record_in(line: &str) -> Option<&str> {
    let record = line.trim_start_matches([' ', '\t', '>']).trim_end();
    let digits = record.strip_prefix(':')?;
    (digits.len() >= 10 && digits.bytes().all(|c| c.is_ascii_alphanumeric())).then_some(record)
}

fn parse(record: &str) -> Result<Record, ihex::ReaderError> {
    Record::from_record_string(record)
}

fn assemble(records: &[(usize, &str)]) -> Result<Vec<u8>, ReadError> {
    let mut pieces = Vec::new();
    let mut base = 0;
    for &(line, record) in records {
        let damaged = |error| {
            ReadError::new(Some(line), format!("bad Intel HEX record: {error}"), DUMP_AGAIN)
        };
        match parse(record).map_err(damaged)? {
            Record::Data { offset, value } => pieces.push((base + u64::from(offset), line, value)),
            Record::ExtendedSegmentAddress(segment) => base = u64::from(segment) << 4,
            Record::ExtendedLinearAddress(upper) => base = u64::from(upper) << 16,
            _ => {}
        }
    }
    pieces.sort();
    let start = pieces.first().map_or(0, |piece| piece.0 & !0x7F);
    let mut bytes = Vec::new();
    for (address, line, value) in pieces {
        let expected = start + bytes.len() as u64;
        if address != expected {
            let message =
                format!("this record is for 0x{address:04X}, but 0x{expected:04X} is next");
            return Err(ReadError::new(Some(line), message, DUMP_AGAIN));
        }
        bytes.extend(value);
    }
    Ok(bytes)
}
