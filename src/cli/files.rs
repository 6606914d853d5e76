//! Writing a command's result to a file without losing what was there.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::Destination;
use super::{Failure, Output};
use crate::formats::Format;

impl Destination {
    /// The file, unless it is standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    pub fn format(&self) -> Result<Format, Failure> {
        let Some(path) = self.file().filter(|_| self.format.is_none()) else {
            return Ok(self.format.unwrap_or(Format::Hex));
        };
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        Ok(match extension.as_deref() {
            None | Some("bin" | "edid" | "dat" | "rom" | "raw" | "img") => Format::Bin,
            Some("hex") => Format::Hex,
            Some("ihex" | "ihx" | "mcs") => Format::Ihex,
            Some("c" | "h") => Format::C,
            Some("txt" | "table") => Format::Table,
            Some("toml") => {
                return Err(Failure::usage(
                    "a .toml file is a panel file",
                    "write one with `edidforge import`",
                ));
            }
            Some(other) => {
                let help = "end the name in .bin, .hex, .ihex, .c or .txt, or give --format";
                return Err(Failure::usage(
                    format!("the extension .{other} names no format"),
                    help,
                ));
            }
        })
    }
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Replaces `path` in one step. With `keep_old`, different contents first move to a `.bak` file.
pub(super) fn save(
    path: &Path,
    bytes: &[u8],
    keep_old: bool,
    out: &mut Output,
) -> Result<(), Failure> {
    let failed = |error: io::Error| Failure::output(path.display(), error);
    if crate::bus::Target::is_named_by(&path.to_string_lossy()) {
        return Err(Failure::usage(
            format!("{} is a bus, not a file", path.display()),
            "write to a chip with `edidforge flash`",
        ));
    }
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return File::options()
            .write(true)
            .open(path)
            .and_then(|mut pipe| pipe.write_all(bytes))
            .map_err(failed);
    }
    let path = &path.canonicalize().unwrap_or_else(|_| path.into());
    let differs = |len: u64| {
        len > 0 && (len != bytes.len() as u64 || fs::read(path).ok().as_deref() != Some(bytes))
    };
    if keep_old && existing.is_some_and(|found| differs(found.len())) {
        let names = (1..).map(|copy| {
            beside(path, &if copy == 1 { ".bak".into() } else { format!(".{copy}.bak") })
        });
        let kept = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
        fs::copy(path, &kept).and_then(|_| File::open(&kept)?.sync_all()).map_err(failed)?;
        out.note(&format!("the earlier {} is kept as {}", path.display(), kept.display()));
    }
    let staging = beside(path, &format!(".{}.tmp", std::process::id()));
    let staged = File::create_new(&staging).and_then(|mut file| {
        file.write_all(bytes)?;
        // What cannot be built again is worth waiting for the disk.
        if keep_old { file.sync_all() } else { Ok(()) }
    });
    staged.and_then(|()| fs::rename(&staging, path)).map_err(|error| {
        let _ = fs::remove_file(&staging);
        failed(error)
    })
}
