//! Escaped string literals. Each is written again as a list of numbers, which the readers of code
//! then take like any array, with its comments and its name.

use std::fmt::Write;

/// How many bytes are spelled out in one file, which bounds its growth.
const MAX_BYTES: usize = 200_000;
/// What may stand before an opening quote, longest first.
const PREFIXES: [&str; 9] = ["u8", "br", "b", "B", "u", "L", "$", "@", ""];

/// What a backslash and digits mean. The header's own `FF` bytes show it.
#[derive(Clone, Copy, PartialEq)]
enum Digits {
    /// `\377`, as in C, Python and printf.
    Octal,
    /// `\0377`, as in echo.
    OctalAfterZero,
    /// `\255`, as in Lua.
    Decimal,
    /// `\0` and no other, as in Rust.
    ZeroAlone,
}

/// The start of a header in each spelling, with `/` for a backslash. The first that fits counts.
const HEADERS: [(&str, Digits); 11] = [
    ("b\"/0/xff/xff", Digits::ZeroAlone),
    ("/0ÿÿÿÿÿÿ/0/u{", Digits::ZeroAlone),
    ("0ÿÿÿÿÿÿ/", Digits::Octal),
    ("/xff/xff", Digits::Octal),
    ("/x{ff}/x{ff}", Digits::Octal),
    ("/u00ff/u00ff", Digits::Octal),
    ("/u{ff}/u{ff}", Digits::Octal),
    ("/377/377", Digits::Octal),
    ("/0377/0377", Digits::OctalAfterZero),
    ("/255/255", Digits::Decimal),
    ("/u{00ff}/u{00ff}", Digits::Octal),
];

struct Speller {
    digits: Digits,
    /// Every backslash is escaped itself, as when JSON or a shell's double quotes hold the literal.
    is_doubled: bool,
    /// The last literal was data, and nothing but joints has followed it.
    in_chain: bool,
    spelled: usize,
}

/// The lines with their literals spelled out. `None` unless they have a header in escapes.
pub(super) fn spell_out(lines: &[&str]) -> Option<Vec<String>> {
    let mut speller = lines.iter().find_map(|line| Speller::for_header_in(line))?;
    Some(lines.iter().map(|line| speller.line(line)).collect())
}

impl Speller {
    fn for_header_in(line: &str) -> Option<Self> {
        let line =
            Some(line).filter(|line| line.matches('\\').nth(1).is_some())?.to_ascii_lowercase();
        let mut spellings =
            ["\\", "\\\\"].into_iter().flat_map(|mark| HEADERS.map(|header| (header, mark)));
        let ((_, digits), mark) =
            spellings.find(|((header, _), mark)| line.contains(&header.replace('/', mark)))?;
        Some(Self { digits, is_doubled: mark.len() == 2, in_chain: false, spelled: 0 })
    }

    fn line(&mut self, line: &str) -> String {
        let undoubled = self.is_doubled.then(|| undoubled(line));
        let (mut rest, mut out) = (undoubled.as_deref().unwrap_or(line), String::new());
        let mut follows_data = false;
        while let Some((before, prefix, body, after)) = literal(rest) {
            let appends = before.contains("+=") || after.trim_start().starts_with(">>");
            let uncommented = before.rsplit_once("*/").map_or(before, |(_, after)| after);
            let is_joined = appends || self.in_chain && is_joint(uncommented);
            let is_data = has_number(body) || prefix.starts_with(['b', 'B']) || is_joined;
            let bytes = self.bytes(body).filter(|_| is_data && self.spelled < MAX_BYTES);
            (self.in_chain, follows_data) = (bytes.is_some(), bytes.is_some());
            match bytes {
                Some(bytes) => {
                    // The words of a statement that appends would end the list.
                    out += if appends && !is_comment(before) || is_joint(before) {
                        " "
                    } else {
                        before
                    };
                    self.spelled += bytes.len();
                    for byte in bytes.iter().take(MAX_BYTES) {
                        let _ = write!(out, " 0x{byte:02X},");
                    }
                }
                None => out += &rest[..rest.len() - after.len()],
            }
            rest = after;
        }
        self.in_chain &= is_joint(rest) || is_comment(rest);
        let is_redirected = rest.trim_start().starts_with('>');
        if follows_data && (is_joint(rest) || is_redirected) {
            out
        } else if follows_data {
            out + " " + rest
        } else {
            out + rest
        }
    }

    /// `None` if a character or an escape stands for no byte.
    fn bytes(&self, mut body: &str) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        while let Some(c) = body.chars().next() {
            let rest = &body[c.len_utf8()..];
            let (value, after) = if c == '\\' { self.escape(rest)? } else { (c.into(), rest) };
            bytes.push(value.try_into().ok()?);
            body = after;
        }
        Some(bytes)
    }

    /// The value of the escape whose backslash stands before `text`, and what follows it.
    fn escape<'a>(&self, text: &'a str) -> Option<(u32, &'a str)> {
        const NAMED: [(char, u32); 8] =
            [('a', 7), ('b', 8), ('t', 9), ('n', 10), ('v', 11), ('f', 12), ('r', 13), ('e', 27)];
        let c = text.chars().next()?;
        let rest = &text[c.len_utf8()..];
        match (c, self.digits) {
            ('x' | 'u', _) if rest.starts_with('{') => {
                let (value, after) = number(&rest[1..], 16, 6)?;
                Some((value, after.strip_prefix('}')?))
            }
            ('x' | 'X', _) => number(rest, 16, 2),
            ('u', _) => number(rest, 16, 4),
            ('0'..='9', Digits::Decimal) => number(text, 10, 3),
            ('0', Digits::ZeroAlone) => Some((0, rest)),
            ('0', Digits::OctalAfterZero) => number(text, 8, 4),
            ('0'..='7', _) => number(text, 8, 3),
            _ if c.is_ascii_punctuation() => Some((c.into(), rest)),
            _ => NAMED.iter().find(|&&(name, _)| name == c).map(|&(_, value)| (value, rest)),
        }
    }
}

/// A line with one level of escapes taken off.
fn undoubled(line: &str) -> String {
    // Double quotes that are around a printed literal are no literal's own.
    let quote = if line.contains("\"b'") { "\"" } else { "\\\"" };
    Vec::from_iter(line.split("\\\\").map(|part| part.replace("\\\"", quote))).join("\\")
}

/// The number of at most `most` digits that starts `text`, and what follows it.
fn number(text: &str, radix: u32, most: usize) -> Option<(u32, &str)> {
    let len = text.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    Some((u32::from_str_radix(&text[..len], radix).ok()?, &text[len..]))
}

fn has_number(body: &str) -> bool {
    body.split('\\')
        .skip(1)
        .any(|escape| escape.starts_with(|c: char| "xXu".contains(c) || c.is_ascii_digit()))
}

/// What joins two literals into one, also in a quoted mail.
fn is_joint(text: &str) -> bool {
    text.chars().all(|c| " \t+.&\\>".contains(c))
}

fn is_comment(text: &str) -> bool {
    ["//", "/*", "#", "--"].iter().any(|mark| text.trim_start().starts_with(mark))
}

/// The first literal: the text before it, its prefix, what its quotes hold, and the text after it.
fn literal(text: &str) -> Option<(&str, &str, &str, &str)> {
    let (open, before, prefix) = text.match_indices(['"', '\'']).find_map(|(at, quote)| {
        // An apostrophe follows a letter, and double quotes may be around a printed literal.
        let is_around = quote == "\"" && text[at + 1..].starts_with("b'\\");
        let split = |prefix: &'static str| Some((at, text[..at].strip_suffix(prefix)?, prefix));
        let mut splits = PREFIXES.into_iter().filter_map(split);
        splits.find(|(_, before, _)| !is_around && !before.ends_with(char::is_alphanumeric))
    })?;
    let (quote, body) = (text.as_bytes()[open], &text[open + 1..]);
    let mut at = 0;
    while *body.as_bytes().get(at)? != quote {
        at += if body.as_bytes()[at] == b'\\' { 2 } else { 1 };
    }
    Some((before, prefix, &body[..at], &body[at + 1..]))
}
