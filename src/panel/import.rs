//! An image, written out as a panel file.

use std::fmt::Write;

use super::file::SCHEMA;
use crate::edid::{self, Image, Reading};
use crate::keys::Value;
use crate::text;

/// Arrays are broken into lines past this width.
const LINE_WIDTH: usize = 100;

/// Writes the shortest panel file that builds back to exactly `image`, valid or not.
pub fn import(image: &Image) -> String {
    let readings = edid::decode(image);
    let stated: Vec<&Reading> = readings.iter().filter(|reading| !reading.implied).collect();
    let mut file = format!("# {}\nschema = {SCHEMA}\n", edid::explain::describe(image.as_bytes()));
    for table in stated.chunk_by(|a, b| split(a).0 == split(b).0) {
        let name = split(table[0]).0;
        let names: Vec<&str> = name.split('.').filter(|part| !is_number(part)).collect();
        let _ = match name.rsplit('.').next().filter(|last| is_number(last)) {
            Some(_) => writeln!(file, "\n[[{}]]", names.join(".")),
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

fn is_number(part: &str) -> bool {
    part.parse::<usize>().is_ok()
}

/// A reading's table, and its key inside that table.
fn split(reading: &Reading) -> (&str, &str) {
    let key = reading.key.as_str();
    let last_entry = key.split('.').enumerate().filter(|(_, part)| is_number(part)).last();
    let depth =
        last_entry.map_or(usize::from(key.starts_with("dell.features")), |(depth, _)| depth);
    match key.match_indices('.').nth(depth) {
        Some((dot, _)) => (&key[..dot], &key[dot + 1..]),
        None => (key, ""),
    }
}

/// The inline table that a key belongs in, such as `horizontal`.
fn group(key: &str) -> Option<&str> {
    key.split_once('.').map(|(group, _)| group)
}

fn assignment(line: &[(&str, &Reading)]) -> String {
    let (key, reading) = line[0];
    if let Some(group) = group(key) {
        let pair =
            |(key, r): &(&str, &Reading)| format!("{} = {}", &key[group.len() + 1..], r.value);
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
        value if reading.key.starts_with("extension.") && key == "data" => {
            format!(
                "{key} = \"\"\"\n{}\"\"\"\n",
                text::hex_rows(&value.as_bytes().unwrap_or_default())
            )
        }
        _ if key.ends_with("checksum") || key == "0x7f" => {
            format!("{plain}  # a wrong checksum, as found; delete this line to derive it\n")
        }
        _ => plain + "\n",
    }
}
