//! A record of every attempt, in SQLite; and the plant that several stations may share.
//!
//! An attempt is stored as interrupted before its first write, and gets its verdict afterwards.
//! So a crash at any moment leaves a true record, with no recovery step.

mod history;
mod lease;
pub(crate) mod plant;
mod query;
mod record;
mod store;
mod summary;

pub(crate) use history::History;
pub(crate) use query::Filter;
pub(crate) use record::{Attempt, Ending, Record, Tally, Verdict, is_alive};
pub(crate) use store::{Error, Ledger};
pub(crate) use summary::{Summary, Units};
