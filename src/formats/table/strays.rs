//! Extension blocks in a table's rows that no EDID has taken.

use std::ops::RangeInclusive;

use super::cells::Line;
use super::columns::Columns;
use super::extract::{self, Cells};
use super::resolve;
use crate::edid::BLOCK_LEN;
use crate::formats::found::Block;

/// How many rows are tried as the start of a further table.
const MAX_TRIES: usize = 128;
/// How many lines a block's table may take, with its remarks and page breaks.
const MAX_LINES: usize = 8 * BLOCK_LEN;

/// The blocks of `rows`, which starts with one. Most of a block's rows have to be there.
pub(super) fn in_rows(rows: &[Vec<Cells>]) -> impl Iterator<Item = Block> {
    rows.chunks(BLOCK_LEN).filter_map(|rows| {
        let mut bytes = resolve::likely(rows);
        bytes.resize(BLOCK_LEN, 0);
        let given = rows.iter().filter(|readings| !readings.is_empty()).count();
        Some((rows[0].first()?.line, bytes)).filter(|_| given > BLOCK_LEN / 2)
    })
}

/// The blocks in further tables with these columns, outside the lines that were `read`.
pub(super) fn elsewhere(
    lines: &[Line],
    columns: &Columns,
    read: &[RangeInclusive<usize>],
) -> Vec<Block> {
    let start = |(index, line): (usize, &Line)| {
        let address = columns.addresses.iter().take(3).find_map(|&(place, first)| {
            let readings = [16, 10].map(|radix| place.token(line)?.address(radix));
            Some((place, readings.into_iter().flatten().find(|at| at % BLOCK_LEN == first)?))
        })?;
        let is_new = !read.iter().any(|range| range.contains(&line.number));
        is_new.then_some((index, address))
    };
    let block = |(index, address)| {
        let own =
            Columns { first_ff: index, first_row: 0, addresses: vec![address], ..columns.clone() };
        let (_, rows) = extract::extract(&lines[..lines.len().min(index + MAX_LINES)], &own);
        in_rows(&rows).next()
    };
    lines.iter().enumerate().filter_map(start).take(MAX_TRIES).filter_map(block).collect()
}
