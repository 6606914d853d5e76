//! Keeps a slot in sight while its unit waits, whatever for. One blank panel reads like another, so
//! only an unbroken watch shows that the panel which is written is the one that was scanned.

use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::bus;
use crate::eeprom::{Eeprom, QUICKEST_SWAP};
use crate::os::process::uptime;
use crate::program::Stop;

const LOST_CONTACT: &str = "lost-contact";
const UNWATCHED: &str = "unwatched";
const POLL: Duration = Duration::from_millis(8);

/// When a panel last answered. Unlike an `Instant`, it ages while the computer is suspended.
#[derive(Clone, Copy)]
pub(crate) struct Seen(Duration);

impl Seen {
    pub fn now() -> Self {
        Self(uptime())
    }

    /// True if the panel could have been changed since.
    pub fn is_stale(self) -> bool {
        uptime().saturating_sub(self.0) > QUICKEST_SWAP
    }
}

/// Why the panel in the slot may no longer be the unit's.
pub(super) enum Loss {
    Left,
    /// The adapter cannot tell this blank panel from none.
    Invisible,
    /// This process did not get to look.
    Stalled,
    Adapter(bus::Error),
}

impl From<Loss> for Stop {
    fn from(loss: Loss) -> Self {
        let unwatched = |why: &str| {
            let limit = QUICKEST_SWAP.as_secs_f32();
            Self::CalledOff(
                UNWATCHED,
                format!(
                    "the panel may have been changed, and was not written: for over {limit} s {why}"
                ),
            )
        };
        match loss {
            Loss::Left => {
                Self::Rejected(LOST_CONTACT, "the panel left before it was written".into())
            }
            Loss::Invisible => unwatched(
                "it waited on an adapter that cannot tell a blank panel from none; use another, or a quicker hook",
            ),
            Loss::Stalled => unwatched("this computer was too busy to watch the slot"),
            Loss::Adapter(error) => error.into(),
        }
    }
}

#[derive(Default)]
pub(super) struct Watch(OnceLock<Loss>);

impl Watch {
    pub fn is_lost(&self) -> bool {
        self.0.get().is_some()
    }

    /// Runs `work` on another thread, and watches the chip until that is done. The chip held `bytes`
    /// when it was last `seen`. `work` should give up once the panel is lost.
    pub fn over<T: Send>(
        chip: &mut Eeprom<'_>,
        bytes: &[u8],
        mut seen: Seen,
        work: impl FnOnce(&Self) -> T + Send,
    ) -> (T, Option<Loss>) {
        let (watch, (working, ended)) = (Self::default(), mpsc::channel::<()>());
        let result = thread::scope(|scope| {
            let worker = scope.spawn(|| (work(&watch), drop(working)).0);
            let mut unseen = Loss::Stalled;
            let loss = loop {
                let is_done = ended.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout);
                if seen.is_stale() {
                    break Some(unseen);
                } else if is_done {
                    break None;
                }
                let asked = Seen::now();
                match is_there(chip, bytes) {
                    Ok(Some(true)) => seen = asked,
                    Ok(Some(false)) => break Some(Loss::Left),
                    Ok(None) => unseen = Loss::Invisible,
                    Err(error) => break Some(Loss::Adapter(error)),
                }
            };
            loss.map(|loss| watch.0.set(loss));
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        (result, watch.0.into_inner())
    }
}

/// `None` if the adapter cannot tell. Where NACKs are hidden, an empty slot reads as 0xFF.
fn is_there(chip: &mut Eeprom<'_>, bytes: &[u8]) -> Result<Option<bool>, bus::Error> {
    let answers = chip.answers()?;
    if !answers || !chip.hides_nacks() {
        return Ok(Some(answers));
    }
    let Some(at) = bytes.iter().position(|&byte| byte != 0xFF) else { return Ok(None) };
    Ok(Some(chip.read(at..at + 1).is_ok_and(|found| found == [bytes[at]])))
}
