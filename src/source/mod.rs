//! SOURCE: anything that gives an image. A panel file, a built-in name, a dump, `-`, a bus, a display or a donor.

mod build;
mod built;
mod choose;
mod content;
mod display;
mod donor;
mod edits;
mod error;
mod file;
mod open;
mod pdf;
mod repair;
mod saved;
mod target;
#[cfg(test)]
mod tests;

pub(crate) use built::Built;
pub(crate) use display::{Display, is_display, shortfall};
pub(crate) use donor::donors_in;
pub(crate) use edits::{Edits, Repair, fit, net_warnings};
pub(crate) use error::Error;
pub(crate) use file::read_file;
pub(crate) use open::Source;
pub(crate) use saved::Saved;
