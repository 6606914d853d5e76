//! The base block of VESA E-EDID 1.4, with Dell's and AUO's descriptors, as tables of fields.

pub(crate) mod basics;
mod decode;
pub(crate) mod descriptor;
mod encode;
mod established;
pub(crate) mod slots;
pub(crate) mod timing;
pub(crate) mod vendor;
