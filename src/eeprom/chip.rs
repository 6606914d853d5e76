//! The chips, one row each.

use std::fmt;

use crate::bus::{EDID_ADDRESS, Error, ErrorKind};

/// All that a one-byte offset reaches. A 24C04 to 24C16 has one such bank at each of its addresses.
pub(crate) const BANK_LEN: usize = 256;
/// The largest chip with one-byte offsets.
pub(super) const MAX_ONE_BYTE_SIZE: usize = 8 * BANK_LEN;
/// Every page in the table is a multiple of this, whoever made the chip.
pub(crate) const SAFE_PAGE_SIZE: usize = 8;

/// A kind of EEPROM. The default is the 24C02.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chip {
    name: &'static str,
    size: usize,
    /// The smallest page that any maker gives this chip.
    pub(super) page_size: usize,
    /// The level of pin 7 at which the chip takes writes. On a 24LC21 that pin is VCLK, not WP.
    pub(crate) writes_when_high: bool,
}

const fn row(name: &'static str, size: usize, page_size: usize) -> Chip {
    Chip { name, size, page_size, writes_when_high: false }
}

impl Chip {
    /// Every chip that can be named.
    pub const ALL: &[Self] = &[
        row("24c01", 128, 8),
        row("24c02", 256, 8),
        row("24c04", 512, 16),
        row("24c08", 1024, 16),
        row("24c16", 2048, 16),
        row("24c32", 4096, 32),
        row("24c64", 8192, 32),
        Self { writes_when_high: true, ..row("24lc21", 128, 8) },
    ];

    /// The chip called `24c32`, say, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|chip| chip.name.eq_ignore_ascii_case(name.trim()))
    }

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// How many bytes it holds.
    pub fn size(self) -> usize {
        self.size
    }

    /// The smallest chip with room for `len` bytes.
    pub(crate) fn holding(len: usize) -> Option<Self> {
        Self::ALL.iter().copied().find(|chip| chip.size >= len)
    }

    pub(crate) fn has_two_byte_offsets(self) -> bool {
        self.size > MAX_ONE_BYTE_SIZE
    }

    /// How many bus addresses it takes.
    pub(super) fn addresses(self) -> u8 {
        if self.has_two_byte_offsets() { 1 } else { self.size.div_ceil(BANK_LEN) as u8 }
    }

    /// A chip with several addresses starts at a multiple of their number.
    pub(crate) fn check_address(self, address: u8) -> Result<(), Error> {
        let count = self.addresses();
        if address.is_multiple_of(count) {
            return Ok(());
        }
        let starts = (EDID_ADDRESS..EDID_ADDRESS + 8).step_by(count.into());
        let starts: Vec<String> = starts.map(|start| format!("0x{start:02X}")).collect();
        Err(Error::new(
            ErrorKind::Setting,
            format!("a {self} takes {count} addresses, and cannot start at 0x{address:02X}"),
            format!("use the address {}", starts.join(" or ")),
        ))
    }
}

impl Default for Chip {
    fn default() -> Self {
        Self::ALL[1]
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
