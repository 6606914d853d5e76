//! The modes that DisplayID names by code. These blocks have no keys, so their bytes are read here.

use crate::edid::cta::{self, Format, Size};

/// The IDs of VESA DMT 1.13, as `edid-decode --list-dmts` gives them.
#[rustfmt::skip]
const DMT: &[Size] = &[
    (640, 350, false, &[(0x01, 85.08)]),
    (640, 400, false, &[(0x02, 85.08)]),
    (640, 480, false, &[(0x04, 59.94), (0x05, 72.81), (0x06, 75.0), (0x07, 85.01)]),
    (720, 400, false, &[(0x03, 85.04)]),
    (800, 600, false, &[(0x08, 56.25), (0x09, 60.32), (0x0A, 72.19), (0x0B, 75.0), (0x0C, 85.06), (0x0D, 119.97)]),
    (848, 480, false, &[(0x0E, 60.0)]),
    (1024, 768, false, &[(0x10, 60.0), (0x11, 70.07), (0x12, 75.03), (0x13, 85.0), (0x14, 119.99)]),
    (1024, 768, true, &[(0x0F, 86.96)]),
    (1152, 864, false, &[(0x15, 75.0)]),
    (1280, 720, false, &[(0x55, 60.0)]),
    (1280, 768, false, &[(0x16, 59.99), (0x17, 59.87), (0x18, 74.89), (0x19, 84.84), (0x1A, 119.8)]),
    (1280, 800, false, &[(0x1B, 59.91), (0x1C, 59.81), (0x1D, 74.93), (0x1E, 84.88), (0x1F, 119.91)]),
    (1280, 960, false, &[(0x20, 60.0), (0x21, 85.0), (0x22, 119.84)]),
    (1280, 1024, false, &[(0x23, 60.02), (0x24, 75.02), (0x25, 85.02), (0x26, 119.96)]),
    (1360, 768, false, &[(0x27, 60.02), (0x28, 119.97)]),
    (1366, 768, false, &[(0x51, 59.79), (0x56, 60.0)]),
    (1400, 1050, false, &[(0x29, 59.95), (0x2A, 59.98), (0x2B, 74.87), (0x2C, 84.96), (0x2D, 119.9)]),
    (1440, 900, false, &[(0x2E, 59.9), (0x2F, 59.89), (0x30, 74.98), (0x31, 84.84), (0x32, 119.85)]),
    (1600, 900, false, &[(0x53, 60.0)]),
    (1600, 1200, false, &[(0x33, 60.0), (0x34, 65.0), (0x35, 70.0), (0x36, 75.0), (0x37, 85.0), (0x38, 119.92)]),
    (1680, 1050, false, &[(0x39, 59.88), (0x3A, 59.95), (0x3B, 74.89), (0x3C, 84.94), (0x3D, 119.99)]),
    (1792, 1344, false, &[(0x3E, 60.0), (0x3F, 75.0), (0x40, 119.97)]),
    (1856, 1392, false, &[(0x41, 60.0), (0x42, 75.0), (0x43, 120.05)]),
    (1920, 1080, false, &[(0x52, 60.0)]),
    (1920, 1200, false, &[(0x44, 59.95), (0x45, 59.88), (0x46, 74.93), (0x47, 84.93), (0x48, 119.91)]),
    (1920, 1440, false, &[(0x49, 60.0), (0x4A, 75.0), (0x4B, 120.11)]),
    (2048, 1152, false, &[(0x54, 60.0)]),
    (2560, 1600, false, &[(0x4C, 59.97), (0x4D, 59.99), (0x4E, 74.97), (0x4F, 84.95), (0x50, 119.96)]),
    (4096, 2160, false, &[(0x57, 60.0), (0x58, 59.94)]),
];

const TYPE_4_CODES: u8 = 0x06;
const DMT_BITMAP: u8 = 0x07;
const VIC_BITMAP: u8 = 0x08;
const TYPE_8_CODES: u8 = 0x23;
/// Set in the second byte of a type VIII block whose codes take two bytes each.
const WIDE_CODES: u8 = 0x08;

fn dmt_mode(id: u8) -> Option<Format> {
    cta::look_up(DMT, id)
}

/// Bit 0 of the first byte is code 1, and so on up to `last`.
fn in_bitmap(map: &[u8], last: u8) -> impl Iterator<Item = u8> {
    (1..=last).filter(|code| {
        map.get(usize::from((code - 1) / 8)).is_some_and(|byte| byte >> ((code - 1) % 8) & 1 == 1)
    })
}

/// The modes that the bytes of a DisplayID data block name.
pub(crate) fn listed_modes(block: &[u8]) -> Vec<Format> {
    let &[tag, flags, _, ref payload @ ..] = block else { return Vec::new() };
    let by_code = |code: u8| match flags >> 6 {
        0 => dmt_mode(code),
        1 => cta::mode(code),
        2 => cta::hdmi_mode(code),
        _ => None,
    };
    match tag {
        DMT_BITMAP => in_bitmap(payload, 80).filter_map(dmt_mode).collect(),
        VIC_BITMAP => in_bitmap(payload, 64).filter_map(cta::mode).collect(),
        TYPE_8_CODES if flags & WIDE_CODES != 0 => {
            let codes = payload.as_chunks().0.iter().map(|&code| u16::from_le_bytes(code));
            codes.filter_map(|code| by_code(code.try_into().ok()?)).collect()
        }
        TYPE_4_CODES | TYPE_8_CODES => payload.iter().copied().filter_map(by_code).collect(),
        _ => Vec::new(),
    }
}
