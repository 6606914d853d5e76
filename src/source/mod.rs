//! SOURCE: anything that gives an image. A panel file, a built-in name, a dump, `-` or a bus.

mod build;
mod choose;
mod edits;
mod error;
mod file;
mod pdf;
mod saved;

pub(crate) use build::{Built, Source};
pub(crate) use edits::{Edits, Repair};
pub(crate) use error::Error;
pub(crate) use file::read_file;
pub(crate) use saved::Saved;
