//! The command line. Help, man pages and completions all come from these definitions.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::bus::{self, gpio};
use crate::formats::Format;
use crate::ledger::Verdict;
use crate::source::Repair;
use crate::{eeprom, text};

const OVERVIEW: &str = "\
SOURCE is a panel file, a built-in panel's name, an image, a dump, a datasheet's text, - for
standard input, or a bus as /dev/i2c-N or sim:FILE. SOURCE#NAME picks a variant.
BUS is a number, /dev/i2c-N, an adapter's name, a connector such as eDP-1, or sim:FILE.

Exit codes:
  0  done
  1  a difference, an error in an image, or a failed unit
  2  usage
  3  bad input file
  4  the bus or station cannot be used, or no chip answers
  5  refused by a guard; nothing written
  6  the write failed; the chip holds its old contents
  7  the write failed; the chip is incomplete or unknown

Example, with no hardware:
  edidforge flash b141ew03-vb --bus sim:chip.bin";

/// Compile a panel file into an EDID, write it to a 24C02 over I2C, and verify it
#[derive(Parser)]
#[command(name = "edidforge", version, after_help = OVERVIEW, max_term_width = 100)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON result, failures included
    #[arg(long, global = true, help_heading = "General")]
    pub json: bool,
    /// Where backups and the ledger live [default: ~/.local/state/edidforge]
    #[arg(long, global = true, value_name = "DIR", help_heading = "General")]
    pub state_dir: Option<PathBuf>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Write a SOURCE's image to a file, or print it
    #[command(after_help = "\
Examples:
  edidforge build b141ew03-vb -o edid.bin
  edidforge build b141ew01-v4 --variant 2A --format table")]
    Build(Build),
    /// Guard, back up, write and verify a chip
    #[command(after_help = "\
Examples:
  edidforge flash b141ew03-vb --bus sim:chip.bin
  edidforge flash /dev/i2c-1 --bus 1 --set product.serial=7")]
    Flash(Flash),
    /// Compare a chip with an image
    #[command(after_help = "Example:\n  edidforge verify b141ew03-vb --bus sim:chip.bin")]
    Verify(Verify),
    /// Save a chip's 256 bytes, even blank or damaged ones
    #[command(after_help = "Example:\n  edidforge read --bus sim:chip.bin -o original.bin")]
    Read(Read),
    /// Write a backup back as it was, or list a bus's backups
    #[command(after_help = "\
Examples:
  edidforge restore --bus sim:chip.bin
  edidforge restore original.bin --bus sim:chip.bin")]
    Restore(Restore),
    /// List the I2C adapters, their connectors, and which are off limits
    #[command(after_help = "Example:\n  edidforge buses --probe")]
    Buses {
        /// Also read the safe buses, and name the panel on each
        #[arg(long)]
        probe: bool,
    },
    /// List the built-in panels, or print one's panel file
    #[command(after_help = "\
Examples:
  edidforge panels
  edidforge panels template > my-panel.toml")]
    Panels {
        /// A built-in panel, or `template` for a commented new one
        name: Option<String>,
    },
    /// Write a panel file that builds back to the same bytes
    #[command(after_help = "Example:\n  edidforge import original.bin -o panel.toml")]
    Import(Import),
    /// Explain an image
    #[command(after_help = "Example:\n  edidforge show b156hat01-0 --bytes")]
    Show(Show),
    /// Compare two images by field
    #[command(after_help = "\
--set and --repair apply to A alone.

Example:
  edidforge diff b141ew01-v4#0A b141ew01-v4#2A")]
    Diff(Diff),
    /// List the errors and warnings in images
    #[command(after_help = "\
Without --variant, every variant is checked.

Example:
  edidforge check b141ew01-v4 b170pw03-v9")]
    Check(Check),
    /// Run a production station
    #[command(after_help = "\
Examples:
  edidforge line --demo
  edidforge line job.toml --operator ana")]
    Line(Line),
    /// Find, sum up and export the ledger's records
    #[command(after_help = "\
Examples:
  edidforge log --serial 1042
  edidforge log --date today --summary
  edidforge log --since 2026-01-01 --format csv > units.csv")]
    Log(Log),
    /// Write the JSON Schemas, man pages and shell completions into a folder
    #[command(after_help = "Example:\n  edidforge generate assets")]
    Generate {
        /// The folder, which is created if need be
        folder: PathBuf,
    },
}

/// What applies to any SOURCE.
#[derive(Args)]
#[command(next_help_heading = "Source")]
pub(super) struct Edits {
    /// Choose a panel's variant, or one of a file's several EDIDs
    #[arg(long, visible_alias = "select", value_name = "NAME")]
    pub variant: Option<String>,
    /// Override a panel-file key, such as product.serial=7; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Mend a damaged header
    #[arg(long)]
    repair: bool,
    /// Also mend checksums, though a bad one may mean that another byte is wrong
    #[arg(long)]
    repair_checksum: bool,
}

impl Edits {
    pub fn repair(&self) -> Repair {
        match (self.repair, self.repair_checksum) {
            (_, true) => Repair::HeaderAndChecksums,
            (true, _) => Repair::Header,
            _ => Repair::Nothing,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Bus")]
pub(super) struct Bus {
    /// A number, /dev/i2c-N, an adapter's name, a connector such as eDP-1, or sim:FILE
    #[arg(long)]
    pub bus: String,
    /// The chip's address, 0x50 to 0x57
    #[arg(long, default_value = "0x50", value_parser = address)]
    address: u8,
    /// Use the mainboard's SMBus, where 0x50 is a memory module
    #[arg(long, help_heading = "Lifting a guard")]
    allow_smbus: bool,
    /// Use a graphics card's bus that leads to no connector
    #[arg(long, help_heading = "Lifting a guard")]
    allow_gpu_bus: bool,
}

impl Bus {
    pub fn options(&self) -> bus::Options {
        bus::Options {
            address: self.address,
            allow_smbus: self.allow_smbus,
            allow_gpu_bus: self.allow_gpu_bus,
        }
    }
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
pub(super) struct Writing {
    /// Do not ask first. This lifts no guard
    #[arg(long, short)]
    pub yes: bool,
    /// Show what would change, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Bytes to a write
    #[arg(long, value_name = "BYTES", default_value_t = eeprom::DEFAULT_PAGE_SIZE, value_parser = page_size)]
    pub page_size: usize,
    /// The GPIO line on the chip's write-protect pin, driven low only while writing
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

#[derive(Args)]
pub(super) struct Destination {
    /// The file to write; without it, standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The shape to write [default: by FILE's extension, or hex]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
}

/// The one SOURCE of a command.
#[derive(Args)]
pub(super) struct Input {
    /// A panel file, a built-in panel, an image, a dump, a datasheet, -, /dev/i2c-N or sim:FILE
    pub source: String,
    #[command(flatten)]
    pub edits: Edits,
}

#[derive(Args)]
pub(super) struct Build {
    #[command(flatten)]
    pub to: Destination,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub(super) struct Flash {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub bus: Bus,
    #[command(flatten)]
    pub writing: Writing,
    /// Write an image that has errors or lacks an extension
    #[arg(long, help_heading = "Lifting a guard")]
    pub allow_invalid_image: bool,
}

#[derive(Args)]
pub(super) struct Verify {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub bus: Bus,
}

#[derive(Args)]
pub(super) struct Read {
    #[command(flatten)]
    pub to: Destination,
    #[command(flatten)]
    pub bus: Bus,
}

#[derive(Args)]
pub(super) struct Restore {
    /// A backup's path or name, ledger:ID, or a .bin or .hex saved by `read`; without it, list them
    pub backup: Option<String>,
    #[command(flatten)]
    pub bus: Bus,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Args)]
pub(super) struct Import {
    /// The file to write; without it, standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub(super) struct Show {
    /// Also map each byte to its field
    #[arg(long)]
    pub bytes: bool,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub(super) struct Diff {
    /// A SOURCE
    pub a: String,
    /// Another SOURCE
    pub b: String,
    #[command(flatten)]
    pub edits: Edits,
}

#[derive(Args)]
pub(super) struct Check {
    /// Panel files, built-in panels, images, dumps, datasheets or buses
    #[arg(required = true, value_name = "SOURCE")]
    pub sources: Vec<String>,
    #[command(flatten)]
    pub edits: Edits,
}

#[derive(Args)]
pub(super) struct Line {
    /// The job file
    #[arg(required_unless_present = "demo")]
    pub job: Option<String>,
    /// No screen: read scans from standard input, and print one JSON line for each unit
    #[arg(long)]
    pub plain: bool,
    /// Use simulated slots and a ledger of their own; without JOB, a built-in one
    #[arg(long)]
    pub demo: bool,
    /// Check the job, its slots and the ledger, list its images, and stop
    #[arg(long)]
    pub dry_run: bool,
    /// The name for the ledger [default: the login name]
    #[arg(long, value_name = "NAME")]
    pub operator: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum LogFormat {
    Table,
    Csv,
    Jsonl,
}

#[derive(Args)]
pub(super) struct Log {
    /// Only this serial number
    #[arg(long)]
    pub serial: Option<u32>,
    /// Only this label, exactly
    #[arg(long, allow_hyphen_values = true)]
    pub barcode: Option<String>,
    /// Only this station
    #[arg(long)]
    pub station: Option<String>,
    /// Only this verdict
    #[arg(long, visible_alias = "verdict", ignore_case = true)]
    pub result: Option<Verdict>,
    /// Only this day: 2026-03-01, today or yesterday, in local time
    #[arg(long, value_name = "DAY", conflicts_with_all = ["since", "until"])]
    pub date: Option<String>,
    /// From this day, or this time such as 2026-03-01T06:00
    #[arg(long, value_name = "WHEN")]
    pub since: Option<String>,
    /// Through this day, or up to this time
    #[arg(long, value_name = "WHEN")]
    pub until: Option<String>,
    /// Only the newest N
    #[arg(long, value_name = "N")]
    pub last: Option<u32>,
    /// Only the yield, failure causes and cycle times
    #[arg(long, conflicts_with = "format")]
    pub summary: bool,
    /// The shape of the output
    #[arg(long, default_value = "table", ignore_case = true, conflicts_with = "json")]
    pub format: LogFormat,
}
