//! The chip and its wire, on a clock of their own.

use std::time::Duration;

use crate::bus::port::{Fault, Method, Port};

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WriteProtect {
    #[default]
    Off,
    /// Acknowledges data and drops it, as Atmel parts do.
    Ignore,
    /// Refuses data, as ST parts do.
    Nack,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AdapterKind {
    #[default]
    I2c,
    /// At most 32 bytes to a message.
    ShortMessages,
    /// No combined transfers.
    SingleMessage,
    SmbusBlock,
    SmbusByte,
}

/// How the simulation departs from a healthy chip. Counts start at 1; 0 is never.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Faults {
    pub adapter: AdapterKind,
    pub present: bool,
    pub page: u8,
    pub twr_us: u32,
    pub khz: u32,
    pub wp: WriteProtect,
    /// The bits of `stuck_mask` stay 1 when `stuck_addr` is written.
    pub stuck_addr: u8,
    pub stuck_mask: u8,
    /// The panel is unplugged during this write cycle, which tears the page.
    pub cut_after: u32,
    /// This byte read comes back with a bit flipped.
    pub flip_at: u32,
    /// From this transfer on, `fail_for` of them fail.
    pub fail_at: u32,
    pub fail_for: u32,
}

impl Default for Faults {
    fn default() -> Self {
        Self {
            adapter: AdapterKind::I2c,
            present: true,
            page: 8,
            twr_us: 3500,
            khz: 100,
            wp: WriteProtect::Off,
            stuck_addr: 0,
            stuck_mask: 0,
            cut_after: 0,
            flip_at: 0,
            fail_at: 0,
            fail_for: 1,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Chip {
    /// 128 or 256 bytes; the smaller chip ignores the top address bit.
    pub memory: Vec<u8>,
    pub faults: Faults,
    pub write_cycles: u32,
    clock: Duration,
    busy_until: Duration,
    pointer: usize,
    transfers: u32,
    bytes_read: u32,
}

impl Chip {
    pub fn new(memory: Vec<u8>, faults: Faults) -> Self {
        Self { memory, faults, ..Self::default() }
    }

    fn spend(&mut self, clocks: usize) {
        self.clock +=
            Duration::from_micros(clocks as u64 * 1000 / u64::from(self.faults.khz.max(1)));
    }

    /// A start condition and the address, for a message of `len` bytes.
    fn start(&mut self, method: Method, len: usize, reads_at_offset: bool) -> Result<(), Fault> {
        let supported = match self.faults.adapter {
            AdapterKind::I2c => true,
            AdapterKind::ShortMessages => len <= 32,
            AdapterKind::SingleMessage => method == Method::Separate || !reads_at_offset,
            AdapterKind::SmbusBlock => matches!(method, Method::SmbusBlock | Method::SmbusByte),
            AdapterKind::SmbusByte => method == Method::SmbusByte,
        };
        if !supported {
            return Err(Fault::Unsupported);
        }
        self.transfers = self.transfers.saturating_add(1);
        self.spend(10);
        self.clock += Duration::from_micros(1);
        let Faults { fail_at, fail_for, present, .. } = self.faults;
        let fails =
            fail_at > 0 && (fail_at..fail_at.saturating_add(fail_for)).contains(&self.transfers);
        if fails || !present || self.clock < self.busy_until {
            return Err(Fault::NoAnswer);
        }
        self.spend(9 * len);
        Ok(())
    }

    fn next_byte(&mut self) -> u8 {
        let byte = self.memory[self.pointer % self.memory.len()];
        self.pointer = (self.pointer + 1) % self.memory.len();
        self.bytes_read = self.bytes_read.saturating_add(1);
        if self.bytes_read == self.faults.flip_at { byte ^ 0x10 } else { byte }
    }

    fn program(&mut self, offset: usize, data: &[u8]) {
        self.write_cycles += 1;
        let cut = self.write_cycles == self.faults.cut_after;
        let page = usize::from(self.faults.page.max(1));
        for (index, &byte) in data.iter().enumerate() {
            // The address counter wraps inside the page.
            let at = (offset / page * page + (offset + index) % page) % self.memory.len();
            let stuck =
                if at == usize::from(self.faults.stuck_addr) { self.faults.stuck_mask } else { 0 };
            self.memory[at] = if cut && index >= data.len() / 2 { 0xFF } else { byte | stuck };
        }
        self.busy_until = self.clock + Duration::from_micros(self.faults.twr_us.into());
        self.faults.present &= !cut;
    }
}

impl Port for &mut Chip {
    fn read(&mut self, method: Method, offset: u8, buffer: &mut [u8]) -> Result<(), Fault> {
        self.start(method, buffer.len(), true)?;
        self.spend(19);
        self.pointer = offset.into();
        buffer.fill_with(|| self.next_byte());
        Ok(())
    }

    fn write(&mut self, method: Method, offset: u8, data: &[u8]) -> Result<(), Fault> {
        self.start(method, 1 + data.len(), false)?;
        match self.faults.wp {
            WriteProtect::Off => self.program(offset.into(), data),
            WriteProtect::Ignore => {}
            WriteProtect::Nack => return Err(Fault::NoAnswer),
        }
        Ok(())
    }

    fn probe(&mut self, method: Method) -> Result<(), Fault> {
        self.start(method, 1, false)?;
        self.next_byte();
        Ok(())
    }

    fn now(&self) -> Duration {
        self.clock
    }

    fn pause(&mut self, time: Duration) {
        self.clock += time;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_wraps_inside_its_page() {
        let mut chip = &mut Chip::new(vec![0xFF; 256], Faults::default());
        chip.write(Method::Combined, 6, &[1, 2, 3, 4]).unwrap();
        assert_eq!(chip.memory[..9], [3, 4, 0xFF, 0xFF, 0xFF, 0xFF, 1, 2, 0xFF]);
    }

    #[test]
    fn the_chip_does_not_answer_until_its_write_cycle_ends() {
        let mut chip = &mut Chip::new(vec![0xFF; 256], Faults::default());
        chip.write(Method::Combined, 0, &[0]).unwrap();
        chip.pause(Duration::from_millis(3));
        assert_eq!(chip.probe(Method::Combined), Err(Fault::NoAnswer));
        chip.pause(Duration::from_millis(1));
        assert_eq!(chip.probe(Method::Combined), Ok(()));
    }
}
