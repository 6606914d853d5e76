//! The keys of a job file, and reading one of them.

use crate::keys::{Key, Reader, Value};

/// Every key, with its JSON Schema type and what it must be.
pub(crate) const KEYS: &[(&str, &str, &str)] = &[
    ("station", "string", "the station's name for the ledger, as text"),
    ("panel", "string", "a SOURCE, relative to the job file"),
    ("variant", "string", "the name of one of the panel's variants"),
    ("set", "string array", "an array of KEY=VALUE, as for --set"),
    ("unset", "string array", "an array of keys, as for --unset"),
    ("add_mode", "string number array", "an array of modes, as for --add-mode"),
    ("identity_from", "string", "a SOURCE, relative to the job file"),
    ("start", "string", "\"insert\" or \"scan\""),
    ("crc32", "string array", "a CRC-32 of eight hex digits in quotes, or an array of them"),
    ("stamp_date", "boolean", "true to write the week and year from the clock, or false"),
    ("mode", "string", "\"program\", or \"audit\" for a station that never writes"),
    (
        "rework",
        "string",
        "\"confirm\" to want a REWORK scan for a label that has passed, or \"allow\"",
    ),
    (
        "accept",
        "string array",
        "an array with any of \"blank\", \"any\" and IDs such as \"AUO1444\"",
    ),
    ("stamp", "object", "a table from panel-file keys to templates such as \"{lot}{serial:06X}\""),
    (
        "hooks.before",
        "array",
        "a command and its arguments, as an array of text; no shell reads it",
    ),
    ("hooks.after", "array", "a command and its arguments, as an array of text; no shell reads it"),
    ("hooks.timeout_ms", "integer", "how long a hook may take: 10 to 60000"),
    (
        "plant.url",
        "string",
        "a PostgreSQL connection URL, such as \"postgresql://station@server/plant\"",
    ),
    ("plant.offline", "string", "\"stop\", or \"continue\" to work on while the server is away"),
    ("plant.lease", "integer", "how many serial numbers to lease at a time: 1 to 1000000"),
    ("settle_ms", "integer", "how long a panel answers before it counts as inserted: 10 to 10000"),
    (
        "slot.bus",
        "string integer",
        "a BUS: a number, a device, an adapter's name, a connector, usb:PORT or sim:FILE",
    ),
    ("slot.wp_gpio", "string", "the write-protect line as CHIP:LINE, such as \"gpiochip0:17\""),
    (
        "slot.chip",
        "string",
        "the kind of chip: 24c01, 24c02, 24c04, 24c08, 24c16, 24c32, 24c64 or 24lc21",
    ),
    ("slot.address", "integer", "the chip's address: 0x50 to 0x57"),
    ("slot.page_size", "integer", "bytes to a write: a power of two from 1 to 128"),
    ("serial.first", "integer", "the first serial number: 1 to 4294967295, since 0 means none"),
    ("serial.last", "integer", "the last serial number: from serial.first to 4294967295"),
    ("barcode.pattern", "string", "a regular expression for the whole label, in 'single quotes'"),
    ("barcode.panel", "string", "a SOURCE, relative to the job file"),
    ("barcode.variant", "string", "the name of one of the panel's variants"),
    (
        "barcode.serial_format",
        "string",
        "how the label writes its serial: \"decimal\", \"hex\" or \"text\"",
    ),
    ("barcode.panels", "object", "a table from what (?<panel>...) captures to a SOURCE"),
];

/// What `key`, which may have an entry's number in it, must be.
pub(super) fn expected(key: &str) -> &'static str {
    KEYS.iter()
        .find(|(known, ..)| Key(known).names() == Key(key).names())
        .map_or("text", |&(.., expected)| expected)
}

/// Text that is not empty, or a number that stands for it.
pub(super) fn word(value: &Value) -> Option<String> {
    match value {
        Value::Text(text) if !text.trim().is_empty() => Some(text.trim().to_owned()),
        Value::Int(number) => Some(number.to_string()),
        _ => None,
    }
}

pub(super) fn optional<T>(
    reader: &mut Reader,
    key: &str,
    convert: impl FnOnce(&Value) -> Option<T>,
) -> Option<T> {
    reader.read(key, expected(key), convert)
}

pub(super) fn required<T>(
    reader: &mut Reader,
    key: &str,
    convert: impl FnOnce(&Value) -> Option<T>,
) -> Option<T> {
    reader.require(key, expected(key), convert)
}

/// An optional key that is one of several names.
pub(super) fn named<T: Copy>(reader: &mut Reader, key: &str, names: &[(&str, T)]) -> Option<T> {
    optional(reader, key, |value| {
        names.iter().find(|(name, _)| value.is_named(name)).map(|named| named.1)
    })
}
