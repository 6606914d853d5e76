//! What building a SOURCE gives.

use crate::edid::Image;
use crate::edit::Told;
use crate::panel::Problem;

/// An image, and what its user should be told about how it came to be.
#[derive(Clone, Debug)]
pub(crate) struct Built {
    pub image: Image,
    /// The variant or the dump that was chosen.
    pub choice: Option<String>,
    pub warnings: Vec<Problem>,
    pub notes: Vec<String>,
    /// What the edits have cost or brought in.
    pub cautions: Vec<String>,
    /// Why the file's own contents say that this is not the whole or the true image, and what to do.
    pub doubt: Option<(&'static str, &'static str)>,
    /// A damaged dump or chip as it was read, with every block, unless it was to be repaired or edited.
    pub damaged: Option<Image>,
}

impl Built {
    pub(super) fn take(&mut self, (image, told): (Image, Told)) {
        self.image = image;
        self.notes.extend(told.notes);
        self.cautions.extend(told.warnings);
    }
}
