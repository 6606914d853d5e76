//! The 24Cxx driver: pages, acknowledge polling and retries, over any bus.
//!
//! An [`Eeprom`] is only a handle. Reading and writing go through [`flash`](crate::flash),
//! so that no write can skip the guards, the backup or the read-back.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use embedded_hal::i2c::I2c;

use crate::bus::{self, Error, ErrorKind, Fault, Hal, Method, Port, Protect, Target};

/// All that a one-byte offset reaches.
pub(crate) const CAPACITY: usize = 256;
/// Parts have pages of 8 or 16 bytes; aligned writes of 8 suit both.
pub(crate) const DEFAULT_PAGE_SIZE: usize = 8;
/// The slowest parts specify 10 ms. Until then the chip is polled without a pause.
const WRITE_CYCLE: Duration = Duration::from_millis(12);
/// How long a chip may stay silent: far past any write cycle, and too short to swap panels.
const PATIENCE: Duration = Duration::from_millis(200);
/// How often a transfer may fail although the chip answers a probe.
const REFUSALS: u32 = 4;

/// Ways to talk to a chip, fastest first, with the longest message of each. Adapters do not
/// declare their limits, so the driver steps down until one works.
const LADDER: [(Method, usize); 8] = [
    (Method::Combined, CAPACITY),
    (Method::Combined, 32),
    (Method::Separate, CAPACITY),
    (Method::Separate, 32),
    (Method::Combined, 8),
    (Method::Separate, 8),
    (Method::SmbusBlock, 32),
    (Method::SmbusByte, 1),
];

/// Why a write did not go out.
#[derive(Debug)]
pub(crate) enum WriteError {
    /// The chip answers, but not to data.
    Rejected,
    Bus(Error),
}

impl From<Error> for WriteError {
    fn from(error: Error) -> Self {
        Self::Bus(error)
    }
}

/// How a fixture reaches its chip.
#[cfg(feature = "cli")]
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub options: bus::Options,
    pub page_size: usize,
    pub wp_gpio: Option<bus::gpio::Line>,
}

#[cfg(feature = "cli")]
impl Setup {
    /// Leaves the write-protect line alone, as reading may.
    pub fn open(&self, target: &Target) -> Result<Eeprom<'static>, Error> {
        Eeprom::over(target.open(&self.options)?).with_page_size(self.page_size)
    }

    /// Takes the write-protect line, if there is one.
    pub fn arm(&self, chip: &mut Eeprom<'_>) -> Result<(), Error> {
        chip.protect = self.wp_gpio.as_ref().map(bus::gpio::Line::take).transpose()?;
        Ok(())
    }
}

/// A 24C01 or 24C02, or the first 256 bytes of a 24C04 to 24C16.
pub struct Eeprom<'a> {
    port: Box<dyn Port + 'a>,
    protect: Option<Protect<'a>>,
    page_size: usize,
    rung: usize,
    /// When the write cycle that may still be running began.
    busy_since: Option<Duration>,
    /// Failed transfers that no write cycle explains.
    hiccups: u32,
}

impl<'a> Eeprom<'a> {
    /// The chip at address 0x50 of any embedded-hal bus.
    pub fn new(i2c: impl I2c + 'a) -> Self {
        Self::over(Box::new(Hal::new(i2c, bus::EDID_ADDRESS)))
    }

    /// The chip on a Linux or simulated bus, which this process then owns until the handle drops.
    ///
    /// `bus` is a number, `/dev/i2c-N`, an adapter's name, a DRM connector or `sim:FILE`.
    pub fn open(bus: &str, options: &bus::Options) -> Result<Self, Error> {
        Target::find(bus, Path::new(""))?.open(options).map(Self::over)
    }

    pub(crate) fn over(port: Box<dyn Port + 'a>) -> Self {
        Self {
            port,
            protect: None,
            page_size: DEFAULT_PAGE_SIZE,
            rung: 0,
            busy_since: None,
            hiccups: 0,
        }
    }

    /// Sets the bytes to a write, 8 by default: a power of two from 1 to 128.
    pub fn with_page_size(mut self, bytes: usize) -> Result<Self, Error> {
        self.page_size = check_page_size(bytes)?;
        Ok(self)
    }

    /// Names the pin that drives the chip's write-protect input. It is low only while writing.
    #[must_use]
    pub fn with_write_protect(self, mut pin: impl OutputPin + 'a) -> Self {
        self.with_protect(Box::new(move |protect| {
            pin.set_state(protect.into()).map_err(|error| {
                Error::new(
                    ErrorKind::Gpio,
                    format!("cannot drive the write-protect pin: {error:?}"),
                    "check the pin",
                )
            })
        }))
    }

    pub(crate) fn with_protect(mut self, protect: Protect<'a>) -> Self {
        self.protect = Some(protect);
        self
    }

    pub(crate) fn page_size(&self) -> usize {
        self.page_size
    }

    pub(crate) fn hiccups(&self) -> u32 {
        self.hiccups
    }

    /// Goes back to the fastest transfers, which a bad contact may have talked the driver out of.
    #[cfg(feature = "cli")]
    pub(crate) fn start_afresh(&mut self) {
        self.rung = 0;
    }

    /// Asks once whether a chip is there.
    pub(crate) fn answers(&mut self) -> Result<bool, Error> {
        loop {
            match self.port.probe(LADDER[self.rung].0) {
                Ok(()) => return Ok(true),
                Err(Fault::Unsupported) => self.step_down()?,
                Err(Fault::NoAnswer) if self.port.is_attached() => return Ok(false),
                Err(Fault::NoAnswer) => {
                    return Err(Error::new(
                        ErrorKind::Adapter,
                        "the adapter has gone",
                        "plug it in again",
                    ));
                }
            }
        }
    }

    fn step_down(&mut self) -> Result<(), Error> {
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

    /// Polls until the chip answers.
    fn wait_until_ready(&mut self) -> Result<(), Error> {
        let start = self.port.now();
        // Counted as well as timed, since a busy computer may spend all the time on one probe.
        for probes in 1.. {
            if self.answers()? {
                break;
            }
            match self.port.now() - start {
                waited if waited > PATIENCE && probes >= 5 => {
                    let help = "check that a panel is plugged in and that its EDID chip has 3.3 \
                                V, ground, clock and data";
                    return Err(Error::new(ErrorKind::NoChip, "no panel: no chip answers", help));
                }
                waited if waited > WRITE_CYCLE => self.port.pause(Duration::from_millis(1)),
                _ => {}
            }
        }
        self.busy_since = None;
        Ok(())
    }

    /// One read of `range`, which nothing has vouched for.
    pub(crate) fn read(&mut self, range: Range<usize>) -> Result<Vec<u8>, Error> {
        // A Raspberry Pi may go on to read after the offset was refused, so never poll with a read.
        if self.busy_since.is_some() {
            self.wait_until_ready()?;
        }
        let mut bytes = vec![0; range.len()];
        let (mut done, mut refusals) = (0, 0);
        while done < bytes.len() {
            let (method, limit) = LADDER[self.rung];
            let end = bytes.len().min(done + limit);
            match self.port.read(method, (range.start + done) as u8, &mut bytes[done..end]) {
                Ok(()) => (done, refusals) = (end, 0),
                Err(Fault::Unsupported) => self.step_down()?,
                Err(Fault::NoAnswer) => {
                    self.hiccups += 1;
                    self.wait_until_ready()?;
                    refusals += 1;
                    // Some bridges report a message that is too long as a plain failure.
                    if refusals % REFUSALS == 0 {
                        self.step_down()?;
                    }
                }
            }
        }
        Ok(bytes)
    }

    /// Writes the pages in which `new` differs from `old`, in rising order, unlocking the chip
    /// for just that long. Only a read-back can tell whether the chip took them.
    pub(crate) fn write_changes(
        &mut self,
        old: &[u8],
        new: &[u8],
        page_size: usize,
    ) -> Result<(), WriteError> {
        let written = self.set_protect(false).map_err(WriteError::Bus).and_then(|()| {
            changed_pages(old, new, page_size)
                .try_for_each(|page| self.write_page(old, new, page))?;
            Ok(self.wait_until_ready()?)
        });
        let relocked = self.set_protect(true);
        written.and(relocked.map_err(WriteError::Bus))
    }

    fn set_protect(&mut self, protect: bool) -> Result<(), Error> {
        self.protect.as_mut().map_or(Ok(()), |pin| pin(protect))
    }

    fn write_page(&mut self, old: &[u8], new: &[u8], page: Range<usize>) -> Result<(), WriteError> {
        let (mut at, mut refusals) = (page.start, 0);
        while at < page.end {
            let (method, limit) = LADDER[self.rung];
            // The offset takes one byte of the message, and pieces must stay aligned.
            let piece = at..page.end.min(at + limit.div_ceil(2));
            if old[piece.clone()] == new[piece.clone()] {
                at = piece.end;
                continue;
            }
            // The write is its own poll: the first one that the chip accepts has lost no time.
            match self.port.write(method, at as u8, &new[piece.clone()]) {
                Ok(()) => (at, refusals, self.busy_since) = (piece.end, 0, Some(self.port.now())),
                Err(Fault::Unsupported) => self.step_down()?,
                Err(Fault::NoAnswer)
                    if self
                        .busy_since
                        .is_some_and(|since| self.port.now() - since < WRITE_CYCLE) => {}
                Err(Fault::NoAnswer) => {
                    self.hiccups += 1;
                    self.wait_until_ready()?;
                    refusals += 1;
                    if refusals == REFUSALS {
                        return Err(WriteError::Rejected);
                    }
                }
            }
        }
        Ok(())
    }
}

pub(crate) fn check_page_size(bytes: usize) -> Result<usize, Error> {
    if bytes.is_power_of_two() && bytes <= CAPACITY / 2 {
        return Ok(bytes);
    }
    Err(Error::new(
        ErrorKind::Setting,
        format!("{bytes} is not a page size"),
        "use 1, 2, 4, 8, 16, 32, 64 or 128",
    ))
}

/// The aligned pages of `new` that differ from `old`, which is at least as long.
pub(crate) fn changed_pages(
    old: &[u8],
    new: &[u8],
    page_size: usize,
) -> impl Iterator<Item = Range<usize>> {
    let pages =
        (0..new.len()).step_by(page_size).map(move |start| start..new.len().min(start + page_size));
    pages.filter(|page| old[page.clone()] != new[page.clone()])
}

pub(crate) fn unstable() -> Error {
    let help = "check the contacts, the cable's length and the pull-up resistors; chips with \
                two-byte addresses (24C32 and up) are not supported";
    Error::new(ErrorKind::Unstable, "the chip answers, but does not read the same twice", help)
}
