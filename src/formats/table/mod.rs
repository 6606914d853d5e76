//! A datasheet's EDID appendix: one row to a byte, with its address and its value in hex,
//! binary or decimal, in any order of columns.

mod cells;
mod columns;
mod extract;
mod resolve;

use cells::{Base, Line};

use super::found::{Found, MAX_FOUND, count_intact};

pub(super) fn read(text: &str, lines: &[&str]) -> Vec<Found> {
    // Cells keep an empty value apart from the text beside it, so they are tried before words.
    let may_be_header =
        |line: &&&str| ["FF", "ff", "Ff", "255", "1111"].iter().any(|ones| line.contains(ones));
    let candidates: Vec<&&str> = lines.iter().filter(may_be_header).collect();
    let delimits = |&delimiter: &u8| {
        candidates.iter().filter(|line| line.as_bytes().contains(&delimiter)).nth(2).is_some()
    };
    let delimiters = [b'\t', b';', b',', b'|'].into_iter().filter(delimits);
    let mut best: Vec<Found> = Vec::new();
    for delimiter in delimiters.map(Some).chain((candidates.len() >= 3).then_some(None)) {
        let found = match delimiter {
            Some(delimiter) => tables(&cells::delimited(text, delimiter), true),
            None => tables(&cells::flowing(lines), false),
        };
        if best.is_empty() || count_intact(&found) > count_intact(&best) {
            best = found;
        }
        if !best.is_empty() && count_intact(&best) == best.len() {
            break;
        }
    }
    best
}

fn tables(lines: &[Line], is_grid: bool) -> Vec<Found> {
    let tables = columns::learn(lines, is_grid, MAX_FOUND);
    let mut found = Vec::new();
    for (index, columns) in tables.iter().enumerate() {
        let end = tables.get(index + 1).map_or(lines.len(), |next| next.first_ff);
        let (line, rows) = extract::extract(&lines[..end], columns);
        let bases: Vec<Base> = columns.values.iter().map(|&(base, _)| base).collect();
        // Numbered rows of FF also occur in other dumps; a table goes on past the header.
        if rows.iter().filter(|readings| !readings.is_empty()).count()
            > if columns.is_whole { 8 } else { 64 }
        {
            found.extend(resolve::resolve(&rows, &bases, line));
        }
    }
    found
}
