//! A job file's mistakes, shown without its password.

use std::path::Path;

use super::output::Failure;
use crate::job::Job;
use crate::plant::without_passwords;
use crate::text;

pub(super) fn parse(name: &str, bytes: &[u8], folder: &Path) -> Result<Job, Failure> {
    Job::parse(bytes, folder).map_err(|error| {
        // A message quotes the line at fault, which may hold a password.
        let masked = text::decode(bytes)
            .and_then(|text| Job::parse(without_passwords(&text).as_bytes(), folder).err());
        let has_secret = text::decode(bytes).is_some_and(|text| without_passwords(&text) != text);
        match masked {
            _ if !has_secret => Failure::in_file(&text::printable(name), &error),
            Some(masked) => Failure::in_file(&text::printable(name), &masked),
            None => Failure::bad_input(
                format!("{}: the password in its URL cannot be read", text::printable(name)),
                "put it in PGPASSWORD or ~/.pgpass instead",
            ),
        }
    })
}
