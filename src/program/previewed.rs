//! A write that was shown earlier, with the bus let go in between.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::manual::{Done, Request};
use super::run::Stop;
use crate::edid::Image;
use crate::flash::{self, Plan, Refusal};
use crate::ledger;

impl Request {
    /// True if the chip of `plan` can be the one that was `read` for this image, after the writes
    /// that have been `tried` on it since, whole or cut short.
    pub fn is_for_chip_that_held(&self, read: &[u8], tried: &[Image], plan: &Plan) -> bool {
        let is_explained = |(at, (now, then)): (usize, (&u8, &u8))| {
            now == then
                || tried
                    .iter()
                    .filter_map(|it| it.as_bytes().get(at % it.as_bytes().len()))
                    .any(|new| [new, &0xFF].contains(&now))
        };
        plan.before().starts_with(self.image.as_bytes())
            || plan.before().iter().zip(read).enumerate().all(is_explained)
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
