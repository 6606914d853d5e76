//! Single reads, which nothing has vouched for.

use std::ops::Range;

use super::chip::{BANK_LEN, Chip};
use super::handle::{Eeprom, REFUSALS};
use crate::bus::{EDID_ADDRESS, Error, ErrorKind, Fault, Method, Port};

/// The message lengths to try behind the segment pointer, which only a combined transfer reaches.
const SEGMENT_PIECES: [usize; 3] = [128, 32, 8];
/// A read no longer than this is a poll or a glance, on which no backup or verdict rests.
const GLANCE: usize = 16;

impl Eeprom<'_> {
    /// The bus address and the offset bytes of the chip's byte `at`.
    pub(super) fn locate(&self, at: usize) -> (u8, Vec<u8>) {
        let [bank, offset] = (at as u16).to_be_bytes();
        if self.chip.has_two_byte_offsets() {
            (self.address, vec![bank, offset])
        } else {
            (self.address + bank, vec![offset])
        }
    }

    /// One read of `range`. One that starts at 0 is harmless even to a chip of another kind.
    pub(crate) fn read(&mut self, range: Range<usize>) -> Result<Vec<u8>, Error> {
        // A Raspberry Pi may go on to read after the offset was refused, so never poll with a read.
        if self.busy_since.is_some() {
            self.wait_until_ready()?;
        }
        if self.chip.has_two_byte_offsets() && range.start == 0 {
            return self.read_from_harmless_offset(range.end);
        }
        let mut bytes = vec![0; range.len()];
        let (mut done, mut refusals) = (0, 0);
        while done < bytes.len() {
            let ((method, limit), at) = (self.transfer(), range.start + done);
            let end = bytes.len().min(done + limit.min(BANK_LEN - at % BANK_LEN));
            let (address, offset) = self.locate(at);
            match self.port.read(method, address, &offset, &mut bytes[done..end]) {
                Ok(()) => (done, refusals) = (end, 0),
                Err(fault) => self.recover(fault, &mut refusals)?,
            }
        }
        if bytes.len() > GLANCE {
            self.check_data_line(&bytes)?;
        }
        Ok(bytes)
    }

    /// Gets ready to try a failed read again.
    fn recover(&mut self, fault: Fault, refusals: &mut u32) -> Result<(), Error> {
        if fault == Fault::NoAnswer {
            self.hiccups += 1;
            self.wait_until_ready()?;
            *refusals += 1;
        }
        // Some bridges report a message that is too long as a plain failure.
        if fault == Fault::Unsupported || refusals.is_multiple_of(REFUSALS) {
            self.step_down()?;
        }
        Ok(())
    }

    /// Sends one offset, and reads `len` bytes as the chip's own counter gives them.
    pub(super) fn run_on(
        &mut self,
        address: u8,
        offset: &[u8],
        len: usize,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; len];
        let (mut done, mut refusals, mut offset_refusals) = (0, 0, 0);
        while done < len {
            let (method, limit) = self.transfer();
            let (end, sent) = (len.min(done + limit), if done == 0 { offset } else { &[] });
            match self.port.read(method, address, sent, &mut bytes[done..end]) {
                Ok(()) => done = end,
                Err(fault) => {
                    offset_refusals += u32::from(fault == Fault::NoAnswer && sent.len() == 2);
                    // It answers, but takes the second byte for data.
                    if offset_refusals == REFUSALS {
                        self.wait_until_ready()?;
                        return Err(self.has_one_byte_offsets());
                    }
                    self.recover(fault, &mut refusals)?;
                    // Polling has moved the counter.
                    done = 0;
                }
            }
        }
        self.check_data_line(&bytes)?;
        Ok(bytes)
    }

    /// Wherever a STOP follows it, a two-byte offset is a one-byte write to a 24C02. So the only
    /// one sent here is 0xFF and the byte that a 24C02 would hold there. On a two-byte chip that is
    /// in the last bank, and the counter runs on to 0 from it.
    fn read_from_harmless_offset(&mut self, len: usize) -> Result<Vec<u8>, Error> {
        let mut seen = Vec::new();
        let held = loop {
            let last = BANK_LEN - 1..BANK_LEN;
            let byte = self.treated_as(Chip::default(), |eeprom| eeprom.read(last))?[0];
            self.check_data_line(&[byte])?;
            seen.push(byte);
            // A byte that comes back three times is no glitch; none in five, and it is no 24C02.
            if seen.iter().filter(|&&other| other == byte).count() == 3 || seen.len() == 5 {
                break byte;
            }
        };
        let skipped = BANK_LEN - usize::from(held);
        Ok(self.run_on(self.address, &[0xFF, held], skipped + len)?.split_off(skipped))
    }

    pub(super) fn has_one_byte_offsets(&self) -> Error {
        Error::new(
            ErrorKind::WrongChip,
            format!("this is no {}: the chip takes one-byte addresses", self.chip),
            "leave --chip out for a 24C02, or give the 24c01 to 24c16 that is marked on it",
        )
    }

    /// One read of a display's bytes past 255, through the E-DDC segment pointer.
    pub(crate) fn read_segments(
        &mut self,
        range: Range<usize>,
    ) -> Result<Result<Vec<u8>, Fault>, Error> {
        if self.address != EDID_ADDRESS {
            return Ok(Err(Fault::NoAnswer));
        } else if self.transfer().0 != Method::Combined {
            return Ok(Err(Fault::Unsupported));
        }
        let mut bytes = vec![0; range.len()];
        let (mut done, mut refusals, mut pieces) = (0, 0, &SEGMENT_PIECES[..]);
        while done < bytes.len() {
            let [piece, shorter @ ..] = pieces else { return Ok(Err(Fault::Unsupported)) };
            let [segment, offset] = ((range.start + done) as u16).to_be_bytes();
            let end = bytes.len().min(done + piece);
            match self.port.read_segment(segment, offset, &mut bytes[done..end]) {
                Ok(()) => (done, refusals) = (end, 0),
                Err(Fault::Unsupported) => pieces = shorter,
                Err(Fault::NoAnswer) if refusals + 1 == REFUSALS => {
                    return Ok(Err(Fault::NoAnswer));
                }
                Err(Fault::NoAnswer) => refusals += self.wait_until_ready().map(|_| 1)?,
            }
        }
        self.check_data_line(&bytes)?;
        Ok(Ok(bytes))
    }
}
