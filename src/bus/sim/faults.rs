//! The ways in which a simulated chip, its cable and its adapter can be odd or broken.

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WriteProtect {
    #[default]
    Off,
    /// Acknowledges data and drops it, as Atmel parts do.
    Ignore,
    /// Refuses data, as ST parts do.
    Nack,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AdapterKind {
    #[default]
    I2c,
    /// At most 32 bytes to a message.
    ShortMessages,
    /// No combined transfers.
    SingleMessage,
    SmbusBlock,
    SmbusByte,
}

/// How the simulation departs from a healthy chip. Counts start at 1; 0 is never.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Faults {
    pub adapter: AdapterKind,
    pub present: bool,
    /// 0 is the usual page for the chip's size.
    pub page: u8,
    pub twr_us: u32,
    pub khz: u32,
    pub wp: WriteProtect,
    /// `wp` covers only the bytes from this offset on.
    pub wp_from: u16,
    /// The bits of `stuck_mask` stay 1 when `stuck_addr` is written.
    pub stuck_addr: u16,
    pub stuck_mask: u8,
    /// The panel is unplugged during this write cycle, which tears the page.
    pub cut_after: u32,
    /// This byte read comes back with a bit flipped.
    pub flip_at: u32,
    /// From this byte read, the rest of its message is 0xFF, with no error.
    pub float_at: u32,
    /// From this transfer on, `fail_for` of them fail.
    pub fail_at: u32,
    pub fail_for: u32,
    /// Given half an address, a two-byte chip ignores it (0), takes it as the high byte (1), or
    /// also clears the low byte (2).
    pub half_addr: u8,
    /// The chip answers at all of 0x50 to 0x57, as a 24LC02B does.
    pub answers_all: bool,
    /// The bytes past 255 are behind a display's segment pointer.
    pub eddc: bool,
    /// The adapter never reports a NACK.
    pub blind: bool,
    /// The adapter puts a STOP after every message.
    pub splits: bool,
    /// The data line is held low: everything acknowledges, and reads 0x00.
    pub sda_low: bool,
    /// The same from this transfer on, for `sda_low_for` of them or else for good.
    pub sda_low_at: u32,
    pub sda_low_for: u32,
    /// The adapter sends each data byte as a transaction of its own, as DesignWare's HDMI does.
    pub bytewise: bool,
    /// The byte here reads differently each time, as a counter does.
    pub unsteady_addr: Option<u16>,
    /// A delay before each transfer, as over USB.
    pub gap_us: u32,
}

impl Default for Faults {
    fn default() -> Self {
        Self {
            adapter: AdapterKind::I2c,
            present: true,
            page: 0,
            twr_us: 3500,
            khz: 100,
            wp: WriteProtect::Off,
            wp_from: 0,
            stuck_addr: 0,
            stuck_mask: 0,
            cut_after: 0,
            flip_at: 0,
            fail_at: 0,
            fail_for: 1,
            float_at: 0,
            half_addr: 0,
            answers_all: false,
            eddc: false,
            blind: false,
            splits: false,
            sda_low: false,
            sda_low_at: 0,
            sda_low_for: 0,
            bytewise: false,
            unsteady_addr: None,
            gap_us: 0,
        }
    }
}
