//! The CH341A programmer, driven over USB with no kernel driver.

mod find;
mod link;
mod programs;

pub(crate) use find::{Programmer, USB_PREFIX};
pub(super) use link::open;
