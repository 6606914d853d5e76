//! What the slots, the station and a front end tell each other.

use std::sync::Arc;
use std::time::Instant;

use crate::job::Ticket;
use crate::ledger::Record;

pub(crate) enum Event {
    /// A verdict, which is on disk unless it is an error that says otherwise.
    Unit(Arc<Record>),
    /// A sentence for the operator that belongs to no unit.
    Notice(String),
    /// The same, where nothing has gone wrong.
    Prompt(String),
}

#[derive(Clone, Debug)]
pub(crate) enum Phase {
    Empty,
    /// A panel answers, but has not done so for long enough.
    Settling,
    /// A panel waits for its scan, perhaps after a wrong one.
    NeedsLabel(Option<Arc<Record>>),
    Writing,
    Done(Arc<Record>),
    /// The failure of a panel that left too early, which stays up until the next one.
    Left(Arc<Record>),
    /// The slot's adapter cannot be used, for this reason.
    Broken(String),
}

/// What the slot's thread and the station share.
#[derive(Debug)]
pub(super) struct State {
    pub phase: Phase,
    /// When the probe began that `phase` rests on. A scan clears it, to have the slot look afresh.
    pub probed_at: Option<Instant>,
    /// Given by a scan, and dropped if the panel so much as flickers before it is taken.
    pub ticket: Option<Ticket>,
    /// When the slot was last seen to be empty.
    pub absent_at: Option<Instant>,
    /// When the panel in the slot first answered, and the label that it was given.
    pub inserted_at: Option<Instant>,
    pub label: Option<String>,
    /// The slot's bus, as records name it.
    pub bus: String,
}

impl State {
    pub fn new(bus: String) -> Self {
        Self {
            phase: Phase::Empty,
            probed_at: None,
            ticket: None,
            absent_at: None,
            inserted_at: None,
            label: None,
            bus,
        }
    }

    pub fn saw(&mut self, present: bool, at: Instant) {
        self.probed_at = Some(at);
        self.absent_at = if present { self.absent_at } else { Some(at) };
    }

    pub fn wants_label(&self) -> bool {
        matches!(self.phase, Phase::Settling | Phase::NeedsLabel(_)) && self.label.is_none()
    }

    /// Forgets the last panel, and starts on a new one or on none.
    pub fn reset(&mut self, phase: Phase) {
        self.inserted_at = matches!(phase, Phase::Settling).then(Instant::now);
        (self.phase, self.label) = (phase, None);
    }
}
