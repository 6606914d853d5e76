//! Results as text and JSON, made from data. Nothing here does any I/O.

pub(crate) mod bytes;
pub(crate) mod displays;
pub(crate) mod donors;
pub(crate) mod extensions;
mod field_schema;
pub(crate) mod form;
pub(crate) mod image;
pub(crate) mod page;
pub(crate) mod plant;
pub(crate) mod records;
pub(crate) mod schema;
pub(crate) mod style;
pub(crate) mod summary;
