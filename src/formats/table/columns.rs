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

pub(super) struct Columns {
    /// The index of the line with the values of the first `FF` row.
    pub first_ff: usize,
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

/// The columns of each table: wherever six rows in turn hold 255, each on lines of its own.
pub(super) fn learn(lines: &[Line], is_grid: bool, limit: usize) -> Vec<Columns> {
    let groups = all_ones(lines, is_grid);
    let mut tables = Vec::new();
    let mut index = 0;
    while index + 6 <= groups.len() && tables.len() <= limit {
        let six = &groups[index..index + 6];
        let in_turn =
            six.windows(2).all(|pair| (1..=MAX_ROW_LINES).contains(&(pair[1][0].0 - pair[0][0].0)));
        let columns = in_turn.then(|| from_header(lines, six, is_grid)).flatten();
        index += if columns.is_some() { 6 } else { 1 };
        tables.extend(columns);
    }
    tables
}

fn from_header(lines: &[Line], six: &[Ones], is_grid: bool) -> Option<Columns> {
    // Any one row may have a damaged cell, so the fullest one is the model.
    let (row, model) =
        (1..7).zip(six).skip(1).max_by_key(|&(row, group)| (group.len(), row == 3))?;
    let place = |l: usize, t: usize| Place::of(t, &lines[l], is_grid);
    let values: Vec<(Base, Place)> =
        model.iter().map(|&(l, t, base)| (base, place(l, t))).collect();
    let adjacent = model.windows(2).all(|pair| pair[1].0 > pair[0].0 || pair[1].1 == pair[0].1 + 1);

    // An address column counts up through the header rows, from 0 or else from 1.
    let lines_of = |row: usize| (six[row - 2][0].0 + 1..=six[row - 1][0].0).rev();
    let mut addresses: Vec<(Place, usize)> = Vec::new();
    for first in [0, 1] {
        for (l, t) in lines_of(row).flat_map(|l| (0..lines[l].tokens.len()).map(move |t| (l, t))) {
            let column = place(l, t);
            let counts = |row: &usize| {
                lines_of(*row).any(|l| {
                    column.token(&lines[l]).and_then(|token| token.address(16)) == Some(row + first)
                })
            };
            if (2..7).filter(counts).count() >= 4 && !addresses.contains(&(column, first)) {
                addresses.push((column, first));
            }
        }
    }
    let first_ff = six[0][0].0;
    let zero_at = |l: usize| {
        values
            .iter()
            .all(|&(base, place)| place.token(&lines[l]).and_then(|t| t.byte(base)) == Some(0))
    };
    let stands_alone = is_grid && first_ff > 0 && zero_at(first_ff - 1);
    let floating = !is_grid && adjacent && values.len() > 1;
    (!addresses.is_empty() || stands_alone).then_some(Columns {
        first_ff,
        addresses,
        values,
        floating,
    })
}
