//! An image byte by byte, with the keys that each byte holds.

use anstyle::AnsiColor;

use super::style::paint;
use crate::edid::{Image, Reading, explain};
use crate::keys::{Key, Step};
use crate::text;

const PALETTE: [AnsiColor; 5] = [
    AnsiColor::Cyan,
    AnsiColor::Yellow,
    AnsiColor::Green,
    AnsiColor::Magenta,
    AnsiColor::BrightBlue,
];

/// Up to eight bytes that belong to the same fields.
pub(super) struct ByteRun {
    pub offsets: std::ops::Range<usize>,
    /// Counts up whenever the table of keys changes.
    pub table: usize,
    pub names: String,
}

/// A line for each run of bytes, in the colour of its table.
pub(crate) fn byte_map(image: &Image, fields: &[Reading]) -> String {
    let mut map = String::from("\n");
    for ByteRun { offsets, table, names } in byte_runs(image, fields) {
        let style = PALETTE[table % PALETTE.len()].on_default();
        let bytes = format!("{:<23}", text::hex(&image.as_bytes()[offsets.clone()], " "));
        map +=
            &format!("0x{:02X}  {}  {}\n", offsets.start, paint(style, bytes), paint(style, names));
    }
    map
}

/// The outermost entry that `key` is in, such as `timing.2`; or else its first table.
fn outer_table(key: Key<'_>) -> Key<'_> {
    let entry = key.steps().iter().position(|step| matches!(step, Step::Entry(_)));
    key.split_at(entry.unwrap_or(0) + 1).0
}

pub(super) fn byte_runs(image: &Image, fields: &[Reading]) -> Vec<ByteRun> {
    let owners = explain::byte_map(image, fields);
    let keys = |at: usize| owners[at].iter().map(|field| &field.key).collect::<Vec<_>>();
    let offsets: Vec<usize> = (0..owners.len()).collect();
    let mut tables: Vec<Key<'_>> = Vec::new();
    let mut runs = Vec::new();
    for run in offsets.chunk_by(|&a, &b| keys(a) == keys(b)).flat_map(|run| run.chunks(8)) {
        let here = &owners[run[0]];
        let table = outer_table(Key(here.first().map_or("", |field| &field.key)));
        if tables.last() != Some(&table) {
            tables.push(table);
        }
        let stated: Vec<&&Reading> =
            here.iter().filter(|field| !field.implied || here.iter().all(|f| f.implied)).collect();
        let name = |field: &&&Reading| {
            let first_time =
                field.offsets.iter().min() == Some(&run[0]) && field.offsets.len() <= 16;
            if first_time && !field.value.is_table() {
                format!("{} = {}", field.key, field.value)
            } else {
                field.key.clone()
            }
        };
        let names = stated.iter().map(name).collect::<Vec<_>>().join(", ");
        runs.push(ByteRun { offsets: run[0]..run[0] + run.len(), table: tables.len(), names });
    }
    runs
}
