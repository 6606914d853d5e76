//! One backup: its file, and where it fits.

use std::fs::File;
use std::path::Path;

use jiff::Timestamp;

use crate::bus::{self, Target};
use crate::edid::{Fingerprint, Image, explain};
use crate::eeprom::{Chip, Setup};
use crate::flash::TORN_PAGE;
use crate::keys::Value;
use crate::ledger::Record;
use crate::text;

/// The version of the file format.
const VERSION: u32 = 1;
const VERSION_KEY: &str = "edidforge_backup";

#[derive(serde::Deserialize)]
struct Stored {
    time: String,
    bus: String,
    adapter: String,
    usb_port: Option<String>,
    address: u8,
    crc32: String,
    bytes: String,
    replaced_by: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Backup {
    pub time: Timestamp,
    pub bus: String,
    adapter: String,
    usb_port: Option<String>,
    pub address: u8,
    /// The whole chip.
    pub bytes: Vec<u8>,
    /// The image that was about to be written.
    pub replaced_by: Vec<u8>,
}

pub(crate) fn is_backup(text: &str) -> bool {
    text.lines().any(|line| line.starts_with(VERSION_KEY))
}

impl Backup {
    /// Of a chip that holds `bytes`, and is about to get `image`.
    pub(super) fn new(target: &Target, address: u8, bytes: &[u8], image: &[u8]) -> Self {
        Self {
            time: Timestamp::now(),
            bus: target.id(),
            adapter: target.adapter_name().to_owned(),
            usb_port: target.usb_port().map(str::to_owned),
            address,
            bytes: bytes.to_vec(),
            replaced_by: image.to_vec(),
        }
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let damaged = |why: &str| format!("the backup is damaged: {why}");
        let table: toml::Table =
            text.parse().map_err(|error: toml::de::Error| damaged(error.message()))?;
        if table.get(VERSION_KEY).and_then(toml::Value::as_integer) != Some(VERSION.into()) {
            return Err(format!("this edidforge reads backups of version {VERSION} only"));
        }
        let stored: Stored =
            table.try_into().map_err(|error: toml::de::Error| damaged(error.message()))?;
        let bytes = text::parse_hex(&stored.bytes)
            .filter(|bytes| Fingerprint::of(bytes).to_string() == stored.crc32);
        Ok(Self {
            time: stored.time.parse().map_err(|_| damaged("its time is unreadable"))?,
            bus: stored.bus,
            adapter: stored.adapter,
            usb_port: stored.usb_port,
            address: stored.address,
            bytes: bytes.ok_or_else(|| damaged("its bytes do not match its CRC-32"))?,
            replaced_by: text::parse_hex(&stored.replaced_by).unwrap_or_default(),
        })
    }

    /// `None` if the file is no readable backup.
    pub fn load(path: &Path) -> Option<Self> {
        Self::parse(&text::decode(&File::open(path).and_then(text::read_limited).ok()?)?).ok()
    }

    /// The line keeps its backups in the ledger alone.
    pub fn in_record(record: Record) -> Option<Self> {
        let Record { attempt, .. } = record;
        Some(Self {
            time: attempt.time,
            bus: attempt.bus,
            adapter: String::new(),
            usb_port: None,
            address: attempt.address,
            bytes: attempt.before?,
            replaced_by: attempt.image.unwrap_or_default(),
        })
    }

    /// Refuses to go onto another chip of the bus than the one that it came from, or onto another
    /// kind. Read with the wrong kind of address, a chip's bytes are not its own.
    pub fn check_fits(&self, setup: &Setup) -> Result<(), bus::Error> {
        let refusal = |message, help| Err(bus::Error::new(bus::ErrorKind::Setting, message, help));
        let kind = Chip::holding(self.bytes.len()).unwrap_or_default();
        if self.address != setup.options.address {
            refusal(
                format!("this backup is of the chip at 0x{:02X}", self.address),
                format!("add --address 0x{:02X}", self.address),
            )
        } else if kind.size() > setup.chip.size()
            || kind.has_two_byte_offsets() != setup.chip.has_two_byte_offsets()
        {
            refusal(
                format!("this backup is of a {kind}, not of a {}", setup.chip),
                format!(
                    "give --chip {kind}; to put its EDID on another chip, use `edidforge flash`"
                ),
            )
        } else {
            Ok(())
        }
    }

    /// Where this was made, unless that is surely `target`. Adapters may share a name, and those on
    /// USB get their numbers anew each time that they are plugged in.
    pub fn made_elsewhere(&self, target: &Target) -> Option<String> {
        let is_here = self.bus == target.id()
            && match (self.usb_port.as_deref(), target.usb_port()) {
                (Some(then), now) => Some(then) == now,
                _ => target.is_simulated() || [target.adapter_name(), ""].contains(&&*self.adapter),
            };
        let port = self.usb_port.as_ref().map(|port| format!(" at USB port {port}"));
        (!is_here).then(|| self.bus.clone() + &port.unwrap_or_default())
    }

    pub(super) fn may_be_of(&self, target: &Target) -> bool {
        self.bus == target.id()
            || !target.is_simulated() && self.adapter == target.adapter_name()
            || self.usb_port.is_some() && self.usb_port.as_deref() == target.usb_port()
    }

    pub(super) fn shares_a_socket_with(&self, other: &Self) -> bool {
        self.usb_port
            .as_ref()
            .zip(other.usb_port.as_ref())
            .map_or(self.bus == other.bus, |(a, b)| a == b)
    }

    pub(super) fn to_text(&self) -> String {
        format!(
            "# The chip's whole contents before a write: {}\n\
             # Put them back with: edidforge restore THIS_FILE --bus BUS\n\
             {VERSION_KEY} = {VERSION}\n\
             time = \"{}\"\n\
             bus = {}\n\
             adapter = {}\n{}\
             address = 0x{:02X}\n\
             crc32 = \"{}\"\n\
             bytes = \"\"\"\n{}\"\"\"\n\
             replaced_by = \"{}\"\n",
            explain::describe(&self.bytes),
            self.time,
            Value::text(&self.bus),
            Value::text(&self.adapter),
            self.usb_port
                .as_ref()
                .map(|port| format!("usb_port = {}\n", Value::text(port)))
                .unwrap_or_default(),
            self.address,
            Fingerprint::of(&self.bytes),
            text::hex_rows(&self.bytes),
            text::hex(&self.replaced_by, ""),
        )
    }

    /// True if `later` has the whole image but for a stray byte or two, which no cut would leave:
    /// they are not the old ones, and pages behind them have been written.
    pub(super) fn is_only_damaged_in(&self, later: &[u8]) -> bool {
        let differing = |other: &[u8]| -> Vec<usize> {
            let pairs = self.replaced_by.iter().zip(other).enumerate();
            pairs.filter(|(_, (new, other))| new != other).map(|(at, _)| at).collect()
        };
        let last_page = differing(&self.bytes).last().map_or(0, |at| at / TORN_PAGE);
        let is_stray =
            |&at: &usize| at / TORN_PAGE < last_page && self.bytes.get(at) != Some(&later[at]);
        let wrong = differing(later);
        (1..=2).contains(&wrong.len()) && wrong.iter().all(is_stray)
    }

    /// True if `later` can be this chip, stopped part of the way through the write.
    pub fn was_torn_into(&self, later: &[u8]) -> bool {
        let new = |at: usize| self.replaced_by.get(at).or(self.replaced_by.get(at % 128));
        let is_foreign =
            |&(at, byte): &(usize, &u8)| Some(byte) != self.bytes.get(at) && Some(byte) != new(at);
        let mut pages: Vec<usize> = later
            .iter()
            .enumerate()
            .filter(is_foreign)
            .map(|(at, _)| at % 128 / TORN_PAGE)
            .collect();
        pages.dedup();
        // A sound EDID with bytes of its own is another panel, however alike.
        let is_sound = Image::intact_in(later).is_some();
        pages.len() <= usize::from(!is_sound)
            && later != self.bytes
            && !later.starts_with(&self.replaced_by)
    }
}
