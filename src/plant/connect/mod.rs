//! Reaching the server as libpq would: its address, TLS, and one connection.

mod address;
mod certificate;
mod connection;
mod dial;
mod host;
mod options;
mod passfile;
mod secrets;
mod session;
mod system;
mod tls;
mod url;
mod verify;

pub(crate) use address::Address;
pub(super) use connection::{Connection, Row, RowError, ToSql};
pub(crate) use secrets::without_passwords;
