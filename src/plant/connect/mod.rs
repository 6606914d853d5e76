//! Reaching the server: its address, TLS, and one connection.

mod address;
mod tls;

pub(crate) use address::{Address, without_passwords};
