//! The command line. Help, man pages and completions all come from these definitions.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use super::commands::{
    build, buses, check, diff, flash, import, line, log, read, restore, show, verify, workbench,
};

const OVERVIEW: &str = "\
SOURCE is a panel file, a built-in panel's name, an image, a dump, a datasheet's text, - for
standard input, display:NAME for the system's copy of an EDID, donor:ID from `donors find`, or a
bus as usb:PORT, sim:FILE or, on Linux, /dev/i2c-N. SOURCE#NAME picks a variant.
BUS is sim:FILE, or a CH341 programmer as usb:ch341 or by the port that `buses` lists. On Linux
it may also be a number, /dev/i2c-N, an adapter's name, or a connector such as eDP-1.

Exit codes:
  0  done
  1  a difference, an error in an image, no donor found, or a failed unit
  2  usage
  3  bad input file
  4  the bus or station cannot be used, or no chip answers
  5  refused by a guard; nothing written
  6  the write failed; the chip holds its old contents
  7  the write failed; the chip is incomplete or unknown

Example, with no hardware:
  edidforge flash b141ew03-vb --bus sim:chip.bin";

/// Compile a panel file into an EDID, write it to an EEPROM over I2C, and verify it
#[derive(Parser)]
#[command(name = "edidforge", version, after_help = OVERVIEW, max_term_width = 100)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON result, failures included
    #[arg(long, global = true, help_heading = "General")]
    pub json: bool,
    /// Where backups, the ledger and the donor index live [default: ~/.local/state/edidforge on Linux, %LOCALAPPDATA%\edidforge on Windows]
    #[arg(long, global = true, value_name = "DIR", help_heading = "General")]
    pub state_dir: Option<PathBuf>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Do a whole repair on one page in the browser
    #[command(after_help = "\
Examples:
  edidforge workbench --demo
  edidforge workbench --bus sim:chip.bin --no-browser

The first line of output is the page's address. Whoever has it can write to this computer's
buses. Ctrl-C stops the workbench, after any write that is under way.")]
    Workbench(workbench::Args),
    /// Write a SOURCE's image to a file, or print it
    #[command(after_help = "\
Examples:
  edidforge build b141ew03-vb -o edid.bin
  edidforge build b141ew01-v4 --variant 2A --format table
  edidforge build original.bin --add-mode 48 -o try.inf

The formats inf, reg and plist are overrides: once you install one, the system uses the image
and the chip stays as it is. The repair guide has the steps, under 'Try before you flash'.")]
    Build(build::Args),
    /// Guard, back up, write and verify a chip
    #[command(after_help = "\
Examples:
  edidforge flash b141ew03-vb --bus sim:chip.bin
  edidforge flash usb:ch341 --bus usb:ch341 --set product.serial=7")]
    Flash(flash::Args),
    /// Compare a chip with an image
    #[command(after_help = "Example:\n  edidforge verify b141ew03-vb --bus sim:chip.bin")]
    Verify(verify::Args),
    /// Save all of a chip's bytes, even blank or damaged ones
    #[command(after_help = "Example:\n  edidforge read --bus sim:chip.bin -o original.bin")]
    Read(read::Args),
    /// Write a backup back as it was, or list a bus's backups
    #[command(after_help = "\
Examples:
  edidforge restore --bus sim:chip.bin
  edidforge restore original.bin --bus sim:chip.bin")]
    Restore(restore::Args),
    /// List the programmers and, on Linux, the I2C adapters, their connectors, and which are off limits
    #[command(after_help = "Example:\n  edidforge buses --probe")]
    Buses(buses::Args),
    /// List the EDIDs that the system holds, without reading a chip
    #[command(after_help = "\
Each is a SOURCE: display:NAME is a display's own EDID, and display:NAME#override one that the
system is set to use instead. Windows also keeps displays that are no longer attached.

Example:
  edidforge displays --json")]
    Displays,
    /// Find a known-good EDID by the panel's label, among dumps that you have added
    #[command(
        subcommand,
        after_help = "\
The built-in panels and this machine's backups are donors already. Each is a SOURCE, as donor:ID,
and --repair-from-donors mends a damaged image from them.

Examples:
  edidforge donors add original.bin
  edidforge donors find B141EW03"
    )]
    Donors(super::commands::donors::Action),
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
    Import(import::Args),
    /// Explain an image
    #[command(after_help = "Example:\n  edidforge show b156hat01-0 --bytes")]
    Show(show::Args),
    /// Compare two images by field
    #[command(after_help = "\
Edits such as --set and --repair apply to A alone.

Example:
  edidforge diff b141ew01-v4#0A b141ew01-v4#2A")]
    Diff(diff::Args),
    /// List the errors and warnings in images
    #[command(after_help = "\
Without --variant, every variant is checked.

Example:
  edidforge check b141ew01-v4 b170pw03-v9
  edidforge check --strict new-panel.toml")]
    Check(check::Args),
    /// Run a production station
    #[command(after_help = "\
Examples:
  edidforge line --demo
  edidforge line job.toml --operator ana")]
    Line(line::Args),
    /// Find, sum up and export the ledger's records
    #[command(after_help = "\
Examples:
  edidforge log --serial 1042
  edidforge log --date today --summary
  edidforge log --since 2026-01-01 --format csv > units.csv")]
    Log(log::Args),
    /// Set up and look after the PostgreSQL server that several stations share
    #[command(
        subcommand,
        after_help = "\
Examples:
  edidforge plant init postgresql://owner@server/plant
  edidforge plant status postgresql://station@server/plant"
    )]
    Plant(super::commands::plant::Action),
    /// Write the JSON Schemas, man pages and shell completions into a folder
    #[command(after_help = "Example:\n  edidforge generate assets")]
    Generate {
        /// The folder, which is created if need be
        folder: PathBuf,
    },
}
