//! From a scanner's keystrokes to a label, and to the one panel that it is for.

mod keyboard;
mod keys;
mod label;
mod target;

pub(crate) use keys::{ETX, Keyed, Scanner};
pub(super) use label::{ticket_for, unframed, without_aim};
pub(super) use target::{CARD_LIFE, Card, SLOW_SLOT, Scan, slot_card};
