//! The repair page and its local server. It has no rule of the domain: images come from `source`,
//! and every write goes through `program`.
//!
//! The page keeps a technician's work as a SOURCE and a list of steps, and sends that with each
//! request. The server keeps what has been opened, and watches the buses.
//!
//! | Part | Files |
//! |---|---|
//! | HTTP | `server`, `gate`, `assets`, `api` |
//! | The chip | `buses`, `socket`, `watcher`, `status`, `reading`, `demo` |
//! | The image | `shelf`, `opening`, `donors` |
//! | The change | `work`, `draft`, `command`, `saving` |
//! | The write | `preview`, `writing`, `verdict`, `history` |

mod api;
mod assets;
mod bench;
mod buses;
mod command;
mod demo;
mod donors;
mod draft;
mod gate;
mod history;
mod opening;
mod preview;
mod reading;
mod saving;
mod server;
mod shelf;
mod socket;
mod status;
mod trouble;
mod verdict;
mod watcher;
mod wording;
mod work;
mod writing;

pub(crate) use bench::Bench;
pub(crate) use server::Server;
