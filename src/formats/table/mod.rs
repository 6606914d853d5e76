//! A datasheet's EDID appendix: one row to a byte, with its address and its value in hex,
//! binary or decimal, in any order of columns.

mod cells;
mod columns;
mod extract;
mod resolve;
mod strays;

use cells::{Base, Line};

use super::found::{Block, Found, MAX_FOUND, ReadError, count_intact};

/// How a line is cut into tokens.
enum Split {
    At(u8),
    Words,
    /// At wide gaps, which finds a value between a description and a remark.
    Gaps,
}

#[derive(Default)]
pub(super) struct Tables {
    pub found: Vec<Found>,
    /// The blocks in rows that are part of none of those.
    pub strays: Vec<Block>,
}

/// Why nothing was read, if the text has a header one byte to a line amid prose. A PDF's plain text
/// is like that: on each page, one whole column after another.
pub(super) fn torn_apart(lines: &[&str]) -> Option<ReadError> {
    let filled: Vec<&str> =
        lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty()).collect();
    let is_header = |run: &[&str]| {
        run[0] == "00" && run[1..].iter().all(|value| value.eq_ignore_ascii_case("FF"))
    };
    let is_prose =
        |line: &&&str| line.contains(|c: char| c.is_alphabetic() && !c.is_ascii_hexdigit());
    (filled.windows(7).any(is_header) && filled.iter().filter(is_prose).count() > 32).then(|| {
        let message = "the table's columns have come apart, and follow one another";
        ReadError::new(None, message, "give the PDF itself, or its text from pdftotext -layout")
    })
}

pub(super) fn read(text: &str, lines: &[&str]) -> Tables {
    // Cells keep an empty value apart from the text beside it, so they are tried before words.
    let may_be_header =
        |line: &&&str| ["FF", "ff", "Ff", "255", "1111"].iter().any(|ones| line.contains(ones));
    let candidates: Vec<&&str> = lines.iter().filter(may_be_header).collect();
    let delimits = |&delimiter: &u8| {
        candidates.iter().filter(|line| line.as_bytes().contains(&delimiter)).nth(2).is_some()
    };
    let delimiters = [b'\t', b';', b',', b'|'].into_iter().filter(delimits);
    let mut best = Tables::default();
    let in_text = [Split::Words, Split::Gaps].into_iter().filter(|_| candidates.len() >= 3);
    for split in delimiters.map(Split::At).chain(in_text) {
        let read = match split {
            Split::At(delimiter) => tables(&cells::delimited(text, delimiter), true),
            Split::Words => tables(&cells::flowing(lines), false),
            Split::Gaps if best.found.is_empty() => break,
            Split::Gaps => tables(&cells::aligned(lines), true),
        };
        if best.found.is_empty() || count_intact(&read.found) > count_intact(&best.found) {
            best = read;
        }
        if !best.found.is_empty() && count_intact(&best.found) == best.found.len() {
            break;
        }
    }
    best
}

fn tables(lines: &[Line], is_grid: bool) -> Tables {
    let tables = columns::learn(lines, is_grid, MAX_FOUND);
    let (mut all, mut end) = (Tables::default(), lines.len());
    let (mut read, mut model) = (Vec::new(), None);
    // From the last, so that remarks which only look like a header do not cut a table short.
    for columns in tables.iter().rev() {
        let (line, rows) = extract::extract(&lines[..end], columns);
        let bases: Vec<Base> = columns.values.iter().map(|&(base, _)| base).collect();
        // Numbered rows of FF also occur in other dumps; a table goes on past the header.
        if rows.iter().filter(|readings| !readings.is_empty()).count()
            > if columns.is_whole { 8 } else { 64 }
        {
            all.found.splice(..0, resolve::resolve(&rows, &bases, line));
            let (taken, rest) = rows.split_at(resolve::image_len(&rows).min(rows.len()));
            all.strays.extend(strays::in_rows(rest));
            read.push(line..=taken.iter().flatten().last().map_or(line, |cells| cells.line));
            (end, model) = (columns.first_ff, Some(columns));
        }
    }
    all.strays
        .extend(model.into_iter().flat_map(|columns| strays::elsewhere(lines, columns, &read)));
    all
}
