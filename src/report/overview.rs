//! An image as a person wants it: a few rows, or byte by byte.

use anstyle::AnsiColor;

use super::style::paint;
use crate::edid::{Image, Reading, explain};
use crate::keys::Value;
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

pub(crate) fn overview(image: &Image, fields: &[Reading]) -> Vec<(String, String)> {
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
    rows.push((
        "Listed modes",
        ["display.established_timings", "display.standard_timings"]
            .into_iter()
            .filter_map(get)
            .filter(|modes| !modes.is_empty())
            .collect(),
    ));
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
    rows.into_iter()
        .filter(|(_, words)| !words.is_empty())
        .map(|(label, words)| (label.into(), words.join(", ")))
        .collect()
}

/// A line for each run of bytes that belong to the same fields, in the colour of their table.
pub(crate) fn byte_map(image: &Image, fields: &[Reading]) -> String {
    let owners = explain::byte_map(image, fields);
    let keys = |at: usize| owners[at].iter().map(|field| &field.key).collect::<Vec<_>>();
    let offsets: Vec<usize> = (0..owners.len()).collect();
    let mut tables: Vec<&str> = Vec::new();
    let mut map = String::from("\n");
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
        let style = PALETTE[tables.len() % PALETTE.len()].on_default();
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
        let bytes = format!("{:<23}", text::hex(&image.as_bytes()[run[0]..][..run.len()], " "));
        let names = stated.iter().map(name).collect::<Vec<_>>().join(", ");
        map += &format!("0x{:02X}  {}  {}\n", run[0], paint(style, bytes), paint(style, names));
    }
    map
}
