//! Follows a table's addresses through wrapped rows and page furniture, and picks out each
//! row's values.

use super::cells::{Base, Line, Token};
use super::columns::{Columns, Place};
use crate::edid::BLOCK_LEN;

/// How many lines may lie between two rows, as at a page break.
const MAX_GAP_LINES: usize = 60;
/// How far below a remark the row is looked for whose address it seems to have.
const MAX_REMARK_LINES: usize = 8;
/// After this many rows in turn are missing, the table has ended.
const MAX_MISSING: usize = 6;

/// One way to read a row: a value, or none, for each of the table's value columns.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cells {
    pub line: usize,
    pub values: Vec<Option<u8>>,
}

impl Cells {
    /// The value that most columns give, and how many give it.
    pub fn favourite(&self) -> Option<(u8, usize)> {
        let votes = |value: u8| self.values.iter().filter(|&&other| other == Some(value)).count();
        self.values
            .iter()
            .flatten()
            .rev()
            .map(|&value| (value, votes(value)))
            .max_by_key(|&(_, votes)| votes)
    }
}

/// For each address, its equally good readings; none if the row is missing.
pub(super) type Rows = Vec<Vec<Cells>>;

/// `lines` ends where the next table starts. Returns the number of the first line, and the rows.
pub(super) fn extract(lines: &[Line], columns: &Columns) -> (usize, Rows) {
    let table = Table { lines, columns };
    let readings = columns
        .addresses
        .iter()
        .take(3)
        .flat_map(|&(place, first)| [16, 10].map(|radix| table.anchors(place, first, radix)));
    // Reversed, so that the first address column, in hex, wins a tie.
    let best = readings.rev().max_by_key(|anchors| anchors.iter().flatten().count());
    let Some(anchors) = best else { return table.without_addresses() };
    let start = anchors.iter().flatten().next().map_or(columns.first_ff, |&index| index);

    let mut rows: Rows = Vec::new();
    for (address, &anchor) in anchors.iter().enumerate() {
        let Some(from) = anchor.filter(|_| rows.len() == address) else {
            rows.resize(rows.len().max(address + 1), Vec::new());
            continue;
        };
        let next = anchors[address + 1..]
            .iter()
            .enumerate()
            .find_map(|(skipped, &next)| Some((skipped, next?)));
        let (skipped, to) = next.unwrap_or((0, (from + 8).min(lines.len())));
        let best = table.best_cells(from, to);
        if next.is_none() {
            rows.push(best.into_iter().take(1).collect());
        } else if skipped > 0 && best.len() == skipped + 1 {
            // The rows are all there, and only their addresses are garbled.
            rows.extend(best.into_iter().map(|cells| vec![cells]));
        } else {
            rows.push(best);
        }
    }
    // Values may stand a line above their address, and so among those of the row before.
    for at in 1..rows.len() {
        if rows[at].is_empty()
            && matches!(&rows[at - 1][..], [a, b] if a.line < b.line)
            && anchors.get(at).is_some_and(Option::is_some)
        {
            rows[at] = rows[at - 1].split_off(1);
        }
    }
    (lines[start].number, rows)
}

struct Table<'a> {
    lines: &'a [Line],
    columns: &'a Columns,
}

impl Table<'_> {
    /// The line on which each address stands.
    fn anchors(&self, place: Place, first: usize, radix: u32) -> Vec<Option<usize>> {
        let holds = |index: usize, address: usize| {
            place.token(&self.lines[index]).and_then(|token| token.address(radix))
                == Some(address + first)
        };
        let ff = self.columns.first_ff;
        let Columns { first_row, row_lines, .. } = *self.columns;
        let mut last = (ff.saturating_sub(MAX_GAP_LINES)..=ff)
            .rfind(|&index| holds(index, first_row))
            .unwrap_or(ff);
        let mut anchors = vec![Some(last)];
        for address in (0..first_row).rev() {
            let below = anchors.iter().flatten().next().map_or(last, |&index| index);
            let found =
                (below.saturating_sub(row_lines)..below).find(|&index| holds(index, address));
            let is_row = |&index: &usize| {
                holds(index, address) && self.votes_on(index) == self.columns.values.len()
            };
            let above_remarks = || (below.saturating_sub(MAX_REMARK_LINES)..below).rfind(is_row);
            let found = found
                .filter(|index| row_lines > 1 || is_row(index))
                .or_else(above_remarks)
                .or(found);
            // Row 0 often shares its line with a heading.
            anchors.insert(0, found.or(below.checked_sub(1).filter(|_| address == 0)));
        }
        let (mut missing, mut offset) = (0, 0);
        while missing < MAX_MISSING && anchors.len() < 256 * BLOCK_LEN {
            let address = anchors.len();
            let find = |address: usize| {
                let ahead = last + 1..(last + MAX_GAP_LINES).min(self.lines.len());
                let mut starts = ahead
                    .filter(|&index| holds(index, address) && !self.is_value_of_row(last, index));
                let first = starts.next()?;
                // Before the last row has its values, this is a wrapped line such as "8 bits)".
                let is_early =
                    |second: &usize| *second < first + 5 && self.best_cells(last, first).is_empty();
                // A remark between the rows may start with a number too, as in "18 bytes follow".
                let is_better = |&second: &usize| {
                    second < first + MAX_REMARK_LINES
                        && (first + 1..second).all(|index| !holds(index, address + 1))
                        && self.votes_on(second) > self.votes_on(first)
                        && !self.is_value_of_row(first, second)
                };
                Some(starts.take(1).find(|at| is_early(at) || is_better(at)).unwrap_or(first))
            };
            let mut found = find(address - offset);
            // Some makers count each block from zero.
            if found.is_none() && address.is_multiple_of(BLOCK_LEN) {
                found = find(0);
                offset = address;
            }
            // A wrapped line may start with the address of a missing row, pages ahead.
            let overshoots = |&index: &usize| {
                // So may a remark with the address after it, as "100 Hz" does above row FF.
                let is_row = |at: usize| self.votes_on(at) == self.columns.values.len();
                find(address - offset + 1).is_some_and(|next| {
                    next + 2 * row_lines < index && (is_row(next) || !is_row(index))
                })
            };
            found = found.filter(|index| !overshoots(index));
            (last, missing) = found.map_or((last, missing + 1), |index| (index, 0));
            anchors.push(found);
        }
        anchors.truncate(anchors.len() - missing);
        anchors
    }

    /// True if the row that starts on line `row` has its values only with line `index`, which
    /// then merely looks like the next address.
    fn is_value_of_row(&self, row: usize, index: usize) -> bool {
        let unanimous = |to: usize| {
            let cells = self.best_cells(row, to.min(self.lines.len()));
            cells
                .first()
                .and_then(Cells::favourite)
                .is_some_and(|(_, votes)| votes == self.columns.values.len())
        };
        let only_values = self.lines[index].tokens.len() <= self.columns.values.len();
        let cell_lines =
            if self.lines[index].tokens.len() == 1 { self.columns.values.len() } else { 1 };
        only_values && !unanimous(index) && unanimous(index + cell_lines)
    }

    /// How many columns agree on a line.
    fn votes_on(&self, index: usize) -> usize {
        let cells = self.best_cells(index, index + 1);
        cells.first().and_then(Cells::favourite).map_or(0, |(_, votes)| votes)
    }

    fn cells_on(&self, line: &Line) -> Cells {
        let remark = self.remark_len(line).unwrap_or(0);
        let value = |&(base, place): &(Base, Place)| match place {
            Place::FromEnd(index) => Place::FromEnd(index + remark).token(line)?.byte(base),
            Place::FromStart(_) => place.token(line)?.byte(base),
        };
        Cells { line: line.number, values: self.columns.values.iter().map(value).collect() }
    }

    /// How many words follow a row's last column, which its binary value shows.
    fn remark_len(&self, line: &Line) -> Option<usize> {
        let usual = self.columns.values.iter().find_map(|column| match column {
            (Base::Binary, Place::FromEnd(index)) => Some(*index),
            _ => None,
        })?;
        line.tokens.iter().rev().skip(usual).position(Token::is_clearly_binary)
    }

    /// The readings of lines `from..to` on which the most columns agree.
    fn best_cells(&self, from: usize, to: usize) -> Vec<Cells> {
        let lines = &self.lines[from..to];
        let mut scored =
            if self.columns.floating { self.windows(lines) } else { self.placed(lines) };
        scored.retain(|(_, cells)| cells.favourite().is_some());
        let best = scored.iter().map(|&(score, _)| score).max();
        scored
            .into_iter()
            .filter(|&(score, _)| Some(score) == best)
            .map(|(_, cells)| cells)
            .collect()
    }

    fn placed(&self, lines: &[Line]) -> Vec<(usize, Cells)> {
        let is_address = |line: &Line, place: Place| {
            self.columns
                .addresses
                .iter()
                .any(|&(address, _)| address.index(line) == place.index(line))
        };
        let reading = |(index, line): (usize, &Line)| {
            let cells = self.cells_on(line);
            let only_address =
                index == 0 && self.columns.values.iter().all(|&(_, place)| is_address(line, place));
            (!only_address).then(|| (cells.favourite().map_or(0, |(_, votes)| votes), cells))
        };
        lines.iter().enumerate().filter_map(reading).collect()
    }

    /// Every stretch of as many tokens as there are value columns.
    fn windows(&self, lines: &[Line]) -> Vec<(usize, Cells)> {
        let mut tokens: Vec<(&Token, usize, bool)> = Vec::new();
        for (l, line) in lines.iter().enumerate() {
            // Where a row wraps, its second address may have gone to another line than its values.
            let first_value = line.tokens.len().saturating_sub(self.columns.values.len()).max(1);
            let has_values = line.tokens[first_value..].iter().any(Token::is_clearly_binary)
                || line.tokens.len() == first_value + self.columns.values.len()
                    && !line.tokens.iter().any(Token::is_text);
            let is_address = |t| {
                l == 0
                    && !(has_values && t >= first_value)
                    && self.columns.addresses.iter().any(|(place, _)| place.index(line) == Some(t))
            };
            let kept = line.tokens.iter().enumerate().filter(|&(t, _)| !is_address(t));
            tokens.extend(kept.map(|(t, token)| (token, line.number, t + 1 == line.tokens.len())));
        }
        let reading = |window: &[(&Token, usize, bool)]| {
            let pairs = || {
                window
                    .iter()
                    .zip(&self.columns.values)
                    .map(|(&(token, ..), &(base, _))| (token, base))
            };
            let cells = Cells {
                line: window[0].1,
                values: pairs().map(|(token, base)| token.byte(base)).collect(),
            };
            let binary =
                pairs().any(|(token, base)| base == Base::Binary && token.is_clearly_binary());
            let votes = cells.favourite().map_or(0, |(_, votes)| votes);
            let (parsed, ends_line) =
                (cells.values.iter().flatten().count(), window[window.len() - 1].2);
            // One number alone, among words, is part of a description.
            (parsed > 1 || binary).then_some((
                (votes + 2 * usize::from(binary)) * 8 + parsed * 2 + usize::from(ends_line),
                cells,
            ))
        };
        tokens.windows(self.columns.values.len()).filter_map(reading).collect()
    }

    /// With no address column, every line that has a value is the next row.
    fn without_addresses(&self) -> (usize, Rows) {
        let lines = &self.lines[self.columns.first_ff - 1..];
        let cells = lines
            .iter()
            .map(|line| self.cells_on(line))
            .filter(|cells| cells.favourite().is_some());
        (lines[0].number, cells.take(256 * BLOCK_LEN).map(|cells| vec![cells]).collect())
    }
}
