//! An image, written out as a panel file.

use std::fmt::Write;

use crate::edid::{self, Image, Reading};
use crate::keys::{Key, Settings, Value};
use crate::text;

/// The newest version of the panel file format, which is the one that is written.
pub(crate) const SCHEMA: i64 = 2;

/// Arrays are broken into lines past this width.
const LINE_WIDTH: usize = 100;

/// Writes the shortest panel file that builds back to exactly `image`, valid or not.
pub fn import(image: &Image) -> String {
    let readings = edid::decode(image);
    let stated: Vec<&Reading> = readings.iter().filter(|reading| !reading.implied).collect();
    let mut file = format!("# {}\nschema = {SCHEMA}\n", edid::explain::describe(image.as_bytes()));
    for table in stated.chunk_by(|a, b| split(a).0 == split(b).0) {
        let name = split(table[0]).0;
        let _ = match Key(name).as_entry() {
            Some(_) => writeln!(file, "\n[[{}]]", Key(name).names().join(".")),
            None if name == "raw" => writeln!(file, "\n[raw]  # bytes that no key can express"),
            None => writeln!(file, "\n[{name}]"),
        };
        let keys: Vec<(&str, &Reading)> =
            table.iter().filter(|r| !r.value.is_table()).map(|&r| (split(r).1, r)).collect();
        for line in keys.chunk_by(|a, b| group(a.0).is_some() && group(a.0) == group(b.0)) {
            file += &assignment(line);
        }
    }
    file
}

/// True if a file is, or began as, what `import` wrote: it opens with the image's summary,
/// or else has no key that only a person writes.
pub(super) fn is_import(source: &str, settings: &Settings) -> bool {
    let mut remarks =
        source.lines().take_while(|line| line.trim().is_empty() || line.starts_with('#'));
    let has_summary = remarks.any(|summary| {
        let words: Vec<&str> = summary.split([' ', ',']).collect();
        summary.contains(" Hz")
            && words
                .windows(2)
                .any(|id| id[0].len() == 3 && id[1].len() == 6 && id[1].starts_with("0x"))
    });
    let is_by_hand = |key| {
        matches!(
            Key(key).names()[..],
            ["model"] | ["product", "id"] | [.., "timing", "refresh_hz" | "modeline"]
        )
    };
    has_summary || !settings.iter().any(|(key, _)| is_by_hand(key))
}

/// A reading's table, and its key inside that table.
fn split(reading: &Reading) -> (&str, &str) {
    let key = Key(&reading.key);
    let depth = 1 + usize::from(key.inside("dell.features").is_some());
    let (table, rest) = key.split_at_entry().unwrap_or_else(|| key.split_at(depth));
    (table.0, rest.0)
}

/// The inline table that a key belongs in, such as `horizontal`.
fn group(key: &str) -> Option<&str> {
    Some(Key(key).parent().0).filter(|group| !group.is_empty())
}

fn assignment(line: &[(&str, &Reading)]) -> String {
    let (key, reading) = line[0];
    if let Some(group) = group(key) {
        let pair = |(key, r): &(&str, &Reading)| format!("{} = {}", Key(key).name(), r.value);
        return format!(
            "{group} = {{ {} }}\n",
            line.iter().map(pair).collect::<Vec<_>>().join(", ")
        );
    }
    let plain = format!("{key} = {}", reading.value);
    match &reading.value {
        Value::List(items) if plain.len() > LINE_WIDTH => {
            let row =
                |row: &[Value]| row.iter().map(|item| format!(" {item},")).collect::<String>();
            format!(
                "{key} = [\n{}]\n",
                items.chunks(5).map(|r| format!("   {}\n", row(r))).collect::<String>()
            )
        }
        value if Key(&reading.key).inside("extension").is_some() && key == "data" => {
            format!(
                "{key} = \"\"\"\n{}\"\"\"\n",
                text::hex_rows(&value.as_bytes().unwrap_or_default())
            )
        }
        _ if ["checksum", "section_checksum", "0x7f"].contains(&key) => {
            format!("{plain}  # a wrong checksum, as found; delete this line to derive it\n")
        }
        _ => plain + "\n",
    }
}
