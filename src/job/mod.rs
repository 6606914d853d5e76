//! The job file, and what it makes of a label: rules, recipes and stamps. It starts no threads.

mod file;
mod hooks;
mod keys;
mod label;
mod marking;
mod plant;
mod policy;
mod recipe;
mod template;

pub(crate) use file::{Job, MAX_SLOTS, SCHEMA, Start};
pub(crate) use hooks::Hook;
pub(crate) use keys::KEYS;
pub(crate) use label::{MAX_LABEL_BYTES, Ticket};
pub(crate) use marking::Likeness;
pub(crate) use policy::{Accept, Policy};
pub(crate) use recipe::{Recipe, Texts};
