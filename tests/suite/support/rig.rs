//! One chip to flash, either simulated or behind the guest kernel's I2C stack.

use std::cell::Cell;
use std::fs;
use std::path::PathBuf;
use std::process::Child;

use super::{BLANK, Desk, Run, edited, eventually};

#[derive(Clone, Copy, PartialEq)]
pub enum Backend {
    Simulated,
    Kernel,
}

/// A kind of adapter: its name in the simulation, and its bus in the guest.
#[derive(Clone, Copy)]
pub struct Adapter(pub &'static str, pub u32);

pub const PI: Adapter = Adapter("i2c", 1);
pub const ADAPTERS: [Adapter; 6] = [
    PI,
    Adapter("i2c", 2),
    Adapter("short-messages", 3),
    Adapter("smbus-block", 4),
    Adapter("smbus-byte", 5),
    Adapter("single-message", 14),
];

/// One of a guest bus's controls.
pub fn control(bus: u32, name: &str) -> PathBuf {
    format!("/sys/kernel/debug/panelsim/{bus}/{name}").into()
}

pub struct Rig {
    pub desk: Desk,
    backend: Backend,
    adapter: Adapter,
    /// The test expects writes to further banks, or to the segment pointer.
    pub goes_past_0x50: Cell<bool>,
}

impl Rig {
    /// A healthy chip of 256 bytes that starts with `contents`.
    pub fn holding(backend: Backend, contents: &[u8]) -> Self {
        Self::on(backend, PI, &edited(&BLANK, 0, contents))
    }

    /// A chip of as many bytes as `memory` has.
    pub fn on(backend: Backend, adapter: Adapter, memory: &[u8]) -> Self {
        let rig = Self { desk: Desk::new(), backend, adapter, goes_past_0x50: Cell::new(false) };
        rig.plug_in(memory);
        rig
    }

    fn memory_file(&self) -> PathBuf {
        match self.backend {
            Backend::Simulated => self.desk.path("chip.bin"),
            Backend::Kernel => control(self.adapter.1, "mem"),
        }
    }

    /// Puts a healthy chip with these bytes in the old one's place.
    pub fn plug_in(&self, memory: &[u8]) {
        if self.backend == Backend::Kernel {
            fs::write(control(self.adapter.1, "reset"), "1").unwrap();
            fs::write(control(self.adapter.1, "size"), memory.len().to_string()).unwrap();
            let (addr_bytes, page) = match memory.len() {
                ..=256 => ("1", "8"),
                257..=2048 => ("1", "16"),
                _ => ("2", "32"),
            };
            fs::write(control(self.adapter.1, "addr_bytes"), addr_bytes).unwrap();
            fs::write(control(self.adapter.1, "page"), page).unwrap();
        }
        self.desk.write("chip.bin.faults", format!("adapter = \"{}\"\n", self.adapter.0));
        fs::write(self.memory_file(), memory).unwrap();
    }

    /// Takes every fault away, as reseating the cable would.
    pub fn heal(&self) {
        self.plug_in(&self.memory());
    }

    pub fn fault(&self, name: &str, value: u32) -> &Self {
        if self.backend == Backend::Kernel {
            fs::write(control(self.adapter.1, name), value.to_string()).unwrap();
        }
        let value = match name {
            "wp" => ["\"off\"", "\"ignore\"", "\"nack\""][value as usize].to_owned(),
            "present" | "answers_all" | "eddc" | "blind" | "splits" | "sda_low" | "bytewise" => {
                (value == 1).to_string()
            }
            _ => value.to_string(),
        };
        self.desk.write(
            "chip.bin.faults",
            [self.desk.read("chip.bin.faults"), format!("{name} = {value}\n").into()].concat(),
        );
        self
    }

    pub fn memory(&self) -> Vec<u8> {
        fs::read(self.memory_file()).unwrap()
    }

    fn on_bus(&self, line: &str) -> String {
        match self.backend {
            Backend::Simulated => format!("{line} --bus sim:chip.bin"),
            // `tests/kernel/usb` names the bridge that it has wired to the chip.
            Backend::Kernel => match std::env::var("BUSES") {
                Ok(bridge) => format!("{line} --bus {bridge}"),
                Err(_) => format!("{line} --bus {}", self.adapter.1),
            },
        }
    }

    pub fn run(&self, line: &str) -> Run {
        let run = self.desk.run(&self.on_bus(line));
        if self.backend == Backend::Kernel && !self.goes_past_0x50.get() {
            assert_eq!(
                fs::read_to_string(control(self.adapter.1, "foreign_writes")).unwrap().trim(),
                "0"
            );
        }
        run
    }

    pub fn flash(&self, image: &[u8], flags: &str) -> Run {
        self.desk.write("image.bin", image);
        self.run(&format!("flash image.bin --yes {flags}"))
    }

    /// Starts a slow flash, and returns once it has changed the chip.
    pub fn start_flashing(&self, image: &[u8]) -> Child {
        let before = self.fault("twr_us", 60_000).memory();
        let process = self
            .desk
            .write("slow.bin", image)
            .command(&self.on_bus("flash slow.bin --yes"))
            .spawn()
            .unwrap();
        eventually("the first write", || self.memory() != before);
        process
    }

    /// The paths and roles of the bus's backups, oldest first.
    pub fn backups(&self) -> Vec<(String, String)> {
        let list = self.run("restore --json").exits(0).json();
        let text = |entry: &serde_json::Value, key: &str| entry[key].as_str().unwrap().to_owned();
        list["backups"]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| (text(entry, "path"), text(entry, "role")))
            .collect()
    }
}

/// Makes a test of each function for each backend.
macro_rules! scenarios {
    ($($name:ident),* $(,)?) => {
        mod simulated {
            $(#[test] fn $name() { super::$name(super::Backend::Simulated) })*
        }
        mod kernel {
            $(#[test] #[ignore = "needs the guest"] fn $name() { super::$name(super::Backend::Kernel) })*
        }
    };
}

pub(crate) use scenarios;
