//! What the stations of a plant share on PostgreSQL: serial numbers, claims on labels, and records.
//!
//! The local ledger stays the record that is on disk before a write. No call to the server is ever
//! made while that ledger is locked, so a server that hangs cannot hold up a write.

mod connect;
mod courier;
mod error;
mod link;
mod rows;
mod server;

pub(crate) use connect::{Address, without_passwords};
pub(crate) use courier::Courier;
pub(crate) use error::Error;
pub(crate) use link::{Answer, Claim, Link, Question, Terms};
pub(crate) use server::{Conflict, Server};
