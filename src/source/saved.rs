//! What `restore` puts back: every byte of a chip, from a backup, the ledger or a file of `read`'s.

use std::path::Path;

use super::error::{Error, unusable};
use super::file::read_file;
use crate::backup::{self, Backup, Store};
use crate::edid::Image;
use crate::ledger::{Filter, Ledger, Record};
use crate::{formats, text};

pub(crate) struct Saved {
    pub image: Image,
    /// Where the bytes came from, unless they are a plain file's.
    pub backup: Option<Backup>,
}

impl Saved {
    /// `name` is a path, a backup's name in `state_dir`, or `ledger:ID`.
    pub fn open(name: &str, state_dir: &Path) -> Result<Self, Error> {
        let not_a_backup = || {
            let help = "`edidforge restore --bus BUS` lists the backups; `edidforge flash` writes \
                        any other SOURCE";
            unusable(name, "it is neither a backup nor a whole chip in binary or plain hex", help)
        };
        let whole = |bytes: &[u8]| Image::from_bytes(bytes).ok_or_else(not_a_backup);
        let backup = if let Some(id) = name.strip_prefix(Record::BACKUP_PREFIX) {
            in_ledger(id, state_dir)?.ok_or_else(|| {
                let message = "the ledger has no old bytes for this record";
                unusable(name, message, "`edidforge log` lists the records")
            })?
        } else {
            let store = Store::in_state_dir(state_dir);
            let folder = if Path::new(name).exists() { Path::new("") } else { store.folder() };
            let file = read_file(name, folder)?;
            let Some(text) = text::decode(&file).filter(|text| backup::is_backup(text)) else {
                let bytes = formats::read_whole_chip(&file).ok_or_else(not_a_backup)?;
                return Ok(Self { image: whole(&bytes)?, backup: None });
            };
            Backup::parse(&text).map_err(|why| unusable(name, why, "use another backup"))?
        };
        Ok(Self { image: whole(&backup.bytes)?, backup: Some(backup) })
    }
}

fn in_ledger(id: &str, state_dir: &Path) -> Result<Option<Backup>, Error> {
    let (Ok(id), Some(ledger)) = (id.parse(), Ledger::open_existing(state_dir)?) else {
        return Ok(None);
    };
    let mut records = ledger.find(&Filter { id: Some(id), ..Filter::default() })?;
    Ok(records.pop().and_then(Backup::in_record))
}
