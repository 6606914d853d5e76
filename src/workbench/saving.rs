//! An image as files, which the browser saves.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use clap::ValueEnum;
use serde::Deserialize;
use serde_json::{Value, json};

use super::bench::Bench;
use super::trouble::{Answer, Trouble};
use super::wording::all_plain;
use super::work::{Made, Work};
use crate::edid::Severity;
use crate::formats::overrides::Kind;
use crate::formats::{self, Format};
use crate::panel;
use crate::report::page::page;
use crate::source::Source;

const PANEL_FILE: &str = "toml";
const PAGE: &str = "html";

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Ask {
    /// Every byte of a chip that has been read.
    Chip(u64),
    /// `display` is the one that an override is for, if that is not the SOURCE.
    Image { work: Work, format: String, display: Option<String> },
}

pub(super) fn formats() -> Value {
    fn listed<T: ValueEnum + 'static>(is_override: bool) -> impl Iterator<Item = Value> {
        T::value_variants().iter().filter_map(T::to_possible_value).map(move |value| {
            let title = value.get_help().map(ToString::to_string);
            json!({ "name": value.get_name(), "title": title, "is_override": is_override })
        })
    }
    let own = |name, title| json!({ "name": name, "title": title, "is_override": false });
    [own(PANEL_FILE, "A panel file, to read and edit")]
        .into_iter()
        .chain(listed::<Format>(false))
        .chain([own(PAGE, "A web page, to print or hand on")])
        .chain(listed::<Kind>(true))
        .collect()
}

/// The files, in the order in which they have to be saved, and what to say of them.
#[derive(Default)]
struct Saving {
    files: Vec<(String, Vec<u8>)>,
    notes: Vec<String>,
    cautions: Vec<String>,
}

pub(super) fn save(bench: &Bench, ask: &Ask) -> Answer {
    let Saving { files, notes, cautions } = match ask {
        Ask::Chip(source) => {
            let held = bench.shelf.get(*source)?;
            let files = held.chip.iter().map(|read| (held.argument.clone(), read.bytes.clone()));
            Saving { files: files.collect(), ..Saving::default() }
        }
        Ask::Image { work, format, display } => {
            let made = work.make(&bench.shelf)?.finished()?;
            let display = display.as_ref().map(|name| Source::named(name, None)).transpose()?;
            of_image(&made, format, display.as_ref())?
        }
    };
    let file = |(name, bytes): &(String, Vec<u8>)| json!({ "name": name, "base64": STANDARD.encode(bytes) });
    Ok(json!({
        "files": files.iter().map(file).collect::<Value>(),
        "notes": all_plain(&notes),
        "cautions": all_plain(&cautions),
    }))
}

fn of_image(made: &Made, format: &str, display: Option<&Source>) -> Result<Saving, Trouble> {
    let (source, image) = (&made.held.source, &made.built.image);
    let id = image.id().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let name = |extension: &str| format!("{id}-{}.{extension}", image.fingerprint());
    let undoubted =
        || made.built.doubt.map_or(Ok(()), |(why, help)| Err(Trouble::input(why, help)));
    let errors = image.findings().into_iter().filter(|finding| finding.severity == Severity::Error);
    let cautions = errors.map(|error| format!("the image is invalid: {}", error.message)).collect();
    let mut saving = Saving { cautions, ..Saving::default() };
    let file = if format == PANEL_FILE {
        (name(format), panel::import(image).into())
    } else if format == PAGE {
        (name(format), page(&[(&id, image)]).into())
    } else if let Ok(plain) = Format::from_str(format, false) {
        undoubted()?;
        (name(if plain == Format::Table { "txt" } else { format }), formats::write(image, plain))
    } else {
        let kind = Kind::from_str(format, false)
            .map_err(|why| Trouble::input(why, "pick one from the list"))?;
        if !source.leaves_rest_to_chip(kind, display, image) {
            undoubted()?;
        }
        let (addressee, warnings) = source.addressee(kind, None, display, image)?;
        saving.files.extend(addressee.undo_file().map(|contents| (name("undo.reg"), contents)));
        saving
            .notes
            .push(addressee.next_step(saving.files.first().map(|(name, _)| Path::new(name))));
        saving.cautions.extend(warnings);
        (name(format), addressee.file(image))
    };
    saving.files.push(file);
    Ok(saving)
}
