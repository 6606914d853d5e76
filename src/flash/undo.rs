//! Putting a backup back, also onto what a failed write has left of the chip.
//!
//! Such a wreck need not look like an EDID, and the backup may have been read under the wrong chip's
//! name. The guards yield to that only where the write itself explains what the chip holds.

use std::time::Instant;

use super::capture;
use super::error::{Error, Refusal};
use super::guard::{self, Allow};
use super::plan::Plan;
use crate::bus::{self, ErrorKind};
use crate::edid::{BLOCK_LEN, Image};
use crate::eeprom::{self, Capture, Chip, Eeprom};

/// The largest page, which a power cut can leave in any state.
pub(crate) const TORN_PAGE: usize = 32;
/// Worn cells.
const STRAY_BYTES: usize = 4;
/// The bytes by which an SPD is known.
const SPD_TYPE_LEN: usize = 3;

/// What was written over some saved bytes, on the bus that they are going back to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Undo {
    /// The images that were sent; none if that is unknown.
    pub tried: Vec<Vec<u8>>,
    /// The chip was not whole afterwards.
    pub is_unfinished: bool,
}

impl Undo {
    /// Like [`plan`](super::plan()), for all that was once read from this display. What lies past
    /// the chip cannot be written, and need not be if it is still there.
    pub fn plan(&self, chip: &mut Eeprom<'_>, saved: &Image, allow: Allow) -> Result<Plan, Error> {
        let (bytes, size) = (saved.as_bytes(), chip.chip().size());
        let head = bytes.get(..size).and_then(Image::from_bytes).filter(|_| saved.is_intact());
        let head = head.unwrap_or_else(|| saved.clone());
        guard::check_image(&head, size, allow)?;
        let is_cut = head != *saved;
        let (before, head) = match chip.capture() {
            Err(error) if error.kind() == ErrorKind::WrongChip && !is_cut => {
                self.as_real_kind(chip, bytes, error)?
            }
            captured => (captured?, head),
        };
        let allow = self.lift(&before.bytes, head.as_bytes(), allow);
        let plan = Plan::new(before, Instant::now(), &head, chip.page_size(), allow)?;
        if is_cut
            && capture::extend(chip, plan.before().to_vec(), bytes.len())?.bytes[size..]
                != bytes[size..]
        {
            return Err(Refusal::TooLarge(bytes.len()).into());
        }
        Ok(plan)
    }

    /// `allow`, and whatever else it takes to put `saved` back on a chip that holds `now`.
    pub fn needs(&self, now: &[u8], saved: &Image, allow: Allow) -> Allow {
        match guard::check_contents(now, saved, self.lift(now, saved.as_bytes(), allow)) {
            Ok(()) => allow,
            Err(Refusal::MemoryModule(_)) => Allow { spd: true, ..allow },
            Err(_) => Allow { foreign_data: true, ..allow },
        }
    }

    /// True if `now` looks like an unfinished write over `saved`, and not like another panel's damage:
    /// its bytes are old, new or erased, but for one garbled page between some old and some new.
    pub fn explains(&self, now: &[u8], saved: &[u8]) -> bool {
        let reach =
            self.tried.iter().map(Vec::len).max().unwrap_or(0).min(now.len()).min(saved.len());
        let is_old = |at: &usize| now[*at] == saved[*at];
        let is_new = |at: &usize| self.tried.iter().any(|image| image.get(*at) == Some(&now[*at]));
        let odd =
            Vec::from_iter((0..reach).filter(|at| !is_old(at) && !is_new(at) && now[*at] != 0xFF));
        let is_mixed = (0..reach).any(|at| is_old(&at) && !is_new(&at))
            && (0..reach).any(|at| is_new(&at) && !is_old(&at));
        self.is_unfinished && odd.iter().all(|at| is_mixed && at / TORN_PAGE == odd[0] / TORN_PAGE)
    }

    fn lift(&self, now: &[u8], saved: &[u8], allow: Allow) -> Allow {
        match self.oddities(now, saved).filter(|_| self.is_unfinished) {
            Some(odd) => {
                let spd = allow.spd || odd.iter().all(|&at| at >= SPD_TYPE_LEN);
                Allow { foreign_data: true, spd, ..allow }
            }
            None => allow,
        }
    }

    /// A blank chip can be read under a larger chip's name, and shows its kind only once it holds
    /// something. This turns `chip` into that kind, and cuts `saved` to it.
    fn as_real_kind(
        &self,
        chip: &mut Eeprom<'_>,
        saved: &[u8],
        wrong: bus::Error,
    ) -> Result<(Capture, Image), bus::Error> {
        let named = chip.chip();
        for &kind in Chip::ALL.iter().rev().filter(|kind| can_pass_for(**kind, named, saved)) {
            let Some(own) = saved.get(..kind.size()).and_then(Image::from_bytes) else { continue };
            match chip.capture_as(kind) {
                Ok(now) if self.oddities(&now.bytes, own.as_bytes()).is_some() => {
                    chip.rename(kind);
                    return Ok((now, own));
                }
                Ok(_) => break,
                Err(error) if error.kind() == ErrorKind::WrongChip => {}
                Err(error) => return Err(error),
            }
        }
        if self.tried.is_empty() || saved.len() != named.size() {
            return Err(wrong);
        }
        let help = format!(
            "this backup was read as a {named}, so it is not of this chip, whichever is named: \
             check the panel. To write its EDID all the same, use `edidforge flash`"
        );
        Err(bus::Error::new(ErrorKind::WrongChip, wrong.to_string(), help))
    }

    /// The few offsets of `now` that nothing explains, if it can be `saved` after these writes.
    fn oddities(&self, now: &[u8], saved: &[u8]) -> Option<Vec<usize>> {
        let reach = self.tried.iter().map(Vec::len).max()?;
        let size = eeprom::mirrored_sizes(now).find(|&size| eeprom::repeats_after(saved, size));
        let size = size.unwrap_or(now.len()).min(saved.len());
        let (changed, beyond): (Vec<usize>, Vec<usize>) =
            (0..size).filter(|&at| now[at] != saved[at]).partition(|&at| at < reach);
        // Bytes that overrun their page land earlier in it, and those that overrun the chip at its
        // start. A rollback sends the saved bytes.
        let is_explained = |at: usize| {
            let mut sent = self.tried.iter().flat_map(|image| image.chunks(size)).chain([saved]);
            let rest_of_block = at..(at + 1).next_multiple_of(BLOCK_LEN);
            now[at] == 0xFF
                || sent.any(|bytes| {
                    bytes.get(rest_of_block.clone()).is_some_and(|near| near.contains(&now[at]))
                })
        };
        let odd: Vec<usize> = changed.iter().copied().filter(|&at| !is_explained(at)).collect();
        let in_page =
            |at: &usize| odd.iter().filter(|&odd| odd / TORN_PAGE == at / TORN_PAGE).count();
        let torn = odd.iter().map(in_page).max().unwrap_or(0);
        let is_few = odd.len() <= STRAY_BYTES
            || odd.len() - torn <= STRAY_BYTES && 2 * odd.len() < changed.len();
        // Where no write reached, only the panel itself may have counted something.
        (is_few && beyond.len() <= STRAY_BYTES).then_some(odd)
    }
}

/// True if a chip of this `kind` can have given `read` under the larger one's name.
fn can_pass_for(kind: Chip, named: Chip, read: &[u8]) -> bool {
    // Banks that are not there repeat the first, or read as erased where NACKs are hidden.
    let ends_in_nothing = eeprom::repeats_after(read, kind.size())
        || read.get(kind.size()..).is_some_and(eeprom::is_erased);
    let is_addressed_alike = kind.has_two_byte_offsets() == named.has_two_byte_offsets();
    kind.size() < named.size()
        && kind.writes_when_high == named.writes_when_high
        && (is_addressed_alike && ends_in_nothing || eeprom::repeats_after(read, 1))
}
