//! Reaching the server: its address, TLS, and one connection.

mod address;
mod connection;
mod tls;

pub(crate) use address::{Address, without_passwords};
pub(super) use connection::{Connection, Row, RowError, ToSql};
