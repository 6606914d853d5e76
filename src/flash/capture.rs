//! Reading a whole chip, and the blocks that its EDID declares beyond it.

use crate::bus::{Error, ErrorKind, Fault};
use crate::edid::{self, BLOCK_LEN, HEADER};
use crate::eeprom::{self, BANK_LEN, Chip, Eeprom};

const MAX_READS: usize = 5;

/// All the chip's bytes, whatever they are, read until two reads agree.
///
/// A chip that looks blank takes a second or two more, to rule out one with two-byte addresses.
pub fn read(chip: &mut Eeprom<'_>) -> Result<Vec<u8>, Error> {
    let capture = chip.capture()?;
    // A capture confirms anything else by itself.
    if eeprom::repeats_after(&capture.bytes, 1) {
        chip.confirm(&capture)?;
    }
    Ok(capture.bytes)
}

/// Like [`read`], followed by any further blocks that a sound EDID declares. A display serves
/// those through its E-DDC segment pointer. It is an error if they cannot be had.
pub fn read_declared(chip: &mut Eeprom<'_>) -> Result<Vec<u8>, Error> {
    let Dump { bytes, shortfall } = dump(chip)?;
    shortfall.map_or(Ok(bytes), Err)
}

/// All that can be read.
pub(crate) struct Dump {
    pub bytes: Vec<u8>,
    /// Why declared blocks are missing: the adapter's fault, or else the chip does not have them.
    pub shortfall: Option<Error>,
}

pub(crate) fn dump(chip: &mut Eeprom<'_>) -> Result<Dump, Error> {
    let bytes = read(chip)?;
    // On a memory module, the segment pointer's address is a lock. Only a sound EDID leads there.
    let is_sound = bytes.starts_with(&HEADER) && edid::sums_to_zero(&bytes);
    let trusted =
        if bytes.chunks(BLOCK_LEN).all(edid::sums_to_zero) { bytes.len() } else { BLOCK_LEN };
    let declared = edid::declared_len(&bytes[..trusted]).filter(|_| is_sound).unwrap_or(0);
    extend(chip, bytes, declared)
}

/// Reads on from the chip's own `bytes` to the `declared` length of a sound EDID.
pub(super) fn extend(
    chip: &mut Eeprom<'_>,
    mut bytes: Vec<u8>,
    declared: usize,
) -> Result<Dump, Error> {
    let held = bytes.len();
    let further = match held {
        _ if declared <= held => Ok(Vec::new()),
        BANK_LEN => match larger_chip(chip, &bytes, declared) {
            Some(rest) => Ok(rest),
            None => segments(chip, &bytes, declared)?,
        },
        _ => Err(Fault::NoAnswer),
    };
    let lack = format!("the EDID declares {declared} bytes, and only {held} were read");
    let shortfall = further.map(|rest| bytes.extend(rest)).err().map(|fault| match fault {
        Fault::Unsupported => Error::new(
            ErrorKind::Adapter,
            format!("{lack}: this adapter cannot reach a display's E-DDC segments"),
            "use a bus that keeps three messages in one transaction, such as a graphics card's; \
             for a bare chip, give its --chip",
        ),
        Fault::NoAnswer => Error::new(
            ErrorKind::WrongChip,
            format!("{lack}: a {} holds no more, and no display serves the rest", chip.chip()),
            "if the chip is a larger one, name it with --chip",
        ),
    });
    Ok(Dump { bytes, shortfall })
}

/// The rest from the next addresses, if this is a 24C04 to 24C16 that nobody named.
fn larger_chip(chip: &mut Eeprom<'_>, first: &[u8], declared: usize) -> Option<Vec<u8>> {
    let larger = Chip::holding(declared).filter(|larger| !larger.has_two_byte_offsets())?;
    let whole = chip.capture_as(larger).ok()?.bytes;
    let rest = whole[..declared].strip_prefix(first)?;
    let is_extension = |block: &[u8]| edid::sums_to_zero(block) && !block.starts_with(&HEADER);
    rest.chunks(BLOCK_LEN).all(is_extension).then(|| rest.to_vec())
}

fn segments(
    chip: &mut Eeprom<'_>,
    first: &[u8],
    declared: usize,
) -> Result<Result<Vec<u8>, Fault>, Error> {
    let mut earlier = Vec::new();
    while earlier.len() < MAX_READS {
        match chip.read_segments(BANK_LEN..declared)? {
            Ok(rest) if !earlier.contains(&rest) => earlier.push(rest),
            // A STOP between the messages resets the pointer, and the first segment comes again.
            Ok(rest) if rest[..BLOCK_LEN] == first[..BLOCK_LEN] => {
                return Ok(Err(Fault::Unsupported));
            }
            // Where NACKs are hidden, a panel that has gone reads so.
            Ok(rest) if eeprom::is_erased(&rest) => return Ok(Err(Fault::NoAnswer)),
            outcome => return Ok(outcome),
        }
    }
    Err(eeprom::unstable())
}
