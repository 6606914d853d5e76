//! How a fixture reaches its chip, as flags or a job's slot give it.

use super::chip::Chip;
use super::handle::Eeprom;
use crate::bus::{self, EDID_ADDRESS, Error, Target, gpio};

#[derive(Clone, Debug, Default)]
pub(crate) struct Setup {
    pub options: bus::Options,
    pub chip: Chip,
    /// In place of the chip's own.
    pub page_size: Option<usize>,
    pub wp_gpio: Option<gpio::Line>,
}

impl Setup {
    /// Leaves the write-protect line alone, as reading may.
    pub fn open(&self, target: &Target) -> Result<Eeprom<'static>, Error> {
        let mut eeprom = Eeprom::on(target, self.chip, &self.options)?;
        eeprom.page_size = self.page_size;
        Ok(eeprom)
    }

    /// Takes the write-protect line, if there is one, and locks the chip with it.
    pub fn arm(&self, eeprom: &mut Eeprom<'_>) -> Result<(), Error> {
        let take = |line: &gpio::Line| line.take(!self.chip.writes_when_high);
        eeprom.protect = self.wp_gpio.as_ref().map(take).transpose()?;
        Ok(())
    }

    /// The arguments that a later command needs to reach the same chip in the same way.
    pub fn arguments(&self) -> Vec<String> {
        let address = self.options.address;
        let small_page = self.page_size.filter(|&bytes| bytes < self.chip.page_size);
        let values = [
            ("--chip", (self.chip != Chip::default()).then(|| self.chip.to_string())),
            ("--address", (address != EDID_ADDRESS).then(|| format!("0x{address:02X}"))),
            ("--page-size", small_page.map(|bytes| bytes.to_string())),
            ("--wp-gpio", self.wp_gpio.as_ref().map(gpio::Line::to_string)),
        ];
        let given = values.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?]));
        let mut words: Vec<String> = given.flatten().collect();
        words.extend(self.options.allow_smbus.then(|| "--allow-smbus".into()));
        words.extend(self.options.allow_gpu_bus.then(|| "--allow-gpu-bus".into()));
        words
    }
}
