//! What a write would do, worked out from a read of the chip.

use std::time::Instant;

use super::capture::{self, read};
use super::error::{Error, Mismatch, Refusal};
use super::guard::{self, Allow};
use crate::edid::Image;
use crate::eeprom::{self, Eeprom};

/// A write that has passed the guards.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) before: Vec<u8>,
    pub(super) read_at: Instant,
    pub(super) image: Image,
    pub(super) page_size: usize,
}

impl Plan {
    /// `before` has to be a true read of the whole chip, which ended at `read_at`.
    pub(crate) fn new(
        before: Vec<u8>,
        read_at: Instant,
        image: &Image,
        page_size: usize,
        allow: Allow,
    ) -> Result<Self, Refusal> {
        guard::check_image(image, allow)?;
        guard::check_contents(&before, image, allow)?;
        Ok(Self { before, read_at, image: image.clone(), page_size })
    }

    /// The chip's 256 bytes as they are now. A 128-byte chip shows its contents twice.
    pub fn before(&self) -> &[u8] {
        &self.before
    }

    #[cfg(feature = "cli")]
    pub(crate) fn image(&self) -> &Image {
        &self.image
    }

    /// The offsets of the pages that will be written; none if the chip holds the image already.
    pub fn pages(&self) -> Vec<usize> {
        eeprom::changed_pages(&self.before, self.image.as_bytes(), self.page_size)
            .map(|page| page.start)
            .collect()
    }
}

/// Reads the chip and checks it and `image` against the guards. Nothing is written.
pub fn plan(chip: &mut Eeprom<'_>, image: &Image, allow: Allow) -> Result<Plan, Error> {
    guard::check_image(image, allow)?;
    let before = capture::read_before_writing(chip, image.as_bytes())?;
    Ok(Plan::new(before, Instant::now(), image, chip.page_size(), allow)?)
}

/// The bytes in which the chip differs from `image`; none if it holds it.
pub fn verify(chip: &mut Eeprom<'_>, image: &Image) -> Result<Vec<Mismatch>, Error> {
    Ok(compare(&read(chip)?, image)?)
}

pub(crate) fn compare(chip: &[u8], image: &Image) -> Result<Vec<Mismatch>, Refusal> {
    guard::check_size(image).map(|()| Mismatch::between(image.as_bytes(), chip))
}
