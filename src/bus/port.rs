//! Single transfers to one chip, which every kind of bus provides.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::error::Error;

/// Drives the pin: `true` protects the chip.
pub(crate) type Protect<'a> = Box<dyn FnMut(bool) -> Result<(), Error> + 'a>;

/// The kinds of transfer, of which an adapter may offer only some.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// The offset and the read in one transaction, with a repeated start.
    Combined,
    /// The offset and the read as two transactions.
    Separate,
    SmbusBlock,
    SmbusByte,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The adapter cannot do this transfer, and never will.
    Unsupported,
    /// Adapters report a missing acknowledge with four different errnos, among them those of a
    /// timeout and a bus error. So every failure counts as one, and trying again tells more.
    NoAnswer,
}

pub(crate) trait Port {
    fn read(&mut self, method: Method, offset: u8, buffer: &mut [u8]) -> Result<(), Fault>;

    /// Sends the offset and the data as one message.
    fn write(&mut self, method: Method, offset: u8, data: &[u8]) -> Result<(), Fault>;

    /// Asks whether the chip answers, by reading one byte: some adapters refuse empty messages.
    fn probe(&mut self, method: Method) -> Result<(), Fault>;

    /// False once the adapter itself has been unplugged.
    fn is_attached(&self) -> bool {
        true
    }

    /// A clock that a simulation can run at its own speed.
    fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    fn pause(&mut self, time: Duration) {
        std::thread::sleep(time);
    }
}

/// An offset with its data behind it. Adapters do not merge two adjacent writes.
pub(super) fn message(offset: u8, data: &[u8]) -> Vec<u8> {
    [&[offset], data].concat()
}
