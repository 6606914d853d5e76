//! Which panel a scan means. In any doubt, it means none.

use std::sync::MutexGuard;
use std::time::{Duration, Instant};

use crate::line::state::{Phase, State};

/// A slot that is still empty this soon after a scan may have its panel on the way in.
const LEAD: Duration = Duration::from_millis(50);
/// How long after a scan a slow slot may take to notice a panel that was already there.
pub(in crate::line) const SLOW_SLOT: Duration = Duration::from_millis(1000);
/// How long a slot's card, or REWORK, holds for the next label.
pub(in crate::line) const CARD_LIFE: Duration = Duration::from_secs(15);

/// What the operator has said about the slot that the next label is for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::line) enum Card {
    None,
    Scanned(usize, Instant),
    /// A slot was named, but got no label. No label is taken until one is named again.
    Lapsed,
}

/// The number in `SLOT n`.
pub(in crate::line) fn slot_card(line: &str) -> Option<usize> {
    let (word, number) = line.split_at_checked(4)?;
    number.trim().parse().ok().filter(|_| word.eq_ignore_ascii_case("slot"))
}

pub(in crate::line) struct Scan {
    pub label: String,
    pub at: Instant,
    /// The slot whose card was scanned just before.
    pub slot: Option<usize>,
    /// REWORK was scanned just before.
    pub confirmed: bool,
    /// For each slot, whether it had a panel without a label when the scan came.
    pub was_there: Vec<bool>,
}

impl Scan {
    /// A scan never means a panel that came later.
    pub fn can_mean(&self, state: &State) -> bool {
        state.wants_label()
            && state.absent_at.is_none_or(|at| at <= self.at + LEAD)
            && state.inserted_at.is_some_and(|at| at <= self.at + SLOW_SLOT)
    }

    /// The slot that the scan is for, or why it is dropped.
    pub fn target(&self, states: &[MutexGuard<'_, State>]) -> Result<usize, String> {
        if let Some(other) =
            states.iter().position(|state| state.label.as_ref() == Some(&self.label))
        {
            return Err(format!("that is the panel in slot {}", other + 1));
        }
        // A panel that has lost contact since still counts, or its label would go to a neighbour.
        let may_be_meant = |&index: &usize| {
            self.slot.is_none_or(|slot| slot == index)
                && (self.can_mean(&states[index])
                    || self.was_there[index] && states[index].label.is_none())
        };
        let is_ready =
            |state: &State| self.can_mean(state) && matches!(state.phase, Phase::NeedsLabel(_));
        match (0..states.len()).filter(may_be_meant).collect::<Vec<_>>()[..] {
            [] => Err("insert a panel first, then scan it".into()),
            [index] if is_ready(&states[index]) => Ok(index),
            [_] => Err("the panel lost contact; scan it again".into()),
            _ => Err("several panels wait; scan the slot's card first".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    /// Each slot is (was there at the scan, inserted this many ms after the epoch); the scan is at 1000.
    fn target(slot: Option<usize>, panels: &[(bool, Option<u64>)]) -> Option<usize> {
        let epoch = Instant::now();
        let at = |ms| epoch + Duration::from_millis(ms);
        let state = |&(_, inserted): &(bool, Option<u64>)| {
            let phase = if inserted.is_some() { Phase::NeedsLabel(None) } else { Phase::Empty };
            let absent_at = inserted.map(|ms| at(ms.saturating_sub(20)));
            Mutex::new(State {
                phase,
                absent_at,
                inserted_at: inserted.map(at),
                ..State::new(String::new())
            })
        };
        let states: Vec<_> = panels.iter().map(state).collect();
        let was_there = panels.iter().map(|panel| panel.0).collect();
        let scan = Scan { label: "L".into(), at: at(1000), slot, confirmed: false, was_there };
        scan.target(&states.iter().map(|state| state.lock().unwrap()).collect::<Vec<_>>()).ok()
    }

    #[test]
    fn a_scan_means_the_one_panel_that_was_in_before_it() {
        assert_eq!(target(None, &[(false, None), (true, Some(0))]), Some(1));
        assert_eq!(target(None, &[(false, Some(1020))]), Some(0));
        assert_eq!(target(None, &[(false, Some(1500)), (true, Some(0))]), Some(1));
        assert_eq!(target(None, &[(true, Some(1500))]), None);
    }

    #[test]
    fn a_label_does_not_fall_to_the_neighbour_of_a_panel_that_bounced() {
        assert_eq!(target(None, &[(true, Some(0)), (true, Some(1200))]), None);
        assert_eq!(target(None, &[(true, Some(0)), (true, None)]), None);
        assert_eq!(target(Some(1), &[(true, Some(0)), (false, None)]), None);
    }
}
