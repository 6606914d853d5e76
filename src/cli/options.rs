//! The arguments that several commands take.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::bus::{self, gpio};
use crate::eeprom::{self, Chip, Setup};
use crate::source::{self, Repair};
use crate::text;

/// What applies to any SOURCE.
#[derive(Args)]
#[command(next_help_heading = "Source")]
pub(crate) struct Edits {
    /// Choose a panel's variant, or one of a file's several EDIDs
    #[arg(long, visible_alias = "select", value_name = "NAME")]
    pub variant: Option<String>,
    /// Override a panel-file key, such as product.serial=7; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Remove a key or a table, such as descriptor.2, timing.2 or extension.1; repeatable
    #[arg(long, value_name = "KEY")]
    unset: Vec<String>,
    /// Add a mode: a rate such as 90, a size and rate such as 2560x1440@165 or 2560x1440@165:rb2, or a modeline; repeatable
    #[arg(long, value_name = "MODE")]
    add_mode: Vec<String>,
    /// Take the maker, product code, serial, date and identity descriptors of this other SOURCE
    #[arg(long, value_name = "SOURCE")]
    pub identity_from: Option<String>,
    /// Mend a damaged header
    #[arg(long)]
    repair: bool,
    /// Also mend checksums, though a bad one may mean that another byte is wrong
    #[arg(long)]
    repair_checksum: bool,
    /// Mend damaged bytes from the nearest donors, with the stored checksum as the evidence
    #[arg(long, conflicts_with = "repair_checksum")]
    repair_from_donors: bool,
}

impl Edits {
    /// All but the identity, which has to be read.
    pub fn given(&self) -> source::Edits {
        let repair = match (self.repair, self.repair_checksum) {
            _ if self.repair_from_donors => Repair::FromDonors,
            (_, true) => Repair::HeaderAndChecksums,
            (true, _) => Repair::Header,
            _ => Repair::Nothing,
        };
        source::Edits {
            repair,
            overrides: crate::edit::Overrides {
                removals: self.unset.clone(),
                assignments: self.set.clone(),
            },
            add_modes: self.add_mode.clone(),
            ..source::Edits::default()
        }
    }
}

/// The one SOURCE of a command.
#[derive(Args)]
pub(crate) struct Input {
    /// A panel file, a built-in panel, an image, a dump, a datasheet, -, display:NAME, donor:ID, usb:PORT, sim:FILE or, on Linux, /dev/i2c-N
    pub source: String,
    #[command(flatten)]
    pub edits: Edits,
}

#[derive(Args)]
#[command(next_help_heading = "Bus")]
pub(crate) struct Bus {
    /// usb:ch341, usb:PORT or sim:FILE; on Linux also a number, /dev/i2c-N, an adapter's name, or a connector such as eDP-1
    #[arg(long)]
    pub bus: String,
    /// The kind of chip, as marked on it
    #[arg(long, value_name = "NAME", default_value = "24c02", ignore_case = true, value_parser = chip())]
    chip: Chip,
    /// The chip's address, 0x50 to 0x57
    #[arg(long, default_value = "0x50", value_parser = address)]
    address: u8,
    /// Use the mainboard's SMBus, where 0x50 is a memory module (Linux only)
    #[arg(long, help_heading = "Lifting a guard")]
    allow_smbus: bool,
    /// Use a graphics card's bus that leads to no connector (Linux only)
    #[arg(long, help_heading = "Lifting a guard")]
    allow_gpu_bus: bool,
}

impl Bus {
    pub fn setup(&self) -> Setup {
        let options = bus::Options {
            address: self.address,
            allow_smbus: self.allow_smbus,
            allow_gpu_bus: self.allow_gpu_bus,
            ..bus::Options::default()
        };
        Setup { options, chip: self.chip, ..Setup::default() }
    }
}

/// For the commands in which a bus can only be read, as a SOURCE.
#[derive(Args)]
#[command(next_help_heading = "Bus")]
pub(crate) struct Reading {
    /// The kind of chip on a bus that is read
    #[arg(long, value_name = "NAME", default_value = "24c02", ignore_case = true, value_parser = chip())]
    chip: Chip,
}

impl Reading {
    pub fn setup(&self) -> Setup {
        Setup { chip: self.chip, ..Setup::default() }
    }
}

fn chip() -> impl TypedValueParser<Value = Chip> {
    let names = PossibleValuesParser::new(Chip::ALL.iter().map(|chip| chip.name()));
    names.try_map(|name| Chip::named(&name).ok_or("there is no such chip"))
}

/// Addresses are always said in hex, so `50` is 0x50.
fn address(word: &str) -> Result<u8, String> {
    let number = u8::from_str_radix(text::without_0x(word).unwrap_or(word), 16)
        .map_err(|_| "use 0x50 to 0x57")?;
    bus::check_address(number).map_err(|error| error.help().into())
}

fn page_size(word: &str) -> Result<usize, String> {
    eeprom::check_page_size(word.parse().unwrap_or(0)).map_err(|error| error.help().into())
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub(crate) struct Writing {
    /// Do not ask first. This lifts no guard
    #[arg(long, short)]
    pub yes: bool,
    /// Show what would change, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Bytes to a write [default: the chip's page]
    #[arg(long, value_name = "BYTES", value_parser = page_size)]
    pub page_size: Option<usize>,
    /// The GPIO line on the chip's write-protect pin, which unlocks it only while writing (Linux only)
    #[arg(long, value_name = "CHIP:LINE")]
    pub wp_gpio: Option<gpio::Line>,
    /// The name for the ledger [default: the login name]
    #[arg(long, value_name = "NAME")]
    pub operator: Option<String>,
    /// Overwrite what looks like a memory module's SPD
    #[arg(long, help_heading = "Lifting a guard")]
    pub allow_spd: bool,
    /// Overwrite other data that is no EDID
    #[arg(long, help_heading = "Lifting a guard")]
    pub allow_foreign_data: bool,
}

impl Writing {
    pub fn setup(&self, bus: &Bus) -> Setup {
        Setup { page_size: self.page_size, wp_gpio: self.wp_gpio.clone(), ..bus.setup() }
    }
}
