//! An image in the shapes that programmers, firmware and datasheets want.

use std::fmt::Write;

use ihex::Record;

use crate::edid::explain::{byte_map, fields};
use crate::edid::{BLOCK_LEN, Image, Reading};
use crate::text;

/// A shape that [`write()`] can give an image. [`read`](super::read) reads all of them back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// The bytes themselves
    Bin,
    /// Hex, sixteen bytes to a line
    Hex,
    /// Intel HEX, for EEPROM programmers
    Ihex,
    /// A C array
    C,
    /// A datasheet-style appendix, one row to a byte
    Table,
}

/// The contents of a file that holds `image` in `format`.
pub fn write(image: &Image, format: Format) -> Vec<u8> {
    match format {
        Format::Bin => image.as_bytes().to_vec(),
        Format::Hex => text::hex_rows(image.as_bytes()).into(),
        Format::Ihex => intel_hex(image.as_bytes()).into(),
        Format::C => c_array(image).into(),
        Format::Table => table(image).into(),
    }
}

fn intel_hex(bytes: &[u8]) -> String {
    let data = |(index, row): (usize, &[u8])| Record::Data {
        offset: (index * 16) as u16,
        value: row.to_vec(),
    };
    let records = bytes.chunks(16).enumerate().map(data).chain([Record::EndOfFile]);
    // Only a record of more than 255 bytes can fail.
    records.flat_map(|record| record.to_record_string()).map(|line| line + "\n").collect()
}

/// No text from the image goes into the code, so none can break out of a comment.
fn c_array(image: &Image) -> String {
    let bytes = image.as_bytes();
    let mut code = format!(
        "/* EDID, CRC-32 {} */\nconst unsigned char edid[{}] = {{\n",
        image.fingerprint(),
        bytes.len()
    );
    for row in bytes.chunks(8) {
        let _ = writeln!(code, "    0x{},", text::hex(row, ", 0x"));
    }
    code + "};\n"
}

fn table(image: &Image) -> String {
    let fields = fields(image);
    let mut table = String::from("Address  Hex  Binary    Dec  Field\n");
    for (at, (byte, owners)) in image.as_bytes().iter().zip(byte_map(image, &fields)).enumerate() {
        let name = |field: &&Reading| {
            let starts_here =
                field.offsets.iter().min() == Some(&at) && (8..BLOCK_LEN).contains(&at);
            let worth_saying =
                starts_here && !field.value.is_table() && (!field.implied || owners.len() == 1);
            // Hex text is left out: the row has its bytes, and a reader could take them for a dump.
            let is_hex = field
                .value
                .as_text()
                .is_some_and(|value| text::parse_hex(value).is_some() && value.contains(' '));
            if worth_saying && !is_hex {
                format!("{} = {}", field.key, field.value)
            } else {
                field.key.clone()
            }
        };
        let stated: Vec<&Reading> = owners.iter().copied().filter(|field| !field.implied).collect();
        let shown = if stated.is_empty() { &owners } else { &stated };
        let names = shown.iter().map(name).collect::<Vec<_>>().join(", ");
        let _ = writeln!(
            table,
            "{:<7}  {byte:02X}   {byte:08b}  {byte:>3}  {names}",
            format!("{at:02X}")
        );
    }
    table
}
