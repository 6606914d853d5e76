//! A sound block, and a mended one.

use crate::donors::id::Id;
use crate::donors::unit::Block;
use crate::edid::{self, Image, displayid};

pub(super) type Donors<'a> = &'a [(Id, Image)];

/// One block as it was, and what says so.
pub(super) struct Mend {
    pub block: Block,
    /// The nearest first.
    pub donors: Vec<Id>,
    pub warnings: Vec<String>,
}

impl Mend {
    pub fn doubtful(block: Block, donor: Id, warning: String) -> Self {
        Self { block, donors: vec![donor], warnings: vec![warning] }
    }
}

pub(crate) fn is_sound_block(block: &Block, index: usize) -> bool {
    let inner = displayid::checksum(block).filter(|_| index > 0);
    edid::sums_to_zero(block)
        && edid::uniform(block).is_none()
        && inner.is_none_or(|(at, sum)| block[at] == sum)
}

/// True if every checksum holds, and no block is blank or missing.
pub(crate) fn is_sound(image: &Image) -> bool {
    image.is_intact() && image.blocks().iter().zip(0..).all(|(block, at)| is_sound_block(block, at))
}
