//! Short ways to read the fields that the rules ask about.

use crate::check::findings::Findings;
use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::layout::data_block::DataBlock;
use crate::edid::modes::is_cta;
use crate::edid::tables::{self, Tabled};
use crate::keys::Value;

/// The OUIs that are known well enough to be recognised backwards.
const KNOWN_OUIS: &[u32] = &[
    0x000C03, 0xC45DD8, 0x90848B, 0x00001A, 0x00044B, 0x000C6E, 0x0010FA, 0x0014B9, 0x00D046,
    0x00E047, 0xCA125C, VESA_OUI,
];
pub(super) const VESA_OUI: u32 = 0x3A0292;

/// The N of EDID 1.N.
pub(super) fn revision(image: &Image) -> u32 {
    (1..=4).rfind(|&revision| basics::is_at_least(image.view(), revision)).unwrap_or(0)
}

pub(super) fn is_set(flag: Option<Value>) -> bool {
    flag == Some(Value::Bool(true))
}

pub(super) fn is_named(value: Option<Value>, name: &str) -> bool {
    value.is_some_and(|value| value.is_named(name))
}

/// Zero if the field is not there.
pub(super) fn whole(number: Option<Value>) -> i64 {
    number.and_then(|number| number.as_int()).unwrap_or_default()
}

pub(super) fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

/// A data block with its place.
pub(super) struct Placed<'a> {
    block: usize,
    pub data: DataBlock<'a>,
    /// Such as `extension.1.block.2`.
    pub table: String,
    /// True if it is CTA-861's, in whichever kind of extension.
    pub is_cta: bool,
    /// From its first byte to the end of its extension.
    onwards: &'a [u8],
}

impl Placed<'_> {
    /// A host that trusts a block's flags reads on past its end, and so does this.
    pub fn byte(&self, at: usize) -> u8 {
        self.onwards.get(at).copied().unwrap_or_default()
    }

    /// The three bytes from `at`, the most significant first.
    pub fn oui(&self, at: usize) -> u32 {
        u32::from_be_bytes([0, self.byte(at), self.byte(at + 1), self.byte(at + 2)])
    }

    /// A maker's block has an OUI at `at`, which CTA-861 stores last byte first.
    pub fn check_oui(&self, at: usize, found: &mut Findings) {
        let (table, stored) = (&self.table, self.oui(at));
        let backwards = if self.is_cta { stored } else { stored.swap_bytes() >> 8 };
        if self.data.bytes.len() < at + 3 {
            found.error(
                "block-length",
                format!("a maker's block must hold an OUI: give {table} one"),
            );
        } else if KNOWN_OUIS.contains(&backwards) {
            let reverse = self
                .data
                .get("oui")
                .map(|_| format!("reverse {table}.oui, or "))
                .unwrap_or_default();
            let message = format!(
                "an OUI must be in the standard's byte order, and {backwards:06X} is backwards: {reverse}remove {table}"
            );
            found.error("oui-order", message);
        }
    }
}

/// The data blocks of every extension, each followed by those inside it.
pub(super) fn all_placed(image: &Image) -> Vec<Placed<'_>> {
    let placed = |Tabled { block, data, table }| {
        let onwards = &image.blocks()[block][data.start..];
        Placed { block, data, table, is_cta: is_cta(&data), onwards }
    };
    tables::data_blocks(image).into_iter().map(placed).collect()
}

/// Those of extension `index`.
pub(super) fn placed(image: &Image, index: usize) -> Vec<Placed<'_>> {
    all_placed(image).into_iter().filter(|placed| placed.block == index).collect()
}
