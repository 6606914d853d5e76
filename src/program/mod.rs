//! One recorded attempt: back up, record, flash, record the verdict.
//!
//! `flash`, `restore` and `line` all write through [`Run`], so none of them can write without a
//! record on disk, or give a verdict that is not on disk.

mod manual;
mod run;

pub(crate) use manual::Request;
pub(crate) use run::{Begun, Concluded, Run, Stop};
