//! What a field is made of. Every standard states its layout with these, and they know no standard's.

pub(crate) mod bits;
pub(crate) mod canvas;
pub(crate) mod codec;
pub(crate) mod data_block;
pub(crate) mod field;
pub(crate) mod form;
mod modes;
pub(crate) mod number;
pub(crate) mod readings;
pub(crate) mod writer;
