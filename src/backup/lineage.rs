//! What has been written over a backup's bytes since it was made.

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

    /// What has become of its chip, by its own write and those among `entries` that followed.
    pub fn lineage(&self, entries: &[Entry]) -> Lineage {
        let mut own = vec![self.bytes.clone(), self.replaced_by.clone()];
        let is_of = |own: &[Vec<u8>], Entry { backup, role, .. }: &Entry| {
            own.iter().any(|bytes| backup.bytes.starts_with(bytes))
                || matches!(role, Role::Torn(_)) && self.was_torn_into(&backup.bytes)
        };
        for entry in entries.iter().filter(|it| it.backup.time >= self.time) {
            if is_of(&own, entry) && !own.contains(&entry.backup.replaced_by) {
                own.push(entry.backup.replaced_by.clone());
            }
        }
        let others = entries
            .iter()
            .filter(|it| own[1..].contains(&it.backup.replaced_by) && !is_of(&own, it));
        Lineage { shared: others.map(|it| it.backup.replaced_by.clone()).collect(), own }
    }
}

/// What a backup's chip may start with by now.
pub(crate) struct Lineage {
    own: Vec<Vec<u8>>,
    /// Those that were written over other panels too.
    shared: Vec<Vec<u8>>,
}

/// Whether a chip is the one that a backup is of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kinship {
    Own,
    /// It holds an image that went onto several panels.
    Unclear,
    Other,
}

impl Lineage {
    /// `chip` is all or the start of it.
    pub fn kinship(&self, chip: &[u8]) -> Kinship {
        let is_held = |bytes: &Vec<u8>| bytes.iter().zip(chip).all(|(a, b)| a == b);
        match (self.own.iter().any(is_held), self.shared.iter().any(is_held)) {
            (true, false) => Kinship::Own,
            (true, true) => Kinship::Unclear,
            (false, _) => Kinship::Other,
        }
    }
}
