//! A file for each command, with its arguments.

pub(super) mod build;
pub(super) mod buses;
pub(super) mod check;
pub(super) mod diff;
pub(super) mod displays;
pub(super) mod donors;
pub(super) mod flash;
pub(super) mod generate;
pub(super) mod import;
pub(super) mod line;
pub(super) mod log;
pub(super) mod panels;
pub(super) mod plant;
pub(super) mod read;
pub(super) mod restore;
pub(super) mod show;
pub(super) mod verify;
pub(super) mod workbench;
