//! SOURCE: anything that gives an image. A panel file, a built-in name, a dump, `-` or a bus.

mod build;
mod error;
mod file;
mod saved;

pub(crate) use build::{Built, Repair, Source};
pub(crate) use error::Error;
pub(crate) use file::read_file;
pub(crate) use saved::Saved;
