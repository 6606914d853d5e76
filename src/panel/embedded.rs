//! The panel files that are embedded from `panels/`.

use super::file::Panel;

macro_rules! embed {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../panels/", $name, ".toml")))),*]
    };
}

/// Each panel's name and text.
pub(crate) const FILES: &[(&str, &str)] =
    embed!("b121ew04-v2", "b141ew01-v4", "b141ew03-vb", "b156hat01-0", "b170pw03-v9");

impl Panel {
    /// One of the panels that ship with the crate, by its name in any letter case.
    pub fn built_in(name: &str) -> Option<Self> {
        let (_, text) = FILES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Self::parse(text.as_bytes()).ok()
    }
}
