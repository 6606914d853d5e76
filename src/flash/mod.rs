//! Guard, back up, plan, write, verify, roll back. This is the only code that writes to a chip.
//!
//! [`plan`] reads the chip and applies the guards; [`commit`] carries the plan out. The
//! [crate's front page](crate) has an example.

mod capture;
mod commit;
mod error;
mod guard;
mod plan;
mod setback;
#[cfg(test)]
mod tests;
mod trial;
mod undo;

pub use capture::{read, read_declared};
pub use commit::commit;
pub use error::{Cause, ChipState, Error, Failure, Mismatch, Refusal};
pub use guard::Allow;
pub use plan::{Plan, plan, verify};
pub(crate) use {
    capture::{Dump, dump},
    guard::check_image,
    plan::compare,
    undo::{TORN_PAGE, Undo},
};
