//! `panels`: the built-in panels.

use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::output::{Exit, Failure, Outcome};
use crate::edid::explain::{self};
use crate::panel::catalog;
use crate::report::image::image_json;
use crate::report::style::{headings, table};

pub(crate) fn run(name: Option<&str>, context: &mut Context) -> Outcome {
    if let Some(name) = name {
        let mut files = catalog::FILES.iter().chain(&[("template", catalog::TEMPLATE)]);
        let (_, toml) =
            files.find(|(known, _)| known.eq_ignore_ascii_case(name)).ok_or_else(|| {
                Failure::bad_input(
                    format!("there is no built-in panel \"{name}\""),
                    "`edidforge panels` lists them",
                )
            })?;
        return context.out.contents(toml.as_bytes(), || json!({ "toml": toml }));
    }
    let entries = catalog::entries();
    let mut rows = vec![headings(&["Name", "Variant", "Model", "CRC-32", "EDID"])];
    rows.extend(entries.iter().map(|entry| {
        let (variant, crc32) =
            (entry.variant.clone().unwrap_or_default(), entry.image.fingerprint().to_string());
        vec![
            entry.name.into(),
            variant,
            entry.model.clone(),
            crc32,
            explain::describe(entry.image.as_bytes()),
        ]
    }));
    let json = |e: &catalog::Entry| {
        image_json(&e.image, json!({ "name": e.name, "variant": e.variant, "model": e.model }))
    };
    context.out.result(
        Exit::Done,
        &table(&rows),
        || json!({ "panels": entries.iter().map(json).collect::<Value>() }),
    )
}
