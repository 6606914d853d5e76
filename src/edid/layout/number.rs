//! Numbers that are stored scaled and shifted.

use super::bits::{Bits, Names, Patch, View, capacity};
use crate::keys::Value;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Whole,
    Hex,
    /// A quantity with a fixed step, where rounding deserves a warning.
    Stepped,
    /// A binary fraction, which no short decimal hits exactly.
    Fraction,
}

/// `value = (stored + bias) * step / divisor`
#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub bits: Bits,
    pub style: Style,
    bias: i64,
    step: i64,
    divisor: i64,
    /// The range of the stored number.
    stored: (u32, u32),
    /// Stored numbers that stand for something other than a quantity.
    pub names: Names,
}

impl Number {
    pub const fn whole(bits: Bits) -> Self {
        let stored = (0, capacity(bits));
        Self { bits, style: Style::Whole, bias: 0, step: 1, divisor: 1, stored, names: &[] }
    }

    pub const fn hex(bits: Bits) -> Self {
        Self { style: Style::Hex, ..Self::whole(bits) }
    }

    pub const fn stepped(bits: Bits, divisor: i64) -> Self {
        Self { style: Style::Stepped, divisor, ..Self::whole(bits) }
    }

    pub const fn fraction(bits: Bits) -> Self {
        Self { style: Style::Fraction, divisor: capacity(bits) as i64 + 1, ..Self::whole(bits) }
    }

    pub const fn bias(self, bias: i64) -> Self {
        Self { bias, ..self }
    }

    pub const fn step(self, step: i64) -> Self {
        Self { step, ..self }
    }

    pub const fn stored(self, min: u32, max: u32) -> Self {
        Self { stored: (min, max), ..self }
    }

    pub const fn names(self, names: Names) -> Self {
        Self { names, ..self }
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.style, Style::Whole | Style::Hex)
    }

    fn quantity(&self, stored: u32) -> f64 {
        ((i64::from(stored) + self.bias) * self.step) as f64 / self.divisor as f64
    }

    fn nearest(&self, quantity: f64) -> Option<u32> {
        let stored = (quantity * self.divisor as f64 / self.step as f64).round() - self.bias as f64;
        let fits = (f64::from(self.stored.0)..=f64::from(self.stored.1)).contains(&stored);
        (fits && quantity >= 0.0).then_some(stored as u32)
    }

    /// The quantity as stored, whether or not a key could express it.
    pub fn get(&self, view: View<'_>) -> f64 {
        self.quantity(view.get(self.bits))
    }

    /// The smallest and the largest value.
    pub fn limits(&self) -> [Value; 2] {
        [self.value(self.stored.0), self.value(self.stored.1)]
    }

    /// The shortest way to write `stored`.
    fn value(&self, stored: u32) -> Value {
        let exact = self.quantity(stored);
        match self.style {
            Style::Whole => Value::Int(exact as i64),
            Style::Stepped if self.divisor == 1 => Value::Int(exact as i64),
            Style::Hex => Value::Hex(stored, self.bits.len() * 2),
            Style::Stepped => Value::Float(exact),
            Style::Fraction => {
                let rounded =
                    (0..6).map(|digits| 10f64.powi(digits)).map(|x| (exact * x).round() / x);
                let mut fitting = rounded.filter(|&short| self.nearest(short) == Some(stored));
                Value::Float(fitting.next().unwrap_or(exact))
            }
        }
    }

    pub fn decode(&self, view: View<'_>) -> Option<Value> {
        let stored = view.get(self.bits);
        match self.names.iter().find(|&&(_, named)| named == stored) {
            Some(&(name, _)) => Some(Value::text(name)),
            None => (self.stored.0..=self.stored.1).contains(&stored).then(|| self.value(stored)),
        }
    }

    pub fn encode(&self, value: &Value) -> Option<Patch> {
        let stored = match self.names.iter().find(|(name, _)| value.is_named(name)) {
            Some(&(_, stored)) => stored,
            // Such as "0345": hex digits without their 0x, or a padded decimal?
            None if self.style == Style::Hex && value.as_text().is_some_and(is_padded) => {
                return None;
            }
            None if self.is_whole() => {
                let whole = value.as_int()? as f64;
                self.nearest(whole).filter(|&stored| self.quantity(stored) == whole)?
            }
            None => self.nearest(value.as_float()?)?,
        };
        Some(Patch::number(self.bits, stored))
    }

    /// What `value` turns into, if it falls between two steps.
    pub fn rounded(&self, value: &Value) -> Option<Value> {
        let given = value.as_float().filter(|_| self.style == Style::Stepped)?;
        let stored = self.nearest(given)?;
        ((self.quantity(stored) - given).abs() > 1e-9).then(|| self.value(stored))
    }

    pub fn expected(&self) -> String {
        let [min, max] = self.limits();
        let mut words = match (self.is_whole(), self.step) {
            (true, 1) if self.style == Style::Hex => {
                format!("a number from {min} to {max}, with 0x before hex digits")
            }
            (true, 1) => format!("a whole number from {min} to {max}"),
            (true, step) => format!("a multiple of {step} from {min} to {max}"),
            (false, _) => format!("a number from {min} to {max}"),
        };
        words.extend(self.names.iter().map(|(name, _)| format!(", or \"{name}\"")));
        words
    }
}

fn is_padded(digits: &str) -> bool {
    matches!(digits.trim().as_bytes(), [b'0', b'0'..=b'9', ..])
}
