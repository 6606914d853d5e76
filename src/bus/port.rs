//! Single transfers to one chip, which every kind of bus provides.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::error::Error;

/// Drives the chip's pin 7: `true` is high.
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

/// The address of a display's E-DDC segment pointer.
pub(super) const SEGMENT_POINTER: u8 = 0x30;

pub(crate) trait Port {
    /// Sends `offset`, then reads. With no offset, it reads on from where the chip last was.
    fn read(
        &mut self,
        method: Method,
        address: u8,
        offset: &[u8],
        buffer: &mut [u8],
    ) -> Result<(), Fault>;

    /// Sends an offset with its data behind it. Adapters do not merge two adjacent writes.
    fn write(&mut self, method: Method, address: u8, message: &[u8]) -> Result<(), Fault>;

    /// Sets a display's segment pointer and the offset, and reads, all in one transaction. This is
    /// the only way to that address, so no data can follow it.
    fn read_segment(&mut self, _segment: u8, _offset: u8, _buffer: &mut [u8]) -> Result<(), Fault> {
        Err(Fault::Unsupported)
    }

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
