//! The ways to change a SOURCE's image.

use crate::donors::is_sound_block;
use crate::edid::Image;
use crate::edit::{self, Overrides, Rules, Told};
use crate::eeprom::Chip;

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

/// Whether the image fits the chip.
pub(crate) fn fit(image: &Image, chip: Chip) -> Told {
    let (len, mut told) = (image.as_bytes().len(), Told::default());
    if len > chip.size() {
        let larger = Chip::holding(len).map(|it| format!("; it takes a {it}")).unwrap_or_default();
        told.warnings.push(format!("the image has {len} bytes, and does not fit a {chip}{larger}"));
    } else {
        told.notes.push(format!("the image has {len} bytes, and fits a {chip}"));
    }
    told
}

/// The warnings that depend only on where edits began and ended, and which a later edit may so lift.
pub(crate) fn net_warnings(old: &Image, new: &Image) -> Vec<String> {
    edit::overclock(old, new).into_iter().chain(new_warnings(old, new)).collect()
}

/// A warning for each damaged extension that has got a right checksum by being edited.
pub(super) fn resealed(old: &Image, new: &Image) -> Vec<String> {
    let is_resealed = |&at: &usize| {
        let (old, new) = (&old.blocks()[at], &new.blocks()[at]);
        old[0] == new[0] && !is_sound_block(old, at) && is_sound_block(new, at)
    };
    let warning = |at| {
        format!(
            "extension {at} was damaged, and editing it has set its checksum, which hides any wrong \
             byte there; --repair-from-donors looks for it first"
        )
    };
    let kept = if old.blocks().len() <= new.blocks().len() { old.blocks().len() } else { 0 };
    (1..kept).filter(is_resealed).map(warning).collect()
}
