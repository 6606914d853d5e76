//! The ways to reach a chip: a Linux adapter, any embedded-hal bus, or a simulated 24C02.
//!
//! [`Eeprom`](crate::eeprom::Eeprom) drives whichever it is. This module is public for its
//! [`Error`] and for the [`Options`] of opening a bus by name.

pub(crate) mod discover;
mod error;
pub(crate) mod gpio;
mod hal;
mod linux;
mod port;
pub(crate) mod sim;

use std::path::{Path, PathBuf};

pub use error::{Error, ErrorKind};
pub(crate) use hal::Hal;
pub(crate) use port::{Fault, Method, Port};

use discover::{Adapter, Sysfs};

/// Where an EDID lives on a display's bus.
pub(crate) const EDID_ADDRESS: u8 = 0x50;
pub(crate) const SIM_PREFIX: &str = "sim:";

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
}

impl Default for Options {
    fn default() -> Self {
        Self { address: EDID_ADDRESS, allow_smbus: false, allow_gpu_bus: false }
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

/// A BUS argument, looked up but not opened.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Linux(Adapter),
    Simulated(PathBuf),
}

impl Target {
    /// `name` is a number, a device path, an adapter's name, a DRM connector or `sim:FILE`.
    /// A relative FILE starts from `folder`.
    pub fn find(name: &str, folder: &Path) -> Result<Self, Error> {
        let Some(file) = name.strip_prefix(SIM_PREFIX) else {
            return Sysfs::default().find(name).map(Self::Linux);
        };
        let path = std::path::absolute(folder.join(file)).ok().filter(|_| !file.is_empty());
        let path = path.ok_or_else(|| {
            Error::new(ErrorKind::NoSuchBus, "sim: names no file", "write sim:chip.bin")
        })?;
        // The folder is resolved, so that one chip has one name in backups and the ledger.
        let resolved =
            path.parent().and_then(|folder| folder.canonicalize().ok()).zip(path.file_name());
        Ok(Self::Simulated(resolved.map_or(path.clone(), |(folder, name)| folder.join(name))))
    }

    /// True if a SOURCE argument names a bus rather than a file.
    pub fn is_named_by(source: &str) -> bool {
        source.starts_with(SIM_PREFIX)
            || source.starts_with("/dev/i2c-")
            || linux::bus_number(Path::new(source)).is_some()
    }

    pub fn is_simulated(&self) -> bool {
        matches!(self, Self::Simulated(_))
    }

    /// The one spelling that records use, and that works as a BUS argument.
    pub fn id(&self) -> String {
        match self {
            Self::Linux(adapter) => adapter.device().display().to_string(),
            Self::Simulated(path) => format!("{SIM_PREFIX}{}", path.display()),
        }
    }

    pub fn adapter_name(&self) -> &str {
        match self {
            Self::Linux(adapter) => &adapter.name,
            Self::Simulated(_) => "simulated 24C02",
        }
    }

    /// Checks the guards on the bus, and takes it for this process alone.
    pub fn open(&self, options: &Options) -> Result<Box<dyn Port>, Error> {
        let address = check_address(options.address)?;
        Ok(match self {
            Self::Linux(adapter) => {
                adapter.permit(options)?;
                Box::new(linux::Linux::open(adapter, address)?)
            }
            Self::Simulated(path) => Box::new(sim::Socket::open(path, address)?),
        })
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({})", self.id(), self.adapter_name())
    }
}
