//! Guard, back up, plan, write, verify, roll back. This is the only code that writes to a chip.
//!
//! [`plan`] reads the chip and applies the guards; [`commit`] carries the plan out. The
//! [crate's front page](crate) has an example.

mod capture;
mod commit;
mod error;
mod guard;
mod plan;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub use capture::read;
pub use commit::commit;
pub use error::{Cause, ChipState, Error, Failure, Mismatch, Refusal};
pub use guard::Allow;
#[cfg(feature = "cli")]
pub(crate) use guard::check_image;

#[cfg(feature = "cli")]
pub(crate) use plan::compare;
pub use plan::{Plan, plan, verify};
