//! A chip on any embedded-hal I2C bus.

use embedded_hal::i2c::I2c;

use super::port::{Fault, Method, Port};

pub(crate) struct Hal<I: I2c> {
    pub(super) i2c: I,
    classify: fn(I::Error) -> Fault,
}

impl<I: I2c> Hal<I> {
    /// An error's embedded-hal kind is not to be trusted: on Linux one adapter's missing
    /// acknowledge arrives as `Other`, and another's as `Bus`.
    pub fn new(i2c: I) -> Self {
        Self::classified(i2c, |_| Fault::NoAnswer)
    }

    pub(super) fn classified(i2c: I, classify: fn(I::Error) -> Fault) -> Self {
        Self { i2c, classify }
    }
}

fn plain_i2c(method: Method) -> Result<(), Fault> {
    if matches!(method, Method::Combined | Method::Separate) {
        Ok(())
    } else {
        Err(Fault::Unsupported)
    }
}

impl<I: I2c> Port for Hal<I> {
    fn read(
        &mut self,
        method: Method,
        address: u8,
        offset: &[u8],
        buffer: &mut [u8],
    ) -> Result<(), Fault> {
        plain_i2c(method)?;
        // A driver that skips a message in silence then looks like one that hides a NACK.
        buffer.fill(0xFF);
        if !offset.is_empty() {
            if method == Method::Combined {
                return self.i2c.write_read(address, offset, buffer).map_err(self.classify);
            }
            self.write(method, address, offset)?;
        }
        self.i2c.read(address, buffer).map_err(self.classify)
    }

    fn write(&mut self, method: Method, address: u8, message: &[u8]) -> Result<(), Fault> {
        plain_i2c(method)?;
        self.i2c.write(address, message).map_err(self.classify)
    }
}
