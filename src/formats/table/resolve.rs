//! Turns a table's rows into bytes, with its columns and its checksum as checks on each other.
//!
//! A majority of a row's columns settles it. The checksum may settle a few rows that have no
//! majority, if exactly one choice satisfies it, or prefer one whole column to a majority that
//! fails it; it never fills in a row that has no value.

use super::cells::Base;
use super::extract::{Cells, Rows};
use crate::edid::{self, BLOCK_LEN, Image};
use crate::formats::found::{Found, ReadError};

/// A wrong choice satisfies a checksum once in 256 times, so only a few may be tried.
const MAX_CHOICES: usize = 8;
const COMPARE: &str = "compare these rows with the datasheet, and correct them in the text";

/// More than one result means that the table supports more than one image.
pub(super) fn resolve(rows: &Rows, bases: &[Base], line: usize) -> Vec<Found> {
    let found = |image, label: String, notes| Found {
        label,
        notes,
        transcribed: true,
        ..Found::new(image, Some(line))
    };
    let rows = match whole_blocks(rows, line) {
        Ok(rows) => rows,
        Err(error) => return vec![found(Err(error), String::new(), Vec::new())],
    };
    let options: Vec<Vec<u8>> = rows.iter().map(|readings| options(readings)).collect();
    let doubtful: Vec<usize> = (0..rows.len()).filter(|&at| options[at].len() > 1).collect();
    let mut solutions =
        vec![(String::new(), options.iter().map(|values| values[0]).collect::<Vec<u8>>())];
    if !doubtful.is_empty() {
        solutions = solve(rows, bases, &options, &doubtful);
    }
    let mut outvoted = None;
    if !solutions.iter().any(|(_, bytes)| is_sound(bytes))
        && let Some((base, bytes)) = only_sound_column(rows, bases, &options)
    {
        (outvoted, solutions) = (Some(base), vec![(String::new(), bytes)]);
    }
    if solutions.is_empty() {
        let message =
            format!("rows {} are doubtful, and the checksum does not settle them", list(&doubtful));
        let error = ReadError::new(Some(rows[doubtful[0]][0].line), message, COMPARE);
        return vec![found(Err(error), String::new(), Vec::new())];
    }
    let alone = solutions.len() == 1;
    let results = solutions.into_iter().filter_map(|(label, bytes)| {
        let mut notes = notes(rows, bases, &bytes, &doubtful);
        notes.extend(outvoted.map(|base| {
            format!(
                "only the table's {} column satisfies its checksum, so it was taken",
                base.name()
            )
        }));
        Some(found(
            Ok(Image::from_memory(&bytes)?),
            if alone { String::new() } else { label },
            notes,
        ))
    });
    results.collect()
}

fn is_sound(bytes: &[u8]) -> bool {
    bytes.chunks(BLOCK_LEN).all(edid::sums_to_zero)
}

/// One column is often worked out from another, so that two can share a slip and outvote the third.
fn only_sound_column(
    rows: &[Vec<Cells>],
    bases: &[Base],
    options: &[Vec<u8>],
) -> Option<(Base, Vec<u8>)> {
    let column = |(index, &base): (usize, &Base)| {
        let value = |(readings, options): (&Vec<Cells>, &Vec<u8>)| {
            readings[0].values[index].or((options.len() == 1).then(|| options[0]))
        };
        Some((base, rows.iter().zip(options).map(value).collect::<Option<Vec<u8>>>()?))
    };
    let mut sound =
        bases.iter().enumerate().filter_map(column).filter(|(_, bytes)| is_sound(bytes));
    let first = sound.next()?;
    sound.all(|(_, bytes)| bytes == first.1).then_some(first)
}

/// Each row's first choice, or 0 where it has none.
pub(super) fn likely(rows: &[Vec<Cells>]) -> Vec<u8> {
    rows.iter().map(|readings| options(readings).first().copied().unwrap_or(0)).collect()
}

/// How many rows the blocks have that the table declares and has begun.
pub(super) fn image_len(rows: &Rows) -> usize {
    let start = likely(&rows[..rows.len().min(2 * BLOCK_LEN)]);
    let declared = edid::declared_len(&start).unwrap_or(BLOCK_LEN);
    // A few stray numbers after the last row are not the start of another block.
    declared.min(rows.len().saturating_sub(8).max(1).next_multiple_of(BLOCK_LEN))
}

/// The rows of the image, if none is missing.
fn whole_blocks(rows: &Rows, line: usize) -> Result<&[Vec<Cells>], ReadError> {
    let len = image_len(rows);
    let missing: Vec<usize> =
        (0..len).filter(|&at| rows.get(at).is_none_or(Vec::is_empty)).collect();
    let Some(&first) = missing.first() else { return Ok(&rows[..len]) };
    let before =
        rows[..first.min(rows.len())].iter().flatten().last().map_or(line, |cells| cells.line);
    let message = format!("the table has no readable value for {}, further down", list(&missing));
    Err(ReadError::new(Some(before), message, COMPARE))
}

/// The values that a row may have: one, if a majority of its readable columns agree.
fn options(readings: &[Cells]) -> Vec<u8> {
    let mut values = Vec::new();
    for cells in readings {
        let readable: Vec<u8> = cells.values.iter().flatten().copied().collect();
        let majority = cells.favourite().filter(|&(_, votes)| 2 * votes > readable.len());
        for value in majority.map_or(readable, |(value, _)| vec![value]) {
            if !values.contains(&value) {
                values.push(value);
            }
        }
    }
    values
}

/// The choices for the doubtful rows that satisfy every checksum, each with a name.
fn solve(
    rows: &[Vec<Cells>],
    bases: &[Base],
    options: &[Vec<u8>],
    doubtful: &[usize],
) -> Vec<(String, Vec<u8>)> {
    let with = |choose: &mut dyn FnMut(usize) -> u8| -> Vec<u8> {
        (0..rows.len())
            .map(|at| if options[at].len() > 1 { choose(at) } else { options[at][0] })
            .collect()
    };
    // A whole column may be stale, which no number of single choices would find.
    let by_column = bases.iter().enumerate().map(|(column, base)| {
        let bytes = with(&mut |at| rows[at][0].values[column].unwrap_or(options[at][0]));
        (format!("({} column)", base.name()), bytes)
    });
    let choices = doubtful
        .iter()
        .try_fold(1, |n, &at| Some(n * options[at].len()).filter(|&n| n <= MAX_CHOICES));
    let by_row = (0..choices.unwrap_or(0)).map(|mut choice| {
        let mut choose = |at: usize| {
            let value = options[at][choice % options[at].len()];
            choice /= options[at].len();
            value
        };
        ("(columns mixed)".to_owned(), with(&mut choose))
    });
    let mut solutions: Vec<(String, Vec<u8>)> = Vec::new();
    for (name, bytes) in by_column.chain(by_row) {
        if is_sound(&bytes) && solutions.iter().all(|(_, other)| *other != bytes) {
            solutions.push((name, bytes));
        }
    }
    solutions
}

fn notes(rows: &[Vec<Cells>], bases: &[Base], bytes: &[u8], doubtful: &[usize]) -> Vec<String> {
    let mut notes = Vec::new();
    for (column, base) in bases.iter().enumerate() {
        let given = |at: usize| rows[at].iter().filter_map(move |cells| cells.values[column]);
        let (unreadable, wrong): (Vec<usize>, Vec<usize>) = (0..bytes.len())
            .filter(|&at| given(at).all(|value| value != bytes[at]))
            .partition(|&at| given(at).count() == 0);
        for (rows, fault) in
            [(wrong, "disagrees with the value taken"), (unreadable, "is unreadable")]
        {
            if !rows.is_empty() {
                notes.push(format!(
                    "the table's {} column {fault} at {}",
                    base.name(),
                    list(&rows)
                ));
            }
        }
    }
    if !doubtful.is_empty() {
        notes.push(format!("the table is ambiguous at {}; its checksum decided", list(doubtful)));
    }
    notes
}

/// Addresses, with runs joined: `0x48-0x4B, 0x7F`.
fn list(addresses: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("0x{first:02X}-0x{last:02X}"),
        _ => format!("0x{:02X}", run[0]),
    };
    addresses.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(", ")
}
