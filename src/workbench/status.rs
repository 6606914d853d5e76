//! What is known of one bus: whether a panel is there, and whether it is still the same one.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use serde::Serialize;

use super::trouble::Trouble;
use super::verdict::{Verdict, backup_name};
use crate::bus::Target;
use crate::eeprom::Setup;
use crate::line::Seen;

/// A number that no other panel, preview or write of this run has.
pub(super) fn fresh_id() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Presence {
    Absent,
    Present,
    /// The adapter hides NACKs, and cannot tell a blank panel from none.
    Unsure,
}

#[derive(Clone)]
pub(super) enum Write {
    Running { pages: usize, sent: Arc<AtomicUsize> },
    Ended(Box<Verdict>),
}

pub(super) struct Status {
    pub target: Target,
    pub setup: Setup,
    pub presence: Presence,
    /// Why the last look failed.
    pub trouble: Option<Trouble>,
    /// Changes with each panel.
    pub visit: u64,
    /// Changes with each panel and each write, so what was read in an era holds for it.
    pub era: u64,
    /// Changes with each panel, and whenever there was time to swap one unseen.
    pub spell: u64,
    /// What this panel's chip starts with, and how that was read.
    pub known: Option<(Setup, Vec<u8>)>,
    /// The bus was out of sight, and `known` has not been confirmed since.
    pub in_doubt: bool,
    pub seen: Seen,
    /// When a page last asked.
    pub wanted: Seen,
    pub is_working: bool,
    pub write: Option<Write>,
    /// The names of the backups that were made of this panel while it has been in sight.
    pub backups: Vec<String>,
}

impl Status {
    pub fn new(target: Target, setup: Setup) -> Self {
        Self {
            target,
            setup,
            presence: Presence::Absent,
            trouble: None,
            visit: fresh_id(),
            era: fresh_id(),
            spell: fresh_id(),
            known: None,
            in_doubt: true,
            seen: Seen::now(),
            wanted: Seen::now(),
            is_working: false,
            write: None,
            backups: Vec::new(),
        }
    }

    /// Whatever is there now may be another panel.
    pub fn forget_panel(&mut self) {
        (self.visit, self.era, self.spell, self.known) = (fresh_id(), fresh_id(), fresh_id(), None);
        self.backups.clear();
    }

    /// True if `backup` was made of this panel, which has stayed in sight.
    pub fn is_sure_of(&self, backup: &Path) -> bool {
        !self.seen.is_stale() && self.backups.contains(&backup_name(backup))
    }

    /// Takes in the backup of a write that has passed.
    pub fn saved(&mut self, backup: String) {
        self.backups.push(backup);
        self.seen = Seen::now();
    }

    /// There has been time to swap the panel unseen. Only its bytes can now vouch for it.
    pub fn lose_sight(&mut self) {
        (self.spell, self.in_doubt) = (fresh_id(), true);
        self.backups.clear();
        if self.known.is_none() {
            self.forget_panel();
        }
    }

    /// Takes in a read of the chip. Other bytes than it had are another panel's.
    pub fn learn(&mut self, setup: &Setup, bytes: &[u8]) {
        let differs = |(_, known): &(Setup, Vec<u8>)| known.iter().zip(bytes).any(|(a, b)| a != b);
        if self.known.as_ref().is_some_and(differs) {
            self.forget_panel();
        }
        self.known = Some((setup.clone(), bytes.to_vec()));
    }

    /// Takes in a write that has left `bytes`, or else has lost the panel.
    pub fn wrote(&mut self, setup: &Setup, bytes: Option<Vec<u8>>) {
        let Some(bytes) = bytes else { return self.forget_panel() };
        if !self.known.as_ref().is_some_and(|(_, was)| was.starts_with(&bytes)) {
            self.era = fresh_id();
        }
        self.known = Some((setup.clone(), bytes));
    }
}
