//! A write that was shown earlier, with the bus let go in between.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::manual::{Done, Request};
use super::run::Stop;
use crate::backup::Backup;
use crate::edid::{self, Image};
use crate::flash::{self, Plan, Refusal};
use crate::ledger;

impl Request {
    /// True if the chip of `plan` can be the one that was `read` for this image: as it was, with
    /// the image, or with a write of the image cut short.
    pub fn is_for_chip_that_held(&self, read: &[u8], plan: &Plan) -> bool {
        let (now, image) = (plan.before(), self.image.as_bytes());
        let address = self.setup.options.address;
        now.iter().zip(read).all(|(a, b)| a == b)
            || now.starts_with(image)
            || edid::uniform(now).is_none()
                && Backup::new(&self.target, address, read, image).was_torn_into(now)
                && Image::intact_in(now).is_none()
    }

    /// Makes the attempt on the chip that held `shown`, and on no other. One blank panel reads like
    /// the next, so that also takes one that `was_watched` ever since.
    pub fn run_as_shown(
        &self,
        state_dir: &Path,
        shown: &[u8],
        was_watched: bool,
        cancel: Arc<AtomicBool>,
    ) -> Result<Done, ledger::Error> {
        let swapped = flash::Error::Refused(Refusal::ChipChanged);
        self.run(state_dir, false, |plan| match plan.before() == shown {
            true if was_watched => Ok(cancel),
            true => Err(Stop::Rejected(
                swapped.code(),
                "the panel left or was out of sight after the preview, so it may have been swapped"
                    .into(),
            )),
            false => Err(Stop::Flash(swapped)),
        })
    }
}
