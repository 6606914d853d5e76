//! One recorded attempt: back up, record, flash, record the verdict.
//!
//! `flash`, `restore`, `line` and the workbench all write through [`Run`], so none can write without
//! a record on disk, or give a verdict that is not on disk.

mod manual;
mod previewed;
mod restore;
mod run;

pub(crate) use manual::{Done, Request};
pub(crate) use run::{Begun, Concluded, Run, Stop};
