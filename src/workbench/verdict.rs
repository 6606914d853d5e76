//! How a write ended, as the page tells it.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::buses;
use super::trouble::Trouble;
use super::wording::{plain, time_of_day};
use crate::edid::Image;
use crate::flash::{self, ChipState};
use crate::ledger;
use crate::program::{Done, Request, Stop};
use crate::report::donors::describe_panel;
use crate::report::image::mismatch_lines;

const MAX_LISTED: usize = 4;
const WAS_TORN: &str = "The chip looked half-written before this. If it is the panel whose write was cut \
                        short earlier, the history marks its original";
const MAY_BE_VOLATILE: &str = "The write showed no write cycle, so the display may hold it only in RAM. \
                               Wait ten seconds, cycle its power, then use “Read chip” to see that it stayed";

#[derive(Clone, Serialize)]
pub(super) struct Verdict {
    /// That of its preview.
    pub id: u64,
    /// The one in which the chip is as this says.
    pub era: u64,
    time: String,
    bus: String,
    image: String,
    crc32: String,
    /// `None` is a PASS.
    pub failure: Option<Trouble>,
    /// What the chip holds.
    chip: String,
    is_as_before: bool,
    cautions: Vec<String>,
    /// The backup that takes the write back.
    pub undo: Option<String>,
}

/// What the page knows a backup by.
pub(super) fn backup_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// What is written, without the rest of a chip that is restored, so that it has its usual CRC-32.
pub(super) fn edid_of(request: &Request) -> Image {
    let edid = Image::from_memory(request.image.as_bytes()).filter(|_| request.restores());
    edid.unwrap_or_else(|| request.image.clone())
}

impl Verdict {
    /// A FAIL that has left the chip in `state`.
    pub fn failed(id: u64, request: &Request, failure: Trouble, state: ChipState) -> Self {
        Self {
            id,
            era: 0,
            time: time_of_day(),
            bus: buses::title(&request.target),
            image: plain(&describe_panel(request.image.as_bytes())),
            crc32: edid_of(request).fingerprint().to_string(),
            failure: Some(failure),
            chip: format!("The chip is {state}"),
            is_as_before: state.is_as_before(),
            cautions: Vec::new(),
            undo: None,
        }
    }

    pub fn of(
        id: u64,
        request: &Request,
        ended: Result<Done, ledger::Error>,
        state_dir: &Path,
    ) -> Self {
        let Done { concluded: done, may_be_volatile } = match ended {
            Ok(done) => done,
            Err(error) => return Self::failed(id, request, error.into(), ChipState::Unchanged),
        };
        let backup = done.record.attempt.backup.as_deref().map(Path::new);
        let unrecorded = done.unrecorded.map(Trouble::from);
        let mut verdict = match done.result {
            Ok(()) => Self::written(id, request, done.pages.is_empty(), unrecorded),
            Err(stop) => {
                let cautions = Vec::from_iter(unrecorded.map(|trouble| trouble.message));
                let state = stop.chip_state();
                Self { cautions, ..Self::failed(id, request, of_stop(stop), state) }
            }
        };
        let earlier = backup.and_then(|backup| match verdict.failure {
            None => request
                .earlier_original(state_dir, backup)
                .filter(|it| *it != Path::new(&request.panel)),
            Some(_) => {
                Some(request.way_back(state_dir, backup, None).original).filter(|it| it != backup)
            }
        });
        verdict.cautions.extend(earlier.map(|_| WAS_TORN.into()));
        verdict.undo = backup.filter(|_| !verdict.is_as_before).map(backup_name);
        verdict.cautions.extend(may_be_volatile.then(|| MAY_BE_VOLATILE.into()));
        verdict
    }

    /// A retry that has changed nothing must not hide that the write before it was cut short.
    pub fn keep_warning_of(&mut self, earlier: &Self) {
        let is_cut = |it: &Self| it.failure.is_some() && !it.is_as_before;
        if is_cut(earlier) && self.failure.is_some() && self.is_as_before {
            self.chip = "This attempt has changed nothing. If it is the panel whose write was cut \
                         short before, it may still be half-written"
                .into();
            (self.is_as_before, self.undo) = (false, earlier.undo.clone());
        }
    }

    /// The image has been read back, which is a PASS unless it could not be recorded.
    fn written(id: u64, request: &Request, was_there: bool, unrecorded: Option<Trouble>) -> Self {
        let chip = match unrecorded {
            Some(_) => "the chip holds the image, verified; but without a record there is no PASS",
            None if was_there => "the chip held this image already, and that is verified",
            None if request.restores() => "the backup is back on the chip, and verified",
            None => "the chip holds the image: written, read back and verified",
        };
        let any = Self::failed(id, request, Trouble::input("", ""), ChipState::Unchanged);
        Self { failure: unrecorded, chip: plain(chip), is_as_before: was_there, ..any }
    }
}

fn of_stop(stop: Stop) -> Trouble {
    match stop {
        Stop::Flash(error) => {
            let wrong =
                if let flash::Error::Failed(it) = &error { &it.mismatches[..] } else { &[] };
            // A long list says no more than the cause does.
            let details =
                if wrong.len() <= MAX_LISTED { mismatch_lines(wrong) } else { Vec::new() };
            let mut trouble = Trouble::from(error);
            trouble.details = details;
            trouble
        }
        Stop::Ledger(error) => error.into(),
        Stop::Rejected(code, why) | Stop::CalledOff(code, why) => {
            Trouble::new(code, why, "check which panel is plugged in, then flash again")
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = self.failure.as_ref().map_or("PASS".into(), |it| format!("FAIL ({})", it.code));
        write!(f, "{word} at {} on {}, CRC-32 {}. {}", self.time, self.bus, self.crc32, self.chip)
    }
}
