//! Noticing that this process was away from the bus, as when it is stopped or the computer sleeps.

use std::time::{Duration, Instant, SystemTime};

use crate::bus::{Fault, Method, Port};

/// Nobody changes a panel in less time than this.
pub(crate) const QUICKEST_SWAP: Duration = Duration::from_millis(1500);

/// A port, and whether there has been time for a swap between the ends of two of its transfers.
pub(super) struct Timed<'a> {
    port: Box<dyn Port + 'a>,
    /// The first clock may stand still in a sleep, and the second may be set back.
    last: (Instant, SystemTime),
    was_away: bool,
}

impl<'a> Timed<'a> {
    pub fn new(port: Box<dyn Port + 'a>) -> Self {
        Self { port, last: (Instant::now(), SystemTime::now()), was_away: false }
    }

    /// Passes on the `result` of a transfer that has just ended.
    fn noted<T>(&mut self, result: T) -> T {
        let gap = self.last.0.elapsed().max(self.last.1.elapsed().unwrap_or_default());
        self.was_away |= gap > QUICKEST_SWAP;
        self.last = (Instant::now(), SystemTime::now());
        result
    }

    /// True if there has been such a gap since this was last asked.
    pub fn take_absence(&mut self) -> bool {
        self.noted(());
        std::mem::take(&mut self.was_away)
    }
}

impl Port for Timed<'_> {
    fn read(
        &mut self,
        method: Method,
        address: u8,
        offset: &[u8],
        buffer: &mut [u8],
    ) -> Result<(), Fault> {
        let result = self.port.read(method, address, offset, buffer);
        self.noted(result)
    }

    fn write(&mut self, method: Method, address: u8, message: &[u8]) -> Result<(), Fault> {
        let result = self.port.write(method, address, message);
        self.noted(result)
    }

    fn read_segment(&mut self, segment: u8, offset: u8, buffer: &mut [u8]) -> Result<(), Fault> {
        let result = self.port.read_segment(segment, offset, buffer);
        self.noted(result)
    }

    fn is_attached(&self) -> bool {
        self.port.is_attached()
    }

    fn now(&self) -> Duration {
        self.port.now()
    }

    fn pause(&mut self, time: Duration) {
        self.port.pause(time);
    }
}
