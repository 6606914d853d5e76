//! An image as a person wants it: a few rows, or byte by byte.

use anstyle::AnsiColor;

use super::style::paint;
use crate::edid::{self, Image, Reading, explain};
use crate::keys::Value;
use crate::panel::catalog;
use crate::text;

/// The makers of most laptop panels and monitors, by PNP ID.
const MAKERS: &[(&str, &str)] = &[
    ("ACR", "Acer"),
    ("AOC", "AOC"),
    ("APP", "Apple"),
    ("AUO", "AU Optronics"),
    ("AUS", "ASUS"),
    ("BNQ", "BenQ"),
    ("BOE", "BOE"),
    ("CMN", "Chimei Innolux"),
    ("CMO", "Chi Mei Optoelectronics"),
    ("CPT", "Chunghwa Picture Tubes"),
    ("CSO", "CSOT"),
    ("DEL", "Dell"),
    ("GSM", "LG Electronics"),
    ("HPN", "HP"),
    ("HSD", "HannStar"),
    ("HWP", "HP"),
    ("IVO", "InfoVision"),
    ("JDI", "Japan Display"),
    ("LEN", "Lenovo"),
    ("LGD", "LG Display"),
    ("LPL", "LG Philips"),
    ("NCP", "Nanjing CEC Panda"),
    ("PHL", "Philips"),
    ("QDS", "Quanta Display"),
    ("SAM", "Samsung"),
    ("SDC", "Samsung Display"),
    ("SEC", "Samsung or Seiko Epson"),
    ("SHP", "Sharp"),
    ("SNY", "Sony"),
    ("VSC", "ViewSonic"),
];

const PALETTE: [AnsiColor; 5] = [
    AnsiColor::Cyan,
    AnsiColor::Yellow,
    AnsiColor::Green,
    AnsiColor::Magenta,
    AnsiColor::BrightBlue,
];

/// A value without TOML's quotes.
fn plain(value: &Value) -> String {
    match value {
        Value::Text(text) => text::printable(text),
        Value::List(items) => items.iter().map(plain).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// The rows that tell an image, or whatever else a chip holds.
pub(crate) fn summary(image: &Image, fields: &[Reading]) -> Vec<(String, String)> {
    let mut rows = if edid::resemblance(image.as_bytes()) >= edid::RESEMBLES {
        overview(image, fields)
    } else {
        vec![("Contents".into(), explain::describe(image.as_bytes()))]
    };
    rows.extend(catalog::identify(image).map(|(entry, exact)| {
        let but = if exact { "" } else { ", but for its serial number or date" };
        ("Built-in panel".into(), format!("{} ({}){but}", entry.source(), entry.model))
    }));
    rows.push((
        "Image".into(),
        format!("{} bytes, CRC-32 {}", image.as_bytes().len(), image.fingerprint()),
    ));
    rows
}

fn overview(image: &Image, fields: &[Reading]) -> Vec<(String, String)> {
    let get =
        |key: &str| fields.iter().find(|field| field.key == key).map(|field| plain(&field.value));
    // The stated keys of a table, but for those that another row gives.
    let rest = |prefix: &str, skip: &[&str]| {
        let stated = fields.iter().filter(|field| !field.implied && !field.value.is_table());
        let own = stated.filter_map(|field| Some((field.key.strip_prefix(prefix)?, &field.value)));
        let kept = own.filter(|(key, _)| !skip.iter().any(|skipped| key.starts_with(skipped)));
        let word = |(key, value): (&str, &Value)| match value {
            Value::Bool(true) => key.replace('_', " "),
            _ if key == "kind" => plain(value),
            _ => format!("{} {}", key.replace(['_', '.'], " "), plain(value)),
        };
        kept.map(word).collect::<Vec<String>>()
    };
    let id = image.manufacturer();
    let maker = MAKERS
        .iter()
        .find(|(known, _)| *known == id)
        .map_or(id.clone(), |(_, name)| format!("{name} ({id})"));
    let year = get("product.year").unwrap_or_default();
    let made = match get("product.week").as_deref() {
        Some("model-year") => format!("model year {year}"),
        None | Some("0") => format!("made in {year}"),
        Some(week) => format!("made in week {week} of {year}"),
    };
    let serial = Some(image.serial())
        .filter(|&serial| serial != 0)
        .map_or("no serial number".into(), |serial| format!("serial {serial}"));
    let mut rows = vec![
        ("Maker", vec![maker]),
        ("Product", vec![format!("0x{:04X}", image.product_code()), serial, made]),
    ];
    for (index, timing) in image.timings().iter().enumerate() {
        let [width, height] = timing.size_mm;
        let mut words =
            vec![timing.to_string(), format!("pixel clock {} MHz", timing.pixel_clock_mhz)];
        if index == 0 && width > 0 {
            words.push(format!(
                "{width} x {height} mm ({:.1}\")",
                f64::from(width).hypot(height.into()) / 25.4
            ));
        }
        rows.push((if index == 0 { "Native mode" } else { "Other mode" }, words));
    }
    let modes = image.modes();
    for (mode, timing) in
        modes.iter().filter(|mode| mode.block > 0).filter_map(|mode| Some((mode, mode.timing?)))
    {
        let words = [
            mode.to_string(),
            format!("pixel clock {} MHz", timing.pixel_clock_mhz),
            format!("in extension {}", mode.block),
        ];
        rows.push(("Other mode", words.into()));
    }
    let mut listed: Vec<String> = Vec::new();
    for name in modes
        .iter()
        .filter(|mode| mode.timing.is_none())
        .map(|mode| format!("{}@{}", mode.size(), mode.refresh_hz))
    {
        if !listed.contains(&name) {
            listed.push(name);
        }
    }
    rows.extend(listed.chunks(6).map(|names| ("Listed modes", vec![names.join(" ")])));
    rows.push(("Variable refresh", explain::variable_refresh(image).into_iter().collect()));
    rows.push((
        "HDR luminance",
        explain::luminance(image).filter(|_| image.is_hdr()).into_iter().collect(),
    ));
    let basics = [
        ("EDID ", "display.edid_version", ""),
        ("", "display.input", " input"),
        ("gamma ", "display.gamma", ""),
    ];
    let mut display: Vec<String> = basics
        .iter()
        .filter_map(|(before, key, after)| Some(format!("{before}{}{after}", get(key)?)))
        .collect();
    display.extend(rest(
        "display.",
        &["edid_version", "input", "gamma", "size_mm", "established", "standard_"],
    ));
    rows.push(("Display", display));
    rows.push(("Colour", rest("color.", &[])));
    rows.extend((1..=4).map(|number| ("Descriptor", rest(&format!("descriptor.{number}."), &[]))));
    let identity = ["part_number", "revision", "supplier_part"];
    rows.push((
        "Dell",
        identity
            .iter()
            .filter_map(|key| {
                Some(format!("{} {}", key.replace('_', " "), get(&format!("dell.{key}"))?))
            })
            .collect(),
    ));
    rows.push(("Dell", rest("dell.", &[&identity[..], &["features."]].concat())));
    rows.extend([
        ("Dell features", rest("dell.features.", &[])),
        ("AUO", rest("auo.", &[])),
        ("Odd bytes", rest("raw.", &[])),
    ]);
    let mut rows: Vec<(String, Vec<String>)> =
        rows.into_iter().map(|(label, words)| (label.into(), words)).collect();
    for (block, number) in image.blocks()[1..].iter().zip(1..) {
        let table = format!("extension.{number}.");
        let own = rest(&table, &["kind", "data", "block.", "timing.", "descriptor."]);
        rows.push((
            format!("Extension {number}"),
            [vec![explain::extension_name(block)], own].concat(),
        ));
        let inner =
            fields.iter().filter(|field| field.value.is_table() && field.key.starts_with(&table));
        for entry in inner
            .filter(|entry| matches!(entry.key.rsplit('.').nth(1), Some("block" | "descriptor")))
        {
            rows.push((String::new(), rest(&format!("{}.", entry.key), &["block."])));
        }
    }
    rows.into_iter()
        .filter(|(_, words)| !words.is_empty())
        .map(|(label, words)| (label, words.join(", ")))
        .collect()
}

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

pub(super) fn byte_runs(image: &Image, fields: &[Reading]) -> Vec<ByteRun> {
    let owners = explain::byte_map(image, fields);
    let keys = |at: usize| owners[at].iter().map(|field| &field.key).collect::<Vec<_>>();
    let offsets: Vec<usize> = (0..owners.len()).collect();
    let mut tables: Vec<&str> = Vec::new();
    let mut runs = Vec::new();
    for run in offsets.chunk_by(|&a, &b| keys(a) == keys(b)).flat_map(|run| run.chunks(8)) {
        let here = &owners[run[0]];
        let key = here.first().map_or("", |field| field.key.as_str());
        let table = key.split_inclusive(char::is_numeric).next().filter(|start| {
            start.len() < key.len() || key.contains('.') && key.ends_with(char::is_numeric)
        });
        let table = table.unwrap_or_else(|| key.split('.').next().unwrap_or(key));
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
