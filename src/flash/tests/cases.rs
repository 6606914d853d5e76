//! Any chip with any contents and faults, under any name, from a seed.

use crate::bus::sim::{AdapterKind, Chip, Faults, WriteProtect};
use crate::edid::Image;
use crate::eeprom::{self, Capture, Eeprom};
use crate::flash::Allow;
use crate::panel::catalog;

pub(super) const ANYTHING: Allow = Allow { invalid_image: true, spd: true, foreign_data: true };

pub(super) fn random_bytes(rng: &mut fastrand::Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

/// A real panel, a torn one, an erased one or noise, padded to `len`.
pub(super) fn contents(rng: &mut fastrand::Rng, panels: &[Image], len: usize) -> Vec<u8> {
    let mut bytes = match rng.u8(..5) {
        0 => vec![0xFF; len],
        1 => vec![0x00; len],
        2 => random_bytes(rng, len),
        _ => panels[rng.usize(..panels.len())].as_bytes().to_vec(),
    };
    if rng.u8(..6) == 0 {
        let cut = rng.usize(..128);
        bytes[..cut].copy_from_slice(&panels[0].as_bytes()[..cut]);
    }
    bytes.extend(match rng.u8(..4) {
        0 | 1 => vec![0xFF; len],
        2 => random_bytes(rng, len),
        _ => [vec![0xFF; rng.usize(..len)], random_bytes(rng, len)].concat(),
    });
    bytes.truncate(len);
    bytes
}

/// Any adapter and chip, with any number of faults. Also tells whether they all pass by themselves.
fn faults(rng: &mut fastrand::Rng) -> (Faults, bool) {
    use AdapterKind::*;
    let mut faults = Faults {
        adapter: [I2c, I2c, I2c, ShortMessages, SingleMessage, SmbusBlock, SmbusByte]
            [rng.usize(..7)],
        page: [0, 0, 0, 8, 32, 4][rng.usize(..6)],
        half_addr: rng.u8(..3),
        answers_all: rng.u8(..4) == 0,
        blind: rng.u8(..4) == 0,
        splits: rng.u8(..3) == 0,
        bytewise: rng.u8(..6) == 0,
        gap_us: [0, 125, 1000][rng.usize(..3)],
        twr_us: [0, 300, 3500, 15_000][rng.usize(..4)],
        ..Faults::default()
    };
    let mut passing = true;
    for _ in 0..rng.u8(..4) {
        let scale = [8, 60, 900][rng.usize(..3)];
        match rng.u8(..9) {
            0 => faults.flip_at = rng.u32(1..800),
            1 => faults.float_at = rng.u32(1..800),
            2 => (faults.fail_at, faults.fail_for) = (rng.u32(1..scale), rng.u32(1..4)),
            kind => {
                passing = false;
                match kind {
                    3 => (faults.fail_at, faults.fail_for) = (rng.u32(1..scale), rng.u32(1..1500)),
                    4 => faults.cut_after = rng.u32(1..scale),
                    7 => {
                        faults.sda_low_at = rng.u32(1..scale);
                        faults.sda_low_for = [0, rng.u32(1..scale)][rng.usize(..2)];
                    }
                    8 => faults.unsteady_addr = Some(rng.u16(..512)),
                    5 => {
                        (faults.stuck_addr, faults.stuck_mask) =
                            (rng.u16(..256), [1, 2, 4, 8, 0x20, 0xC0][rng.usize(..6)])
                    }
                    _ => {
                        faults.wp_from = [0, 0, 64, 128][rng.usize(..4)];
                        faults.wp =
                            if rng.bool() { WriteProtect::Ignore } else { WriteProtect::Nack }
                    }
                }
            }
        }
    }
    (faults, passing)
}

pub(super) fn as_addressed(memory: &[u8], size: usize) -> Vec<u8> {
    memory.iter().copied().cycle().take(size).collect()
}

pub(super) fn captured(bytes: Vec<u8>) -> Capture {
    Capture { bytes, sure: true }
}

/// A real chip with its faults, and the kind that it is said to be.
pub(super) struct Case {
    pub chip: Chip,
    pub named: eeprom::Chip,
    /// Its faults all pass by themselves.
    pub passing: bool,
    pub text: String,
}

impl Case {
    pub fn new(seed: u64, rng: &mut fastrand::Rng, panels: &[Image]) -> Self {
        let any = |rng: &mut fastrand::Rng| {
            let all = eeprom::Chip::ALL;
            if rng.u8(..3) == 0 { eeprom::Chip::default() } else { all[rng.usize(..all.len())] }
        };
        let real = any(rng);
        let named = if rng.bool() { real } else { any(rng) };
        let (faults, passing) = faults(rng);
        let text = format!("seed {seed}: a {real} named {named}, {faults:?}");
        let mut chip = Chip::new(contents(rng, panels, real.size()), faults);
        chip.pointer = if rng.bool() { 0 } else { rng.usize(..real.size()) };
        Self { chip, named, passing, text }
    }

    pub fn eeprom(&mut self) -> Eeprom<'_> {
        Eeprom::over(Box::new(&mut self.chip)).with_chip(self.named).unwrap()
    }

    pub fn is_addressed_rightly(&self) -> bool {
        (self.chip.memory.len() > 2048) == self.named.has_two_byte_offsets()
    }

    /// True if `read` has every byte of `memory` that the named kind reaches, in its place.
    pub fn is_true_read(&self, read: &[u8], memory: &[u8]) -> bool {
        read.len() == self.named.size()
            && read.iter().zip(memory).all(|(a, b)| a == b)
            && (self.is_addressed_rightly() || eeprom::repeats_after(memory, 1))
    }
}

pub(super) fn panels() -> Vec<Image> {
    catalog::entries().into_iter().map(|entry| entry.image).collect()
}

pub(super) fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("EDIDFORGE_SEEDS").map_or(4000, |seeds| seeds.parse().unwrap())
}
