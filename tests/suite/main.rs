//! End-to-end tests, most of which run the real binary.
//!
//! The ignored ones need something more, which `.ci/run` provides: `kernel` and `bridge` the guest,
//! `oracle` edid-decode, and `shared` the folder of third-party data.

mod add_mode;
#[cfg(unix)]
mod bridge;
mod cases;
#[cfg(unix)]
mod ch341;
mod chips;
mod compatibility;
mod derived;
#[cfg(unix)]
mod docs;
mod donors;
mod dumps;
mod edits;
mod extensions;
mod facts;
mod flashing;
mod hazards;
#[cfg(unix)]
mod kernel;
mod labels;
mod ledger;
mod line;
mod line_rules;
mod mending;
mod mes;
mod oracle;
mod overrides;
mod page;
mod panel_file;
mod pastes;
mod readers;
mod repair;
mod round_trip;
#[cfg(unix)]
mod screen;
mod secrets;
mod shape;
mod shared;
mod show;
mod stamps;
mod strict;
#[cfg_attr(windows, allow(dead_code, reason = "some serves only Linux's tests"))]
mod support;
mod tables;
mod transcripts;
mod waits;
#[cfg(windows)]
mod windows;
mod workbench;
