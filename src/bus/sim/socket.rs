//! `sim:FILE`: a simulated chip whose bytes live in a file, at the pace of a real bus.
//!
//! The file is the panel. Deleting it unplugs the panel, and a new file is a new one.
//! `FILE.faults`, if there is one, is read whenever a panel is plugged in.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::chip::Chip;
use super::faults::{Faults, WriteProtect};
use crate::bus::error;
use crate::bus::error::{Error, ErrorKind};
use crate::bus::port::{Fault, Method, Port};
use crate::disk::beside;
use crate::os::files::{self, Lock};
use crate::text;

const SHORTEST_SLEEP: Duration = Duration::from_millis(2);
const SIZES: [usize; 7] = [128, 256, 512, 1024, 2048, 4096, 8192];

/// Plugs a fresh panel, whose chip holds `bytes`, into a simulated slot.
pub(crate) fn insert_panel(path: &Path, bytes: &[u8], write_protected: bool) -> io::Result<()> {
    let staging = beside(path, ".new");
    fs::write(&staging, bytes)?;
    if write_protected {
        let mut permissions = staging.metadata()?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&staging, permissions)?;
    }
    fs::rename(staging, path)
}

pub(crate) fn remove_panel(path: &Path) -> io::Result<()> {
    files::remove(path)
}

/// Its file is open only during a transfer, since Windows may keep an open file from going away.
struct Panel {
    _lock: Lock,
    identity: String,
    read_only: bool,
    /// The file is read once for a run of transfers, which the simulation makes with no sleep between.
    read_at: Option<Instant>,
    chip: Chip,
}

impl Panel {
    fn plug_in(path: &Path) -> Result<Self, Error> {
        let unusable = |why: String| {
            let message = format!("{} cannot be a simulated chip: {why}", path.display());
            Error::new(
                ErrorKind::Adapter,
                message,
                "name a new file in a folder that exists, or one of 128, 256, 512 and so on to 8192 bytes",
            )
        };
        let metadata = path.metadata().map_err(|error| unusable(error.to_string()))?;
        if !metadata.is_file() || !SIZES.contains(&(metadata.len() as usize)) {
            return Err(unusable(format!(
                "it is not a file of a chip's size ({} bytes)",
                metadata.len()
            )));
        }
        let read_only = metadata.permissions().readonly();
        let failed = |error: io::Error| unusable(error.to_string());
        open(path, read_only).map_err(failed)?;
        let identity = files::identity(path).map_err(failed)?;
        let _lock = Lock::take(path).map_err(|why| error::not_locked(path.display(), why))?;
        let mut faults = read_faults(&beside(path, ".faults"))?;
        if read_only {
            faults.wp = WriteProtect::Ignore;
        }
        Ok(Self {
            _lock,
            identity,
            read_only,
            read_at: None,
            chip: Chip::new(vec![0; metadata.len() as usize], faults),
        })
    }

    fn is_at(&self, path: &Path) -> bool {
        files::identity(path).is_ok_and(|found| found == self.identity)
    }

    fn file(&self, path: &Path) -> Option<File> {
        open(path, self.read_only).ok().filter(|_| self.is_at(path))
    }

    /// `None` if its file has gone, or is another.
    fn transfer<T>(
        &mut self,
        path: &Path,
        transfer: impl FnOnce(&mut &mut Chip) -> T,
    ) -> Option<T> {
        if self.read_at.is_none_or(|at| at.elapsed() >= SHORTEST_SLEEP) {
            self.file(path)?.read_exact(&mut self.chip.memory).ok()?;
            self.read_at = Some(Instant::now());
        }
        let before = self.chip.memory.clone();
        let result = transfer(&mut &mut self.chip);
        if before != self.chip.memory {
            let changed = |at: &usize| before[*at] != self.chip.memory[*at];
            let (first, last) =
                ((0..before.len()).find(changed)?, (0..before.len()).rfind(changed)?);
            let mut file = self.file(path)?;
            file.seek(SeekFrom::Start(first as u64)).ok()?;
            file.write_all(&self.chip.memory[first..=last]).ok()?;
        }
        Some(result)
    }
}

fn open(path: &Path, read_only: bool) -> io::Result<File> {
    File::options().read(true).write(!read_only).open(path)
}

fn read_faults(path: &Path) -> Result<Faults, Error> {
    let Ok(file) = File::open(path) else { return Ok(Faults::default()) };
    let source = text::read_limited(file).ok().and_then(|bytes| text::decode(&bytes));
    let parsed = source.ok_or("it is not text".to_owned()).and_then(|source| {
        toml::from_str(&source).map_err(|error: toml::de::Error| error.message().to_owned())
    });
    parsed.map_err(|why| {
        Error::new(ErrorKind::Adapter, format!("{}: {why}", path.display()), "correct or delete it")
    })
}

pub(crate) struct Socket {
    path: PathBuf,
    panel: Option<Panel>,
    clock: Duration,
    /// Simulated time that has not been slept yet.
    owed: Duration,
}

impl Socket {
    /// A file that is not there yet becomes a blank chip of `blank` bytes, if that is given.
    pub fn open(path: &Path, blank: Option<usize>) -> Result<Self, Error> {
        let is_empty = || path.metadata().map_or(true, |found| found.is_file() && found.len() == 0);
        if let Some(size) = blank.filter(|_| is_empty()) {
            // If this fails, plugging in says why.
            let _ = fs::write(path, vec![0xFF; size]);
        }
        let panel = match Panel::plug_in(path) {
            Err(_) if blank.is_none() && is_empty() => None,
            plugged => Some(plugged?),
        };
        Ok(Self { path: path.into(), panel, clock: Duration::ZERO, owed: Duration::ZERO })
    }

    fn transfer(
        &mut self,
        transfer: impl FnOnce(&mut &mut Chip) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.panel.is_none() {
            self.panel = Panel::plug_in(&self.path).ok();
        }
        let timed = |chip: &mut &mut Chip| {
            let start = chip.now();
            (transfer(chip), chip.now() - start)
        };
        let done = self.panel.as_mut().and_then(|panel| panel.transfer(&self.path, timed));
        // A change of panels costs at least one unanswered transfer.
        self.panel.take_if(|_| done.is_none());
        let (result, spent) = done.unwrap_or((Err(Fault::NoAnswer), Duration::ZERO));
        self.wait(spent.max(Duration::from_micros(10)));
        result
    }

    fn wait(&mut self, time: Duration) {
        self.clock += time;
        // A sleep for each short transfer would take far longer than the transfers do.
        self.owed += time;
        if self.owed >= SHORTEST_SLEEP {
            std::thread::sleep(std::mem::take(&mut self.owed));
        }
    }
}

impl Port for Socket {
    fn read(
        &mut self,
        method: Method,
        address: u8,
        offset: &[u8],
        buffer: &mut [u8],
    ) -> Result<(), Fault> {
        self.transfer(|chip| chip.read(method, address, offset, buffer))
    }

    fn write(&mut self, method: Method, address: u8, message: &[u8]) -> Result<(), Fault> {
        self.transfer(|chip| chip.write(method, address, message))
    }

    fn read_segment(&mut self, segment: u8, offset: u8, buffer: &mut [u8]) -> Result<(), Fault> {
        self.transfer(|chip| chip.read_segment(segment, offset, buffer))
    }

    fn now(&self) -> Duration {
        self.clock
    }

    fn pause(&mut self, time: Duration) {
        if let Some(panel) = &mut self.panel {
            (&mut panel.chip).pause(time);
        }
        self.wait(time);
    }
}
