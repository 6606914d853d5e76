//! The calls that the page makes. Each takes JSON or a file's bytes, and gives JSON. None takes a path.

use std::io::Read;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::bench::Bench;
use super::trouble::Answer;
use super::{command, donors, draft, history, opening, preview, reading, saving, writing};
use crate::eeprom::Chip;
use crate::panel::catalog;
use crate::report::image::image_json;
use crate::text;

const MAX_JSON_BYTES: u64 = 1 << 20;

pub(super) struct Call<'a> {
    /// What an upload is called, for people.
    pub file: &'a str,
    /// The least that `body` has.
    pub len: u64,
    pub body: &'a mut dyn Read,
}

/// What a user can put right comes as `trouble`. The error is for a call that the page never makes.
pub(super) fn answer(bench: &Bench, name: &str, call: Call<'_>) -> Result<Value, String> {
    let answer = match name {
        "start" => Ok(start(bench)),
        "buses" => Ok(bench.buses.listed()),
        "look" => reading::look(bench, &asked(call)?),
        "read" => reading::read(bench, &asked(call)?),
        "plug" => reading::plug(bench, asked(call)?),
        "upload" => opening::upload(bench, call.file, call.len, call.body),
        "open" => opening::open(bench, &asked(call)?),
        "displays" => opening::displays(),
        "find-donors" => donors::find(bench, &asked(call)?),
        "add-donors" => donors::add(bench, call.file, call.len, call.body),
        "draft" => draft::draft(bench, &asked(call)?),
        "command" => command::command(bench, &asked(call)?),
        "save" => saving::save(bench, &asked(call)?),
        "preview" => preview::preview(bench, &asked(call)?),
        "write" => writing::write(bench, asked(call)?),
        "history" => history::history(bench, &asked(call)?),
        _ => return Err("there is no such call".into()),
    };
    Ok(with_trouble(answer))
}

fn with_trouble(answer: Answer) -> Value {
    answer.unwrap_or_else(|trouble| json!({ "trouble": trouble }))
}

fn asked<T: DeserializeOwned>(call: Call<'_>) -> Result<T, String> {
    let mut json = Vec::new();
    call.body.take(MAX_JSON_BYTES).read_to_end(&mut json).map_err(|error| error.to_string())?;
    serde_json::from_slice(&json).map_err(|error| error.to_string())
}

/// What does not change while the workbench runs.
fn start(bench: &Bench) -> Value {
    let panel = |entry: &catalog::Entry| {
        let title = [Some(&entry.model), entry.variant.as_ref()].into_iter().flatten().cloned();
        let title = title.collect::<Vec<_>>().join(" ");
        image_json(&entry.image, json!({ "source": entry.source(), "title": title }))
    };
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "chips": Chip::ALL.iter().map(|chip| chip.name()).collect::<Value>(),
        "chip": Chip::default().name(),
        "panels": catalog::entries().iter().map(panel).collect::<Value>(),
        "formats": saving::formats(),
        "tray": bench.demo.as_ref().map(|demo| demo.listed()),
        "max_file": text::MAX_INPUT_BYTES,
        "max_zip": donors::MAX_ZIP_BYTES,
        "backups": bench.state_dir.join("backups").to_string_lossy(),
    })
}
