//! What the wire and the adapter do when nothing answers, which tells how far a read can be trusted.

use super::handle::{Eeprom, REFUSALS};
use crate::bus::{Error, ErrorKind};

/// The I2C specification reserves this address, so nothing answers at it.
const NOBODY: u8 = 0x03;

enum Wire {
    Sound,
    /// The adapter reports success all the same, and the pull-up gives 0xFF.
    HidesNacks,
    /// Every acknowledge and every bit reads as 0.
    DataLineLow,
}

impl Eeprom<'_> {
    fn ask_nobody(&mut self) -> Result<Wire, Error> {
        // A failure counts only if the chip answers beside it; else the whole bus may be down.
        for _ in 0..REFUSALS {
            self.wait_until_ready()?;
            match self.probe(NOBODY) {
                Ok(0x00) => return Ok(Wire::DataLineLow),
                Ok(_) => return Ok(Wire::HidesNacks),
                Err(_) => {}
            }
        }
        Ok(Wire::Sound)
    }

    /// True if the adapter reports success whether or not anything answers. An empty socket and a
    /// busy chip then read as 0xFF.
    pub(crate) fn hides_nacks(&mut self) -> bool {
        if self.hides_nacks.is_none() {
            self.hides_nacks = match self.ask_nobody() {
                Ok(Wire::Sound) => Some(false),
                Ok(Wire::HidesNacks) => Some(true),
                // These may pass, and say nothing about the adapter.
                Ok(Wire::DataLineLow) | Err(_) => None,
            };
        }
        self.hides_nacks == Some(true)
    }

    /// Follows a read. One that ends in 0x00 may show a short circuit, and not the chip.
    pub(super) fn check_data_line(&mut self, read: &[u8]) -> Result<(), Error> {
        if read.last() != Some(&0x00) || !matches!(self.ask_nobody()?, Wire::DataLineLow) {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::DataLineLow,
            "the data line (SDA) is held low: every address answers, and every byte reads 0x00",
            FREE_THE_DATA_LINE,
        ))
    }
}

pub(crate) const FREE_THE_DATA_LINE: &str = "check that SDA is not shorted to ground or on the wrong \
    pin, and that the chip and the pull-up resistors have 3.3 V; then unplug the panel and plug it in again";
