//! True reads, and telling whether the chip is of the kind that was named. Nothing here changes it.
//!
//! I2C has no error check, so one read proves nothing. Nor do two alike: a chip with two-byte
//! offsets that is given half of one can answer steadily with the wrong bytes.

use std::collections::BTreeSet;

use super::chip::{BANK_LEN, Chip, MAX_ONE_BYTE_SIZE};
use super::handle::{CHECK_THE_PANEL, Eeprom, REFUSALS, unstable};
use super::unsteady::{behind_the_edid, behind_the_first_block, comes_round, nearly_agreed};
use crate::bus::{Error, ErrorKind, Method};

/// Where each read in turn starts. Only a chip that follows one-byte offsets gives the same bytes
/// from two starts.
const STARTS: [usize; 5] = [0, 7, 3, 13, 5];
const SURVEYS: usize = 3;
/// How many bytes show where a chip's counter went at the end of a bank.
const SEAM: usize = 16;

/// The whole chip, as two reads agree on it.
#[derive(Clone, Debug)]
pub(crate) struct Capture {
    pub bytes: Vec<u8>,
    /// False if another kind of chip, or an empty socket, could have given the same bytes.
    pub sure: bool,
}

pub(crate) fn repeats_after(bytes: &[u8], period: usize) -> bool {
    bytes.iter().zip(bytes.iter().skip(period)).all(|(a, b)| a == b)
}

/// A chip ignores the address bits that it has no use for, so a smaller one than was named shows
/// the same bytes several times. These are the sizes that such a chip could have.
pub(crate) fn mirrored_sizes(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let sizes = (0..)
        .map(|doublings| Chip::ALL[0].size() << doublings)
        .take_while(|&size| size < bytes.len());
    sizes.filter(|&size| repeats_after(bytes, size))
}

pub(crate) fn is_erased(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0xFF)
}

/// True if the first bank is too varied to have read alike from two starts by chance. Where each
/// byte has a transfer of its own, a two-byte chip shows as a short pattern that repeats.
pub(crate) fn is_distinctive(bytes: &[u8]) -> bool {
    let bank = &bytes[..bytes.len().min(BANK_LEN)];
    bank.iter().skip(16).collect::<BTreeSet<_>>().len() >= 8 && !repeats_after(bank, 64)
}

impl Eeprom<'_> {
    /// Every read, up to the first that agrees with an earlier one; and whether one did.
    fn read_until_agreed(&mut self) -> Result<(Vec<Vec<u8>>, bool), Error> {
        let (mut reads, size) = (Vec::new(), self.chip.size());
        for start in STARTS {
            let start = if self.chip.has_two_byte_offsets() { 0 } else { start };
            let mut bytes = self.read(start..size)?;
            if start > 0 {
                bytes.splice(..0, self.read(0..start)?);
            }
            let agreed = reads.contains(&bytes);
            reads.push(bytes);
            if agreed {
                return Ok((reads, true));
            }
        }
        Ok((reads, false))
    }

    /// The whole chip, if two reads agree on it.
    pub(crate) fn agreed(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let (mut reads, agreed) = self.read_until_agreed()?;
        Ok(reads.pop().filter(|_| agreed))
    }

    /// Reads a chip that is not yet known to be of the named kind.
    pub(crate) fn capture(&mut self) -> Result<Capture, Error> {
        if self.chip.has_two_byte_offsets() {
            return self.capture_two_byte();
        }
        self.check_addresses()?;
        let (mut reads, agreed) = self.read_until_agreed()?;
        let Some(bytes) = reads.pop_if(|_| agreed) else {
            let known =
                behind_the_edid(&reads, self.chip).or_else(|| self.shows_two_byte_offsets());
            let known = known.or_else(|| behind_the_first_block(&reads, self.chip));
            return Err(known.unwrap_or_else(unstable));
        };
        let capture = Capture { sure: is_distinctive(&bytes), bytes };
        // Only a chip that showed nothing but blank bytes can leave the question to its first write.
        if !repeats_after(&capture.bytes, 1) || reads.iter().any(|read| is_distinctive(read)) {
            self.confirm(&capture)?;
        }
        self.check_seams(&capture.bytes)?;
        Ok(capture)
    }

    /// A capture as another kind of chip, if that can be at this address.
    pub(crate) fn capture_as(&mut self, chip: Chip) -> Result<Capture, Error> {
        chip.check_address(self.address)?;
        self.treated_as(chip, Self::capture)
    }

    /// No two-byte offset is sent while the chip may be one that would take it for a write.
    fn capture_two_byte(&mut self) -> Result<Capture, Error> {
        let (mut banks, agreed) = self.treated_as(Chip::default(), Self::read_until_agreed)?;
        if let Some(bank) = banks.pop_if(|_| agreed) {
            let run = if is_distinctive(&bank) { Some(bank.clone()) } else { self.survey()? };
            match run.filter(|run| run.starts_with(&bank)) {
                Some(run) if repeats_after(&run, 1) => {
                    return Ok(Capture { bytes: vec![run[0]; self.chip.size()], sure: false });
                }
                Some(_) => return Err(self.has_one_byte_offsets()),
                None => {}
            }
        } else if let Some(bank) = nearly_agreed(&banks) {
            if is_distinctive(bank) {
                return Err(self.has_one_byte_offsets());
            }
            // This fails on a one-byte chip with an unsteady byte.
            self.survey()?;
        }
        let (mut reads, agreed) = self.read_until_agreed()?;
        let Some(bytes) = reads.pop_if(|_| agreed) else {
            return Err(behind_the_edid(&reads, self.chip).unwrap_or_else(unstable));
        };
        // A one-byte chip's counter comes round within its size.
        Ok(Capture { sure: !repeats_after(&bytes, MAX_ONE_BYTE_SIZE), bytes })
    }

    /// Makes sure, by reading alone, that a chip which showed little is not hiding more.
    pub(crate) fn confirm(&mut self, capture: &Capture) -> Result<(), Error> {
        if capture.sure {
            return Ok(());
        }
        if !self.chip.has_two_byte_offsets() {
            let bank = &capture.bytes[..capture.bytes.len().min(BANK_LEN)];
            if !self.survey_with(comes_round)?.is_some_and(|run| run.starts_with(bank)) {
                return Err(self.has_two_byte_offsets());
            }
        }
        if is_erased(&capture.bytes) && self.hides_nacks() {
            let message = "no panel, or a blank chip: this adapter does not report whether a chip \
                           answers, and every byte reads 0xFF";
            return Err(Error::new(ErrorKind::NoChip, message, CHECK_THE_PANEL));
        }
        Ok(())
    }

    /// Lets the counter run twice through as much as the largest chip holds, which shows every
    /// byte whatever the chip makes of an offset. `None` if that is more than a one-byte chip has.
    fn survey(&mut self) -> Result<Option<Vec<u8>>, Error> {
        self.survey_with(repeats_after)
    }

    fn survey_with(&mut self, repeats: fn(&[u8], usize) -> bool) -> Result<Option<Vec<u8>>, Error> {
        let largest = Chip::ALL.iter().map(|chip| chip.size()).max().unwrap_or_default();
        for left in (0..SURVEYS).rev() {
            let bytes = self.run_on(self.address, &[0], 2 * largest)?;
            if repeats_after(&bytes, MAX_ONE_BYTE_SIZE)
                || !repeats_after(&bytes, largest) && repeats(&bytes, MAX_ONE_BYTE_SIZE)
            {
                return Ok(Some(bytes));
            }
            // A few unsteady bytes cannot hide that many others do not come round.
            let misses =
                |period| bytes.iter().zip(&bytes[period..]).filter(|(a, b)| a != b).count();
            let is_near = left == 0 && misses(largest) * 16 < misses(MAX_ONE_BYTE_SIZE);
            if is_near || repeats_after(&bytes, largest) {
                return Ok(None);
            }
        }
        Err(unstable())
    }

    /// The error for a chip that was named a one-byte one, if reading proves that it is not.
    pub(crate) fn shows_two_byte_offsets(&mut self) -> Option<Error> {
        let is_proven = !self.chip.has_two_byte_offsets() && matches!(self.survey(), Ok(None));
        is_proven.then(|| self.has_two_byte_offsets())
    }

    fn has_two_byte_offsets(&self) -> Error {
        Error::new(
            ErrorKind::WrongChip,
            format!("this is no {}: the chip takes two-byte addresses", self.chip),
            "give --chip 24c32 or --chip 24c64, as marked on the chip",
        )
    }

    fn is_smaller(&self, size: usize) -> Error {
        let fitting = Chip::holding(size).unwrap_or_default();
        Error::new(
            ErrorKind::WrongChip,
            format!("this is no {}: the chip ends after {size} bytes", self.chip),
            format!("give --chip {fitting}; what a display keeps past 256 bytes cannot be written"),
        )
    }

    /// A chip with several banks has to answer at the address of each.
    fn check_addresses(&mut self) -> Result<(), Error> {
        for bank in 1..self.chip.addresses() {
            let mut refusals = 0;
            while !self.answers_at(self.address + bank)? {
                self.wait_until_ready()?;
                refusals += 1;
                if refusals == REFUSALS {
                    return Err(self.is_smaller(usize::from(bank) * BANK_LEN));
                }
            }
        }
        Ok(())
    }

    /// If the counter goes back to 0 at the end of a bank, the next address is another chip's.
    fn check_seams(&mut self, bytes: &[u8]) -> Result<(), Error> {
        for end in (BANK_LEN..bytes.len()).step_by(BANK_LEN) {
            let (address, offset) = self.locate(end - 1);
            let mut wraps = bytes[..SEAM] != bytes[end..][..SEAM];
            for _ in 0..2 {
                wraps = wraps && self.run_on(address, &offset, 1 + SEAM)?[1..] == bytes[..SEAM];
            }
            if wraps {
                return Err(self.is_smaller(end));
            }
        }
        Ok(())
    }

    /// An adapter with nothing but SMBus byte transfers cannot send two offset bytes and data.
    pub(crate) fn check_writable(&self) -> Result<(), Error> {
        if self.chip.has_two_byte_offsets() && self.transfer().0 == Method::SmbusByte {
            let message = format!("this adapter can read a {}, but cannot write one", self.chip);
            return Err(Error::new(
                ErrorKind::Adapter,
                message,
                "use an adapter that does plain I2C",
            ));
        }
        Ok(())
    }
}
