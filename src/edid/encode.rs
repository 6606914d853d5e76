//! Keys to bytes. Every mistake is reported to the [`Reader`], and encoding carries on.

use super::block::{CHECKSUM_AT, EXTENSION_COUNT_AT, HEADER, checksum};
use super::extension::{self, Derive};
use super::image::Image;
use super::layout::bits::Patch;
use super::layout::writer::Writer;
use super::shorthand;
use crate::keys::Reader;

/// The image is meaningful only if `reader` finishes without errors.
pub(crate) fn compile(reader: &mut Reader, derive: Derive) -> Image {
    shorthand::expand(reader);
    encode(reader, derive)
}

/// The same for keys without shorthand.
pub(super) fn encode(reader: &mut Reader, derive: Derive) -> Image {
    let mut writer = Writer::new(reader);
    Patch::bytes(0, &HEADER).apply(&mut writer.canvas.block);
    writer.basics();
    writer.slots();
    let (extensions, count) = extension::encode(writer.reader, derive);
    writer.canvas.block[EXTENSION_COUNT_AT] = count;
    let checksum_given = writer.raw();
    let mut block = writer.canvas.block;
    if !checksum_given {
        block[CHECKSUM_AT] = checksum(&block);
    }
    Image::from_blocks(block, extensions)
}
