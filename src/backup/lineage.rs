//! Whose backup is whose: the panels that have been on a bus, as far as their bytes tell them apart.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use jiff::Timestamp;

use super::file::Backup;
use super::store::{Entry, Role};
use crate::edid;
use crate::flash::ChipState;
use crate::ledger::{Filter, Ledger, Record};

/// How far back the ledger is searched, since it also has other buses' records and refusals.
const RECORDS_PER_BACKUP: u32 = 20;

/// Whether a chip is the one that a backup is of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kinship {
    /// No other panel is known to hold its bytes.
    Own,
    /// Several panels do.
    Unclear,
    Other,
}

pub(crate) struct Lineage {
    panels: Vec<Panel>,
    /// By the name of their backup.
    records: BTreeMap<OsString, Record>,
}

#[derive(Default)]
struct Panel {
    /// What its chip may start with by now.
    holds: Vec<Vec<u8>>,
    saved: Vec<Saved>,
}

struct Saved {
    time: Timestamp,
    bytes: Vec<u8>,
    /// False once the panel could have been taken for one that never held these bytes.
    is_sure: bool,
}

fn agree(a: &[u8], b: &[u8]) -> bool {
    a.starts_with(b) || b.starts_with(a)
}

impl Panel {
    fn may_hold(&self, chip: &[u8]) -> bool {
        self.holds.iter().any(|bytes| agree(bytes, chip))
    }

    fn gave(&self, backup: &Backup) -> bool {
        self.saved.iter().any(|it| it.time == backup.time && it.bytes == backup.bytes)
    }

    fn surely_held(&self, bytes: &[u8]) -> bool {
        self.saved.iter().any(|it| it.is_sure && it.bytes == bytes)
    }
}

impl Lineage {
    /// Follows the writes of `entries`, which are oldest first. One that the ledger lacks is taken to have passed.
    pub fn of(state_dir: &Path, entries: &[Entry]) -> Self {
        let last = Some((entries.len() as u32).saturating_mul(RECORDS_PER_BACKUP));
        let ledger = Ledger::open_existing(state_dir).ok().flatten();
        let records = ledger.and_then(|it| it.find(&Filter { last, ..Filter::default() }).ok());
        let named = |record: Record| {
            Some((Path::new(record.attempt.backup.as_ref()?).file_name()?.to_owned(), record))
        };
        let records = records.into_iter().flatten().filter_map(named).collect();
        let mut lineage = Self { panels: Vec::new(), records };
        entries.iter().for_each(|entry| lineage.follow(entry, entries));
        lineage
    }

    /// The record of the write over a backup.
    pub fn record(&self, entry: &Entry) -> Option<&Record> {
        self.records.get(entry.path.file_name()?)
    }

    fn follow(&mut self, entry: &Entry, entries: &[Entry]) {
        let (Entry { backup, role, .. }, record) = (entry, self.record(entry));
        let as_before = [ChipState::Unchanged, ChipState::RolledBack].map(|it| Some(it.code()));
        let (old, new) = (backup.bytes.clone(), backup.replaced_by.clone());
        let holds = match role {
            _ if record.is_some_and(|it| as_before.contains(&it.ending.chip.as_deref())) => {
                vec![old]
            }
            Role::Original => vec![old, new],
            _ => vec![new],
        };
        let source = record.and_then(|it| it.attempt.panel.as_deref());
        let is_a_copy = source.is_some_and(|it| it.starts_with(Record::COPY_PREFIX));
        let original = match role {
            Role::Torn(path) => entries.iter().find(|it| it.path == *path),
            _ => None,
        };
        let torn = original.and_then(|it| self.panels.iter().position(|p| p.gave(&it.backup)));
        let at = torn.unwrap_or_else(|| self.holder_of(&backup.bytes));
        let panel = &mut self.panels[at];
        panel.holds = holds;
        panel.saved.push(Saved { time: backup.time, bytes: backup.bytes.clone(), is_sure: true });
        if is_a_copy {
            self.panels.push(Panel { holds: vec![backup.replaced_by.clone()], saved: Vec::new() });
        }
    }

    /// The index of the panel that a chip is taken for. Of several, none is sure any more of what the others lack.
    fn holder_of(&mut self, chip: &[u8]) -> usize {
        let is_blank = edid::uniform(chip).is_some();
        let is_holder = |&at: &usize| !is_blank && self.panels[at].may_hold(chip);
        let holders: Vec<usize> = (0..self.panels.len()).filter(is_holder).collect();
        let Some((&last, others)) = holders.split_last() else {
            self.panels.push(Panel::default());
            return self.panels.len() - 1;
        };
        if !others.is_empty() {
            let all_held =
                |bytes: &Vec<u8>| holders.iter().all(|&at| self.panels[at].surely_held(bytes));
            let saved = self.panels[last].saved.iter().map(|it| it.bytes.clone());
            let shared: Vec<Vec<u8>> = saved.filter(all_held).collect();
            for &at in &holders {
                self.panels[at]
                    .saved
                    .iter_mut()
                    .for_each(|it| it.is_sure &= shared.contains(&it.bytes));
            }
        }
        last
    }

    /// `chip` is all or the start of it.
    pub fn kinship(&self, backup: &Backup, chip: &[u8]) -> Kinship {
        let holders = || self.panels.iter().filter(|panel| panel.may_hold(chip));
        let has_its_image = agree(&backup.replaced_by, chip);
        // A backup from the line's ledger, or from another computer, is none of the entries.
        let is_a_stranger = !self.panels.iter().any(|panel| panel.gave(backup));
        let may_be_its = holders().any(|panel| has_its_image || panel.gave(backup))
            || has_its_image && is_a_stranger;
        if agree(&backup.bytes, chip) {
            Kinship::Own
        } else if !may_be_its {
            Kinship::Other
        } else if holders().all(|panel| panel.surely_held(&backup.bytes)) {
            Kinship::Own
        } else {
            Kinship::Unclear
        }
    }
}
