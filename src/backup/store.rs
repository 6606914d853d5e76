//! The folder of backups, and what each is to the others.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::file::Backup;
use crate::bus::Target;
use crate::disk::create_dir_durably;
use crate::edid::Fingerprint;
use crate::ledger::{Filter, Ledger};
use crate::os;

const EXTENSION: &str = "backup";
const UNFINISHED: &str = "unfinished";
const MAX_FROM_LEDGER: u32 = 20;

/// What a backup is to the person who has to pick one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Role {
    Ordinary,
    /// The write over it did not finish.
    Original,
    /// A half-written chip, whose original is this other backup.
    Torn(PathBuf),
}

pub(crate) struct Entry {
    pub path: PathBuf,
    pub backup: Backup,
    pub role: Role,
}

/// The folder of backups.
pub(crate) struct Store(PathBuf);

impl Store {
    pub fn in_state_dir(state_dir: &Path) -> Self {
        Self(state_dir.join("backups"))
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    /// Has `bytes` on disk when it returns, in a new file that is marked unfinished.
    pub fn save(
        &self,
        target: &Target,
        address: u8,
        bytes: &[u8],
        image: &[u8],
    ) -> io::Result<PathBuf> {
        let backup = Backup::new(target, address, bytes, image);
        let in_folder = |error: io::Error| {
            io::Error::new(error.kind(), format!("{}: {error}", self.0.display()))
        };
        create_dir_durably(&self.0).map_err(in_folder)?;
        let bus = match target {
            Target::Linux(adapter) => format!("i2c-{}", adapter.number),
            Target::Usb(programmer) => format!("usb-{}", programmer.port.replace('.', "_")),
            Target::Simulated(_) => "sim".into(),
        };
        let stem =
            format!("{}-{bus}-{}", backup.time.strftime("%Y%m%dT%H%M%SZ"), Fingerprint::of(bytes));
        let (path, mut file) = self.create(&stem).map_err(in_folder)?;
        let marker = path.with_extension(UNFINISHED);
        let saved = file.write_all(backup.to_text().as_bytes()).and_then(|()| {
            file.sync_all()?;
            File::create(&marker)?;
            os::files::sync_name(&marker)
        });
        if saved.is_err() {
            let _ = (fs::remove_file(&path), fs::remove_file(&marker));
        }
        saved.map(|()| path).map_err(in_folder)
    }

    fn create(&self, stem: &str) -> io::Result<(PathBuf, File)> {
        let mut path = self.0.join(format!("{stem}.{EXTENSION}"));
        let mut copy = 1;
        loop {
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => copy += 1,
                created => return created.map(|file| (path, file)),
            }
            path = self.0.join(format!("{stem}-{copy}.{EXTENSION}"));
        }
    }

    /// The chip that `backup` came from holds a whole image again.
    pub fn mark_finished(backup: &Path) {
        // A marker that stays only makes the listing more cautious than it need be.
        let _ = fs::remove_file(backup.with_extension(UNFINISHED));
    }

    /// Deletes a backup that has turned out not to be of the chip's bytes.
    pub fn withdraw(backup: &Path) {
        let _ = fs::remove_file(backup);
        Self::mark_finished(backup);
    }

    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.ending_in(EXTENSION)
    }

    fn ending_in(&self, extension: &str) -> impl Iterator<Item = PathBuf> {
        let paths = fs::read_dir(&self.0).into_iter().flatten().flatten().map(|entry| entry.path());
        paths.filter(move |path| path.extension().is_some_and(|own| own == extension))
    }

    /// The backups that may be of one bus, oldest first, and the files that cannot be read.
    /// The line's latest torn writes come from `ledger`, as far as it can be read.
    pub fn list(&self, target: &Target, ledger: Option<&Ledger>) -> (Vec<Entry>, Vec<PathBuf>) {
        let (mut entries, mut unreadable) = (Vec::new(), Vec::new());
        for path in self.files() {
            match Backup::load(&path) {
                Some(backup) if backup.may_be_of(target) => {
                    let role = if path.with_extension(UNFINISHED).exists() {
                        Role::Original
                    } else {
                        Role::Ordinary
                    };
                    entries.push(Entry { path, backup, role });
                }
                Some(_) => {}
                None => unreadable.push(path),
            }
        }
        let here = Filter {
            unfiled_on: Some(target.id()),
            last: Some(MAX_FROM_LEDGER),
            ..Filter::default()
        };
        entries.extend(unsettled(ledger, here).map(|(path, backup)| Entry {
            path,
            backup,
            role: Role::Original,
        }));
        entries.sort_by_key(|entry| entry.backup.time);
        for index in 1..entries.len() {
            let (earlier, later) = entries.split_at_mut(index);
            let descends = |from: &Entry| {
                let bytes = &later[0].backup.bytes;
                from.backup.was_torn_into(bytes) && !from.backup.is_only_damaged_in(bytes)
            };
            let beside = |from: &&Entry| from.backup.shares_a_socket_with(&later[0].backup);
            let root = earlier.iter().rev().filter(beside).find_map(|from| match &from.role {
                Role::Original if descends(from) => Some(from.path.clone()),
                Role::Torn(root)
                    if descends(from) || from.backup.bytes == later[0].backup.bytes =>
                {
                    Some(root.clone())
                }
                _ => None,
            });
            if let Some(root) = root {
                later[0].role = Role::Torn(root);
            }
        }
        (entries, unreadable)
    }
}

/// [`Store::list`], where a ledger or a file that cannot be read is passed over.
pub(crate) fn listed(state_dir: &Path, target: &Target) -> Vec<Entry> {
    let ledger = Ledger::open_existing(state_dir).ok().flatten();
    Store::in_state_dir(state_dir).list(target, ledger.as_ref()).0
}

/// The writes on any bus that did not finish, oldest first, each with the name that `restore` takes.
pub(crate) fn unfinished(state_dir: &Path) -> Vec<(PathBuf, Backup)> {
    let (store, ledger) =
        (Store::in_state_dir(state_dir), Ledger::open_existing(state_dir).ok().flatten());
    let files = store.ending_in(UNFINISHED).map(|marker| marker.with_extension(EXTENSION));
    let mut writes: Vec<_> =
        files.filter_map(|path| Some((path.clone(), Backup::load(&path)?))).collect();
    let latest = Filter { last: Some(50 * MAX_FROM_LEDGER), ..Filter::default() };
    writes.extend(unsettled(ledger.as_ref(), latest));
    writes.sort_by_key(|(_, backup)| backup.time);
    writes
}

/// The writes among `filter`'s that may be torn, and have no file.
fn unsettled(ledger: Option<&Ledger>, filter: Filter) -> impl Iterator<Item = (PathBuf, Backup)> {
    let records = ledger.and_then(|ledger| ledger.find(&Filter { unsettled: true, ..filter }).ok());
    let unfiled = records.into_iter().flatten().filter(|record| record.attempt.backup.is_none());
    unfiled.filter_map(|record| Some((record.backup_name()?.into(), Backup::in_record(record)?)))
}
