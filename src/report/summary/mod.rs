//! An image as a technician would tell it, in rows for the terminal and the page.
//!
//! Values come from the field tables, and words from the phrases here. A field or a kind of block
//! that has no phrase yet is told by its description.

mod base;
mod cta;
mod descriptors;
mod displayid;
mod extensions;
mod modes;
mod phrase;
mod row;
mod rows;
#[cfg(test)]
mod tests;

pub(crate) use row::row_table;
pub(crate) use rows::summary;
