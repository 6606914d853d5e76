//! The buses that the page may pick from, and how it says which it means.

use serde::Deserialize;
use serde_json::{Value, json};

use super::trouble::Trouble;
use crate::bus::ch341::Programmer;
use crate::bus::{self, Options, Target};
use crate::eeprom::{Chip, Setup};
use crate::os;

/// A way to a chip.
#[derive(Deserialize)]
pub(super) struct Link {
    /// The ID of one that is on offer.
    pub bus: String,
    chip: String,
    pub address: u8,
    /// The code of a guard on the bus that has been ticked.
    lift: Option<String>,
}

impl Link {
    pub fn setup(&self) -> Result<Setup, Trouble> {
        let lifts = |kind: bus::ErrorKind| self.lift.as_deref() == Some(kind.code());
        let options = Options {
            address: self.address,
            allow_smbus: lifts(bus::ErrorKind::Smbus),
            allow_gpu_bus: lifts(bus::ErrorKind::GpuBus),
            stays_empty: true,
        };
        Ok(Setup { options, chip: chip_named(&self.chip)?, ..Setup::default() })
    }
}

pub(super) fn chip_named(name: &str) -> Result<Chip, Trouble> {
    Chip::named(name)
        .ok_or_else(|| Trouble::input("there is no such chip", "pick one from the list"))
}

pub(super) struct Buses {
    /// By `--bus`; the first is the one to start on.
    pub named: Vec<Target>,
    pub discovers: bool,
}

impl Buses {
    /// Real ones are looked up each time, since they come and go, and may trade numbers.
    fn offered(&self) -> Vec<Target> {
        let mut all = Vec::from_iter(self.named.iter().filter(|it| it.is_simulated()).cloned());
        if self.discovers {
            all.extend(Programmer::all().into_iter().map(Target::Usb));
            all.extend(bus::kernel::adapters().into_iter().map(Target::Linux));
        }
        all
    }

    pub fn find(&self, id: &str) -> Result<Target, Trouble> {
        let simulated = self.named.iter().find(|it| it.is_simulated() && it.id() == id).cloned();
        simulated.or_else(|| self.offered().into_iter().find(|it| it.id() == id)).ok_or_else(|| {
            let help = "plug it in again, or pick another from the list";
            Trouble::new(bus::ErrorKind::NoSuchBus.code(), "this adapter is not there", help)
        })
    }

    pub fn listed(&self) -> Value {
        let all = self.offered();
        // No other bus is touched before it has been picked.
        let programmers: Vec<&Target> = all.iter().filter(|it| it.is_programmer()).collect();
        let first =
            self.named.first().or(if let [one] = programmers[..] { Some(one) } else { None });
        let entry = |target: &Target| {
            let is_safe = target.permit(&Options::default()).is_ok();
            json!({ "id": target.id(), "title": title(target), "is_safe": is_safe })
        };
        json!({
            "buses": all.iter().map(entry).collect::<Value>(),
            "first": first.map(Target::id),
            "if_none": os::advice::NO_ADAPTER.split("; sim:").next().map(super::wording::plain),
        })
    }
}

pub(super) fn title(target: &Target) -> String {
    match target {
        Target::Simulated(file) => {
            format!("{} (simulated)", file.file_name().unwrap_or_default().to_string_lossy())
        }
        Target::Usb(programmer) => format!("{}, port {}", Programmer::NAME, programmer.port),
        Target::Linux(adapter) => {
            let connector = adapter.connector.as_ref().map(|name| format!("{name}, "));
            format!("i2c-{}: {}{}", adapter.number, connector.unwrap_or_default(), adapter.name)
        }
    }
}
