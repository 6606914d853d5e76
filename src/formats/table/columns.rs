//! Learns a table's columns from its header rows, whose values every EDID shares.

use super::cells::{Base, Line, Token};

/// How many lines may lie between one header row and the next.
const MAX_ROW_LINES: usize = 24;

/// Where a column's token is on a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    FromStart(usize),
    FromEnd(usize),
}

impl Place {
    pub fn index(self, line: &Line) -> Option<usize> {
        match self {
            Self::FromStart(index) => (index < line.tokens.len()).then_some(index),
            Self::FromEnd(index) => line.tokens.len().checked_sub(index + 1),
        }
    }

    pub fn token(self, line: &Line) -> Option<&Token> {
        self.index(line).map(|index| &line.tokens[index])
    }

    /// Descriptions vary in length, so a word is counted from the side that has none.
    fn of(index: usize, line: &Line, is_grid: bool) -> Self {
        if is_grid || !line.tokens[..index].iter().any(Token::is_text) {
            Self::FromStart(index)
        } else {
            Self::FromEnd(line.tokens.len() - 1 - index)
        }
    }
}

#[derive(Clone)]
pub(super) struct Columns {
    /// The index of the line with the values of the first `FF` row.
    pub first_ff: usize,
    /// That row's address: 1, unless the header is damaged.
    pub first_row: usize,
    /// All six `FF` rows were found.
    pub is_whole: bool,
    /// How many lines a header row takes: one, unless each cell has a line of its own.
    pub row_lines: usize,
    /// The columns that hold the address, and the address that they give to byte 0.
    pub addresses: Vec<(Place, usize)>,
    pub values: Vec<(Base, Place)>,
    /// The values stand side by side, so they can be found wherever a row has wrapped to.
    pub floating: bool,
}

/// One row's `FF`, `11111111` and `255`, as (line, token, base).
type Ones = Vec<(usize, usize, Base)>;

fn all_ones(lines: &[Line], is_grid: bool) -> Vec<Ones> {
    let mut groups: Vec<Ones> = Vec::new();
    for (l, line) in lines.iter().enumerate() {
        for (t, base) in
            line.tokens.iter().enumerate().filter_map(|(t, token)| Some((t, token.all_ones()?)))
        {
            let belongs = |group: &&mut Ones| {
                let &(last_l, last_t, _) = &group[group.len() - 1];
                let next_cell = !is_grid
                    && t == 0
                    && last_l + 1 == l
                    && last_t + 1 == lines[last_l].tokens.len();
                (last_l == l || next_cell) && group.iter().all(|&(.., seen)| seen != base)
            };
            match groups.last_mut().filter(belongs) {
                Some(group) => group.push((l, t, base)),
                None => groups.push(vec![(l, t, base)]),
            }
        }
    }
    groups
}

/// The columns of each table. Its header has six rows in turn that hold 255; if one of them is
/// damaged there are still three, so that the table is reported rather than overlooked.
pub(super) fn learn(lines: &[Line], is_grid: bool, limit: usize) -> Vec<Columns> {
    let groups = all_ones(lines, is_grid);
    let mut tables = Vec::new();
    let mut index = 0;
    while index < groups.len() && tables.len() <= limit {
        let try_as = |(first_row, len): (usize, usize)| {
            let rows = groups.get(index..index + len)?;
            let in_turn =
                |pair: &[Ones]| (1..=MAX_ROW_LINES).contains(&(pair[1][0].0 - pair[0][0].0));
            let columns = rows
                .windows(2)
                .all(in_turn)
                .then(|| from_header(lines, rows, first_row, is_grid))??;
            // The rest of this header is not the start of another.
            let is_further_row =
                |group: &&Ones| group[0].0 <= rows[0][0].0 + (6 - first_row) * columns.row_lines;
            Some((groups[index..].iter().take_while(is_further_row).count().max(len), columns))
        };
        let found = [(1, 6), (1, 3), (2, 3), (3, 3), (4, 3)].into_iter().find_map(try_as);
        index += found.as_ref().map_or(1, |(used, _)| *used);
        tables.extend(found.map(|(_, columns)| columns));
    }
    tables
}

/// `rows` are header rows in turn, from the one at address `first_row`.
fn from_header(lines: &[Line], rows: &[Ones], first_row: usize, is_grid: bool) -> Option<Columns> {
    let is_whole = rows.len() == 6;
    // Any one row may have a damaged cell, so the fullest one is the model.
    let (nth, model) =
        rows.iter().enumerate().skip(1).max_by_key(|&(nth, group)| (group.len(), nth == 2))?;
    let place = |l: usize, t: usize| Place::of(t, &lines[l], is_grid);
    let values: Vec<(Base, Place)> =
        model.iter().map(|&(l, t, base)| (base, place(l, t))).collect();
    let adjacent = model.windows(2).all(|pair| pair[1].0 > pair[0].0 || pair[1].1 == pair[0].1 + 1);

    // An address column counts up through the header rows, from 0 or else from 1.
    let row_lines = rows.windows(2).map(|pair| pair[1][0].0 - pair[0][0].0).min()?;
    let lines_of = |nth: usize| {
        let end = rows[nth][0].0 + 1;
        (nth.checked_sub(1).map_or(end.saturating_sub(row_lines), |above| rows[above][0].0 + 1)
            ..end)
            .rev()
    };
    let mut addresses: Vec<(Place, usize)> = Vec::new();
    for first in [0, 1] {
        for (l, t) in lines_of(nth).flat_map(|l| (0..lines[l].tokens.len()).map(move |t| (l, t))) {
            let column = place(l, t);
            let address_on = |l: usize| column.token(&lines[l]).and_then(|token| token.address(16));
            let counts = |nth: &usize| {
                lines_of(*nth).any(|l| address_on(l) == Some(first_row + nth + first))
            };
            let misses = (0..rows.len()).filter(|nth| !counts(nth)).count();
            if misses <= usize::from(is_whole) && !addresses.contains(&(column, first)) {
                addresses.push((column, first));
            }
        }
    }
    let first_ff = rows[0][0].0;
    let zero_at = |l: usize| {
        values
            .iter()
            .all(|&(base, place)| place.token(&lines[l]).and_then(|t| t.byte(base)) == Some(0))
    };
    let stands_alone = is_grid && first_ff > 0 && zero_at(first_ff - 1);
    // With part of a header, only addresses from 0 can say which rows these are.
    let is_table = addresses.iter().any(|&(_, first)| first == 0)
        || is_whole && (stands_alone || !addresses.is_empty());
    let floating = !is_grid && adjacent && values.len() > 1;
    is_table.then_some(Columns {
        first_ff,
        first_row,
        is_whole,
        row_lines,
        addresses,
        values,
        floating,
    })
}
