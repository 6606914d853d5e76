//! The DisplayID extension, versions 1.2 to 2.0, as tables of fields.

mod blocks;
mod codes;
mod frame;
mod timing;

pub(crate) use blocks::{STANDARD, timings_kind};
pub(crate) use codes::listed_modes;
pub(crate) use frame::{
    BLOCKS_AT, FIELDS, FURTHER_SECTIONS, LENGTH_AT, MAX_LENGTH, TAG, checksum, data_blocks,
    further_sections, section_end,
};
pub(crate) use timing::{inherits, is_preferred, read as read_timing};
