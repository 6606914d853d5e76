//! Panel files: an EDID written as the datasheet's physical values.
//!
//! ```
//! use edidforge::panel::{self, Panel};
//!
//! let panel = Panel::built_in("b141ew01-v4").unwrap();
//! let image = panel.variant("2A").set("product.serial=7").build()?;
//! assert_eq!(image.serial(), 7);
//!
//! let text = panel::import(&image);
//! assert_eq!(Panel::parse(text.as_bytes())?.build()?, image);
//! # Ok::<(), panel::FileError>(())
//! ```

#[cfg(feature = "cli")]
mod add_mode;
#[cfg(feature = "cli")]
pub(crate) mod catalog;
mod edit;
mod embedded;
mod file;
#[cfg(feature = "cli")]
mod identity;
mod import;
mod shorthand;

pub use file::Panel;
#[cfg(feature = "cli")]
pub(crate) use file::{SCHEMA, is_panel_file};
pub use import::import;
#[cfg(feature = "cli")]
pub(crate) use {add_mode::add_mode, identity::take_identity};

pub use crate::keys::{FileError, Problem};
