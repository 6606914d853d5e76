//! Files that make a system use an image instead of a display's own EDID. [`read`](super::read) reads
//! them back. No text from the image goes into one, and a name only if all its characters are inert.

use std::fmt::Write;
use std::path::Path;

use ::base64::Engine;
use ::base64::engine::general_purpose::STANDARD;

use crate::edid::Image;
use crate::text;

const REG_HEADER: &str = "Windows Registry Editor Version 5.00";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Kind {
    /// An override for Windows, as a monitor driver
    Inf,
    /// An override for Windows, as a registry file for one display of this machine
    Reg,
    /// An override for an Intel Mac
    Plist,
}

impl Kind {
    /// What a file of this name is. The name that a Mac looks for has no extension.
    pub fn of_file(path: &Path) -> Option<Self> {
        match &*path.extension().unwrap_or_default().to_str()?.to_lowercase() {
            "inf" => Some(Self::Inf),
            "reg" => Some(Self::Reg),
            "plist" => Some(Self::Plist),
            "" => {
                path.file_name()?.to_str()?.starts_with("DisplayProductID-").then_some(Self::Plist)
            }
            _ => None,
        }
    }
}

/// The display that an override is for, as the system that reads the file names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Addressee(Key);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Key {
    HardwareId(String),
    Registry(String),
    Product { vendor: u16, product: u16 },
}

fn is_inert(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "&_-.@#{}".contains(c))
}

impl Addressee {
    /// For an INF: every monitor of a model such as `DELA007`.
    pub fn model(model: &str) -> Option<Self> {
        is_inert(model).then(|| Self(Key::HardwareId(format!(r"MONITOR\{model}"))))
    }

    /// For a registry file: one monitor on one output.
    pub fn instance(model: &str, id: &str) -> Option<Self> {
        let key = format!(
            r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Enum\DISPLAY\{model}\{id}\Device Parameters\EDID_OVERRIDE"
        );
        (is_inert(model) && is_inert(id)).then_some(Self(Key::Registry(key)))
    }

    /// How to install the override, and how to remove it: with the file `undo`, if there is one.
    pub fn next_step(&self, undo: Option<&Path>) -> String {
        let place = self.place();
        match (&self.0, undo) {
            (Key::Registry(_), Some(undo)) => format!(
                "import it as an administrator and restart; {} removes the override in the same way",
                undo.display()
            ),
            (Key::Registry(_), None) => {
                format!(
                    "import it as an administrator and restart; to undo it, delete the key {place}"
                )
            }
            (Key::HardwareId(_), _) => format!(
                "on Windows, it is an unsigned driver for {place}; the repair guide says how to \
                 install and remove it"
            ),
            (Key::Product { .. }, _) => {
                format!(
                    "on an Intel Mac, copy it to {place} and restart; to undo it, delete that file"
                )
            }
        }
    }

    /// For a plist: every display with the maker and product code of `own`.
    pub fn product(own: &Image) -> Self {
        let vendor = u16::from_be_bytes([own.base()[8], own.base()[9]]);
        Self(Key::Product { vendor, product: own.product_code() })
    }

    /// The hardware ID, the registry key, or the path at which a Mac looks for the file.
    pub fn place(&self) -> String {
        match &self.0 {
            Key::HardwareId(name) | Key::Registry(name) => name.clone(),
            Key::Product { vendor, product } => format!(
                "/Library/Displays/Contents/Resources/Overrides/DisplayVendorID-{vendor:x}/DisplayProductID-{product:x}"
            ),
        }
    }

    /// The file that overrides this display's EDID with `image`.
    pub fn file(&self, image: &Image) -> Vec<u8> {
        match &self.0 {
            Key::HardwareId(id) => inf(image, id).replace('\n', "\r\n").into(),
            Key::Registry(key) => for_regedit(&reg(image, key)),
            &Key::Product { vendor, product } => plist(image, vendor, product).into(),
        }
    }

    /// The registry file that removes any override. It holds no EDID, so it cannot bring one back.
    pub fn undo_file(&self) -> Option<Vec<u8>> {
        let Key::Registry(key) = &self.0 else { return None };
        Some(for_regedit(&format!(
            "{REG_HEADER}\n\n; Removes the display's EDID override. Restart Windows afterwards.\n[-{key}]\n\n"
        )))
    }
}

fn for_regedit(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// A block's bytes, each after `prefix`, on continued lines.
fn continued(block: &[u8], prefix: &str) -> String {
    let row = |row: &[u8]| format!("{prefix}{}", text::hex(row, &format!(",{prefix}")));
    block.chunks(16).map(row).collect::<Vec<_>>().join(",\\\n  ")
}

/// The key is deleted first, since a block of an earlier override would outlive a shorter one.
fn reg(image: &Image, key: &str) -> String {
    let crc32 = image.fingerprint();
    let mut file = format!(
        "{REG_HEADER}\n\n; EDID override, CRC-32 {crc32}. To undo it, delete this key and restart.\n\
         [-{key}]\n\n[{key}]\n"
    );
    for (number, block) in image.blocks().iter().enumerate() {
        let _ = writeln!(file, "\"{number}\"=hex:{}", continued(block, ""));
    }
    file + "\n"
}

/// The date is fixed, so that the same image always gives the same file.
fn inf(image: &Image, id: &str) -> String {
    const PLATFORMS: [&str; 3] = ["NTx86", "NTamd64", "NTarm64"];
    let crc32 = image.fingerprint();
    let mut file = format!(
        "; EDID override, CRC-32 {crc32}. To undo it, uninstall the monitor with its driver and restart.\n\n\
         [Version]\nSignature=\"$Windows NT$\"\nClass=Monitor\n\
         ClassGuid={{4D36E96E-E325-11CE-BFC1-08002BE10318}}\nProvider=%Provider%\n\
         DriverVer=01/01/2026,1.0.0.0\n\n[Manufacturer]\n%Provider%=Models,{}\n\n",
        PLATFORMS.join(",")
    );
    for platform in PLATFORMS {
        let _ = writeln!(file, "[Models.{platform}]\n%Monitor%=Override,\"{id}\"\n");
    }
    file += "[Override]\n\n[Override.HW]\nDelReg=Override.Earlier\nAddReg=Override.Blocks\n\n\
             [Override.Earlier]\nHKR,EDID_OVERRIDE\n\n[Override.Blocks]\n";
    for (number, block) in image.blocks().iter().enumerate() {
        let _ =
            writeln!(file, "HKR,EDID_OVERRIDE,\"{number}\",0x01,\\\n  {}", continued(block, "0x"));
    }
    file + &format!("\n[Strings]\nProvider=\"edidforge\"\nMonitor=\"EDID override {crc32}\"\n")
}

fn plist(image: &Image, vendor: u16, product: u16) -> String {
    let data = STANDARD.encode(image.as_bytes());
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>DisplayVendorID</key>
  <integer>{vendor}</integer>
  <key>DisplayProductID</key>
  <integer>{product}</integer>
  <key>IODisplayEDID</key>
  <data>{data}</data>
</dict>
</plist>
"#
    )
}
