//! Compiles a panel file into a byte-exact EDID, writes it to a 24C02 and verifies it.
//!
//! This builds a panel and flashes it over any embedded-hal I2C bus:
//!
//! ```no_run
//! use std::{error::Error, fs::File, io::Write};
//!
//! use edidforge::{eeprom::Eeprom, flash, panel::Panel};
//!
//! fn program(i2c: impl embedded_hal::i2c::I2c) -> Result<(), Box<dyn Error>> {
//!     let panel = Panel::parse(&std::fs::read("panels/b141ew03-vb.toml")?)?;
//!     let image = panel.set("product.serial=7").build()?;
//!
//!     let mut chip = Eeprom::new(i2c);
//!     let plan = flash::plan(&mut chip, &image, flash::Allow::default())?;
//!     flash::commit(&mut chip, &plan, |old| {
//!         let mut backup = File::create_new("original.bin")?;
//!         backup.write_all(old)?;
//!         backup.sync_all()
//!     })?;
//!     println!("PASS {}", image.fingerprint());
//!     Ok(())
//! }
//! # fn main() {}
//! ```
//!
//! [`Eeprom::open`](eeprom::Eeprom::open) finds a Linux bus or a CH341A by name, locks it and adds
//! the guards on system buses. It also opens `sim:FILE`, a simulated chip.
//!
//! The library never prints or exits. Turn off the default `cli` feature to leave out the
//! command, and with it every terminal and database crate.

// The feature gates whole modules, below. What only they use is unused without them, and the full
// build is the one that finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, unused_macros))]

pub mod bus;
pub mod edid;
pub mod eeprom;
pub mod flash;
pub mod formats;
pub mod panel;

mod check;
mod disk;
mod edit;
mod keys;
mod os;
mod sync;
mod text;

#[cfg(feature = "cli")]
mod backup;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod donors;
#[cfg(feature = "cli")]
mod job;
#[cfg(feature = "cli")]
mod ledger;
#[cfg(feature = "cli")]
mod line;
#[cfg(feature = "cli")]
mod plant;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod source;
#[cfg(feature = "cli")]
mod sqlite;
#[cfg(feature = "cli")]
mod workbench;
