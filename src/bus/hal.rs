//! A chip on any embedded-hal I2C bus.

use embedded_hal::i2c::I2c;

use super::port::{Fault, Method, Port, message};

pub(crate) struct Hal<I: I2c> {
    pub(super) i2c: I,
    address: u8,
    classify: fn(I::Error) -> Fault,
}

impl<I: I2c> Hal<I> {
    /// An error's embedded-hal kind is not to be trusted: on Linux one adapter's missing
    /// acknowledge arrives as `Other`, and another's as `Bus`.
    pub fn new(i2c: I, address: u8) -> Self {
        Self::classified(i2c, address, |_| Fault::NoAnswer)
    }

    pub(super) fn classified(i2c: I, address: u8, classify: fn(I::Error) -> Fault) -> Self {
        Self { i2c, address, classify }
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
    fn read(&mut self, method: Method, offset: u8, buffer: &mut [u8]) -> Result<(), Fault> {
        plain_i2c(method)?;
        if method == Method::Combined {
            return self.i2c.write_read(self.address, &[offset], buffer).map_err(self.classify);
        }
        self.write(method, offset, &[])?;
        self.i2c.read(self.address, buffer).map_err(self.classify)
    }

    fn write(&mut self, method: Method, offset: u8, data: &[u8]) -> Result<(), Fault> {
        plain_i2c(method)?;
        self.i2c.write(self.address, &message(offset, data)).map_err(self.classify)
    }

    fn probe(&mut self, method: Method) -> Result<(), Fault> {
        plain_i2c(method)?;
        self.i2c.read(self.address, &mut [0]).map_err(self.classify)
    }
}
