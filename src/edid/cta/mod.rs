//! The CTA-861 extension, with the data blocks of HDMI and of AMD, as tables of fields.

mod blocks;
mod codes;
mod forms;
mod frame;
mod makers;
mod vics;

pub(crate) use blocks::{OVERRIDE, STANDARD};
pub(crate) use codes::{Format, listed_modes};
pub(crate) use codes::{hdmi_video_at, vic};
pub(crate) use frame::{BLOCKS_AT, FIELDS, SLOTS_AT, TAG, data_blocks, slots};
pub(crate) use vics::{Size, hdmi_mode, look_up, mode};
