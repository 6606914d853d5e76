//! Putting a backup back, and finding the one to put back.

use std::path::{Path, PathBuf};

use super::manual::Request;
use crate::backup::{self, Backup, Entry, Lineage, Role};
use crate::bus;
use crate::edid::{self, Image};
use crate::flash::Allow;

pub(crate) struct WayBack {
    /// An earlier backup, if the write's own is of a torn chip.
    pub original: PathBuf,
    /// The guards that restoring it has to lift.
    pub allow: Allow,
}

impl Request {
    /// Makes this a `restore`, of `backup` or else of a plain file, and gives what speaks against it.
    pub fn restoring(
        &mut self,
        backup: Option<&Backup>,
        state_dir: &Path,
    ) -> Result<Vec<String>, bus::Error> {
        // What was on the chip goes back as it was, valid or not.
        (self.command, self.allow.invalid_image) = ("restore", true);
        let Some(backup) = backup else { return Ok(Vec::new()) };
        backup.check_fits(&self.setup)?;
        let entries = backup::listed(state_dir, &self.target);
        self.undo = backup.undo(&self.target, &entries);
        let is_own = |it: &&Entry| it.backup.bytes == backup.bytes && it.backup.time == backup.time;
        let mut warnings = Vec::new();
        if let Some(Role::Torn(original)) = entries.iter().find(is_own).map(|it| &it.role) {
            let original = original.display();
            warnings
                .push(format!("this backup is of a half-written chip; the original is {original}"));
        }
        match backup.made_elsewhere(&self.target) {
            Some(place) => {
                warnings
                    .push(format!("this backup was made on {place}, so it may be another panel's"));
            }
            None => self.lineage = Some((backup.clone(), Lineage::of(state_dir, &entries))),
        }
        Ok(warnings)
    }

    /// The original, if `backup` is of a chip that a cut write had left.
    pub fn earlier_original(&self, state_dir: &Path, backup: &Path) -> Option<PathBuf> {
        // The cheap questions come first, since the way back reads every backup.
        let bytes = Backup::load(backup)?.bytes;
        if Image::intact_in(&bytes).is_some() || edid::uniform(&bytes).is_some() {
            return None;
        }
        backup::unfinished(state_dir).iter().find(|(_, write)| write.was_torn_into(&bytes))?;
        Some(self.way_back(state_dir, backup, None).original).filter(|it| it != backup)
    }

    /// How to get the panel's original back after a write that made `backup` and left `after`.
    pub fn way_back(&self, state_dir: &Path, backup: &Path, after: Option<&[u8]>) -> WayBack {
        let entries = backup::listed(state_dir, &self.target);
        let at = |path: &Path| entries.iter().find(|entry| entry.path == path);
        let original = match at(backup).map(|entry| &entry.role) {
            Some(Role::Torn(original)) => original,
            _ => backup,
        };
        let needed = at(original).zip(after).and_then(|(Entry { backup, .. }, after)| {
            let saved = Image::from_bytes(&backup.bytes)?;
            Some(backup.undo(&self.target, &entries).needs(after, &saved, self.allow))
        });
        WayBack { original: original.into(), allow: needed.unwrap_or(self.allow) }
    }
}
