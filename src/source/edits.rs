//! The ways to change a SOURCE's image.

use crate::edid::Image;
use crate::edit::{Overrides, Rules};

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Repair {
    #[default]
    Nothing,
    Header,
    HeaderAndChecksums,
    FromDonors,
}

/// They apply in this order.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Edits {
    pub repair: Repair,
    /// The image of the panel whose identity is taken.
    pub identity: Option<Image>,
    pub overrides: Overrides,
    pub add_modes: Vec<String>,
    /// Nobody will be told what changed, so that need not be worked out.
    pub quiet: bool,
    pub rules: Rules,
}

impl Edits {
    pub(super) fn changes_anything(&self) -> bool {
        !self.overrides.is_empty() || self.identity.is_some() || !self.add_modes.is_empty()
    }
}

/// The warnings of `check` that `new` has and `old` had not.
pub(super) fn new_warnings(old: &Image, new: &Image) -> Vec<String> {
    let brought_in = crate::check::brought_in(old, new).into_iter();
    brought_in.map(|finding| format!("after the edit, {}", finding.message)).collect()
}
