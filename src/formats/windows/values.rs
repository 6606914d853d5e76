//! The binary values of a registry export, of `reg query` and `reg add`, and of an INF.

use std::ops::Range;

use crate::edid::BLOCK_LEN;
use crate::formats::literal;
use crate::text;

/// More text than this after a value's bytes is another value, whose line break was lost.
const MAX_REMARK: usize = 100;

pub(super) struct Value<'a> {
    /// The registry key, or the INF's section. Empty if the paste starts below it.
    pub key: &'a str,
    /// An INF names a key below its section's.
    pub subkey: &'a str,
    pub name: &'a str,
    /// Up to the first word that is no byte.
    pub bytes: Vec<u8>,
    /// Counted from 0.
    pub lines: Range<usize>,
}

/// A line without the marks of a quoted mail, and without a comment.
pub(super) fn bare(line: &str) -> &str {
    line.trim_start_matches([' ', '\t', '>']).split(';').next().unwrap_or("").trim_end()
}

fn unquoted(word: &str) -> &str {
    word.trim().trim_matches('"')
}

pub(super) fn read<'a>(lines: &[&'a str]) -> Vec<Value<'a>> {
    let (mut values, mut key, mut index) = (Vec::new(), "", 0);
    while index < lines.len() {
        let (start, line) = (index, bare(lines[index]));
        index += 1;
        let Some((own_key, subkey, name, data)) = statement(line) else {
            key = key_on(line).unwrap_or(key);
            continue;
        };
        let (data, used) = continued(data, &lines[index..]);
        index += used;
        // The first number of an INF's value is its type.
        let (bytes, rest) = leading_bytes(&data, usize::from(subkey.is_some()));
        if rest <= MAX_REMARK || !bytes.len().is_multiple_of(BLOCK_LEN) {
            let (key, subkey) = (own_key.unwrap_or(key), subkey.unwrap_or(""));
            values.push(Value { key, subkey, name, bytes, lines: start..index });
        }
    }
    values
}

fn key_on(line: &str) -> Option<&str> {
    let bracketed = line.strip_prefix('[').and_then(|line| line.strip_suffix(']'));
    bracketed.or(line.starts_with("HKEY_").then_some(line))
}

/// A value's own key, its subkey in an INF, its name, and the text of its data.
type Statement<'a> = (Option<&'a str>, Option<&'a str>, &'a str, &'a str);

fn statement(line: &str) -> Option<Statement<'_>> {
    exported(line).or_else(|| installed(line)).or_else(|| added(line)).or_else(|| queried(line))
}

/// `"EDID"=hex:00,ff`
fn exported(line: &str) -> Option<Statement<'_>> {
    let (name, data) = line.strip_prefix('"')?.split_once('=')?;
    let (kind, data) = data.split_once(':')?;
    kind.trim().to_ascii_lowercase().starts_with("hex").then(|| (None, None, unquoted(name), data))
}

/// `HKR,EDID_OVERRIDE,"0",0x01,0x00,0xFF`
fn installed(line: &str) -> Option<Statement<'_>> {
    let mut fields = line.splitn(4, ',').map(str::trim);
    fields.next().filter(|root| ["HKR", "HKLM"].iter().any(|k| root.eq_ignore_ascii_case(k)))?;
    Some((None, Some(unquoted(fields.next()?)), unquoted(fields.next()?), fields.next()?))
}

/// `reg add "KEY" /v 0 /t REG_BINARY /d 00FF`
fn added(line: &str) -> Option<Statement<'_>> {
    let command = &line[line.find("HK").filter(|_| line.contains(" REG_BINARY"))?..];
    let argument =
        |flag: &str| command.split(' ').skip_while(|w| !w.eq_ignore_ascii_case(flag)).nth(1);
    let key = unquoted(command.split_once(" /")?.0);
    Some((Some(key), None, unquoted(argument("/v")?), unquoted(argument("/d")?)))
}

/// `EDID    REG_BINARY    00FF`
fn queried(line: &str) -> Option<Statement<'_>> {
    line.split_once("REG_BINARY").map(|(name, data)| (None, None, name.trim(), data))
}

fn is_separator(c: char) -> bool {
    c == ',' || c.is_whitespace()
}

/// The data with its further lines, and how many those are. A backslash announces one, but a
/// console or a mail wraps without it.
fn continued(first: &str, following: &[&str]) -> (String, usize) {
    let is_data = |line: &str| {
        line.chars().all(|c| c.is_ascii_hexdigit() || is_separator(c) || "xX\\".contains(c))
    };
    let (mut data, mut used) = (first.to_owned(), 0);
    for (index, line) in following.iter().map(|line| bare(line)).enumerate() {
        let is_open = data.ends_with(['\\', ',']);
        let belongs = if is_open {
            statement(line).is_none() && key_on(line).is_none()
        } else {
            !line.is_empty() && is_data(line)
        };
        if !belongs {
            break;
        } else if !line.is_empty() {
            data.truncate(data.trim_end_matches('\\').len());
            data += line;
            used = index + 1;
        }
    }
    (data, used)
}

/// The bytes after `skip` words, and how much text is left after them.
fn leading_bytes(data: &str, skip: usize) -> (Vec<u8>, usize) {
    let is_break = |c: char| is_separator(c) || "\\<[`\"".contains(c);
    let mut words = data.split(is_break).filter(|word| !word.is_empty()).skip(skip).peekable();
    let mut bytes = Vec::new();
    while let Some(more) = words.peek().and_then(|word| word_bytes(word)) {
        bytes.extend(more);
        words.next();
    }
    (bytes, words.map(str::len).sum())
}

fn word_bytes(word: &str) -> Option<Vec<u8>> {
    text::parse_hex(word).or_else(|| Some(vec![literal::byte(word, 16)?]))
}
