//! What every command shares on the way out: the streams, exit codes, failures and files.

mod failure;
mod files;
mod streams;

pub(super) use failure::{Exit, Failure, Outcome};
pub(super) use files::Destination;
pub(super) use streams::{Output, written};
