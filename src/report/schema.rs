//! JSON Schemas for panel and job files, made from the tables that the readers use.
//!
//! They describe the usual spelling. The readers also take keys in other letter cases, and
//! numbers in quotes.

use serde_json::{Value, json};

use crate::edid::base::{basics, descriptor, timing, vendor};
use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::{Field, Preset};
use crate::{line, panel};

const DIALECT: &str = "http://json-schema.org/draft-07/schema#";

fn object() -> Value {
    json!({ "type": "object", "additionalProperties": false, "properties": {} })
}

/// Adds a dotted key, with the tables above it.
fn insert(table: &mut Value, key: &str, schema: Value) {
    match key.split_once('.') {
        None => table["properties"][key] = schema,
        Some((name, rest)) => {
            let inner = &mut table["properties"][name];
            if inner.is_null() {
                *inner = object();
            }
            insert(inner, rest, schema);
        }
    }
}

fn bytes() -> Value {
    let byte = json!({ "type": "integer", "minimum": 0, "maximum": 255 });
    json!({
        "anyOf": [
            { "type": "string", "pattern": "^[0-9A-Fa-fx,:\\s]*$" },
            { "type": "array", "items": byte }, byte,
        ],
    })
}

fn of_codec(codec: &Codec) -> Value {
    match *codec {
        Codec::Number(number) => {
            let [min, max] = number.limits();
            let range = json!({
                "type": if number.is_whole() { "integer" } else { "number" },
                "minimum": min,
                "maximum": max,
            });
            let names: Vec<&str> = number.names.iter().map(|&(name, _)| name).collect();
            if names.is_empty() { range } else { json!({ "anyOf": [range, { "enum": names }] }) }
        }
        Codec::Flag(_) => json!({ "type": "boolean" }),
        Codec::Choice(_, names) => {
            let mut names: Vec<Value> = names
                .iter()
                .map(|(name, _)| name.parse::<u32>().map_or(json!(name), Value::from))
                .collect();
            names.dedup();
            json!({ "enum": names })
        }
        Codec::List(items) => {
            json!({
                "type": "array",
                "items": of_codec(&items[0]),
                "minItems": items.len(),
                "maxItems": items.len(),
            })
        }
        Codec::Rate { .. } => json!({ "type": "integer", "minimum": 0, "maximum": 510 }),
        Codec::Manufacturer => json!({ "type": "string", "pattern": "^[@-_a-z]{3}$" }),
        Codec::Aspect { .. } => json!({ "type": "number", "minimum": 0.282, "maximum": 3.54 }),
        Codec::Text { min, max, .. } => {
            json!({ "type": "string", "minLength": min, "maxLength": max, "pattern": "^[ -~]*$" })
        }
        Codec::Ending { .. } | Codec::Bytes { .. } => bytes(),
        Codec::Set { names, .. } => json!({ "type": "array", "items": { "enum": names } }),
        Codec::Modes { count, .. } => {
            json!({
                "type": "array",
                "maxItems": count,
                "items": { "type": "string", "pattern": "^([0-9]+x[0-9]+@[0-9]+|unused)$" },
            })
        }
        Codec::DellRevision { .. } => {
            json!({
                "anyOf": [
                    { "type": "integer", "minimum": 0, "maximum": 255 },
                    { "type": "string", "pattern": "^[AX][0-9]+$" },
                ],
            })
        }
    }
}

fn described(mut schema: Value, description: &str) -> Value {
    schema["description"] = json!(description);
    schema
}

fn add_fields<'a>(table: &mut Value, prefix: &str, fields: impl IntoIterator<Item = &'a Field>) {
    for field in fields {
        let needs =
            field.needs.map(|(_, condition)| format!(" Needs {condition}.")).unwrap_or_default();
        let mut schema = described(of_codec(&field.codec), &format!("{}.{needs}", field.doc));
        if !matches!(field.preset, Preset::Required | Preset::Derived) {
            schema["default"] = json!(field.default_value());
        }
        insert(table, &format!("{prefix}{}", field.key), schema);
    }
}

/// Nothing but `schema` is required, since a variant may supply any key.
pub(crate) fn panel() -> Value {
    let slot = json!({
        "type": "integer",
        "minimum": 1,
        "maximum": descriptor::SLOTS,
        "description": "Pins an unusual order.",
    });
    let mut keys = object();
    insert(
        &mut keys,
        "model",
        json!({ "type": "string", "description": "For people; goes into no byte." }),
    );
    add_fields(&mut keys, "", basics::FIELDS);
    add_fields(&mut keys, "display.", [&timing::SIZE_MM]);
    for part in [&vendor::DELL_IDENTITY, &vendor::DELL_BRIGHTNESS, &vendor::DELL_FEATURES]
        .into_iter()
        .chain(&vendor::AUO)
    {
        add_fields(&mut keys, &format!("{}.", part.kind.name), part.kind.fields);
    }
    add_fields(&mut keys, "dell.", [&vendor::MODULE_REVISION]);
    insert(
        &mut keys,
        "raw",
        json!({
            "type": "object",
            "additionalProperties": bytes(),
            "description": "Offset to bytes: the last resort.",
        }),
    );

    let (mut timing, mut descriptor, mut extension) = (object(), object(), object());
    add_fields(&mut timing, "", timing::FIELDS);
    insert(
        &mut timing,
        "refresh_hz",
        json!({
            "type": "number",
            "exclusiveMinimum": 0,
            "description": "Derives the pixel clock.",
        }),
    );
    insert(
        &mut timing,
        "modeline",
        json!({ "type": "string", "description": "An X11 modeline, for the clock and both axes." }),
    );
    insert(&mut timing, "slot", slot.clone());
    add_fields(&mut descriptor, "", descriptor::KINDS.iter().flat_map(|kind| kind.fields));
    // Two kinds have this key, each with its own sort of mode.
    insert(
        &mut descriptor,
        "modes",
        json!({ "type": "array", "items": { "type": "string" }, "description": "Further modes." }),
    );
    insert(
        &mut descriptor,
        "kind",
        json!({ "enum": descriptor::KINDS.iter().map(|kind| kind.name).collect::<Vec<_>>() }),
    );
    insert(&mut descriptor, "slot", slot);
    insert(&mut extension, "data", described(bytes(), "127 bytes, or 128 with the checksum."));
    insert(
        &mut extension,
        "checksum",
        json!({
            "type": "integer",
            "minimum": 0,
            "maximum": 255,
            "description": "Keeps a wrong checksum.",
        }),
    );

    let (mut file, mut variant) = (keys.clone(), keys);
    for (name, limit) in [
        ("timing", descriptor::SLOTS),
        ("descriptor", descriptor::SLOTS),
        ("extension", crate::edid::MAX_EXTENSIONS),
    ] {
        let entry = json!({ "$ref": format!("#/definitions/{name}") });
        let list = json!({ "type": "array", "items": entry, "maxItems": limit });
        let numbered = json!({
            "type": "object",
            "patternProperties": { "^[1-9][0-9]*$": entry },
            "additionalProperties": false,
        });
        insert(&mut variant, name, json!({ "anyOf": [list, numbered] }));
        insert(&mut file, name, list);
    }
    for (name, schema) in variant["properties"]
        .as_object_mut()
        .into_iter()
        .flatten()
        .filter(|(_, schema)| schema["type"] == "object")
    {
        *schema = json!({ "$ref": format!("#/properties/{name}") });
    }
    insert(&mut file, "variant", json!({ "type": "object", "additionalProperties": variant }));
    file["definitions"] =
        json!({ "timing": timing, "descriptor": descriptor, "extension": extension });
    finish(file, "edidforge panel file", panel::SCHEMA, &["schema"])
}

pub(crate) fn job() -> Value {
    let mut file = object();
    for &(key, types, expected) in line::KEYS {
        insert(
            &mut file,
            key,
            json!({ "type": types.split(' ').collect::<Vec<_>>(), "description": expected }),
        );
    }
    let tables = &mut file["properties"];
    tables["start"]["enum"] = json!(["insert", "scan"]);
    tables["mode"]["enum"] = json!(["program", "audit"]);
    tables["rework"]["enum"] = json!(["confirm", "allow"]);
    tables["serial"]["required"] = json!(["first", "last"]);
    for (list, required) in [("slot", "bus"), ("barcode", "pattern")] {
        tables[list]["required"] = json!([required]);
        tables[list] = json!({ "type": "array", "items": tables[list].take() });
    }
    tables["slot"]["maxItems"] = json!(line::MAX_SLOTS);
    finish(file, "edidforge job file", line::SCHEMA, &["schema", "station", "start", "slot"])
}

fn finish(mut file: Value, title: &str, version: i64, required: &[&str]) -> Value {
    insert(
        &mut file,
        "schema",
        json!({ "const": version, "description": "The version of the file format." }),
    );
    file["$schema"] = json!(DIALECT);
    file["title"] = json!(title);
    file["required"] = json!(required);
    file
}
