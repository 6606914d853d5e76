//! A record of every attempt, in SQLite.
//!
//! An attempt is stored as interrupted before its first write, and gets its verdict afterwards.
//! So a crash at any moment leaves a true record, with no recovery step.

mod query;
mod record;
mod store;
mod summary;

pub(crate) use query::Filter;
pub(crate) use record::{Attempt, Ending, Record, Tally, Verdict};
pub(crate) use store::{Error, Ledger};
pub(crate) use summary::{Summary, Units};
