//! The JSON Schema of one field, and of a table of them.

use serde_json::{Value, json};

use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::{Field, Preset};
use crate::edid::layout::form::Shape;
use crate::keys::Key;

pub(super) fn object() -> Value {
    json!({ "type": "object", "additionalProperties": false, "properties": {} })
}

/// Adds a dotted key, with the tables above it.
pub(super) fn insert(table: &mut Value, key: &str, schema: Value) {
    match Key(key).split_at(1) {
        (_, Key("")) => table["properties"][key] = schema,
        (Key(name), Key(rest)) => {
            let inner = &mut table["properties"][name];
            if inner.is_null() {
                *inner = object();
            }
            insert(inner, rest, schema);
        }
    }
}

pub(super) fn bytes() -> Value {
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
            let mut each: Vec<Value> = items.iter().map(of_codec).collect();
            each.dedup();
            json!({
                "type": "array",
                "items": if each.len() == 1 { each.remove(0) } else { json!({ "anyOf": each }) },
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
        Codec::LowSet { names, .. } => {
            let named = names.iter().filter(|name| !name.is_empty());
            let spellings: Vec<Value> =
                named.flat_map(|name| [Some(json!(name)), name.parse().ok()]).flatten().collect();
            json!({ "type": "array", "items": { "enum": spellings } })
        }
        Codec::Form { form, .. } => match form.shape {
            Shape::Number => json!({ "type": ["number", "string"] }),
            Shape::Text => json!({ "type": "string" }),
            Shape::List => json!({ "type": "array", "items": { "type": ["integer", "string"] } }),
            Shape::Range => {
                json!({ "type": "array", "items": { "type": "integer" }, "minItems": 2, "maxItems": 2 })
            }
        },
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

pub(super) fn described(mut schema: Value, description: &str) -> Value {
    schema["description"] = json!(description);
    schema
}

pub(super) fn add_fields<'a>(
    table: &mut Value,
    prefix: &str,
    fields: impl IntoIterator<Item = &'a Field>,
) {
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
