//! What is wrong with an image, and what is doubtful. No I/O.

mod base;
mod extensions;
