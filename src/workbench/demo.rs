//! Simulated panels to practise on: one socket, and a tray of panels that go into it in turn.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use serde_json::{Value, json};

use crate::bus::sim;
use crate::eeprom::Chip;
use crate::panel::catalog;
use crate::sync::lock;

/// The pixel clock's low byte.
const DAMAGED_AT: usize = 0x36;
const DAMAGED: usize = 0;
const LOCKED: usize = 4;

/// Each with its name, what it is for, and its built-in panel.
const TRAY: [(&str, &str, &str); 5] = [
    ("Damaged", "One byte of its EDID has gone bad", "b170pw03-v9"),
    ("Old", "The cracked panel that a laptop knows", "b141ew01-v4#2A"),
    ("Replacement", "A new panel, which needs the old one's identity", "b141ew03-vb"),
    ("Blank", "Its chip has been erased", ""),
    ("Locked", "Its chip is write-protected", "b156hat01-0"),
];

pub(super) struct Demo {
    socket: PathBuf,
    tray: Mutex<Tray>,
}

struct Tray {
    chips: Vec<Vec<u8>>,
    plugged: Option<usize>,
}

impl Demo {
    /// With the damaged panel in `socket`.
    pub fn new(socket: &Path) -> io::Result<Self> {
        let panels = catalog::entries();
        let chip = |(.., name): (&str, &str, &str)| {
            let panel = panels.iter().find(|panel| panel.source() == name);
            let mut bytes = panel.map(|it| it.image.as_bytes().to_vec()).unwrap_or_default();
            bytes.resize(Chip::default().size(), 0xFF);
            bytes
        };
        let mut chips = TRAY.map(chip).to_vec();
        chips[DAMAGED][DAMAGED_AT] ^= 0x40;
        let demo = Self { socket: socket.into(), tray: Mutex::new(Tray { chips, plugged: None }) };
        demo.plug(Some(DAMAGED)).map(|()| demo)
    }

    pub fn listed(&self) -> Value {
        TRAY.iter().map(|(name, story, _)| json!({ "name": name, "story": story })).collect()
    }

    pub fn plugged(&self) -> Option<usize> {
        lock(&self.tray).plugged
    }

    /// Puts the panel in the socket back on the tray, with whatever it holds, and plugs in another.
    pub fn plug(&self, next: Option<usize>) -> io::Result<()> {
        let mut tray = lock(&self.tray);
        if let Ok(bytes) = fs::read(&self.socket) {
            sim::remove_panel(&self.socket)?;
            if let Some(panel) = tray.plugged.take() {
                tray.chips[panel] = bytes;
            }
        }
        if let Some(panel) = next.filter(|&panel| panel < TRAY.len()) {
            sim::insert_panel(&self.socket, &tray.chips[panel], panel == LOCKED)?;
            tray.plugged = Some(panel);
        }
        Ok(())
    }
}
