//! The keys of `[[extension]]`, as a JSON Schema and as a reference page, from the field tables.

use std::fmt::Write;

use serde_json::{Value, json};

use super::field_schema::{add_fields, bytes, described, insert, object};
use crate::edid::layout::data_block::{BlockKind, Rest, Standard};
use crate::edid::layout::field::{Field, Preset};
use crate::edid::{cta, displayid};

fn byte(description: &str) -> Value {
    described(json!({ "type": "integer", "minimum": 0, "maximum": 255 }), description)
}

fn table_of(fields: &[Field]) -> Value {
    let mut table = object();
    add_fields(&mut table, "", fields);
    table
}

/// A list of tables, which a variant may also address by number.
fn list(entry: Value) -> Value {
    json!({ "type": ["array", "object"], "items": entry, "additionalProperties": { "type": "object" } })
}

fn defined(name: &str) -> Value {
    list(json!({ "$ref": format!("#/definitions/{name}") }))
}

pub(super) fn add_shorthand(timing: &mut Value) {
    insert(
        timing,
        "refresh_hz",
        described(json!({ "type": "number", "exclusiveMinimum": 0 }), "Derives the pixel clock."),
    );
    insert(
        timing,
        "modeline",
        described(json!({ "type": "string" }), "An X11 modeline, for the clock and both axes."),
    );
}

pub(super) fn block(standard: &Standard) -> Value {
    let of_kind = |kind: &BlockKind| {
        let mut table = table_of(kind.fields);
        insert(&mut table, "kind", json!({ "const": kind.name }));
        match kind.rest {
            Rest::Nothing => {}
            Rest::Items { key, fields, .. } => insert(&mut table, key, list(table_of(fields))),
            Rest::Timings { .. } => {
                insert(&mut table, "count", byte("How many of the extension's timings it takes."))
            }
            Rest::Blocks(_) => insert(&mut table, "block", defined("cta_block")),
        }
        ["length", "declared_length"]
            .into_iter()
            .for_each(|key| insert(&mut table, key, json!({ "type": "integer" })));
        ["unnamed_bits", "tail"]
            .into_iter()
            .for_each(|key| insert(&mut table, key, json!({ "type": ["string", "array"] })));
        table
    };
    json!({ "anyOf": standard.kinds.iter().map(of_kind).collect::<Value>() })
}

fn displayid_timing() -> &'static [Field] {
    if let Rest::Timings { fields, .. } = displayid::timings_kind(0x20).rest { fields } else { &[] }
}

pub(super) fn schema() -> Value {
    let (mut data, mut cta, mut displayid) =
        (object(), table_of(cta::FIELDS), table_of(displayid::FIELDS));
    insert(&mut data, "data", described(bytes(), "127 bytes, or 128 with the checksum."));
    for (table, kind) in [(&mut cta, "cta"), (&mut displayid, "displayid")] {
        insert(table, "kind", json!({ "const": kind }));
        insert(table, "raw", json!({ "type": "object", "additionalProperties": bytes() }));
    }
    for (key, name) in [("block", "cta_block"), ("timing", "timing"), ("descriptor", "descriptor")]
    {
        insert(&mut cta, key, defined(name));
    }
    let mut timing = table_of(displayid_timing());
    add_shorthand(&mut timing);
    // Type I has the coarser clock, and so the wider range.
    timing["properties"]["pixel_clock_mhz"]["maximum"] = json!(167_772.16);
    insert(&mut displayid, "timing", list(timing));
    insert(&mut displayid, "block", list(block(&displayid::STANDARD)));
    insert(&mut displayid, "length", byte("The room for data blocks."));
    insert(&mut displayid, "section_checksum", byte("Keeps a wrong checksum."));
    let mut forms = vec![data, cta, displayid];
    forms.iter_mut().for_each(|table| insert(table, "checksum", byte("Keeps a wrong checksum.")));
    let mut map = object();
    insert(&mut map, "kind", json!({ "const": "block-map" }));
    forms.push(map);
    json!({ "anyOf": forms })
}

fn rows(page: &mut String, prefix: &str, fields: &[Field]) {
    for field in fields {
        let key = format!("`{prefix}{}`", field.key);
        let key = if matches!(field.preset, Preset::Required) { format!("**{key}**") } else { key };
        let needs =
            field.needs.map(|(_, condition)| format!(". Needs {condition}")).unwrap_or_default();
        let derived = if field.derive.is_some() { "Derived" } else { "" };
        let default = field.default_value().map_or(derived.into(), |value| format!("`{value}`"));
        let _ = writeln!(
            page,
            "| {key} | {}{needs} | {} | {default} |",
            field.doc,
            field.codec.expected()
        );
    }
}

/// Every key of both standards, in Markdown.
pub(crate) fn reference() -> String {
    const HEAD: &str = "\n| Key | Meaning | Value | Default |\n|---|---|---|---|\n";
    let mut page = String::from(
        "# Extension keys\n\nMade by `edidforge generate` from the tables that read and write them. \
         [Extensions](../extensions.md) explains\nhow they fit together. **Bold** keys are required.\n",
    );
    for (name, frame, standard) in [
        ("cta", cta::FIELDS, &cta::STANDARD),
        ("displayid", displayid::FIELDS, &displayid::STANDARD),
    ] {
        let _ = write!(page, "\n## `kind = \"{name}\"`\n{HEAD}");
        rows(&mut page, "", frame);
        if name == "displayid" {
            rows(&mut page, "timing.N.", displayid_timing());
        }
        for kind in standard.kinds {
            let _ = writeln!(page, "\n### Block `{}`\n\n{}.", kind.name, kind.source);
            let (prefix, items) = if let Rest::Items { key, fields, .. } = kind.rest {
                (format!("{key}.N."), fields)
            } else {
                Default::default()
            };
            page += if kind.fields.len() + items.len() > 0 { HEAD } else { "" };
            rows(&mut page, "", kind.fields);
            rows(&mut page, &prefix, items);
        }
    }
    page
}
