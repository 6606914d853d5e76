//! The DisplayID extension, versions 1.2 to 2.0, as tables of fields.

mod blocks;
mod codes;
mod frame;
mod timing;

pub(crate) use blocks::{STANDARD, timings_kind};
pub(crate) use codes::listed_modes;
pub(crate) use frame::{
    BLOCKS_AT, FIELDS, LENGTH_AT, MAX_LENGTH, TAG, checksum, data_blocks, section_end,
};
pub(crate) use timing::{is_preferred, read as read_timing};

#[cfg(feature = "cli")]
pub(crate) use timing::has_key as has_timing_key;
