//! `build`, `import` and `panels`: from a SOURCE to a file.

use std::path::Path;

use serde_json::{Value, json};

use super::args::{Build, Import};
use super::failure::{Exit, Failure};
use super::output::{headings, table};
use super::{Context, Outcome, files};
use crate::edid::{Image, Severity, explain};
use crate::panel::{self, catalog};
use crate::{bus, formats, text};

/// The members that every JSON result about an image has.
pub(super) fn image_json(image: &Image, mut more: Value) -> Value {
    let mut members = json!({
        "crc32": image.fingerprint().to_string(),
        "size": image.as_bytes().len(),
        "summary": explain::describe(image.as_bytes()),
    });
    if let (Value::Object(members), Value::Object(more)) = (&mut members, &mut more) {
        members.append(more);
    }
    members
}

pub(super) fn warn_of_errors(image: &Image, context: &mut Context) {
    for finding in image.findings().iter().filter(|finding| finding.severity == Severity::Error) {
        context.out.warn(&format!("the image is invalid: {}", finding.message));
    }
}

/// Puts `contents`, which stand for `image`, in a file or on standard output.
pub(super) fn deliver(
    image: &Image,
    contents: &[u8],
    file: Option<&Path>,
    mut json: Value,
    context: &mut Context,
) -> Outcome {
    let summary = format!(
        "{}, {} bytes, CRC-32 {}",
        explain::describe(image.as_bytes()),
        image.as_bytes().len(),
        image.fingerprint()
    );
    json["file"] = json!(file.map(Path::to_string_lossy));
    let json = || image_json(image, json);
    let Some(path) = file else {
        let exit = context.out.contents(contents, json)?;
        context.out.say(&format!("{summary}\n"));
        return Ok(exit);
    };
    files::save(path, contents, &mut context.out)?;
    context.out.result(
        Exit::Done,
        &format!("Wrote {}: {summary}\n", text::printable(&path.to_string_lossy())),
        json,
    )
}

pub(super) fn build(args: &Build, context: &mut Context) -> Outcome {
    let format = args.to.format()?;
    let built = context.load(&args.input, &bus::Options::default())?;
    let image = &built.image;
    if let Some((message, help)) = built.doubt {
        return Err(Failure::bad_input(format!("{}: {message}", args.input.source), help));
    }
    warn_of_errors(image, context);
    let file = args.to.file();
    deliver(
        image,
        &formats::write(image, format),
        file,
        json!({ "hex": text::hex(image.as_bytes(), "") }),
        context,
    )
}

pub(super) fn import(args: &Import, context: &mut Context) -> Outcome {
    let extension = args.output.as_deref().and_then(Path::extension).unwrap_or_default();
    if ["bin", "hex", "ihex"].iter().any(|image| extension.eq_ignore_ascii_case(image)) {
        return Err(Failure::usage(
            "import writes a panel file, not an image",
            "end the name in .toml, or use `edidforge build`",
        ));
    }
    let image = context.load(&args.input, &bus::Options::default())?.image;
    warn_of_errors(&image, context);
    let toml = panel::import(&image);
    let file = args.output.as_deref().filter(|path| *path != Path::new("-"));
    deliver(&image, toml.as_bytes(), file, json!({ "toml": toml }), context)
}

pub(super) fn panels(name: Option<&str>, context: &mut Context) -> Outcome {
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
