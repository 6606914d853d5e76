//! One value of a key, and the forgiving ways to read it.

use std::fmt::{self, Write};

use crate::text;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Bool(bool),
    Int(i64),
    /// A number that reads best in hex, and how many digits to print.
    Hex(u32, usize),
    Float(f64),
    Text(String),
    List(Vec<Value>),
    /// `[table]`: its contents are keys of their own.
    Table,
    /// `[[table]]`: its entries are the tables `table.1`, `table.2` and so on.
    Tables,
}

impl Value {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub fn is_table(&self) -> bool {
        matches!(self, Self::Table | Self::Tables)
    }

    /// A whole number, also when it is quoted or ends in `.0`.
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(number) => Some(*number),
            Self::Hex(number, _) => Some(i64::from(*number)),
            Self::Float(number) if number.fract() == 0.0 => Some(*number as i64),
            Self::Text(word) => match text::without_0x(word.trim()) {
                Some(digits) => i64::from_str_radix(digits, 16).ok(),
                None => word.trim().parse().ok(),
            },
            _ => None,
        }
    }

    pub fn as_float(&self) -> Option<f64> {
        let number = match self {
            Self::Float(number) => Some(*number),
            Self::Text(word) => word.trim().parse().ok(),
            other => other.as_int().map(|number| number as f64),
        };
        number.filter(|number| number.is_finite())
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Self::Bool(flag) => Some(*flag),
            Self::Text(word) => word.trim().to_ascii_lowercase().parse().ok(),
            _ => None,
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Hex digits in a string, an array of numbers, or one number.
    pub fn as_bytes(&self) -> Option<Vec<u8>> {
        let byte = |value: &Self| u8::try_from(value.as_int()?).ok();
        match self {
            Self::Text(digits) => text::parse_hex(digits),
            Self::List(items) => items.iter().map(byte).collect(),
            other => byte(other).map(|byte| vec![byte]),
        }
    }

    /// True if the value is `name`, in any letter case and with any word separator.
    pub fn is_named(&self, name: &str) -> bool {
        match self {
            Self::Text(word) => word.trim().replace(['_', ' '], "-").eq_ignore_ascii_case(name),
            Self::Int(_) | Self::Float(_) => self.to_string() == name,
            _ => false,
        }
    }

    /// The value as a message quotes it.
    pub fn quoted(&self) -> String {
        text::excerpt(&self.to_string())
    }
}

/// Writes the value as TOML, on one line and without control characters.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(flag) => write!(f, "{flag}"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Hex(number, digits) => write!(f, "0x{number:0digits$X}"),
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Text(text) => {
                f.write_char('"')?;
                for c in text.chars() {
                    match c {
                        '"' | '\\' => write!(f, "\\{c}")?,
                        c if text::is_unprintable(c) => write!(f, "\\u{:04X}", u32::from(c))?,
                        c => f.write_char(c)?,
                    }
                }
                f.write_char('"')
            }
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
            Self::Table => f.write_str("a table"),
            Self::Tables => f.write_str("a list of tables"),
        }
    }
}

impl serde::Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Bool(flag) => flag.serialize(serializer),
            Self::Int(number) => number.serialize(serializer),
            Self::Hex(number, _) => number.serialize(serializer),
            Self::Float(number) => number.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Table | Self::Tables => serializer.serialize_none(),
        }
    }
}
