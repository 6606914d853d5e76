//! Keeps a slot in sight while its unit waits, whatever for. One blank panel reads like another, so
//! only an unbroken watch shows that the panel which is written is the one that was scanned.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use crate::bus;
use crate::eeprom::{Eeprom, QUICKEST_SWAP};
use crate::os::process::uptime;
use crate::program::Stop;
use crate::sync::lock;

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

pub(super) struct Watch {
    seen: Mutex<Seen>,
    loss: OnceLock<Loss>,
}

impl Watch {
    /// After a freeze, this is true before the watching thread has run again.
    pub fn is_lost(&self) -> bool {
        self.loss.get().is_some() || lock(&self.seen).is_stale()
    }

    /// A panel that was once lost stays so.
    fn saw(&self, asked: Seen) {
        let mut seen = lock(&self.seen);
        if !seen.is_stale() {
            *seen = asked;
        }
    }

    /// Runs `work` on another thread, and watches the chip until that is done. The chip has just
    /// been seen to hold `bytes`. `work` should give up once the panel is lost.
    pub fn over<T: Send>(
        chip: &mut Eeprom<'_>,
        bytes: &[u8],
        work: impl FnOnce(&Self) -> T + Send,
    ) -> (T, Option<Loss>) {
        let watch = Self { seen: Mutex::new(Seen::now()), loss: OnceLock::new() };
        let (working, ended) = mpsc::channel::<()>();
        let result = thread::scope(|scope| {
            let worker = scope.spawn(|| (work(&watch), drop(working)).0);
            let mut unseen = Loss::Stalled;
            let loss = loop {
                let is_done = ended.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout);
                if watch.is_lost() {
                    break Some(unseen);
                } else if is_done {
                    break None;
                }
                let asked = Seen::now();
                match is_there(chip, bytes) {
                    Ok(Some(true)) => watch.saw(asked),
                    Ok(Some(false)) => break Some(Loss::Left),
                    Ok(None) => unseen = Loss::Invisible,
                    Err(error) => break Some(Loss::Adapter(error)),
                }
            };
            loss.map(|loss| watch.loss.set(loss));
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        (result, watch.loss.into_inner())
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
