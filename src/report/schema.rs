//! JSON Schemas for panel and job files, made from the tables that the readers use.
//!
//! They describe the usual spelling. The readers also take keys in other letter cases, and
//! numbers in quotes.

use serde_json::{Value, json};

use super::extensions;
use super::field_schema::{add_fields, bytes, described, insert, object};
use crate::edid::base::{basics, descriptor, timing, vendor};
use crate::edid::cta;
use crate::{job, panel};

const DIALECT: &str = "http://json-schema.org/draft-07/schema#";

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
    let id = json!({ "type": "string", "pattern": "^[A-Za-z]{3}[0-9A-Fa-f]{4}$" });
    insert(
        &mut keys,
        "product.id",
        described(id, "The maker and the product code, such as LEN40A3."),
    );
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

    let (mut timing, mut descriptor) = (object(), object());
    add_fields(&mut timing, "", timing::FIELDS);
    extensions::add_shorthand(&mut timing);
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
    let (mut file, mut variant) = (keys.clone(), keys);
    for (name, limit) in [
        ("timing", descriptor::SLOTS),
        ("descriptor", descriptor::SLOTS),
        ("extension", crate::edid::extension::MAX_EXTENSIONS),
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
    file["definitions"] = json!({ "timing": timing, "descriptor": descriptor, "extension": extensions::schema(), "cta_block": extensions::block(&cta::STANDARD) });
    finish(file, "edidforge panel file", panel::SCHEMA, &["schema"])
}

pub(crate) fn job() -> Value {
    let mut file = object();
    for &(key, types, expected) in job::KEYS {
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
    tables["plant"]["required"] = json!(["url"]);
    tables["plant"]["properties"]["offline"]["enum"] = json!(["stop", "continue"]);
    tables["serial"]["required"] = json!(["first", "last"]);
    for (list, required) in [("slot", "bus"), ("barcode", "pattern")] {
        tables[list]["required"] = json!([required]);
        tables[list] = json!({ "type": "array", "items": tables[list].take() });
    }
    tables["slot"]["maxItems"] = json!(job::MAX_SLOTS);
    finish(file, "edidforge job file", job::SCHEMA, &["schema", "station", "start", "slot"])
}

fn finish(mut file: Value, title: &str, version: i64, required: &[&str]) -> Value {
    insert(
        &mut file,
        "schema",
        json!({ "enum": (1..=version).collect::<Value>(), "description": "The version of the file format." }),
    );
    file["$schema"] = json!(DIALECT);
    file["title"] = json!(title);
    file["required"] = json!(required);
    file
}
