//! An image as a form: an input for each of its keys, made from the field tables.

use serde::Serialize;

use crate::edid::base::descriptor::KINDS;
use crate::edid::layout::bits::View;
use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::Field;
use crate::edid::layout::form::Shape;
use crate::edid::{BLOCK_LEN, Image, Reading, tables};
use crate::keys::{Key, Value};

/// The last word of a key, where that is its unit.
const UNITS: [(&str, &str); 8] = [
    ("_mhz", "MHz"),
    ("_khz", "kHz"),
    ("_hz", "Hz"),
    ("_mm", "mm"),
    ("_cm", "cm"),
    ("_ms", "ms"),
    ("_kbps", "kbit/s"),
    ("_kb", "kB"),
];
/// The words that are not written in lower case.
const SPELLINGS: &str = "ALLM AMD AUO BIST CE CIE CTA CVT DE DFP DisplayID DSC DVI EDID EOTF EOTFs FRL GTF HDMI HDR \
                         ID IT LVDS MCCS OUI PT QMS RGB SCDC SMBus sRGB TMDS UHD VIC VICs VRR YCbCr420 \
                         YCbCr422 YCbCr444";

/// The keys that frame a structure or keep odd bytes, and so have no [`Field`].
const FRAMING: [(&str, &str); 7] = [
    ("data", "The block's bytes, in hex"),
    ("length", "The bytes after its header"),
    ("declared_length", "The length that its header claims"),
    ("count", "How many of the extension's timings it takes"),
    ("slot", "Which of the four slots it takes"),
    ("unnamed_bits", "Bits that no key names, in hex"),
    ("tail", "Bytes with no public layout, in hex"),
];

#[derive(Serialize)]
pub(crate) struct Table {
    key: String,
    title: String,
    /// It is an entry or a maker's descriptor, which an image can do without.
    removable: bool,
    bytes: Vec<usize>,
    inputs: Vec<Input>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Control {
    Text,
    Flag,
    Choice,
    /// Any of the choices.
    Set,
    /// A fixed count of numbers.
    Numbers,
    List,
    /// Any value, as a panel file has it.
    Toml,
    /// Worked out from the rest.
    Fixed,
}

#[derive(Serialize)]
struct Input {
    key: String,
    label: String,
    unit: &'static str,
    help: String,
    /// Completes "it must be ...".
    expected: String,
    control: Control,
    choices: Vec<&'static str>,
    /// Its items as they are typed; none if the image does not have the key.
    value: Vec<String>,
    bytes: Vec<usize>,
}

/// `readings` are all of the image's fields. The keys that are `wanted` get an input in any case.
pub(crate) fn form(image: &Image, readings: &[Reading], wanted: &[&str]) -> Vec<Table> {
    let mut form = Vec::new();
    add(&mut form, shorthand("product.id", image.id(), readings));
    for reading in readings {
        if reading.value.is_table() {
            let table = table_for(&mut form, &reading.key);
            table.removable = true;
            table.bytes.extend(&reading.offsets);
        } else {
            add(&mut form, of_reading(reading));
        }
    }
    for found in image.detailed() {
        let hz = (found.timing.refresh_hz() * 100.0).round() / 100.0;
        let rate = shorthand(&format!("{}.refresh_hz", found.table()), hz.to_string(), readings);
        table_for(&mut form, &found.table()).inputs.insert(0, rate);
    }
    for (key, field) in vacancies(image) {
        if readings.iter().all(|reading| reading.key != key) {
            add(&mut form, Input::of_field(key, field));
        }
    }
    for &key in wanted {
        if !form.iter().flat_map(|table| &table.inputs).any(|input| input.key == key) {
            add(&mut form, of_key(key));
        }
    }
    for table in &mut form {
        let kind = readings.iter().find(|it| it.key == format!("{}.kind", table.key));
        table
            .title
            .extend(kind.and_then(|it| it.value.as_text()).map(|it| format!(": {}", words(it))));
    }
    form.sort_by_key(|table| table.key.is_empty());
    form
}

/// The keys that a table could take besides its own: a short block's later fields, and the texts
/// that an empty descriptor can become.
fn vacancies(image: &Image) -> Vec<(String, &'static Field)> {
    let mut found = Vec::new();
    for block in tables::data_blocks(image) {
        let padded = [block.data.bytes, &[0; 2 * BLOCK_LEN]].concat();
        let has_place = |field: &&Field| field.exists(View::whole(&padded));
        let fields = block.data.kind.fields.iter().filter(has_place);
        found.extend(fields.map(|field| (format!("{}.{}", block.table, field.key), field)));
    }
    for slot in tables::slots(image).iter().filter(|slot| slot.block == 0 && slot.is("dummy")) {
        let texts = KINDS.iter().filter(|kind| kind.telling_key() == Some(kind.name));
        found.extend(texts.map(|kind| (format!("{}.{}", slot.table, kind.name), &kind.fields[0])));
    }
    found
}

/// The table that a key is in, and the rest of the key.
fn split(key: &str) -> (Key<'_>, Key<'_>) {
    let key = Key(key);
    let depth =
        usize::from(key.parent() != Key("")) + usize::from(key.inside("dell.features").is_some());
    key.split_at_entry().unwrap_or_else(|| key.split_at(depth))
}

fn table_for<'a>(form: &'a mut Vec<Table>, key: &str) -> &'a mut Table {
    let at = form.iter().position(|table| table.key == key).unwrap_or_else(|| {
        let title = if key.is_empty() { "Derived".into() } else { capitalised(&words(key)) };
        let (key, bytes, inputs) = (key.to_owned(), Vec::new(), Vec::new());
        form.push(Table { key, title, removable: false, bytes, inputs });
        form.len() - 1
    });
    &mut form[at]
}

fn add(form: &mut Vec<Table>, input: Input) {
    table_for(form, split(&input.key).0.0).inputs.push(input);
}

fn words(key: &str) -> String {
    let word = |word| SPELLINGS.split(' ').find(|it| it.eq_ignore_ascii_case(word)).unwrap_or(word);
    key.split(['.', '_', '-']).map(word).collect::<Vec<_>>().join(" ")
}

fn capitalised(words: &str) -> String {
    match words.split_at_checked(1) {
        Some((first, rest)) if !words.starts_with("sRGB") => first.to_uppercase() + rest,
        _ => words.into(),
    }
}

/// A key that only a person writes, which lights the bytes of those that it sets.
fn shorthand(key: &str, value: String, readings: &[Reading]) -> Input {
    let (help, expected, parts): (_, _, &[&str]) = match Key(key).name() {
        "id" => ("The maker and the product code", "such as LEN40A3", &["manufacturer", "code"]),
        _ => ("Derives the pixel clock", "a number above 0", &["pixel_clock_mhz"]),
    };
    let is_set = |it: &&Reading| {
        Key(&it.key).parent() == Key(key).parent() && parts.contains(&Key(&it.key).name())
    };
    let bytes = readings.iter().filter(is_set).flat_map(|it| it.offsets.clone()).collect();
    Input { value: vec![value], bytes, expected: expected.into(), ..Input::new(key.into(), help) }
}

/// For a key that the image does not have.
fn of_key(key: &str) -> Input {
    let (table, name) = split(key);
    let fields =
        KINDS.iter().flat_map(|kind| kind.fields).filter(|_| table.parent().name() == "descriptor");
    match fields.filter(|field| field.key == name.0).collect::<Vec<_>>()[..] {
        [field] => Input::of_field(key.into(), field),
        _ => Input { control: Control::Toml, ..Input::new(key.into(), "As in a panel file") },
    }
}

fn of_reading(reading: &Reading) -> Input {
    let (key, name) = (reading.key.clone(), Key(&reading.key).name());
    let framing = FRAMING.iter().find(|(known, _)| *known == name);
    let input = match (reading.field, framing) {
        (Some(field), _) => Input::of_field(key, field),
        (_, Some((_, help))) => Input::new(key, help),
        _ if Key(&key).parent().name() == "raw" => {
            Input::new(key, "Bytes that no key expresses, in hex")
        }
        _ if Key(&key).names().ends_with(&["descriptor", "kind"]) => Input {
            control: Control::Choice,
            choices: KINDS.iter().map(|kind| kind.name).collect(),
            ..Input::new(key, "Another kind replaces what the slot holds")
        },
        _ => Input { control: Control::Fixed, ..Input::new(key, "Follows from the rest") },
    };
    let typed = |value: &Value| value.as_text().map_or_else(|| value.to_string(), str::to_owned);
    let value = match &reading.value {
        Value::List(items) => items.iter().map(typed).collect(),
        one => vec![typed(one)],
    };
    Input { value, bytes: reading.offsets.clone(), ..input }
}

impl Input {
    fn new(key: String, help: &str) -> Self {
        let name = split(&key).1;
        let suffixed =
            UNITS.iter().find_map(|(end, unit)| Some((name.0.strip_suffix(end)?, *unit)));
        let (stem, unit) = suffixed.unwrap_or(match name.parent().0 {
            "horizontal" => (name.0, "pixels"),
            "vertical" => (name.0, "lines"),
            _ if name.0.ends_with("luminance") => (name.0, "cd/m²"),
            _ => (name.0, ""),
        });
        Self {
            label: capitalised(&words(stem)),
            key,
            unit,
            help: help.into(),
            expected: String::new(),
            control: Control::Text,
            choices: Vec::new(),
            value: Vec::new(),
            bytes: Vec::new(),
        }
    }

    fn of_field(key: String, field: &Field) -> Self {
        let (control, mut choices) = match field.codec {
            Codec::Flag(_) => (Control::Flag, Vec::new()),
            Codec::Choice(_, names) => (Control::Choice, names.iter().map(|it| it.0).collect()),
            Codec::Set { names, .. } | Codec::LowSet { names, .. } => {
                (Control::Set, names.to_vec())
            }
            Codec::List(_) => (Control::Numbers, Vec::new()),
            Codec::Modes { .. } => (Control::List, Vec::new()),
            Codec::Form { form, .. } => match form.shape {
                Shape::List => (Control::List, Vec::new()),
                Shape::Range => (Control::Numbers, Vec::new()),
                Shape::Number | Shape::Text => (Control::Text, Vec::new()),
            },
            _ => (Control::Text, Vec::new()),
        };
        choices.dedup();
        choices.retain(|name| !name.is_empty());
        let expected = if choices.is_empty() { field.codec.expected() } else { String::new() };
        Self { control, choices, expected, ..Self::new(key, field.doc) }
    }
}
