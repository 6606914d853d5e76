//! The index of known-good images: filling it, finding one by its label, and mending a damaged one.
//!
//! It is one SQLite file in the state folder. It holds the images themselves, so a donor can be used
//! while its file is out of reach.

mod add;
mod bands;
mod card;
mod donor;
mod facts;
mod find;
mod id;
mod index;
mod label;
mod mend;
mod near;
mod own;
mod places;
mod ruler;
mod shelf;
mod unit;
mod walk;
mod words;

pub(crate) use add::{Added, Progress};
pub(crate) use card::Card;
pub(crate) use donor::{Donor, Match};
pub(crate) use find::{MAX_TEXT_CHARS, Rows};
pub(crate) use id::Id;
pub(crate) use index::{Error, Index};
pub(crate) use mend::{Verdict, cut_write, is_sound, is_sound_block, mend};
pub(crate) use places::Place;
pub(crate) use shelf::Contents;
pub(crate) use unit::serials;
