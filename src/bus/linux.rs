//! A chip behind `/dev/i2c-N`: I2C transactions through linux-embedded-hal, and plain
//! `read`/`write` and SMBus calls through i2cdev for the adapters that need them.

use std::fs::File;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use i2cdev::core::I2CDevice;
use i2cdev::linux::{LinuxI2CDevice, LinuxI2CError};
use linux_embedded_hal::I2cdev;

use super::discover::Adapter;
use super::error;
use super::error::{Error, ErrorKind};
use super::hal::Hal;
use super::port::{Fault, Method, Port, message};

pub(super) struct Linux {
    hal: Hal<I2cdev>,
    path: PathBuf,
    /// linux-embedded-hal reopens its handle, which would drop a lock held on that one.
    lock: File,
}

impl Linux {
    pub fn open(adapter: &Adapter, address: u8) -> Result<Self, Error> {
        let path = adapter.device();
        let failed = |error: io::Error| open_error(adapter, address, &error);
        let lock = File::options().read(true).write(true).open(&path).map_err(failed)?;
        error::lock(&lock, &path)?;
        let mut i2c = I2cdev::new(&path).map_err(|error| failed(error.into()))?;
        // Only this call asks the kernel whether a driver holds the address; transactions do not.
        i2c.set_slave_address(address.into()).map_err(|error| failed(error.into()))?;
        Ok(Self { hal: Hal::classified(i2c, address, |error| classify(error.inner())), path, lock })
    }

    fn call<T>(
        &mut self,
        call: impl FnOnce(&mut LinuxI2CDevice) -> Result<T, LinuxI2CError>,
    ) -> Result<T, Fault> {
        call(&mut self.hal.i2c).map_err(|error| classify(&error))
    }
}

/// Limits on length and message count show only as EOPNOTSUPP; some NVIDIA drivers say EINVAL.
fn classify(error: &LinuxI2CError) -> Fault {
    let errno = match error {
        LinuxI2CError::Errno(errno) => Some(*errno),
        LinuxI2CError::Io(error) => error.raw_os_error(),
    };
    match errno {
        Some(libc::EOPNOTSUPP | libc::EINVAL | libc::ENOTTY) => Fault::Unsupported,
        _ => Fault::NoAnswer,
    }
}

fn open_error(adapter: &Adapter, address: u8, error: &io::Error) -> Error {
    let device = adapter.device();
    let device = device.display();
    match error.raw_os_error() {
        Some(libc::EACCES | libc::EPERM) => Error::new(
            ErrorKind::Permission,
            format!("no permission to open {device}"),
            "install the udev rules and join their group (sudo usermod -aG edidforge $USER, then \
             log in again), or use sudo",
        ),
        Some(libc::ENOENT | libc::ENXIO) => Error::new(
            ErrorKind::NoI2cDev,
            format!(
                "the adapter exists but {device} does not, so the i2c-dev module is not loaded"
            ),
            "run: sudo modprobe i2c-dev",
        ),
        Some(libc::EBUSY) => {
            let client = format!("{}-{address:04x}", adapter.number);
            let driver = adapter.driver_of(&client).unwrap_or_else(|| "DRIVER".into());
            Error::new(
                ErrorKind::DriverBound,
                format!("the kernel driver {driver} holds address 0x{address:02X} on {device}"),
                format!(
                    "if that chip is the panel's, release it: echo {client} | sudo tee \
                     /sys/bus/i2c/drivers/{driver}/unbind"
                ),
            )
        }
        _ => Error::new(
            ErrorKind::Adapter,
            format!("cannot open {device}: {error}"),
            "plug the adapter in again",
        ),
    }
}

impl Port for Linux {
    fn read(&mut self, method: Method, offset: u8, buffer: &mut [u8]) -> Result<(), Fault> {
        let bytes = match method {
            Method::Combined => return self.hal.read(method, offset, buffer),
            Method::Separate => {
                return self
                    .call(|device| device.write(&[offset]).and_then(|()| device.read(buffer)));
            }
            Method::SmbusBlock => {
                self.call(|device| device.smbus_read_i2c_block_data(offset, buffer.len() as u8))?
            }
            Method::SmbusByte => vec![self.call(|device| device.smbus_read_byte_data(offset))?],
        };
        if bytes.len() != buffer.len() {
            return Err(Fault::Unsupported);
        }
        buffer.copy_from_slice(&bytes);
        Ok(())
    }

    fn write(&mut self, method: Method, offset: u8, data: &[u8]) -> Result<(), Fault> {
        match (method, data) {
            (Method::Combined, _) => self.hal.write(method, offset, data),
            (Method::Separate, _) => self.call(|device| device.write(&message(offset, data))),
            (Method::SmbusBlock, _) => {
                self.call(|device| device.smbus_write_i2c_block_data(offset, data))
            }
            (Method::SmbusByte, &[byte]) => {
                self.call(|device| device.smbus_write_byte_data(offset, byte))
            }
            (Method::SmbusByte, _) => Err(Fault::Unsupported),
        }
    }

    fn probe(&mut self, method: Method) -> Result<(), Fault> {
        match method {
            Method::Combined => self.hal.probe(method),
            Method::Separate => self.call(|device| device.read(&mut [0])),
            Method::SmbusBlock | Method::SmbusByte => self.read(method, 0, &mut [0]),
        }
    }

    fn is_attached(&self) -> bool {
        self.path
            .metadata()
            .is_ok_and(|node| self.lock.metadata().is_ok_and(|held| held.ino() == node.ino()))
    }
}
