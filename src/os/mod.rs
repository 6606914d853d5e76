//! What differs between Linux and Windows. Each has a folder, with the same files and functions.
//!
//! | Module | Has |
//! |---|---|
//! | `advice` | The next steps that name a system's own tools |
//! | `console` | Whether escapes work, and a screen to draw on |
//! | `files` | Syncing, locking, naming and telling files apart |
//! | `postgres` | Where libpq looks |
//! | `process` | Signals, the boot, other processes, and the programs that this one starts |
//! | `shell` | Arguments, commands to paste and the user's folders |

pub(crate) mod displays;
#[cfg(feature = "cli")]
mod terminal;

#[cfg(unix)]
mod linux;
#[cfg(unix)]
pub(crate) use linux::*;

#[cfg(windows)]
mod windows;
#[cfg(windows)]
pub(crate) use windows::*;

/// Where backups, the ledger and the donors live, unless another folder is given.
#[cfg(feature = "cli")]
pub(crate) fn state_dir() -> Option<std::path::PathBuf> {
    Some(shell::state_home()?.join("edidforge"))
}
