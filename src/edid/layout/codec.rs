//! The ways in which a value is laid out in bytes, each in both directions.

use super::bits::{Bits, Names, Patch, View};
use super::form::Form;
use super::modes;
use super::number::Number;
use crate::keys::Value;
use crate::text;

/// Three letters of five bits each, with 1 for A (E-EDID 1.4, 3.4.1).
const LETTERS: Bits = &[(0x08, 0, 7), (0x09, 0, 8)];
/// Set in a Dell revision byte for an A-revision.
const A_REVISION: u8 = 0x80;

#[derive(Clone, Copy)]
pub(crate) enum Codec {
    Number(Number),
    Flag(Bits),
    /// A name that is listed with two codes leaves alone the bits in which they differ.
    Choice(Bits, Names),
    /// An array of exactly these items.
    List(&'static [Codec]),
    /// A byte, plus 255 if a flag is set (3.10.3.3).
    Rate {
        byte: Bits,
        plus_255: Bits,
    },
    Manufacturer,
    /// Width over height, in the first or the second of two bytes (3.6.2).
    Aspect {
        at: usize,
    },
    /// `min` to `max` ASCII characters in `len` bytes; then `end` and spaces, as room allows.
    Text {
        at: usize,
        len: usize,
        min: usize,
        max: usize,
        end: &'static [u8],
    },
    /// Whatever follows the text in `len` bytes, where that is not the usual line feed.
    Ending {
        at: usize,
        len: usize,
    },
    Bytes {
        at: usize,
        len: usize,
    },
    /// Named bits, from bit 7 of byte `at` onwards.
    Set {
        at: usize,
        names: &'static [&'static str],
    },
    /// Named bits, from bit 0 of byte `at` upwards. An empty name is a bit with no meaning.
    LowSet {
        at: usize,
        names: &'static [&'static str],
    },
    Form {
        at: usize,
        form: &'static Form,
    },
    /// Standard timings of two bytes each (3.9).
    Modes {
        at: usize,
        count: usize,
        /// True where the first aspect code means 1:1, not 16:10.
        square: fn(View<'_>) -> bool,
    },
    DellRevision {
        at: usize,
    },
}

impl Codec {
    pub const fn whole(bits: Bits) -> Self {
        Self::Number(Number::whole(bits))
    }

    pub const fn hex(bits: Bits) -> Self {
        Self::Number(Number::hex(bits))
    }

    pub const fn form(at: usize, form: &'static Form) -> Self {
        Self::Form { at, form }
    }

    pub const fn text(at: usize, len: usize) -> Self {
        Self::Text { at, len, min: 0, max: len, end: b"\n" }
    }

    /// The edits that store `value`, or what to tell the user.
    pub fn encode(&self, value: &Value, view: View<'_>) -> Result<Patch, String> {
        self.try_encode(value, view).ok_or_else(|| {
            let given = match (self, value) {
                (Self::Text { .. }, Value::Text(text)) if text.is_ascii() => Some(text.len()),
                (Self::Bytes { .. }, _) => value.as_bytes().map(|bytes| bytes.len()),
                (Self::List(items), Value::List(given)) if items.len() != given.len() => {
                    Some(given.len())
                }
                _ => None,
            };
            let given = given.map(|len| format!("; this has {len}")).unwrap_or_default();
            format!("it must be {}{given}", self.expected())
        })
    }

    fn try_encode(&self, value: &Value, view: View<'_>) -> Option<Patch> {
        let items = || if let Value::List(items) = value { Some(items) } else { None };
        Some(match *self {
            Self::Number(number) => number.encode(value)?,
            Self::Flag(bits) => Patch::number(bits, value.as_bool()?.into()),
            Self::Choice(bits, names) => {
                let mut codes =
                    names.iter().filter(|(name, _)| value.is_named(name)).map(|named| named.1);
                let code = codes.next()?;
                let free = codes.fold(0, |free, other| free | (other ^ code));
                Patch::number(bits, code).except(&Patch::number(bits, free))
            }
            Self::List(codecs) => {
                let items = items().filter(|items| items.len() == codecs.len())?;
                codecs.iter().zip(items).try_fold(Patch::default(), |patch, (codec, item)| {
                    Some(patch.and(codec.try_encode(item, view)?))
                })?
            }
            Self::Rate { byte, plus_255 } => {
                let rate = value.as_int().filter(|rate| (0..=510).contains(rate))? as u32;
                let high = u32::from(rate > 255);
                Patch::number(byte, rate - 255 * high).and(Patch::number(plus_255, high))
            }
            Self::Manufacturer => {
                let id = value.as_text()?.to_ascii_uppercase();
                let valid = id.len() == 3 && id.bytes().all(|c| (b'@'..=b'_').contains(&c));
                let packed =
                    valid.then(|| id.bytes().fold(0, |n, c| n << 5 | u32::from(c - b'@')))?;
                Patch::number(LETTERS, packed)
            }
            Self::Aspect { at } => {
                let ratio = value.as_float().filter(|&ratio| ratio > 0.0)?;
                let stored = (ratio.max(1.0 / ratio) * 100.0).round() - 99.0;
                let stored = (stored <= 255.0).then_some(stored as u8)?;
                Patch::bytes(at, &if ratio >= 1.0 { [stored, 0] } else { [0, stored] })
            }
            Self::Text { at, len, min, max, end } => {
                let text = value.as_text()?.as_bytes();
                if !(min..=max).contains(&text.len()) || printable_prefix(text).len() < text.len() {
                    return None;
                }
                let padding: Vec<u8> = padding(end).take(len - text.len()).collect();
                Patch::bytes(at, text).and(Patch::filler(at + text.len(), &padding))
            }
            Self::Ending { at, len } => {
                let used = printable_prefix(view.bytes(at, len)).len();
                let ending = value.as_bytes().filter(|ending| used + ending.len() <= len)?;
                Patch::bytes(at + used, &ending)
            }
            Self::Bytes { at, len } => {
                Patch::bytes(at, &value.as_bytes().filter(|b| b.len() == len)?)
            }
            Self::Set { at, names } => modes::encode_set(items()?, names, modes::from_high(at))?,
            Self::LowSet { at, names } => modes::encode_set(items()?, names, modes::from_low(at))?,
            Self::Form { at, form } => (form.encode)(value, view, at)?,
            Self::Modes { at, count, square } => {
                modes::encode_standard(items()?, at, count, square(view))?
            }
            Self::DellRevision { at } => {
                let lettered = || {
                    let (letter, digits) = value.as_text()?.trim().split_at_checked(1)?;
                    let number = digits.parse().ok().filter(|&number: &u8| number < A_REVISION)?;
                    match letter {
                        "A" | "a" => Some(A_REVISION | number),
                        "X" | "x" => Some(number),
                        _ => None,
                    }
                };
                Patch::bytes(at, &[lettered().or_else(|| u8::try_from(value.as_int()?).ok())?])
            }
        })
    }

    /// The stored value, or `None` if no key can express it.
    pub fn decode(&self, view: View<'_>) -> Option<Value> {
        Some(match *self {
            Self::Number(number) => number.decode(view)?,
            Self::Flag(bits) => Value::Bool(view.get(bits) != 0),
            Self::Choice(bits, names) => {
                let name = names.iter().find(|&&(_, stored)| stored == view.get(bits))?.0;
                name.parse().map_or_else(|_| Value::text(name), Value::Int)
            }
            Self::List(codecs) => {
                Value::List(codecs.iter().map(|codec| codec.decode(view)).collect::<Option<_>>()?)
            }
            Self::Rate { byte, plus_255 } => {
                Value::Int((view.get(byte) + 255 * view.get(plus_255)).into())
            }
            Self::Manufacturer => {
                let letter =
                    |shift: u32| char::from(b'@' + (view.get(LETTERS) >> shift & 31) as u8);
                Value::Text([10, 5, 0].map(letter).iter().collect())
            }
            Self::Aspect { at } => Value::Float(match *view.bytes(at, 2) {
                [wide @ 1..=255, 0] => (f64::from(wide) + 99.0) / 100.0,
                [0, tall @ 2..=255] => (1e6 / (f64::from(tall) + 99.0)).round() / 1e4,
                _ => return None,
            }),
            Self::Text { at, len, min, max, end } => {
                let text = printable_prefix(view.bytes(at, len));
                let text = text.strip_suffix(printable_prefix(end)).unwrap_or(text);
                let fits = (min..=max).contains(&text.len());
                Value::Text(fits.then(|| text.iter().copied().map(char::from).collect())?)
            }
            Self::Ending { at, len } => {
                let area = view.bytes(at, len);
                let ending = &area[printable_prefix(area).len()..];
                let usual = ending.iter().zip(padding(b"\n"));
                let odd =
                    usual.enumerate().filter(|&(_, (&found, usual))| found != usual).last()?.0;
                Value::Text(text::hex(&ending[..=odd], " "))
            }
            Self::Bytes { at, len } => Value::Text(text::hex(view.bytes(at, len), " ")),
            Self::Set { at, names } => modes::decode_set(view, names, modes::from_high(at)),
            Self::LowSet { at, names } => modes::decode_set(view, names, modes::from_low(at)),
            Self::Form { at, form } => (form.decode)(view, at)?,
            Self::Modes { at, count, square } => {
                modes::decode_standard(view, at, count, square(view))
            }
            Self::DellRevision { at } => match view.bytes(at, 1)[0] {
                byte @ A_REVISION.. => Value::Text(format!("A{:02}", byte - A_REVISION)),
                byte => Value::Int(byte.into()),
            },
        })
    }

    /// What `value` turns into, if any part of it falls between two steps.
    pub fn rounded(&self, value: &Value) -> Option<Value> {
        match (self, value) {
            (Self::Number(number), _) => number.rounded(value),
            (Self::List(codecs), Value::List(items)) => {
                let round =
                    |(codec, item): (&Self, &Value)| codec.rounded(item).unwrap_or(item.clone());
                Some(Value::List(codecs.iter().zip(items).map(round).collect()))
                    .filter(|list| list != value)
            }
            _ => None,
        }
    }

    /// The bytes that the value touches, from the start of its structure.
    pub fn offsets(&self) -> Vec<usize> {
        let of = |bits: Bits| bits.iter().map(|piece| piece.0).collect();
        match *self {
            Self::Number(Number { bits, .. }) | Self::Flag(bits) | Self::Choice(bits, _) => {
                of(bits)
            }
            Self::List(codecs) => codecs.iter().flat_map(Self::offsets).collect(),
            Self::Rate { byte, plus_255 } => vec![byte[0].0, plus_255[0].0],
            Self::Manufacturer => of(LETTERS),
            Self::Aspect { at } => vec![at, at + 1],
            Self::Text { at, len, .. } | Self::Ending { at, len } | Self::Bytes { at, len } => {
                (at..at + len).collect()
            }
            Self::Form { at, form } => (at..at + form.len).collect(),
            Self::Set { at, names } | Self::LowSet { at, names } => {
                (at..at + names.len().div_ceil(8)).collect()
            }
            Self::Modes { at, count, .. } => (at..at + 2 * count).collect(),
            Self::DellRevision { at } => vec![at],
        }
    }

    /// Completes "it must be ...".
    pub fn expected(&self) -> String {
        match *self {
            Self::Number(number) => number.expected(),
            Self::Flag(_) => "true or false".into(),
            Self::Choice(_, names) => {
                let mut names: Vec<&str> = names.iter().map(|&(name, _)| name).collect();
                names.dedup();
                format!("one of {}", names.join(", "))
            }
            Self::List(codecs) => {
                let mut each: Vec<String> = codecs.iter().map(Self::expected).collect();
                each.dedup();
                let joint = if each.len() == 1 { ", each" } else { ":" };
                format!("an array of {}{joint} {}", codecs.len(), each.join(", then "))
            }
            Self::Rate { .. } => "a whole number from 0 to 510".into(),
            Self::Manufacturer => "three letters, such as \"AUO\"".into(),
            Self::Aspect { .. } => "a number from 0.283 to 3.54".into(),
            Self::Text { min, max, .. } => {
                let bound = if min == max { "exactly" } else { "at most" };
                format!("text of {bound} {max} printable ASCII characters")
            }
            Self::Ending { len, .. } => {
                format!("hex bytes that fit in {len} together with the text")
            }
            Self::Bytes { len, .. } => format!("{len} bytes, as hex text or an array"),
            Self::Set { names, .. } | Self::LowSet { names, .. } => {
                let named: Vec<&str> =
                    names.iter().copied().filter(|name| !name.is_empty()).collect();
                format!("an array with any of {}", named.join(", "))
            }
            Self::Form { form, .. } => form.expected.into(),
            Self::Modes { count, .. } => modes::expected(count),
            Self::DellRevision { .. } => {
                "0 to 255, or a revision such as \"A02\" or \"X01\"".into()
            }
        }
    }
}

pub(crate) fn printable_prefix(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().take_while(|byte| (0x20..0x7F).contains(*byte)).count()]
}

fn padding(end: &[u8]) -> impl Iterator<Item = u8> {
    end.iter().copied().chain(std::iter::repeat(b' '))
}
