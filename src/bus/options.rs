//! How to open a bus, and the addresses that may be used on it.

use super::error::{Error, ErrorKind};

/// Where an EDID lives on a display's bus.
pub(crate) const EDID_ADDRESS: u8 = 0x50;

/// How to open a bus. The default suits a panel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The chip's address, 0x50 to 0x57.
    pub address: u8,
    /// Lifts the guard on the mainboard's SMBus, where memory modules live.
    pub allow_smbus: bool,
    /// Lifts the guard on a graphics card's buses that lead to no connector.
    pub allow_gpu_bus: bool,
    /// A `sim:FILE` that is not there is an empty socket, where it would become a blank chip.
    pub(crate) stays_empty: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { address: EDID_ADDRESS, allow_smbus: false, allow_gpu_bus: false, stays_empty: false }
    }
}

/// Other addresses are refused outright: a write to 0x30-0x37 locks a 34C02 for ever.
pub(crate) fn check_address(address: u8) -> Result<u8, Error> {
    if (EDID_ADDRESS..EDID_ADDRESS + 8).contains(&address) {
        return Ok(address);
    }
    let message = format!("0x{address:02X} is not an EEPROM's address");
    Err(Error::new(ErrorKind::Setting, message, "use 0x50 to 0x57"))
}
