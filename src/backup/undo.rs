//! What `restore` has to take back: the images that were written over a backup's bytes.

use super::file::Backup;
use super::store::{Entry, Role};
use crate::bus::Target;
use crate::flash::Undo;

impl Backup {
    /// What has been written over these bytes on `target`, of which `entries` are the backups.
    pub fn undo(&self, target: &Target, entries: &[Entry]) -> Undo {
        if self.made_elsewhere(target).is_some() {
            return Undo::default();
        }
        // A backup is known by its bytes, since its file and its record differ in the rest.
        let is_own = |entry: &&Entry| {
            entry.role != Role::Ordinary
                && entry.backup.bytes == self.bytes
                && entry.backup.replaced_by == self.replaced_by
                && entry.backup.made_elsewhere(target).is_none()
        };
        let own: Vec<&Entry> = entries.iter().filter(is_own).collect();
        let follows = |entry: &&Entry| matches!(&entry.role, Role::Torn(root) if own.iter().any(|own| own.path == *root));
        let later = entries.iter().filter(follows).map(|entry| &entry.backup);
        // A restore of these bytes that was cut short has left some of what it was replacing.
        let cut_restores = entries.iter().filter(|entry| {
            entry.role != Role::Ordinary
                && entry.backup.replaced_by == self.bytes
                && entry.backup.made_elsewhere(target).is_none()
        });
        let left: Vec<Vec<u8>> = cut_restores.map(|entry| entry.backup.bytes.clone()).collect();
        let is_unfinished = !own.is_empty() || !left.is_empty();
        let tried =
            later.chain([self]).map(|backup| backup.replaced_by.clone()).chain(left).collect();
        Undo { tried, is_unfinished }
    }
}
