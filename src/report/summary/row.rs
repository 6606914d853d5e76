//! A row of the summary, and rows as a terminal shows them.

use crate::report::style::{HEADING, paint, table};

/// Clauses go on to the next line past this many characters, so that a line fits 100 columns.
const WIDTH: usize = 80;

pub(crate) struct Row {
    /// Empty if the row belongs to the one above.
    pub label: String,
    /// What it says, in the pieces that commas part. A line is best broken between them.
    pub clauses: Vec<String>,
}

impl Row {
    pub(super) fn new(label: impl Into<String>, clauses: impl IntoIterator<Item = String>) -> Self {
        Self { label: label.into(), clauses: clauses.into_iter().collect() }
    }

    /// The clauses, each with the comma that follows it.
    pub fn pieces(&self) -> impl Iterator<Item = String> {
        let comma = |index: usize| if index + 1 < self.clauses.len() { "," } else { "" };
        self.clauses
            .iter()
            .enumerate()
            .map(move |(index, clause)| format!("{clause}{}", comma(index)))
    }

    fn lines(&self) -> Vec<String> {
        // With no label to show where a row starts, its further lines are set in.
        let indent = if self.label.is_empty() { "  " } else { "" };
        let width = |text: &str| text.chars().count();
        let mut lines: Vec<String> = Vec::new();
        for piece in self.pieces() {
            match lines.last_mut() {
                Some(line) if width(line) + width(&piece) < WIDTH => *line += &format!(" {piece}"),
                Some(_) => lines.push(format!("{indent}{piece}")),
                None => lines.push(piece),
            }
        }
        lines
    }
}

pub(crate) fn row_table(rows: &[Row]) -> String {
    let mut cells = Vec::new();
    for row in rows {
        let labels =
            [paint(HEADING, &row.label)].into_iter().chain(std::iter::repeat(String::new()));
        cells.extend(labels.zip(row.lines()).map(|(label, line)| vec![label, line]));
    }
    table(&cells)
}
