//! Putting a SOURCE on the shelf: an upload, or something that is known by a name.

use std::io::Read;

use serde::Deserialize;
use serde_json::{Value, json};

use super::bench::Bench;
use super::buses::Link;
use super::history;
use super::shelf::Held;
use super::trouble::{Answer, Trouble};
use super::work::Work;
use crate::flash::Dump;
use crate::panel::catalog;
use crate::report::displays::display_json;
use crate::source::{Display, Source};
use crate::text;

/// As on any file system.
const MAX_NAME_CHARS: usize = 255;
/// What the page calls text that was pasted.
const PASTED: &str = "pasted.txt";

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Opening {
    /// A built-in panel, a display or a donor, with any `#choice`.
    Named(String),
    /// One of a SOURCE's several images.
    Choice {
        of: u64,
        name: String,
    },
    Backup {
        link: Link,
        name: String,
    },
    /// What has been made so far, to take its identity.
    Made(Work),
}

/// The last part of what an upload calls itself.
pub(super) fn file_name(file: &str) -> String {
    let name = file.rsplit(['/', '\\']).next().unwrap_or_default();
    text::printable(&name.chars().take(MAX_NAME_CHARS).collect::<String>())
}

pub(super) fn upload(bench: &Bench, file: &str, len: u64, body: &mut dyn Read) -> Answer {
    let name = file_name(file);
    let unread =
        |why: String| Trouble::input(format!("{name}: {why}"), "check that this is the right file");
    if len > text::MAX_INPUT_BYTES as u64 {
        return Err(unread(text::too_large()));
    }
    let bytes = text::read_limited(body).map_err(|error| unread(error.to_string()))?;
    let source = Source::of_file(&name, &bytes, Some(&bench.state_dir))?;
    // As an argument, it must not pass for a flag, a bus or a donor.
    let is_plain = !name.starts_with('-') && !name.contains(':');
    let argument = if is_plain { name.clone() } else { format!("./{name}") };
    let file_note = (name == PASTED).then_some("is the text that you pasted");
    bench.shelf.put(Held { file_note, ..Held::new(source, &name, &argument) })
}

pub(super) fn open(bench: &Bench, opening: &Opening) -> Answer {
    let state_dir = Some(bench.state_dir.as_path());
    bench.shelf.put(match opening {
        Opening::Named(argument) => {
            let source = match argument.rsplit_once('#') {
                Some((name, choice)) => Source::named(name, state_dir)?.choosing(choice),
                None => Source::named(argument, state_dir)?,
            };
            let is_built_in = catalog::entries().iter().any(|entry| entry.source() == *argument);
            let title = source.title(argument) + if is_built_in { " (built in)" } else { "" };
            Held::new(source, &text::printable(&title), argument)
        }
        Opening::Choice { of, name } => {
            let all = bench.shelf.get(*of)?;
            let [title, argument] = [&all.title, &all.argument].map(|it| format!("{it}#{name}"));
            Held::new(all.source.choosing(name), &text::printable(&title), &argument)
        }
        Opening::Backup { link, name } => {
            let entry = history::entry(bench, &bench.buses.find(&link.bus)?, name)?;
            let dump = Dump { bytes: entry.backup.bytes.clone(), shortfall: None };
            let title = format!("The backup of {}", history::time(&entry));
            Held::new(
                Source::of_chip(name, dump, state_dir)?,
                &title,
                &entry.path.to_string_lossy(),
            )
        }
        Opening::Made(work) => {
            let made = work.make(&bench.shelf)?.finished()?;
            let (source, title) =
                (made.held.source.continued(&made.built.image, made.chip), &made.held.title);
            let file_note = Some("is the old panel's image with your changes, saved as bin");
            Held {
                file_note,
                ..Held::new(source, &format!("{title}, with your changes"), "old-panel.bin")
            }
        }
    })
}

pub(super) fn displays() -> Answer {
    let all = Display::all().map_err(|error| {
        let message = format!("the system's displays cannot be listed: {error}");
        Trouble::new("displays", message, "try as a user with more rights")
    })?;
    Ok(json!({ "displays": all.iter().map(display_json).collect::<Value>() }))
}
