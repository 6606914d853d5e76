//! What a field is made of. Every standard states its layout with these, and they know no standard's.

pub(crate) mod bits;
pub(crate) mod canvas;
pub(crate) mod codec;
pub(crate) mod field;
mod modes;
pub(crate) mod number;
