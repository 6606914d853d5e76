//! Rows of numbers, in the layout of any hex dump, log, registry export or source file.
//!
//! There is no reader per tool. [`scan`] finds the numbers on each line; a dump's first rows
//! suggest a few layouts; [`layout`] reads the rows in each; and the EDID's own header and
//! checksums choose between them. Rows of uneven length count only if the checksums hold.

mod layout;
mod scan;
mod unjoin;

use layout::{Dump, Layout};
use scan::{Notation, Row};

use super::found::{Found, MAX_FOUND, count_intact};
use super::{blocks, memory};
use crate::edid::{self, RESEMBLES};

/// How many runs of rows without a header are tried, for the sake of damaged images.
const MAX_GUESSES: usize = 200;
/// How many long lines are tried as dumps that have lost their line breaks.
const MAX_JOINED: usize = 16;

/// With `headers_only`, rows count only from a header on. With `last_resort`, rows that are
/// nothing like an EDID still count, as the dump of a blank or foreign chip.
pub(super) fn read(lines: &[&str], headers_only: bool, last_resort: bool) -> Vec<Found> {
    let mut found = read_as_they_are(lines, headers_only, last_resort);
    let joined = |&(line, number): &(&&str, usize)| {
        line.len() >= 256 && !found.iter().any(|one| one.line == Some(number) && one.is_intact())
    };
    let unjoined: Vec<Found> = lines
        .iter()
        .zip(1..)
        .filter(joined)
        .filter_map(|(line, number)| {
            Some((number, Some(unjoin::guesses(line)).filter(|all| !all.is_empty())?))
        })
        .take(MAX_JOINED)
        .filter_map(read_guesses)
        .collect();
    if !unjoined.is_empty() {
        found.retain(|one| {
            one.is_intact()
                || one.image().is_err() && unjoined.iter().all(|other| other.line != one.line)
        });
        found.extend(unjoined);
    }
    let Some(mended) = rejoin_split_bytes(lines) else { return found };
    let again =
        read_as_they_are(&mended.iter().map(String::as_str).collect::<Vec<_>>(), true, false);
    if count_intact(&again) > count_intact(&found) { again } else { found }
}

/// The dumps that start with an extension block, each with its line.
pub(super) fn extensions(lines: &[&str]) -> Vec<(usize, Vec<u8>)> {
    let rows = collect(lines, Notation::Hex);
    let starts_one = |&index: &usize| {
        let row = &rows[index];
        let mut leads = (0..=scan::MAX_LEAD).filter_map(|lead| row.bytes.get(lead * row.width..));
        leads.any(blocks::starts_extension)
    };
    let dump = |index: usize| {
        let bytes = best_reading(&rows[index..], lines)?.bytes;
        // Rows of any kind can start like that, so the checksum has to hold.
        let block = bytes.get(..edid::BLOCK_LEN).filter(|block| edid::sums_to_zero(block))?;
        Some((rows[index].line, block.to_vec()))
    };
    (0..rows.len()).filter(starts_one).take(MAX_GUESSES).filter_map(dump).collect()
}

/// The EDID of the first guess at the rows of line `number` that gives one, and has more than its checksum to vouch for it.
fn read_guesses((number, guesses): (usize, Vec<Vec<String>>)) -> Option<Found> {
    guesses.iter().find_map(|guess| {
        let lines: Vec<&str> = guess.iter().map(String::as_str).collect();
        let rows = collect(&lines, Notation::Hex);
        let dump = rows.first().and_then(|_| best_reading(&rows, &lines))?;
        let is_whole = dump.fault.is_none()
            && (dump.has_offsets || dump.bytes.len().is_multiple_of(edid::BLOCK_LEN));
        memory::carve(&dump.bytes, Some(number)).into_iter().find(|one| is_whole && one.is_intact())
    })
}

/// Where mail has wrapped a string of digits in the middle of a byte, moves the odd digit down.
/// `None` if no line ends like that.
fn rejoin_split_bytes(lines: &[&str]) -> Option<Vec<String>> {
    let is_split = |line: &str| {
        let digits = line.bytes().rev().take_while(u8::is_ascii_hexdigit).count();
        digits > 16 && digits % 2 == 1
    };
    lines.iter().find(|line| is_split(line.trim_end()))?;
    let mut carried = None;
    let mend = |line: &&str| {
        let mut line: String =
            carried.take().into_iter().chain(line.trim_matches([' ', '\t', '>']).chars()).collect();
        carried = is_split(&line).then(|| line.pop()).flatten();
        line
    };
    Some(lines.iter().map(mend).collect())
}

fn read_as_they_are(lines: &[&str], headers_only: bool, last_resort: bool) -> Vec<Found> {
    let mut fallback = Vec::new();
    // Once a table has been found, its decimal columns are no dump.
    let notations: &[Notation] = if headers_only {
        &[Notation::Hex]
    } else {
        &[Notation::Hex, Notation::Decimal, Notation::Octal]
    };
    for &notation in notations {
        let rows = collect(lines, notation);
        let (found, unlike) = dumps(&rows, lines, headers_only);
        if !found.is_empty() {
            return found;
        }
        if notation == Notation::Hex && last_resort {
            fallback = unlike;
        }
    }
    fallback
}

/// Keeps the lines that can be rows of a dump: those with enough bytes, or a dump's short end.
fn collect<'a>(lines: &[&'a str], notation: Notation) -> Vec<Row<'a>> {
    let mut rows: Vec<Row<'a>> = Vec::new();
    for (line, number) in lines.iter().zip(1..) {
        for row in scan::scan(line, number, notation) {
            let previous =
                rows.last().filter(|last| last.width == row.width && last.line + 1 == number);
            let is_data = match previous {
                Some(_) => row.bytes.len() >= 4 || row.bare || line.contains("0x"),
                None => {
                    !row.is_ruler()
                        && (row.cells() >= 4
                            || row.bytes.len() >= 8
                            || row.bare
                            || line.contains("0x"))
                }
            };
            rows.extend(is_data.then_some(row));
        }
    }
    rows
}

/// The dumps that resemble an EDID, and apart from them the first good one that does not.
fn dumps(rows: &[Row<'_>], lines: &[&str], headers_only: bool) -> (Vec<Found>, Vec<Found>) {
    let (mut found, mut unlike) = (Vec::new(), Vec::<Found>::new());
    let (mut index, mut guesses) = (0, 0);
    while index < rows.len() && found.len() <= MAX_FOUND {
        let (row, rest) = (&rows[index], &rows[index..]);
        let anchored = row.header_at().is_some();
        let starts_run =
            index == 0 || rows[index - 1].line + 1 < row.line || rows[index - 1].width != row.width;
        let worth_a_guess = starts_run && !headers_only && guesses < MAX_GUESSES;
        guesses += usize::from(!anchored && worth_a_guess);
        let dump = (anchored || worth_a_guess).then(|| best_reading(rest, lines)).flatten();
        let Some(dump) = dump else {
            index += 1;
            continue;
        };
        let is_edid = anchored
            || dump.bytes.starts_with(&edid::HEADER)
            || edid::resemblance(&dump.bytes) >= RESEMBLES
                && dump.bytes.iter().any(|&byte| byte > 9);
        let is_substantial = dump.bytes.len() >= 64;
        // Rows that cannot be read are an EDID without its start only if they hold a descriptor.
        let has_descriptor =
            dump.bytes.windows(5).any(|bytes| matches!(bytes, [0, 0, 0, 0xFC..=0xFF, 0]));
        let used = if is_edid { dump.rows } else { 1 };
        let results = match dump.fault {
            Some(error) => vec![Found::new(Err(error), Some(row.line))],
            None => memory::carve(&dump.bytes, Some(row.line)),
        };
        if is_edid {
            found.extend(results);
        } else if is_substantial
            && results.iter().any(|one| match one.image {
                Ok(_) => unlike.iter().all(|first| first.image.is_err()),
                Err(_) => has_descriptor && unlike.is_empty(),
            })
        {
            unlike = results;
        }
        index += used.max(1);
    }
    (found, unlike)
}

fn best_reading(rows: &[Row<'_>], lines: &[&str]) -> Option<Dump> {
    let readings = Layout::candidates(rows).into_iter().map(|layout| layout.read(rows, lines));
    // Reversed, so that the earliest and plainest layout wins a tie.
    readings.rev().max_by_key(Dump::merit)
}
