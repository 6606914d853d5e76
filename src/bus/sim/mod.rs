//! A simulated 24C02, with the faults of real chips, cables and adapters.

mod chip;
mod socket;

#[cfg(test)]
pub(crate) use chip::{AdapterKind, Chip, Faults, WriteProtect};
pub(crate) use socket::Socket;
#[cfg(feature = "cli")]
pub(crate) use socket::{insert_panel, remove_panel};
