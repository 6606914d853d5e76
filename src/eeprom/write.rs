//! Writing pages, and waiting for each write cycle. Only `flash` calls this.

use std::ops::Range;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::chip::BANK_LEN;
use super::handle::{Cycle, Eeprom, PATIENCE, REFUSALS, WRITE_CYCLE, no_chip};
use super::identify::{is_erased, mirrored_sizes, repeats_after};
use crate::bus::{Error, Fault, Port};

/// No EEPROM has ended its write cycle so soon.
const TOO_SOON: Duration = Duration::from_millis(1);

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

/// How the end of a write cycle is found. Where NACKs are hidden, a page sent too early vanishes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pace {
    /// By reading, until the adapter is seen to report a busy chip; then as `Acknowledged`.
    Learning,
    /// Each write is its own poll: the first one that the chip accepts has lost no time.
    Acknowledged,
    /// By reading, whatever the adapter reports.
    Careful,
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

impl Eeprom<'_> {
    /// Writes what `new` changes in `old`, the whole chip, in rising order, unlocking the chip for
    /// just that long. Only a read-back can tell whether the chip took it.
    pub(crate) fn write_changes(
        &mut self,
        old: &[u8],
        new: &[u8],
        page_size: usize,
        pace: &mut Pace,
    ) -> Result<(), WriteError> {
        self.left_unsent = changed_pages(old, new, page_size).nth(1).is_some();
        let written = self.set_locked(false).map_err(WriteError::Bus).and_then(|()| {
            let mut held = old.to_vec();
            // What lies past this may be the same bytes again, and change with them.
            let own =
                mirrored_sizes(old).find(|&size| repeats_after(new, size)).unwrap_or(old.len());
            for page in changed_pages(old, new, page_size) {
                while let Some(piece) = self.next_piece(&held, new, &page) {
                    if self.write_piece(piece.start, &new[piece.clone()])? {
                        held[piece.clone()].copy_from_slice(&new[piece]);
                        // A piece whose transfer fails may have arrived all the same.
                        self.left_unsent = changed_pages(&held, new, page_size).nth(1).is_some();
                        self.await_cycle(old, &held[..own], pace)?;
                    }
                }
                self.pages_sent.fetch_add(1, Ordering::Relaxed);
            }
            if self.busy_since.is_some() {
                self.wait_until_ready()?;
            }
            Ok(())
        });
        let relocked = self.set_locked(true);
        written.and(relocked.map_err(WriteError::Bus))
    }

    fn set_locked(&mut self, locked: bool) -> Result<(), Error> {
        let high = locked != self.chip.writes_when_high;
        self.protect.as_mut().map_or(Ok(()), |pin| pin(high))
    }

    /// The next bytes of `page` to send: from one that differs to one that differs.
    fn next_piece(&self, held: &[u8], new: &[u8], page: &Range<usize>) -> Option<Range<usize>> {
        let differs = |&at: &usize| held[at] != new[at];
        let start = page.clone().find(differs)?;
        // The offset takes room in the message too, and pieces must stay aligned.
        let most = self.transfer().1.div_ceil(2);
        let last = (start..page.end.min((start / most + 1) * most)).rfind(differs)?;
        Some(start..last + 1)
    }

    /// Returns false if the adapter wants another kind of transfer, which may be shorter.
    fn write_piece(&mut self, at: usize, data: &[u8]) -> Result<bool, WriteError> {
        let (address, offset) = self.locate(at);
        let (message, mut refusals) = ([&offset, data].concat(), 0);
        while refusals < REFUSALS {
            self.recognise()?;
            let in_cycle =
                self.busy_since.is_some_and(|since| self.port.now() - since < WRITE_CYCLE);
            match self.port.write(self.transfer().0, address, &message) {
                Ok(()) => {
                    self.expected.iter_mut().skip(at).zip(data).for_each(|(old, new)| *old = *new);
                    self.busy_since = Some(self.port.now());
                    self.cycle = self.cycle.max(Cycle::Unseen);
                    return Ok(true);
                }
                Err(Fault::Unsupported) => return Ok(self.step_down().map(|()| false)?),
                Err(Fault::NoAnswer) if in_cycle => {}
                Err(Fault::NoAnswer) => {
                    self.hiccups += 1;
                    self.wait_until_ready()?;
                    refusals += 1;
                }
            }
        }
        Err(WriteError::Rejected)
    }

    /// After an absence, nothing more is written unless the chip holds just what it should by now.
    fn recognise(&mut self) -> Result<(), Error> {
        while self.was_away() {
            let found = self.capture().map_err(|_| no_chip())?.bytes;
            // A chip that is smaller than its name shows what was sent more than once.
            let own = mirrored_sizes(&found).next().filter(|_| !repeats_after(&found, 1));
            if !self.expected.starts_with(&found[..own.unwrap_or(found.len())]) {
                return Err(no_chip());
            }
        }
        Ok(())
    }

    /// `held` is what the chip should hold once the cycle has ended.
    fn await_cycle(&mut self, old: &[u8], held: &[u8], pace: &mut Pace) -> Result<(), Error> {
        if *pace == Pace::Acknowledged {
            return Ok(());
        }
        let written_at = self.port.now();
        if self.wait_until_ready()? > 0 {
            self.cycle = Cycle::Seen;
            if *pace == Pace::Learning {
                *pace = Pace::Acknowledged;
                return Ok(());
            }
        }
        // A silent chip reads as 0xFF, so any other byte shows that it is back. One that was there
        // before serves best, since it does not depend on the write having been taken.
        let mut marks = (0..held.len()).filter(|&at| held[at] != 0xFF);
        let Some(mark) = marks.clone().find(|&at| old[at] != 0xFF).or_else(|| marks.next()) else {
            if self.hides_nacks() {
                self.port.pause(PATIENCE);
            }
            return Ok(());
        };
        let is_back = |eeprom: &mut Self, waited| {
            Ok(!is_erased(&eeprom.read(mark..mark + 1)?)
                || waited > WRITE_CYCLE && !eeprom.hides_nacks())
        };
        // On a chip that is too small, or has smaller pages, the write may have landed on the mark.
        let shown = match self.poll(is_back)? {
            None if is_erased(&self.read(0..held.len().min(BANK_LEN))?) => return Err(no_chip()),
            Some(0) if self.port.now() - written_at < TOO_SOON => Cycle::Absent,
            None | Some(0) => Cycle::Unseen,
            Some(_) => Cycle::Seen,
        };
        self.cycle = self.cycle.max(shown);
        Ok(())
    }
}
