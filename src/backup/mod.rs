//! Backups: a chip's old bytes in a small text file that is synced and never overwritten.
//!
//! Beside each new backup stands an empty `.unfinished` file until the chip is whole again.
//! One that stays marks the original of a torn write.

mod file;
mod lineage;
mod store;
mod undo;

pub(crate) use file::{Backup, is_backup};
pub(crate) use lineage::{Kinship, Lineage};
pub(crate) use store::{Entry, Role, Store, listed, unfinished};
