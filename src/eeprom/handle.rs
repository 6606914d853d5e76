//! The handle: opening it, finding a transfer that the adapter supports, and waiting for the chip.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use embedded_hal::i2c::I2c;

use super::chip::{BANK_LEN, Chip};
use super::timed::Timed;
use crate::bus::{self, Error, ErrorKind, Fault, Hal, Method, Port, Protect, Target};

/// The slowest parts specify 10 ms. Until then the chip is polled without a pause.
pub(super) const WRITE_CYCLE: Duration = Duration::from_millis(12);
/// How long a chip may stay silent: far past any write cycle, and too short to swap panels.
pub(super) const PATIENCE: Duration = Duration::from_millis(200);
/// How often a transfer may fail although the chip answers a probe.
pub(super) const REFUSALS: u32 = 4;
const MAX_PAGE_SIZE: usize = 128;

/// Ways to talk to a chip, fastest first, with the longest message of each. Adapters do not
/// declare their limits, so the driver steps down until one works.
const LADDER: [(Method, usize); 8] = [
    (Method::Combined, BANK_LEN),
    (Method::Combined, 32),
    (Method::Separate, BANK_LEN),
    (Method::Separate, 32),
    (Method::Combined, 8),
    (Method::Separate, 8),
    (Method::SmbusBlock, 32),
    (Method::SmbusByte, 1),
];

/// What writes have shown of a write cycle. Each outweighs those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cycle {
    NoWrite,
    /// None was seen, but the bus was too slow to rule one out.
    Unseen,
    Absent,
    Seen,
}

/// A chip on a bus. Unless another [`Chip`] is named, it is a 24C02; a 24C01 and the first 256
/// bytes of a 24C04 to 24C16 can serve as one.
pub struct Eeprom<'a> {
    pub(super) port: Timed<'a>,
    /// What the chip held when the write began, with all that has been sent to it since.
    pub(super) expected: Vec<u8>,
    pub(super) protect: Option<Protect<'a>>,
    pub(super) chip: Chip,
    /// The first of the chip's addresses.
    pub(super) address: u8,
    /// In place of the chip's own.
    pub(super) page_size: Option<usize>,
    /// When the write cycle that may still be running began.
    pub(super) busy_since: Option<Duration>,
    /// Failed transfers that no write cycle explains.
    pub(super) hiccups: u32,
    /// The last write stopped with pages still to send.
    pub(crate) left_unsent: bool,
    /// Counts the pages that are sent, retries included, for another thread to show.
    pub(crate) pages_sent: Arc<AtomicUsize>,
    pub(super) cycle: Cycle,
    pub(crate) is_display: bool,
    rung: usize,
    pub(super) hides_nacks: Option<bool>,
}

impl<'a> Eeprom<'a> {
    /// The chip at address 0x50 of any embedded-hal bus.
    pub fn new(i2c: impl I2c + 'a) -> Self {
        Self::over(Box::new(Hal::new(i2c)))
    }

    /// The chip on a Linux or simulated bus, which this process then owns until the handle drops.
    ///
    /// `bus` is a number, `/dev/i2c-N`, an adapter's name, a DRM connector, `usb:ch341`,
    /// `usb:PORT` or `sim:FILE`.
    pub fn open(bus: &str, options: &bus::Options) -> Result<Self, Error> {
        Self::open_as(Chip::default(), bus, options)
    }

    /// Like [`Eeprom::open`], for any kind of chip. A new `sim:FILE` is one of that kind.
    pub fn open_as(chip: Chip, bus: &str, options: &bus::Options) -> Result<Self, Error> {
        Self::on(&Target::find(bus, Path::new(""))?, chip, options)
    }

    pub(super) fn on(target: &Target, chip: Chip, options: &bus::Options) -> Result<Self, Error> {
        chip.check_address(options.address)?;
        let port = target.open(options, chip.size(), chip.addresses())?;
        Ok(Self {
            chip,
            address: options.address,
            is_display: target.is_display(),
            ..Self::over(port)
        })
    }

    pub(crate) fn over(port: Box<dyn Port + 'a>) -> Self {
        Self {
            port: Timed::new(port),
            expected: Vec::new(),
            protect: None,
            chip: Chip::default(),
            address: bus::EDID_ADDRESS,
            page_size: None,
            busy_since: None,
            hiccups: 0,
            left_unsent: false,
            pages_sent: Arc::default(),
            cycle: Cycle::NoWrite,
            is_display: false,
            rung: 0,
            hides_nacks: None,
        }
    }

    /// Names the kind of chip. One that cannot serve as that kind is refused, and keeps its bytes.
    pub fn with_chip(self, chip: Chip) -> Result<Self, Error> {
        chip.check_address(self.address).map(|()| Self { chip, ..self })
    }

    /// Sets the bytes to a write: a power of two from 1 to 128. The default is the chip's page.
    pub fn with_page_size(mut self, bytes: usize) -> Result<Self, Error> {
        self.page_size = Some(check_page_size(bytes)?);
        Ok(self)
    }

    /// Names the pin that drives the chip's write-protect input. It is low only while writing; on
    /// a 24LC21, high.
    #[must_use]
    pub fn with_write_protect(mut self, mut pin: impl OutputPin + 'a) -> Self {
        self.protect = Some(Box::new(move |high| {
            pin.set_state(high.into()).map_err(|error| {
                let message = format!("cannot drive the write-protect pin: {error:?}");
                Error::new(ErrorKind::Gpio, message, "check the pin")
            })
        }));
        self
    }

    /// True if the last [`commit`](crate::flash::commit) wrote, and no write cycle followed. A
    /// display may hold such a write in RAM, and save it later or never: wait, cycle its power, and
    /// [`verify`](crate::flash::verify).
    pub fn write_may_be_volatile(&self) -> bool {
        self.cycle == Cycle::Absent || self.cycle == Cycle::Unseen && self.is_display
    }

    /// Starts a write to a chip that holds `bytes`. True if there has been time to swap it unseen.
    pub(crate) fn begin_on(&mut self, bytes: &[u8]) -> bool {
        (self.cycle, self.expected) = (Cycle::NoWrite, bytes.to_vec());
        self.was_away()
    }

    /// True if, since this was last asked, there has been time to swap the chip between two transfers.
    pub(crate) fn was_away(&mut self) -> bool {
        self.port.take_absence()
    }

    pub(crate) fn chip(&self) -> Chip {
        self.chip
    }

    pub(crate) fn page_size(&self) -> usize {
        self.page_size.unwrap_or(self.chip.page_size)
    }

    pub(crate) fn hiccups(&self) -> u32 {
        self.hiccups
    }

    /// For a chip that has been read as this kind, and found to be one.
    pub(crate) fn rename(&mut self, chip: Chip) {
        self.chip = chip;
    }

    /// Does `work` as if this were another kind of chip.
    pub(crate) fn treated_as<T>(&mut self, chip: Chip, work: impl FnOnce(&mut Self) -> T) -> T {
        let named = std::mem::replace(&mut self.chip, chip);
        let result = work(self);
        self.chip = named;
        result
    }

    /// The kind of transfer in use, and the most bytes to a message.
    pub(super) fn transfer(&self) -> (Method, usize) {
        LADDER[self.rung]
    }

    /// Goes back to the fastest transfers, which a bad contact may have talked the driver out of.
    pub(crate) fn start_afresh(&mut self) {
        self.rung = 0;
    }

    /// Asks once whether a chip is there.
    pub(crate) fn answers(&mut self) -> Result<bool, Error> {
        self.answers_at(self.address)
    }

    /// It reads one byte, since some adapters refuse empty messages.
    pub(super) fn answers_at(&mut self, address: u8) -> Result<bool, Error> {
        loop {
            match self.probe(address) {
                Ok(_) => return Ok(true),
                Err(Fault::Unsupported) => self.step_down()?,
                Err(Fault::NoAnswer) if self.port.is_attached() => return Ok(false),
                Err(Fault::NoAnswer) => {
                    let help = "plug it in again";
                    return Err(Error::new(ErrorKind::Adapter, "the adapter has gone", help));
                }
            }
        }
    }

    pub(super) fn probe(&mut self, address: u8) -> Result<u8, Fault> {
        let (method, _) = self.transfer();
        let is_smbus = matches!(method, Method::SmbusBlock | Method::SmbusByte);
        let mut byte = [0xFF];
        self.port.read(method, address, if is_smbus { &[0] } else { &[] }, &mut byte)?;
        Ok(byte[0])
    }

    pub(super) fn step_down(&mut self) -> Result<(), Error> {
        self.rung = (self.rung + 1) % LADDER.len();
        match (self.rung, self.hiccups) {
            (0, 0) => Err(Error::new(
                ErrorKind::Adapter,
                "the adapter supports no transfer that reads an EEPROM",
                "use another adapter",
            )),
            (0, _) => Err(unstable()),
            _ => Ok(()),
        }
    }

    /// Asks until `is_ready` says yes, and tells how often it said no; `None` if patience ran out.
    pub(super) fn poll(
        &mut self,
        mut is_ready: impl FnMut(&mut Self, Duration) -> Result<bool, Error>,
    ) -> Result<Option<u32>, Error> {
        let (start, mut refused) = (self.port.now(), 0);
        loop {
            // Timed before asking: a process that is held up after a no has seen no silence.
            let waited = self.port.now() - start;
            if is_ready(self, waited)? {
                return Ok(Some(refused));
            }
            refused += 1;
            match waited {
                // Counted as well as timed, since a busy computer may spend all the time on one.
                _ if waited > PATIENCE && refused >= 5 => return Ok(None),
                _ if waited > WRITE_CYCLE => self.port.pause(Duration::from_millis(1)),
                _ => {}
            }
        }
    }

    /// Polls until the chip answers, and tells how often it did not.
    pub(super) fn wait_until_ready(&mut self) -> Result<u32, Error> {
        let refused = self.poll(|eeprom, _| eeprom.answers())?.ok_or_else(no_chip)?;
        self.busy_since = None;
        Ok(refused)
    }
}

pub(crate) fn check_page_size(bytes: usize) -> Result<usize, Error> {
    if bytes.is_power_of_two() && bytes <= MAX_PAGE_SIZE {
        return Ok(bytes);
    }
    Err(Error::new(
        ErrorKind::Setting,
        format!("{bytes} is not a page size"),
        "use 1, 2, 4, 8, 16, 32, 64 or 128",
    ))
}

pub(super) const CHECK_THE_PANEL: &str =
    "check that a panel is plugged in and that its EDID chip has 3.3 V, ground, clock and data";

pub(super) fn no_chip() -> Error {
    Error::new(ErrorKind::NoChip, "no panel: no chip answers", CHECK_THE_PANEL)
}

pub(crate) fn unstable() -> Error {
    let help = "check the contacts, the cable's length and the pull-up resistors, and that --chip \
                names the chip by its marking";
    Error::new(ErrorKind::Unstable, "the chip answers, but does not read the same twice", help)
}
