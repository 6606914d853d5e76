//! What CTA-861 requires of its short audio descriptors (7.5.2).

use super::reading::Placed;
use crate::check::findings::Findings;

const FORMAT_LEN: usize = 3;
const LPCM: u8 = 1;
const WMA_PRO: u8 = 14;
/// The coding is then in the top five bits of the third byte.
const EXTENDED: u8 = 15;

pub(super) fn check(block: &Placed<'_>, found: &mut Findings) {
    let table = &block.table;
    let (formats, rest) = block.data.bytes[1..].as_chunks::<FORMAT_LEN>();
    if !rest.is_empty() {
        found.error(
            "block-length",
            format!("an audio block must hold only whole formats: remove {table}.tail"),
        );
    }
    for (format, number) in formats.iter().zip(1..) {
        if let Some((rule, key)) = breach(*format) {
            found.error(
                "audio-format",
                format!("an audio format must {rule}: change {table}.format.{number}.{key}"),
            );
        }
    }
}

/// The rule that a format breaks, and its key.
fn breach([first, rates, detail]: [u8; FORMAT_LEN]) -> Option<(&'static str, &'static str)> {
    let (coding, has_channels) = (first >> 3 & 15, first & 7 != 0);
    let extended = (coding == EXTENDED).then_some(detail >> 3);
    let barred_rates = match extended {
        Some(4..=6 | 8 | 10 | 15) => 0xE0,
        Some(12) => 0xA9,
        Some(13) => 0,
        _ => 0x80,
    };
    Some(match (coding, extended) {
        (0, _) => ("have a coding that is not reserved", "coding"),
        (_, Some(0..=3 | 9 | 16..)) => ("have an extended coding that is in use", "detail"),
        (_, Some(12 | 14)) if has_channels => {
            ("leave the channels of this coding at 1", "channels")
        }
        (LPCM | WMA_PRO, _) if detail > 7 => {
            ("leave the top five bits of its last byte clear", "detail")
        }
        _ if rates & barred_rates != 0 => ("have only rates that its coding has", "rates_khz"),
        _ => return None,
    })
}
