//! The text of a `[stamp]` key, such as `{lot}{serial:06X}`.

use std::str::FromStr;

const MAX_WIDTH: usize = 32;

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Named<'a> {
    Number(u32),
    Text(&'a str),
}

#[derive(Clone, Debug)]
struct Hole {
    name: String,
    /// Pad with zeros, not spaces.
    zeros: bool,
    width: Option<usize>,
    /// `d`, `x` or `X`.
    digits: Option<char>,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(char),
    Hole(Hole),
}

#[derive(Clone, Debug)]
pub(super) struct Template(Vec<Piece>);

impl FromStr for Template {
    type Err = ();

    fn from_str(mut rest: &str) -> Result<Self, ()> {
        let mut pieces = Vec::new();
        while let Some(first) = rest.chars().next() {
            if rest.starts_with("{{") || rest.starts_with("}}") {
                pieces.push(Piece::Text(first));
                rest = &rest[2..];
            } else if first == '{' || first == '}' {
                let (hole, after) =
                    rest.strip_prefix('{').and_then(|rest| rest.split_once('}')).ok_or(())?;
                pieces.push(Piece::Hole(Hole::parse(hole).ok_or(())?));
                rest = after;
            } else {
                pieces.push(Piece::Text(first));
                rest = &rest[first.len_utf8()..];
            }
        }
        Ok(Self(pieces))
    }
}

impl Hole {
    fn parse(text: &str) -> Option<Self> {
        let (name, format) = text.split_once(':').unwrap_or((text, ""));
        let width = format.strip_suffix(['d', 'x', 'X']).unwrap_or(format);
        let is_name =
            !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let fitting = || width.parse().ok().filter(|width| (1..=MAX_WIDTH).contains(width));
        is_name.then_some(Self {
            name: name.to_owned(),
            zeros: width.starts_with('0'),
            width: if width.is_empty() { None } else { Some(fitting()?) },
            digits: format[width.len()..].chars().next(),
        })
    }

    fn fill(&self, value: Named<'_>) -> Result<String, String> {
        let number = match (value, self.digits) {
            (Named::Number(number), _) => u64::from(number),
            (Named::Text(text), None) => return self.pad(text),
            // Text is in the digits that are asked for, or else it is no number.
            (Named::Text(text), Some(digits)) => {
                let radix = if digits != 'd' && self.name == "serial" { 16 } else { 10 };
                let number =
                    u64::from_str_radix(text, radix).ok().filter(|_| !text.starts_with('+'));
                number
                    .ok_or_else(|| format!("{{{}}} is \"{text}\", which is no number", self.name))?
            }
        };
        self.pad(&match self.digits {
            Some('x') => format!("{number:x}"),
            Some('X') => format!("{number:X}"),
            _ => number.to_string(),
        })
    }

    /// Nothing is ever cut.
    fn pad(&self, text: &str) -> Result<String, String> {
        let (len, fill) = (text.chars().count(), if self.zeros { "0" } else { " " });
        match self.width.unwrap_or(len).checked_sub(len) {
            Some(spare) => Ok(fill.repeat(spare) + text),
            None => Err(format!(
                "{{{}}} is \"{text}\", which is wider than {}",
                self.name,
                self.width.unwrap_or(len)
            )),
        }
    }
}

impl Template {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|piece| {
            if let Piece::Hole(hole) = piece { Some(&*hole.name) } else { None }
        })
    }

    pub fn fill<'a>(&self, value_of: impl Fn(&str) -> Option<Named<'a>>) -> Result<String, String> {
        let text = |piece: &Piece| match piece {
            Piece::Text(c) => Ok(c.to_string()),
            Piece::Hole(hole) => hole.fill(
                value_of(&hole.name)
                    .ok_or_else(|| format!("the label has no {{{}}}", hole.name))?,
            ),
        };
        self.0.iter().map(text).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(template: &str) -> Result<String, String> {
        let value = |name: &str| match name {
            "serial" => Some(Named::Number(1000)),
            "lot" => Some(Named::Text("K7")),
            "week" => Some(Named::Text("17")),
            _ => None,
        };
        template.parse::<Template>().map_err(|()| "syntax")?.fill(value)
    }

    #[test]
    fn formats_give_width_and_hex() {
        assert_eq!(filled("{lot}{serial:06X}").unwrap(), "K70003E8");
        assert_eq!(
            filled("{{{serial:x}}}-{serial:5}-{lot:04}-{week:03d}-{week:X}").unwrap(),
            "{3e8}- 1000-00K7-017-11"
        );
    }

    #[test]
    fn nothing_is_cut_or_guessed() {
        for (template, phrase) in
            [("{serial:03}", "wider than 3"), ("{lot:d}", "no number"), ("{day}", "no {day}")]
        {
            assert!(filled(template).unwrap_err().contains(phrase), "{template}");
        }
        for template in ["{", "}", "{}", "{serial:6q}", "{serial:999}", "{a b}", "{serial:é}"] {
            assert_eq!(filled(template).unwrap_err(), "syntax", "{template}");
        }
    }
}
