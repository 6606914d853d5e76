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

// The layout: tables of fields, which every other module here draws on.
pub(crate) mod base;
pub(crate) mod descriptor;
mod modes;
pub(crate) mod timing;
pub(crate) mod vendor;

// What a field is made of.
mod bits;
pub(crate) mod codec;
pub(crate) mod field;
mod number;

mod canvas;
mod decode;
mod encode;
pub(crate) mod explain;
mod image;
mod lint;
mod repair;

pub(crate) use decode::{Reading, decode, settings};
pub(crate) use encode::{MAX_EXTENSIONS, encode};
pub use image::{Fingerprint, Image};
pub(crate) use image::{HEADER, declared_len, sums_to_zero};
pub use lint::{Finding, Severity};
pub(crate) use repair::{RESEMBLES, resemblance};
pub use timing::{Axis, Timing};

pub(crate) const BLOCK_LEN: usize = 128;

/// The byte that fills an erased or zeroed memory, if `bytes` is one.
pub(crate) fn uniform(bytes: &[u8]) -> Option<u8> {
    [0xFF, 0x00].into_iter().find(|fill| bytes.iter().all(|byte| byte == fill))
}
