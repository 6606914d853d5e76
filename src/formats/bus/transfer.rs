//! What a transcript says happened on the bus.

use std::collections::BTreeMap;

/// The bytes between one address and the next.
#[derive(Default)]
pub(super) struct Transfer {
    /// Counted from 1.
    pub line: usize,
    /// As the tool writes it: in seven bits, or in eight with the direction. `None` if not shown.
    pub address: Option<u8>,
    pub is_read: bool,
    /// Nothing acknowledged the address, so the data is an idle bus.
    pub is_refused: bool,
    pub data: Vec<u8>,
}

impl Transfer {
    pub fn new(line: usize, address: Option<u8>, is_read: bool) -> Self {
        Self { line, address, is_read, ..Self::default() }
    }

    /// The seven-bit address, if it is an EEPROM's.
    pub fn chip(&self) -> Option<u8> {
        match self.address.unwrap_or(0x50) {
            address @ 0x50..=0x57 => Some(address),
            address @ 0xA0..=0xAF => Some(address >> 1),
            _ => None,
        }
    }

    pub fn has_eight_bits(&self) -> bool {
        matches!(self.address, Some(0xA0..=0xAF))
    }

    pub fn reads(&self) -> bool {
        self.is_read || self.has_eight_bits() && self.address.is_some_and(|at| at % 2 == 1)
    }
}

/// By the name of the bus, which is empty if the text gives none.
pub(super) type Buses = BTreeMap<String, Transcript>;

/// What happened on one bus.
#[derive(Default)]
pub(super) struct Transcript {
    pub transfers: Vec<Transfer>,
    /// The lines that gave data, counted from 0.
    pub lines: Vec<usize>,
}

/// True for a word that means reading, and false for one that means writing.
pub(super) fn direction(word: &str) -> Option<bool> {
    match word {
        "read" | "rx" | "rd" | "r" | "recv" | "received" | "i2c_reply" => Some(true),
        "write" | "tx" | "wr" | "w" | "sent" | "i2c_write" => Some(false),
        _ => None,
    }
}

/// True for a word that acknowledges a byte, and false for one that does not.
pub(super) fn acknowledgement(word: &str) -> Option<bool> {
    match word {
        "ack" | "a" => Some(true),
        "nack" | "nak" | "n" => Some(false),
        _ => None,
    }
}

/// A byte as `0x5`, `0x05`, `05h` or `05`, in lower case. Times and counts are rarely like that.
pub(super) fn byte(word: &str) -> Option<u8> {
    let plain = word.strip_suffix('h').unwrap_or(word);
    let digits = word.strip_prefix("0x").or(Some(plain).filter(|digits| digits.len() == 2))?;
    u8::from_str_radix(digits, 16).ok()
}

pub(super) fn words(line: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || "._@".contains(c);
    line.split(|c| !is_word(c)).filter(|word| !word.is_empty()).collect()
}
