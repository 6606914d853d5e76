//! Choosing among a file's several EDIDs.

use super::error::Error;
use crate::edid::explain;
use crate::formats::Found;
use crate::text;

/// A dump by its number, or by a word of its label.
pub(super) fn choose<'a>(
    name: &str,
    all: &'a [Found],
    choice: Option<&str>,
) -> Result<&'a Found, Error> {
    let matching: Vec<&Found> = match choice {
        None => all.iter().collect(),
        Some(word) => {
            match word.parse::<usize>().ok().and_then(|number| all.get(number.checked_sub(1)?)) {
                Some(one) => vec![one],
                None => {
                    let is_break = |c: char| !c.is_alphanumeric() && c != '-';
                    let has_word = |one: &&Found| {
                        one.label().split(is_break).any(|w| w.eq_ignore_ascii_case(word))
                    };
                    all.iter().filter(|one| !word.is_empty() && has_word(one)).collect()
                }
            }
        }
    };
    if let [one] = matching[..] {
        return Ok(one);
    }
    let held = text::count(all.len(), "EDID");
    let message = match choice {
        Some(word) => {
            format!("\"{}\" picks no single one: the file holds {held}", text::excerpt(word))
        }
        None => format!("it holds {held}"),
    };
    Err(Error::Choose { name: name.into(), message, choices: lines(all) })
}

/// Each dump with its number, its label and what it holds.
pub(super) fn lines(all: &[Found]) -> Vec<String> {
    let line = |(one, number): (&Found, usize)| {
        let what = match one.image() {
            Ok(image) => {
                format!("{}, CRC-32 {}", explain::describe(image.as_bytes()), image.fingerprint())
            }
            Err(error) => format!("unreadable ({})", error.message),
        };
        let place = one.line.map(|line| format!(" (line {line})")).unwrap_or_default();
        let whence = format!("{}{place}", one.label());
        [&number.to_string(), whence.trim(), &what]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(": ")
    };
    all.iter().zip(1..).map(line).collect()
}
