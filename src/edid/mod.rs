//! EDID 1.3 and 1.4 with Dell's and AUO's descriptors. Nothing here does any I/O.
//!
//! ```
//! use edidforge::panel::Panel;
//!
//! let image = Panel::built_in("b170pw03-v9").unwrap().build()?;
//! assert_eq!(image.manufacturer(), "AUO");
//! assert_eq!(image.timings()[0].horizontal.active, 1440);
//! assert!(image.findings().is_empty());
//! # Ok::<(), edidforge::panel::FileError>(())
//! ```

pub(crate) mod base;
mod block;
#[cfg(feature = "cli")]
pub(crate) mod compare;
mod decode;
mod encode;
pub(crate) mod explain;
mod image;
pub(crate) mod layout;
mod lint;
#[cfg(feature = "cli")]
mod repair;
mod resemble;

pub use base::timing::{Axis, Timing};
pub(crate) use block::{BLOCK_LEN, HEADER, declared_len, sums_to_zero, uniform};
pub(crate) use decode::{Reading, decode, settings};
#[cfg(feature = "cli")]
pub(crate) use encode::MAX_EXTENSIONS;
pub(crate) use encode::encode;
pub use image::{Fingerprint, Image};
pub use lint::{Finding, Severity};
pub(crate) use resemble::{RESEMBLES, resemblance};
