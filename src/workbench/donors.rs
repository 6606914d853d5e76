//! Searching the donors, and adding uploads to them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crc_any::CRC;
use serde_json::{Value, json};

use super::bench::Bench;
use super::opening::file_name;
use super::status::fresh_id;
use super::trouble::{Answer, Trouble};
use crate::disk::create_dir_durably;
use crate::donors::{Added, Index, MAX_TEXT_CHARS, Rows};
use crate::report::donors::match_json;
use crate::{os, source, text};

/// Several times the largest public collection.
pub(super) const MAX_ZIP_BYTES: u64 = 2 << 30;
/// Windows has little room for a path.
const MAX_STEM_LEN: usize = 80;
const MAX_ROWS: usize = 30;

#[derive(serde::Deserialize)]
pub(super) struct Search {
    label: String,
    /// A row for each image, in place of one for each model.
    each_unit: bool,
}

pub(super) fn find(bench: &Bench, Search { label, each_unit }: &Search) -> Answer {
    if label.chars().count() > MAX_TEXT_CHARS {
        let message = format!("the text is longer than the limit of {MAX_TEXT_CHARS} characters");
        return Err(Trouble::input(message, "give the model or the part number alone"));
    }
    let index = Index::open(Some(&bench.state_dir))?;
    let found = index.find(label, Rows { most: MAX_ROWS, each_unit: *each_unit })?;
    Ok(json!({ "donors": found.iter().map(match_json).collect::<Value>(), "images": index.len()? }))
}

/// The index knows its donors by their files, so an upload is kept as one, in the state folder.
pub(super) fn add(bench: &Bench, file: &str, len: u64, body: &mut dyn Read) -> Answer {
    let (name, is_zip) = (file_name(file), file.to_ascii_lowercase().ends_with(".zip"));
    let limit = if is_zip { MAX_ZIP_BYTES } else { text::MAX_INPUT_BYTES as u64 };
    let unusable =
        |why: &str| Trouble::input(format!("{name}: {why}"), "check that this is the right file");
    let too_large = || unusable(&format!("it is larger than the limit of {} MB", limit >> 20));
    if len > limit {
        return Err(too_large());
    }
    let index = Index::open_to_change(&bench.state_dir)?;
    let kept = keep(&bench.state_dir.join("added"), &name, is_zip, limit, body);
    let path = kept.map_err(|error| match error.kind() {
        io::ErrorKind::FileTooLarge => too_large(),
        _ => Trouble::new(
            "output",
            format!("{name} cannot be kept: {error}"),
            "free some space, and add it again",
        ),
    })?;
    let mut added = Added::default();
    index.add(&path, source::donors_in, &mut added, &|_| {})?;
    if added.new == 0 && added.unreadable == added.read + added.unchanged {
        let is_it = |(place, _): &(String, String)| place.starts_with(&*path.to_string_lossy());
        let why = index.unreadable()?.into_iter().find(is_it);
        index.remove(&path)?;
        let _ = os::files::remove(&path);
        return Err(unusable(&why.map_or("it holds no file".into(), |(_, why)| why)));
    }
    Ok(json!({ "new": added.new, "unreadable": added.unreadable, "images": index.len()? }))
}

/// The file is named by its CRC-32, and by the letters and digits of `name`, which can be searched for.
fn keep(
    folder: &Path,
    name: &str,
    is_zip: bool,
    limit: u64,
    body: &mut dyn Read,
) -> io::Result<PathBuf> {
    create_dir_durably(folder)?;
    let folder = os::files::resolve(folder)?;
    let staging = folder.join(format!("{}-{}.part", std::process::id(), fresh_id()));
    let kept = copy(body, &staging, limit).and_then(|crc| {
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let stem = &stem[..stem.len().min(MAX_STEM_LEN)];
        let path = folder.join(format!("{crc:08x} {stem}.{}", if is_zip { "zip" } else { "dump" }));
        if !path.exists() {
            fs::rename(&staging, &path)?;
        }
        Ok(path)
    });
    let _ = os::files::remove(&staging);
    kept
}

fn copy(body: &mut dyn Read, to: &Path, limit: u64) -> io::Result<u64> {
    let (mut file, mut crc, mut len) = (File::create_new(to)?, CRC::crc32(), 0);
    let mut piece = vec![0; 1 << 16];
    while let count @ 1.. = body.read(&mut piece)? {
        len += count as u64;
        if len > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        crc.digest(&piece[..count]);
        file.write_all(&piece[..count])?;
    }
    file.sync_all().map(|()| crc.get_crc())
}
