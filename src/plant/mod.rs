//! What the stations of a plant share on PostgreSQL: serial numbers, claims on labels, and records.
//!
//! The local ledger stays the record that is on disk before a write. No call to the server is ever
//! made while that ledger is locked, so a server that hangs cannot hold up a write.

mod care;
mod clock;
mod connect;
mod courier;
mod error;
mod inquiry;
mod link;
mod member;
mod rows;
mod server;

pub(crate) use care::{Conflict, Counter, Resolution, Retirement, Station};
pub(crate) use clock::{clock_error, clock_warning};
pub(crate) use connect::{Address, without_passwords};
pub(crate) use courier::{Courier, SyncOptions, Synced};
pub(crate) use error::Error;
pub(crate) use inquiry::{Answer, Key, Question};
pub(crate) use link::{Claim, Link, Terms};
pub(crate) use server::Server;
