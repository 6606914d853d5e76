//! The 24Cxx driver: a table of chips, pages, polling and retries, over any bus.
//!
//! An [`Eeprom`] is only a handle. Reading and writing go through [`flash`](crate::flash),
//! so that no write can skip the guards, the backup or the read-back.
//!
//! ```no_run
//! use edidforge::eeprom::{Chip, Eeprom};
//!
//! let mut chip = Eeprom::open_as(Chip::named("24c32").unwrap(), "1", &Default::default())?;
//! assert_eq!(edidforge::flash::read(&mut chip)?.len(), 4096);
//! # Ok::<(), edidforge::bus::Error>(())
//! ```

mod chip;
mod handle;
mod identify;
mod read;
mod setup;
mod timed;
mod unsteady;
mod wire;
mod write;

pub use chip::Chip;
pub(crate) use chip::{BANK_LEN, SAFE_PAGE_SIZE};
pub use handle::Eeprom;
pub(crate) use handle::check_page_size;
pub(crate) use handle::unstable;
pub(crate) use identify::{Capture, is_distinctive, is_erased, mirrored_sizes, repeats_after};
pub(crate) use setup::Setup;
pub(crate) use timed::QUICKEST_SWAP;
pub(crate) use wire::FREE_THE_DATA_LINE;
pub(crate) use write::{Pace, WriteError, changed_pages};
