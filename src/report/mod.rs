//! Results as text and JSON, made from data. Nothing here does any I/O.

pub(crate) mod image;
pub(crate) mod overview;
pub(crate) mod records;
pub(crate) mod schema;
pub(crate) mod style;
