//! A BUS argument: looking it up, naming it and opening it.

use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use super::adapter::{Adapter, Verdict};
use super::ch341::Programmer;
use super::error::{Error, ErrorKind};
use super::options::{Options, check_address};
use super::port::Port;
use super::{kernel, sim};
use crate::os;
use crate::text::{self, after};

pub(crate) const SIM_PREFIX: &str = "sim:";
/// For how many steps of 5 ms a bus that is in use is waited for: a workbench holds its bus for a
/// moment at each look for a panel.
const BUSY_STEPS: u32 = 12;

/// A BUS argument, looked up but not opened.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Linux(Adapter),
    Usb(Programmer),
    Simulated(PathBuf),
}

impl Target {
    /// `name` is a number, a device path, an adapter's name, a DRM connector, `usb:PORT` or `sim:FILE`.
    /// A relative FILE starts from `folder`.
    pub fn find(name: &str, folder: &Path) -> Result<Self, Error> {
        if let Some(port) = after(Programmer::PREFIX, name) {
            return Programmer::find(port).map(Self::Usb);
        }
        if after("display:", name).is_some() {
            return Err(Error::new(
                ErrorKind::NoSuchBus,
                format!(
                    "{} is what the system remembers of a display, and no way to its chip",
                    text::excerpt(name)
                ),
                "it serves only as a SOURCE; `edidforge buses` lists the ways to a chip",
            ));
        }
        let Some(file) = after(SIM_PREFIX, name) else {
            return kernel::find(name).map(Self::Linux);
        };
        let path = std::path::absolute(folder.join(file)).ok().filter(|_| !file.is_empty());
        let path = path.ok_or_else(|| {
            Error::new(ErrorKind::NoSuchBus, "sim: names no file", "write sim:chip.bin")
        })?;
        if let Some((why, help)) = os::files::name_fault(Path::new(file)) {
            return Err(Error::new(
                ErrorKind::NoSuchBus,
                format!("{}: {why}", text::excerpt(name)),
                help,
            ));
        }
        // One chip has one name in backups and the ledger.
        Ok(Self::Simulated(os::files::spelling(&path).unwrap_or(path)))
    }

    /// True if a SOURCE argument names a bus rather than a file.
    pub fn is_named_by(source: &str) -> bool {
        source.starts_with(SIM_PREFIX)
            || after(Programmer::PREFIX, source).is_some()
            || source.starts_with("/dev/i2c-")
            || kernel::bus_number(Path::new(source)).is_some()
    }

    pub fn is_simulated(&self) -> bool {
        matches!(self, Self::Simulated(_))
    }

    pub fn is_programmer(&self) -> bool {
        matches!(self, Self::Usb(_))
    }

    /// True if it leads to a display connector, where a scaler may stand in for the chip.
    pub fn is_display(&self) -> bool {
        matches!(self, Self::Linux(adapter) if adapter.verdict == Verdict::Display)
    }

    /// The one spelling that records use, and that works as a BUS argument.
    pub fn id(&self) -> String {
        match self {
            Self::Linux(adapter) => adapter.device().display().to_string(),
            Self::Usb(programmer) => programmer.id(),
            Self::Simulated(path) => format!("{SIM_PREFIX}{}", path.display()),
        }
    }

    pub fn adapter_name(&self) -> &str {
        match self {
            Self::Linux(adapter) => &adapter.name,
            Self::Usb(_) => Programmer::NAME,
            Self::Simulated(_) => "simulated chip",
        }
    }

    pub fn usb_port(&self) -> Option<&str> {
        match self {
            Self::Linux(adapter) => adapter.usb_port.as_deref(),
            Self::Usb(programmer) => Some(&programmer.port),
            Self::Simulated(_) => None,
        }
    }

    /// What tells a simulated panel from the next in its place. Real ones take time to swap.
    pub fn panel_mark(&self) -> Option<String> {
        if let Self::Simulated(path) = self { os::files::identity(path).ok() } else { None }
    }

    /// Checks the guards on the bus and the address, without touching either.
    pub fn permit(&self, options: &Options) -> Result<(), Error> {
        check_address(options.address)?;
        if let Self::Linux(adapter) = self { adapter.permit(options) } else { Ok(()) }
    }

    /// Checks the guards on the bus, and takes it for this process alone. The chip has `size`
    /// bytes, at `addresses` addresses in a row.
    pub fn open(
        &self,
        options: &Options,
        size: usize,
        addresses: u8,
    ) -> Result<Box<dyn Port>, Error> {
        self.permit(options)?;
        let take = || -> Result<Box<dyn Port>, Error> {
            match self {
                Self::Linux(adapter) => {
                    kernel::open(adapter, options.address..options.address + addresses)
                }
                Self::Usb(programmer) => programmer.open(),
                Self::Simulated(path) => {
                    Ok(Box::new(sim::Socket::open(path, (!options.stays_empty).then_some(size))?))
                }
            }
        };
        for _ in 0..BUSY_STEPS {
            match take() {
                Err(error) if error.kind() == ErrorKind::Busy && !self.is_programmer() => {
                    thread::sleep(Duration::from_millis(5));
                }
                taken => return taken,
            }
        }
        take()
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({})", self.id(), self.adapter_name())
    }
}
